-- The lines that describe a grid and its finished points, in a journal and between ranks. docs/mpi.md has the format.
local grid = require "opial.sweep.grid"
local json = require "opial.journal.json"
local text = require "opial.report.text"
local values = require "opial.journal.values"

---@class opial.Records
---@field grid opial.Grid
---@field keys table<string, string[]> what each value of the grid is known by
---@field places table<string, table<string, integer>> the inverse
local Records = {}
Records.__index = Records

local LONGEST_KEY = 80

-- Two remainders, each exact in a double.
local function digest(s)
  local a, b = 0, 0
  for i = 1, #s do
    local byte = s:byte(i)
    a, b = (a * 65599 + byte) % 4294967291, (b * 92821 + byte) % 4294967279
  end
  return ("digest %.0f-%.0f"):format(a, b)
end

-- Data is known by its content, wherever it stands in its list. Code has none that could be compared, so it is known
-- by how it prints, and by its label or else its place.
local function key_of(item, place)
  if type(item.value) == "number" then return text.exact(item.value) end
  local data, is_lossy = values.pack(item.value, {})
  local key = json.encode(type(data) == "table" and data["$text"] or data):gsub('"', "'")
  if #key > LONGEST_KEY then key = digest(key) end
  return is_lossy and (item.label or "#" .. place) .. " " .. key or key
end

---@return string
function Records:grid_line()
  return json.encode { grid = self.keys } .. "\n"
end

---A short text that differs between grids, and between orders of one grid.
---@return string
function Records:fingerprint()
  return digest(self:grid_line())
end

---@param index integer
---@param outcome table as report.attempt returns it
---@return string
function Records:point_line(index, outcome)
  local point, keys = grid.point(self.grid, index), {}
  for name, item in pairs(point) do keys[name] = self.keys[name][item.place] end
  local record = { point = keys, failure = outcome.failure, interrupted = outcome.interrupted }
  if outcome.value ~= nil then record.value = values.pack(outcome.value, point) end
  return json.encode(record) .. "\n"
end

---Why the points of a journal with these keys are not all points of this grid; nil if they are.
---@param keys table<string, string[]>
---@return string?
function Records:mismatch(keys)
  local theirs, ours = table.concat(text.sorted_names(keys), ", "), table.concat(self.grid.names, ", ")
  if theirs ~= ours then return ("its names are %s, and these are %s"):format(theirs, ours) end
  for _, name in ipairs(self.grid.names) do
    for _, key in ipairs(keys[name]) do
      if not self.places[name][key] then return ("it has %s = %s, which this one lacks"):format(name, key) end
    end
  end
end

---The index and outcome of a point's record. Raises if it is not one.
---@param record table
---@return integer, table
function Records:outcome(record)
  if type(record.point) ~= "table" or record.failure ~= nil and type(record.failure) ~= "string" then
    error("it is neither a grid nor a point", 0)
  end
  local index = 0
  for _, name in ipairs(self.grid.names) do
    local place = self.places[name][record.point[name]] or error("its point is not in the grid", 0)
    index = index * #self.keys[name] + place - 1
  end
  local value = values.unpack(record.value, grid.point(self.grid, index + 1))
  return index + 1, { value = value, failure = record.failure, interrupted = record.interrupted }
end

---@param points opial.Grid
---@return opial.Records
return function(points)
  local self = setmetatable({ grid = points, keys = {}, places = {} }, Records)
  for name, axis in pairs(points.axes) do
    local keys, places, repeats = {}, {}, {}
    for place, item in ipairs(axis) do
      local key = key_of(item, place)
      repeats[key] = (repeats[key] or 0) + 1
      keys[place] = repeats[key] == 1 and key or ("%s (%d)"):format(key, repeats[key])
      places[keys[place]] = place
    end
    self.keys[name], self.places[name] = keys, places
  end
  return self
end
