-- Charts of reports: their runs' curves, or a sweep's values against one of its parameters.
local axis = require "opial.plot.axis"
local columns = require "opial.report.columns"
local core = require "opial.core"
local names = require "opial.names"
local report = require "opial.report"
local result = require "opial.result"
local rows = require "opial.sweep.rows"
local runs = require "opial.plot.runs"
local text = require "opial.report.text"

local reports = {}

local COSTS = { iterations = true, evaluations = true, time = true }

local function count_values(self, name)
  local seen, count = {}, 0
  for _, row in ipairs(self.rows) do
    local value = report.captions(row)[name] or row[name]
    if value ~= nil and value == value and not seen[value] then seen[value], count = true, count + 1 end
  end
  return count
end

local function is_numeric(self, name)
  local found = false
  for _, row in ipairs(self.rows) do
    if report.captions(row)[name] or row[name] ~= nil and type(row[name]) ~= "number" then return false end
    found = found or row[name] ~= nil
  end
  return found
end

local function default_x(self)
  local best, most = nil, -1
  for _, name in ipairs(self.parameters) do
    local count = count_values(self, name)
    if count > 1 and is_numeric(self, name) then count = count + #self.rows end
    if count > most then best, most = name, count end
  end
  return best
end

local function has_number(self, name)
  for _, row in ipairs(self.rows) do
    if type(row[name]) == "number" then return true end
  end
  return false
end

-- Runs that all stopped at the same step differ in how far they got; any others, in how long they took.
local function default_y(self)
  local cost = count_values(self, "iterations") > 1 and "iterations" or "error"
  for _, group in ipairs { { "value" }, columns.own(self), { cost, "error", "residual", "iterations", "time" } } do
    for _, name in ipairs(group) do
      if has_number(self, name) then return name end
    end
  end
  core.raise("plot: no row of the report holds a number to draw")
end

local function check_column(self, key, name)
  local present = columns.present(self)
  if not present[name] then
    local nearest = names.nearest(name, present)
    core.raise(("plot: '%s': the rows have no '%s'; did you mean '%s'?"):format(key, name, nearest))
  end
  if key == "y" and not has_number(self, name) then core.raise(("plot: 'y': no '%s' is a number"):format(name)) end
end

-- What tells a row's curve from the others: the other parameters that vary, and labels that the function gave.
local function varying(self, x)
  local others, own_labels = {}, {}
  for _, name in ipairs(self.parameters) do
    others[#others + 1] = name ~= x and count_values(self, name) > 1 and name or nil
  end
  for _, row in ipairs(self.rows) do own_labels[report.captions(row).label or ""] = true end
  others.has_labels = x ~= "label" and next(own_labels, (next(own_labels))) ~= nil
  return others
end

local function curve_label(row, others, y)
  local phrases = {}
  for _, name in ipairs(others) do phrases[#phrases + 1] = row[name] ~= nil and rows.phrase(row, name) or nil end
  phrases[#phrases + 1] = others.has_labels and report.captions(row).label or nil
  phrases[#phrases + 1] = y
  return table.concat(phrases, ", ")
end

-- The cost of a run that gave up would pass for the cost of solving.
local function value_of(row, y, some_converged)
  local gave_up = row.status == "diverged" or COSTS[y] and some_converged and row.result and row.status ~= "converged"
  return type(row[y]) == "number" and not gave_up and row[y] or 0 / 0
end

local function position_of(row, x, request)
  if not request.categories then return row[x] or 0 / 0 end
  local name = report.captions(row)[x] or text.value(row[x], text.READABLE)
  if not request.positions[name] then
    table.insert(request.categories, name)
    request.positions[name] = #request.categories
  end
  return request.positions[name]
end

local function sort_by_x(curve)
  local order, x, y = {}, {}, {}
  for i, value in ipairs(curve.x) do order[#order + 1] = value == value and i or nil end
  table.sort(order, function(a, b) return curve.x[a] < curve.x[b] or curve.x[a] == curve.x[b] and a < b end)
  for k, i in ipairs(order) do x[k], y[k] = curve.x[i], curve.y[i] end
  curve.x, curve.y = x, y
end

-- Values that are spread evenly have their median near the middle; those that grow by factors have it far below.
local function scale_axis(request, curves, name)
  local values = {}
  request.is_whole = true
  for _, curve in ipairs(curves) do
    for _, value in ipairs(curve[name]) do
      values[#values + 1] = text.is_finite(value) and value or nil
      request.is_whole = request.is_whole and (value ~= value or text.is_whole(value))
    end
  end
  table.sort(values)
  local extent = axis.extend(nil, values)
  request.log = extent.low >= 0 and extent.high >= 50 * extent.least_positive
    and values[math.ceil(#values / 2)] < extent.high / 4
end

local function values_chart(self, x, ys)
  local chart = runs.empty_chart(x, ys)
  local others, by_label, some_converged = varying(self, x), {}, false
  if not is_numeric(self, x) then chart.x.categories, chart.x.positions = {}, {} end
  for _, row in ipairs(self.rows) do some_converged = some_converged or row.status == "converged" end
  if some_converged and COSTS[ys[1]] and chart.y.label and count_values(self, "status") > 1 then
    chart.y.label = chart.y.label .. ", where converged"
  end
  for _, y in ipairs(ys) do
    for _, row in ipairs(self.rows) do
      local label = curve_label(row, others, ys[2] and y)
      if not by_label[label] then
        by_label[label] = { label = label, x = {}, y = {} }
        chart.curves[#chart.curves + 1] = by_label[label]
      end
      table.insert(by_label[label].x, position_of(row, x, chart.x))
      table.insert(by_label[label].y, value_of(row, y, some_converged))
    end
  end
  if by_label[""] then by_label[""].label = chart.curves[2] and "others" or nil end
  for _, curve in ipairs(chart.curves) do sort_by_x(curve) end
  scale_axis(chart.x, chart.curves, "x")
  scale_axis(chart.y, chart.curves, "y")
  return chart
end

-- Whether the options ask for the runs' curves, rather than for one point a row.
local function wants_curves(self, options, items)
  for _, name in ipairs(self.parameters) do
    if options.x == name then return false end
  end
  if options.x == "label" or #items == 0 then return false end
  if #self.parameters == 0 or COSTS[options.x] or options.x == "steps" or options.x == "n" then return true end
  for _, item in ipairs(items) do
    local history = item.value.history
    local has_y = not options.y or history[options.y[1]] and not COSTS[options.y[1]]
    if runs.has_curve(item.value) and has_y and (not options.x or history[options.x]) then return true end
  end
  return false
end

---@param self opial.Report
---@param options table
---@return opial.Chart
function reports.chart(self, options)
  local items, present = {}, columns.present(self)
  for _, row in ipairs(self.rows) do
    items[#items + 1] = result.is(row.result) and { label = tostring(row.label), value = row.result } or nil
  end
  if #items == 0 and present.message and not (present.value or columns.own(self)[1]) and self.rows[1].message then
    core.raise("plot: there is nothing to draw; the first row says: " .. tostring(self.rows[1].message))
  end
  if wants_curves(self, options, items) then return runs.chart(items, options) end
  local x, ys = options.x or default_x(self) or "label", options.y or { default_y(self) }
  check_column(self, "x", x)
  for _, y in ipairs(ys) do check_column(self, "y", y) end
  return values_chart(self, x, ys)
end

return reports
