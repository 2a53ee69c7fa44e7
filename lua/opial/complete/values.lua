-- What a value holds, found without running anything of the user's.
local core = require "opial.core"
local index = require "opial.help.index"
local KEYWORDS = require("opial.repl.scope").KEYWORDS

local field_names = core.entry("_field_names")

local values = {}

---The value if it is a table, and the tables that it inherits from through __index.
local function tables_behind(value)
  local LONGEST_CHAIN = 20
  local tables = {}
  for _ = 1, LONGEST_CHAIN do
    if type(value) == "table" then tables[#tables + 1] = value end
    local meta = debug.getmetatable(value)
    value = meta and rawget(meta, "__index")
    if type(value) ~= "table" then break end
  end
  return tables
end

---value[key], or nil if only running code could tell.
---@param value any
---@param key string|number
---@return any
function values.field(value, key)
  if core.kind(value) then
    local ok, field = pcall(function() return value[key] end)
    return ok and field or nil
  end
  for _, holder in ipairs(tables_behind(value)) do
    if rawget(holder, key) ~= nil then return rawget(holder, key) end
  end
end

local function engine_names(value, separator)
  local names = separator == "." and field_names(value) or {}
  for _, description in ipairs(index.members(core.kind(value))) do
    local _, its_separator, member = index.member_of(description)
    if its_separator == separator then names[#names + 1] = member end
  end
  return names
end

---The names that may follow the value and a separator.
---@param value any
---@param separator "."|":"
---@return string[]
function values.names(value, separator)
  if core.kind(value) then return engine_names(value, separator) end
  local names = {}
  for _, holder in ipairs(tables_behind(value)) do
    for key, item in next, holder do
      local is_name = type(key) == "string" and key:find("^[%a_][%w_]*$") and not KEYWORDS[key]
      if is_name and (separator == "." or type(item) == "function") then names[#names + 1] = key end
    end
  end
  return names
end

return values
