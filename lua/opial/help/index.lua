-- The description of every public name: the engine's, and those of the modules in opial/descriptions/.
--
-- Each of those modules returns a list of opial.Description, and needs no other registration. One with the name of an
-- engine entry replaces the fields that it gives.
local core = require "opial.core"

---@class opial.Description
---@field name string "compare" is op.compare, "report:save" a method of reports, and "report.rows" a field
---@field topic string the heading that it is listed under
---@field summary string
---@field formula? string
---@field conditions? string
---@field source? string
---@field returns? string a LuaCATS type
---@field constant? boolean a value, and not a function
---@field parameters? opial.Parameter[] a method's first one may be "self", which is not shown

---@class opial.Parameter
---@field name string
---@field type string in LuaCATS
---@field expected? string the type in words: "a positive number"
---@field default? string in words; absent if the parameter is required
---@field about? string
---@field positional? boolean the others come by name, in one last table
---@field repeats? boolean it takes all the remaining arguments

local index = {}

---@type opial.Description[] in the order of the manual
index.all = {}
---@type table<string, opial.Description>
index.by_name = {}
---@type string[]
index.topics = {}
---@type table<string, opial.Description[]>
index.by_topic = {}

local function add(given)
  local description = index.by_name[given.name] or { parameters = {} }
  if not description.name then index.all[#index.all + 1] = description end
  for key, value in pairs(given) do description[key] = value end
  index.by_name[given.name] = description
end

for _, name in ipairs(core.describe()) do
  if name:find("^%a") then add(core.describe(name)) end
end

local modules = {}
for name in pairs(package.preload) do modules[#modules + 1] = name:match("^opial%.descriptions%..+") end
table.sort(modules)
for _, module in ipairs(modules) do
  for _, description in ipairs((require(module))) do add(description) end
end

for _, description in ipairs(index.all) do
  local topic = description.topic
  if not index.by_topic[topic] then index.topics[#index.topics + 1], index.by_topic[topic] = topic, {} end
  table.insert(index.by_topic[topic], description)
end

---The kind of value that has this member, ":" for a method or "." for a field, and the member's own name.
---Nothing for a name under `op`, whose groups are plurals.
---@param description opial.Description
---@return string? kind, string? separator, string? member
function index.member_of(description)
  local kind, separator, member = description.name:match("^(%a+)([:.])(.+)$")
  if kind and not kind:find("s$") then return kind, separator, member end
end

---@param kind string "mapping", "result" and so on
---@return opial.Description[]
function index.members(kind)
  local members = {}
  for _, description in ipairs(index.all) do
    if index.member_of(description) == kind then members[#members + 1] = description end
  end
  return members
end

---The parameters that a caller writes: those in order, and those by name.
---@param description opial.Description
---@return opial.Parameter[] positional, opial.Parameter[] named
function index.parameters(description)
  local positional, named = {}, {}
  for _, parameter in ipairs(description.parameters) do
    if parameter.name ~= "self" then table.insert(parameter.positional and positional or named, parameter) end
  end
  return positional, named
end

---"op.sets.box" or "mapping:adjoint".
---@param description opial.Description
---@return string
function index.title(description)
  return (index.member_of(description) and "" or "op.") .. description.name
end

---@param description opial.Description
---@return boolean
function index.is_callable(description)
  return not description.constant and select(2, index.member_of(description)) ~= "."
end

---How it is called: "op.sets.ball(radius [, center])".
---@param description opial.Description
---@return string
function index.usage(description)
  local title = index.title(description)
  if not index.is_callable(description) then return title end
  local positional, named = index.parameters(description)
  local keys, list = {}, ""
  local function append(text, optional)
    local form = optional and (list == "" and "[%s]" or " [, %s]") or list == "" and "%s" or ", %s"
    list = list .. form:format(text)
  end
  for _, parameter in ipairs(positional) do
    append(parameter.name .. (parameter.repeats and "..." or ""), parameter.default)
  end
  if #named == 0 then return ("%s(%s)"):format(title, list) end
  local optional = true
  for i, parameter in ipairs(named) do keys[i], optional = parameter.name, optional and parameter.default end
  local braces = "{ " .. table.concat(keys, ", ") .. " }"
  if #positional == 0 then return title .. " " .. braces end
  append(braces, optional)
  return ("%s(%s)"):format(title, list)
end

---A class that is written in Lua is a local of its module, such as opial.result, whose functions hold it.
local function methods_of(kind)
  for _, fn in pairs(package.loaded["opial." .. kind] or {}) do
    for position = 1, type(fn) == "function" and debug.getinfo(fn, "u").nups or 0 do
      local _, class = debug.getupvalue(fn, position)
      if type(class) == "table" and rawget(class, "__name") then return rawget(class, "__index") or {} end
    end
  end
  return {}
end

---The description of a function, or of a constant such as op.I, that is a public name.
---@param value any
---@return opial.Description?
function index.of_value(value)
  local op = require "opial"
  for _, description in ipairs(index.all) do
    local kind, _, member = index.member_of(description)
    local found = kind and (core.methods[kind] or methods_of(kind))[member]
    if not kind then
      found = op
      for key in description.name:gmatch("[^.]+") do found = type(found) == "table" and rawget(found, key) or nil end
    end
    if found ~= nil and rawequal(found, value) then return description end
  end
end

---"vector", "problem", "result" and so on; nil for a value that is not Opial's.
---@param value any
---@return string?
function index.kind_of(value)
  local meta = type(value) == "table" and debug.getmetatable(value)
  local class = meta and rawget(meta, "__name")
  return core.kind(value) or type(class) == "string" and class:lower():match("^opial%.(%a+)$") or nil
end

return index
