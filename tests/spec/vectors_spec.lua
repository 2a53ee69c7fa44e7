local op = require "opial"
local core = require "opial.core"
local support = require "support"
local near, refuses = support.near, support.refuses

describe("vectors", function()
  it("do arithmetic entry by entry, with numbers and plain arrays", function()
    local x = op.vector { 1, -2, 3.5 }
    near({ 3, 0, 5.5 }, x + 2, 0)
    near({ 0, 4, -0.5 }, { 1, 2, 3 } - x, 0)
    near({ 1, 4, 12.25 }, x ^ 2, 0)
    near({ 2, 0.25, 2 ^ 3.5 }, 2 ^ x)
    near({ 1, 1, 0.5 }, x % 3, 0)
    near({ -2, -2, -2.5 }, x % -3, 0)
    near({ -1, 2, -3.5 }, -x, 0)
    near({ 1, -0.5, 1 / 3.5 }, 1 / x, 0)
  end)

  it("agree with Lua's own functions", function()
    local x = op.rand(37, 1) * 3 + 0.1
    local twins = { tanh = function(t) return 1 - 2 / (math.exp(2 * t) + 1) end, sign = function() return 1 end }
    for _, name in ipairs { "sin", "cos", "tan", "tanh", "exp", "log", "sqrt", "abs", "sign", "floor" } do
      for i = 1, #x do
        local want = (twins[name] or math[name])(x[i])
        near(want, op[name](x)[i], 1e-15 * math.max(1, math.abs(want)))
        near(want, op[name](x[i]), 1e-15 * math.max(1, math.abs(want)))
      end
    end
  end)

  it("compare, choose, and let a NaN through min and max", function()
    local x, nan = op.vector { 1, -2, 3 }, 0 / 0
    near({ 1, 0, 3 }, op.where(op.gt(x, 0), x, 0), 0)
    near({ 0, 5, math.log(3) }, op.where(op.lt(x, 0), 5, op.log(x)))
    near({ 1, 0, 2 }, op.min(op.max(x, 0), 2, 7), 0)
    assert.same({ -2, 3 }, { op.min(x), op.max(x) })
    assert.same({ true, false, true, false }, { op.le(1, 1), op.lt(1, 1), op.ne(nan, nan),
      op.min(op.eq(1, 1), op.ge(1, 2)) })
    for _, value in ipairs {
      op.min(nan, 1), op.min(1, nan), op.max(x + { 0, nan, 0 }), op.sets.box(0, 1) { nan }[1],
    } do
      assert.is_true(value ~= value)
    end
  end)

  it("reduce with the weights of their space", function()
    local x = op.vector({ 1, -2 }, op.weighted { 3, 0.5 })
    assert.same({ -1, 2, 5, 0 }, { op.sum(x), op.integral(x), op.dot(x, x), op.dot(x, { 1, 3 }) })
    near(math.sqrt(5), op.norm(x))
    for _, scale in ipairs { 1e-300, 1e-200, 1e200, 1e300 } do near(5, op.norm(op.vector { 3, 4 } * scale) / scale) end
  end)

  it("are functions in L2", function()
    local H = op.L2(0, math.pi)
    near(2, op.integral(op.sin(H.t)))
    near(math.sqrt(math.pi / 2), op.norm(H:sample(math.cos)))
    assert.is_true(H == op.L2(0, math.pi, { nodes = 64 }) and #H == 64)
  end)

  it("have blocks in a product", function()
    local H = op.product(2, op.weighted { 4 })
    local x = op.vector({ { 1, 2 }, 3 }, H)
    near({ 1, 2 }, x:block(1), 0)
    near(6, op.norm(x:block(2)), 0)
    near(math.sqrt(41), op.norm(x))
    near({ 3, 6, -3 }, op.map(function(z) return op.vector({ z:block(1) * z[3], -z:block(2) }, H) end)(x), 0)
  end)

  it("are drawn the same on every machine", function()
    -- SplitMix64 from the state that its own first output for the seed 1 gives, as Python's integers compute it.
    near({ 0.36818951565166946, 0.9435642308648544 }, op.rand(2, 1), 0)
    local x = op.randn(200000, 7)
    near({ 0, 1, 3 }, { op.sum(x) / #x, op.sum(x ^ 2) / #x, op.sum(x ^ 4) / #x }, 0.05)
  end)

  it("are copied when written, so what was built from them stays", function()
    local x = op.vector { 1, 2 }
    local shifted, formula, copy = op.I + x, op.map(function(y) return y * x end), op.vector(x)
    x[1] = 10
    near({ 10, 2 }, x, 0)
    near({ 1, 2 }, shifted { 0, 0 }, 0)
    near({ 1, 2 }, formula { 1, 1 }, 0)
    near({ 1, 2 }, copy, 0)
  end)

  it("come from a matrix as an image", function()
    local image = op.vector(op.matrix { { 1, 2, 3 }, { 4, 5, 6 } })
    assert.same({ 2, 3, { 1, 2, 3, 4, 5, 6 } }, { image.rows, image.columns, image:totable() })
    refuses(function() op.vector(op.matrix { { 1, 2, 3 }, { 4, 5, 6 } }, op.grid(3, 2)) end, "grid(2, 3)")
    refuses(function() op.sets.box { 0, 1 } end, "box(lo, hi)")
  end)

  it("print shortly", function()
    assert.equal("(1, -2.5)", tostring(op.vector { 1, -2.5 }))
    assert.equal("(1, 1, 1, ..., 1, 1, 1) in R^1000", tostring(op.ones(1000)))
    assert.equal("1 / (n + 1) ^ 2", tostring(1 / (op.n + 1) ^ 2))
  end)

  it("keep memory flat in a loop of arithmetic on a million entries", function()
    collectgarbage()
    local x, before, peak = op.ones(1e6), core.memory(), 0
    for _ = 1, 40 do
      x = 0.5 * x + 1
      peak = math.max(peak, core.memory())
    end
    near(2, x[1e6], 1e-11)
    assert.is_true(peak - before < 12 * 8e6, peak - before)
  end)

  it("refuse misuse at the user's line", function()
    local x = op.vector { 1, 2 }
    refuses(function() local _ = x + { 1, 2, 3 } end, "sizes differ", "2", "3")
    refuses(function() local _ = x + op.ones(op.weighted { 1, 2 }) end, "do not mix", "weighted")
    refuses(function() local _ = op.L2(0, 1).t * op.L2(0, 2).t end, "L2[0, 1]", "L2[0, 2]")
    refuses(function() local _ = op.ones(op.grid(2, 3)) + op.ones(op.grid(3, 2)) end, "do not mix")
    refuses(function() local _ = x + nil end, "right operand is nil")
    refuses(function() local _ = x[3] end, "index 3", "size 2")
    refuses(function() x[0] = 1 end, "index 0")
    refuses(function() local _ = x.totabel end, "did you mean 'totable'")
    refuses(function() op.vector { 1, "2" } end, "entry 2", '"2"')
    refuses(function() op.vector { 1, nil, 3 } end, "index 2")
    refuses(function() op.zeros(-1) end, "'space'", "-1")
    refuses(function() op.weighted { 1, 0 } end, "positive", "entry 2")
    refuses(function() op.L2(0, 1, { node = 3 }) end, "did you mean 'nodes'")
    refuses(function() op.vectr { 1 } end, "did you mean 'op.vector'")
    assert.is_nil(op.methods.no_such_method)
  end)
end)
