local support = require "support"

if rawget(_G, "jit") then return end -- the program is the same whichever Lua runs the specs

local quoted = support.quoted

describe("the opial program", function()
  local folder, remove

  local function write(name, text)
    local file = assert(io.open(folder .. "/" .. name, "w"))
    file:write(text)
    file:close()
  end

  -- `lua` in the command stands for the interpreter.
  local function run(command, interpreter)
    return support.shell(("cd %s && lua() { %s \"$@\"; } && { %s; } </dev/null")
      :format(quoted(folder), quoted(interpreter or support.program), command))
  end

  setup(function()
    folder, remove = support.scratch()
    write("args.lua", "#!/usr/bin/env opial\nprint(arg[0], #arg, arg[-1] == '--' or arg[-1] == 'x=1', ...)")
    write("fails.lua", "#!/bin/false\nlocal function inner() error('broken') end\ninner()")
    write("answer.lua", "return 42")
    write("init.lua", "greeting = 'from a file'")
  end)
  teardown(function() remove() end)

  for _, command in ipairs {
    "lua args.lua a '' 'b c' -e",
    "lua -- args.lua -i",
    "lua -e x=1 args.lua",
    "lua -e 'arg[1] = 7' args.lua 1 2",
    "lua -e 'x = 1' -e'x = x + 1' -e 'print(x, #arg)'",
    "lua -l answer -lother=answer -e 'print(answer, other)'",
    "echo 'print(arg[0], ...)' | lua - a b",
    "echo 'print(1 + 1)' | lua",
    "echo 'print(1 + 1)' | lua -l answer",
    "echo 'print(1 + 1)' | lua -e 'print(io.read())'",
    "lua -e 'os.exit(3)'",
    "lua -e 'error({})' 2>&1 | head -1",
    "lua -e 'error(setmetatable({}, { __tostring = function() return \"own text\" end }))'",
    "lua -e 'error(42)' 2>&1 | head -1",
    "lua fails.lua",
    "lua missing.lua",
    "lua -e 'x ='",
    "lua -e 'warn(\"no\")' -W -e 'warn(\"yes\")'",
    "lua -e 'setmetatable({}, { __gc = function() print(\"closed\") end })'",
    "export LUA_INIT='greeting = 1'; lua -e 'print(greeting)'",
    "export LUA_INIT=x LUA_INIT_5_4=@init.lua; lua -e 'print(greeting)'",
    "export LUA_INIT='error(1)' LUA_PATH=nowhere; lua -E -l answer -e 'print(answer)'",
  } do
    it("does as lua does with: " .. command, function()
      local expected, expected_status = run(command, "lua5.4")
      local output, status = run(command)
      assert.equal(expected:gsub("lua5%.4:", "opial:"), output)
      assert.equal(expected_status, status)
    end)
  end

  it("has op loaded, also for LUA_INIT", function()
    local output = run [[export LUA_INIT='print(op.norm { 3, 4 })'; lua -e 'print(op == require "opial")']]
    assert.equal("5.0\ntrue\n", output)
  end)

  it("starts without loading what it does not need yet", function()
    local output = run [[lua -e 'for name in pairs(package.loaded) do print(name) end' | grep ^opial | sort]]
    assert.equal("opial\nopial.core\nopial.names\n", output)
  end)

  it("runs a script by its first line", function()
    local bin = quoted(support.program:match("(.*)/"))
    local output = run(("chmod +x args.lua && PATH=%s:$PATH ./args.lua x"):format(bin))
    assert.equal("./args.lua\t1\tfalse\tx\n", output)
  end)

  it("gives its version and usage", function()
    assert.matches("^Opial " .. require("opial").version .. " %(Lua 5%.4%.%d+%)\n$", (run "echo 'print(1)' | lua -v"))
    local output, status = run "lua --help 2>/dev/null"
    assert.matches("^usage: opial", output)
    assert.equal(0, status)
  end)

  it("refuses a wrong option before it runs anything", function()
    for command, complaint in pairs { ["-x"] = "is unknown", ["-iv"] = "is unknown", ["-l"] = "needs an argument" } do
      local output, status = run("lua -e 'print(1)' " .. command)
      assert.matches("^opial: the option '%" .. command .. "' " .. complaint .. "\nusage", output)
      assert.equal(1, status)
    end
  end)

  it("prompts after the script with -i", function()
    assert.matches("\n> 2\n> \n$", (run "echo 'x + 1' | lua -i -e 'x = 1'"))
  end)

  it("leaves the prompt when it can no longer print", function()
    assert.equal(0, select(2, run "echo 'io.stdout = nil' | lua -i"))
  end)
end)
