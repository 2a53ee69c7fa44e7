-- A sweep's grid, and its points in order: the names alphabetically, with the last one varying fastest.
local core = require "opial.core"
local labelled = require "opial.report.labelled"
local text = require "opial.report.text"

local grid = {}

---@class opial.GridValue
---@field value any
---@field place integer in its list
---@field label string? the user's
---@field caption string? how it reads, unless it is a plain number

---@class opial.Grid
---@field names string[]
---@field axes table<string, opial.GridValue[]>
---@field size integer

local MOST_POINTS = 1e7
local TAKEN = { status = true, message = true, result = true, label = true }

local function method_name(value)
  if type(value) == "function" then value = require("opial.solve").as_method(value) end
  return core.kind(value) == "method" and value.name or nil
end

local function add_captions(axis)
  local captioned, captions = {}, {}
  for place, item in ipairs(axis) do
    item.place = place
    if item.label or type(item.value) ~= "number" then
      captioned[#captioned + 1] = item
      captions[#captioned] = item.label or method_name(item.value) or text.value(item.value, text.READABLE)
    end
  end
  for i, caption in ipairs(text.distinct(captions)) do captioned[i].caption = caption end
  return axis
end

local function axis_of(name, values)
  if TAKEN[name] then core.raise(("sweep: the name '%s' is taken by the rows; choose another"):format(name)) end
  if core.kind(values) == "vector" then values = values:totable() end
  if type(values) ~= "table" or next(values) == nil then
    core.raise(("sweep: '%s': expected a list of values, got %s"):format(name, text.got(values)))
  end
  return add_captions(labelled(values, ("sweep: '%s'"):format(name)))
end

---@param given any
---@return opial.Grid
function grid.read(given)
  local is_named = type(given) == "table" and next(given) ~= nil
  for name in pairs(is_named and given or {}) do is_named = is_named and type(name) == "string" end
  if not is_named then
    core.raise("sweep: expected a grid of values by name, such as { theta = { 0.1, 0.5 } }, got " .. text.got(given))
  end
  local self = { names = text.sorted_names(given), axes = {}, size = 1 }
  for _, name in ipairs(self.names) do
    self.axes[name] = axis_of(name, given[name])
    self.size = self.size * #self.axes[name]
    if self.size > MOST_POINTS then core.raise("sweep: a grid may have at most 10 million points") end
  end
  return self
end

---The point at a place in the order, from 1.
---@param self opial.Grid
---@param index integer
---@return table<string, opial.GridValue>
function grid.point(self, index)
  local point, rest = {}, index - 1
  for i = #self.names, 1, -1 do
    local axis = self.axes[self.names[i]]
    point[self.names[i]], rest = axis[rest % #axis + 1], math.floor(rest / #axis)
  end
  return point
end

return grid
