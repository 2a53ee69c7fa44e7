-- The loop neither allocates nor calls Lua, and long or many runs keep their memory flat.
local op = require "opial"
local core = require "opial.core"
local I, n = op.I, op.n

local function work_of(problem, method, options, steps)
  local calls = 0
  options.max_iter, options.tol = steps, 0
  debug.sethook(function() calls = calls + 1 end, "c")
  local engine, lua = probe.allocations()
  local result = op.solve(problem, method, options)
  local engine_after, lua_after = probe.allocations()
  debug.sethook()
  assert(result.iterations == steps, result.message)
  return engine_after - engine, lua_after - lua, calls
end

local H = op.L2(0, 1)
local A = op.matrix({ H.t, op.cos(H.t) }, { domain = H })
local F = op.map(function(x) return x + op.sin(x) - H.t end)
local own = op.method { step = function(s, P)
  return select(2, op.backtrack(1, 0.5, function(t) return op.le(t, 0.1), P.T(s.x - t * P.S(s.x)) + 1 / s.n end))
end }
local hierarchical = op.problems.hierarchical { S = I - 0.1 * F, T = op.sets.ball(0.2), solution = 0 }
for _, case in ipairs {
  { hierarchical, op.methods.ivia { psi = (n + 1) ^ -0.25 } },
  { hierarchical, own },
  { op.problems.split_inclusion { A = A, E = F, G = op.sets.box(1, 2), T = op.sets.ball(3) },
    op.methods.ugwunnadi { mu = 0.5 } },
  { op.problems.split_feasibility { A = A, Q = op.sets.box(1, 2), nearest = 0 }, op.methods.nghia_thang {} },
} do
  for _, stop in ipairs { "residual", "step", "never" } do
    work_of(case[1], case[2], { stop = stop }, 10) -- loads modules and fills caches
    local short = { work_of(case[1], case[2], { stop = stop }, 100) }
    local long = { work_of(case[1], case[2], { stop = stop }, 1100) }
    -- A longer run may differ by an estimate of its rate, or a warning; one allocation in each test of the residual
    -- would be 80.
    for i, what in ipairs { "engine allocations", "Lua allocations", "calls" } do
      assert(long[i] <= short[i] + 20, ("%s, %s: %s rose from %d to %d"):format(case[2].name, stop, what, short[i],
        long[i]))
    end
  end
end

local function held()
  collectgarbage()
  collectgarbage()
  return core.memory() + 1024 * collectgarbage("count")
end

local function small_solves(count)
  for k = 1, count do
    local holder = {}
    holder.problem = op.problems.fixed_point { T = 0.5 * I + function(x) return 0 * x + #holder + k end }
    assert(op.solve(holder.problem, op.methods.picard {}, { start = { 1, 2 }, max_iter = 2 }).iterations == 2)
  end
  return held()
end

local after_few = small_solves(2000)
assert(small_solves(tonumber(... or 6000)) < after_few + 200e3, "small solves leave memory behind")

local function peak_of(steps)
  held()
  probe.peak()
  op.solve(op.problems.fixed_point { T = I + 1 }, "picard",
    { start = 0, stop = "never", max_iter = steps, record = "step" })
  return probe.peak()
end

assert(peak_of(tonumber(select(2, ...) or 2e6)) < 1.5 * peak_of(2 ^ 17 + 1), "a long history is not bounded")
