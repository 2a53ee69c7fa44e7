--- Keeps a function that is read as a formula from running wrongly. The binding's hook reports what the function
--- is about to do; this module judges Lua's own operations, and opial.guard.calls judges calls.
local calls = require "opial.guard.calls"
local reading = require "opial.guard.reading"
local watch = require "opial.guard.watch"
local is_traced = require("opial.core").is_traced

local refuse, is_test, holds_traced = reading.refuse, reading.is_test, reading.holds_traced

local listener = { call = calls.judge }

--- Lua takes the truth of what a comparison metamethod returns, where no hook can see it.
local function compares_inside(object, event)
  local meta = type(object) == "table" and debug.getmetatable(object)
  return meta and (rawget(meta, event) or event == "__lt" and rawget(meta, "__le")) and holds_traced(object)
end

--- No number or vector equals nil, a string or a boolean, so those answers are right whatever the value will be.
local function is_undecided(value, other)
  if not is_traced(value) then return compares_inside(value, "__eq") and type(other) == "table" end
  if type(other) == "boolean" then return is_test(value) end
  return other ~= nil and type(other) ~= "string"
end

function listener.equal(a, b)
  if is_undecided(a, b) or is_undecided(b, a) then
    refuse("compares a traced value with == or ~=", "Write op.where(op.eq(a, b), u, v), or op.ne")
  end
end

function listener.order(a, b)
  if is_traced(a) or is_traced(b) or compares_inside(a, "__lt") or compares_inside(b, "__lt") then
    refuse("compares a traced value with <, <=, > or >=", "Write op.where(op.lt(a, b), u, v), or op.le, op.gt, op.ge")
  end
end

function listener.truth(value)
  if is_test(value) then
    refuse("branches on a traced test with if, while, and, or or not", "Write op.where(test, u, v)")
  end
end

function listener.index(_, key)
  if is_traced(key) then refuse("indexes a table or vector by a traced value", reading.INDEX_REMEDY) end
end

local function refuse_any(deed, remedy)
  return function(...)
    if reading.find_traced(1, math.huge, ...) then refuse(deed, remedy) end
  end
end

listener.loop = refuse_any("bounds a for loop by a traced value", "Loop a fixed number of times, or use op.backtrack")
listener.concat = refuse_any("joins a traced value to a string", "Look at values with the options record or callback")
listener.bits = refuse_any("applies a bit operator to a traced value", "Use % and op.floor")

function listener.store(container, key, value)
  if is_traced(key) then
    listener.index(container, key)
  elseif is_traced(container) then
    refuse("assigns to an entry of a traced vector", "Build a new one with op.vector { ... }")
  elseif type(container) == "userdata" and is_traced(value) then
    refuse("stores a traced value in a vector", "Collect the entries in a table, and pass that to op.vector")
  else
    reading.check_write(container, key)
  end
end

function listener.assign(_, name)
  local variable = name and name:find("^[%a_]") and "the variable '" .. name .. "'" or "a variable"
  reading.refuse_effect("writes to " .. variable .. ", which was declared outside it", reading.STATE_REMEDY)
end

local guard = {}

local read, run = watch.start(listener, reading.TRUSTED_PREFIX, setmetatable({}, { __mode = "k" }))

--- Calls `fn` once and returns its results, or raises the reason why it is not a formula.
---@type fun(fn: function, ...: any): ...
guard.read = read

--- Calls a bare function that was made inside a formula. It may do anything but misread a traced value.
---@type fun(fn: function, ...: any): ...
guard.run = run

guard.freeze = require "opial.guard.freeze"

return guard
