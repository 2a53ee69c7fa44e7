-- Lua values as the plain data that JSON can hold, and back. What JSON lacks is tagged, as in { ["$vector"] = ... }.
local core = require "opial.core"
local json = require "opial.journal.json"
local op = require "opial"
local report = require "opial.report"
local result = require "opial.result"
local text = require "opial.report.text"

local values = {}

local DEEPEST = 40
local NOT_FINITE = { NaN = 0 / 0, Inf = math.huge, ["-Inf"] = -math.huge }
local recipe_of = core.entry("_recipe")

-- ---- To data. `job` has the point, the tables that are being packed, and whether anything was lost. ----

local pack

local function shape_of(t)
  local count, names = 0, 0
  for key in pairs(t) do
    count = count + 1
    if type(key) == "string" and key:sub(1, 1) ~= "$" then names = names + 1 end
  end
  if names == count then return "plain" end
  for i = 1, count do
    if rawget(t, i) == nil then return "mixed" end
  end
  return "plain"
end

local function pack_items(t, job, depth)
  local packed = {}
  if shape_of(t) == "plain" then
    for key, item in pairs(t) do
      packed[key] = type(item) == "number" and item - item == 0 and item or pack(item, job, depth)
    end
    return packed
  end
  local by_text = {}
  for key, item in pairs(t) do
    local pair = { pack(key, job, depth), pack(item, job, depth) }
    by_text[json.encode(pair[1])] = pair
  end
  for i, name in ipairs(text.sorted_names(by_text)) do packed[i] = by_text[name] end
  return { ["$table"] = packed }
end

local function pack_entries(vector, job)
  local entries = vector:totable()
  return text.is_finite(op.sum(vector)) and entries or pack_items(entries, job, 0)
end

local function pack_table(t, job, depth)
  if result.is(t) then return { ["$result"] = pack_items(t, job, depth) } end
  if not report.is(t) then return pack_items(t, job, depth) end
  local captions = {}
  for i, row in ipairs(t.rows) do captions[i] = report.captions(row) end
  return { ["$report"] = pack_items({ parameters = t.parameters, rows = t.rows, captions = captions }, job, depth) }
end

local function pack_opaque(value, job)
  for _, name in ipairs(text.sorted_names(job.point)) do
    if rawequal(job.point[name].value, value) then return { ["$point"] = name } end
  end
  job.is_lossy = true
  return { ["$text"] = type(value) == "table" and "{...}" or text.value(value, text.READABLE) }
end

function pack(value, job, depth)
  local kind = core.kind(value) or type(value)
  if kind == "number" then return text.is_finite(value) and value or { ["$number"] = text.number(value, "%g") } end
  if kind == "string" or kind == "boolean" then return value end
  if kind == "space" then return { ["$space"] = recipe_of(value) } end
  if kind == "vector" then return { ["$vector"] = { recipe_of(value.space), pack_entries(value, job) } } end
  if kind ~= "table" or job.open[value] or depth > DEEPEST then return pack_opaque(value, job) end
  job.open[value] = true
  local packed = pack_table(value, job, depth + 1)
  job.open[value] = nil
  return packed
end

---@param value any not nil
---@param point table<string, opial.GridValue> its values are stored by name if they have no other form
---@return any data, boolean is_lossy
function values.pack(value, point)
  local job = { point = point, open = {}, is_lossy = false }
  return pack(value, job, 1), job.is_lossy
end

-- ---- From data, which may have been edited. These raise on what they do not understand. ----

local function expect(value, kind)
  if type(value) ~= kind then error(("it has %s in place of a %s"):format(text.got(value), kind), 0) end
  return value
end

local space_from

local SPACES = {
  grid = function(recipe) return op.grid(recipe[2], recipe[3]) end,
  weighted = function(recipe) return op.weighted(recipe[2]) end,
  L2 = function(recipe) return op.L2(recipe[2], recipe[3], { nodes = recipe[4] }) end,
  product = function(recipe)
    local blocks = {}
    for i = 2, #recipe do blocks[i - 1] = space_from(recipe[i]) end
    return op.product((table.unpack or unpack)(blocks))
  end,
}

local spaces = setmetatable({}, { __mode = "v" })

function space_from(recipe)
  if type(recipe) == "number" then return recipe end
  local key = json.encode(recipe)
  local space = spaces[key] or (SPACES[expect(recipe, "table")[1]] or error("it has an unknown space", 0))(recipe)
  spaces[key] = space
  return space
end

local RESULT_FIELDS = {
  method = "string", status = "string", message = "string", iterations = "number", residual = "number", step = "number",
  time = "number", x = "userdata", residuals = "table", evaluations = "table", history = "table", warnings = "table",
}

local TAGS = {
  ["$number"] = function(name) return NOT_FINITE[name] or expect(name, "number") end,
  ["$text"] = function(words) return expect(words, "string") end,
  ["$point"] = function(name, point) return expect(point[name], "table").value end,
  ["$vector"] = function(parts) return op.vector(expect(parts[2], "table"), space_from(parts[1])) end,
}

TAGS["$space"] = function(recipe)
  return type(recipe) == "number" and op.zeros(recipe).space or space_from(recipe)
end

TAGS["$table"] = function(list)
  local t = {}
  for _, pair in ipairs(list) do t[pair[1]] = pair[2] end
  return t
end

TAGS["$result"] = function(fields)
  for name, kind in pairs(RESULT_FIELDS) do expect(fields[name], kind) end
  fields.state = nil
  return result.adopt(fields)
end

TAGS["$report"] = function(parts)
  for i, row in ipairs(parts.rows) do
    for name, caption in pairs(parts.captions[i]) do report.captions(expect(row, "table"))[name] = caption end
  end
  return report.new(parts.rows, expect(parts.parameters, "table"))
end

---@param data any it is used up
---@param point table<string, opial.GridValue>
---@return any
function values.unpack(data, point)
  if type(data) ~= "table" then return data end
  for key, item in pairs(data) do
    if type(item) == "table" then data[key] = values.unpack(item, point) end
  end
  local tag, content = next(data)
  if type(tag) ~= "string" or tag:sub(1, 1) ~= "$" then return data end
  return (TAGS[tag] or error("it has the unknown tag " .. text.line(tag, 40), 0))(content, point)
end

return values
