-- Builds `op` from the engine's catalogue, and adds the names that are written in Lua.
local core = require "opial.core"
local names = require "opial.names"

---@class opial
local op = { version = core.version }

---A function of a module that loads on first use, which keeps start-up short.
---@param module string
---@param name string
---@return function
local function lazy(module, name)
  return core.expose(function(...) return require(module)[name](...) end)
end

for _, name in ipairs(core.describe()) do
  local kind, method = name:match("^(%a+):(.+)$")
  local group, member = name:match("^(%a+s)%.(.+)$")
  if kind then
    core.methods[kind] = core.methods[kind] or {}
    core.methods[kind][method] = core.entry(name)
  elseif group then
    op[group] = op[group] or {}
    op[group][member] = core.entry(name)
  elseif name:match("^%a[%w_]*$") then
    op[name] = core.entry(name)
  end
end
op.I, op.n = op.I(), op.n()

core.readers.read = lazy("opial.guard", "read")
core.readers.run = lazy("opial.guard", "run")
core.readers.freeze = lazy("opial.guard", "freeze")

op.solve = lazy("opial.solve", "solve")
op.explain = lazy("opial.solve", "explain")
op.check = lazy("opial.check", "check")
op.method = lazy("opial.own", "method")
op.backtrack = lazy("opial.own", "backtrack")
op.loop = lazy("opial.ffi", "loop")
core.methods.vector.pointer = lazy("opial.ffi", "pointer")
op.help = lazy("opial.help", "help")
op.compare = lazy("opial.compare", "compare")
op.sweep = lazy("opial.sweep", "sweep")
op.plot = lazy("opial.plot", "plot")
op.repl = lazy("opial.repl", "stop")

if (tonumber(os.getenv("OMPI_COMM_WORLD_SIZE") or "") or 1) > 1 and os.getenv("OPIAL_MPI") ~= "0" then
  require("opial.ranks").join(op)
end

for name, group in pairs(op) do
  if type(group) == "table" then names.suggest_for(group, "op." .. name) end
end
return names.suggest_for(op, "op")
