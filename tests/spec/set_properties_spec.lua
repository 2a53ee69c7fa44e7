-- The properties of a projection, for every set. A case builds its set with lengths scaled by s, and gives a naive
-- measure of how far plain entries x, with weights w, are outside the set for s = 1.
local op = require "opial"
local convex = require "tests.spec.convex"
local near = require("tests.spec.support").near
local sets, abs, max, largest, at_most = op.sets, math.abs, math.max, convex.largest, convex.at_most

local function outside_box(x, lo, hi)
  return largest(x, function(v) return max(lo - v, v - hi) end)
end

local function outside_simplex(x, w, total, cap)
  return max(outside_box(x, 0, cap), abs(convex.integral(x, w, function(v) return v end) - total))
end

local function outside_l1_ball(x, w, radius)
  return convex.integral(x, w, abs) - radius
end

local function outside_rows(x, rows, b, measure)
  return largest(convex.times(rows, x), function(v, i) return measure(v - b[i]) end)
end

local function signed(v) return v end

local cases = {
  { "box", "lines", function(H, s)
    local lo = -op.rand(H, 1)
    return sets.box(s * lo, s * 0.5),
      function(x) return largest(x, function(v, i) return max(lo[i] - v, v - 0.5) end) end
  end },
  { "ball", "lines", function(H, s)
    local c = op.randn(H, 1)
    return sets.ball(s * 1.5, s * c), function(x, w) return convex.norm(x, w, c) - 1.5 end
  end },
  { "halfspace", "lines", function(H, s)
    local a = op.randn(H, 1)
    return sets.halfspace((a / s):totable(), -0.3), function(x, w) return convex.dot(x, w, a) + 0.3 end
  end },
  { "hyperplane", "lines", function(H, s)
    local a = op.randn(H, 1)
    return sets.hyperplane(s * a, s * s * 0.3), function(x, w) return abs(convex.dot(x, w, a) - 0.3) end
  end },
  { "slab", "lines", function(H, s)
    local a = op.randn(H, 1)
    return sets.slab(a, -s, 0), function(x, w) return abs(convex.dot(x, w, a) + 0.5) - 0.5 end
  end },
  { "affine, with a dependent row", "lines", function(H, s)
    local rows = convex.random_rows(2, #H, 1)
    rows[3] = (op.vector(rows[1]) - 2 * op.vector(rows[2])):totable()
    local b = convex.times(rows, op.randn(H, 1):totable())
    return sets.affine(s * op.matrix(rows, { domain = H }), s * s * op.vector(b)),
      function(x) return outside_rows(x, rows, b, abs) end
  end },
  { "polyhedron", "lines", function(H, s)
    local rows, b = convex.random_rows(14, #H, 1), op.rand(14, 1)
    return sets.polyhedron(op.matrix(rows, { domain = H }), s * b),
      function(x) return outside_rows(x, rows, b, signed) end
  end },
  { "simplex", "lines", function(_, s)
    return sets.simplex(2 * s), function(x, w) return outside_simplex(x, w, 2, math.huge) end
  end },
  { "simplex, capped", "wide", function(_, s)
    return sets.simplex(s, 0.6 * s), function(x, w) return outside_simplex(x, w, 1, 0.6) end
  end },
  { "l1_ball", "lines", function(_, s)
    return sets.l1_ball(2 * s), function(x, w) return outside_l1_ball(x, w, 2) end
  end },
  { "second_order_cone", "lines", function()
    return sets.second_order_cone(2), function(x, w) return convex.norm(convex.slice(x, 1, #x - 1), w) - 2 * x[#x] end
  end },
  { "psd_cone", "squares", function(H)
    local function at(x, i, j) return x[(i - 1) * H.rows + j] end
    return sets.psd_cone(), function(x)
      local values = convex.eigenvalues(H.rows, function(i, j) return (at(x, i, j) + at(x, j, i)) / 2 end)
      local skew = largest(x, function(v, k) return abs(v - at(x, (k - 1) % H.rows + 1, math.ceil(k / H.rows))) end)
      return max(skew, largest(values, function(v) return -v end))
    end
  end },
  { "nuclear_ball", "grids", function(H, s)
    return sets.nuclear_ball(2 * s), function(x) return convex.nuclear_norm(x, H) - 2 end
  end },
  { "product", "pairs", function(H, s)
    return sets.product(sets.l1_ball(s), sets.box(0, s)), function(x, w)
      return max(outside_l1_ball(convex.slice(x, 1, #H / 2), w, 1), outside_box(convex.slice(x, #H / 2 + 1), 0, 1))
    end
  end },
  { "translate", "lines", function(H, s)
    local v = op.randn(H, 1)
    return sets.l1_ball(s):translate(s * v),
      function(x, w) return convex.integral(x, w, function(entry, i) return abs(entry - v[i]) end) - 1 end
  end },
}

-- Sets that hold the points near 0, for intersections to choose from.
local pieces = {
  box = function(_, s) return sets.box(-0.4 * s, 0.7 * s), function(x) return outside_box(x, -0.4, 0.7) end end,
  orthant = function(_, s) return sets.box(-0.2 * s), function(x) return outside_box(x, -0.2, math.huge) end end,
  l1_ball = function(_, s) return sets.l1_ball(s), function(x, w) return outside_l1_ball(x, w, 1) end end,
  ball = function(H, s, seed)
    local c = op.randn(H, seed)
    local radius = op.norm(c) + 0.5
    return sets.ball(s * radius, s * c), function(x, w) return convex.norm(x, w, c) - radius end
  end,
  halfspace = function(H, s, seed)
    local a = op.randn(H, seed)
    return sets.halfspace(a, 0.1 * s), function(x, w) return convex.dot(x, w, a) - 0.1 end
  end,
  hyperplane = function(H, _, seed)
    local a = op.randn(H, seed)
    return sets.hyperplane(a, 0), function(x, w) return abs(convex.dot(x, w, a)) end
  end,
  affine = function(H, _, seed)
    local rows = convex.random_rows(2, #H, seed)
    return sets.affine(op.matrix(rows, { domain = H }), 0), function(x) return outside_rows(x, rows, { 0, 0 }, abs) end
  end,
}

for _, names in ipairs {
  "box orthant", "box halfspace", "orthant hyperplane", "box ball", "ball ball", "ball halfspace", "affine ball",
  "l1_ball hyperplane", "box ball halfspace", "l1_ball halfspace halfspace", "halfspace hyperplane halfspace",
  "box affine halfspace halfspace", "box l1_ball", "affine l1_ball", "ball ball l1_ball halfspace halfspace orthant",
} do
  cases[#cases + 1] = { "intersection of " .. names, "wide", function(H, s)
    local list, twins = {}, {}
    for name in names:gmatch "%S+" do list[#list + 1], twins[#twins + 1] = pieces[name](H, s, 10 * #list) end
    return sets.intersection(list), function(x, w) return largest(twins, function(twin) return twin(x, w) end) end
  end }
end

local function check_projection(C, outside, x, others)
  local y, size = C(x), 1 + op.norm(x)
  at_most(1e-12 * size, outside(convex.plain(y)), "the result is in the set")
  assert.is_true(C:contains(y))
  near(y, C(y), 1e-12 * size)
  for _, z in ipairs(others) do at_most(1e-11 * size * size, op.dot(x - y, z - y), "the angle is obtuse") end
  if outside(convex.plain(x)) < 0 then
    assert.same(x:totable(), y:totable())
  elseif op.norm(x - y) > 1e-9 then
    local just_outside = y + 1e-6 * (x - y) / op.norm(x - y)
    at_most(-1e-9, -outside(convex.plain(just_outside)), "the result is on the boundary")
    assert.is_false(C:contains(just_outside))
  end
end

describe("the catalogue of sets", function()
  it("has a case for every set", function()
    assert.same({ "subgradient_projection" }, convex.uncovered(sets, cases)) -- that is tested with the functions
  end)

  for _, case in ipairs(cases) do
    local label, spaces, build = case[1], convex.spaces[case[2]], case[3]

    it("projects on " .. label, function()
      for _, H in ipairs(spaces) do
        local C, outside = build(H, 1)
        local points, others = { op.zeros(H), op.ones(H), op.floor(2 * op.randn(H, 5)) }, {}
        for seed, spread in ipairs { 0.03, 0.3, 1, 3, 100 } do points[#points + 1] = spread * op.randn(H,
          100 + seed) end
        for i, x in ipairs(points) do others[i] = C(x) end
        for _, x in ipairs(points) do
          others[#points + 1] = C(x + 0.01 * op.randn(H, 6))
          check_projection(C, outside, x, others)
        end
      end
    end)

    it("keeps " .. label .. " right at any scale, in a step and with a NaN", function()
      for _, H in ipairs(spaces) do
        local C, x = build(H, 1), 2 * op.randn(H, 7)
        for _, s in ipairs { 1e-150, 1e150 } do near(C(x), build(H, s)(s * x) / s, 1e-11) end
        assert.same(C(x):totable(), convex.in_a_step(C, x):totable())
        assert.is_true(convex.has_nan(C(convex.with_nan(x))))
        assert.is_false(C:contains(convex.with_nan(x)))
      end
    end)
  end
end)
