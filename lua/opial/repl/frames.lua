-- Brings the variables of a stopped script into a scope.
local Scope = require "opial.repl.scope"

local getfenv = rawget(_G, "getfenv")

local frames = {}

---A frame is known by its height above the bottom of the stack, which later calls do not change.
local function level_of(height)
  local depth = 1
  while debug.getinfo(depth + 1, "") do depth = depth + 1 end
  return depth - height - 1
end

---The user's function that is stopped, and then those on the stack whose text encloses it.
local function stopped_frames()
  local found = {}
  for level = 1, level_of(0) do
    local frame, inner = debug.getinfo(level, "Slf"), found[#found]
    local is_users = frame.what ~= "C" and not frame.source:find("^=opial")
    local encloses = inner and frame.source == inner.source and frame.func ~= inner.func and (frame.what == "main"
      or frame.linedefined <= inner.linedefined and inner.lastlinedefined <= frame.lastlinedefined)
    if is_users and (not inner or encloses) then found[#found + 1], frame.height = frame, level_of(level) end
  end
  return found
end

---Lists by name the upvalues of the functions that a value leads to.
local function gather_upvalues(value, depth, found, seen)
  if depth == 0 or type(value) ~= "table" and type(value) ~= "function" or seen[value] then return end
  seen[value] = true
  if type(value) == "table" then
    for _, item in next, value do gather_upvalues(item, depth - 1, found, seen) end
    return
  end
  for position = 1, debug.getinfo(value, "u").nups do
    local name, item = debug.getupvalue(value, position)
    found[name] = found[name] or {}
    table.insert(found[name], { holder = value, position = position })
    if name ~= "_ENV" then gather_upvalues(item, depth - 1, found, seen) end
  end
end

---The upvalue, among the candidates, that is this very local. Through it, functions see a change at once.
local function shared_cell(slot, candidates)
  local level, marker, shared = level_of(slot.height), {}, nil
  debug.setlocal(level, slot.position, marker)
  for _, cell in ipairs(candidates or {}) do
    if rawequal(select(2, debug.getupvalue(cell.holder, cell.position)), marker) then shared = cell end
  end
  debug.setlocal(level, slot.position, slot.value)
  return shared
end

---Inner variables hide outer ones, so the outermost go in first.
local function variables_of(stack)
  local variables = {}
  for i = #stack, 1, -1 do
    local frame = stack[i]
    for position = 1, debug.getinfo(frame.func, "u").nups do
      local name, value = debug.getupvalue(frame.func, position)
      variables[name] = { value = value, cell = { holder = frame.func, position = position } }
    end
    local level = level_of(frame.height)
    for position = 1, math.huge do
      local name, value = debug.getlocal(level, position)
      if not name then break end
      if name:find("^[%a_]") then variables[name] = { value = value, height = frame.height, position = position } end
    end
  end
  return variables
end

local function differs(a, b)
  return not rawequal(a, b) or type(a) == "number" and tostring(a) ~= tostring(b)
end

---Whichever of a local and its copy has changed is written to the other.
local function reconcile(slot)
  local level = level_of(slot.height)
  local _, copied = debug.getupvalue(slot.cell.holder, 1)
  slot.value = select(2, debug.getlocal(level, slot.position))
  if differs(copied, slot.agreed) and (copied == copied or slot.agreed == slot.agreed) then slot.value = copied end
  slot.agreed = slot.value
  debug.setlocal(level, slot.position, slot.value)
  debug.setupvalue(slot.cell.holder, 1, slot.value)
end

---@return opial.Scope scope with the variables in reach of the user's innermost function
---@return function synchronise to call after each statement
---@return string place "file:line"
function frames.capture()
  local stack = stopped_frames()
  local variables, upvalues, seen, copies = variables_of(stack), {}, {}, {}
  local globals = variables._ENV and variables._ENV.value or getfenv and stack[1] and getfenv(stack[1].func) or _G
  local scope = Scope.new(globals)
  variables._ENV = nil
  for _, variable in pairs(variables) do gather_upvalues(variable.value, 4, upvalues, seen) end
  gather_upvalues(globals, 3, upvalues, seen)
  for name, variable in pairs(variables) do
    variable.cell = variable.cell or shared_cell(variable, upvalues[name])
    if not variable.cell then
      copies[#copies + 1], variable.cell, variable.agreed = variable, Scope.new_cell(variable.value), variable.value
    end
    scope.cells[name] = variable.cell
  end
  local function synchronise()
    for _, slot in ipairs(copies) do reconcile(slot) end
  end
  return scope, synchronise, stack[1] and stack[1].short_src .. ":" .. stack[1].currentline or "?"
end

return frames
