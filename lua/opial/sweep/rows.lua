-- From what a sweep's function returned at each point to the rows of its report.
local core = require "opial.core"
local grid = require "opial.sweep.grid"
local report = require "opial.report"
local result = require "opial.result"
local text = require "opial.report.text"

local rows = {}

local function is_table_of_values(value)
  if type(value) ~= "table" or core.kind(value) then return false end
  for name in pairs(value) do
    if type(name) ~= "string" then return false end
  end
  return true
end

local function row_of(value)
  if result.is(value) then return report.row_of(value) end
  if not is_table_of_values(value) then return { status = "ok", value = value } end
  local row = result.is(value.result) and report.row_of(value.result) or { status = "ok" }
  for name, item in pairs(value) do row[name] = item end
  return row
end

local function copy_of(inner)
  local row = row_of(inner)
  for name, caption in pairs(report.captions(inner)) do report.captions(row)[name] = caption end
  return row
end

local function rows_of(outcome)
  if outcome.failure then return { report.failed_row(outcome) } end
  if not report.is(outcome.value) then
    local row = row_of(outcome.value)
    if outcome.interrupted then row.status = "interrupted" end
    return { row }
  end
  local copies = {}
  for i, inner in ipairs(outcome.value.rows) do copies[i] = copy_of(inner) end
  return copies
end

-- The point's value gets its name. Another value that the function gave that name is kept beside it.
local function put_parameter(row, name, item)
  local captions, own = report.captions(row), row[name]
  local is_echo = rawequal(own, item.value)
    or own ~= nil and text.value(own, text.FULL) == text.value(item.value, text.FULL)
  if own ~= nil and not is_echo and not (name == "method" and row.result) then
    row["returned_" .. name], captions["returned_" .. name] = own, captions[name]
  end
  row[name], captions[name] = item.value, item.caption
end

---How a row's parameter reads in a label.
---@param row table
---@param name string
---@return string
function rows.phrase(row, name)
  local caption = report.captions(row)[name] or text.value(row[name], text.READABLE)
  return name == "method" and caption or name .. " = " .. caption
end

local function place(row, names, point, is_inner_sweep)
  local captions, phrases = report.captions(row), {}
  -- A label of the row's own, such as a comparison gives, is a column; the one made here only repeats the others.
  if row.label ~= nil and not is_inner_sweep then captions.label = text.value(row.label, text.READABLE) end
  for i, name in ipairs(names) do
    put_parameter(row, name, point[name])
    phrases[i] = rows.phrase(row, name)
  end
  phrases[#phrases + 1] = is_inner_sweep and row.label or captions.label
  row.label = table.concat(phrases, ", ")
  return row
end

---@param self opial.Grid
---@param outcomes table<integer, table> by the point's index; an interrupted sweep lacks some
---@return opial.Report
function rows.report(self, outcomes)
  local made, parameters, listed = {}, {}, {}
  local function list(names)
    for _, name in ipairs(names) do
      if not listed[name] then parameters[#parameters + 1], listed[name] = name, true end
    end
  end
  list(self.names)
  for index = 1, self.size do
    local outcome = outcomes[index]
    local inner = outcome and report.is(outcome.value) and outcome.value.parameters or {}
    list(inner)
    for _, row in ipairs(outcome and rows_of(outcome) or {}) do
      made[#made + 1] = place(row, self.names, grid.point(self, index), #inner > 0)
    end
  end
  return report.new(made, parameters)
end

return rows
