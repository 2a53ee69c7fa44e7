-- op.solve and op.explain: the optional arguments, and results as Lua objects.
local core = require "opial.core"
local result = require "opial.result"

local solve = {}

---Lets `op.methods.mann` stand for `op.methods.mann {}`.
---@param method any
---@return any
function solve.as_method(method)
  if type(method) ~= "function" then return method end
  for _, constructor in pairs(require("opial").methods) do
    if constructor == method then return method() end
  end
  return method
end

---An engine entry that takes (problem [, method] [, options]), as op.solve does.
---@param name string
---@return function
function solve.with_optional_method(name)
  local entry = core.entry(name)
  return function(problem, method, options, ...)
    if type(method) == "table" and options == nil then method, options = nil, method end
    local state = type(options) == "table" and result.state_of(options.resume)
    if state then
      local copy = {}
      for key, value in pairs(options) do copy[key] = value end
      options, copy.resume = copy, { state = state }
    end
    return entry(problem, solve.as_method(method), options, ...)
  end
end

local run = solve.with_optional_method("solve")

---@return opial.Result
function solve.solve(...)
  return result.adopt(run(...))
end

---@type fun(problem: opial.Problem, method: opial.Method?, options: table?): string
solve.explain = solve.with_optional_method("explain")

return solve
