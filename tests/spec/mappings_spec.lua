local op = require "opial"
local support = require "support"
local near, refuses, I, n = support.near, support.refuses, op.I, op.n

describe("the algebra of mappings", function()
  local A, box = op.matrix { { 1, 2 }, { 3, 4 } }, op.sets.box(-1, 1)

  it("adds, scales, shifts and composes", function()
    local x = op.vector { 1, -2 }
    near({ -3, -5 }, A * x, 0)
    near({ -2, -6 }, (A + box)(x), 0)
    near({ 7, 8 }, (I - 2 * A)(x), 0)
    near({ -1, -1 }, (box * A)(x), 0)
    near({ -1, -1 }, (A * box)(x), 0)
    near({ 0.5, 1.5 }, ({ -1, -1 } - A / 2)(x), 0)
    near({ 2, 3 }, (-A - { 1, 2 })(x), 0)
    near({ 2, 2 }, (I + function(y) return y * y end)(x), 0)
  end)

  it("keeps linear pieces linear, with the adjoint of their spaces", function()
    local H, K = op.weighted { 1, 2, 3 }, op.weighted { 0.5, 4 }
    local B = op.matrix({ { 1, 2, 3 }, { -1, 0, 2 } }, { domain = H, range = K })
    local L = op.diag { 2, 3 } * B * (3 * I - B:adjoint() * B / 7)
    local x, y = op.randn(H, 1), op.randn(K, 2)
    near(op.dot(L(x), y), op.dot(x, L:adjoint()(y)), 1e-11)
    assert.same({ 2, 3 }, { L.rows, L.columns })
    refuses(function() (B + 1):adjoint() end, "linear")
  end)

  it("gives a plain array the space that it meets", function()
    local x = op.vector({ 3, 0 }, op.weighted { 4, 1 })
    near({ 1.5, 0 }, op.sets.ball(1, { 1, 0 })(x))
    near(3, op.norm(op.map(function(y) return op.vector { y[2], -y[1] } end)(x)), 0)
    near({ 3, 3 }, op.map(function(y) return y * 0 + op.norm(op.vector { y[2], -y[1] }) end)(x), 0)
  end)

  it("refuses what does not fit", function()
    refuses(function() local _ = A + op.diag { 1, 2, 3 } end, "sizes differ")
    refuses(function() local _ = A * op.matrix { { 1, 2 } } end, "sizes differ")
    refuses(function() A(op.ones(op.weighted { 1, 2 })) end, "do not mix")
    refuses(function() op.matrix { { 1, 2 }, { 3 } } end, "row 2")
    refuses(function() op.matrix { { 1, 0 / 0 } } end, "NaN")
    refuses(function() op.problems.variational_inequality { F = I, C = box * op.sets.ball(1) } end, "intersection")
  end)

  it("composes ten thousand mappings, and refuses a runaway quickly", function()
    local T = I
    for _ = 1, 10000 do T = (I + 1) * T end
    near({ 10000, 10001 }, T { 0, 1 }, 0)
    local result = op.solve(op.problems.fixed_point { T = T }, "picard", { start = { 0 }, max_iter = 3 })
    near({ 30000 }, result.x, 0)
    refuses(function() for _ = 1, 60 do T = T * T end end, "too large")
    local S = box
    refuses(function() for _ = 1, 60 do local R = S; S = op.map(function(x) return R(R(x)) end) end; S { 1 } end,
      "too large")
  end)
end)

describe("schedules", function()
  it("are numbers at a step", function()
    local alpha = (n + 1) / (2 * (n + 3))
    near(0.25, alpha(1), 0)
    near(math.exp(2 ^ 0.6), op.exp(n ^ 0.6)(2), 0)
    near({ 5, 7 }, { op.where(op.eq(n % 2, 0), 5, 7)(4), op.where(op.eq(n % 2, 0), 5, 7)(3) }, 0)
    near(0.3, alpha(n + 1)(1), 1e-16)
  end)
end)

describe("op.map", function()
  it("reads its function once", function()
    local factor = 2
    local T = op.map(function(x) return factor * x end)
    factor = 3
    near({ 2, 4 }, T { 1, 2 }, 0)
    near({ factor, 6 }, op.map(function(x) return factor * x end, { compile = false }) { 1, 2 }, 0)
  end)

  it("learns its space from its formula", function()
    local H = op.L2(0, 1)
    local T = op.map(function(x) return 0.5 * x + H.t end)
    assert.is_true(T.domain == H)
    near(2 * H.t, op.solve(op.problems.fixed_point { T = T }, "picard", { tol = 1e-13 }).x)
  end)

  it("may ask for the size, and still keeps what it saw when it was made", function()
    local weight = 2
    local reverse = op.map(function(x)
      local entries = {}
      for i = 1, #x do entries[i] = weight * x[#x + 1 - i] end
      return entries
    end)
    weight = 100
    near({ 6, 4, 2 }, reverse { 1, 2, 3 }, 0)
    near({ 2 * weight }, reverse { 100 }, 0)
  end)

  it("may give a number, or a vector of another size", function()
    assert.equal(5, op.map(op.norm) { 3, 4 })
    near({ 3, 4, 12 }, op.map(function(x) return op.vector { x, x[1] * x[2] } end, { space = 2 }) { 3, 4 }, 0)
  end)

  it("takes a plain array of traced entries wherever it takes a vector", function()
    near({ 3, 5 }, op.map(function(x) return op.sets.box(0, 5)({ x[1], 9 }) * op.norm { x[1], x[2] } / 5 end) { 3, 4 },
      0)
    near({ 0, 0 }, op.map(function(x) return op.sets.halfspace({ x[1], 4 }, 0)(x) end) { 3, 4 })
  end)

  it("reports a wrong size at the formula's line", function()
    refuses(function() op.map(function(x) return x + { 1, 2 } + { 1, 2, 3 } end) end, "sizes differ")
    refuses(function() op.map(function(x) return x[3] end) { 1, 2 } end, "index 3")
    refuses(function() op.map(function() end) end, "must return")
  end)
end)

describe("a bare function", function()
  it("is called each time, with vectors that are safe to keep", function()
    local seen = {}
    local function T(x)
      seen[#seen + 1] = x
      return x / 2
    end
    local result = op.solve(op.problems.fixed_point { T = T }, "picard",
      { start = { 8 }, stop = "never", max_iter = 3 })
    near({ 8, 4, 2, 1 }, op.vector(seen), 0)
    assert.equal(#seen, result.evaluations.T)
  end)

  it("lives as long as its mapping, and no longer", function()
    local watch = setmetatable({}, { __mode = "v" })
    local function make()
      local holder = { factor = 3 }
      watch[1], holder.mapping = holder, 2 * (I * function(x) return holder.factor * x end)
      return holder.mapping + I
    end
    local kept = { make() }
    collectgarbage()
    near({ 7 }, kept[1] { 1 }, 0)
    kept[1] = nil
    collectgarbage()
    collectgarbage()
    assert.is_nil(watch[1])
  end)
end)
