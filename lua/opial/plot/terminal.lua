-- Curves and images as text.
local axis = require "opial.plot.axis"
local chart = require "opial.plot.chart"
local gnuplot = require "opial.plot.gnuplot"
local shapes = require "opial.plot.shapes"
local text = require "opial.report.text"

local terminal = {}

local COLUMNS, LINES = 78, 22
local SYMBOLS, SHADES = "*ox#@%=&$abcdefghijkmnpqrstuvwyzABCDEFGHJKLMNPQRSTUVWYZ", " .:-=+*#%@"

local function symbol(i)
  return SYMBOLS:sub((i - 1) % #SYMBOLS + 1, (i - 1) % #SYMBOLS + 1)
end

-- gnuplot would choose the letters of a line itself, so a curve is given as points that lie closer than letters do.
local function dots_of(shape)
  local dots, seen = {}, {}
  for _, stroke in ipairs(shape.strokes) do
    for i, to in ipairs(stroke) do
      local from = stroke[i - 1] or to
      local enter, leave = shapes.crossing(from, to, { 0, 0, 1, 1 })
      local across, up = to[1] - from[1], to[2] - from[2]
      local count = enter and math.ceil((leave - enter) * math.max(math.abs(across) * COLUMNS, math.abs(up) * LINES))
      for k = 0, count or -1 do
        local share = enter + (leave - enter) * k / math.max(count, 1)
        local dot = { from[1] + share * across, from[2] + share * up }
        local cell = math.floor(dot[1] * 300) * 1000 + math.floor(dot[2] * 100)
        if not seen[cell] then dots[#dots + 1], seen[cell] = dot, true end
      end
    end
  end
  return dots
end

local function named_ticks(ticks)
  local named = {}
  for _, tick in ipairs(ticks) do named[#named + 1] = axis.plain(tick) and tick or nil end
  return named
end

local function centred(s)
  return s and (" "):rep(math.floor((COLUMNS - text.width(s)) / 2)) .. s
end

---@param self opial.Chart
---@return string
function terminal.chart(self)
  local x_axis, y_axis = chart.axes(self, 5 * COLUMNS, 10 * LINES - 40)
  local script, plots, lines = gnuplot.script(nil, COLUMNS, LINES), {}, {}
  local x_ticks = named_ticks(x_axis.ticks)
  for i, tick in ipairs(self.x.categories and x_ticks or {}) do x_ticks[i] = { at = tick.at, digits = tostring(i) } end
  script:add("set tics scale 0.1 nomirror; set tmargin 0.5")
  script:ticks("x", x_ticks)
  script:ticks("y", named_ticks(y_axis.ticks))
  for i, shape in ipairs(shapes.of(self, x_axis, y_axis)) do
    local dots = dots_of(shape)
    script:data("$dots" .. i, { dots })
    plots[#plots + 1] = #dots > 0 and ("$dots%d with points pt %s"):format(i, script:quoted(symbol(i))) or nil
  end
  script:add("plot %s", #plots > 0 and table.concat(plots, ", ") or "-1")
  lines[#lines + 1] = centred(self.title)
  lines[#lines + 1] = self.y.label and "  " .. self.y.label
  for line in script:run():gmatch("[^\n]*[^%s]") do lines[#lines + 1] = line end
  lines[#lines + 1] = centred(self.x.label)
  for i, name in ipairs(self.x.categories or {}) do lines[#lines + 1] = ("  %3d %s"):format(i, text.line(name)) end
  local labels, curves = chart.entries(self)
  for i, label in ipairs(labels) do
    lines[#lines + 1] = "  " .. (i <= curves and symbol(i):rep(3) or "...") .. " " .. label
  end
  return table.concat(lines, "\n") .. "\n"
end

-- The mean of the pixels that a letter covers.
local function shade(image, row, column, rows, columns)
  local function span(k, count, size)
    local first = math.floor((k - 1) * size / count)
    return first, math.max(math.floor(k * size / count) - 1, first)
  end
  local top, bottom = span(row, rows, image.rows)
  local left, right = span(column, columns, image.columns)
  local sum = 0
  for i = top, bottom do
    for j = left, right do sum = sum + image.greys[i * image.columns + j + 1] end
  end
  local level = math.min(math.floor(sum / ((bottom - top + 1) * (right - left + 1)) * #SHADES), #SHADES - 1)
  return sum == sum and SHADES:sub(level + 1, level + 1) or "?"
end

---@param self opial.Gallery
---@return string
function terminal.gallery(self)
  local lines = { centred(self.title) }
  for _, image in ipairs(self.images) do
    local scale = math.min(COLUMNS / image.columns, 2 * LINES / image.rows)
    local rows, columns = math.ceil(image.rows * scale / 2), math.ceil(image.columns * scale)
    lines[#lines + 1] = image.label
    for row = 1, rows do
      local letters = {}
      for column = 1, columns do letters[column] = shade(image, row, column, rows, columns) end
      lines[#lines + 1] = table.concat(letters)
    end
  end
  lines[#lines + 1] = ("%s [%s] %s"):format(text.short(self.range[1]), SHADES, text.short(self.range[2]))
  return table.concat(lines, "\n") .. "\n"
end

return terminal
