-- What op.compare and op.sweep return: rows, which print, save and plot.
local core = require "opial.core"
local interrupt = require "opial.interrupt"
local names = require "opial.names"
local result = require "opial.result"
local text = require "opial.report.text"

---@class opial.Report
---@field rows table[]
---@field parameters string[] the names of a sweep's grid; empty for a comparison

local report = {}

-- By row, how the point's values read. A function or a labelled value does not say so itself.
local captions = setmetatable({}, { __mode = "k" })

local function printed(self)
  return require("opial.report.formats").aligned(require("opial.report.columns").of(self), self.rows)
end

local Report = { __name = "opial.Report", __tostring = printed, __index = {} }

---@param value any
---@return boolean
function report.is(value)
  return getmetatable(value) == Report
end

---@param rows table[]
---@param parameters string[]
---@return opial.Report
function report.new(rows, parameters)
  return setmetatable({ rows = rows, parameters = parameters }, Report)
end

---The texts that stand for a row's parameters, by name. Numbers that were not labelled have none.
---@param row table
---@return table<string, string>
function report.captions(row)
  captions[row] = captions[row] or {}
  return captions[row]
end

-- A history counts the method's own evaluations. Without one there is only the count that includes the residuals'.
local function evaluations(solved)
  local steps, counts, total = solved.history.iterations, solved.history.evaluations, 0
  if steps and #steps > 0 and steps[#steps] == solved.iterations then return counts[#counts] end
  for _, count in pairs(solved.evaluations) do total = total + count end
  return total
end

---@param solved opial.Result
---@return table
function report.row_of(solved)
  local row = { result = solved, evaluations = evaluations(solved) }
  for _, name in ipairs { "method", "status", "iterations", "error", "residual", "time", "message" } do
    row[name] = solved[name]
  end
  return row
end

---Whether Ctrl-C was pressed, in Opial's own program or, to judge by an error's message, in Lua's. If so, it ends
---every study that is running, and the script goes on to save what they have.
---@param message any
---@return boolean
function report.take_interruption(message)
  local says_so = type(message) == "string" and message:find("%f[%a]interrupted!$")
  if not (interrupt.pending() or says_so) then return false end
  result.interruptions = result.interruptions + 1
  interrupt.answer()
  return true
end

---Runs one part of a study. Returns what it returned, or the message of its failure; and whether the user
---interrupted it, which ends the study.
---@param fn function
---@return { value: any, failure: string?, interrupted: boolean? }
function report.attempt(fn, ...)
  local before = result.interruptions
  local ok, value, reason = pcall(fn, ...)
  local outcome = { interrupted = result.interruptions > before or nil }
  if ok and (value or type(reason) ~= "string") then
    outcome.value = value
  else
    local described, message = pcall(text.value, ok and reason or value, text.READABLE)
    outcome.failure = described and message or "an error that has no text"
  end
  if report.take_interruption(outcome.failure) then outcome.interrupted = true end
  return outcome
end

---@param outcome { failure: string, interrupted: boolean? }
---@return table
function report.failed_row(outcome)
  return { status = outcome.interrupted and "interrupted" or "failed", message = outcome.failure }
end

Report.__index.save = core.expose(function(self, path, options)
  if not report.is(self) then core.raise("save: call it with a colon, as in report:save(path)") end
  local output = require "opial.report.output"
  local format = output.format_of("save", path, require("opial.report.formats").files)
  local chosen = names.check_options("save", options, { columns = true }).columns
  local columns = require("opial.report.columns").of(self, chosen, format.is_data)
  output.write("save", path, function() return format.write(columns, self.rows) end)
end)

Report.__index.plot = core.expose(function(...) return require("opial.plot").method(report.is, "report", ...) end)

return report
