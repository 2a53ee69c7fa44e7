-- What LuaJIT's FFI adds: x:pointer() and op.loop.
local core = require "opial.core"
local pointers = require "opial.pointers"

local ffi = rawget(_G, "jit") and require "ffi"
local make_loop = core.entry("loop")

local C_SIGNATURE = "void f(const double *x, double *y, size_t n)"

local exports = {}

local function need_luajit(caller, instead)
  if not ffi then
    core.raise(("%s needs LuaJIT and its FFI, and this is %s; run the script with luajit, or use %s")
      :format(caller, _VERSION, instead))
  end
end

local function describe(value)
  return type(value) == "cdata" and tostring(ffi.typeof(value)) or core.kind(value) or type(value)
end

-- Each vector stays alive as long as a pointer to it does.
local owners = setmetatable({}, { __mode = "k" })

---The entries of a vector, from index 0, for reading and writing.
---@param vector opial.Vector
---@return ffi.cdata* entries a `double *`
function exports.pointer(vector)
  need_luajit("x:pointer", "x[i]")
  if core.is_traced(vector) then
    core.raise("pointer: a traced value has no entries yet; use op.loop, or pass compile = false")
  elseif core.kind(vector) ~= "vector" then
    core.raise("pointer: expected a vector, got " .. describe(vector))
  end
  local pointer = ffi.cast("double *", pointers.entries(vector))
  owners[pointer] = vector
  return pointer
end

local function lua_loop(fn)
  local cast, input, output = ffi.cast, ffi.typeof "const double *", ffi.typeof "double *"
  return pointers.lua_loop(function(x, y, size) fn(cast(input, x), cast(output, y), size) end)
end

-- The FFI does not tell a function's parameters, so only its result can be checked.
local C_FUNCTIONS = { ["ctype<void ()>"] = true, ["ctype<void (*)()>"] = true }

local function c_loop(fn)
  if not C_FUNCTIONS[describe(fn)] then
    core.raise(("loop: 'fn': expected a Lua function, or a C function %s; got %s"):format(C_SIGNATURE, describe(fn)))
  end
  return pointers.c_loop(ffi.cast("void *", fn)) or core.raise("loop: 'fn': the C function is in no loaded library; "
    .. "keep what ffi.load returned in a variable, and pass a Lua function without casting it")
end

---A mapping from a loop over pointers, written in Lua or in C.
---@param fn fun(x: ffi.cdata*, y: ffi.cdata*, n: integer)|ffi.cdata*
---@return opial.Mapping
function exports.loop(fn, ...)
  need_luajit("op.loop", "op.map")
  return make_loop(type(fn) == "function" and lua_loop(fn) or c_loop(fn), ...)
end

return exports
