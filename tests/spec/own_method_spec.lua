local op = require "opial"
local support = require "support"
local near, refuses, I, n = support.near, support.refuses, op.I, op.n

local H = op.weighted { 1, 2 }
local F = op.matrix({ { 2, 2 }, { -1, 2 } }, { domain = H, range = H }) + op.map(op.sin) + { 1, -9 }
local problem = op.problems.variational_inequality { F = F, C = op.sets.ball(2) }

local function tseng_step(s, P, p)
  local w = s.x + p.theta * (s.x - s.previous)
  local Fw = P.F(w)
  local lambda, y, Fy = op.backtrack(2 * s.lambda, p.ell, function(t)
    local trial = P.C(w - t * Fw)
    local image = P.F(trial)
    return op.le(t * op.norm(Fw - image), 0.8 * op.norm(w - trial)), trial, image
  end)
  return y - lambda * (Fy - Fw), { lambda = lambda, total = s.total + y }
end

local tseng = op.method {
  name = "tseng",
  params = { ell = 0.5, theta = 1 / (n + 1) ^ 2 },
  init = function(x) return { lambda = 1, total = 0 * x } end,
  step = tseng_step,
}

local function run(method, steps, options, on)
  options = options or {}
  options.stop, options.max_iter = "never", steps
  return op.solve(on or problem, method, options)
end

describe("op.method", function()
  it("computes what its step does by hand, compiled or not, with as many evaluations", function()
    local calls = 0
    local P = { C = op.sets.ball(2), F = function(x) calls = calls + 1; return F(x) end }
    local s = { x = op.ones(H), previous = op.ones(H), lambda = 1, total = op.zeros(H) }
    for k = 1, 8 do
      local x, carried = tseng_step(s, P, { ell = 0.7, theta = 1 / (k + 1) ^ 2 })
      s = { x = x, previous = s.x, lambda = carried.lambda, total = carried.total }
    end
    for _, compile in ipairs { true, false } do
      local result = run(tseng { ell = 0.7 }, 8, { start = 1, compile = compile, record = { "lambda", "total" } })
      near(s.x, result.x)
      near(s.lambda, result.history.lambda[8], 0)
      near(s.total, result.history.total[8])
      assert.equal(calls, result.history.evaluations[8] - result.evaluations.C + 1)
    end
  end)

  it("keeps each parameter's kind, and leaves the original alone", function()
    local method = op.method {
      params = { f = 0.5 * I, u = { 1, 2 }, alpha = function(k) return 1 / k end, g = function(x) return -x end,
        variant = "a" },
      step = function(s, _, p) return p.f(p.g(s.x)) + p.alpha * p.u + (p.variant == "a" and 0 or 10) end,
    }
    for _, compile in ipairs { true, false } do
      near({ 0, 0 }, run(method, 2, { compile = compile }).x, 0)
      local changed = method { f = function(x) return x end, u = 3, alpha = 2 * n, variant = "b" }
      near({ 6, 6 }, run(changed, 2, { compile = compile }).x, 0)
    end
    refuses(function() method { f = 2 } end, "'f'", "a mapping")
    refuses(function() method { alfa = 2 } end, "did you mean 'alpha'")
    refuses(function() op.method { params = { h = function(t) return t end }, step = print } end,
      "schedule or a mapping")
  end)

  it("builds mappings from traced values", function()
    local method = op.method { step = function(s)
      return (s.n * I)(op.sets.halfspace(s.x + 1, -s.n)(s.x))
    end }
    near(run(method, 3, { compile = false }).x, run(method, 3).x)
    near({ -1 / 3, -1 / 3 }, run(method, 1).x)
  end)

  it("nests line searches", function()
    local method = op.method { step = function(s)
      local outer, inner = op.backtrack(8, 0.5, function(t)
        local u = op.backtrack(t, 0.5, function(v) return op.le(v * t, s.n) end)
        return op.ge(u, t), u
      end)
      return s.x + outer + 10 * inner
    end }
    near({ 55, 55 }, run(method, 4).x, 0)
  end)

  it("may use a schedule from outside, also in a line search", function()
    local limit = 1 / n
    local method = op.method { step = function(s)
      return s.x + limit * op.backtrack(1, 0.5, function(t) return op.le(t, limit) end)
    end }
    for _, compile in ipairs { true, false } do
      near(1 + 0.25 + 0.25 / 3, run(method, 3, { compile = compile }).x[1])
    end
  end)

  it("warns of a line search that finds nothing", function()
    local method = op.method { step = function(s) return s.x + op.backtrack(1, 0.5,
      function(t) return op.lt(t, 0) end) end }
    assert.matches("line search found no step", table.concat(run(method, 1).warnings))
  end)

  it("steps both unknowns of a split equality", function()
    local pair = op.problems.split_equality { A = op.matrix { { 1, 1 } }, B = op.matrix { { 2 } } }
    for _, step in ipairs {
      function(s) return s.x + s.y[1], s.y + s.previous_y end,
      function(s) return s.x + s.y[1], { y = s.y + s.previous_y } end,
      function(s) return { x = s.x + s.y[1], y = s.y + s.previous_y } end,
    } do
      for _, compile in ipairs { true, false } do
        local result = run(op.method { step = step }, 2, { start = { y = 1 }, compile = compile }, pair)
        assert.same({ { 3, 3 }, { 3 } }, { result.x:totable(), result.y:totable() })
      end
    end
  end)

  it("solves a custom problem", function()
    local custom = op.problems.custom {
      sets = { op.sets.box(0, 1), op.sets.hyperplane({ 1, 1 }, 2) },
      space = 2,
      residual = function(x, P) return { box = x - P.sets[1](x), plane = op.norm(x - P.sets[2](x)) } end,
    }
    local alternate = op.method { step = function(s, P)
      local x = s.x
      for _, set in ipairs(P.sets) do x = set(x) end
      return x
    end }
    local result = op.solve(custom, alternate, { start = { 5, -3 } })
    assert.equal("converged", result.status)
    near({ 1, 1 }, result.x, 2e-8)
    assert.is_true(result.residuals.box <= 1e-8 and result.residuals.plane <= 1e-8)
    refuses(function() op.solve(custom) end, "op.method")
  end)

  it("refuses a step that returns or reads the wrong thing", function()
    local function refused(step, ...)
      local method = op.method { params = { theta = 1 }, init = function() return { lambda = 1 } end, step = step }
      refuses(function() run(method, 1) end, ...)
      refuses(function() run(method, 1, { compile = false }) end, ...)
    end
    refused(function() end, "the next 'x'")
    refused(function(s) return s.lambda end, "expected a vector, got a number")
    refused(function(s) s.lambda = s.lambda / 2; return s.lambda * s.x end, "lambda", "eturn")
    refused(function(s) return s.x(1) end, "cannot call a vector")
    refused(function() return { 1, 2, 3 } end, "sizes differ")
    refused(function(s) return s.x, { lamda = 1 } end, "did you mean 'lambda'")
    refused(function(s) return s.x, { lambda = s.x } end, "init made it a number")
    refused(function(s, _, p) return p.thetaa * s.x end, "did you mean 'theta'")
    refused(function(s) return s.prev end, "did you mean 'previous'")
    refused(function(s) return op.backtrack(1, 0.5, function(t) return op.le(t, s.x) end) end, "a test on numbers")
  end)

  it("calls back into Lua only for bare functions, as op.explain shows", function()
    assert.is_not.equal(op.explain(problem, tseng), op.explain(problem, tseng { theta = function(k) return 1 / k end }))
    assert.matches("theta = 1 / (n + 1) ^ 2", op.explain(problem, tseng), 1, true)
  end)
end)
