--- Copies a function with all that it can reach, for a reading that has to wait.
local calls = require "opial.guard.calls"
local reading = require "opial.guard.reading"
local watch = require "opial.guard.watch"
local core = require "opial.core"

local getfenv, setfenv = rawget(_G, "getfenv"), rawget(_G, "setfenv") -- LuaJIT only

local MOST_ITEMS = 2 ^ 22

local LIBRARIES = { "opial", "package", "coroutine", "debug", "io", "os", "string", "table", "utf8", "jit", "ffi" }

--- A copy must not be finalized in the original's place, or lose what only the original's owner holds.
local LEFT_OUT = { __gc = true, __mode = true }

---@class opial.Freezer
---@field copies table<any, any> by original
---@field waiting any[] originals whose copies are still empty
---@field environments table<table, table> copies of tables of globals, by original
---@field upvalues table<userdata, table> the first copied function that has each upvalue, and its index there
---@field items integer copied so far
local Freezer = {}
Freezer.__index = Freezer

local function is_users_function(value)
  return type(value) == "function" and debug.getinfo(value, "S").what ~= "C" and not calls.is_listed(value)
    and not reading.is_opial(value)
end

--- Opial knows its own tables by their metatables.
local function is_opial_class(value)
  local name = rawget(value, "__name")
  return type(name) == "string" and name:find("^opial") ~= nil
end

--- The value's counterpart. It is filled in later, so that long chains and cycles need no recursion.
function Freezer:copy(value)
  local copy = self.copies[value]
  if copy then return copy end
  if type(value) == "table" and not is_opial_class(value) then
    copy = {}
  elseif is_users_function(value) then
    copy = assert(load(string.dump(value), "=?", "b"))
  elseif type(value) == "userdata" and core.kind(value) == "vector" then
    copy = core.copy(value)
  else
    return value
  end
  self.copies[value] = copy
  if type(value) ~= "userdata" then self.waiting[#self.waiting + 1] = value end
  return copy
end

function Freezer:fill_table(original, copy)
  for key, value in next, original do
    self.items = self.items + 1
    if self.items > MOST_ITEMS then
      error(("a formula that needs #x keeps a copy of the tables that it can reach, and these have over %d entries;"
        .. " hold the data in an op.vector or op.matrix, or use compile = false"):format(MOST_ITEMS), 0)
    end
    if type(value) == "number" and type(key) == "number" then
      rawset(copy, key, value)
    elseif not LEFT_OUT[key] then
      rawset(copy, self:copy(key), self:copy(value))
    end
  end
  debug.setmetatable(copy, self:copy(debug.getmetatable(original)))
end

local function get(container, key) return container[key] end

--- All globals keep their present values, but only those that `fn` may name are followed further.
function Freezer:copy_globals(globals, fn)
  if type(globals) ~= "table" then return globals end
  local copy = self.environments[globals]
  if not copy then
    copy = {}
    for name, value in next, globals do copy[name] = value end
    self.environments[globals] = copy
  end
  for name in pairs(watch.strings_in(fn)) do
    local found, value = pcall(get, globals, name) -- an environment may inherit, or reject unknown names
    if found then copy[name] = self:copy(value) end
  end
  return copy
end

function Freezer:fill_function(original, copy)
  if setfenv then setfenv(copy, self:copy_globals(getfenv(original), original)) end
  for index = 1, debug.getinfo(original, "u").nups do
    local name, value = debug.getupvalue(original, index)
    local identity = debug.upvalueid(original, index)
    local shared = self.upvalues[identity]
    if name == "_ENV" then
      debug.setupvalue(copy, index, self:copy_globals(value, original))
    elseif shared then
      debug.upvaluejoin(copy, index, shared[1], shared[2])
    else
      self.upvalues[identity] = { copy, index }
      debug.setupvalue(copy, index, self:copy(value))
    end
  end
end

--- Returns a copy of `fn` that later changes to its upvalues, its globals and the tables and vectors in them
--- cannot affect.
---@param fn function
---@return function
return function(fn)
  local freezer = setmetatable({ copies = {}, waiting = {}, environments = {}, upvalues = {}, items = 0 }, Freezer)
  for _, name in ipairs(LIBRARIES) do
    local library = package.loaded[name]
    if library then freezer.copies[library] = library end
  end
  local frozen = freezer:copy(fn)
  while #freezer.waiting > 0 do
    local original = table.remove(freezer.waiting)
    local fill = type(original) == "table" and freezer.fill_table or freezer.fill_function
    fill(freezer, original, freezer.copies[original])
  end
  return frozen
end
