-- The properties of a prox, a gradient and a conjugate, for every convex function. A case builds its function and
-- gives its value on plain entries x with weights w. With a `degree`, the function that it builds for the scale s is
-- s^degree h(x / s).
local op = require "opial"
local convex = require "tests.spec.convex"
local near = require("tests.spec.support").near
local fns, sets, integral, at_most = op.functions, op.sets, convex.integral, convex.at_most
local abs, log, max, huge = math.abs, math.log, math.max, math.huge

local function huber(v, delta)
  return abs(v) <= delta and v * v / 2 or delta * (abs(v) - delta / 2)
end

local function variation(x, grid, measure)
  local total, columns = 0, grid.columns or #x
  for i = 1, #x do total = total + measure(i % columns > 0 and x[i + 1] - x[i] or 0,
    (x[i + columns] or x[i]) - x[i]) end
  return total
end

local function apart(across, down) return abs(across) + abs(down) end

local function from_ball(x, w) return max(convex.norm(x, w) - 1, 0) end

local cases = {
  { "l1", "lines", degree = 1, function(H)
    local weight = op.floor(3 * op.rand(H, 1))
    return fns.l1(weight:totable()),
      function(x, w) return integral(x, w, function(v, i) return weight[i] * abs(v) end) end
  end },
  { "l2", "lines", degree = 1, function() return fns.l2(2), function(x, w) return 2 * convex.norm(x, w) end end },
  { "linf", "lines", degree = 1, function() return fns.linf(2), function(x) return 2 * convex.largest(x, abs) end end },
  { "squared_l2", "lines", degree = 2, smooth = true, function(H)
    local weight = op.rand(H, 1)
    return fns.squared_l2(weight),
      function(x, w) return integral(x, w, function(v, i) return weight[i] * v * v / 2 end) end
  end },
  { "elastic_net", "lines", degree = 2, function(_, s)
    return fns.elastic_net(0.5 * s, 2),
      function(x, w) return integral(x, w, function(v) return abs(v) / 2 + v * v end) end
  end },
  { "group_l2, listed", "wide", degree = 1, function()
    return fns.group_l2({ 1, 2 }, { { 5, 1, 2 }, { 3 } }), function(x, w)
      return convex.norm({ x[5], x[1], x[2] }, { w[5], w[1], w[2] }) + 2 * convex.norm({ x[3] }, { w[3] })
    end
  end },
  { "group_l2, across blocks", "pairs", degree = 1, function(H)
    return fns.group_l2(0.5), function(x, w)
      return integral(convex.slice(x, 1, #H / 2), w, function(v, i) return math.sqrt(v ^ 2 + x[i + #H / 2] ^ 2) / 2 end)
    end
  end },
  { "huber", "lines", degree = 2, smooth = true, function(_, s)
    return fns.huber(0.7 * s), function(x, w) return integral(x, w, function(v) return huber(v, 0.7) end) end
  end },
  { "hinge", "lines", degree = 0, function(H, s)
    local labels = op.floor(2 * op.randn(H, 1))
    return fns.hinge(labels / s),
      function(x, w) return integral(x, w, function(v, i) return max(0, 1 - labels[i] * v) end) end
  end },
  { "logistic", "lines", degree = 0, smooth = true, function(H, s)
    local labels = op.floor(2 * op.randn(H, 1))
    return fns.logistic(labels / s),
      function(x, w) return integral(x, w, function(v, i) return log(1 + math.exp(-labels[i] * v)) end) end
  end },
  { "log_barrier", "lines", degree = 0, smooth = true, partial = true, function()
    return fns.log_barrier(2),
      function(x, w) return integral(x, w, function(v) return v > 0 and -2 * log(v) or huge end) end
  end },
  { "entropy", "lines", smooth = true, partial = true, function()
    return fns.entropy(),
      function(x, w) return integral(x, w, function(v) return v > 0 and v * log(v) or v == 0 and 0 or huge end) end
  end },
  { "linear", "lines", degree = 1, smooth = true, function(H)
    local c = op.randn(H, 1)
    return fns.linear(c), function(x, w) return convex.dot(x, w, c) end
  end },
  { "quadratic, not symmetric", "lines", degree = 2, smooth = true, function(H, s)
    local M, c = op.matrix(convex.random_rows(#H, #H, 1), { domain = H, range = H }), op.randn(H, 1)
    local Q = M:adjoint() * M + op.I + M - M:adjoint()
    local rows = Q:totable()
    return fns.quadratic(Q, s * c),
      function(x, w) return convex.dot(x, w, convex.times(rows, x)) / 2 + convex.dot(x, w, c) end
  end },
  { "least_squares", "lines", degree = 2, smooth = true, no_conjugate_value = true, function(H, s)
    local rows, weights, b = convex.random_rows(3, #H, 1), { 1, 2, 0.5 }, { 1, -2, 0 }
    local A = op.matrix(rows, { domain = H, range = op.weighted(weights) })
    return fns.least_squares(A, { s, -2 * s, 0 }),
      function(x) return convex.norm(convex.times(rows, x), weights, b) ^ 2 / 2 end
  end },
  { "nuclear_norm", "grids", degree = 1, function(H)
    return fns.nuclear_norm(0.5), function(x) return convex.nuclear_norm(x, H) / 2 end
  end },
  { "total_variation, on a line", "lines", degree = 1, function(H)
    return fns.total_variation(0.5), function(x) return variation(x, H, apart) / 2 end
  end },
  { "total_variation, on a grid", "grids", degree = 1, function(H)
    return fns.total_variation(0.5, { tol = 0 }), function(x) return variation(x, H, apart) / 2 end
  end },
  { "total_variation, isotropic", "grids", degree = 1, function(H)
    return fns.total_variation(0.5, { isotropic = true, tol = 0 }),
      function(x) return variation(x, H, function(across, down) return math.sqrt(across ^ 2 + down ^ 2) end) / 2 end
  end },
  { "indicator", "lines", degree = 0, partial = true, function(_, s)
    return fns.indicator(sets.ball(s)), function(x, w) return from_ball(x, w) < 1e-12 and 0 or huge end
  end },
  { "distance", "lines", degree = 1, function(_, s) return fns.distance(sets.ball(s)), from_ball end },
  { "squared_distance", "lines", degree = 2, smooth = true, function(_, s)
    return fns.squared_distance(sets.box(0, s):translate(-s)),
      function(x, w) return integral(x, w, function(v) return max(v, -1 - v, 0) ^ 2 / 2 end) end
  end },
  { "separable_sum", "pairs", degree = 2, function(H, s)
    return fns.separable_sum(fns.l1(s), fns.squared_l2()),
      function(x, w) return integral(x, w, function(v, i) return i <= #H / 2 and abs(v) or v * v / 2 end) end
  end },
  { "separable_sum, smooth", "pairs", degree = 2, smooth = true, function(H, s)
    return fns.separable_sum { fns.huber(s), fns.squared_l2(3) },
      function(x, w) return integral(x, w, function(v, i) return i <= #H / 2 and huber(v, 1) or 1.5 * v * v end) end
  end },
  { "scaled, moved and raised", "lines", degree = 1, function(H, s)
    local v = op.randn(H, 1)
    return 3 * fns.l2():translate(s * v) / 2 - s, function(x, w) return 1.5 * convex.norm(x, w, v) - 1 end
  end },
  { "envelope", "lines", degree = 1, smooth = true, function(_, s)
    return fns.l1():envelope(0.5 * s),
      function(x, w) return integral(x, w, function(v) return 2 * huber(v, 0.5) end) end
  end },
  { "conjugate", "lines", degree = 2, smooth = true, function(_, s)
    return fns.elastic_net(s, 2):conjugate(),
      function(x, w) return integral(x, w, function(v) return max(abs(v) - 1, 0) ^ 2 / 4 end) end
  end },
  { "sum", "lines", degree = 2, no_conjugate_value = true, function(_, s)
    return fns.huber(s) + fns.l2(s) + fns.linf(s), function(x, w)
      return integral(x, w, function(v) return huber(v, 1) end) + convex.norm(x, w) + convex.largest(x, abs)
    end
  end },
  { "sum, smooth", "lines", degree = 2, smooth = true, function(_, s)
    return fns.huber(s) + 2 * fns.squared_l2(),
      function(x, w) return integral(x, w, function(v) return huber(v, 1) + v * v end) end
  end },
}

local function points_in(H)
  return { op.zeros(H), op.ones(H), op.floor(2 * op.randn(H, 5)), 0.1 * op.randn(H, 6), op.randn(H, 7),
    5 * op.randn(H, 8) }
end

-- Calls check(h, value, H) in each of the case's spaces, with the naive value as a function of vectors.
local function in_each_space(case, check)
  for _, H in ipairs(convex.spaces[case[2]]) do
    local h, twin = case[3](H, 1)
    check(h, function(x) return twin(convex.plain(x)) end, H)
  end
end

local function check_prox(h, value, x, mu, others)
  local y = h:prox(mu)(x)
  local slope, height = (x - y) / mu, value(y)
  local slack = 1e-11 * (1 + abs(height) + op.norm(x) ^ 2 / mu)
  near(value(x), h:value(x), 1e-12 * (1 + math.min(abs(value(x)), 1e3)))
  near(height, h:value(y), slack)
  for _, z in ipairs(others) do
    for _, probe in ipairs { z, y + 1e-4 * (z - y) } do
      at_most(value(probe) + slack, height + op.dot(slope, probe - y), "(x - y) / mu is a subgradient at y")
    end
  end
  near(x, y + mu * h:conjugate():prox(1 / mu)(x / mu), 1e-11)
  return y, slope, slack
end

local function check_gradient(h, value, H)
  local x, z, direction, step = 0.2 + op.rand(H, 2), 0.1 + 2 * op.rand(H, 3), op.randn(H, 4), 1e-6
  local difference = (value(x + step * direction) - value(x - step * direction)) / (2 * step)
  near(difference, op.dot(h.gradient(x), direction), 1e-7 * (1 + abs(difference) + abs(value(x))))
  near(h:prox(0.3)(z), op.resolvent(h.gradient, 0.3)(z))
  return x, z
end

local function check_constants(T, x, z)
  local known, apart_by, change = T.known, op.norm(x - z), T(x) - T(z)
  assert.is_true(known.monotone)
  at_most((known.lipschitz or huge) * apart_by + 1e-12, op.norm(change), "the Lipschitz constant")
  at_most(op.dot(change, x - z) + 1e-12, (known.strongly_monotone or 0) * apart_by ^ 2, "the modulus")
end

-- The subgradient projection moves to the boundary of a half-space that holds the level set.
local function check_cutter(h, value, H)
  local inside = h:prox(3)(0.1 * op.randn(H, 9))
  local level = value(inside) + 1e-3
  local T = sets.subgradient_projection(h, level)
  for _, x in ipairs(points_in(H)) do
    local y = T(x)
    assert.equal(value(x) <= level, x == y)
    at_most(1e-11, op.dot(x - y, inside - y), "the level set is beyond the cut")
    at_most(value(y) + 1e-11, math.min(level, value(x)), "the cut does not overshoot")
  end
end

describe("the catalogue of convex functions", function()
  it("has a case for every function", function()
    assert.same({}, convex.uncovered(fns, cases))
  end)

  for _, case in ipairs(cases) do
    it("gives the value, prox and conjugate of " .. case[1], function()
      in_each_space(case, function(h, value, H)
        local points, others = points_in(H), {}
        for i, x in ipairs(points) do others[i] = h:prox()(-x) end
        for i, x in ipairs(points) do
          local y, slope, slack = check_prox(h, value, x, ({ 0.2, 1, 4 })[i % 3 + 1], others)
          if not case.no_conjugate_value and op.norm(slope) > 1e-3 then
            near(op.dot(y, slope), value(y) + h:conjugate():value(slope), slack)
          end
        end
      end)
    end)

    it("gives the gradient or a subgradient of " .. case[1], function()
      in_each_space(case, function(h, value, H)
        assert.equal(case.smooth or false, h.gradient ~= nil)
        if case.smooth then check_constants(h.gradient, check_gradient(h, value, H)) end
        if case.smooth and not case.partial then assert.is_number(h.gradient.known.lipschitz) end
        check_constants(h:prox(0.7), op.randn(H, 1), op.randn(H, 2))
        if not case.partial then check_cutter(h, value, H) end
      end)
    end)

    it("keeps " .. case[1] .. " right at any scale, in a step and with a NaN", function()
      in_each_space(case, function(h, _, H)
        local x = 2 * op.randn(H, 7)
        local y = h:prox(0.5)(x)
        for _, s in ipairs(case.degree and { 1e-150, 1e150 } or {}) do
          near(y, case[3](H, s):prox(0.5 * s ^ (2 - case.degree))(s * x) / s, 1e-11)
        end
        near(y, convex.in_a_step(h:prox(1 / op.n), x))
        assert.is_true(convex.has_nan(h:prox()(convex.with_nan(x))))
        assert.is_true(case[1] == "group_l2, listed" or convex.has_nan(h:value(convex.with_nan(x))))
      end)
    end)
  end
end)
