-- Fails each allocation in turn, the engine's and Lua's. A task must raise a clean error or give its right
-- answer, leak nothing, and work afterwards.
local op = require "opial"
local core = require "opial.core"
local I, n, sets, problems = op.I, op.n, op.sets, op.problems

local function matrix() return op.matrix { { 2, 1 }, { -1, 3 } } end

local function two_steps(problem, method, options)
  options = options or {}
  options.max_iter = 2
  local result = op.solve(problem, method, options)
  return result.x, result
end

local function own_method()
  return op.method {
    params = { theta = function(k) return 1 / k end, u = { 1, 2 } },
    init = function(x) return { lambda = 1, total = x } end,
    step = function(s, P, p)
      local t, y = op.backtrack(s.lambda, 0.5, function(t) return op.le(t, 0.3), P.C(s.x - t * P.F(s.x)) end)
      return y + p.theta * p.u, { lambda = t, total = s.total + y }
    end,
  }
end

local function round_trip(name, value)
  return function()
    op.save(name, value())
    local loaded = op.load(name)
    return core.kind(loaded) == "vector" and loaded or loaded { 1, 2 }
  end
end

local tasks = {
  vectors = function()
    local H = op.product(op.L2(0, 1, { nodes = 2 }), op.weighted { 1, 2 })
    return op.vector({ op.sin(op.L2(0, 1, { nodes = 2 }).t), { 1, 2 } },
      H):block(1) * op.norm(op.randn(H, 1)) + #tostring(H)
  end,
  mappings = function()
    local T = op.map(function(x) return op.vector { x[2], op.dot(x, x) } end, { lipschitz = 9 })
    local sized = op.map(function(x) return x / #x end)
    return ((matrix():adjoint() - I / 2) * T + sized + function(x) return -x end + { 1, 2 }) { 3, 4 } * (1 / n)(2)
  end,
  resolvents = function() return (op.resolvent(matrix() + 1, 0.5) * op.resolvent(op.map(op.tanh))) { 1, 2 } end,
  sets = function()
    return (sets.intersection(sets.ball(1), sets.halfspace({ 1, 1 },
      0)) * sets.simplex(2) * op.functions.l1(0.1):prox(1)) { 3, 1 }
  end,
  linear = function()
    local L = op.vstack(op.sparse(2, 2, { 1, 2 }, { 2, 1 }, { 3, 4 }), op.convolution(2, { 1, 2 }))
    return L { 1, 2 } * L:norm()
  end,
  flagship = function()
    return (two_steps(problems.split_inclusion { A = matrix(), E = 2 * I, f = I + 1, G = sets.ball(1), W = -4 * I },
      "ugwunnadi"))
  end,
  history = function()
    local problem = problems.hierarchical { S = 0.5 * I + 1, T = sets.box(0, 1), solution = { 1, 1 } }
    local options = {
      record = { "error", "x", size = op.map(op.norm) }, callback = function(s) return s.residual >= 0 end,
    }
    options.resume = select(2, two_steps(problem, "ivia", options))
    return (two_steps(problem, "ivia", options))
  end,
  own = function()
    return (two_steps(problems.variational_inequality { F = matrix(), C = sets.ball(1) }, own_method()))
  end,
  uncompiled = function()
    return (two_steps(problems.variational_inequality { F = matrix() }, own_method(), { compile = false }))
  end,
  chosen = function()
    return (two_steps(problems.inclusion { f = I - { 1, 2 }, G = op.functions.l1(1), A = matrix() }))
  end,
  rescaled = function()
    return (two_steps(problems.split_feasibility { A = op.matrix { { 1, 0 }, { 1, 999 } }, Q = sets.box(1, 2) }))
  end,
  reference = function()
    local A = op.matrix { { 1, 0 }, { 1, 999 } }
    return (two_steps(problems.split_fixed_point { A = A, T = sets.ball(9) * sets.box(0), S = sets.box(1, 2),
      nearest = 0 }, "nghia_thang"))
  end,
  nearest = function()
    return (two_steps(problems.split_equality { A = matrix(), B = 2 * I, U = sets.box(1, 2), nearest = 0 },
      "haugazeau"))
  end,
  custom = function()
    local problem = problems.custom { b = { 1, 2 }, space = 2, residual = function(x, P) return { gap = x - P.b } end }
    return (two_steps(problem, op.method { step = function(s, P) return (s.x + P.b) / 2 end }))
  end,
  check = function()
    local problem = problems.fixed_point { T = 0.5 * I, space = 2 }
    return op.vector { #op.check(problem, op.methods.halpern { alpha = 1 / n }),
      #op.explain(problem, "mann") > 0 and 1 or 0 }
  end,
  npy = round_trip("matrix.npy", matrix),
  mat = round_trip("matrix.mat", matrix),
  mtx = round_trip("matrix.mtx.gz", function() return op.sparse(2, 2, { 1, 2 }, { 2, 1 }, { 3, 4 }) end),
  csv = round_trip("matrix.csv", matrix),
  png = round_trip("image.png", function() return op.rand(op.grid(2, 3), 1) end),
}

local function engine_memory()
  collectgarbage()
  collectgarbage()
  return core.memory()
end

local failures = 0
for name, task in pairs(tasks) do
  local function run() return table.concat(task():totable(), " ") end
  local answer = run()
  local before = engine_memory()
  for index, owner in ipairs { "engine", "lua" } do
    local start = select(index, probe.allocations())
    run()
    for k = 0, select(index, probe.allocations()) - start do
      local ok, outcome = probe.failing(owner, k, run)
      local place = ("%s, %s allocation %d: "):format(name, owner, k + 1)
      assert(ok and outcome == answer or not ok and tostring(outcome):find("memory"), place .. tostring(outcome))
      failures = failures + (ok and 0 or 1)
    end
    assert(engine_memory() == before, ("%s leaks when %s allocations fail"):format(name, owner))
  end
  assert(run() == answer, name .. " no longer works")
end
assert(failures > 1000, "too few allocations were made to fail")
