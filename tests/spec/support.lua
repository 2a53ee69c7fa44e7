-- What the specs share.
local assert = require "luassert"

local support = {}

support.build = os.getenv("OPIAL_BUILD") or "build"

local function entries(value)
  return type(value) == "number" and { value } or type(value) == "table" and value or value:totable()
end

-- Numbers, arrays or vectors agree entry by entry, within `slack` (1e-12 unless given).
function support.near(expected, actual, slack)
  local want, got = entries(expected), entries(actual)
  assert.equal(#want, #got, "the sizes differ")
  for i = 1, #want do
    if not (got[i] == want[i] or math.abs(got[i] - want[i]) <= (slack or 1e-12)) then
      error(("entry %d is %.17g, expected %.17g"):format(i, got[i], want[i]), 2)
    end
  end
end

-- fn raises an error that names a line of a spec and contains each of the texts. Returns the message.
function support.refuses(fn, ...)
  local ok, message = pcall(fn)
  if ok then error("expected an error", 2) end
  for _, text in ipairs { "_spec.lua:", ... } do
    if not tostring(message):find(text, 1, true) then error(("%q lacks %q"):format(tostring(message), text), 2) end
  end
  return message
end

function support.read(path)
  local file = assert(io.open(path, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

function support.write(path, text)
  local file = assert(io.open(path, "wb"))
  file:write(text)
  file:close()
end

function support.quoted(text)
  return "'" .. text:gsub("'", [['\'']]) .. "'"
end

-- The output of a shell command, with its standard error, and its exit status.
function support.shell(command)
  local pipe = assert(io.popen("(" .. command .. ") 2>&1; echo \"exit $?\""))
  local output, status = pipe:read("*a"):match("^(.-)exit (%d+)\n$")
  pipe:close()
  return output, tonumber(status)
end

-- The opial program, by a path that holds in any folder.
support.program = support.shell("cd " .. support.quoted(support.build) .. " && pwd"):gsub("\n$", "/opial")

-- A new folder, and a function that removes it.
function support.scratch()
  local folder = support.shell("mktemp -d"):gsub("\n$", "")
  return folder, function() support.shell("rm -rf " .. support.quoted(folder)) end
end

return support
