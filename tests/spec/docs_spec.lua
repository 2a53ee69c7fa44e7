local support = require "support"

if rawget(_G, "jit") then return end -- the program is the same whichever Lua runs the specs

local quoted = support.quoted
local root = support.shell("pwd"):gsub("\n$", "")

-- Each page gets a process of its own, with an empty folder to work in.
local function run_page(path)
  local folder, remove = support.scratch()
  local output, status = support.shell(("cd %s && %s %s %s </dev/null"):format(quoted(folder), quoted(support.program),
    quoted(root .. "/tests/run_page.lua"), quoted(path)))
  remove()
  return output, status
end

describe("the examples of", function()
  for page in support.shell("grep -rls --include='*.md' '```lua' README.md docs | sort"):gmatch("[^\n]+") do
    it(page, function()
      local output, status = run_page(root .. "/" .. page)
      assert(status == 0, output)
    end)
  end

  it("a page share their locals, skip other blocks, and fail at the page's line", function()
    local folder, remove = support.scratch()
    finally(remove)
    local file = assert(io.open(folder .. "/page.md", "w"))
    file:write("```lua\nlocal x = op.vector { 3, 4 }\n```\n```text\nnot Lua\n```\n")
    file:write("```lua\nerror('norm ' .. op.norm(x))\n```\n")
    file:close()
    local output, status = run_page(folder .. "/page.md")
    assert.equal(1, status)
    assert.matches("page.md:8: norm 5", output, 1, true)
  end)
end)
