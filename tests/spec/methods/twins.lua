-- Each method's step in plain Lua, from the papers. s has x and previous (and y), P has the problem's mappings as
-- functions, and p has the parameters at this step. At and Bt are adjoints, and E, G, Psi1 and Psi2 are resolvents.
local plain = require "tests.spec.methods.plain"
local dot, norm = plain.dot, plain.norm

local function mix(t, a, b) return (1 - t) * a + t * b end
local function ratio(a, b) return b == 0 and 0 or a / b end

local function compose(list, x)
  for _, T in ipairs(list) do x = T(x) end
  return x
end

local function inertia(s, cap, budget)
  return s.x + math.min(cap, ratio(budget, norm(s.x - s.previous))) * (s.x - s.previous)
end

local function steer(p, f, F, x, z)
  return p.sigma * p.alpha * f(x) + z - p.mu * p.alpha * F(z)
end

local function km(P, p, w, z)
  return (1 - p.alpha) * w + p.alpha * (p.sigma * P.S(w) + (1 - p.sigma) * z)
end

local function split(P, p, u, is_adaptive)
  local r = P.A(u) - P.G(P.A(u) - p.mu * P.g(P.A(u)), p.mu)
  local v = u - (is_adaptive and p.rho * ratio(dot(r, r), dot(P.At(r), P.At(r))) or p.gamma) * P.At(r)
  return P.E(v - p.mu * P.f(v), p.mu)
end

local function chained(P, p, w)
  local z = w
  for _, T in ipairs(P.T) do z = mix(p.kappa, z, T(z)) end
  return split(P, p, km(P, p, w, z), true)
end

local function one_step(s, P, p, w)
  return p.psi * p.f(s.x) + (1 - p.psi) * (p.nu * P.S(w) + (1 - p.nu) * compose(P.T, w))
end

local function two_steps(s, P, p, w)
  return p.psi * p.f(s.x) + (1 - p.psi) * compose(P.T, p.nu * P.S(w) + (1 - p.nu) * w)
end

local twins = {}

function twins.picard(s, P) return compose(P.T, s.x) end
function twins.mann(s, P, p) return mix(p.alpha, s.x, compose(P.T, s.x)) end
function twins.halpern(s, P, p) return mix(p.alpha, compose(P.T, s.x), p.u) end
function twins.viscosity(s, P, p) return mix(p.alpha, compose(P.T, s.x), p.f(s.x)) end
function twins.yamada(s, P, p) return compose(P.T, s.x) - p.mu * p.lambda * p.F(compose(P.T, s.x)) end
function twins.tian(s, P, p) return steer(p, p.f, p.F, s.x, compose(P.T, s.x)) end
function twins.projected_gradient(s, P, p) return P.C(s.x - p.lambda * P.F(s.x)) end
function twins.extragradient(s, P, p) return P.C(s.x - p.lambda * P.F(twins.projected_gradient(s, P, p))) end
function twins.moudafi(s, P, p) return km(P, p, s.x, compose(P.T, s.x)) end
function twins.via(s, P, p) return one_step(s, P, p, s.x) end
function twins.twia(s, P, p) return two_steps(s, P, p, s.x) end
function twins.ivia(s, P, p) return one_step(s, P, p, inertia(s, p.delta, p.xi)) end
function twins.itwia(s, P, p) return two_steps(s, P, p, inertia(s, p.delta, p.xi)) end
function twins.cq(s, P, p) return P.C(s.x + p.gamma * P.At(P.Q(P.A(s.x)) - P.A(s.x))) end
function twins.censor_segal(s, P, p) return compose(P.T, s.x + p.gamma * P.At(P.S(P.A(s.x)) - P.A(s.x))) end
function twins.censor_gibali_reich(s, P, p) return split(P, p, s.x) end
function twins.kazmi(s, P, p) return split(P, p, km(P, p, s.x, compose(P.T, s.x))) end
function twins.wen(s, P, p) return split(P, p, km(P, p, s.x, s.x - p.nu * p.D(s.x))) end
function twins.kim_majee(s, P, p) return chained(P, p, s.x) end
function twins.chuasuk_kaewcharoen(s, P, p) return chained(P, p, s.x + p.theta * (s.x - s.previous)) end

function twins.adaptive_cq(s, P, p)
  local r = P.A(s.x) - P.Q(P.A(s.x))
  return P.C(s.x - p.rho * ratio(dot(r, r) / 2, dot(P.At(r), P.At(r))) * P.At(r))
end

function twins.nghia_thang(s, P, p)
  local y = P.C(s.x + p.delta * P.At(P.S(P.Q(P.A(s.x))) - P.A(s.x)))
  return p.alpha * s.x + (1 - p.alpha) * compose(P.T, P.C((1 - p.lambda * p.mu) * y))
end

function twins.ugwunnadi(s, P, p)
  local w = inertia(s, p.theta, p.c)
  local u = split(P, p, km(P, p, w, compose(P.T, w)), true)
  local z = (1 - p.zeta) * mix(p.kappa, u, P.W(u)) + p.zeta * u
  return p.beta * s.x + (1 - p.beta) * z - p.gamma * p.eta * p.F(z)
end

function twins.ceng_yao_yin(s, P, p)
  local w, xi = s.x + p.epsilon * (s.x - s.previous), p.lambda
  local y = P.C(w - xi * P.F(w))
  while xi * norm(P.F(w) - P.F(y)) > p.mu * norm(w - y) do
    xi = xi * p.ell
    y = P.C(w - xi * P.F(w))
  end
  local a, v = w - xi * P.F(w) - y, w - xi * P.F(y)
  v = v - ratio(math.max(dot(a, v - y), 0), dot(a, a)) * a
  local r = P.A(v) - P.S(P.A(v))
  local z = mix(p.alpha, v - p.rho * (1 - P.tau) * ratio(dot(r, r), dot(P.At(r), P.At(r))) * P.At(r), p.f(s.x))
  local q = P.Psi2(z - P.mu2 * P.phi2(z), P.mu2)
  local Gz = P.Psi1(q - P.mu1 * P.phi1(q), P.mu1)
  return p.beta * s.x + p.gamma * Gz + (1 - p.beta - p.gamma) * compose(P.T, Gz)
end

function twins.alternating_cq(s, P, p)
  local x = compose(P.U, s.x - p.gamma * P.At(P.A(s.x) - P.B(s.y)))
  return x, P.T(s.y + p.gamma * P.Bt(P.A(x) - P.B(s.y)))
end

function twins.simultaneous_cq(s, P, p)
  local r = P.A(s.x) - P.B(s.y)
  return compose(P.U, s.x - p.gamma * P.At(r)), P.T(s.y + p.gamma * P.Bt(r))
end

function twins.zhao(s, P, p)
  local r = P.A(s.x) - P.B(s.y)
  local bound = ratio(2 * dot(r, r), dot(P.At(r), P.At(r)) + dot(P.Bt(r), P.Bt(r)))
  s.tau = s.tau or bound > 0 and bound
  local u, v = twins.simultaneous_cq(s, P, { gamma = p.rho * math.min(bound, s.tau or 0) })
  return steer(p, p.f1, p.F, s.x, u), steer(p, p.f2, p.F2, s.y, v)
end

return twins
