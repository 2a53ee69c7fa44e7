local support = require "support"

if rawget(_G, "jit") then return end -- the program is the same whichever Lua runs the specs

local quoted, read, write = support.quoted, support.read, support.write

-- Open MPI leaks at exit. The job stays on this machine, and talks through shared memory.
local MPIRUN = "ASAN_OPTIONS=detect_leaks=0 timeout 60 mpirun --allow-run-as-root --oversubscribe --bind-to none "
  .. "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca odls_base_sigkill_timeout 0 -n "

-- `meet(name, other)` holds a point until another rank has reached one, so that no rank can take them all.
local PRELUDE = [[
local rank = tonumber(os.getenv("OMPI_COMM_WORLD_RANK"))
local function meet(name, other)
  io.open(name, "w"):close()
  while rank and not io.open(other) do os.execute("sleep 0.01") end
end
]]

if select(2, support.shell("command -v mpirun")) ~= 0 or not require("opial.ranks.job").deal then
  return describe("under mpirun", function() pending("needs Open MPI") end)
end

describe("under mpirun", function()
  local folder, remove
  before_each(function() folder, remove = support.scratch() end)
  after_each(function() remove() end)

  local function run(ranks, script)
    write(folder .. "/study.lua", PRELUDE .. script)
    local output, status = support.shell(("cd %s && %s %s study.lua </dev/null"):format(quoted(folder),
      ranks and MPIRUN .. ranks or "", quoted(support.program)))
    assert(status ~= 124, "the job hung: " .. output)
    return output, status
  end

  it("the ranks draw the same random data before a sweep", function()
    local output, status = run(2, [[
      local drawn = math.random()
      local rows = op.sweep({ k = { 1, 2 } }, function(p)
        meet("at" .. p.k, "at" .. 3 - p.k)
        return { drawn = drawn }
      end).rows
      assert(rows[1].drawn == drawn and rows[2].drawn == drawn)
    ]])
    assert.equal(0, status, output)
  end)

  it("a study prints and saves once, and every rank has the serial report", function()
    local script = [[
      print("before")
      local A = op.matrix((function()
        local rows = {}
        for i = 1, 400 do rows[i] = op.randn(400, i):totable() end
        return rows
      end)()) -- large enough for threads, whose number shows in the last bits
      local split = op.problems.split_feasibility { A = A, C = op.sets.ball(1), Q = op.sets.box(1, 2) }
      local grid = { k = { 1, 2, 3, 4 }, method = { op.methods.cq {} } }
      local first = op.sweep(grid, function(p)
        if p.k < 3 then meet("at" .. p.k, "at" .. 3 - p.k) end
        if p.k == 3 then error("three", 0) end
        op.save("x" .. p.k .. ".csv", op.ones(p.k))
        return op.solve(split, p.method, { start = op.rand(400, p.k), max_iter = 5, record = { "x", "residual" } })
      end)
      local second = op.sweep({ i = { first.rows[1].residual, first.rows[2].residual } }, function(p)
        return op.sweep({ j = { 1, 2 } }, function(q) return p.i * q.j end)
      end)
      second:save("second.csv")
      op.save("best.csv", first.rows[4].result.x)
      local lines = { io.open("second.csv"):read("a"), tostring(op.load("best.csv")) }
      lines[3] = select(2, pcall(second.save, second, "no/such.md"))
      for _, row in ipairs(first.rows) do
        assert(row.method == grid.method[1])
        lines[#lines + 1] = row.label .. row.status .. row.message
        for _, x in ipairs(row.result and row.result.history.x or {}) do
          for i = 1, #x do lines[#lines + 1] = ("%a"):format(x[i]) end
        end
      end
      io.open("seen" .. (rank or ""), "w"):write(table.concat(lines, "\n")):close()
      io.write(tostring(second), "\n")
    ]]
    local serial, status = run(nil, script)
    assert(status == 0, serial)
    local expected = read(folder .. "/seen")
    support.shell(("cd %s && rm at1 at2 *.csv"):format(quoted(folder)))
    assert.same({ serial, 0 }, { run(3, script) })
    for rank = 0, 2 do assert(expected == read(folder .. "/seen" .. rank), "rank " .. rank .. " differs") end
    assert.equal("best.csv second.csv x1.csv x2.csv x4.csv\n",
      (support.shell("cd " .. quoted(folder) .. "; echo *.csv")))
  end)

  it("a free rank takes the points that a busy one cannot, on one thread each", function()
    local output, status = run(2, [[
      local report = op.sweep({ k = { 1, 2, 3, 4, 5 } }, function(p)
        if p.k == 1 then meet("first", "last") elseif p.k == 5 then meet("last", "first") end
        print("point")
        return { rank = rank, threads = require("opial.core").entry("_threads")(1) }
      end)
      for _, row in ipairs(report.rows) do
        assert(row.threads == 1 and (row.rank == report.rows[1].rank) == (row.k == 1))
      end
      assert(io.popen(arg[-1] .. " -e 'print(#op.sweep({ k = { 1 } }, error).rows)'"):read("a") == "1\n")
    ]])
    assert.same({ ("point\n"):rep(5), 0 }, { output, status })
  end)

  it("a journal has another rank's points while the leader is busy, and a killed job goes on", function()
    local script = [[
      local is_first = not io.open("ran")
      local report = op.sweep({ k = { 1, 2, 3, 4, 5 } }, function(p)
        if is_first and rank == 0 then meet("ran", "never") elseif is_first then meet("started", "ran") end
        if is_first and p.k == 5 then os.execute("kill -9 $PPID") end
        return is_first
      end, { journal = "journal" })
      local kept = 0
      for _, row in ipairs(report.rows) do kept = kept + (row.value and 1 or 0) end
      local _, refusal = pcall(op.sweep, { j = { 1 } }, print, { journal = "journal" })
      print(#report.rows, kept, refusal:match("another grid"))
    ]]
    assert.not_equal(0, select(2, run(2, script)))
    assert.same({ "5\t3\tanother grid\n", 0 }, { run(2, script) })
  end)

  local SWEEP = " op.sweep({ k = { 1, 2 } }, function(p) meet('at' .. p.k, 'at' .. 3 - p.k) %s end) "
  for name, case in pairs {
    ["an error on another rank"] = { "if rank == 1 then error('mine') end" .. SWEEP:format(""), 1, "mine" },
    ["an error on the leader"] = { "if rank == 0 then error('mine') end" .. SWEEP:format(""), 1, "mine" },
    ["os.exit in a point"] = { SWEEP:format("if rank == 1 then os.exit(3) end"), 3, "rank 1 ended" },
    ["os.exit on the leader alone"] = { "if rank == 0 then os.exit(0) end" .. SWEEP:format(""), 0, "^$" },
    ["os.exit after printing"] = { "if rank == 0 then os.execute('sleep 0.2') end print('all') os.exit(4)", 4, "all" },
    ["grids that differ"] = { "op.sweep({ k = { rank } }, function() end)", 1, "grid differs" },
  } do
    it("the job ends on " .. name, function()
      local output, status = run(2, case[1])
      assert.matches(case[3], output)
      assert.equal(case[2], status)
    end)
  end
end)

describe("without mpirun", function()
  it("MPI is not loaded", function()
    local script = "op.sweep({ k = { 1 } }, type) print(io.open('/proc/self/maps'):read('a'):find('libmpi'))"
    assert.equal("nil\n", (support.shell(quoted(support.program) .. " -e " .. quoted(script))))
  end)
end)
