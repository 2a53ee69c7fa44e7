-- Usage: opial write_definitions.lua FILE
local text = require "opial.definitions" ()
local file = assert(io.open(arg[1], "w"))
assert(file:write(text))
assert(file:close())
