-- Vectors and mappings in plain Lua, which share no code with the engine.
local plain = {}

local Vector = {}

local function build(size, weights, entry)
  local v = { weights = weights }
  for i = 1, size do v[i] = entry(i) end
  return setmetatable(v, Vector)
end

function Vector.__add(a, b) return build(#a, a.weights, function(i) return a[i] + b[i] end) end
function Vector.__sub(a, b) return build(#a, a.weights, function(i) return a[i] - b[i] end) end
function Vector.__mul(a, b)
  return build(#b, b.weights, function(i) return (type(a) == "number" and a or a[i]) * b[i] end)
end

plain.vector = build

function plain.each(fn, x)
  return build(#x, x.weights, function(i) return fn(x[i], i) end)
end

function plain.dot(a, b)
  local sum = 0
  for i = 1, #a do sum = sum + a.weights[i] * a[i] * b[i] end
  return sum
end

function plain.norm(a)
  return math.sqrt(plain.dot(a, a))
end

function plain.box(low, high)
  return function(x) return plain.each(function(t) return math.max(low, math.min(high, t)) end, x) end
end

function plain.ball(radius, center)
  return function(x)
    local distance = plain.norm(x - center)
    return distance <= radius and x or center + radius / distance * (x - center)
  end
end

-- The product with a list of rows, and its adjoint between spaces with these weights.
function plain.matrix(rows, from, to)
  local function apply(x)
    return build(#to, to, function(i)
      local sum = 0
      for j = 1, #from do sum = sum + rows[i][j] * x[j] end
      return sum
    end)
  end
  local function adjoint(y)
    return build(#from, from, function(j)
      local sum = 0
      for i = 1, #to do sum = sum + rows[i][j] * to[i] * y[i] end
      return sum / from[j]
    end)
  end
  return apply, adjoint
end

return plain
