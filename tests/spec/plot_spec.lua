local axis = require "opial.plot.axis"
local op = require "opial"
local reports = require "opial.plot.reports"
local shapes = require "opial.plot.shapes"
local support = require "support"

local refuses, quoted, read, near = support.refuses, support.quoted, support.read, support.near

local problem = op.problems.fixed_point { T = 0 * op.I, solution = { 0, 0 } }
local halving, stuck = op.methods.mann { alpha = 0.5 }, op.methods.mann { alpha = 1e-9 }

local function axis_of(values, request)
  return axis.new(request or {}, axis.extend(nil, values), 6)
end

local function named_ticks(made)
  local labels = {}
  for _, tick in ipairs(made.ticks) do labels[#labels + 1] = axis.plain(tick) end
  return table.concat(labels, " ")
end

describe("an axis", function()
  it("has round ticks", function()
    assert.equal("0 0.2 0.4 0.6 0.8 1", named_ticks(axis_of { 0, 1 }))
    assert.equal("1 2 3", named_ticks(axis_of({ 1, 3 }, { is_whole = true })))
    assert.equal("0 5e6 1e7 1.5e7", named_ticks(axis_of { 0, 1.5e7 }))
    assert.equal("1e-8 1e-6 1e-4 1e-2 1e0", named_ticks(axis_of({ 1e-9, 1 }, { log = true })))
    assert.equal("2 5 10 20", named_ticks(axis_of({ 2, 30 }, { log = true })))
    assert.equal("0 1e-3 1e-2 1e-1 1e0", named_ticks(axis_of({ 0, 1e-3, 1 }, { log = true })))
  end)

  it("holds all its values, with ticks that differ, for any range", function()
    local ends = { 0, 5e-324, 1e-300, 1e-9, 1, 1 + 2 ^ -52, 1 + 1e-12, 3, 2 ^ 53, 1e300, 1.79e308, -1, -1.79e308 }
    for _, a in ipairs(ends) do
      for _, b in ipairs(ends) do
        for _, log in ipairs { false, a >= 0 and b >= 0 } do
          local made, seen, count = axis_of({ a, b, 0 / 0, math.huge }, { log = log }), {}, 0
          local case = ("%g %.17g %s: %s"):format(a, b, tostring(log), named_ticks(made))
          assert(made.place(a) >= 0 and made.place(a) <= 1, case)
          for label in named_ticks(made):gmatch("%S+") do
            assert(not seen[label], case)
            seen[label], count = true, count + 1
          end
          assert(count >= 2 and count <= 9, case)
        end
      end
    end
  end)
end)

describe("a curve", function()
  it("keeps its spikes when it is thinned, and breaks at NaN", function()
    local x, y = {}, {}
    for i = 1, 100000 do x[i], y[i] = i, 0 end
    y[33333], y[70000] = 1, 0 / 0
    local y_axis = axis_of(y)
    local strokes = shapes.of({ curves = { { x = x, y = y } } }, axis_of(x), y_axis)[1].strokes
    local top = 0
    for _, point in ipairs(strokes[1]) do top = math.max(top, point[2]) end
    assert.same({ 2, y_axis.place(1) }, { #strokes, top })
    assert(#strokes[1] + #strokes[2] < 2500)
  end)

  it("touches a box that it only passes through", function()
    local drawn = { { strokes = { { { 0, 0 }, { 1, 1 } } } } }
    assert.is_true(shapes.touch(drawn, { 0.4, 0.5, 0.6, 0.9 }))
    assert.is_false(shapes.touch(drawn, { 0.1, 0.5, 0.4, 0.9 }))
  end)
end)

describe("the chart of a report", function()
  local options = { start = { 3, 4 }, max_iter = 4, record = { "error", "x" } }

  it("has the runs' curves, or their paths", function()
    local race = op.compare(problem, { halving, op.methods.cq }, options)
    local chart = reports.chart(race, {})
    assert.same({ 1, "mann", { 1, 2, 3, 4 }, { 2.5, 1.25, 0.625, 0.3125 }, true },
      { #chart.curves, chart.curves[1].label, chart.curves[1].x, chart.curves[1].y, chart.y.log })
    chart = reports.chart(race, { y = { "x" } })
    assert.same({ { 3, 1.5, 0.75, 0.375, 0.1875 }, { 4, 2, 1, 0.5, 0.25 } }, { chart.curves[1].x, chart.curves[1].y })
    assert.equal(2, #reports.chart(race, { x = "time", y = { "x" } }).curves)
  end)

  it("has samples of the error if nothing was recorded", function()
    local race = op.compare(problem, { halving }, { start = { 3, 4 }, max_iter = 30, tol = 0, record = false })
    local curve = reports.chart(race, {}).curves[1]
    assert.same({ 1, 30 }, { curve.x[1], curve.x[#curve.x] })
    for i, steps in ipairs(curve.x) do near(5 / 2 ^ steps, curve.y[i]) end
  end)

  it("has a sweep's values against its parameter, without the cost of runs that gave up", function()
    local study = op.sweep({ tol = { 0.625, 5 / 1024, 2.5 }, method = { fast = halving, slow = stuck } }, function(p)
      return op.solve(problem, p.method, { start = { 3, 4 }, stop = "error", tol = p.tol, max_iter = 50 })
    end)
    local chart = reports.chart(study, {})
    assert.same({ "tol", "iterations, where converged", "slow" },
      { chart.x.label, chart.y.label, chart.curves[2].label })
    assert.same({ label = "fast", x = { 5 / 1024, 0.625, 2.5 }, y = { 10, 3, 1 } }, chart.curves[1])
    assert.not_equal(chart.curves[2].y[1], chart.curves[2].y[1])
    assert.same({ "fast", "slow" }, reports.chart(study, { x = "method", y = { "error" } }).x.categories)
  end)
end)

describe("a plot", function()
  local folder, remove
  before_each(function() folder, remove = support.scratch() end)
  after_each(function() remove() end)

  local function run(script, environment)
    return support.shell(("cd %s && %s %s -e %s"):format(quoted(folder), environment or "", quoted(support.program),
      quoted(script)))
  end

  local function svg_of(thing, options)
    op.plot(thing, folder .. "/p.svg", options)
    return read(folder .. "/p.svg")
  end

  it("is written in the format that its path names", function()
    local result = op.solve(problem, halving, { start = { 3, 4 } })
    for extension, start in pairs { pdf = "%PDF", png = "\137PNG", svg = "<?xm" } do
      result:plot(folder .. "/p." .. extension)
      assert.equal(start, read(folder .. "/p." .. extension):sub(1, 4))
    end
  end)

  it("is printed if there is no path", function()
    local output = run [[op.plot({ up = { 1, 2 }, down = { 2, 1 } }, { title = "both" })]]
    assert.matches("^ +both\n.-\n +2 | +%*[^\n]*o +|\n.*\n  %*%*%* down\n  ooo up\n$", output)
    assert.matches("^ +@+\n", (run [[op.plot(op.vector({ 0, 1 }, op.grid(1, 2)))]]))
  end)

  it("keeps labels and paths as text", function()
    local label = [[`touch ran` @x $a "q" 'r' a_b^c{d} \n 5%d <i>&amp; &#x41; \U+41 ]]
    local escaped = label:gsub("&", "&amp;"):gsub("<", "&lt;")
    assert.same({ "", 0 }, { run(([[
      local label = %q
      local function long(tail) return label .. tail end
      op.plot({ [long "key"] = { 1, 2 }, ["two\nlines\255"] = { 2, 1 } }, "|touch ran.svg", { title = long "title" })
      op.plot({ ["`touch ran` a_b"] = op.rand(op.grid(2, 2), 1) }, "<`touch ran`'\".svg")
      op.sweep({ s = { "`touch ran` 5%%s a_b" } }, function() return 1 end):plot("-s.svg")]]):format(label)) })
    local svg = read(folder .. "/|touch ran.svg")
    for _, text in ipairs { escaped .. "key", escaped .. "title", "two lines\239\191\189" } do
      assert.matches(text, svg:gsub("&#x26;", "&amp;"), 1, true)
    end
    assert.matches(">`touch ran` a_b<", read(folder .. "/<`touch ran`'\".svg"), 1, true)
    assert.matches(">`touch ran` 5%s a_b<", read(folder .. "/-s.svg"), 1, true)
    assert.equal("3\n", (support.shell("ls -A " .. quoted(folder) .. " | wc -l")))
  end)

  it("is made of awkward data", function()
    local nan, H = 0 / 0, op.L2(0, 2)
    for _, thing in ipairs { { 0, 0 }, { 5 }, { nan, nan }, { 1, nan, math.huge, -1 }, op.ones(op.grid(1, 1)) / 0 } do
      assert.matches("</svg>", svg_of(thing, type(thing) == "table" and { log = "xy" } or nil))
    end
    assert.matches("</svg>", svg_of(op.solve(problem, halving, { max_iter = 0, record = true })))
    assert.matches(">t<.*>square<", svg_of { square = H.t ^ 2, line = H.t })
    assert.matches("data:image/png", svg_of(op.rand(op.grid(40, 40), 1)))
  end)

  it("says what to install, and leaves an old file whole if gnuplot fails", function()
    support.write(folder .. "/p.pdf", "old")
    assert.matches("apt install gnuplot", (run('op.plot({ 1, 2 }, "p.pdf")', "PATH=.")))
    support.write(folder .. "/gnuplot", "#!/bin/sh\necho half; echo 'no such terminal' >&2; exit 1\n")
    support.shell("chmod +x " .. quoted(folder .. "/gnuplot"))
    assert.matches("gnuplot failed: no such terminal", (run('op.plot({ 1, 2 }, "p.pdf")', "PATH=.")))
    assert.equal("old", read(folder .. "/p.pdf"))
  end)

  it("refuses what it cannot draw", function()
    local result = op.solve(problem, halving, { start = { 3, 4 }, record = "step" })
    refuses(function() result:plot("p.jpg") end, "must end in .pdf, .png or .svg")
    refuses(function() result.plot("p.pdf") end, "colon")
    refuses(function() result:plot { y = "error" } end, "'error' was not recorded", 'record = { "error" }')
    refuses(function() result:plot { titel = "a" } end, "did you mean 'title'")
    refuses(function() result:plot { yrange = { 2, 1 } } end, "'yrange'", "{2, 1}")
    refuses(function() result:plot { yrange = { 0, 1 }, log = "y" } end, "positive")
    refuses(function() op.plot() end, "expected a vector")
    refuses(function() op.plot { a = op.I } end, "'a'", "a mapping")
    refuses(function() op.plot { 1, "two" } end, "item 2")
    refuses(function() op.plot { x = { 1, 2 }, y = { 1 } } end, "'x' has 2 numbers and 'y' has 1")
    refuses(function() op.plot { result, { 1, 2 } } end, "cannot share a figure")
    refuses(function() op.sweep({ k = { 1 } }, function() error("why") end):plot() end, "nothing to draw", "why")
    refuses(function() op.sweep({ k = { 1 } }, function() return 1 end):plot { x = "j" } end, "no 'j'")
  end)
end)
