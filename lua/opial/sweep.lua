-- op.sweep: a function at each point of a grid.
local core = require "opial.core"
local grid = require "opial.sweep.grid"
local names = require "opial.names"
local output = require "opial.report.output"
local ranks = require "opial.ranks"
local report = require "opial.report"
local rows = require "opial.sweep.rows"
local text = require "opial.report.text"

local sweep = {}

---@class opial.Study
---@field grid opial.Grid
---@field evaluate fun(index: integer): table the outcome of a point
---@field outcomes table<integer, table> those that are known
---@field journal string? its path
---@field file userdata? the journal, once it is open

local set_threads = core.entry("_threads")
local MOST_THREADS = 1024

local function run_here(study)
  local records, journal = nil, study.journal and require "opial.journal"
  if journal then
    records = require "opial.journal.records"(study.grid)
    local kept = journal.open(study.journal, records)
    study.outcomes, study.file = kept.outcomes, kept.file
  end
  local outcomes = study.outcomes
  for index = 1, study.grid.size do
    if not outcomes[index] then
      outcomes[index] = study.evaluate(index)
      if outcomes[index].interrupted then break end
      if journal then
        local ok, reason = study.file:append(records:point_line(index, outcomes[index]))
        if not ok then journal.fail(study.journal, reason) end
      end
    end
  end
end

local function read_options(given)
  local options = names.check_options("sweep", given, { journal = true, threads = true })
  if options.journal ~= nil then output.check_path("sweep: 'journal'", options.journal) end
  local threads = options.threads
  local is_count = type(threads) == "number" and threads % 1 == 0 and threads >= 1 and threads <= MOST_THREADS
  if threads ~= nil and not is_count then
    core.raise(("sweep: 'threads': expected an integer from 1 to %d, got %s"):format(MOST_THREADS, text.got(threads)))
  end
  return options
end

-- The threads of the sweep that is running, which a sweep inside it takes over.
local threads_now

-- The last bits of a large product depend on the number of threads. So that a report is the same with mpirun and
-- without, that number is the script's choice and not the machine's.
local function run(study, threads)
  local outer = threads_now
  threads_now = threads or outer or 1
  local before = set_threads(threads_now)
  local ok, message = pcall(ranks.in_step() and require("opial.sweep.spread").run or run_here, study)
  threads_now = outer
  set_threads(before)
  if study.file then study.file:close() end
  if not ok and not report.take_interruption(message) then error(message, 0) end
end

-- A misspelt name would give nil, and every row would then run with a default.
local POINT = {
  __index = function(point, key)
    if type(key) ~= "string" or key:sub(1, 1) == "_" then return nil end
    core.raise(("sweep: the grid has no '%s'; did you mean '%s'?"):format(key, tostring(names.nearest(key, point))))
  end,
}

local function call_at(fn, point)
  local value, more = fn(point)
  if value and more ~= nil then
    core.raise("sweep: the function returned several values; put them in a table, by name")
  end
  return value, more
end

---@param given table<string, any[]>
---@param fn fun(point: table): any
---@param options { journal: string?, threads: integer? }?
---@return opial.Report
function sweep.sweep(given, fn, options)
  local study = { grid = grid.read(given), outcomes = {} }
  if type(fn) ~= "function" then core.raise("sweep: expected a function of the point, got " .. text.got(fn)) end
  options = read_options(options)
  study.journal = options.journal
  function study.evaluate(index)
    local point = {}
    for name, item in pairs(grid.point(study.grid, index)) do point[name] = item.value end
    return report.attempt(call_at, fn, setmetatable(point, POINT))
  end
  run(study, options.threads)
  return rows.report(study.grid, study.outcomes)
end

return sweep
