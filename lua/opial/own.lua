-- The parts of op.method and op.backtrack that only Lua can do.
local core = require "opial.core"
local op = require "opial"

local unpack = table.unpack or unpack
local make_method, search = core.entry("method"), core.entry("backtrack")

local own = {}

local SCHEDULE_ARGUMENTS = { n = true, k = true, i = true, j = true, m = true, _ = true }
local MAPPING_ARGUMENTS = { x = true, y = true, z = true, u = true, v = true, w = true }

-- A bare function could be either kind, and a wrong guess could run wrongly, so its argument's name decides.
local function with_kind(default)
  if type(default) ~= "function" then return default end
  local info = debug.getinfo(default, "u")
  local argument = debug.getlocal(default, 1)
  if MAPPING_ARGUMENTS[argument] then return op.I * default end
  if SCHEDULE_ARGUMENTS[argument] or info.nparams == 0 and not info.isvararg then return default + 0 * op.n end
  return default
end

local function check_unchanged(before, s, ...)
  for name, value in pairs(before) do
    if not rawequal(rawget(s, name), value) then
      core.raise(("the step assigns to s.%s, which would be lost; return the new value instead"):format(name))
    end
  end
  return ...
end

-- The guard refuses a write to the state in a formula. In a step that is called plainly it is as wrong.
local function keeping_state(step)
  if type(step) ~= "function" then return step end
  return function(s, P, p)
    if core.is_traced(s.n) then return step(s, P, p) end
    local before = {}
    for name, value in pairs(s) do before[name] = value end
    return check_unchanged(before, s, step(s, P, p))
  end
end

---@param definition table
---@return opial.Method
function own.method(definition, ...)
  if type(definition) ~= "table" then return make_method(definition, ...) end
  local copy = {}
  for key, value in pairs(definition) do copy[key] = value end
  if type(definition.params) == "table" then
    copy.params = {}
    for name, default in pairs(definition.params) do copy.params[name] = with_kind(default) end
  end
  copy.step = keeping_state(definition.step)
  return make_method(copy, ...)
end

---@return opial.Numeric step, any ...
function own.backtrack(...)
  return unpack(search(...))
end

return own
