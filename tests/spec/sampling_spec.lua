local op = require "opial"
local support = require "tests.spec.support"
local linear = require "tests.spec.linear_support"
local refuses, relative = support.refuses, linear.relative
local I = op.I

local rotation = op.matrix { { 0, -1 }, { 1, 0 } }

describe("op.estimate", function()
  it("finds the constants of multiples of the identity", function()
    relative(0.6, op.estimate(-4 * I, "demimetric"))
    relative(0.6, op.estimate(function(x) return -4 * x end, "strictly_pseudocontractive", { space = op.L2(0, 1) }))
    relative(0.75, op.estimate(-0.5 * I, "averaged"))
    assert.equal(math.huge, op.estimate(2 * I, "averaged"))
    for _, scale in ipairs { 1e-150, 1, 1e150 } do
      relative(scale, op.estimate(scale * I, "lipschitz", { space = 1 }))
      relative(scale, op.estimate(scale * I, "strongly_monotone", { space = 3 }))
      relative(1 / scale, op.estimate(scale * I, "cocoercive", { space = 3 }))
    end
  end)

  it("finds the one bad direction of a matrix", function()
    for _, size in ipairs { 2, 30, 500 } do
      local d = (1 + op.rand(size, 1)):totable()
      d[1], d[2] = 2.5, 0.5
      local H = linear.weighted(size, 2)
      local T = op.map(function(x) return op.vector(d, H) * x + 1 end)
      relative(2.5, op.estimate(T, "lipschitz"), 1e-8)
      relative(0.5, op.estimate(T, "strongly_monotone"), 1e-8)
      relative(0.4, op.estimate(T, "cocoercive"), 1e-8)
    end
    local A = op.matrix(linear.random_rows(20, 300, 1))
    relative(A:norm(), op.estimate(A, "lipschitz"), 1e-8)
  end)

  it("finds where a smooth mapping is steepest", function()
    for _, space in ipairs { 1, 5, op.L2(0, 1) } do
      local step = op.map(function(x) return op.tanh(3 * (x - 7)) end)
      relative(3, op.estimate(step, "lipschitz", { space = space }), 1e-3)
      relative(1, op.estimate(op.map(function(x) return 2 * x + op.sin(x) end), "strongly_monotone", { space = space }),
        1e-3)
    end
  end)

  it("measures from a fixed point", function()
    local T = 2.5 * op.sets.ball(1, { 5, 5 }) - 1.5 * I
    relative(0.2, op.estimate(T, "demimetric", { fixed_point = { 5, 5 } }), 1e-6)
    refuses(function() op.estimate(T, "demimetric") end, "needs a 'fixed_point'")
    refuses(function() op.estimate(T, "demimetric", { fixed_point = { 9, 9 } }) end, "moves the point")
  end)

  it("repeats for a seed", function()
    local T = op.map(function(x) return op.sin(x) * op.cos(op.sum(x)) end)
    local function found(seed) return op.estimate(T, "lipschitz", { space = 4, seed = seed }) end
    assert.equal(found(3), found(3))
    assert.not_equal(found(3), found(4))
  end)
end)

describe("op.falsify", function()
  local function differences(T, property, options)
    local pair = assert(op.falsify(T, property, options), property)
    return T(pair.x) - T(pair.y), pair.x - pair.y, pair
  end

  it("returns pairs that break the property", function()
    local D, d = differences((1 + 1e-8) * rotation, "nonexpansive")
    assert.is_true(op.norm(D) > op.norm(d))
    D, d = differences(rotation - 1e-8 * I, "monotone")
    assert.is_true(op.dot(D, d) < 0)
    D, d = differences(rotation, "firmly_nonexpansive")
    assert.is_true(op.dot(D, d) < op.dot(D, D))
    D, d = differences(op.map(op.sin), "lipschitz", { space = 3, constant = 0.999 })
    assert.is_true(op.norm(D) > 0.999 * op.norm(d))
    local _, _, pair = differences(op.map(op.sin), "pseudomonotone", { space = 2 })
    assert.is_true(op.dot(op.sin(pair.x), pair.y - pair.x) >= 0 and op.dot(op.sin(pair.y), pair.y - pair.x) < 0)
    _, _, pair = differences(op.sets.ball(1e6), "linear", { space = 2 })
    assert.is_true(op.norm(pair.x) + op.norm(pair.y) > 1e6)
  end)

  it("finds faults that show only far away, or only nearby", function()
    local far = op.map(function(x) return x + 0.5 * op.max(x - 1e5, 0) end)
    local nearby = op.map(function(x) return x - 2e-3 * op.tanh(1e3 * x) end)
    for seed = 1, 3 do
      assert.truthy(op.falsify(far, "nonexpansive", { space = 3, seed = seed }))
      assert.truthy(op.falsify(nearby, "monotone", { space = 3, seed = seed }))
    end
  end)

  it("refutes every constant when a pair reaches the limit", function()
    assert.truthy(op.falsify(rotation, "contraction"))
    assert.truthy(op.falsify(rotation, "strongly_monotone"))
    assert.truthy(op.falsify(op.matrix { { 1e6, 2e6 }, { 2e6, 4e6 } }, "strongly_monotone"))
    assert.truthy(op.falsify(rotation, "cocoercive"))
    assert.truthy(op.falsify(-1 * I, "averaged"))
    assert.truthy(op.falsify(2 * I, "demimetric"))
    assert.is_nil(op.falsify((1 - 1e-9) * rotation, "contraction"))
    assert.is_nil(op.falsify(rotation + 1e-9 * I, "strongly_monotone"))
    assert.is_nil(op.falsify(-4 * I, "demimetric", { constant = 0.6 }))
    assert.truthy(op.falsify(-4 * I, "demimetric", { constant = 0.599 }))
  end)

  it("tells the weaker properties from the stronger", function()
    local waves = op.map(function(x) return x * op.cos(x) end)
    assert.is_nil(op.falsify(waves, "quasi_nonexpansive", { space = 2 }))
    assert.truthy(op.falsify(waves, "nonexpansive", { space = 2 }))
    local bump = op.map(function(x) return x * op.exp(-op.dot(x, x)) end)
    assert.is_nil(op.falsify(bump, "pseudomonotone", { space = 2 }))
    assert.truthy(op.falsify(bump, "monotone", { space = 2 }))
    assert.is_nil(op.falsify(bump, "monotone", { space = 2, within = op.sets.ball(0.7) }))
  end)

  it("takes no rounding for a counterexample", function()
    local firm = {
      op.sets.ball(1, 1e6), op.sets.box(-1e-3, 1e9), I - op.sets.ball(3, 1), I + 1e12, 0 * I,
      op.map(function(x) return (x + 1e7) - 1e7 end),
      op.map(function(x) return op.log(1 + op.exp(x)) - math.log(2) end),
      op.map(function(x) return (x - op.sin(x)) / 2 end),
      op.map(function(x) return x - x / 3 * 3 end),
    }
    for k, T in ipairs(firm) do
      for seed, space in ipairs { 1, 2, linear.weighted(5, k) } do
        for _, property in ipairs { "nonexpansive", "firmly_nonexpansive", "monotone", "pseudomonotone" } do
          assert.is_nil(op.falsify(T, property, { space = space, seed = seed }), k .. " " .. property)
        end
      end
    end
    assert.is_nil(op.falsify(1e150 * rotation, "monotone"))
    assert.is_nil(op.falsify(op.matrix(linear.random_rows(3, 4, 1)), "linear"))
  end)

  it("skips points where the mapping is not finite", function()
    assert.is_nil(op.falsify(op.log, "monotone", { space = 20 }))
    assert.truthy(op.falsify(op.sqrt, "nonexpansive", { space = 20 }))
    refuses(function() op.falsify(function(x) return x * (0 / 0) end, "monotone", { space = 2 }) end, "no finite")
  end)

  it("names what is wrong with a call", function()
    refuses(function() op.falsify(I, "monotonic") end, "did you mean 'monotone'")
    refuses(function() op.falsify(op.sin, "monotone") end, "'space' is missing")
    refuses(function() op.falsify(rotation, "monotone", { space = 3 }) end, "sizes differ")
    refuses(function() op.falsify(op.matrix { { 1, 2 } }, "monotone") end, "same space")
    refuses(function() op.falsify(I, "lipschitz") end, "needs a 'constant'")
    refuses(function() op.falsify(I, "monotone", { constant = 1 }) end, "takes no 'constant'")
    refuses(function() op.estimate(I, "linear") end, "no constant")
    refuses(function() op.falsify(function() error "broken" end, "monotone", { space = 2 }) end, "broken")
  end)
end)
