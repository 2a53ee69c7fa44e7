local op = require "opial"
local support = require "tests.spec.support"
local linear = require "tests.spec.linear_support"
local near, refuses, relative = support.near, support.refuses, linear.relative

describe("op.sparse", function()
  it("takes entries in any order and adds repeated ones", function()
    local A = op.sparse(2, 3, { 2, 1, 2, 1 }, { 3, 1, 3, 2 }, { 5, 1, 2, -4 })
    assert.same({ { 1, -4, 0 }, { 0, 0, 7 } }, A:totable())
    near({ -7, 21 }, A * { 1, 2, 3 })
    assert.same({ { 0, 2 }, { 2, 0 } }, op.sparse(2, 2, { 1, 2 }, { 2, 1 }, 2):totable())
  end)

  it("may have no entries", function()
    local A = op.sparse(300, 400, {}, {}, {})
    near(op.zeros(300), A * op.ones(400))
    assert.equal(0, A:norm())
  end)

  it("has an exact adjoint between weighted spaces", function()
    local spaces = { domain = linear.weighted(3, 1), range = linear.weighted(2, 2) }
    linear.has_exact_adjoint(op.sparse(2, 3, { 2, 1, 1 }, { 3, 1, 2 }, { 5, 1, -4 }, spaces))
  end)

  it("names a bad entry", function()
    refuses(function() op.sparse(2, 2, { 1, 3 }, { 1, 1 }, 1) end, "'is'", "from 1 to 2", "entry 2 is 3")
    refuses(function() op.sparse(2, 2, { 1 }, { 0 }, 1) end, "'js'", "entry 1 is 0")
    refuses(function() op.sparse(2, 2, { 1.5 }, { 1 }, 1) end, "entry 1 is 1.5")
    refuses(function() op.sparse(2, 2, { 1, 2 }, { 1 }, 1) end, "'js' has 1 entries")
    refuses(function() op.sparse(2, 2, { 1 }, { 1 }, { 1, 2 }) end, "'values' has 2 entries")
    refuses(function() op.sparse(2, 2, { 1 }, { 1 }, { 0 / 0 }) end, "'values'", "NaN")
    refuses(function() op.sparse(1, 1, { 1, 1 }, { 1, 1 }, 1e308) end, "overflows")
  end)
end)

describe("op.matrix", function()
  it("takes one row, a matrix for other spaces, or any linear mapping", function()
    assert.same({ { 1, 2, 3 } }, op.matrix(op.vector { 1, 2, 3 }):totable())
    local A = op.matrix { { 1, 2 }, { 3, 4 } }
    near({ 4, 1.5 }, op.matrix(A, { domain = op.weighted { 1, 4 } }):adjoint() * { 1, 1 })
    assert.same({ { 12, 14 }, { 14, 22 } }, op.matrix(A:adjoint() * A + 2 * op.I):totable())
    assert.same({ { 2, 0 }, { 0, 2 } }, op.matrix(2 * op.I, { domain = 2 }):totable())
    refuses(function() op.matrix(A, { domain = 3 }) end, "'domain' has size 3")
    refuses(function() op.matrix(A + 1) end, "expected a linear mapping")
  end)

  it("gives the rows of a wide mapping between weighted spaces", function()
    local rows = linear.random_rows(2, 20, 1)
    local A = 1 * op.matrix(rows, { domain = linear.weighted(20, 1), range = linear.weighted(2, 2) })
    for i, row in ipairs(A:totable()) do near(rows[i], row) end
  end)
end)

describe("A:norm", function()
  it("is the largest singular value", function()
    relative(7, op.matrix { { 0, 7 }, { 0, 0 } }:norm(), 1e-15)
    relative((1 + math.sqrt(5)) / 2, op.matrix { { 1, 1 }, { 0, 1 } }:norm())
    relative(5, op.matrix { { 3, -4 } }:norm())
    relative(3, op.matrix { { -3 } }:norm())
    assert.equal(0, op.matrix { { 0, 0 } }:norm())
  end)

  it("needs no space for multiples of the identity", function()
    assert.equal(2, (2 * op.I):norm())
    assert.equal(3, (op.I - 4 * op.I):norm())
    assert.equal(6, (op.diag { 1, -7, 3 } + op.I):norm())
  end)

  it("is taken in the norms of the spaces", function()
    local A = op.matrix({ { 3, 8 } }, { domain = op.weighted { 1, 4 }, range = op.weighted { 9 } })
    relative(15, A:norm())
    relative(15, A:adjoint():norm())
    relative(7.5, (A / -2):norm())
  end)

  -- Column i goes to row i + 1, so the singular values are the entries.
  local function shift(values, spaces)
    local is, js = {}, {}
    for i = 1, #values do is[i], js[i] = i % #values + 1, i end
    return op.sparse(#values, #values, is, js, values, spaces)
  end

  it("separates clustered singular values at any scale and size", function()
    for _, size in ipairs { 5, 150, 2000 } do
      for _, scale in ipairs { 1, 1e-150, 1e150, 1e-250, 1e250 } do
        local values = op.rand(size, size):totable()
        values[2], values[3], values[4] = 1 - 1e-9, 1, 1 - 1e-5
        relative(scale, shift(scale * op.vector(values)):norm())
      end
    end
    relative(1, shift(op.ones(1000)):norm())
  end)

  it("iterates in weighted spaces", function()
    local w, largest = op.exp(op.randn(500, 1)), 0
    for i = 1, 500 do largest = math.max(largest, math.sqrt(w[i % 500 + 1] / w[i])) end
    relative(largest, shift(op.ones(500), { domain = op.weighted(w), range = op.weighted(w) }):norm())
  end)

  it("finds the top of a dense cluster", function()
    local S = shift(op.ones(1501))
    relative(2 * math.cos(math.pi / 3002), (S - op.I):norm())
  end)

  it("is refused where there is none", function()
    refuses(function() op.sets.ball(1):norm() end, "expected a linear mapping")
    refuses(function() (op.n * op.I):norm() end, "op.n")
    refuses(function() (1e200 * op.matrix { { 1e200 } } + op.I):norm() end, "not finite")
  end)
end)

describe("op.linear", function()
  local function pair(A, change)
    local adjoint = A:adjoint()
    return {
      apply = function(x) return A(x) end,
      adjoint = function(y) return (change or op.I)(adjoint(y)) end,
      domain = A.domain,
      range = A.range,
    }
  end
  local spaces = { domain = linear.weighted(7, 1), range = linear.weighted(4, 2) }
  local M = op.matrix(linear.random_rows(4, 7, 1), spaces)

  it("accepts a true adjoint at any scale", function()
    for _, scale in ipairs { 1, 1e-150, 1e150, 0 } do
      local A = op.linear(pair(scale * M))
      near(scale * M(op.ones(M.domain)), A(op.ones(M.domain)), 0)
      relative(scale * M:norm(), A:norm())
    end
  end)

  it("accepts a true adjoint under extreme weights", function()
    local H = op.weighted { 1e-150, 1e150 }
    relative(3e150, op.linear(pair(op.matrix({ { 1, 2 }, { 3, 4 } }, { domain = H, range = H }))):norm())
  end)

  it("refuses an adjoint that is wrong by a small factor or in one entry, at any scale", function()
    for _, scale in ipairs { 1, 1e-150, 1e150 } do
      refuses(function() op.linear(pair(scale * M, (1 + 1e-8) * op.I)) end, "'adjoint'", "dot-product test")
      refuses(function() op.linear(pair(scale * M, op.diag { 1, 1, 1, 1, 1, 1, 1.0001 })) end, "dot-product test")
    end
  end)

  it("says when the adjoint ignores the weights", function()
    local transpose = op.matrix(op.matrix(M:totable()):adjoint(), { domain = M.range, range = M.domain })
    refuses(function() op.linear { apply = M, adjoint = transpose } end, "plain transpose")
  end)

  it("refuses what is not linear", function()
    for _, fn in ipairs { op.abs, op.sin, op.sets.box(-100, 100), op.I + 1e-6 } do
      refuses(function() op.linear { apply = fn, adjoint = fn, domain = 3 } end, "'apply' is not linear")
    end
    refuses(function() op.linear { apply = op.log, adjoint = op.log, domain = 9 } end, "'apply'", "not finite")
  end)

  it("takes formulas, plain arrays and numbers", function()
    local H = op.L2(0, 1)
    local mean = op.map(function(x) return op.integral(x) end)
    relative(1, op.linear { apply = mean, adjoint = mean, domain = H }:norm())
    local A = op.linear {
      apply = function(x) return { x[1] + 2 * x[2] } end,
      adjoint = op.map(function(y) return op.vector { y[1], 2 * y[1] } end),
      domain = 2,
      range = 1,
    }
    assert.same({ { 1, 2 } }, A:totable())
  end)

  it("names the side that fails", function()
    local function same(x) return x end
    refuses(function() op.linear { apply = same, adjoint = same } end, "'domain' is missing")
    refuses(function() op.linear { apply = same, adjoint = same, domain = 2, range = 3 } end, "'apply'", "size")
    refuses(function() op.linear { apply = same, adjoint = function() error "broken" end, domain = 2 } end, "broken")
  end)
end)
