-- A sweep over the ranks of an MPI job. Each computes the points that it is dealt, and all get every outcome.
local core = require "opial.core"
local job = require "opial.ranks.job"
local journal = require "opial.journal"
local json = require "opial.journal.json"
local ranks = require "opial.ranks"

local spread = {}

local function lead(study, records)
  local ok, kept = true, { outcomes = {}, lines = {} }
  if study.journal then ok, kept = pcall(journal.open, study.journal, records) end
  if not ok then
    job.tell("refused", tostring(kept))
    error(kept, 0)
  end
  local left = {}
  for index = 1, study.grid.size do left[#left + 1] = not kept.outcomes[index] and index or nil end
  study.file = kept.file
  job.deal(records:fingerprint(), left, table.concat(kept.lines), kept.file)
end

local function follow(records)
  local topic, told = ranks.await_sweep()
  if topic == "refused" then error(told, 0) end
  if told ~= records:fingerprint() then
    core.raise("sweep: this rank's grid differs from that of rank 0; is it made from random numbers with no seed?")
  end
end

-- Once a sweep has begun the others wait for this rank, so no script may catch its error and go on.
local function or_end_job(ok, message)
  if ok then return end
  io.stderr:write("opial: ", tostring(message), "\n")
  os.exit(1)
end

local function work(study, records)
  local index = job.exchange("")
  while index do
    local outcome = study.evaluate(index)
    index = job.exchange(records:point_line(index, outcome), outcome.interrupted)
  end
end

---@param study opial.Study
function spread.run(study)
  local records = require "opial.journal.records"(study.grid)
  if ranks.is_leader() then lead(study, records) else follow(records) end
  ranks.set_apart(true)
  or_end_job(pcall(work, study, records))
  ranks.set_apart(false)
  local lines, failure = job.gather()
  if failure ~= "" then journal.fail(study.journal, failure) end
  for line in lines:gmatch("[^\n]+") do
    local index, outcome = records:outcome(json.decode(line))
    study.outcomes[index] = outcome
  end
end

return spread
