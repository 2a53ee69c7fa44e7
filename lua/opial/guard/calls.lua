--- Which C functions a formula may call, and with what. One that is not listed here or part of Opial may do
--- anything, so it is refused.
local reading = require "opial.guard.reading"
local watch = require "opial.guard.watch"
local core = require "opial.core"

local refuse, is_test, find_traced = reading.refuse, reading.is_test, reading.find_traced
local loaded = package.loaded

local OUTSIDE_REMEDY = "Call it outside the function, and use its result"

local calls = {}

--- The rules of library functions. A rule gets the arguments, and returns what `calls.judge` does.
---@type table<function, function>
local rules = {}

local function allow() end

local function name_of(fn)
  for _, library in ipairs { "_G", "math", "os", "io", "debug", "package", "opial" } do
    for key, value in next, loaded[library] or {} do
      if rawequal(value, fn) then return (({ _G = "", opial = "op." })[library] or library .. ".") .. tostring(key) end
    end
  end
  return "a C function, file or iterator from outside, whose effects are unknown"
end

local OPIAL_NAMES = { fmod = "the operator %", pow = "the operator ^", ceil = "-op.floor(-x)" }
for name in ("sin cos tan tanh exp log sqrt abs floor min max"):gmatch("%a+") do OPIAL_NAMES[name] = "op." .. name end

local function remedy_for(name)
  local counterpart = OPIAL_NAMES[name:match("^math%.(.+)")]
  if counterpart then return "Use " .. counterpart end
  if name:find("pairs$") or name:find("unpack$") then return "Write for i = 1, #x, and x[i]" end
  return "Its value is not known yet: use arithmetic and the functions of op"
end

--- A function that has no effects and looks at its first `looked_at` arguments (by default all).
local function pure(name, looked_at)
  return function(...)
    if find_traced(1, looked_at or math.huge, ...) then
      refuse("passes a traced value to " .. name, remedy_for(name))
    end
  end
end

--- A function that also changes the table which is its first argument.
local function writer(name, looked_at)
  local check_values = pure(name, looked_at)
  return function(...)
    check_values(...)
    reading.check_write((...), nil)
  end
end

--- Sets the rule of the library function with this name, if this Lua has it. One that the user wrote in Lua is
--- watched like any other helper. LuaJIT's own functions in Lua have no lines.
local function define(name, rule)
  local library, key = name:match("^(%w+)%.(.+)")
  local fn = rawget(loaded[library or "_G"] or {}, key or name)
  if type(fn) == "function" and debug.getinfo(fn, "S").linedefined < 0 then rules[fn] = rule end
end

for _, library in ipairs { "math", "string", "utf8", "bit" } do
  for key in pairs(loaded[library] or {}) do define(library .. "." .. key, pure(library .. "." .. key)) end
end
for name in ([[getmetatable ipairs load loadstring next pairs rawequal rawget rawlen tonumber tostring unpack
  table.unpack table.getn table.maxn coroutine.status]]):gmatch("%S+") do
  define(name, pure(name))
end
for name in ([[error getfenv table.pack coroutine.yield coroutine.running coroutine.isyieldable debug.getinfo
  debug.traceback]]):gmatch("%S+") do
  define(name, allow)
end
define("select", pure("select", 1))
define("rawset", writer("rawset", 2))
define("setmetatable", writer("setmetatable"))
define("table.remove", writer("table.remove"))

-- The iterators that the library keeps ready, and arithmetic on strings.
rules[ipairs {}] = pure("ipairs")
if loaded.utf8 then rules[loaded.utf8.codes ""], rules[loaded.utf8.codes("", true)] = allow, allow end
for _, method in pairs(getmetatable("")) do
  if type(method) == "function" then rules[method] = allow end
end

-- Even a bare function's draw would be frozen into the formula.
for _, name in ipairs { "math.random", "math.randomseed" } do
  define(name, function()
    if not watch.is_bare() then refuse("calls " .. name, "Draw outside the function, or use op.rand with a seed") end
  end)
end

define("type", function(value)
  local traced, _, vector = core.is_traced(value)
  if traced and not vector then
    refuse("asks for the type of a traced value", "Decide this outside the function, or compare with nil")
  end
end)

define("assert", function(value)
  if is_test(value) then refuse("asserts a traced test", "Check it in the option callback") end
end)

define("require", function(name)
  if not loaded[name] then reading.refuse_effect("loads a module", "Require it outside the function") end
end)

local check_insert_at, check_append = writer("table.insert", 2), writer("table.insert", 1)
define("table.insert", function(...) (select("#", ...) > 2 and check_insert_at or check_append)(...) end)

local check_move = pure("table.move")
define("table.move", function(source, first, last, to, target)
  check_move(source, first, last, to, target)
  reading.check_write(target or source, nil)
end)

define("table.concat", function(...)
  if reading.holds_traced { ... } then refuse("passes a traced value to table.concat", remedy_for("table.concat")) end
end)

local function refuse_sorting() refuse("sorts by traced values", "Use op.min and op.max") end

define("table.sort", function(list, before)
  if core.is_traced(list) or before == nil and reading.holds_traced(list) then return refuse_sorting() end
  reading.check_write(list, nil)
  if type(before) ~= "function" or rules[before] then return end
  calls.judge(before)
  return function(a, b)
    local answer = before(a, b)
    if is_test(answer) then refuse_sorting() end
    return answer
  end, 2
end)

for _, name in ipairs { "coroutine.resume", "coroutine.close" } do
  define(name, function(thread)
    if type(thread) == "thread" and not watch.made_inside(thread) then
      reading.refuse_effect("runs a coroutine that was made outside it", OUTSIDE_REMEDY)
    end
  end)
end

--- Opial may fail on a traced value where it would succeed on a real one, so a formula that caught such an error
--- could take the wrong path.
local function inspect_error(message)
  local raiser = debug.getinfo(2, "f").func
  if raiser == error or raiser == assert then raiser = (debug.getinfo(3, "f") or {}).func end
  if raiser and watch.position() and reading.is_opial(raiser) then
    refuse("catches an error of Opial's (" .. tostring(message):sub(1, 400) .. ")", "Remove the cause of the error")
  end
  return message
end

local function rethrow(succeeded, ...)
  if not succeeded then error((...), 0) end
  return ...
end

--- Calls from this module are not watched, so a C function that needs watching is left as it is.
local function inspect_errors_of(body)
  local fn = type(body) == "function" and body or rawget(debug.getmetatable(body) or {}, "__call")
  if type(fn) ~= "function" or rules[fn] or watch.is_bare() then return end
  if calls.judge(fn) or debug.getinfo(fn, "S").what ~= "C" then
    return function(...) return rethrow(xpcall(body, inspect_error, ...)) end, 1
  end
end

for name in ("pcall xpcall coroutine.create coroutine.wrap"):gmatch("%S+") do define(name, inspect_errors_of) end

--- Opial's own functions with effects, and any that it has put in the place of print or of those in io and os.
local function has_effects(fn)
  for name in ("save load plot sweep help repl"):gmatch("%S+") do
    if rawequal(rawget(loaded.opial or {}, name), fn) then return true end
  end
  for _, library in ipairs { "io", "os" } do
    for _, value in next, loaded[library] or {} do
      if rawequal(value, fn) then return true end
    end
  end
  return rawequal(rawget(_G, "print"), fn)
end

--- The user's Lua functions get no class, so that the closures which each reading makes are not remembered.
local function classify(fn)
  if not reading.is_opial(fn) then return debug.getinfo(fn, "S").what == "C" and "foreign" or nil end
  return has_effects(fn) and "effects" or watch.is_binding(fn) and "binding" or "trusted"
end

local classes = setmetatable({}, { __mode = "k" })

--- Judges a call that is about to happen.
---@param fn function
---@return true|function|nil answer true if Opial's own C code takes over, or an argument's replacement
---@return integer? position of the argument to replace
function calls.judge(fn, ...)
  if rules[fn] then return rules[fn](...) end
  local class = classes[fn] or classify(fn)
  if class then classes[fn] = class end
  if class == "binding" then return true end
  -- An iterator from string.gmatch or coroutine.wrap has state, which only the reading that made it may use up.
  if class == "effects" or class == "foreign" and not watch.made_inside(fn) then
    reading.refuse_effect("calls " .. name_of(fn), OUTSIDE_REMEDY)
  end
end

--- Whether a function belongs to Lua's standard library and has a rule.
---@param fn function
---@return boolean
function calls.is_listed(fn) return rules[fn] ~= nil end

return calls
