-- What LuaJIT's FFI adds in Lua.

---@type opial.Description[]
return {
  {
    name = "vector:pointer",
    topic = "Vectors",
    summary = "Under LuaJIT, a double * to the vector's own entries, from index 0, for reading and writing.",
    returns = "ffi.cdata*",
  },
}
