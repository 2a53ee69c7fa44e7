-- Sets: known answers, hard cases and refusals. set_properties_spec.lua has what holds for all of them.
local op = require "opial"
local support = require "tests.spec.support"
local convex = require "tests.spec.convex"
local near, refuses, sets, huge = support.near, support.refuses, op.sets, math.huge

local function differences(size)
  local is, js, values = {}, {}, {}
  for i = 1, size - 1 do
    is[2 * i - 1], js[2 * i - 1], values[2 * i - 1], is[2 * i], js[2 * i], values[2 * i] = i, i, 1, i, i + 1, -1
  end
  return op.sparse(size - 1, size, is, js, values)
end

-- Pool adjacent violators: the nearest rising sequence.
local function isotonic(x)
  local sums, counts, fitted = {}, {}, {}
  for i = 1, #x do
    local total, count = x[i], 1
    while #sums > 0 and sums[#sums] / counts[#counts] > total / count do
      total, count = total + table.remove(sums), count + table.remove(counts)
    end
    sums[#sums + 1], counts[#counts + 1] = total, count
  end
  for k, count in ipairs(counts) do
    for _ = 1, count do fitted[#fitted + 1] = sums[k] / count end
  end
  return fitted
end

describe("simple sets", function()
  it("give known projections", function()
    near({ 7 / 30, 10 / 30, 13 / 30 }, sets.simplex() { 0.4, 0.5, 0.6 }, 1e-15)
    near({ 0.2, 0.4, 0.4 }, sets.simplex(1, 0.4) { 0, 5, 0.6 }, 1e-15)
    assert.same({ 0.5, -0.25, 0 }, sets.l1_ball(2) { 0.5, -0.25, 0 }:totable())
    assert.is_true(sets.ball(1):contains(sets.ball(1) { 9.3272760266, 0.163792744536 }))
    assert.same({ 0.5, 0.5 }, sets.halfspace({ 1, 1 }, 1) { 2, 2 }:totable())
    near({ 0.25, 0.25 }, sets.hyperplane(1, 1)(op.zeros(op.weighted { 1, 3 })))
    near({ 1.5, 2, 2.5 }, sets.second_order_cone() { 3, 4, 0 })
    near({ 1.5, 1.5, 1.5, 1.5 }, sets.psd_cone()(op.vector({ 1, 3, 1, 1 }, op.grid(2, 2))))
    near({ 0, 1.5, -0.5, 0 }, sets.nuclear_ball(2)(op.vector({ 0, 3, -2, 0 }, op.grid(2, 2))))
    near({ 0, 0.6, 0.8 }, sets.product(sets.box { 0 }, sets.ball(1, { 0, 0 })) { -1, 3, 4 })
  end)

  it("take a number as a vector of one entry", function()
    for expected, C in pairs { [2] = sets.simplex(2), [0.5] = sets.halfspace(2, 1), [1] = sets.l1_ball(),
      [5] = sets.second_order_cone(), [3] = sets.intersection(sets.ball(4), sets.halfspace(1, 3)) } do
      near(expected, C(5))
    end
  end)

  it("handle degenerate data", function()
    local x = { 3, -4, 3 }
    for _, whole in ipairs { sets.halfspace({ 0, 0, 0 }, 0), sets.hyperplane(0, 0), sets.slab(1, -huge, huge),
      sets.affine({ { 0, 0, 0 } }, 0), sets.polyhedron({ { 0, 0, 0 } }, 1), sets.intersection(sets.box(),
        sets.box()) } do
      assert.same(x, whole(x):totable())
    end
    for _, origin in ipairs { sets.ball(0), sets.l1_ball(0), sets.simplex(0), sets.simplex(0, 1), sets.affine(op.I, 0),
      sets.intersection(sets.ball(0), sets.l1_ball(1)) } do
      near({ 0, 0, 0 }, origin(x), 1e-20)
    end
    near({ 0.5, 0, 0.5 }, sets.l1_ball(1) { 3, -2, 3 })
    near(0.1 * op.ones(10), sets.simplex(1, 0.1)(op.randn(10, 1)), 1e-15)
  end)

  it("land in the set from very far away", function()
    for _, far in ipairs { 1e7, 1e20, 1e150 } do
      near({ 1, 0, 0 }, sets.simplex() { far, 0.3, -far }, 1e-15)
      near({ 0.6, 0.4, 0 }, sets.simplex(1, 0.6) { far, far / 3, -far }, 1e-15)
      near({ -1, 0 }, sets.l1_ball(1) { -far, 0.3 }, 1e-15)
      near({ 1 / 3 }, sets.hyperplane({ 3 }, 1) { far }, 1e-15)
      for _, C in ipairs { sets.hyperplane({ 0.3, 0.7 }, 0.1), sets.halfspace({ 0.3, 0.7 }, 0),
        sets.affine({ { 0.3, 0.7 } }, 0.1), sets.polyhedron({ { 1, 0.1 }, { 0.1, 1 } }, 0),
        sets.intersection(sets.box(-1, 1), sets.ball(1.1)), sets.ball(1, { 0.3, 0.7 }):translate { -0.9, -1.5 } } do
        assert.is_true(C:contains(C { 0.3 * far, 0.7 * far }), tostring(C))
      end
    end
  end)

  it("take traced parameters and schedules", function()
    local T = op.map(function(x) return sets.halfspace(x, op.norm(x))(x) end)
    near({ 0.6, 0.8 }, T { 3, 4 })
    near({ 0, 0 }, T { 0, 0 })
    near({ 0.3, 0.4 }, convex.in_a_step(sets.ball(1 / op.n), op.vector { 3, 4 }))
    near({ 1, 1 }, convex.in_a_step(sets.simplex(function(n) return n end, 1.5), op.vector { 3, 3 }))
    near({ 2, 2 }, convex.in_a_step(sets.affine(op.n * op.I, op.n ^ 2) , op.vector { 3, 4 }))
    local inside = op.map(function(x) return op.where(sets.ball(1):contains(x), x, 0 * x) end)
    near({ 0.5, 0 }, inside { 0.5, 0 })
    near({ 0, 0 }, inside { 1.5, 0 })
    refuses(function() op.map(function(x) return sets.ball(x[1])(x) end) { -1, 0 } end, "'radius' has become negative")
    refuses(function() op.map(function(x) return sets.hyperplane(x, 1)(x) end) { 0, 0 } end, "empty")
  end)

  it("refuse what is empty or has no meaning", function()
    refuses(function() sets.halfspace({ 0, 0 }, -1) end, "empty")
    refuses(function() sets.slab({ 1 }, 2, 1) end, "lo = 2")
    refuses(function() sets.l1_ball(-1) end, "'radius'", "not negative")
    refuses(function() sets.simplex(1, { 1, -1 }) end, "'cap'", "entry 2")
    refuses(function() sets.simplex(1, 0.3) { 1, 2, 3 } end, "empty")
    refuses(function() sets.affine({ { 1, 1 }, { 2, 2 } }, { 1, 2.001 }) end, "empty")
    refuses(function() sets.affine({ { 1, 1 }, { 0, 0 } }, { 1, 1e-30 }) end, "empty")
    refuses(function() sets.affine({ { 1, 1 } }, { 1, 2 }) end, "'b'", "sizes differ")
    refuses(function() sets.polyhedron({ { 1, 0 }, { 0, 1 }, { -1, -1 } }, { 0, 0, -1e-6 }) end, "empty")
    refuses(function() sets.psd_cone() { 1, 0, 0, 1 } end, "op.grid")
    refuses(function() sets.psd_cone()(op.ones(op.grid(2, 3))) end, "square")
    refuses(function() sets.nuclear_ball()(op.ones(op.weighted { 1, 2 })) end, "op.grid", "weighted")
    refuses(function() sets.product(sets.ball(1), sets.ball(1)) { 1, 2 } end, "op.product")
    refuses(function() sets.intersection {} end, "empty")
    refuses(function() sets.intersection(sets.ball(1), 3) end, "item 2", "a set")
  end)

  it("do not take a mapping for a set when it is known not to be one", function()
    local ball = sets.ball(1)
    near({ 2, 1 }, (ball + 1) { 5, 0 })
    refuses(function() op.functions.distance(ball + 1) end, "C:translate(v)")
    refuses(function() op.functions.distance(2 * ball) end, "not a projection")
    refuses(function() op.functions.distance(ball * ball) end, "op.sets.intersection")
    refuses(function() op.functions.distance(sets.subgradient_projection(op.functions.l1(), 1)) end,
      "not the projection")
  end)
end)

describe("linear constraints", function()
  it("stay exact at narrow angles", function()
    for _, angle in ipairs { 1e-3, 1e-8, 1e-12 } do
      local rows = { { angle, 1 }, { angle, -1 } }
      for _, wedge in ipairs { sets.polyhedron(rows, angle),
        sets.intersection(sets.halfspace(rows[1], angle), sets.halfspace(rows[2], angle)) } do
        near({ 1, 0 }, wedge { 5, 0.5 }, 1e-15 / angle)
        assert.is_true(wedge:contains(wedge { 5, 0.5 }))
      end
    end
  end)

  it("find a vertex where many constraints meet", function()
    for seed = 1, 20 do
      local A, apex = op.matrix(convex.random_rows(60, 5, 100 * seed)), op.randn(5, seed)
      near(apex, sets.polyhedron(A, A * apex)(10 * op.randn(5, -seed)))
    end
  end)

  it("keep a short row, and leave an exact solution unchanged", function()
    near({ 1, 2, 7 }, sets.affine({ { 1e100, 0, 0 }, { 0, 1e-100, 0 } }, { 1e100, 2e-100 }) { 5, 6, 7 })
    local A, x = op.matrix { { 1, 1, 1 }, { 1, 1 + 1e-7, 1 } }, op.randn(3, 1)
    assert.same(x:totable(), sets.affine(A, A * x)(x):totable())
  end)

  it("agree with isotonic regression, small and large", function()
    for _, size in ipairs { 40, 1500 } do
      local x = op.randn(size, 1):totable()
      for i = 1, size do x[i] = x[i] + i / 10 end
      local rising = sets.polyhedron(differences(size), 0)
      near(isotonic(x), rising(x), 1e-9)
      near(isotonic(x), convex.in_a_step(rising, op.vector(x)), 1e-9)
      assert.same(isotonic(x), rising(isotonic(x)):totable())
      assert.is_true(rising:contains(rising(x)) and not rising:contains(x))
    end
  end)

  it("solve a large sparse system by iteration", function()
    local size = 1500
    local x, constant = op.randn(size, 1), sets.affine(differences(size), 0)
    local mean = op.sum(x) / size * op.ones(size)
    near(mean, constant(x))
    near(mean, convex.in_a_step(constant, x))
    assert.same(mean:totable(), constant(mean):totable())
    assert.is_true(constant:contains(constant(x)))
    assert.is_true(convex.has_nan(constant(convex.with_nan(x))))
    refuses(function() sets.affine(differences(size):adjoint(), 1) end, "contradict")
  end)
end)

describe("an intersection", function()
  it("is projected on, and not just into", function()
    near({ 0, 4 }, sets.intersection(sets.ball(5, { 3, 0 }), sets.ball(5, { -3, 0 })) { 0.5, 9 })
  end)

  it("does not stop while Dykstra's iterate only rests", function()
    local function as_function(C) return function(x) return C(x) end end
    local C = sets.intersection(as_function(sets.box(-1, 1)), as_function(sets.hyperplane({ 1, 1 }, 1)))
    near({ 0, 1 }, C { -49, 50 })
    near({ 0, 1 }, C { -1e4, 1e4 }, 1e-10)
  end)

  it("contains the result of Dykstra's method", function()
    local H = op.weighted { 0.05, 1, 20, 3 }
    local C = sets.intersection(sets.l1_ball(1):translate(0.02), sets.box(-0.1), sets.l1_ball(1.1))
    for seed = 1, 40 do assert.is_true(C:contains(C(10 * op.randn(H, seed)))) end
  end)

  it("gives no finite answer after an overflow", function()
    assert.is_true(convex.has_nan(sets.intersection(sets.l1_ball(), sets.box(-0.2, 0.6)) { huge, 1, 2 }))
  end)

  it("gives the nearest correlation matrix of Higham's example", function()
    local grid = op.grid(3, 3)
    local diagonal = sets.box({ 1, -1, -1, -1, 1, -1, -1, -1, 1 }, 1)
    local y = sets.intersection(sets.psd_cone(), diagonal)(op.vector({ 1, 1, 0, 1, 1, 1, 0, 1, 1 }, grid))
    near({ 1, 0.7607, 0.1573, 0.7607, 1, 0.7607, 0.1573, 0.7607, 1 }, y, 1e-4)
  end)

  it("finds the one point where sets touch", function()
    near({ 1, 1 }, sets.intersection(sets.box(0, 1), sets.halfspace({ -1, -1 }, -2)) { -3, 0.5 })
    near({ 1, 0 }, sets.intersection(sets.ball(1), sets.halfspace({ -1, 0 }, -1)) { 0, 2 }, 1e-7)
  end)

  it("reports sets that do not meet", function()
    local apart = sets.l1_ball(1):translate { 3, 0 }
    refuses(function() sets.intersection(sets.box(0, 1), sets.box({ 0, 2 }, math.huge)) end, "empty")
    for _, list in ipairs {
      { sets.ball(1), apart }, { sets.l1_ball(1), apart }, { sets.box(0, 1), sets.hyperplane({ 1, 1 }, 2.000001) },
      { sets.halfspace({ 1, 3 }, 0), sets.halfspace({ -1, -3 }, -1e-6) },
      { sets.hyperplane({ 0.3, 0.7 }, 0):translate(0), sets.hyperplane({ 0.3, 0.7 }, 1e-6) },
    } do
      local C = sets.intersection(list)
      assert.truthy(refuses(function() C { 0, 1 } end):find "meet")
      assert.is_false(C:contains { 0, 1 })
    end
  end)
end)
