-- mann with one entrywise mapping, written in the way that the variant names.
local ffi = require "ffi"

ffi.cdef "void damp(const double *x, double *y, size_t n);"

local function formula(x)
  return (0.5 * x + 1) / (1 + x * x)
end

local function loop(x, y, n)
  for i = 0, n - 1 do y[i] = (0.5 * x[i] + 1) / (1 + x[i] * x[i]) end
end

return function(op, load_data, variant)
  local library = ffi.load(arg[2] .. "/loop.so")
  local mappings = { Opial = op.map(formula), lua = op.loop(loop), c = op.loop(library.damp), bare = formula }
  local problem = op.problems.fixed_point { T = mappings[variant] }
  return problem, op.methods.mann { alpha = 0.5 }, { start = load_data "start" }
end
