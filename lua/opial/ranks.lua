-- A script under mpirun. Every rank runs all of it; rank 0, the leader, prints and saves for them all.
local core = require "opial.core"

local ranks = {}

local job, rank, unread
local is_apart = false

---Whether the ranks are running the same code now. In a sweep each has a point of its own.
---@return boolean
function ranks.in_step()
  return job ~= nil and not is_apart
end

---@return boolean
function ranks.is_leader()
  return rank == 0
end

---@param apart boolean
function ranks.set_apart(apart)
  is_apart = apart
end

-- The leader's next message, which stays unread if it is not about a file.
local function hear_of_file()
  unread = unread or { job.hear() }
  if unread[1] ~= "written" then return nil end
  local notice = unread[2]
  unread = nil
  return notice:match("^([^%z]*)%z(.*)$")
end

---Waits for the leader to reach a sweep. Returns "sweep" and its grid, or "refused" and the reason.
---@return string topic, string text
function ranks.await_sweep()
  while hear_of_file() do end
  local topic, text = unread[1], unread[2]
  if topic == "farewell" then os.exit(0) end
  unread = nil
  return topic, text
end

---Has the leader write a file for all. The others wait for that, since they may go on to read it, and share its
---failure. A path that differs from the leader's, such as a temporary name, is a rank's own to write.
---@param path any
---@param write fun()
function ranks.write_once(path, write)
  if not ranks.in_step() or type(path) ~= "string" then return write() end
  local failure
  if rank == 0 then
    local ok, message = pcall(write)
    failure = ok and "" or tostring(message)
    job.tell("written", path .. "\0" .. failure)
  else
    local written
    written, failure = hear_of_file()
    if written ~= path then return write() end
  end
  if failure ~= "" then error(failure, 0) end
end

-- With no messages, the script still runs once.
local function do_without(reason)
  if os.getenv("OMPI_COMM_WORLD_RANK") ~= "0" then os.exit(0) end
  io.stderr:write(("opial: %s; rank 0 runs the script alone\n"):format(reason))
end

---Joins the job that mpirun started.
---@param op opial
function ranks.join(op)
  local number, reason = require("opial.ranks.job").join()
  if not number then return do_without(reason) end
  job, rank = require "opial.ranks.job", number
  core.entry("_threads")(1)
  -- Lua seeds each process differently, and the ranks would then study different data.
  local seed = 0
  for byte in (os.getenv("OMPI_MCA_orte_precondition_transports") or os.getenv("PMIX_NAMESPACE") or ""):gmatch(".") do
    seed = (31 * seed + byte:byte()) % 2147483647
  end
  math.randomseed(seed)
  local save, unpack = op.save, table.unpack or unpack
  op.save = core.expose(function(...)
    local arguments, count = { ... }, select("#", ...)
    ranks.write_once(arguments[1], function() save(unpack(arguments, 1, count)) end)
  end)
end

return ranks
