-- Tan and Li's Example 5.1 with its solution moved from 0, which is the point that f(x) = x/2 pulls towards.
package.path = (debug.getinfo(1, "S").source:match("^@(.*)/") or ".") .. "/?.lua;" .. package.path
local op, show, setup = require "opial", require "show", require "tan_li_setup"

local function rate(result)
  if not result.rate then return "unclear" end
  if result.rate.kind == "power" then return ("n^%.2f"):format(result.rate.exponent) end
  return ("%.2f^n"):format(result.rate.factor)
end

show.heading("Tan and Li's Example 5.1, with its solution moved")
local rows, runs = { { "solution", "parameters", "steps", "error", "rate" } }, {}
for i, case in ipairs {
  { { 0, 0 }, "as printed", setup.ivia },
  { { 3, -2 }, "as printed", setup.ivia },
  { { 3, -2 }, "defaults", op.methods.ivia {} },
} do
  local solution = ("(%d, %d)"):format(case[1][1], case[1][2])
  local options = { start = { 6, 7 }, stop = "error", max_iter = 200000 }
  local result = op.compare(setup.example_5_1(case[1]), { case[3] }, options).rows[1].result
  rows[i + 1] = { solution, case[2], ("%.0f"):format(result.iterations), ("%.2g"):format(result.error), rate(result) }
  runs[i] = { [("solution %s, %s"):format(solution, case[2])] = result }
end
show.table("IVIA, to an error of 1e-8 or for 200,000 steps", rows)
show.note("Every example in the paper has the solution 0, so the pull of f helps. At any other solution that pull is",
  "a bias of the order psi/nu, which is n^(-1/12) with the paper's schedules. Opial's defaults keep",
  "psi faint when no choice among solutions is asked for.")
show.figure("moved-solution", runs, { title = "IVIA on Example 5.1", log = "xy" })
show.saved("moved-solution")
