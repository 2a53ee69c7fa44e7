-- An axis: its range, its ticks, and where a value lies on it, from 0 to 1. gnuplot sees those places alone, so
-- no range is too wide, too narrow or too empty for it.
local text = require "opial.report.text"

local axis = {}

---@class opial.AxisRequest
---@field label string?
---@field log boolean?
---@field range number[]? the user's
---@field is_whole boolean? whether ticks belong at whole numbers only
---@field categories string[]? what 1, 2, ... stand for

---@class opial.Axis
---@field place fun(value: number): number? nil for what cannot be shown
---@field is_discrete boolean?
---@field ticks { at: number, digits: string?, exponent: integer?, name: string? }[] minor ones have only `at`

local function log10(x)
  return math.log(x, 10)
end

local function round(x)
  return math.floor(x + 0.5)
end

-- The least of 1, 2, 5, 10, ... that cuts a span into at most `most` parts.
local function step_for(span, most)
  local unit = 10 ^ math.floor(log10(span / most))
  for _, factor in ipairs { 1, 2, 5 } do
    if span / (factor * unit) <= most then return factor * unit end
  end
  return 10 * unit
end

local function tick_at(at, value, digits, is_scientific)
  if value == 0 then return { at = at, digits = "0" } end
  if not is_scientific then return { at = at, digits = text.number(value, "%." .. math.max(digits, 6) .. "g") } end
  local mantissa, exponent = text.number(value, "%." .. math.max(digits, 2) - 1 .. "e"):match("^(.-)%.?0*e(.*)$")
  return { at = at, digits = mantissa, exponent = tonumber(exponent) }
end

local function even_ticks(low, high, place, most, is_whole)
  local step, size = step_for(high / 2 - low / 2, most / 2), math.max(math.abs(low), math.abs(high))
  if is_whole then step = math.max(step, 1) end
  local ticks, digits = {}, math.min(math.floor(log10(size / step)) + 2, 17)
  for k = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) do
    ticks[#ticks + 1] = tick_at(place(k * step), k * step, digits, size >= 1e6 or size < 1e-3)
  end
  return ticks
end

local function padded(low, high)
  local size = math.max(math.abs(low), math.abs(high))
  local pad = size < 1e-300 and 1 or high - low <= 1e-13 * size and size / 10 or 0.04 * high - 0.04 * low
  return math.max(low - pad, -1.797e308), math.min(high + pad, 1.797e308)
end

local function linear(request, low, high, most)
  if not request.range then low, high = padded(low, high) end
  local function place(value) return (value / 2 - low / 2) / (high / 2 - low / 2) end
  return { place = place, ticks = even_ticks(low, high, place, most, request.is_whole) }
end

local function decade_ticks(from, to, place, most)
  local ticks, stride = {}, math.max(step_for(to - from, most), 1)
  local is_plain = from > -3 and to < 4 and to - from < 2.5
  for exponent = math.floor(from), math.ceil(to) do
    for factor = 1, to - from <= 8 and 9 or 1 do
      local at = exponent + log10(factor)
      local is_named = factor == 1 and exponent % stride == 0 or to - from < 2 and (factor == 2 or factor == 5)
      if at >= from - 1e-9 and at <= to + 1e-9 and (is_named or stride <= 5) then
        ticks[#ticks + 1] = not is_named and { at = place(at) }
          or is_plain and tick_at(place(at), factor * 10 ^ exponent, 1)
          or { at = place(at), digits = tostring(factor), exponent = exponent }
      end
    end
  end
  return ticks
end

-- An exact zero is news, as when a method ends in finitely many steps. It gets a tick of its own, below the rest.
local function logarithmic(request, low, high, most, has_zero)
  local from, to = log10(low), log10(high)
  if not request.range then
    local pad = to - from < 1e-9 and 1 or 0.04 * (to - from)
    from, to = from - pad, to + pad
  end
  local floor = has_zero and not request.range and 0.1 or 0
  local function place_exponent(exponent) return floor + (1 - floor) * (exponent - from) / (to - from) end
  local function place(value)
    return value > 0 and place_exponent(log10(value)) or value == 0 and (floor > 0 and 0.03 or -10) or nil
  end
  local ticks = to - from < 0.8 and even_ticks(10 ^ from, math.min(10 ^ to, 1.797e308), place, most - 1)
    or decade_ticks(from, to, place_exponent, most)
  if floor > 0 then table.insert(ticks, 1, { at = place(0), digits = "0" }) end
  return { place = place, ticks = ticks }
end

local function categorical(categories)
  local function place(value) return (value - 0.5) / #categories end
  local ticks = {}
  for i, name in ipairs(categories) do ticks[i] = { at = place(i), name = text.line(name, 30) } end
  return { place = place, ticks = ticks, is_discrete = true }
end

---@class opial.Extent
---@field low number infinite if there are no values
---@field high number
---@field least_positive number
---@field has_zero boolean

---Takes in the finite values of a list, as far as they are below `ceiling`.
---@param extent opial.Extent?
---@param values number[]
---@param ceiling number?
---@return opial.Extent
function axis.extend(extent, values, ceiling)
  extent = extent or { low = math.huge, high = -math.huge, least_positive = math.huge, has_zero = false }
  for _, value in ipairs(values) do
    if value - value == 0 then
      if ceiling then value = math.max(math.min(value, ceiling), -ceiling) end
      if value < extent.low then extent.low = value + 0.0 end
      if value > extent.high then extent.high = value + 0.0 end
      if value > 0 and value < extent.least_positive then extent.least_positive = value end
      if value == 0 then extent.has_zero = true end
    end
  end
  return extent
end

---@param request opial.AxisRequest
---@param extent opial.Extent
---@param most integer intervals between named ticks
---@return opial.Axis
function axis.new(request, extent, most)
  if request.categories then return categorical(request.categories) end
  local range = request.range
  if request.log and (range or extent.high > 0) then
    return logarithmic(request, range and range[1] or extent.least_positive, range and range[2] or extent.high, most,
      extent.has_zero)
  end
  if extent.low > extent.high then return linear(request, 0, 1, most) end
  return linear(request, range and range[1] or extent.low, range and range[2] or extent.high, most)
end

---A tick's label with no markup, such as 2e-05; nil for a minor tick.
---@param tick table
---@return string?
function axis.plain(tick)
  return tick.name or tick.exponent and ("%se%d"):format(tick.digits, round(tick.exponent)) or tick.digits
end

return axis
