-- op.plot, result:plot and report:plot: their options, and the choice of what draws the figure.
local core = require "opial.core"
local gnuplot = require "opial.plot.gnuplot"
local names = require "opial.names"
local output = require "opial.report.output"
local report = require "opial.report"
local text = require "opial.report.text"
local things = require "opial.plot.things"

local plot = {}

local LOGS = { x = { x = true }, y = { y = true }, xy = { x = true, y = true }, none = {} }
LOGS[true], LOGS[false] = LOGS.y, LOGS.none

local function is_text(value)
  return type(value) == "string"
end

local function is_names(value)
  for _, name in pairs(type(value) == "table" and value or { value }) do
    if not is_text(name) then return false end
  end
  return is_text(value) or #value > 0
end

local function is_pair(value)
  return type(value) == "table" and #value == 2 and text.is_finite(value[1]) and text.is_finite(value[2])
end

local function is_range(value)
  return is_pair(value) and value[2] - value[1] > 1e-14 * math.abs(value[1]) + 1e-300
end

local function is_size(value)
  return is_pair(value) and math.min(value[1], value[2]) >= 1.5 and math.max(value[1], value[2]) <= 30
end

local TEXT, RANGE = { is_text, "a text" }, { is_range, "{ low, high }, with low < high" }
local OPTIONS = {
  x = { is_text, "the name of a column" }, y = { is_names, "the name of a column, or a list of them" },
  log = { function(value) return LOGS[value] end, '"x", "y", "xy" or "none"' },
  title = TEXT, xlabel = TEXT, ylabel = TEXT, xrange = RANGE, yrange = RANGE, range = RANGE,
  size = { is_size, "{ width, height } in inches, from 1.5 to 30" },
}

-- The options that make no sense for a kind of figure.
local UNUSED = {
  results = { "range" }, curves = { "x", "y", "range" },
  images = { "x", "y", "log", "xlabel", "ylabel", "xrange", "yrange" },
}

local function read_options(given, kind)
  local options = {}
  for _, name in ipairs(text.sorted_names(names.check_options("plot", given, OPTIONS))) do
    options[name] = given[name]
    if not OPTIONS[name][1](given[name]) then
      core.raise(("plot: '%s': expected %s, got %s"):format(name, OPTIONS[name][2],
        type(given[name]) == "table" and text.value(given[name], text.READABLE) or text.got(given[name])))
    end
  end
  for _, name in ipairs(UNUSED[kind]) do
    if options[name] ~= nil then core.raise(("plot: '%s' does not apply to %s"):format(name, kind)) end
  end
  if is_text(options.y) then options.y = { options.y } end
  return options
end

local function caption(given, default)
  local chosen = given or default
  return chosen and chosen ~= "" and text.line(chosen, 100) or nil
end

local function adjust_axis(request, name, options)
  local range = options[name .. "range"]
  request.label, request.range = caption(options[name .. "label"], request.label), range
  if options.log ~= nil then request.log = LOGS[options.log][name] end
  if not (request.log and range and range[1] <= 0) then return end
  if options.log then core.raise(("plot: '%srange': a logarithmic axis needs positive ends"):format(name)) end
  request.log = false
end

local function figure_of(thing, given)
  local kind, items = "results", nil
  if not report.is(thing) then kind, items = things.read(thing) end
  local options = read_options(given, kind)
  local figure = not items and require("opial.plot.reports").chart(thing, options)
    or kind == "results" and require("opial.plot.runs").chart(items, options)
    or kind == "images" and require("opial.plot.gallery").new(items, options.range)
    or things.chart(items)
  figure.title, figure.size = caption(options.title), options.size
  if kind == "images" then return figure, "gallery" end
  adjust_axis(figure.x, "x", options)
  adjust_axis(figure.y, "y", options)
  return figure, "chart"
end

---@param thing any
---@param path string? with none, the figure is printed
---@param options table?
function plot.plot(thing, path, options)
  if type(path) == "table" and options == nil then path, options = nil, path end
  local format = path ~= nil and output.format_of("plot", path, gnuplot.formats)
  local figure, form = figure_of(thing, options)
  if format then
    output.write("plot", path, function() return require("opial.plot." .. form).draw(figure, format) end)
  else
    io.stdout:write(require("opial.plot.terminal")[form](figure))
  end
end

---op.plot as a method of what `fits` accepts.
---@param fits fun(value: any): boolean
---@param noun string
---@param self any
function plot.method(fits, noun, self, ...)
  if not fits(self) then core.raise(("plot: call it with a colon, as in %s:plot(path)"):format(noun)) end
  plot.plot(self, ...)
end

return plot
