-- Which columns a report shows, and what stands in them. Users may have sorted, dropped or added to its rows.
local core = require "opial.core"
local names = require "opial.names"
local report = require "opial.report"
local text = require "opial.report.text"

local columns = {}

---@class opial.Column
---@field name string
---@field heading string
---@field is_numeric boolean
---@field cell fun(row: table): number|string
---@field number fun(x: number): string

local USUAL = { "label", "method", "status", "iterations", "error", "residual", "evaluations", "time", "value" }
local WENT_WRONG = { failed = true, diverged = true, interrupted = true }

local function scientific(x)
  return x == 0 and "0" or text.number(x, "%.2e")
end

local function duration(x)
  return text.number(x, x >= 99.95 and "%.0f" or x >= 1e-4 and "%#.3g" or "%.2e")
end

local function milliseconds(x)
  return duration(1000 * x)
end

local NUMBERS = { error = scientific, residual = scientific, time = duration }

local function set_of(list)
  local set = {}
  for _, item in ipairs(list) do set[item] = true end
  return set
end

local function any(rows, test)
  for _, row in ipairs(rows) do
    if test(row) then return true end
  end
  return false
end

---The names that some row has.
---@param self opial.Report
---@return table<string, boolean>
function columns.present(self)
  local present = set_of(self.parameters)
  for i, row in ipairs(self.rows) do
    if type(row) ~= "table" then core.raise(("row %d of the report is %s, not a table"):format(i, text.got(row))) end
    for name in pairs(row) do present[name] = true end
  end
  present.result = nil
  return present
end

---The fields that are neither parameters nor a result's: what a sweep's function returned, or a user added.
---@param self opial.Report
---@return string[]
function columns.own(self)
  local present = columns.present(self)
  for _, known in ipairs { USUAL, self.parameters, { "message" } } do
    for _, name in ipairs(known) do present[name] = nil end
  end
  return text.sorted_names(present)
end

-- A comparison is told apart by its labels, and a sweep by its parameters.
local function says_nothing(self, name, is_data)
  local rows, is_sweep = self.rows, #self.parameters > 0
  if name == "label" then return is_sweep and not any(rows, function(row) return report.captions(row).label end) end
  if name == "status" then return not any(rows, function(row) return row.status ~= "ok" end) end
  if is_data then return false end
  if name == "message" then
    return not any(rows, function(row) return row.message and (WENT_WRONG[row.status] or not row.result) end)
  end
  if name ~= "method" then return false end
  if not is_sweep or not says_nothing(self, "label") then return true end
  local last
  return not any(rows, function(row)
    local differs = last and row.method and (row.method ~= last)
    last = row.method or last
    return differs or row.method and not row.result
  end)
end

local function usual_names(self, is_data)
  local present, chosen = columns.present(self), {}
  for _, group in ipairs { self.parameters, USUAL, columns.own(self), { "message" } } do
    for _, name in ipairs(group) do
      if present[name] and (group == self.parameters or not says_nothing(self, name, is_data)) then
        chosen[#chosen + 1], present[name] = name, nil
      end
    end
  end
  return chosen
end

local function check_chosen(self, chosen)
  if type(chosen) ~= "table" or #chosen == 0 then
    core.raise("save: 'columns': expected a list of names, got " .. text.got(chosen))
  end
  local known = columns.present(self)
  for _, name in ipairs(USUAL) do known[name] = true end
  known.message = true
  for _, name in ipairs(chosen) do
    if not known[name] or type(name) ~= "string" then
      core.raise(("save: unknown column '%s'; did you mean '%s'?"):format(tostring(name), names.nearest(name, known)))
    end
  end
  return chosen
end

local function parameter_text(x)
  local exact = text.exact(x)
  return #exact <= 10 and exact or text.short(x)
end

local function column_of(self, name, is_data, is_chosen)
  local is_parameter = set_of(self.parameters)[name]
  local is_brief = name == "message" and not is_data and not is_chosen
  local column = { name = name, heading = name == "time" and not is_parameter and "time (s)" or name }
  column.number = is_parameter and parameter_text or NUMBERS[name] or text.short
  if column.number == duration and not any(self.rows, function(row) return (tonumber(row.time) or 0) >= 1 end) then
    column.heading, column.number = "time (ms)", milliseconds
  end
  function column.cell(row)
    local value = report.captions(row)[name] or row[name]
    if value == nil or is_brief and row.result and not WENT_WRONG[row.status] then return "" end
    return type(value) == "number" and value or text.value(value, is_data and text.FULL or text.READABLE)
  end
  column.is_numeric = any(self.rows, function(row) return type(column.cell(row)) == "number" end)
  return column
end

---@param self opial.Report
---@param chosen string[]? the user's choice
---@param is_data boolean? whether a program will read them, rather than a person
---@return opial.Column[]
function columns.of(self, chosen, is_data)
  local made = {}
  for i, name in ipairs(chosen ~= nil and check_chosen(self, chosen) or usual_names(self, is_data)) do
    made[i] = column_of(self, name, is_data, chosen)
  end
  return made
end

return columns
