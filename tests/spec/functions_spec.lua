-- Convex functions: known answers, hard cases and refusals. function_properties_spec.lua has what holds for all.
local op = require "opial"
local support = require "tests.spec.support"
local convex = require "tests.spec.convex"
local near, refuses, sets, fns, huge = support.near, support.refuses, op.sets, op.functions, math.huge

describe("convex functions", function()
  it("give known proxes", function()
    near({ 2.5, 0 }, fns.l1 { 1, 2 }:prox(0.5) { 3, -0.5 })
    near({ 2.4, 3.2 }, fns.l2():prox() { 3, 4 })
    near({ 2.5, -2.5, 1 }, fns.linf():prox(2) { 3, -4, 1 })
    near({ 2.4, 7, 3.2 }, fns.group_l2(1, { { 1, 3 } }):prox() { 3, 7, 4 })
    near({ 0.5, 0.5, 2.5, 2.5 }, fns.total_variation():prox() { 0, 0, 3, 3 })
    near({ 1, 1, -1 }, fns.l1():conjugate():prox(3) { 5, 1, -2 })
    near({ 1, 0 }, (fns.l1() + fns.indicator(sets.box(0, 1))):prox() { 5, -3 })
    near(1, fns.entropy():prox()(2))
  end)

  it("are infinite outside their domains", function()
    assert.equal(huge, fns.log_barrier():value { 1, 0 })
    assert.equal(huge, fns.entropy():value { 1, -1e-9 })
    assert.equal(huge, fns.indicator(sets.simplex()):value { 1, 1 })
    for _, h in ipairs { fns.l1(), fns.l2(), fns.linf(), fns.huber(), fns.hinge(), fns.logistic(), fns.log_barrier(),
      fns.linear(1), fns.squared_l2(0), fns.total_variation(), fns.distance(sets.ball(1)) } do
      assert.equal(huge, h:conjugate():value { 1.001, 0 }, tostring(h))
    end
  end)

  it("give the support functions of sets", function()
    local function support_of(C, y) return fns.indicator(C):conjugate():value(y) end
    near(2, support_of(sets.box(-1, huge), { -2, 0 }))
    near(8, support_of(sets.l1_ball(2), { 3, -4 }))
    near(6, support_of(sets.nuclear_ball(2), op.vector({ 0, 3, -2, 0 }, op.grid(2, 2))))
    near(7, support_of(sets.product(sets.box(0, 1), sets.ball(1)), op.vector({ 2, 3, 4 }, op.product(1, 2))))
    refuses(function() support_of(sets.second_order_cone(), { 1, 1 }) end, "no closed form")
  end)

  it("solve the equation of a smooth prox at extreme arguments and steps", function()
    local sizes = { 1e-150, 1e-20, 1e-3, 1, 30, 1e3, 1e20, 1e150 }
    for _, h in ipairs { fns.logistic(), fns.entropy(), fns.log_barrier(), fns.huber() } do
      for _, mu in ipairs(sizes) do
        for i = 1, 2 * #sizes do
          local x = i > #sizes and -sizes[i - #sizes] or sizes[i]
          local y = h:prox(mu)(x)
          -- The equation's left side rises, so the root lies between two points where it has different signs.
          local function excess(z) return z - x + mu * h.gradient(z) end
          local margin, label = 1e-12 * math.abs(y), ("%s at %g with mu = %g"):format(tostring(h), x, mu)
          if y == 0 then
            assert.is_true(excess(1e-300) >= 0, label)
          else
            local rounding = 1e-15 * math.abs(x)
            assert.is_true(excess(y - margin) <= rounding and excess(y + margin) >= -rounding, label)
          end
        end
      end
    end
  end)

  it("meet the optimality condition of total variation on a long line", function()
    local H = op.weighted(0.1 + op.rand(3000, 1))
    local x = op.floor(3 * op.randn(H, 2))
    for _, penalty in ipairs { 1e-20, 0.01, 1, 30, 1e150 } do
      local y, force = fns.total_variation(penalty):prox()(x), 0
      local pushes, levels, bound = (H.weights * (y - x)):totable(), y:totable(), math.min(penalty, 1e4)
      for i = 1, #H do
        force = force + pushes[i]
        local jump = (levels[i + 1] or levels[i]) - levels[i]
        convex.at_most(i < #H and bound + 1e-10 or 1e-10, math.abs(force), "the force")
        if math.abs(jump) > 1e-10 then near(jump > 0 and bound or -bound, force, 1e-10) end
      end
    end
  end)

  it("denoise stripes on a grid as they would a line", function()
    local line, image = op.randn(12, 1), {}
    for i = 0, 12 * 9 - 1 do image[i + 1] = line[i % 12 + 1] end
    for _, isotropic in ipairs { false, true } do
      local y = fns.total_variation(0.4, { isotropic = isotropic }):prox()(op.vector(image, op.grid(9, 12)))
      near(fns.total_variation(0.4):prox()(line), convex.slice(y:totable(), 49, 60), isotropic and 1e-5 or 1e-10)
    end
  end)

  it("add bounds to total variation, whose prox is then the clipped one", function()
    local x, box = op.randn(op.grid(6, 7), 1), sets.box(-0.2, 0.3)
    near(box(fns.total_variation(0.3):prox()(x)), (fns.indicator(box) + fns.total_variation(0.3)):prox()(x), 1e-9)
    local isotropic = fns.total_variation(0.3, { isotropic = true })
    near(isotropic:prox()(x + 9), (fns.indicator(sets.box(0)) + isotropic):prox()(x + 9), 1e-4)
    assert.is_true(box:contains((fns.indicator(box) + isotropic):prox()(x)))
  end)

  it("take traced parameters and schedules", function()
    local x = op.vector { 3, -4 }
    near({ 1, -2 }, convex.in_a_step((op.n * fns.l1()):prox(), x))
    near({ 1, -2 }, convex.in_a_step(fns.l1(op.n):prox(), x))
    near({ 1.5, -2 }, op.map(function(y) return fns.l1(op.abs(y)):prox(0.5)(y) end)(x))
    near(7 * x, op.map(function(y) return fns.l1():value(y) * y end)(x))
  end)

  it("print as they were built", function()
    assert.equal("prox(scaled(l1(0.5), 2), 3)", tostring((2 * fns.l1(0.5)):prox(3)))
  end)

  it("refuse what is not convex or has no meaning", function()
    refuses(function() fns.l1 { 1, -1 } end, "'weight'", "entry 2")
    refuses(function() fns.l1():prox(0) end, "'mu'", "positive")
    refuses(function() return -fns.l1() end, "positive factor")
    refuses(function() return fns.l1() - fns.l2() end, "can be added")
    refuses(function() return fns.l1() + { 1, 2 } end, "h:translate(v)")
    refuses(function() fns.quadratic { { 1, 3 }, { 0, 1 } } end, "not convex")
    refuses(function() fns.quadratic(op.diag(op.randn(2000, 1))) end, "not convex")
    refuses(function() fns.quadratic { { 1, 3 } } end, "'Q'")
    refuses(function() fns.group_l2(1, { { 1, 2 }, { 2 } }) end, "overlap", "index 2")
    refuses(function() fns.group_l2(1, { { 1.5 } }) end, "group 1", "1.5")
    refuses(function() fns.group_l2({ 1, 2 }, { { 1 } }) end, "'weight'")
    refuses(function() fns.group_l2(1, { { 3 } }):value { 1, 2 } end, "index 3")
    refuses(function() fns.group_l2():value(op.ones(op.product(1, 2))) end, "'groups'")
    refuses(function() fns.nuclear_norm():value { 1, 2 } end, "op.grid")
    refuses(function() fns.total_variation():value(op.ones(op.product(2, 2))) end, "separable_sum")
  end)
end)

describe("a subgradient projection", function()
  local function disc(x) return op.dot(x, x) - 1 end

  it("takes the user's function and subgradient, traced or not", function()
    for _, h in ipairs { disc, op.map(disc) } do
      local T = sets.subgradient_projection(h, 0, { subgradient = 2 * op.I })
      near({ 1.25, 0 }, T { 2, 0 })
      assert.is_true(T:contains { 0.6, 0.8 } and not T:contains { 0.7, 0.8 })
    end
  end)

  it("refuses an empty level set and a missing subgradient", function()
    refuses(function() sets.subgradient_projection(fns.l2(), -1) { 0, 0 } end, "empty")
    refuses(function() sets.subgradient_projection(disc) end, "'subgradient'")
    refuses(function() sets.subgradient_projection(fns.log_barrier()) { -1 } end, "finite")
    refuses(function() sets.subgradient_projection(fns.indicator(sets.ball(1))) { 2 } end, "no subgradient")
  end)
end)

describe("the conjugate of total variation on a grid", function()
  it("is 0 on its own set, though the prox is an iteration, and infinite outside it", function()
    local h, x = fns.total_variation(0.4):conjugate(), op.randn(op.grid(3, 3), 1)
    assert.same({ 0, math.huge }, { h:value(h:prox(1)(x)), h:value(1.01 * h:prox(1)(x) + 0.01) })
  end)
end)
