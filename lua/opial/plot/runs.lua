-- Charts of results' histories.
local core = require "opial.core"
local result = require "opial.result"
local text = require "opial.report.text"

local runs = {}

local CLOCKS = { iterations = "iterations", n = "n", time = "time (s)", evaluations = "evaluations" }
local FALLING = { error = true, residual = true, step = true }
local MOST_ENTRIES = 12

---A chart with its axes labelled for these columns.
---@param x string
---@param ys string[]
---@return opial.Chart
function runs.empty_chart(x, ys)
  return { curves = {}, x = { label = CLOCKS[x] or x }, y = { label = not ys[2] and (CLOCKS[ys[1]] or ys[1]) or nil } }
end

---Whether a result recorded anything to draw.
---@param solved any
---@return boolean
function runs.has_curve(solved)
  for name in pairs(result.is(solved) and solved.history or {}) do
    if not CLOCKS[name] then return true end
  end
  return false
end

-- With nothing recorded, there remain the few samples that the rate was estimated from, and the end.
local function history_of(solved)
  if runs.has_curve(solved) then return solved.history end
  local samples, name = result.samples_of(solved), solved.error and "error" or "step"
  if not samples then return {} end
  if samples.steps[#samples.steps] ~= solved.iterations then
    table.insert(samples.steps, solved.iterations)
    table.insert(samples.values, solved[name])
  end
  return { iterations = samples.steps, [name] = samples.values }
end

local function default_column(known)
  for _, group in ipairs { { "error", "residual", "step" }, text.sorted_names(known) } do
    for _, name in ipairs(group) do
      if known[name] and not CLOCKS[name] then return name end
    end
  end
  core.raise("plot: there is no history to draw; solve with record = true")
end

local function check_recorded(name, known)
  if known[name] then return end
  local remedy = ("solve with record = { \"%s\" }%s"):format(name, name == "error" and " and a known solution" or "")
  local recorded = next(known) and table.concat(text.sorted_names(known), ", ") or "nothing"
  core.raise(("plot: '%s' was not recorded (there is %s); %s"):format(name, recorded, remedy))
end

local function entries(vectors, k)
  local values = {}
  for i, vector in ipairs(vectors) do values[i] = vector[k] end
  return values
end

local function joined(first, second)
  return first and second and first .. ": " .. second or first or second
end

-- A column of numbers is one curve. A column of vectors is a path if they are of the plane, or else a curve an entry.
local function curves_of(chart, x, column, name, may_be_path)
  if type(column[1]) ~= "userdata" then return { { x = x, y = column } } end
  local size, curves = #column[1], {}
  if size == 2 and may_be_path then
    chart.is_path, chart.x.label, chart.y.label = true, name .. "₁", name .. "₂"
    local path, start = { x = entries(column, 1), y = entries(column, 2) }, require("opial.result").path_starts[column]
    if start then
      table.insert(path.x, 1, start[1])
      table.insert(path.y, 1, start[2])
    end
    return { path }
  end
  if size > MOST_ENTRIES then
    core.raise(("plot: '%s' has %d entries, too many to follow; record a number, or two for a path, as in "
      .. "record = { path = function(s) return { s.x[1], s.x[2] } end }"):format(name, size))
  end
  for k = 1, size do
    curves[k] = { x = x, y = entries(column, k), label = size > 1 and ("%s[%d]"):format(name, k) or nil }
  end
  return curves
end

local function add_run(chart, item, x, columns, may_be_path)
  local history = item.history
  if history[x] and type(history[x][1]) == "userdata" then
    core.raise(("plot: 'x': '%s' holds vectors; for a path, give it as 'y'"):format(x))
  end
  for _, name in ipairs(history[x] and columns or {}) do
    for _, curve in ipairs(history[name] and curves_of(chart, history[x], history[name], name, may_be_path) or {}) do
      curve.label = joined(item.label, curve.label or #columns > 1 and name or nil)
      curve.ran_away, curve.is_entry = item.value.status == "diverged", curve.y ~= history[name]
      chart.curves[#chart.curves + 1] = curve
    end
  end
end

local function spans_decades(curves)
  local least, most = math.huge, 0
  for _, curve in ipairs(curves) do
    for _, value in ipairs(curve.is_entry and { -1 } or curve.y) do
      if value < 0 then return false end
      if value > 0 then least, most = math.min(least, value), math.max(most, value) end
    end
  end
  return most >= 100 * least
end

-- A power of n is straight on log-log axes, and runs of very different lengths can only be seen together there.
local function suits_log_x(items, curves)
  local shortest, longest = math.huge, 0
  for _, curve in ipairs(curves) do
    local length = not curve.ran_away and curve.x[#curve.x]
    if length then shortest, longest = math.min(shortest, length), math.max(longest, length) end
  end
  for _, item in ipairs(items) do
    if item.value.rate and item.value.rate.kind == "power" and item.value.iterations >= 100 then return true end
  end
  return longest > 30 * shortest
end

---@param items { label: string?, value: opial.Result }[]
---@param options table
---@return opial.Chart
function runs.chart(items, options)
  local known = {}
  for _, item in ipairs(items) do
    item.history = history_of(item.value)
    for name in pairs(item.history) do known[name] = true end
  end
  local columns = options.y or { default_column(known) }
  local x = (options.x == "steps" and not known.steps or not options.x) and "iterations" or options.x
  local is_falling = true
  for _, name in ipairs(columns) do
    check_recorded(name, known)
    is_falling = is_falling and FALLING[name]
  end
  check_recorded(x, known)
  local chart = runs.empty_chart(x, columns)
  for _, item in ipairs(items) do add_run(chart, item, x, columns, not options.x and not columns[2]) end
  if chart.is_path then return chart end
  chart.x.is_whole = CLOCKS[x] and x ~= "time"
  chart.x.log = FALLING[x] or CLOCKS[x] and suits_log_x(items, chart.curves)
  chart.y.log = is_falling or spans_decades(chart.curves)
  return chart
end

return runs
