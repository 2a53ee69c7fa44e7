-- Test pictures on the square [-1, 1] x [-1, 1], with greys from 0 to 1.
local op = require "opial"

local pictures = {}

---The coordinates of the middle of each cell: x runs right and y runs up.
---@param rows integer
---@param columns integer
---@return opial.Vector x, opial.Vector y
function pictures.coordinates(rows, columns)
  local xs, ys = {}, {}
  for i = 1, rows do
    for j = 1, columns do
      local k = (i - 1) * columns + j
      xs[k], ys[k] = (2 * j - 1) / columns - 1, 1 - (2 * i - 1) / rows
    end
  end
  local grid = op.grid(rows, columns)
  return op.vector(xs, grid), op.vector(ys, grid)
end

---1 inside an ellipse and 0 outside.
---@param x opial.Vector
---@param y opial.Vector
---@param ellipse { x: number, y: number, a: number, b: number, tilt: number? } the middle, half-axes and radians
---@return opial.Vector
function pictures.inside(x, y, ellipse)
  local c, s = math.cos(ellipse.tilt or 0), math.sin(ellipse.tilt or 0)
  local u, v = x - ellipse.x, y - ellipse.y
  return op.le(((c * u + s * v) / ellipse.a) ^ 2 + ((c * v - s * u) / ellipse.b) ^ 2, 1)
end

-- The ellipses of Shepp and Logan's head, with the usual stronger contrasts.
local head = {
  { grey = 1, x = 0, y = 0, a = 0.69, b = 0.92 },
  { grey = -0.8, x = 0, y = -0.0184, a = 0.6624, b = 0.874 },
  { grey = -0.2, x = 0.22, y = 0, a = 0.11, b = 0.31, tilt = -math.pi / 10 },
  { grey = -0.2, x = -0.22, y = 0, a = 0.16, b = 0.41, tilt = math.pi / 10 },
  { grey = 0.1, x = 0, y = 0.35, a = 0.21, b = 0.25 },
  { grey = 0.1, x = 0, y = 0.1, a = 0.046, b = 0.046 },
  { grey = 0.1, x = 0, y = -0.1, a = 0.046, b = 0.046 },
  { grey = 0.1, x = -0.08, y = -0.605, a = 0.046, b = 0.023 },
  { grey = 0.1, x = 0, y = -0.606, a = 0.023, b = 0.023 },
  { grey = 0.1, x = 0.06, y = -0.605, a = 0.023, b = 0.046 },
}

---The head phantom. Each pixel is the mean of four points.
---@param size integer
---@return opial.Vector
function pictures.phantom(size)
  local x, y = pictures.coordinates(size, size)
  local picture, h = 0, 0.5 / size
  for _, offset in ipairs { { h, h }, { h, -h }, { -h, h }, { -h, -h } } do
    for _, ellipse in ipairs(head) do
      picture = picture + ellipse.grey / 4 * pictures.inside(x + offset[1], y + offset[2], ellipse)
    end
  end
  return picture
end

---The phantom's exact line integrals, laid out as op.radon lays them out.
---@param size integer
---@param views integer
---@param detectors integer
---@return opial.Vector
function pictures.phantom_sinogram(size, views, detectors)
  local across, down = pictures.coordinates(views, detectors)
  local s, angle = across * detectors / size, math.pi / 2 * (1 - down - 1 / views)
  local sinogram = 0
  for _, e in ipairs(head) do
    local offset, turned = s - e.x * op.cos(angle) - e.y * op.sin(angle), angle - (e.tilt or 0)
    local reach = (e.a * op.cos(turned)) ^ 2 + (e.b * op.sin(turned)) ^ 2
    sinogram = sinogram + e.grey * size * e.a * e.b * op.sqrt(op.max(reach - offset ^ 2, 0)) / reach
  end
  return sinogram
end

---A test card: a ramp, a disc, a ring, a star and bars that grow narrower.
---@param size integer
---@return opial.Vector
function pictures.card(size)
  local x, y = pictures.coordinates(size, size)
  local function disc(at_x, radius) return pictures.inside(x, y, { x = at_x, y = 0.45, a = radius, b = radius }) end
  local function band(t, low, high) return op.le(low, t) * op.le(t, high) end
  local picture = 0.35 + 0.1 * op.cos(math.pi * x) * op.cos(math.pi * y)
  picture = op.where(disc(-0.45, 0.35) - disc(-0.45, 0.2), 0.9, picture)
  local u, v = x - 0.45, y - 0.45
  picture = op.where(disc(0.45, 0.38), 0.1 + 0.7 * op.le(0, u * v * (u ^ 2 - v ^ 2)), picture)
  local bars = op.le(0, op.sin(45 * (x + 0.9) ^ 2))
  return op.where(band(x, -0.8, 0.8) * band(y, -0.75, -0.2), 0.1 + 0.8 * bars, picture)
end

return pictures
