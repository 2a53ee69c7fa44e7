-- Zhao, Zong, Liu and Zhang's Algorithm 3.1, for a split equality. It equals op.methods.zhao with one F for x and y.
local op = require "opial"
local n, I = op.n, op.I

local function ratio(a, b) return op.where(op.gt(b, 0), a / b, 0) end

local zhao = op.method {
  name = "zhao",
  params = { F = I, f1 = 0 * I, f2 = 0 * I, mu = 1, sigma = 0.3, alpha = 1 / (n + 2), rho = 0.5 },
  init = function() return { first_bound = 0 } end,
  step = function(s, P, p)
    local function steer(f, x, z) return p.sigma * p.alpha * f(x) + z - p.mu * p.alpha * p.F(z) end

    local r = P.A(s.x) - P.B(s.y)
    local left, right = P.A:adjoint()(r), P.B:adjoint()(r)
    local bound = ratio(2, ratio(op.norm(left), op.norm(r)) ^ 2 + ratio(op.norm(right), op.norm(r)) ^ 2)
    local first = op.where(op.gt(s.first_bound, 0), s.first_bound, bound)
    local gamma = p.rho * op.min(bound, first)
    local x, y = steer(p.f1, s.x, P.U(s.x - gamma * left)), steer(p.f2, s.y, P.T(s.y + gamma * right))
    return x, y, { first_bound = first }
  end,
}

if arg and debug.getinfo(1, "S").source == "@" .. tostring(arg[0]) then
  -- The pair of least norm with x1 + x2 = 2y and y >= 1.
  local problem = op.problems.split_equality {
    A = op.matrix { { 1, 1 } }, B = 2 * I, T = op.sets.box(1, math.huge), solution = { x = { 1, 1 }, y = { 1 } },
  }
  print(op.solve(problem, zhao, { start = { x = { 4, -3 } }, stop = "error", tol = 1e-3 }))
end

return zhao
