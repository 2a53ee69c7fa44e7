local support = require "support"

if rawget(_G, "jit") then return end -- the library is the same whichever Lua runs the specs

local function built(path)
  return support.quoted(support.build .. "/" .. path)
end

local function exports(path)
  return (support.shell("nm -D --defined-only " .. built(path) .. " | cut -d' ' -f3 | LC_ALL=C sort"))
end

describe("libopial", function()
  it("exports what its header declares, and nothing else", function()
    local declared = {}
    for name in support.read("engine/include/opial/opial.h"):gmatch("\nOPIAL_API [^(]-([%w_]+)%(") do
      declared[#declared + 1] = name .. "\n"
    end
    table.sort(declared)
    assert.equal(table.concat(declared), exports "lib/libopial.so")
    assert.equal("luaopen_opial\n", exports "lib/lua/5.4/opial.so")
  end)

  it("has a versioned name, and needs no Lua", function()
    local header = support.shell("readelf -d " .. built "lib/libopial.so")
    assert.matches("soname: %[libopial%.so%.%d+%]", header)
    assert.is_nil(header:find("liblua"))
  end)

  it("solves the example of the manual", function()
    local manual = support.read("docs/embedding.md")
    assert.equal(support.read("scripts/embedding/example.c"), manual:match("```c\n(.-)```"))
    -- 0.5^3 + 0.5 = 0.625, and the other two roots lie outside the box.
    local answer = "converged: x = (0.0000, 0.5000, 1.0000)\n"
    assert.equal(answer, (support.shell(built "tests/embedding_example")))
    assert.matches(answer, manual, 1, true)
  end)
end)
