-- JSON on one line, with every bit of a number and Lua's difference between 1 and 1.0 kept.
local numbers = require "opial.system.numbers"
local text = require "opial.report.text"

local json = {}

local DEEPEST = 400
local ESCAPED = { ['"'] = '"', ["\\"] = "\\", ["/"] = "/", b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }
local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n" }
for byte = 0, 31 do ESCAPES[string.char(byte)] = ESCAPES[string.char(byte)] or ("\\u%04x"):format(byte) end

---@param value any a finite number, a string, a boolean, or a list or a table by name of these
---@return string
function json.encode(value)
  if type(value) == "number" then return numbers.join { value } end
  if type(value) == "string" then return '"' .. value:gsub('[%z\1-\31"\\]', ESCAPES) .. '"' end
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  if value[1] ~= nil then
    local joined = numbers.join(value)
    for i = 1, joined and 0 or #value do parts[i] = json.encode(value[i]) end
    return "[" .. (joined or table.concat(parts, ",")) .. "]"
  end
  for i, name in ipairs(text.sorted_names(value)) do parts[i] = json.encode(name) .. ":" .. json.encode(value[name]) end
  return "{" .. table.concat(parts, ",") .. "}"
end

-- Each reader takes a position, and returns a value and the position after it.

local function fail()
  error("it is not JSON", 0)
end

local function utf8_of(code)
  if code < 0x80 then return string.char(code) end
  local tail, room = "", 0x40
  while code >= room do
    tail, code, room = string.char(0x80 + code % 64) .. tail, math.floor(code / 64), math.floor(room / 2)
  end
  return string.char(0x100 - 2 * room + code) .. tail
end

local function read_escape(line, at)
  local high, low = line:match("^u([dD][89abAB]%x%x)\\u([dD][c-fC-F]%x%x)", at)
  if high then return utf8_of(0x10000 + (tonumber(high, 16) - 0xD800) * 0x400 + tonumber(low, 16) - 0xDC00), at + 11 end
  local code = line:match("^u(%x%x%x%x)", at)
  if code then return utf8_of(tonumber(code, 16)), at + 5 end
  return ESCAPED[line:sub(at, at)] or fail(), at + 1
end

local function read_string(line, at)
  local parts = {}
  while true do
    local stop = line:find('["\\]', at) or fail()
    parts[#parts + 1] = line:sub(at, stop - 1)
    if line:sub(stop, stop) == '"' then return table.concat(parts), stop + 1 end
    parts[#parts + 1], at = read_escape(line, stop + 1)
  end
end

local read_value

local function read_items(line, at, close, depth)
  if depth > DEEPEST then fail() end
  local list, after = numbers.split(line, at)
  if close == "]" and line:sub(after, after) == close then return list, after + 1 end
  local items, count, empty = {}, 0, line:match("^[ \t]*%" .. close .. "()", at)
  if empty then return items, empty end
  local mark
  repeat
    local key = count + 1
    if close == "}" then
      key, at = read_string(line, line:match('^[ \t]*"()', at) or fail())
      at = line:match("^[ \t]*:()", at) or fail()
    end
    items[key], at = read_value(line, at, depth + 1)
    mark, at = line:match("^[ \t]*(.?)()", at)
    count = count + 1
  until mark ~= ","
  return mark == close and items or fail(), at
end

function read_value(line, at, depth)
  local digits, after = line:match("^[ \t]*(%-?[0-9][0-9.eE+-]*)()", at)
  if digits then return tonumber(digits) or fail(), after end
  local mark, start = line:match("^[ \t]*(.?)()", at)
  if mark == '"' then return read_string(line, start) end
  if mark == "[" or mark == "{" then return read_items(line, start, mark == "[" and "]" or "}", depth) end
  local word, stop = line:match("^([a-z]*)()", start - 1)
  return word == "true" or word ~= "false" and fail(), stop
end

---Raises if the line is not one whole value.
---@param line string
---@return any
function json.decode(line)
  local value, at = read_value(line, 1, 1)
  if line:find("[^ \t\r]", at) then fail() end
  return value
end

return json
