local op = require "opial"
local support = require "support"
local near, refuses, I = support.near, support.refuses, op.I

local function random_matrix(size, seed)
  local rows = {}
  for i = 1, size do rows[i] = op.randn(size, 1000 * seed + i) end
  return rows
end

local function laplacian(size, drift)
  local is, js, values = {}, {}, {}
  for i = 1, size do
    for offset, value in pairs { [-1] = -1 - drift, [0] = 2, [1] = -1 + drift } do
      if i + offset >= 1 and i + offset <= size then is[#is + 1], js[#js + 1], values[#values + 1] = i, i + offset,
        value end
    end
  end
  return op.sparse(size, size, is, js, values)
end

-- The resolvent is the y with y + mu E(y) = x.
local function inverts(E, mu, x, slack)
  local y = op.resolvent(E, mu)(x)
  near(0, op.norm(y + mu * E(y) - x) / op.norm(x), slack or 1e-12)
end

describe("op.resolvent", function()
  it("has closed forms for multiples, diagonals and shifts", function()
    near({ 2, -4 }, op.resolvent(5 * I, 0.1) { 3, -6 })
    near({ 1.5, 3 }, op.resolvent(I) { 3, 6 })
    near({ 1, -1 / 7 }, op.resolvent(op.diag { 1, 3 } + { -1, 2 }, 2) { 1, 3 })
    near(2, op.resolvent(I / 2)(3))
  end)

  it("is the projection for a set and the prox for a function", function()
    near({ 1, -0.5 }, op.resolvent(op.sets.box(-1, 1), 7) { 3, -0.5 })
    near({ 2, 0 }, op.resolvent(op.functions.l1(2), 0.5) { 3, -0.5 })
  end)

  it("inverts a matrix, in a weighted space too, and has its adjoint", function()
    near({ 0, 1 }, op.resolvent(op.matrix { { 0, 1 }, { -1, 0 } }, 1) { 1, 1 })
    local H = op.weighted(op.rand(6, 1) + 0.5)
    local B = op.matrix(random_matrix(6, 2), { domain = H, range = H })
    local M, x, y = B:adjoint() * B + B - B:adjoint(), op.randn(H, 3), op.randn(H, 4)
    for _, mu in ipairs { 0.3, 2, 5, 0.3 } do inverts(M + y, mu, x) end
    local J = op.resolvent(M, 0.7)
    near(op.dot(J(x), y), op.dot(x, J:adjoint()(y)))
  end)

  it("follows a step that changes", function()
    local M = op.matrix { { 2, 1 }, { -1, 3 } }
    local proximal = op.method { step = function(s, P) return op.resolvent(P.F, 1 / s.n)(s.x) end }
    local x = op.vector { 1, 2 }
    for k = 1, 4 do x = op.resolvent(M, 1 / k)(x) end
    local problem = op.problems.variational_inequality { F = M }
    near(x, op.solve(problem, proximal, { start = { 1, 2 }, stop = "never", max_iter = 4 }).x, 1e-15)
  end)

  it("iterates for large sparse matrices, symmetric or not, at any scale", function()
    for _, scale in ipairs { 1e-150, 1, 1e150 } do
      inverts(laplacian(600, 0), 50, scale * op.randn(600, 5))
      inverts(laplacian(600, 0.5), 3, scale * op.randn(600, 6))
    end
  end)

  it("iterates for a nonlinear mapping", function()
    local cubic = op.map(function(x) return x ^ 3 end)
    near({ 1, 2, 0, -10 }, op.resolvent(cubic, 1) { 2, 10, 0, -1010 }, 1e-11)
    near(2, op.resolvent(cubic, 1)(10))
    near({ 0, 0 }, op.resolvent(cubic, 1) { 0, 0 }, 0)
    inverts(op.map(op.exp), 100, op.vector { 40, -3, 0.5 })
    inverts(op.matrix { { 0, 30 }, { -30, 0 } } + function(x) return op.tanh(x) end, 10, op.vector { 1, 2 })
    inverts(2 * op.sets.ball(1), 3, op.vector { 10, 2 })
  end)

  it("solves a bifunction's inequality on its set", function()
    local gradient, x = op.matrix { { 2, 1, 0 }, { -1, 3, 1 }, { 0, -1, 1 } } + { 1, -2, 0 }, op.vector { 5, -4, 1 }
    for _, C in ipairs { op.sets.box(0, 1), op.sets.ball(0.5) } do
      for _, G in ipairs { gradient, op.diag { 1, 2, 3 } + 1, 2 * I + 1 } do
        local y = op.resolvent(op.bifunction { C = C, gradient = G }, 0.8)(x)
        near(y, C(x - 0.8 * G(y)))
      end
    end
  end)

  it("counts each evaluation of its inner iteration in a solve", function()
    local calls = 0
    local function cubic(x) calls = calls + 1; return x ^ 3 + x - 1 end
    local result = op.solve(op.problems.inclusion { f = cubic, space = 2 }, "douglas_rachford")
    assert.same({ "converged", calls }, { result.status, result.evaluations.f })
  end)

  it("says what is wrong", function()
    refuses(function() op.resolvent(I, 0) end, "'mu'", "positive")
    refuses(function() op.resolvent(op.matrix { { 1, 2, 3 } }) end, "to itself")
    refuses(function() op.resolvent(-2 * I, 1) { 1 } end, "monotone")
    refuses(function() op.resolvent(op.matrix { { -1, 0 }, { 0, 1 } }, 1) { 1, 1 } end, "singular")
    refuses(function() op.resolvent(op.map(function(x) return -x + 1 end), 1) { 5 } end, "fell short")
  end)
end)
