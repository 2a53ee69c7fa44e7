--- The reading in progress: whose code is running, what it may change, and how it is refused.
local watch = require "opial.guard.watch"
local is_traced = require("opial.core").is_traced

local getinfo = debug.getinfo

local reading = {}

--- Opial's Lua modules share the start of this one's chunk name.
reading.TRUSTED_PREFIX = getinfo(1, "S").source:match("^(.*)guard.reading")

reading.STATE_REMEDY = "Keep it local, or return it from the step as carried state"
reading.INDEX_REMEDY = "For a value that depends on n, make a parameter of a bare function of n"

local function is_trusted(source)
  return source:sub(1, #reading.TRUSTED_PREFIX) == reading.TRUSTED_PREFIX
end

--- Whether a function is part of Opial, in C or in Lua.
---@param fn function
---@return boolean
function reading.is_opial(fn)
  return watch.is_binding(fn) or is_trusted(getinfo(fn, "S").source)
end

--- Whether a value is traced and would be a boolean in a real run.
---@return boolean?
function reading.is_test(value)
  local traced, test = is_traced(value)
  return traced and test
end

--- Whether any of the values at positions `first` to `last` is traced.
---@param first integer
---@param last number
---@return boolean
function reading.find_traced(first, last, ...)
  local values = { ... }
  for i = first, math.min(last, select("#", ...)) do
    if is_traced(values[i]) then return true end
  end
  return false
end

--- Whether a value is traced, or is a table with a traced value somewhere inside.
---@param seen? table
---@return boolean
function reading.holds_traced(value, seen)
  if type(value) ~= "table" then return (is_traced(value)) end
  seen = seen or {}
  if seen[value] then return false end
  seen[value] = true
  for _, item in next, value do
    if reading.holds_traced(item, seen) then return true end
  end
  return false
end

--- Where the user's code has got to. A function without lines is blamed on the nearest caller that has them.
local function place()
  local thread, file, line = watch.position()
  local level = 0
  while not file do
    local frame = getinfo(thread, level, "Sl")
    if not frame then return "?" end
    if frame.currentline > 0 and not is_trusted(frame.source) then file, line = frame.short_src, frame.currentline end
    level = level + 1
  end
  return file .. ":" .. line
end

--- Dooms the reading: the error is raised before the user's code takes another step.
---@param deed string what the function does
---@param remedy string
function reading.refuse(deed, remedy)
  local charge = "the function is not a formula"
  if watch.is_bare() then
    charge, remedy = "a bare function that was made inside a formula uses its traced values", "Wrap it in op.map"
  end
  watch.refuse(("%s: %s: it %s. %s. (A formula is read only once, and chooses with op.where; with compile = false "
    .. "the function is called as plain Lua each time.)"):format(place(), charge, deed, remedy))
end

--- The outermost function on a thread that the engine called since the reading began.
local function engine_callback(thread)
  local callback, callee
  for level = 0, math.huge do
    local frame = getinfo(thread, level, "f")
    if not frame or watch.starts_reading(frame.func) then return callback end
    if watch.is_binding(frame.func) then
      callback = callee or callback
    elseif not reading.is_opial(frame.func) and getinfo(frame.func, "S").what ~= "C" then
      callee = frame.func
    end
  end
end

--- Refuses a side effect, unless it comes from a bare function of the user's that the engine is calling with real
--- values: such a function may do anything.
---@param deed string
---@param remedy string
function reading.refuse_effect(deed, remedy)
  if watch.is_bare() then return end
  local thread = watch.position()
  local callback = engine_callback(thread) or engine_callback(coroutine.running() or thread)
  if not callback or watch.made_inside(callback) then reading.refuse(deed, remedy) end
end

local function describe_target(container, key)
  if type(container) ~= "table" then return "an entry of a vector or other object that was made outside it" end
  if type(key) ~= "string" then return "a table that was made outside it" end
  key = key:sub(1, 60)
  if rawequal(rawget(container, "_G"), container) then return "the global '" .. key .. "'" end
  return "the field '" .. key .. "' of a table that was made outside it"
end

local WRITABLE = { table = true, userdata = true, cdata = true }

--- Refuses `container[key] = ...` if it would reach something made outside the function.
function reading.check_write(container, key)
  for _ = 1, 2000 do -- Lua gives up on a longer chain of __newindex tables
    if not WRITABLE[type(container)] then return end
    if not watch.made_inside(container) then
      return reading.refuse_effect("writes to " .. describe_target(container, key), reading.STATE_REMEDY)
    end
    local meta = debug.getmetatable(container)
    if not meta or type(container) ~= "table" or rawget(container, key) ~= nil then return end
    container = rawget(meta, "__newindex")
  end
end

return reading
