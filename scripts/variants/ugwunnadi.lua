-- Ugwunnadi, Haruna and Harbau's Algorithm 1, for a split inclusion. It equals op.methods.ugwunnadi.
local op = require "opial"
local n, I = op.n, op.I

local function mix(t, a, b) return (1 - t) * a + t * b end
local function ratio(a, b) return op.where(op.gt(b, 0), a / b, 0) end

local ugwunnadi = op.method {
  name = "ugwunnadi",
  params = {
    mu = 0.1, rho = 0.75, alpha = 0.5, sigma = (n + 2) ^ -0.51, theta = 0.5, c = (n + 2) ^ -1.1, kappa = 1 / 3,
    zeta = 0.1, beta = 0.1, gamma = 1 / (n + 2), eta = 1, F = I,
  },
  step = function(s, P, p)
    local function U(x) return op.resolvent(P.E, p.mu)(x - p.mu * P.f(x)) end
    local function V(y) return op.resolvent(P.G, p.mu)(y - p.mu * P.g(y)) end

    local move = s.x - s.previous
    local w = s.x + op.min(p.theta, ratio(p.c, op.norm(move))) * move
    local v = mix(p.alpha, w, mix(p.sigma, P.T(w), P.S(w)))
    local r = P.A(v) - V(P.A(v))
    local slope = P.A:adjoint()(r)
    local u = U(v - p.rho * ratio(op.norm(r), op.norm(slope)) ^ 2 * slope)
    local z = mix(p.zeta, mix(p.kappa, u, P.W(u)), u)
    return mix(p.beta, z, s.x) - p.gamma * p.eta * p.F(z)
  end,
}

if arg and debug.getinfo(1, "S").source == "@" .. tostring(arg[0]) then
  -- The point of least norm in a box with x1 + 2 x2 = 5.
  local problem = op.problems.split_inclusion {
    A = op.matrix { { 1, 2 } }, E = op.sets.box(0, 3), G = op.sets.box(5, 5), solution = { 1, 2 },
  }
  print(op.solve(problem, ugwunnadi, { start = { 3, 0 }, stop = "error", tol = 1e-4 }))
end

return ugwunnadi
