-- Runs the ```lua blocks of one Markdown page in order, as one script whose line numbers are the page's.
-- Usage: opial tests/run_page.lua PAGE
local path = assert(arg[1], "usage: run_page.lua PAGE")
local lines, fence, is_lua = {}, nil, false
for line in io.lines(path) do
  local marks, language = line:match("^%s*(```+)%s*(%S*)")
  local code = ""
  if not fence and marks then
    fence, is_lua = marks, language == "lua"
  elseif marks == fence and language == "" then
    fence, is_lua = nil, false
  elseif is_lua then
    code = line
  end
  lines[#lines + 1] = code
end
assert(not fence, path .. ": a block is never closed")
rawset(_G, "op", require "opial")
rawset(_G, "arg", { [0] = path })
assert(load(table.concat(lines, "\n"), "@" .. path))()
