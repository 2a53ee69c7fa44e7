-- op.check: the engine's rows, as a list that prints as a table.
local solve = require "opial.solve"

local check = {}

-- A longer name would push every detail to the right, so its own detail goes on the next line.
local WIDEST_NAME = 44

---@param rows { name: string, status: string, detail: string }[]
---@return string
local function aligned(rows)
  local width, lines = 0, {}
  for _, row in ipairs(rows) do
    if #row.name <= WIDEST_NAME then width = math.max(width, #row.name) end
  end
  for i, row in ipairs(rows) do
    local gap = #row.name <= width and (" "):rep(width - #row.name) or "\n" .. (" "):rep(width + 9)
    lines[i] = ("%-7s  %s%s  %s"):format(row.status, row.name, gap, row.detail)
  end
  return table.concat(lines, "\n")
end

local Check = { __name = "opial.Check", __tostring = aligned }

local run = solve.with_optional_method("check")

---@return { name: string, status: "holds"|"fails"|"unknown", detail: string }[]
function check.check(...)
  return setmetatable(run(...), Check)
end

return check
