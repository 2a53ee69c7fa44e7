-- Seeded problems and parameters for every method of the papers, each both for the engine and in plain Lua.
local op = require "opial"
local plain = require "tests.spec.methods.plain"
local n, I = op.n, op.I

-- One thing in its two forms.
local function both(engine, lua)
  return { is_both = true, engine = engine, lua = lua }
end

local function form(which, values)
  if type(values) ~= "table" then return values end
  if values.is_both then return values[which] end
  local chosen = {}
  for key, value in pairs(values) do chosen[key] = form(which, value) end
  return chosen
end

local function schedule(fn)
  return both(fn(n), fn)
end

local function space(size, seed, weighted)
  local weights = (weighted and 0.5 + 2 * op.rand(size, seed) or op.ones(size)):totable()
  local H = { size = size, weights = weights, engine = weighted and op.weighted(weights) or size }

  function H.vector(low, high)
    seed = seed + 1
    local entries = low + (high - low) * op.rand(H.engine, seed)
    return both(entries, plain.vector(size, weights, function(i) return entries[i] end))
  end

  -- x -> d x + q, and its resolvent.
  function H.affine(low, high)
    local d, q = H.vector(low, high), H.vector(-1, 1)
    local mapping = op.diag(d.engine) + q.engine
    return both(mapping, function(x) return d.lua * x + q.lua end), both(mapping, function(x, mu)
      return plain.each(function(t, i) return (t - mu * q.lua[i]) / (1 + mu * d.lua[i]) end, x)
    end)
  end

  function H.ball(radius)
    local center = H.vector(-0.3, 0.3)
    return both(op.sets.ball(radius, center.engine), plain.ball(radius, center.lua))
  end

  function H.matrix_to(range)
    local rows, scale = {}, 1 / math.sqrt(size + range.size)
    for i = 1, range.size do rows[i] = H.vector(-scale, scale).engine:totable() end
    local apply, adjoint = plain.matrix(rows, weights, range.weights)
    return both(op.matrix(rows, { domain = H.engine, range = range.engine }), apply), adjoint
  end
  return H
end

local function relaxed(factor, set)
  return both((1 - factor) * I + factor * set.engine, function(x) return (1 - factor) * x + factor * set.lua(x) end)
end

-- A list of cases for the engine, each with a `plain` form of the same.
return function(seed, size, range_size, weighted)
  local X, Y = space(size, 1000 * seed, weighted), space(range_size, 1000 * seed + 500, weighted)
  local A, At = X.matrix_to(Y)
  local B, Bt = Y.matrix_to(Y)
  local box, ball, Q = both(op.sets.box(-0.5, 0.7), plain.box(-0.5, 0.7)), X.ball(0.9), Y.ball(0.2)
  local linear, E = X.affine(0.5, 2)
  local F = both(linear.engine + op.map(function(x) return 0.3 * op.sin(x) end),
    function(x) return linear.lua(x) + 0.3 * plain.each(math.sin, x) end)
  local S, f, descent, T = X.affine(-0.9, 0.9), X.affine(0.1, 0.5), X.affine(1, 1.4), { box, ball }
  local g, G = Y.affine(0.5, 1)

  local fixed = { "fixed_point", T = T }
  local inequality = { "variational_inequality", F = F, C = box }
  local hierarchical = { "hierarchical", S = S, T = T }
  local feasibility = { "split_feasibility", A = A, C = box, Q = Q }
  local split = { "split_fixed_point", A = A, T = T, S = Y.ball(0.1), C = X.ball(0.8), Q = Q }
  local inclusion = { "split_inclusion", A = A, E = E, f = F, G = G, g = g, S = S, T = T,
    W = relaxed(2.5, X.ball(0.1)) }
  local system = {
    "equilibrium_system", F = F, C = box, A = A, T = { relaxed(2.2, X.ball(0.1)), box }, S = relaxed(2.5, Q), tau = 0.2,
    Psi1 = E, phi1 = f, mu1 = 0.6, Psi2 = box, phi2 = descent, mu2 = 0.3,
  }
  local equality = { "split_equality", A = A, B = B, U = T, T = Q }

  local fading = schedule(function(k) return 1 / (k + 2) end)
  local slow = schedule(function(k) return 0.9 * (k + 1) ^ -0.3 end)
  local steady = schedule(function(k) return 0.4 + 0.2 / k end)
  local bare = function(k) return k % 2 == 0 and 0.25 or 0.35 end
  local viscous = { f = f, nu = slow, psi = fading }
  local inertial = { f = f, nu = slow, psi = fading, xi = slow, delta = steady }
  local cases = {
    { "picard", fixed, {} },
    { "mann", fixed, { alpha = steady } },
    { "halpern", fixed, { alpha = fading, u = X.vector(-2, 2) } },
    { "viscosity", fixed, { alpha = fading, f = f } },
    { "yamada", fixed, { F = descent, mu = steady, lambda = fading } },
    { "tian", fixed, { F = descent, f = f, mu = steady, sigma = bare, alpha = fading } },
    { "projected_gradient", inequality, { lambda = bare } },
    { "extragradient", inequality, { lambda = bare } },
    { "moudafi", hierarchical, { alpha = steady, sigma = slow } },
    { "via", hierarchical, viscous },
    { "twia", hierarchical, viscous },
    { "ivia", hierarchical, inertial },
    { "itwia", hierarchical, inertial },
    { "cq", feasibility, { gamma = steady } },
    { "adaptive_cq", feasibility, { rho = bare } },
    { "censor_segal", split, { gamma = steady } },
    { "nghia_thang", split, { delta = bare, mu = 1.5, lambda = fading, alpha = steady } },
    { "censor_gibali_reich", inclusion, { mu = bare, gamma = steady } },
    { "kazmi", inclusion, { mu = 0.3, gamma = bare, alpha = steady, sigma = slow } },
    { "wen", inclusion, { mu = 0.3, gamma = bare, alpha = steady, sigma = slow, nu = fading, D = descent } },
    { "kim_majee", inclusion, { mu = 0.3, rho = bare, alpha = steady, sigma = slow, kappa = 0.7 } },
    { "chuasuk_kaewcharoen", inclusion,
      { mu = 0.3, rho = bare, alpha = steady, sigma = slow, kappa = 0.7, theta = fading } },
    { "ugwunnadi", inclusion, {
      mu = 0.3, rho = bare, alpha = steady, sigma = slow, theta = 0.6, c = slow, kappa = 0.45, zeta = 0.2, beta = 0.15,
      gamma = fading, eta = 0.7, F = descent,
    } },
    { "ceng_yao_yin", system, {
      f = f, epsilon = slow, alpha = fading, beta = 0.2, gamma = steady, lambda = 3, ell = 0.6, mu = 0.7, rho = bare,
    } },
    { "alternating_cq", equality, { gamma = steady } },
    { "simultaneous_cq", equality, { gamma = steady } },
    { "zhao", equality, {
      F = descent, F2 = g, f1 = f, f2 = Y.affine(0.1, 0.3), mu = 0.7, sigma = bare, alpha = fading, rho = steady,
    } },
  }

  local start = { x = X.vector(-3, 3), previous = X.vector(-3, 3), y = Y.vector(-3, 3) }
  for i, case in ipairs(cases) do
    local fields, first, lua = form("engine", case[2]), form("engine", start), form("lua", case[2])
    local kind = table.remove(fields, 1)
    lua.At, lua.Bt = At, Bt
    local schedules = {}
    for name, value in pairs(case[3]) do
      schedules[name] = value == bare or value == fading or value == slow or value == steady
    end
    cases[i] = {
      name = case[1], kind = kind, fields = fields, problem = op.problems[kind](fields),
      parameters = form("engine", case[3]),
      start = kind == "split_equality" and { x = first.x, y = first.y } or first.x,
      previous = kind ~= "split_equality" and first.previous or nil,
      plain = { problem = lua, parameters = form("lua", case[3]), schedules = schedules, start = form("lua", start) },
    }
  end
  return cases
end
