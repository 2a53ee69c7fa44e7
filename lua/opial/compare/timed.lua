-- A solve that records its curve, and whose times leave the recording out.
local op = require "opial"
local report = require "opial.report"

local timed = {}

-- Columns are filled in order, "time" before the costly ones and this one last, so the two bracket a row's cost.
local AFTER = "~time"
local FIRST_LEG, GROWTH, NEVER = 1024, 16, 2 ^ 31 - 1

local function copy_of(t)
  local copy = {}
  for key, value in pairs(t) do copy[key] = value end
  return copy
end

local function columns_for(problem, record)
  if record == nil or record == true then record = { "residual", "step", problem.solution and "error" or nil } end
  if type(record) ~= "table" and type(record) ~= "string" then return record end
  record = type(record) == "table" and copy_of(record) or { record }
  record[AFTER] = "time"
  return record
end

local function discount_recording(solved)
  local times, after, spent = solved.history.time, solved.history[AFTER], 0
  for i = 1, #after do times[i], spent = times[i] - spent, spent + (after[i] - times[i]) end
  solved.time, solved.history[AFTER] = solved.time - spent, nil
  return solved
end

-- The first row of a leg also paid for setting up again: what it took beyond the next row, but no more than the
-- first set-up took, since compiling a long run to native code is a true cost.
local function discount_restart(solved, row)
  local times = solved.history.time
  if not times[row + 1] then return end
  local excess = math.max(math.min((times[row] - times[row - 1]) - (times[row + 1] - times[row]), times[1]), 0)
  for i = row, #times do times[i] = times[i] - excess end
  solved.time = solved.time - excess
end

local function add_warnings(solved, earlier)
  local seen = {}
  for _, warning in ipairs(solved.warnings) do seen[warning:gsub("[0-9.e+-]+", "")] = true end
  for _, warning in ipairs(earlier.warnings) do
    if not seen[warning:gsub("[0-9.e+-]+", "")] then table.insert(solved.warnings, warning) end
  end
end

-- A row costs as much as many small steps, so each leg of a long run records fewer of them. Resuming keeps the bits.
local function solve_in_legs(problem, method, options)
  local max_iter, max_time = options.max_iter or 100000, options.max_time
  local solved, leg_end, restarts = nil, FIRST_LEG, {}
  repeat
    local earlier = solved
    options.resume, options.every = earlier, math.min(leg_end / FIRST_LEG, 2 ^ 30)
    options.max_iter = math.min(leg_end, max_iter) - (earlier and earlier.iterations or 0)
    if earlier and max_time then options.max_time = math.max(max_time - earlier.time, 0) end
    solved, leg_end = op.solve(problem, method, options), leg_end * GROWTH
    if earlier then
      add_warnings(solved, earlier)
      restarts[#restarts + 1] = #earlier.history.time + 1
    end
  until solved.status ~= "max_iter" or solved.iterations >= max_iter
  discount_recording(solved)
  for _, row in ipairs(restarts) do discount_restart(solved, row) end
  return solved
end

-- Anything else is for op.solve to refuse.
local function is_step_limit(max_iter)
  return max_iter == nil or type(max_iter) == "number" and max_iter >= 0 and max_iter == math.floor(max_iter)
end

---@param problem opial.Problem
---@param method opial.Method
---@param given table the user's options
---@return table row
function timed.row(problem, method, given)
  local options = copy_of(given)
  local is_paced = given.every ~= nil or given.callback ~= nil
  -- Even with nothing to record, a last row tells the method's own evaluations from those of the residuals.
  options.record = columns_for(problem, given.record == false and {} or given.record)
  if given.record == false and not is_paced then options.every = NEVER end
  local in_legs = given.record == nil and not is_paced and is_step_limit(given.max_iter)
  local solved = in_legs and solve_in_legs(problem, method, options)
    or discount_recording(op.solve(problem, method, options))
  local row = report.row_of(solved)
  if given.record == false then solved.history = {} end
  return row
end

return timed
