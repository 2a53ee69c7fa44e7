-- op.help: finds the page for a name, a topic or a value.
local core = require "opial.core"
local index = require "opial.help.index"
local names = require "opial.names"
local op = require "opial"
local page = require "opial.help.page"

local origin_of = core.entry("_origin")

local help = {}

local function select_by(test)
  local found = {}
  for _, description in ipairs(index.all) do
    if test(description) then found[#found + 1] = description end
  end
  return found
end

local function short_name(description)
  return description.name:match("[^.:]+$")
end

local function group_page(group)
  local members = select_by(function(description) return description.name:match("^(.-)%.") == group end)
  return page.list("op." .. group, members)
end

local function kind_page(kind)
  local members = index.members(kind)
  return #members > 0 and page.list(("What a %s offers"):format(kind), members) or nil
end

local function topic_page(name)
  for _, topic in ipairs(index.topics) do
    if topic:lower() == name:lower() then return page.list(topic, index.by_topic[topic]) end
  end
end

local function short_name_page(name)
  local found = select_by(function(description) return short_name(description):lower() == name:lower() end)
  if #found == 1 then return page.entry(found[1]) end
  return #found > 1 and page.list(("'%s' is the name of"):format(name), found) or nil
end

local function parameter_page(name)
  local rows = {}
  for _, description in ipairs(index.all) do
    for _, parameter in ipairs(description.parameters) do
      if parameter.name == name then rows[#rows + 1] = { index.title(description), page.parameter(parameter) } end
    end
  end
  return #rows > 0 and ("'%s' is a parameter of\n%s"):format(name, page.columns(rows)) or nil
end

local function refuse_name(name)
  local meanings = {}
  for _, topic in ipairs(index.topics) do meanings[topic] = topic:lower() end
  for _, description in ipairs(index.all) do
    local short = short_name(description)
    meanings[description.name], meanings[short] = description.name, meanings[short] or description.name
  end
  core.raise(("help: unknown name '%s'; did you mean '%s'?"):format(name, meanings[names.nearest(name, meanings)]))
end

local function name_page(text)
  local name = text:match("^%s*(.-)[%s(){}]*$"):gsub("^op%.", ""):gsub("^opial%.", "")
  if name == "" or name == "op" or name == "opial" then return page.overview() end
  if index.by_name[name] then
    local offers = kind_page(name)
    return page.entry(index.by_name[name]) .. (offers and "\n\n" .. offers or "")
  end
  if type(rawget(op, name)) == "table" then return group_page(name) end
  return topic_page(name) or kind_page(name) or short_name_page(name) or parameter_page(name) or refuse_name(name)
end

---The description of the function that made a value, if that is known.
local function maker_of(value, kind)
  if kind == "formula" then return index.by_name.n end
  if not core.kind(value) then return index.by_name[kind] end -- op.check makes a check
  local origin = origin_of(value)
  if not origin then return nil end
  local group = kind == "function" and "functions." or "sets."
  local maker = index.by_name[group .. origin] or index.by_name[origin]
  -- A sum of mappings has nothing to do with op.sum.
  return maker and (maker.returns or ""):lower():find(kind, 1, true) and maker or nil
end

local function instance_page(value, kind)
  local maker = maker_of(value, kind)
  local parts = { core.kind(value) and tostring(value) or nil }
  parts[#parts + 1] = maker and page.entry(maker)
  parts[#parts + 1] = kind_page(kind)
  return table.concat(parts, "\n\n")
end

local function page_for(thing)
  if thing == nil or rawequal(thing, op) then return page.overview() end
  local description = index.of_value(thing)
  if description then return page.entry(description) end
  if type(thing) == "string" then return name_page(thing) end
  for name, group in pairs(op) do
    if rawequal(group, thing) and type(group) == "table" then return group_page(name) end
  end
  local kind = index.kind_of(thing)
  if kind then return instance_page(thing, kind) end
  core.raise(("help: expected a name, or a function or value of Opial's, got a plain Lua %s"):format(type(thing)))
end

---@param thing? any
function help.help(thing)
  print(page_for(thing))
end

return help
