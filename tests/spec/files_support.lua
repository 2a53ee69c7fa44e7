-- What the specs of op.load and op.save share.
local assert = require "luassert"
local support = require "support"

local files = {}

local folder, remove

function files.setup() folder, remove = support.scratch() end
function files.teardown() remove() end

function files.path(name) return folder .. "/" .. name end

function files.write(name, bytes)
  local file = assert(io.open(files.path(name), "wb"))
  file:write(bytes)
  file:close()
  return files.path(name)
end

function files.read(name)
  local file = assert(io.open(files.path(name), "rb"))
  local bytes = file:read("*a")
  file:close()
  return bytes
end

-- The output of a command that runs in the folder and must succeed.
function files.shell(command)
  local output, status = support.shell("cd " .. support.quoted(folder) .. " && " .. command)
  assert.equal(0, status, output)
  return output
end

return files
