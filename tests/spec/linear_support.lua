-- What the specs of linear mappings share.
local assert = require "luassert"
local op = require "opial"

local linear = {}

function linear.relative(expected, actual, slack)
  if not (actual == expected or math.abs(actual - expected) <= (slack or 1e-12) * math.abs(expected)) then
    error(("got %.17g, expected %.17g"):format(actual, expected), 2)
  end
end

function linear.weighted(size, seed)
  return op.weighted(op.exp(2 * op.randn(size, seed)))
end

function linear.random_rows(rows, columns, seed)
  local list = {}
  for i = 1, rows do list[i] = op.randn(columns, 1000 * seed + i):totable() end
  return list
end

-- <Ax, y> = <x, A*y> at three scales.
function linear.has_exact_adjoint(A)
  for seed, scale in ipairs { 1, 1e-150, 1e150 } do
    local x, y = scale * op.randn(A.domain, seed), op.randn(A.range, seed + 10)
    local Ax, back = A(x), A:adjoint()(y)
    local size = op.norm(Ax) * op.norm(y) + op.norm(x) * op.norm(back)
    assert.is_true(math.abs(op.dot(Ax, y) - op.dot(x, back)) <= 1e-13 * size, tostring(A))
  end
end

-- The norm that LAPACK gives for the stored matrix, which knows nothing of the mapping's structure.
function linear.dense_norm(A)
  return op.matrix(A:totable(), { domain = A.domain, range = A.range }):norm()
end

return linear
