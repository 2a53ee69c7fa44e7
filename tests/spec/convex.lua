-- What the specs of sets and convex functions share: spaces, and plain Lua arithmetic for naive twins.
local assert = require "luassert"
local op = require "opial"

local convex = {}

local function weighted(size)
  return op.weighted(0.2 + 3 * op.rand(size, size))
end

local function euclidean(size)
  return op.zeros(size).space
end

convex.spaces = {
  lines = { euclidean(1), euclidean(2), euclidean(9), weighted(1), weighted(7), op.L2(0, 2, { nodes = 12 }) },
  wide = { euclidean(6), weighted(7), op.L2(0, 2, { nodes = 12 }) },
  grids = { op.grid(1, 1), op.grid(1, 4), op.grid(4, 1), op.grid(3, 5), op.grid(5, 3) },
  squares = { op.grid(1, 1), op.grid(2, 2), op.grid(5, 5) },
  pairs = { op.product(1, 1), op.product(weighted(3), weighted(3)), op.product(op.grid(2, 2), op.grid(2, 2)) },
}

-- Entries and weights as Lua arrays.
function convex.plain(x)
  return x:totable(), x.space.weights:totable()
end

-- The sum of w[i] * term(x[i], i).
function convex.integral(x, w, term)
  local total = 0
  for i = 1, #x do total = total + w[i] * term(x[i], i) end
  return total
end

function convex.largest(x, term)
  local most = -math.huge
  for i = 1, #x do most = math.max(most, term(x[i], i)) end
  return most
end

function convex.norm(x, w, center)
  return math.sqrt(convex.integral(x, w, function(v, i) return (v - (center and center[i] or 0)) ^ 2 end))
end

function convex.dot(x, w, a)
  return convex.integral(x, w, function(v, i) return v * a[i] end)
end

function convex.slice(x, first, last)
  return { (table.unpack or unpack)(x, first, last) }
end

function convex.random_rows(rows, columns, seed)
  local list = {}
  for i = 1, rows do list[i] = op.randn(columns, seed + i):totable() end
  return list
end

function convex.times(rows, x)
  local image = {}
  for i, row in ipairs(rows) do image[i] = convex.dot(x, row, op.ones(#x)) end
  return image
end

-- The eigenvalues of a symmetric matrix, by Jacobi's rotations.
function convex.eigenvalues(size, entry)
  local a, values = {}, {}
  for i = 1, size do
    a[i] = {}
    for j = 1, size do a[i][j] = entry(i, j) end
  end
  for _ = 1, 10 do
    for p = 1, size do
      for q = p + 1, size do
        local angle = a[p][q] == 0 and 0 or math.atan(2 * a[p][q] / (a[q][q] - a[p][p])) / 2
        local c, s = math.cos(angle), math.sin(angle)
        for k = 1, size do a[k][p], a[k][q] = c * a[k][p] - s * a[k][q], s * a[k][p] + c * a[k][q] end
        for k = 1, size do a[p][k], a[q][k] = c * a[p][k] - s * a[q][k], s * a[p][k] + c * a[q][k] end
      end
    end
  end
  for i = 1, size do values[i] = a[i][i] end
  return values
end

-- The eigenvalues of [0 X; X' 0] are the singular values of X, with both signs.
function convex.nuclear_norm(x, grid)
  local rows, total = grid.rows, 0
  for _, value in ipairs(convex.eigenvalues(rows + grid.columns, function(i, j)
    i, j = math.min(i, j), math.max(i, j)
    return i <= rows and j > rows and x[(i - 1) * grid.columns + j - rows] or 0
  end)) do
    total = total + math.abs(value) / 2
  end
  return total
end

function convex.at_most(limit, value, what)
  assert(value <= limit, ("%s: %.17g is above %.17g"):format(what, value, limit))
end

-- The mapping's value in the second step of a solve, so from a compiled step with any warm start in use.
function convex.in_a_step(mapping, x)
  local method = op.method { step = function(s, P) return mapping(P.point + 0 * s.x) end }
  local problem = op.problems.custom { point = x, residual = function(y) return op.norm(y) end }
  return op.solve(problem, method, { start = x, stop = "never", max_iter = 2 }).x
end

function convex.has_nan(x)
  return op.norm(x) ~= op.norm(x)
end

function convex.with_nan(x)
  local entries = x:totable()
  entries[#entries] = 0 / 0
  return op.vector(entries, x.space)
end

-- The names in a group of op that no case is for. A case's label starts with a name.
function convex.uncovered(group, cases)
  local covered, missing = {}, {}
  for _, case in ipairs(cases) do covered[case[1]:match "^[%w_]+"] = true end
  for name in pairs(group) do missing[#missing + 1] = not covered[name] and name or nil end
  return missing
end

return convex
