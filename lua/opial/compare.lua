-- op.compare: several methods on one problem.
local core = require "opial.core"
local labelled = require "opial.report.labelled"
local op = require "opial"
local report = require "opial.report"
local solve = require "opial.solve"
local text = require "opial.report.text"
local timed = require "opial.compare.timed"

local compare = {}

local function method_of(given, where)
  local method = solve.as_method(type(given) == "string" and op.methods[given] or given)
  if core.kind(method) == "method" then return method end
  core.raise(("compare: method %s: expected a method, such as op.methods.mann {}, got %s"):format(
    where, text.got(given)))
end

-- An item of the list may itself be a table by label, which is how labels get an order.
local function add_entrants(entrants, methods, may_nest)
  for i, item in ipairs(labelled(methods, "compare: the methods")) do
    if may_nest and not item.label and type(item.value) == "table" and next(item.value) ~= nil then
      add_entrants(entrants, item.value, false)
    else
      local method = method_of(item.value, item.label and "'" .. item.label .. "'" or i)
      entrants[#entrants + 1] = { method = method, label = item.label }
    end
  end
  return entrants
end

local function labels_of(entrants)
  local labels = {}
  for i, entrant in ipairs(entrants) do labels[i] = entrant.label or entrant.method.name end
  return text.distinct(labels)
end

local function cause_of(message)
  return message:match("^.-solve: (.*)$") or message:match("^.-explain: (.*)$") or message
end

-- What fails in the same way with no method given is the fault of the options.
local function blame_options(problem, options, failure)
  local ok, message = pcall(op.explain, problem, options)
  if not ok and type(message) == "string" and cause_of(message) == cause_of(failure) then
    core.raise("compare: " .. cause_of(failure))
  end
end

-- One method may carry a value to record that another lacks, so these are wrong only if no method can use them.
local function blame_observers(rows)
  for _, row in ipairs(rows) do
    if row.status ~= "failed" or not (row.message:find("solve: 'record'") or row.message:find("solve: 'stop'")) then
      return
    end
  end
  core.raise("compare: " .. cause_of(rows[1].message))
end

local function check_arguments(problem, methods, options)
  if core.kind(problem) ~= "problem" then core.raise("compare: expected a problem, got " .. text.got(problem)) end
  if type(methods) ~= "table" or next(methods) == nil then
    core.raise("compare: expected a list of methods, or a table of them by label, got " .. text.got(methods))
  end
  if type(options) ~= "table" then core.raise("compare: expected a table of options, got " .. text.got(options)) end
  if options.resume ~= nil then core.raise("compare: 'resume' is for one method; pass the result's x as 'start'") end
end

---@param problem opial.Problem
---@param methods table a list of methods, or a table of them by label
---@param options table? those of op.solve
---@return opial.Report
function compare.compare(problem, methods, options)
  if options == nil then options = {} end
  check_arguments(problem, methods, options)
  local entrants, rows = add_entrants({}, methods, true), {}
  for i, label in ipairs(labels_of(entrants)) do
    local outcome = report.attempt(timed.row, problem, entrants[i].method, options)
    if outcome.failure and not outcome.interrupted then blame_options(problem, options, outcome.failure) end
    rows[i] = outcome.value or report.failed_row(outcome)
    rows[i].label, rows[i].method = label, entrants[i].method.name
    if outcome.interrupted then break end
  end
  blame_observers(rows)
  return report.new(rows, {})
end

return compare
