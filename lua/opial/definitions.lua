-- Writes the descriptions as a LuaCATS definition file, which gives editors completion.
local index = require "opial.help.index"
local page = require "opial.help.page"
local KEYWORDS = require("opial.repl.scope").KEYWORDS

local ALIASES = {
  { "Numeric", "number|opial.Vector|opial.Formula", "What arithmetic gives" },
  { "Operand", "opial.Numeric|number[]", "What arithmetic takes" },
  { "Point", "opial.Vector|number[]|number", "A vector, or a number for every entry" },
  { "Schedule", "number|opial.Formula|fun(n: number): number", "A number that may change with the step" },
  { "Operator", "opial.Mapping|opial.Function|opial.Bifunction|function", "What has a resolvent" },
}

local function arithmetic(class, names, operand)
  local lines = { ("@operator unm: opial.%s"):format(class) }
  for name in names:gmatch("%a+") do lines[#lines + 1] = ("@operator %s(%s): opial.%s"):format(name, operand, class) end
  return table.concat(lines, "\n")
end

local ENTRYWISE = "add sub mul div pow mod"

-- What each class has besides the members that are described.
local CLASSES = {
  space = "@operator len: integer",
  vector = "@field [integer] number\n@operator len: integer\n" .. arithmetic("Vector", ENTRYWISE, "opial.Operand"),
  formula = "@field [integer] opial.Formula\n@operator len: integer\n@overload fun(n: number): number\n"
    .. arithmetic("Formula", ENTRYWISE, "opial.Operand|function"),
  mapping = "@overload fun(x: opial.Operand): opial.Vector\n@operator mul(opial.Vector|number[]): opial.Vector\n"
    .. "@operator mul(opial.Mapping|opial.Schedule): opial.Mapping\n@operator div(opial.Schedule): opial.Mapping\n"
    .. arithmetic("Mapping", "add sub", "opial.Mapping|opial.Operand|function"),
  ["function"] = "@operator add(opial.Function): opial.Function\n@operator mul(number): opial.Function",
  bifunction = "",
  problem = "@field [string] any",
  method = "@field [string] any\n@overload fun(parameters?: table): opial.Method",
}

local function capitalised(word)
  return (word:gsub("^%l", string.upper))
end

local function comment(lines, text)
  for line in text:gmatch("[^\n]+") do lines[#lines + 1] = "---" .. line end
end

local function add_tag(lines, tag, name, type, text)
  lines[#lines + 1] = ("---@%s %s %s # %s"):format(tag, name, type, (text:gsub("%s+", " ")))
end

local function add_explanation(lines, description)
  comment(lines, description.summary)
  if description.formula then comment(lines, "```text\n" .. description.formula .. "\n```") end
  for _, key in ipairs { "conditions", "source" } do
    if description[key] then
      lines[#lines + 1] = "---"
      comment(lines, capitalised(key) .. ": " .. description[key])
    end
  end
end

---The class of the table that holds the named parameters, as one more parameter.
local function add_keys_class(lines, description, named)
  local keys = { name = "keys", type = "opial." .. description.name:gsub(":", ".") .. ".Keys", default = "none" }
  lines[#lines + 1] = "---@class " .. keys.type
  for _, parameter in ipairs(named) do
    local declaration = parameter.name .. (parameter.default and "?" or "")
    add_tag(lines, "field", declaration, parameter.type, page.parameter(parameter))
    keys.default = parameter.default and keys.default
  end
  lines[#lines + 1] = ""
  return keys
end

local function add_function(lines, description, path)
  local positional, named = index.parameters(description)
  local last = positional[#positional]
  local keys = #named > 0 and add_keys_class(lines, description, named)
  local names, shorter = {}, {}
  add_explanation(lines, description)
  for i, parameter in ipairs(positional) do
    names[i] = parameter.repeats and "..." or parameter.name .. (KEYWORDS[parameter.name] and "_" or "")
    local declaration = names[i] .. (parameter.default and not parameter.repeats and "?" or "")
    add_tag(lines, "param", declaration, parameter.type, page.parameter(parameter))
    if not parameter.default then shorter[#shorter + 1] = names[i] .. ": " .. parameter.type end
  end
  if keys and not (last and last.repeats) then
    names[#names + 1], shorter[#shorter + 1] = "keys", "keys: " .. keys.type
    lines[#lines + 1] = ("---@param keys%s %s"):format(keys.default and "?" or "", keys.type)
    if last and last.default then
      local returns = description.returns and ": " .. description.returns or ""
      lines[#lines + 1] = ("---@overload fun(%s)%s"):format(table.concat(shorter, ", "), returns)
    end
  end
  if description.returns then lines[#lines + 1] = "---@return " .. description.returns:gsub("%.%.%.$", "any ...") end
  lines[#lines + 1] = ("function %s(%s) end\n"):format(path, table.concat(names, ", "))
end

local function add_class(lines, kind)
  local class, members = capitalised(kind), index.members(kind)
  lines[#lines + 1] = "---@class opial." .. class
  for _, description in ipairs(members) do
    local _, separator, name = index.member_of(description)
    if separator == "." then add_tag(lines, "field", name, description.returns or "any", description.summary) end
  end
  comment(lines, CLASSES[kind] or "")
  lines[#lines + 1] = ("local %s = {}\n"):format(class)
  for _, description in ipairs(members) do
    local _, separator, name = index.member_of(description)
    if separator == ":" then add_function(lines, description, class .. ":" .. name) end
  end
end

local function kinds()
  local found, sorted = {}, {}
  for kind in pairs(CLASSES) do found[kind] = true end
  for _, description in ipairs(index.all) do
    local kind = index.member_of(description)
    if kind then found[kind] = true end
  end
  for kind in pairs(found) do sorted[#sorted + 1] = kind end
  table.sort(sorted)
  return sorted
end

local function add_name(lines, description, groups)
  local group = description.name:match("^(.+)%.")
  if group and not groups[group] then lines[#lines + 1], groups[group] = ("opial.%s = {}\n"):format(group), true end
  if index.is_callable(description) then return add_function(lines, description, "opial." .. description.name) end
  add_explanation(lines, description)
  lines[#lines + 1] = ("---@type %s\nopial.%s = nil\n"):format(description.returns, description.name)
end

---@return string
return function()
  local lines, groups = { "---@meta opial", "-- For editors; made from the descriptions that op.help reads.\n" }, {}
  for _, alias in ipairs(ALIASES) do
    lines[#lines + 1] = ("---%s\n---@alias opial.%s %s\n"):format(alias[3], alias[1], alias[2])
  end
  for _, kind in ipairs(kinds()) do add_class(lines, kind) end
  lines[#lines + 1] = "---@class opial\nlocal opial = {}\n"
  for _, description in ipairs(index.all) do
    if not index.member_of(description) then add_name(lines, description, groups) end
  end
  lines[#lines + 1] = "---The opial program sets this global.\nop = opial\n\nreturn opial\n"
  return table.concat(lines, "\n")
end
