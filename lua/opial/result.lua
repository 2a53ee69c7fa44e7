-- What op.solve returns, and how it prints.
local core = require "opial.core"

local result = {}

---How many solves and studies were interrupted so far. A study watches it, since it may not be handed the result.
result.interruptions = 0

-- Kept out of the result's own fields, so that printing or saving those shows only what a user can read.
local states = setmetatable({}, { __mode = "k" })

---The point before the first row of a recorded path, by its column.
---@type table<table, opial.Vector>
result.path_starts = setmetatable({}, { __mode = "k" })

local function listed(values, format)
  local parts = {}
  for name, value in pairs(values) do parts[#parts + 1] = ("%s " .. format):format(name, value) end
  table.sort(parts)
  return table.concat(parts, ", ")
end

local function rate_text(rate)
  if rate.kind == "power" then return ("the %s falls like n^%.2f"):format(rate.of, rate.exponent) end
  local factor = rate.factor < 0.999 and ("%.4g"):format(rate.factor) or ("1 - %.2g"):format(1 - rate.factor)
  return ("linear: the %s shrinks by a factor of %s per step"):format(rate.of, factor)
end

local function summary(self)
  local lines = { ("%s: %s"):format(self.method, self.status), "  " .. self.message }
  local function add(label, text) lines[#lines + 1] = ("  %-12s %s"):format(label, text) end
  add("x", tostring(self.x))
  if self.y then add("y", tostring(self.y)) end
  local several = next(self.residuals, (next(self.residuals))) and "  (" .. listed(self.residuals, "%.3g") .. ")"
  add("residual", ("%.3g%s"):format(self.residual, several or ""))
  if self.error then add("error", ("%.3g"):format(self.error)) end
  add("step", ("%.3g"):format(self.step))
  if self.rate then add("rate", rate_text(self.rate)) end
  if next(self.evaluations) then add("evaluations", listed(self.evaluations, "%.0f")) end
  add("time", self.time < 1 and ("%.3g ms"):format(1e3 * self.time) or ("%.3g s"):format(self.time))
  for _, warning in ipairs(self.warnings) do add("warning", warning) end
  return table.concat(lines, "\n")
end

local Result = { __name = "opial.Result", __tostring = summary, __index = {} }

Result.__index.plot = core.expose(function(...) return require("opial.plot").method(result.is, "result", ...) end)

---@param value any
---@return boolean
function result.is(value)
  return getmetatable(value) == Result
end

---Turns the engine's table into a result.
---@param fields table
---@return opial.Result
function result.adopt(fields)
  states[fields], fields.state = fields.state, nil
  if fields._start then result.path_starts[fields.history.x], fields._start = fields._start, nil end
  if states[fields] and fields.status == "interrupted" then result.interruptions = result.interruptions + 1 end
  return setmetatable(fields, Result)
end

---The few samples of the error or step that its rate was estimated from; nil if it came from another process.
---@param self opial.Result
---@return { steps: number[], values: number[] }?
function result.samples_of(self)
  return states[self] and (core.entry("_samples")(states[self]) or { steps = {}, values = {} })
end

---What the engine needs to resume a run; nil if the value is not a result.
---@param value any
---@return userdata?
function result.state_of(value)
  if result.is(value) and not states[value] then
    core.raise("solve: 'resume': a result from a journal or from another rank cannot go on; pass its x as 'start'")
  end
  return states[value]
end

return result
