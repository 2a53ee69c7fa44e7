local op = require "opial"
local support = require "tests.spec.support"
local linear = require "tests.spec.linear_support"
local near, refuses, relative = support.near, support.refuses, linear.relative

local shapes = { { 1, 1 }, { 1, 4 }, { 5, 1 }, { 2, 2 }, { 3, 7 }, { 8, 6 } }

-- The adjoint, the norm and the known constant all agree with the plain matrix, at once and inside a formula.
local function is_consistent(A)
  linear.has_exact_adjoint(A)
  local norm = linear.dense_norm(A)
  relative(norm, A:norm())
  assert.is_true(A.known.lipschitz >= norm * (1 - 1e-13))
  local x, B = op.randn(A.domain, 5), A:adjoint()
  near(B(A(x) + 1) - x, op.map(function(v) return B(A(v) + 1) - v end)(x), 0)
end

local function pixels(x, rows, columns, periodic)
  return function(i, j)
    if periodic then i, j = (i - 1) % rows + 1, (j - 1) % columns + 1 end
    return i >= 1 and i <= rows and j >= 1 and j <= columns and x[(i - 1) * columns + j] or nil
  end
end

local function image(rows, columns, fn)
  local entries = {}
  for i = 1, rows do
    for j = 1, columns do entries[#entries + 1] = fn(i, j) end
  end
  return op.vector(entries, op.grid(rows, columns))
end

describe("op.difference", function()
  it("subtracts neighbours in a vector", function()
    near({ 3, 5 }, op.difference(3) * { 1, 4, 9 })
    near({ 3, 5, -8 }, op.difference(3, { boundary = "periodic" }) * { 1, 4, 9 })
    for _, space in ipairs { 2, 3, 10, 301, linear.weighted(6, 1), op.L2(0, 1, { nodes = 5 }) } do
      is_consistent(op.difference(space))
      is_consistent(op.difference(space, { boundary = "periodic" }))
    end
  end)

  it("goes down and then across a grid", function()
    for _, shape in ipairs(shapes) do
      for _, boundary in ipairs { "open", "periodic" } do
        local rows, columns = shape[1], shape[2]
        local D = op.difference(op.grid(rows, columns), { boundary = boundary })
        local x = op.randn(D.domain, 1)
        local at = pixels(x, rows, columns, boundary == "periodic")
        near(image(rows, columns, function(i, j) return (at(i + 1, j) or at(i, j)) - at(i, j) end), D(x):block(1), 0)
        near(image(rows, columns, function(i, j) return (at(i, j + 1) or at(i, j)) - at(i, j) end), D(x):block(2), 0)
        is_consistent(D)
      end
    end
  end)

  it("names bad input", function()
    refuses(function() op.difference(1) end, "one entry")
    refuses(function() op.difference(3, { boundary = "zero" }) end, "'boundary'", '"open"')
  end)
end)

describe("op.convolution", function()
  it("follows its formula for any shapes, boundary and center", function()
    for seed, shape in ipairs(shapes) do
      for _, taps in ipairs(shapes) do
        for _, options in ipairs { {}, { boundary = "zero" }, { boundary = "zero", center = { 1, taps[2] } } } do
          local rows, columns = shape[1], shape[2]
          local kernel = linear.random_rows(taps[1], taps[2], seed)
          local center = options.center or { math.floor(taps[1] / 2) + 1, math.floor(taps[2] / 2) + 1 }
          local K = op.convolution(op.grid(rows, columns), kernel, options)
          local x = op.randn(K.domain, 1)
          local at = pixels(x, rows, columns, not options.boundary)
          near(image(rows, columns, function(i, j)
            local total = 0
            for a, row in ipairs(kernel) do
              for b, tap in ipairs(row) do total = total + tap * (at(i + center[1] - a, j + center[2] - b) or 0) end
            end
            return total
          end), K(x))
          is_consistent(K)
        end
      end
    end
  end)

  it("works on vectors, with any weights and scale", function()
    near({ 1, 12, 23 }, op.convolution(3, { 1, 10 }, { boundary = "zero", center = 1 }) * { 1, 2, 3 })
    for _, space in ipairs { 1, 17, 211, linear.weighted(9, 1) } do
      for _, scale in ipairs { 1, 1e-150, 1e150 } do
        is_consistent(op.convolution(space, { scale, -2 * scale, 0.5 * scale }))
        is_consistent(op.convolution(space, { scale, -2 * scale, 0.5 * scale }, { boundary = "zero" }))
      end
    end
  end)

  it("knows that a blur is firmly nonexpansive, and takes an image as its kernel", function()
    local kernel = op.vector({ 1, 2, 1, 2, 4, 2, 1, 2, 1 }, op.grid(3, 3)) / 16
    for _, boundary in ipairs { "periodic", "zero" } do
      local known = op.convolution(op.grid(40, 50), kernel, { boundary = boundary }).known
      assert.same({ true, true, 1 }, { known.nonexpansive, known.monotone, known.cocoercive })
    end
  end)

  it("names bad input", function()
    refuses(function() op.convolution(4, { { 1 }, { 2 } }) end, "needs an op.grid")
    refuses(function() op.convolution(4, { 1, 0 / 0 }) end, "'kernel'", "NaN")
    refuses(function() op.convolution(4, {}) end, "'kernel'")
    refuses(function() op.convolution(4, { 1, 2 }, { center = 3 }) end, "'center'", "1 x 2 kernel")
    refuses(function() op.convolution(op.grid(4, 4), { { 1 }, { 2 } }, { center = 1 }) end, "{ row, column }")
  end)
end)

describe("op.wavelet", function()
  it("has the filters of Haar and Daubechies", function()
    near({ 5, -2, -math.sqrt(0.5), -math.sqrt(0.5) }, op.wavelet(4) * { 1, 2, 3, 4 })
    near({ 5, -1, -2, 0 }, op.wavelet(op.grid(2, 2)) * { 1, 2, 3, 4 })
    local root = math.sqrt(3)
    near(op.vector { 1 + root, 3 + root, 3 - root, 1 - root, 0, 0 } / math.sqrt(32),
      op.wavelet(6, { moments = 2, levels = 1 }):totable()[1], 1e-15)
  end)

  it("is orthonormal at every size", function()
    for moments = 1, 10 do
      for _, shape in ipairs(shapes) do
        for _, space in ipairs { op.grid(shape[1], shape[2]), shape[1] * shape[2] } do
          local W, x = op.wavelet(space, { moments = moments }), op.randn(space, moments)
          near(x, W:adjoint()(W(x)), 1e-14)
          is_consistent(W)
        end
      end
    end
  end)

  it("gives no detail for a polynomial of lower degree", function()
    for moments = 1, 10 do
      local t = image(1, 64, function(_, j) return j / 32 - 1 end)
      local W = op.wavelet(64, { moments = moments, levels = 1 })
      near(0, W(t ^ (moments - 1))[33], 1e-14)
      assert.is_true(math.abs(W(t ^ moments)[33]) > 1e-12)
    end
  end)

  it("names bad input", function()
    refuses(function() op.wavelet(op.L2(0, 1)) end, "not orthonormal", "weights")
    refuses(function() op.wavelet(8, { levels = 4 }) end, "room for 3")
    refuses(function() op.wavelet(8, { moments = 11 }) end, "at most 10")
  end)
end)

describe("op.radon", function()
  it("sums the columns at angle 0, and the rows from the bottom at a right angle", function()
    local R = op.radon(op.grid(2, 2), 2, { detectors = 2 })
    near({ 4, 6, 7, 3 }, R * { 1, 2, 3, 4 })
  end)

  it("gives the line integrals of a Gaussian", function()
    local angles = { 0.3, math.pi / 4, 1.2, 2, 3, -2.5, 4.4 }
    local R = op.radon(op.grid(70, 81), angles)
    local bump = image(70, 81, function(i, j) return math.exp(-((j - 41 - 9) ^ 2 + (35.5 - i + 4) ^ 2) / 50) end)
    local rays = R.range.columns
    near(image(#angles, rays, function(a, t)
      local offset = t - (rays + 1) / 2 - (9 * math.cos(angles[a]) - 4 * math.sin(angles[a]))
      return math.sqrt(50 * math.pi) * math.exp(-offset ^ 2 / 50)
    end), R(bump), 0.06)
  end)

  it("has an exact adjoint", function()
    for _, shape in ipairs(shapes) do
      is_consistent(op.radon(op.grid(shape[1], shape[2]), 8))
      is_consistent(op.radon(op.grid(shape[1], shape[2]), { 1, 2 }, { detectors = 3 }))
    end
    linear.has_exact_adjoint(op.radon(op.grid(64, 90), 21))
  end)

  it("names bad input", function()
    refuses(function() op.radon(16, 4) end, "expected an op.grid")
    refuses(function() op.radon(op.grid(4, 4), 0.5) end, "'angles'")
  end)
end)

describe("op.integral_operator", function()
  local H = op.L2(0, 1, { nodes = 20 })

  it("integrates over s", function()
    local K = op.integral_operator(H, function(t, s) return t * s ^ 2 end, { range = op.L2(0, 2, { nodes = 7 }) })
    near(K.range.t / 4, K(H.t))
    near(2 * H.t ^ 2, K:adjoint()(op.ones(K.range)))
    relative(math.sqrt(8 / 15), K:norm())
    is_consistent(K)
  end)

  it("knows that a covariance is monotone", function()
    local known = op.integral_operator(op.L2(0, 1, { nodes = 100 }), math.min).known
    assert.is_true(known.monotone)
    relative(math.pi ^ 2 / 4, known.cocoercive, 1e-4)
  end)

  it("names bad input", function()
    refuses(function() op.integral_operator(5, math.min) end, "expected an op.L2")
    refuses(function() op.integral_operator(H, function(t, s) return 1 / (t - s) end) end, "at t =", "not a finite")
  end)
end)

describe("op.restriction", function()
  it("takes entries, and its adjoint puts them back", function()
    for _, space in ipairs { 4, op.grid(2, 2), linear.weighted(4, 1) } do
      local R = op.restriction(space, { 4, 1, 4 })
      near({ 8, 5, 8 }, R * { 5, 6, 7, 8 }, 0)
      near({ 2, 0, 0, 4 }, R:adjoint() * { 1, 2, 3 })
      is_consistent(R)
    end
  end)

  it("names bad input", function()
    refuses(function() op.restriction(4, { 1, 5 }) end, "'indices'", "entry 2 is 5")
    refuses(function() op.restriction(4, {}) end, "at least one")
  end)
end)

describe("block stacks", function()
  local H, G = linear.weighted(2, 1), linear.weighted(1, 2)
  local A = op.matrix({ { 1, 2 } }, { domain = H, range = G })

  it("lay their blocks out, between product spaces", function()
    local cases = {
      [op.vstack(A, 3 * op.I)] = { { 1, 2 }, { 3, 0 }, { 0, 3 } },
      [op.hstack { op.I, A, A }] = { { 1, 1, 2, 1, 2 } },
      [op.block_diag(A, op.diag { 5 })] = { { 1, 2, 0 }, { 0, 0, 5 } },
      [op.vstack(op.hstack(A, op.I), op.hstack(2 * A, 0 * op.I))] = { { 1, 2, 1 }, { 2, 4, 0 } },
      [op.vstack(A)] = { { 1, 2 } },
    }
    for stack, rows in pairs(cases) do
      for i, row in ipairs(stack:totable()) do near(rows[i], row) end
      is_consistent(stack)
    end
    assert.equal(tostring(op.product(G, H)), tostring(op.vstack(A, op.I).range))
  end)

  it("bound the whole, and not the sum of its blocks", function()
    local blocks = {}
    for k = 1, 300 do blocks[k] = op.restriction(300, { k }) end
    relative(1, op.vstack(blocks).known.lipschitz)
  end)

  it("take mappings that are not linear", function()
    local T = op.block_diag(op.sets.box({ 0, 0 }, 1), op.matrix { { 0.5 } })
    near({ 1, 0, 2 }, T { 3, -3, 4 })
    assert.same({ 1, 0.5 }, { T.known.cocoercive, T.known.averaged })
    refuses(function() T:adjoint() end, "expected a linear mapping")
  end)

  it("name a block that does not fit", function()
    refuses(function() op.vstack(A, op.matrix { { 1, 2, 3 } }) end, "block 2", "domain")
    refuses(function() op.hstack(A, op.matrix { { 1 } }) end, "block 2", "range")
    refuses(function() op.block_diag(A, op.I) end, "block 2 acts on any space")
    refuses(function() op.vstack(op.I, op.I) end, "any space")
    refuses(function() op.vstack() end, "'blocks' is missing")
  end)
end)
