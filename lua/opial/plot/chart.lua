-- Curves on a page: the frame, the legend and the look of each curve.
local axis = require "opial.plot.axis"
local gnuplot = require "opial.plot.gnuplot"
local shapes = require "opial.plot.shapes"
local text = require "opial.report.text"

local chart = {}

---@class opial.Chart
---@field curves { label: string?, x: number[], y: number[], ran_away: boolean? }[]
---@field x opial.AxisRequest
---@field y opial.AxisRequest
---@field title string?
---@field size number[]? inches
---@field is_path boolean?

local EM = gnuplot.EM
local ROW, SAMPLE, MOST_ENTRIES = 1.3 * EM, 3 * EM, 55

-- Colours that the colour-blind tell apart. The lists' lengths share no factor, so in grey too 55 curves all differ.
local COLOURS = { "#0060a8", "#d55e00", "#00885f", "#000000", "#b8508c", "#b88000", "#3d9bd0" }
local DASHES = { "solid", "(6,5)", "(0.6,3.4)", "(7,4,0.6,4)", "(3,4)" }
local MARKERS = { 7, 4, 9, 12, 11, 6, 5, 2, 13, 8, 1 }

local function pick(list, i)
  return list[(i - 1) % #list + 1]
end

local function line_style(script, i)
  local dash = pick(DASHES, i):gsub("[0-9.]+", function(length)
    return text.number(tonumber(length) * script.format.dash, "%.3g")
  end)
  return ("lc rgb '%s' lw 1.2 dt %s"):format(pick(COLOURS, i), dash)
end

local function marker_style(script, i)
  return ("lc rgb '%s' lw 0.9 pt %d ps %s"):format(pick(COLOURS, i), pick(MARKERS, i),
    text.number(script.format.marker, "%.3g"))
end

-- A run that diverged leaves through the edge, or it would flatten all the others.
local function extent_of(curves, name, may_run_away)
  local extent = axis.extend(nil, {})
  for _, curve in ipairs(curves) do
    axis.extend(extent, curve.ran_away and may_run_away and { curve[name][1] } or curve[name])
  end
  local ceiling = #curves > 1 and may_run_away and extent.high >= extent.low
    and may_run_away * math.max(math.abs(extent.low), math.abs(extent.high)) or nil
  for _, curve in ipairs(curves) do
    if curve.ran_away then axis.extend(extent, curve[name], ceiling) end
  end
  return extent
end

-- A path keeps its angles, unless that would flatten it.
local function match_scales(x, y, aspect)
  local ratio = (x.high - x.low) / (y.high - y.low) / aspect
  if not (ratio > 0.1 and ratio < 10) then return end
  local narrow = ratio < 1 and x or y
  local extra = (narrow.high - narrow.low) * (math.max(ratio, 1 / ratio) - 1) / 2
  narrow.low, narrow.high = narrow.low - extra, narrow.high + extra
end

local function least_gap(ticks)
  local gap, before = math.huge, -math.huge
  for _, tick in ipairs(ticks) do
    if axis.plain(tick) then gap, before = math.min(gap, tick.at - before), tick.at end
  end
  return gap
end

---@param self opial.Chart
---@param width number of the frame, in points
---@param height number
---@return opial.Axis x, opial.Axis y
function chart.axes(self, width, height)
  local x = extent_of(self.curves, "x", self.is_path and 2)
  local y = extent_of(self.curves, "y", self.y.log and 1e3 or 2)
  if self.is_path and not (self.x.log or self.y.log) then match_scales(x, y, width / height) end
  local x_axis
  for most = 8, 2, -1 do
    local sparser = axis.new(self.x, x, most)
    local gap = least_gap(sparser.ticks)
    if x_axis and gap == math.huge then break end
    x_axis = sparser
    if gap * width >= gnuplot.widest(sparser.ticks) + EM / 2 then break end
  end
  return x_axis, axis.new(self.y, y, math.max(math.min(math.floor(height / (2.2 * EM)), 8), 3))
end

---The labels of the legend, which has room for as many curves as look different.
---@param self opial.Chart
---@return string[] labels, integer curves
function chart.entries(self)
  local labels = {}
  for i = 1, math.min(#self.curves, MOST_ENTRIES) do
    labels[i] = self.curves[i].label and text.line(self.curves[i].label, 100)
  end
  local count = #labels
  if count > 0 and #self.curves > count then labels[count + 1] = ("and %d more"):format(#self.curves - count) end
  return labels, count
end

local function legend_of(self)
  local labels, curves = chart.entries(self)
  local legend = { labels = labels, curves = curves, rows = #labels, column = 0, has_lines = not self.x.categories }
  for _, label in ipairs(labels) do
    legend.column = math.max(legend.column, SAMPLE + gnuplot.width(label) + 0.6 * EM)
  end
  return legend
end

-- The first corner or side of the frame that no curve touches, as the legend's top left in shares of the frame.
local function free_place(legend, drawn, width, height)
  local w, h, pad_u, pad_v = legend.column / width, legend.rows * ROW / height, 0.7 * EM / width, 0.6 * EM / height
  if w > 0.75 or h > 0.7 then return nil end
  for _, place in ipairs { { 1, 1 }, { 0, 0 }, { 0, 1 }, { 1, 0 }, { 1, 0.5 }, { 0.5, 1 }, { 0.5, 0 }, { 0, 0.5 } } do
    local left, bottom = pad_u + place[1] * (1 - w - 2 * pad_u), pad_v + place[2] * (1 - h - 2 * pad_v)
    if not shapes.touch(drawn, { left - pad_u, bottom - pad_v, left + w + pad_u, bottom + h + pad_v }) then
      return left, bottom + h
    end
  end
end

local function draw_legend(script, legend, left, top)
  script:add("set object rectangle from screen %s,%s to screen %s,%s front fc rgb 'white' fs solid noborder",
    left / script.width, top / script.height, (left + legend.column) / script.width,
    (top - legend.rows * ROW) / script.height)
  for i, label in ipairs(legend.labels) do
    local x = left + math.floor((i - 1) / legend.rows) * (legend.column + EM)
    local y = top - ((i - 1) % legend.rows + 0.5) * ROW
    script:label(label, x + SAMPLE + 0.5 * EM, y, "left")
    if i <= legend.curves and legend.has_lines then
      script:add("set arrow from screen %s,%s to screen %s,%s nohead front %s", x / script.width, y / script.height,
        (x + SAMPLE) / script.width, y / script.height, line_style(script, i))
    end
    if i <= legend.curves then
      script:add("set label '' at screen %s,%s front point %s", (x + SAMPLE / 2) / script.width, y / script.height,
        marker_style(script, i))
    end
  end
end

local function draw_curves(script, drawn)
  local plots = {}
  for i, shape in ipairs(drawn) do
    script:data("$line" .. i, shape.strokes)
    script:data("$marks" .. i, { shape.markers })
    plots[#plots + 1] = #shape.strokes > 0 and ("$line%d with lines %s"):format(i, line_style(script, i)) or nil
    plots[#plots + 1] = #shape.markers > 0 and ("$marks%d with points %s"):format(i, marker_style(script, i)) or nil
  end
  script:add("set clip two; plot %s", #plots > 0 and table.concat(plots, ", ") or "-1")
end

-- The page's size, the frame's box in it, and the legend's top left. A legend with no room inside goes below.
local function layout(self, x_axis, y_axis, drawn, legend, size)
  local ticks = gnuplot.widest(x_axis.ticks)
  local left, right = gnuplot.widest(y_axis.ticks) + (self.y.label and 2.9 or 1.2) * EM, math.max(ticks / 2, EM)
  local page = { width = math.max(size[1], legend.column + EM, gnuplot.width(self.title or "") + left + right) }
  page.is_slanted = self.x.categories and #self.x.categories * (ticks + EM / 2) > page.width - left - right
  if page.is_slanted then left = math.max(left, 0.8 * gnuplot.width(x_axis.ticks[1].name)) end
  local under, top = self.x.label and 3.5 * EM or 2.1 * EM, self.title and 2.2 * EM or 0.9 * EM
  local width, height = page.width - left - (page.is_slanted and EM or right), size[2] - under - top
  local u, v = free_place(legend, drawn, width, height)
  page.foot = 0
  if not u then
    local columns = math.floor(page.width / (legend.column + EM))
    legend.rows = math.ceil(#legend.labels / math.max(columns, 1))
    page.foot = legend.rows * ROW + 0.5 * EM
  end
  local bottom = page.foot + under + (page.is_slanted and 0.65 * ticks or 0)
  page.frame, page.height = { left, bottom, left + width, bottom + height }, bottom + height + top
  local across = math.ceil(#legend.labels / math.max(legend.rows, 1)) * (legend.column + EM) - EM
  page.legend = u and { left + u * width, bottom + v * height }
    or { math.max(math.min(left + (width - across) / 2, page.width - across - EM / 2), EM / 2), page.foot - 0.2 * EM }
  return page
end

---@param self opial.Chart
---@param format table one of gnuplot.formats
---@return string picture
function chart.draw(self, format)
  local size = { 72 * (self.size and self.size[1] or 5), 72 * (self.size and self.size[2] or 3.4) }
  local x_axis, y_axis = chart.axes(self, size[1] - 6 * EM, size[2] - 4.5 * EM)
  local drawn, legend = shapes.of(self, x_axis, y_axis), legend_of(self)
  local page = layout(self, x_axis, y_axis, drawn, legend, size)
  local script, frame = gnuplot.script(format, page.width, page.height), page.frame
  script:frame(frame)
  script:add("set border lw 0.6 back; set tics scale 0.7,0.35; set grid back lt 1 lc rgb '#e2e2e2' lw 0.4")
  script:ticks("x", x_axis.ticks, page.is_slanted and "rotate by 40 right" or "offset 0,0.2")
  script:ticks("y", y_axis.ticks, "offset 0.4,0")
  local middle = (frame[1] + frame[3]) / 2
  if self.title then script:label(self.title, middle, frame[4] + 1.1 * EM, "center") end
  if self.x.label then script:label(self.x.label, middle, page.foot + 0.9 * EM, "center") end
  if self.y.label then script:label(self.y.label, 0.9 * EM, (frame[2] + frame[4]) / 2, "center rotate by 90") end
  if #legend.labels > 0 then draw_legend(script, legend, page.legend[1], page.legend[2]) end
  draw_curves(script, drawn)
  return script:run()
end

return chart
