local op = require "opial"
local support = require "support"

local refuses, quoted, read = support.refuses, support.quoted, support.read

describe("a report", function()
  local folder, remove
  before_each(function() folder, remove = support.scratch() end)
  after_each(function() remove() end)

  local function saved(report, name, options)
    report:save(folder .. "/" .. name, options)
    return read(folder .. "/" .. name)
  end

  local function in_folder(command)
    return (support.shell("cd " .. quoted(folder) .. " || exit; " .. command))
  end

  local function of_labels(labels)
    return op.sweep({ s = labels }, function() return -1 end)
  end

  local report = op.sweep({ name = { "θ→0", "步长" }, k = { 0.5, 1e-7 } }, function(p)
    if p.k < 0.1 and p.name == "步长" then error("too\nsmall", 0) end
    return { error = p.k / 3, count = 1200000 }
  end)

  it("prints aligned, whatever the width of its letters", function()
    assert.equal([[
    k  name  status     error    count  message
  0.5  θ→0   ok      1.67e-01  1200000
  0.5  步长  ok      1.67e-01  1200000
1e-07  θ→0   ok      3.33e-08  1200000
1e-07  步长  failed                     too small]], tostring(report))
  end)

  it("prints its runs' warnings", function()
    local race = op.compare(op.problems.fixed_point { T = 0.5 * op.I }, { slow = op.methods.mann { alpha = 1e-12 } },
      { start = { 1 }, stop = "step" })
    assert.matches("\nwarning (slow): a small step is not a solution", tostring(race), 1, true)
  end)

  it("saves as CSV, Markdown and LaTeX", function()
    assert.equal('k,name,status,error,count,message\n0.5,θ→0,ok,0.16666666666666666,1200000,\n'
      .. '0.5,步长,ok,0.16666666666666666,1200000,\n1e-07,θ→0,ok,3.3333333333333334e-08,1200000,\n'
      .. '1e-07,步长,failed,,,"too\nsmall"\n', saved(report, "r.CSV"))
    assert.equal("|    error | status |\n| -------: | ------ |\n| 1.67e-01 | ok     |\n| 1.67e-01 | ok     |\n"
      .. "| 3.33e-08 | ok     |\n|          | failed |\n", saved(report, "r.md", { columns = { "error", "status" } }))
    assert.equal([[
% Needs the package booktabs.
\begin{tabular}{rr}
\toprule
k & value \\
\midrule
$10^{-7}$ & $-2.5 \times 10^{-7}$ \\
0 & $\infty$ \\
\bottomrule
\end{tabular}
]], (saved(op.sweep({ k = { 1e-7, 0 } }, function(p) return p.k > 0 and -2.5 * p.k or math.huge end), "r.tex")
      :gsub(" +", " "):gsub("\n ", "\n")))
  end)

  it("keeps labels as text", function()
    assert.equal([[
s,value
'=1+1,-1
'-x,-1
'@a,-1
' +1,-1
"a,""b""",-1
]], saved(of_labels { "=1+1", "-x", "@a", " +1", 'a,"b"' }, "r.csv"))
    assert.matches([[| \<b\> a\|b \`c\` \_d\_ \$e\$ \\ f |]], saved(of_labels { "<b> a|b `c` _d_ $e$ \\\nf" }, "r.md"),
      1, true)
    assert.matches([[{[}a{]} 5\% \$ \& \# \_ \{\} \textbackslash{}x \textasciicircum{} -{}- $\theta$$_{1}$ ? & ]],
      saved(of_labels { "[a] 5% $ & # _ {} \\x ^ -- θ₁\n\255" }, "r.tex"), 1, true)
  end)

  it("follows changes to its rows", function()
    local own = of_labels { "a", "b" }
    table.remove(own.rows, 1)
    own.rows[1].twice = 2 * own.rows[1].value
    assert.equal("s,value,twice\nb,-1,-2\n", saved(own, "r.csv"))
  end)

  it("writes and reads numbers alike under a locale with a decimal comma", function()
    assert.equal(0, select(2, support.shell("localedef -i de_DE -f ISO-8859-1 " .. quoted(folder .. "/de_DE"))))
    local output = in_folder("LOCPATH=. " .. quoted(support.program) .. " -e " .. quoted [[
      assert(os.setlocale("de_DE") and tostring(0.5) == "0,5")
      op.sweep({ k = { 0.5, 1.5 } }, function(p) return p.k / 4 end, { journal = "j" })
      local report = op.sweep({ k = { 0.5, 1.5 } }, error, { journal = "j" })
      report:save("r.csv")
      report:plot("r.svg")
      print(report)]])
    assert.equal("  k  value\n0.5  0.125\n1.5  0.375\n", output)
    assert.equal("k,value\n0.5,0.125\n1.5,0.375\n", read(folder .. "/r.csv"))
    assert.matches(">0.25<", read(folder .. "/r.svg"), 1, true)
  end)

  it("replaces a file through a link, and keeps its mode", function()
    in_folder("echo old > real.csv && chmod 640 real.csv && ln -s real.csv link.csv")
    saved(of_labels { "a" }, "link.csv")
    assert.equal("s,value\na,-1\n", read(folder .. "/real.csv"))
    assert.equal("640\nlink.csv\nreal.csv\n", in_folder("stat -c %a real.csv; ls -A"))
  end)

  it("leaves an old file whole if the new one cannot be written", function()
    support.write(folder .. "/r.csv", "old")
    local output = in_folder(("trap '' XFSZ; ulimit -f 1; %s -e %s; ls -A"):format(
      quoted(support.program), quoted [[op.sweep({ k = op.rand(500, 1) }, type):save("r.csv")]]))
    assert.matches("cannot write 'r.csv': File too large.*\nr.csv\n$", output)
    assert.equal("old", read(folder .. "/r.csv"))
  end)

  it("refuses what it cannot save", function()
    refuses(function() report:save("r.xls") end, "must end in .csv, .md or .tex")
    refuses(function() report:save() end, "expected a path")
    refuses(function() report:save("a\0.csv") end, "zero byte")
    refuses(function() report.save("r.csv") end, "colon")
    refuses(function() report:save(folder .. "/no/r.csv") end, "cannot write", "No such file")
    refuses(function() report:save(folder .. "/r.csv", { columns = { "eror" } }) end, "did you mean 'error'")
  end)
end)
