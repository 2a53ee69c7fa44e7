-- Values as the prompt prints them: tables by their contents, and anything long shortened.
local KEYWORDS = require("opial.repl.scope").KEYWORDS

local WIDTH, DEEPEST, MOST_ITEMS, ITEMS_AT_EACH_END, MOST_LINES = 80, 3, 20, 3, 60
local LONGEST_STRING, LONGEST_INNER_STRING = 20000, 120

local function shortened(text, limit)
  if #text <= limit then return text, "" end
  return text:sub(1, limit):gsub("[\192-\255][\128-\191]*$", ""), ("... (%d bytes)"):format(#text)
end

local function quoted(text)
  local kept, rest = shortened(text, LONGEST_INNER_STRING)
  return ("%q"):format(kept):gsub("\\\n", "\\n") .. rest
end

local function is_plain_table(value)
  local meta = type(value) == "table" and debug.getmetatable(value)
  return type(value) == "table" and not (meta and rawget(meta, "__tostring"))
end

local function key_before(a, b)
  if type(a) ~= type(b) then return type(a) < type(b) end
  if type(a) == "number" or type(a) == "string" then return a < b end
  return tostring(a) < tostring(b)
end

---The length of the list in a table, and its other keys in order. No metamethod is called.
local function survey(value)
  local length, keys = 0, {}
  while rawget(value, length + 1) ~= nil do length = length + 1 end
  for key in next, value do
    if type(key) ~= "number" or key < 1 or key > length or key % 1 ~= 0 then keys[#keys + 1] = key end
  end
  table.sort(keys, key_before)
  return length, keys
end

local function in_braces(items, depth, is_list)
  local line = table.concat(items, ", ")
  if line == "" then return "{}" end
  if not line:find("\n") and #line + 2 * depth + 4 <= WIDTH then return "{ " .. line .. " }" end
  local lines = {}
  for _, item in ipairs(items) do
    local joined = is_list and lines[1] and lines[#lines] .. " " .. item .. ","
    if joined and #joined + 2 * depth + 2 <= WIDTH and not joined:find("[\n{]") then
      lines[#lines] = joined
    else
      lines[#lines + 1] = item .. ","
    end
  end
  return "{\n  " .. table.concat(lines, "\n"):gsub("\n", "\n  ") .. "\n}"
end

local inside

local function table_text(value, depth, open)
  if open[value] then return "<cycle>" end
  if depth == DEEPEST then return next(value) == nil and "{}" or "{...}" end
  open[value] = true
  local items, length, keys = {}, survey(value)
  local function add(first, last)
    for i = first, last do items[#items + 1] = inside(rawget(value, i), depth + 1, open) end
  end
  add(1, length > MOST_ITEMS and ITEMS_AT_EACH_END or length)
  if length > MOST_ITEMS then
    items[#items + 1] = ("... %d more"):format(length - 2 * ITEMS_AT_EACH_END)
    add(length - ITEMS_AT_EACH_END + 1, length)
  end
  for i = 1, math.min(#keys, MOST_ITEMS) do
    local key = keys[i]
    local is_name = type(key) == "string" and key:find("^[%a_][%w_]*$") and not KEYWORDS[key]
    local label = is_name and key or "[" .. inside(key, DEEPEST, open) .. "]"
    items[#items + 1] = label .. " = " .. inside(rawget(value, key), depth + 1, open)
  end
  if #keys > MOST_ITEMS then items[#items + 1] = ("... %d more"):format(#keys - MOST_ITEMS) end
  open[value] = nil
  return in_braces(items, depth, #keys == 0)
end

function inside(value, depth, open)
  if type(value) == "string" then return quoted(value) end
  if is_plain_table(value) then return table_text(value, depth, open) end
  return table.concat { shortened(tostring(value), LONGEST_STRING) }
end

local function first_lines(text)
  local count = 0
  for position in text:gmatch("()\n") do
    count = count + 1
    if count == MOST_LINES then
      return ("%s... %d more lines"):format(text:sub(1, position), select(2, text:sub(position):gsub("\n", "")))
    end
  end
  return text
end

local function usage_of(fn)
  local index = require "opial.help.index"
  local description = index.of_value(fn)
  return description and "function " .. index.usage(description)
end

---@param value any
---@return string
return function(value)
  if type(value) == "function" then return usage_of(value) or tostring(value) end
  if is_plain_table(value) then return first_lines(table_text(value, 0, {})) end
  return table.concat { shortened(tostring(value), LONGEST_STRING) }
end
