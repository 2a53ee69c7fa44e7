-- op.sweep: a function at each point of a grid.
local core = require "opial.core"
local grid = require "opial.sweep.grid"
local report = require "opial.report"
local rows = require "opial.sweep.rows"
local text = require "opial.report.text"

local sweep = {}

local function evaluate(points, index, fn)
  local point = {}
  for name, item in pairs(grid.point(points, index)) do point[name] = item.value end
  return report.attempt(fn, point)
end

---@param given table<string, any[]>
---@param fn fun(point: table): any
---@return opial.Report
function sweep.sweep(given, fn)
  local points, outcomes = grid.read(given), {}
  if type(fn) ~= "function" then core.raise("sweep: expected a function of the point, got " .. text.got(fn)) end
  for index = 1, points.size do
    outcomes[index] = evaluate(points, index, fn)
    if outcomes[index].interrupted then break end
  end
  return rows.report(points, outcomes)
end

return sweep
