-- Numbers and values as text that is the same under every locale, and the width and order of UTF-8 text.
local core = require "opial.core"
local result = require "opial.result"

local text = {}

local NOT_FINITE = { [math.huge] = "Inf", [-math.huge] = "-Inf" }

---@param x any
---@return boolean
function text.is_finite(x)
  return type(x) == "number" and x - x == 0
end

---@param x number
---@param format string for one float, such as "%.3g"
---@return string
function text.number(x, format)
  if x - x ~= 0 then return NOT_FINITE[x] or "NaN" end
  return (format:format(x):gsub("[^0-9e+-]+", "."))
end

---@param x number
---@return boolean
function text.is_whole(x)
  return x % 1 == 0 and x < 1e15 and x > -1e15
end

---The shortest text that reads back as the same number.
---@param x number
---@return string
function text.exact(x)
  if math.type and math.type(x) == "integer" then return ("%d"):format(x) end
  for digits = 15, 16 do
    local short = text.number(x, "%." .. digits .. "g")
    if tonumber(short) == x then return short end
  end
  return text.number(x, "%.17g")
end

---A number as one would write it by hand.
---@param x number
---@return string
function text.short(x)
  return text.number(x, text.is_whole(x) and "%.0f" or "%.6g")
end

-- ---- UTF-8 ----

local LEAST_CODE = { 0, 0x80, 0x800, 0x10000 }

-- The code point that starts at a byte, and its length; nothing if the bytes are not UTF-8.
local function code_at(s, i)
  local code = s:byte(i)
  if code < 0x80 then return code, 1 end
  local length = code >= 0xF0 and 4 or code >= 0xE0 and 3 or 2
  if code < 0xC0 or code > 0xF4 then return end
  code = code % 2 ^ (7 - length)
  for k = i + 1, i + length - 1 do
    local byte = s:byte(k) or 0
    if byte < 0x80 or byte > 0xBF then return end
    code = code * 64 + byte - 0x80
  end
  if code >= LEAST_CODE[length] and code <= 0x10FFFF and (code < 0xD800 or code > 0xDFFF) then return code, length end
end

---Iterates over characters and their code points. A stray byte comes as the replacement character.
---@param s string
---@return fun(): string?, number?
function text.characters(s)
  local i = 1
  return function()
    if i > #s then return nil end
    local code, length = code_at(s, i)
    i = i + (length or 1)
    if not code or code == 0xFFFE or code == 0xFFFF then return "\239\191\189", 0xFFFD end
    return s:sub(i - length, i - 1), code
  end
end

-- The first and last code point, and the columns that a terminal gives them, where that is not one.
local WIDTHS = {
  { 0x300, 0x36F, 0 }, { 0x1100, 0x115F, 2 }, { 0x200B, 0x200F, 0 }, { 0x20D0, 0x20FF, 0 }, { 0x2E80, 0xA4CF, 2 },
  { 0xAC00, 0xD7A3, 2 }, { 0xF900, 0xFAFF, 2 }, { 0xFE00, 0xFE0F, 0 }, { 0xFF00, 0xFF60, 2 },
  { 0x1F300, 0x1FAFF, 2 }, { 0x20000, 0x3FFFD, 2 },
}

---The columns that it takes in a terminal.
---@param s string
---@return integer
function text.width(s)
  if not s:find("[\128-\255]") then return #s end
  local total = 0
  for _, code in text.characters(s) do
    local width = 1
    for _, range in ipairs(WIDTHS) do
      if code >= range[1] and code <= range[2] then width = range[3] end
    end
    total = total + width
  end
  return total
end

---One line of valid UTF-8 with no control characters, cut to `most` characters if that is given.
---@param s string
---@param most integer?
---@return string
function text.line(s, most)
  local kept = {}
  for character, code in text.characters(s) do
    if #kept == most then return table.concat(kept, "", 1, most - 3) .. "..." end
    kept[#kept + 1] = (code < 32 or code >= 127 and code < 160) and " " or character
  end
  return table.concat(kept)
end

-- ---- Order ----

local function sort_key(s)
  if not s:find("[0-9A-Z]") then return s .. "\0" .. s end
  local padded = s:gsub("([0-9]+)(%.?[0-9]*)", function(whole, fraction)
    return ("0"):rep(20 - #whole) .. whole .. fraction
  end)
  return padded:gsub("[A-Z]", function(letter) return string.char(letter:byte() + 32) end) .. "\0" .. s
end

-- By bytes, since Lua's own < follows the locale.
local function precedes(a, b)
  for i = 1, math.min(#a, #b) do
    if a:byte(i) ~= b:byte(i) then return a:byte(i) < b:byte(i) end
  end
  return #a < #b
end

---The keys of a table that are strings, alphabetically, with "k = 9" before "k = 10".
---@param t table
---@return string[]
function text.sorted_names(t)
  local names, keys = {}, {}
  for name in pairs(t) do
    if type(name) == "string" then names[#names + 1], keys[name] = name, sort_key(name) end
  end
  local is_bytewise = #names < 2 or os.setlocale(nil, "collate") == "C"
  table.sort(names, function(a, b)
    if is_bytewise then return keys[a] < keys[b] end
    return precedes(keys[a], keys[b])
  end)
  return names
end

---Makes the texts of a list differ, by numbering those that repeat.
---@param labels string[]
---@return string[]
function text.distinct(labels)
  local count, taken, tried, made = {}, {}, {}, {}
  for _, label in ipairs(labels) do count[label], taken[label] = (count[label] or 0) + 1, true end
  for i, label in ipairs(labels) do
    made[i] = label
    while count[label] > 1 and taken[made[i]] do
      tried[label] = (tried[label] or 0) + 1
      made[i] = ("%s (%d)"):format(label, tried[label])
    end
    taken[made[i]] = true
  end
  return made
end

-- ---- Any value ----

local function table_text(t, style, depth)
  if depth > 3 then return "{...}" end
  local parts = {}
  for i = 1, math.min(#t, style.most) do parts[i] = text.value(t[i], style, depth + 1) end
  if #t > style.most then parts[#parts + 1] = "..." end
  for _, name in ipairs(text.sorted_names(t)) do
    parts[#parts + 1] = name .. " = " .. text.value(t[name], style, depth + 1)
  end
  return "{" .. table.concat(parts, ", ") .. "}"
end

---@class opial.TextStyle
---@field number fun(x: number): string
---@field most integer entries of a list or vector

---@type opial.TextStyle, opial.TextStyle
text.READABLE, text.FULL = { number = text.short, most = 6 }, { number = text.exact, most = 1000 }

---A text with no address in it, so that it is the same in every process.
---@param value any
---@param style opial.TextStyle
---@param depth integer?
---@return string
function text.value(value, style, depth)
  local kind = core.kind(value) or type(value)
  if kind == "number" then return style.number(value) end
  if kind == "vector" then
    local entries = {}
    for i = 1, math.min(#value, style.most + 1) do entries[i] = value[i] end
    return "(" .. table_text(entries, style, 0):sub(2, -2) .. ")"
  end
  if result.is(value) then return ("%s: %s"):format(value.method, value.status) end
  local own = tostring(value)
  if kind == "string" or not own:find(": 0x%x+$") and not own:find(": builtin#%d+$") then return own end
  return kind == "table" and table_text(value, style, depth or 1) or kind
end

---What came, for a message that says what was expected.
---@param value any
---@return string
function text.got(value)
  if type(value) == "string" then return ('the text "%s"'):format(text.line(value, 40)) end
  if type(value) == "table" and next(value) == nil then return "an empty table" end
  if value == nil or type(value) == "number" or type(value) == "boolean" then return tostring(value) end
  return "a " .. (core.kind(value) or result.is(value) and "result" or type(value))
end

return text
