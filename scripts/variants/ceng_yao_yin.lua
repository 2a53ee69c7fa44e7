-- Ceng, Yao and Yin's Algorithm 3.1, for an equilibrium system. It equals op.methods.ceng_yao_yin.
local op = require "opial"
local n, I = op.n, op.I

local function ratio(a, b) return op.where(op.gt(b, 0), a / b, 0) end

local function forward_backward(Psi, phi, mu, x)
  return op.resolvent(Psi, mu)(x - mu * phi(x))
end

local ceng_yao_yin = op.method {
  name = "ceng_yao_yin",
  params = {
    f = 0.5 * I, epsilon = 1 / (n + 3), alpha = 2 / (n + 3), beta = 0.1, gamma = 0.45, lambda = 1, ell = 0.5, mu = 0.7,
    rho = 0.5,
  },
  step = function(s, P, p)
    local w = s.x + p.epsilon * (s.x - s.previous)
    local Fw = P.F(w)
    local xi, y, Fy = op.backtrack(p.lambda, p.ell, function(t)
      local y = P.C(w - t * Fw)
      local Fy = P.F(y)
      return op.le(t * op.norm(Fw - Fy), p.mu * op.norm(w - y)), y, Fy
    end)

    -- Written in this order, the normal is exactly zero where y lies inside C.
    local normal, v = (w - xi * Fw) - y, w - xi * Fy
    normal = ratio(1, op.norm(normal)) * normal
    v = v - op.max(op.dot(normal, v - y), 0) * normal

    local r = P.A(v) - P.S(P.A(v))
    local slope = P.A:adjoint()(r)
    local u = v - p.rho * (1 - (P.tau or 0)) * ratio(op.norm(r), op.norm(slope)) ^ 2 * slope
    local z = (1 - p.alpha) * u + p.alpha * p.f(s.x)
    local Gz = forward_backward(P.Psi1, P.phi1, P.mu1 or 1, forward_backward(P.Psi2, P.phi2, P.mu2 or 1, z))
    return p.beta * s.x + p.gamma * Gz + (1 - p.beta - p.gamma) * P.T(Gz)
  end,
}

if arg and debug.getinfo(1, "S").source == "@" .. tostring(arg[0]) then
  local F = op.matrix { { 2, 1 }, { -1, 2 } } - op.vector { 5, 0 }
  local problem = op.problems.equilibrium_system { F = F, C = op.sets.box(0, 1), solution = { 1, 0.5 } }
  print(op.solve(problem, ceng_yao_yin, { stop = "error", tol = 1e-4 }))
end

return ceng_yao_yin
