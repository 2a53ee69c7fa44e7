-- Scripts for gnuplot, and running them. A script never holds a path, and holds users' text only as numbered bytes.
local axis = require "opial.plot.axis"
local core = require "opial.core"
local process = require "opial.system.process"
local text = require "opial.report.text"

local gnuplot = {}

local NO_SUCH_FILE = 2

---The size of letters. All lengths are in points, 72 to the inch.
gnuplot.EM = 10

---For each format, gnuplot's terminal, its units in a point, and the scales that make all three look alike.
gnuplot.formats = {
  pdf = { terminal = "pdfcairo size %s,%s fontscale 0.75", unit = 1 / 72, line = 2, dash = 2.4, marker = 0.8 },
  png = { terminal = "pngcairo size %s,%s fontscale 3.125", unit = 300 / 72, line = 4.17, dash = 2.6, marker = 3.6 },
  svg = {
    terminal = "svg size %s,%s background 'white'", unit = 4 / 3, font = 4 / 3, line = 1.33, dash = 1.6, marker = 0.7,
  },
}

---Roughly how wide a text is in the widest of the usual fonts.
---@param s string
---@return number
function gnuplot.width(s)
  local _, narrow = s:gsub("[ .,:;'()ijlftrI/|!-]", "")
  local _, capitals = s:gsub("[A-HJ-Z=+<>^&#~]", "")
  local _, wide = s:gsub("[mwMW@%%]", "")
  return gnuplot.EM * (0.64 * text.width(s) - 0.28 * narrow + 0.1 * capitals + 0.3 * wide)
end

---@class opial.Script
---@field lines string[]
---@field format table?
---@field width number?
---@field height number?
local Script = {}
Script.__index = Script

---A string that gnuplot takes as text: every byte is an octal escape, which hides backticks, macros and quotes.
---@param s string
---@return string
function Script:quoted(s)
  -- gnuplot escapes the rest of XML's markup itself.
  if self.format == gnuplot.formats.svg then s = s:gsub("&#", "&#x26;#"):gsub("]]>", "]]&#x3e;") end
  return '"' .. s:gsub(".", function(byte) return ("\\%03o"):format(byte:byte()) end) .. '"'
end

---Adds a line, with a number or a text in place of each %s.
---@param line string
function Script:add(line, ...)
  local values, used = { ... }, 0
  self.lines[#self.lines + 1] = line:gsub("%%s", function()
    used = used + 1
    return type(values[used]) == "number" and text.number(values[used], "%.6g") or values[used]
  end)
end

---Writes users' text, centred in height on a point of the page.
---@param s string
---@param x number
---@param y number
---@param manner string such as "left" or "center rotate by 90"
function Script:label(s, x, y, manner)
  self:add("set label %s at screen %s,%s %s noenhanced front", self:quoted(s),
    x / self.width, y / self.height, manner)
end

---Puts the next plot in a box { left, bottom, right, top } of the page.
---@param box number[]
function Script:frame(box)
  self:add("set lmargin at screen %s; set bmargin at screen %s; set rmargin at screen %s; set tmargin at screen %s",
    box[1] / self.width, box[2] / self.height, box[3] / self.width, box[4] / self.height)
end

-- A tick's label, and a text that is about as wide.
local function typeset(tick)
  if tick.name then return tick.name, tick.name end
  local digits = tick.digits:gsub("^%-", "−")
  if not tick.exponent then return digits, digits end
  local base = (digits == "1" and "" or digits == "−1" and "−" or digits .. "×") .. "10"
  local exponent = ("%d"):format(tick.exponent):gsub("^%-", "−")
  return ("%s^{%s}"):format(base, exponent), base .. exponent
end

---@param ticks table[]
---@return number
function gnuplot.widest(ticks)
  local widest = 0
  for _, tick in ipairs(ticks) do
    if axis.plain(tick) then widest = math.max(widest, gnuplot.width(select(2, typeset(tick)))) end
  end
  return widest
end

---@param name "x"|"y"|"cb"
---@param ticks table[]
---@param manner string?
function Script:ticks(name, ticks, manner)
  local items, is_markup = {}, self.format ~= nil
  for i, tick in ipairs(ticks) do
    local label = axis.plain(tick) and (self.format and typeset(tick) or axis.plain(tick))
    is_markup = is_markup and not tick.name
    -- gnuplot reads a tick's label as a format.
    items[i] = ("%s %s %d"):format(self:quoted((label or ""):gsub("%%", "%%%%")),
      text.number(math.min(math.max(tick.at, 0), 1), "%.6f"), label and 0 or 1)
  end
  self:add("set %srange [0:1]; set %stics %s %s (%s)", name, name, is_markup and "enhanced" or "noenhanced",
    manner or "", table.concat(items, ", "))
end

---Adds a block of data, with a blank line between strokes.
---@param name string
---@param strokes opial.Point[][]
function Script:data(name, strokes)
  local lines = self.lines
  lines[#lines + 1] = name .. " << END"
  for _, stroke in ipairs(strokes) do
    for _, point in ipairs(stroke) do
      lines[#lines + 1] = text.number(point[1], "%.5f") .. " " .. text.number(point[2], "%.5f")
    end
    lines[#lines + 1] = ""
  end
  lines[#lines + 1] = "END"
end

---@return string picture
function Script:run()
  local ok, output, errors = process.run(table.concat(self.lines, "\n") .. "\n", "gnuplot", "--default-settings")
  if ok and output ~= "" then return output end
  if ok == nil and errors == NO_SUCH_FILE then
    core.raise("plot: plots need gnuplot on the PATH; install it, as with `sudo apt install gnuplot-nox`")
  end
  local last_words = ok == nil and output or errors:match("([^\n]*[^%s])%s*$") or "it gave no reason"
  return core.raise("plot: gnuplot failed: " .. text.line(last_words:gsub("^%s+", ""), 300))
end

---A script for a page of this size in one of gnuplot.formats; with no format, for so many columns and lines of text.
---@param format table?
---@param width number
---@param height number
---@return opial.Script
function gnuplot.script(format, width, height)
  local script = setmetatable({ lines = {}, format = format, width = width, height = height }, Script)
  script:add("set encoding utf8")
  if format then
    local function units(length) return format.unit < 1 and length * format.unit or math.ceil(length * format.unit) end
    script:add("set terminal " .. format.terminal .. " font 'Helvetica,%s' enhanced linewidth %s round",
      units(width), units(height), gnuplot.EM * (format.font or 1), format.line)
  else
    script:add("set terminal dumb size %s,%s noenhanced nofeed", width, height)
  end
  script:add("unset key")
  return script
end

return gnuplot
