local op = require "opial"
local support = require "support"
local near, refuses, I, sets, problems, methods = support.near, support.refuses, op.I, op.sets, op.problems, op.methods

local function random_matrix(rows, columns, seed, draw)
  local list = {}
  for i = 1, rows do list[i] = (draw or op.randn)(columns, 10007 * seed + i) end
  return op.matrix(list)
end

local function solved(problem, method, options)
  options = options or {}
  options.tol = options.tol or 1e-10
  local result = op.solve(problem, method, options)
  assert.equal("converged", result.status, result.message)
  return result
end

local function finds(want, slack, ...)
  near(want, solved(...).x, slack)
end

local p = op.vector { 3, -2 }
local moved = (op.matrix { { 2, 2 }, { -2, 2 } } + op.map(op.sin)) * (I - p)
local cournot = problems.variational_inequality { C = sets.box(0), F = op.map(function(q)
  local price = (5000 / op.sum(q)) ^ (1 / 1.1)
  return { 10, 8, 6, 4, 2 } + (q / 5) ^ { 1 / 1.2, 1 / 1.1, 1, 1 / 0.9,
    1 / 0.8 } - price + q * price / (1.1 * op.sum(q))
end) }
local outputs = { 36.932511, 41.818142, 43.706579, 42.659240, 39.178953 }
local A, C, Q = op.matrix { { 1, 2 }, { 3, -1 }, { 0, 1 } }, sets.halfspace({ 2, 1 }, 0),
  sets.hyperplane({ 2, 1, -1 }, -1)

describe("op.solve with no method", function()
  it("finds and certifies Nghia and Thang's point of least norm", function()
    local result = solved(problems.split_fixed_point { A = A, C = C, Q = Q, T = C, S = Q, nearest = 0 })
    near({ -5 / 29, -2 / 29 }, result.x, 1e-9)
    assert.is_true(result.iterations <= 200 and result.residuals.nearest <= 1e-10 and #result.warnings == 0)
    assert.matches("anderson around dual_projection", result.message)
  end)

  it("solves Tan and Li's examples in few evaluations", function()
    local result = solved(problems.variational_inequality { F = moved, C = sets.box(-10, 10) })
    near(p, result.x, 1e-9)
    assert.is_true(result.evaluations.F <= 100)
    local function uniform(size, seed) return 10 * op.rand(size, seed) - 5 end
    local N, U = random_matrix(500, 500, 1, uniform), random_matrix(500, 500, 2, uniform)
    local M = op.matrix((N * N:adjoint() + 0.7 * (U - U:adjoint()) + op.diag(1 + 4 * op.rand(500, 3))):totable())
    local F, box = M - 500 * op.rand(500, 4), sets.box(-5, 5)
    result = solved(problems.variational_inequality { F = F, C = box }, nil, { tol = 1e-6 })
    assert.is_true(op.norm(result.x - box(result.x - F(result.x))) <= 1e-6 and result.evaluations.F <= 4000)
  end)

  it("solves the Cournot market from near and far", function()
    assert.is_true(solved(cournot, nil, { start = 10 }).evaluations.F <= 500)
    for _, start in ipairs { 10, 1e-3, 1e4 } do finds(outputs, 1e-6, cournot, nil, { start = start }) end
  end)

  it("copes with bad scaling, steep slopes and mere monotonicity", function()
    local function inequality(F, set) return problems.variational_inequality { F = F, C = set } end
    for _, scale in ipairs { 1e-12, 1e5 } do finds(p, 1e-7, inequality(scale * moved), nil, { tol = 1e-9 }) end
    local target, box = op.randn(40, 7), sets.box(-1, 1)
    finds(box(target), 1e-6, inequality(op.diag(10 ^ (6 * op.rand(40, 8) - 3)) * (I - target), box))
    local B = random_matrix(40, 40, 5)
    finds(target, 1e-7, inequality((B - B:adjoint()) * (I - target)))
    finds({ 0, math.log(5) }, 1e-9, inequality(op.map(op.exp) - { 1, 5 }), nil, { start = 30 })
    finds({ math.exp(1), math.exp(1) }, 1e-8, inequality(op.map(op.log) - 1, sets.box(0)), nil, { start = { 10, 10 } })
    finds({ 1, 1 }, 1e-8, inequality(op.map(function(x) return 1 - 1 / op.sqrt(x) end), sets.box(0)), nil,
      { start = { 10, 10 } })
    finds({ -0.6, -0.8 }, 1e-9, inequality(0 * I + { 3, 4 }, sets.ball(1)))
  end)

  it("evens out rows and columns that differ by twelve orders", function()
    local d, e = 10 ^ (6 * op.rand(30, 1) - 3), 10 ^ (6 * op.rand(12, 2) - 3)
    local N, B, options = random_matrix(30, 30, 1), op.diag(e) * random_matrix(12, 30, 2) * op.diag(d),
      { tol = 1e-8, max_iter = 30000 }
    -- A complementary pair: x is positive exactly where the slack is zero.
    local draw = op.randn(30, 3)
    local x, slack = op.max(draw, 0) / d, op.max(-draw, 0) * d
    local F = op.diag(d) * (N * N:adjoint() / 30 + N - N:adjoint() + I) * op.diag(d) * (I - x) + slack
    for _, operator in ipairs { F, function(y) return F(y) + d * op.tanh(d * (y - x)) end } do
      local result = solved(problems.variational_inequality { F = operator, C = sets.box(0), space = 30 }, nil, options)
      near(x * d, result.x * d, 1e-4)
      assert.matches("rescaled around anderson around cyclic", result.message)
    end
    local b = B * x
    near(b, B * solved(problems.split_feasibility { A = B, C = sets.box(0), Q = sets.box(b, b) }, nil, options).x, 1e-8)
    local cost = B:adjoint() * (op.randn(12, 4) / e) + slack
    local result = solved(problems.inclusion { f = 0 * I + cost, E = sets.box(0), G = sets.box(b, b), A = B }, nil,
      options)
    near({ op.dot(cost, x), op.dot(cost, x) }, { op.dot(cost, result.x), -op.dot(b, result.dual) }, 1e-5)
    finds({ 1, 1 }, 1e-5, problems.split_feasibility { A = op.diag { 1e-4, 1e4 },
      Q = sets.box({ 1e-4, 1e4 }, math.huge),
      nearest = 0 })
  end)

  it("rescales any function that works entry by entry, and resumes", function()
    local d, fns = op.vector { 1e-3, 1, 1e3 }, op.functions
    for _, h in ipairs {
      fns.l1(0.5), fns.huber(), fns.elastic_net(0.5, 1), fns.entropy(), fns.log_barrier(), fns.logistic(), fns.hinge(),
      2 * I,
    } do
      for _, key in ipairs { "E", "G" } do
        local problem = problems.inclusion { f = op.diag(d) * (I - 2), [key] = h }
        local whole = solved(problem, nil, { tol = 1e-9 })
        near(whole.x, op.resolvent(h)(whole.x - d * (whole.x - 2)), 1e-8)
        assert.equal("rescaled", whole.method)
        near(whole.x, solved(problem, nil, { tol = 1e-9, resume = op.solve(problem, { max_iter = 2 }) }).x, 0)
      end
    end
  end)

  it("solves every kind of problem", function()
    local z, B, soft = 0.1 * op.randn(8, 3), random_matrix(5, 8, 4), op.map(op.tanh)
    local options = { start = 3 }
    finds({ 0.7390851332151607 }, 1e-9, problems.fixed_point { T = op.cos }, nil, options)
    finds(p, 1e-8, problems.hierarchical { S = I - 0.17 * moved, T = sets.box(-10, 10) })
    finds({ 2, 0, -1 }, 1e-9, problems.inclusion { E = op.functions.l1(1), f = I - { 3, 0.5, -2 } })
    finds(z, 1e-8, problems.split_inclusion { A = B, E = sets.box(-1, 1), f = soft * (I - z), G = sets.ball(3),
      g = I - B * z,
      S = 0.5 * (I + z), T = sets.ball(4), W = -4 * I + 5 * z }, nil, options)
    finds(z, 1e-8, problems.equilibrium_system { A = B, F = I - z, C = sets.box(-1, 1), phi1 = I - z, mu1 = 0.5,
      Psi1 = op.bifunction { C = sets.ball(3), gradient = soft * (I - z) }, S = sets.ball(0.1, B * z) }, nil, options)
    local x = solved(problems.split_feasibility { A = B, C = sets.box(0, 9), Q = sets.ball(0.01, B * op.ones(8)) }).x
    assert.is_true(op.min(x) >= 0 and op.norm(B * (x - 1)) <= 0.01 + 1e-10)
    local pair = solved(problems.split_equality { A = B, B = 100 * random_matrix(5, 4, 2), T = sets.box(0.01, 1) })
    near(B * pair.x, 100 * random_matrix(5, 4, 2) * pair.y, 1e-10)
  end)

  it("minimises with a term composed with a linear map", function()
    -- Total variation pulls the two values of (0, 3) together by its weight.
    for _, f in ipairs { I - { 0, 3 }, function(x) return x - { 0, 3 } end } do
      local result = solved(problems.inclusion { f = f, G = op.functions.l1(0.5), A = op.matrix { { -1, 1 } } })
      near({ 0.5, 2.5, 0.5 }, op.vector { result.x, result.dual }, 1e-9)
    end
  end)

  it("selects the nearest solution, whatever the start", function()
    local ball, half, u = sets.ball(1), sets.halfspace({ 0, -1 }, -0.6), { 5, 0 }
    local hidden = op.map(function(x) return ball(half(x)) end)
    for _, problem in ipairs {
      problems.fixed_point { T = { ball, half }, nearest = u },
      problems.fixed_point { T = 0.3 * ball + 0.7 * half, nearest = u },
      problems.fixed_point { T = hidden, nearest = u },
      problems.hierarchical { S = 0.5 * (I + u), T = ball * half },
      problems.hierarchical { S = 0.5 * (I + u), T = hidden },
      problems.variational_inequality { F = op.map(function(x) return x - half(x) end), C = ball, nearest = u },
    } do
      finds({ 0.8, 0.6 }, 1e-6, problem, nil, { start = { -0.5, 0.7 }, tol = 1e-8 })
    end
    finds({ 2, 2 }, 1e-9, problems.fixed_point { T = op.matrix { { 0, 1 }, { 1, 0 } }, nearest = { 1, 3 } })
    local pair = solved(problems.split_equality { A = op.matrix { { 1 } }, B = op.matrix { { 2 } },
      nearest = { x = 5, y = 0 } })
    near({ 4, 2 }, { pair.x[1], pair.y[1] }, 1e-9)
  end)

  it("selects the nearest solution of a linear program, and of sets that do not meet", function()
    local function program(cost, set, u)
      return problems.variational_inequality { F = 0 * I + cost, C = set, nearest = u }
    end
    local options = { tol = 1e-8 }
    finds({ 0.65, 0.35, 0 }, 1e-6, program({ -1, -1, 0 }, sets.simplex(), { 0.3, 0, 0 }), nil, options)
    finds({ 1, 0 }, 1e-6, program({ -2, -1 }, sets.polyhedron({ { 1, 1 }, { -1, 0 }, { 0, -1 } }, { 1, 0, 0 }), 0), nil,
      options)
    local left, right = sets.box({ 0, 0 }, { 1, 1 }), sets.box({ 2, 0 }, { 3, 1 })
    finds({ 1, 0.3 }, 1e-6, problems.fixed_point { T = left * right, nearest = { 9, 0.3 } }, nil, options)
    finds({ 1.5, 0.3 }, 1e-6, problems.fixed_point { T = (left + right) / 2, nearest = { 9, 0.3 } }, nil, options)
  end)

  it("selects in the norm of the pair, whatever the scales of A and B", function()
    local pair = problems.split_equality { A = op.matrix { { 1 } }, B = op.matrix { { 2 } }, nearest = { x = 5, y = 0 },
      U = function(x) return op.min(x, 9) end }
    for _, method in ipairs { "anderson", "haugazeau" } do finds({ 4 }, 1e-6, pair, method, { tol = 1e-8 }) end
  end)

  it("is not fooled by a small scale, and lengthens a proximal step", function()
    local options = { tol = 1e-8 }
    finds({ 1, 2 }, 1e-4, problems.inclusion { E = op.functions.least_squares(1e-5 * I, { 1e-5, 2e-5 }) }, nil, options)
    finds({ 1e6, 2e6 }, 1e-6, problems.inclusion { E = op.functions.l1():translate { 1e6, 2e6 } }, nil, options)
    for _, problem in ipairs {
      problems.fixed_point { T = I - 1e-10 * (I - p) },
      problems.split_feasibility { A = 1e-10 * I, Q = sets.ball(0, 1e-10 * p) },
      problems.inclusion { A = 1e-5 * I, G = op.functions.squared_l2():translate(1e-5 * p) },
      problems.inclusion { f = 1e-10 * (I - p), G = op.functions.l1(1e-16) },
      problems.hierarchical { S = I - 1e-10 * (I - p), T = sets.ball(9) },
    } do
      local result = op.solve(problem, { max_iter = 300 })
      assert.is_true(result.status ~= "converged" or op.norm(result.x - p) < 1e-4, result.message)
    end
  end)

  it("never calls an inconsistent problem solved, and says what is unmet", function()
    local apart = { A = op.matrix { { 1, 0 } }, C = sets.ball(1), Q = sets.box(3, 4) }
    local result = op.solve(problems.split_feasibility(apart), { max_iter = 500 })
    assert.matches("(Ax in Q) is unmet by 2", result.message, 1, true)
    apart.nearest = 0
    for _, problem in ipairs {
      problems.split_feasibility(apart),
      problems.fixed_point { T = I + { 1, 2 } },
      problems.fixed_point { T = op.map(function(x) return x + { 1, 2 } end) },
      problems.inclusion { f = 0 * I + { -2, -1 }, E = op.functions.l1() },
      problems.inclusion { E = op.functions.linear { -1, 0 }, G = sets.box(0) },
      problems.hierarchical { S = I + { 1, 0 }, T = sets.box(0) },
      problems.equilibrium_system { phi1 = 0 * I + { 1, 0 } },
      problems.variational_inequality { F = 0 * I + { 1, 0 }, C = sets.box(nil, 0) },
      problems.inclusion { E = sets.box(0, 1), G = sets.box(2, 3), space = 2 },
      problems.hierarchical { S = 0.5 * I, T = { sets.ball(1), sets.box(2, 3) }, space = 2 },
    } do
      assert.is_not.equal("converged", op.solve(problem, { max_iter = 300 }).status)
    end
  end)
end)

describe("the methods for monotone problems", function()
  local names = {
    "tseng", "subgradient_extragradient", "projection_contraction", "popov", "forward_reflected_backward",
    "golden_ratio",
  }

  it("need no Lipschitz constant", function()
    local rotation = problems.variational_inequality { F = op.matrix { { 0, 1e3 }, { -1e3, 0 } } * (I - p),
      C = sets.ball(9) }
    for _, name in ipairs(names) do
      finds(outputs, 1e-6, cournot, name, { start = 10 })
      finds(p, 1e-9, rotation, name)
    end
  end)

  it("follow their formulas with a fixed step", function()
    local F, box, t, x0 = moved, sets.box(-1, 2), 0.1, op.vector { 1, 1 }
    local function halfspace(z, a, y)
      return op.norm(a) == 0 and z or z - math.max(0, op.dot(a, z - y)) / op.dot(a, a) * a
    end
    local twins = {
      tseng = function(x) local y = box(x - t * F(x)); return y - t * (F(y) - F(x)) end,
      subgradient_extragradient = function(x)
        local y = box(x - t * F(x))
        return halfspace(x - t * F(y), (x - t * F(x)) - y, y)
      end,
      projection_contraction = function(x)
        local y = box(x - t * F(x))
        local d = x - y - t * (F(x) - F(y))
        return x - 1.5 * op.dot(x - y, d) / op.dot(d, d) * d
      end,
      popov = function(x, _, kept) kept.y = box(x - t * F(kept.y or x)); return box(x - t * F(kept.y)) end,
      forward_reflected_backward = function(x, before) return box(x - 2 * t * F(x) + t * F(before)) end,
      golden_ratio = function(x, _, kept)
        kept.mean = (0.5 * x + (kept.mean or x)) / 1.5; return box(kept.mean - t * F(x))
      end,
      anchored_extragradient = function(x, _, _, k)
        local z = x - x / (k + 2)
        return box(z - t * F(box(z - t * F(x))))
      end,
      forward_backward = function(x) return box(x - t * F(x)) end,
    }
    for name, twin in pairs(twins) do
      local x, before, kept = x0, x0, {}
      for k = 1, 7 do x, before = twin(x, before, kept, k), x end
      local options = { start = x0, stop = "never", max_iter = 7 }
      near(x, op.solve(problems.variational_inequality { F = F, C = box }, methods[name] { lambda = t }, options).x)
    end
  end)

  it("anchors at the nearest solution", function()
    local flat = problems.variational_inequality { F = op.diag { 1, 0 } - { 2, 0 }, nearest = { 0, 7 } }
    finds({ 2, 7 }, 1e-3, flat, "anchored_extragradient", { start = { 5, -5 }, tol = 1e-3 })
  end)
end)

describe("the splitting methods", function()
  local gradient, l1 = op.diag { 1, 4, 0.5 } * (I - { 3, 0.1, -8 }), op.functions.l1(1)

  it("minimise a smooth term plus an l1 norm", function()
    for _, name in ipairs {
      "forward_backward", "fista", "douglas_rachford", "davis_yin", "primal_dual", "tseng", "golden_ratio",
    } do
      finds({ 2, 0, -6 }, 1e-9, problems.inclusion { E = l1, f = gradient }, name)
    end
    for _, name in ipairs { "forward_backward", "fista" } do
      finds({ 2, 0, -6 }, 1e-9, problems.inclusion { E = l1, f = function(x) return gradient(x) end, space = 3 }, name)
    end
  end)

  it("take a third term", function()
    local three = problems.inclusion { E = sets.box(-5, 1), f = gradient, G = l1 }
    for _, method in ipairs {
      "davis_yin", "primal_dual", methods.primal_dual { tau = 0.1 }, methods.primal_dual { sigma = 2 },
    } do
      finds({ 1, 0, -5 }, 1e-9, three, method)
    end
    finds({ 1, 1 }, 1e-9, problems.inclusion { E = sets.box(1, 2), G = l1, space = 2 }, "douglas_rachford")
    refuses(function() op.solve(problems.inclusion { G = l1, A = A }, "davis_yin") end, "primal_dual")
  end)

  it("gain from momentum and from restarts", function()
    local problem = problems.inclusion { f = op.diag { 1, 0.1, 1e-3 } * (I - 1) }
    local function steps(method) return solved(problem, method, { tol = 1e-9 }).iterations end
    assert.is_true(steps("fista") < 0.5 * steps(methods.fista { restart = false })
      and steps("fista") < 0.1 * steps("forward_backward"))
  end)
end)

describe("the methods for fixed points", function()
  local turn = op.matrix { { math.cos(0.05), -math.sin(0.05) }, { math.sin(0.05), math.cos(0.05) } }
  local rotation = problems.fixed_point { T = turn * (I - p) + p }

  it("find the centre of a rotation", function()
    for _, name in ipairs { "ishikawa", "restarted_halpern", "haugazeau", "anderson" } do
      finds(p, 1e-8, rotation, name)
    end
    assert.is_true(solved(rotation, "restarted_halpern").iterations < 0.1 * solved(rotation, "mann").iterations)
  end)

  it("follows Haugazeau's formula with two half-spaces", function()
    local T, u = op.map(function(x) return sets.ball(1)(sets.ball(1, { 1.5, 0, 0 })(x)) end), op.vector { 1, 4, -2 }
    local x = u
    for _ = 1, 8 do
      local y = (x + T(x)) / 2
      local chi, mu, nu = op.dot(u - x, x - y), op.dot(u - x, u - x), op.dot(x - y, x - y)
      local rho = mu * nu - chi ^ 2
      x = rho <= 0 and y or chi * nu >= rho and u + (1 + chi / nu) * (y - x)
        or x + nu / rho * (chi * (u - x) + mu * (y - x))
    end
    local options = { start = u, stop = "never", max_iter = 8 }
    near(x, op.solve(problems.fixed_point { T = T }, methods.haugazeau { u = u, memory = 2 }, options).x, 1e-9)
  end)

  it("accelerates any method with constant parameters", function()
    local heavy = op.method { step = function(s, P) return P.T(s.x) / 2 + s.x / 2 + 0.1 * (s.x - s.previous) end }
    for _, method in ipairs { methods.mann { alpha = 0.5 }, heavy } do
      for _, compile in ipairs { true, false } do
        local result = solved(rotation, methods.anderson { method = method }, { compile = compile })
        near(p, result.x, 1e-8)
        assert.is_true(result.iterations < 50)
      end
    end
    refuses(function() op.solve(rotation, methods.anderson { method = "halpern" }) end, "constant parameters")
  end)

  it("backs off from a trial that is not finite", function()
    local invalid = 0
    local function T(x)
      if x[1] < 0 then invalid = invalid + 1 end
      return x - 0.001 * op.log(x / 0.01)
    end
    finds({ 0.01 }, 1e-8, problems.fixed_point { T = T }, methods.anderson { method = methods.picard }, { start = 5 })
    assert.is_true(invalid > 0)
  end)
end)
