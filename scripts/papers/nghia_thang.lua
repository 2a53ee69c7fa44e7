-- Nghia and Thang, Example 4.1: the point of least norm with 2 x1 + x2 <= 0 whose image lies on a plane.
package.path = (debug.getinfo(1, "S").source:match("^@(.*)/") or ".") .. "/?.lua;" .. package.path
local op, show = require "opial", require "show"
local n = op.n

local C, Q = op.sets.halfspace({ 2, 1 }, 0), op.sets.hyperplane({ 2, 1, -1 }, -1)
local problem = op.problems.split_fixed_point {
  A = op.matrix { { 1, 2 }, { 3, -1 }, { 0, 1 } }, C = C, Q = Q, T = C, S = Q, solution = { -5 / 29, -2 / 29 },
}

-- The printed rows are k, x1, x2, the step and the error.
local tables = {
  {
    caption = "lambda = 1/(k + 2), alpha = (k + 1)/(2(k + 3))",
    lambda = 1 / (n + 2), alpha = (n + 1) / (2 * (n + 3)),
    { "50", "-0.1695609", "-0.06782436", "6.267090e-05", "0.003072" },
    { "500", "-0.17212842", "-0.06885137", "6.159414e-07", "0.000307" },
    { "100000", "-0.17241237", "-0.06896495", "1.536815e-11", "1.536789e-06" },
    { "153678", "-0.17241286", "-0.06896515", "6.507027e-12", "9.999993e-07" },
  },
  {
    caption = "lambda = 1/(1.7k + 2), alpha = (k^0.01 + 1)/(2(k^0.01 + 3))",
    lambda = 1 / (1.7 * n + 2), alpha = (n ^ 0.01 + 1) / (2 * (n ^ 0.01 + 3)),
    { "50", "-0.17073279", "-0.06829312", "3.701215e-05", "0.001810" },
    { "500", "-0.1722459", "-0.06889836", "3.624207e-07", "0.000180" },
    { "10000", "-0.1724054", "-0.06896216", "9.040966e-10", "9.039997e-06" },
    { "90399", "-0.17241286", "-0.06896515", "1.106215e-11", "9.999936e-07" },
  },
  {
    caption = "lambda = 1/(9k + 9), alpha = (exp(k^0.6) + 1)/(2(exp(k^0.6) + 3))",
    lambda = 1 / (9 * n + 9), alpha = (op.exp(n ^ 0.6) + 1) / (2 * (op.exp(n ^ 0.6) + 3)),
    { "50", "-0.17209698", "-0.06883879", "6.957341e-06", "0.000341" },
    { "500", "-0.17238209", "-0.06895283", "6.842703e-08", "3.414798e-05" },
    { "10000", "-0.17241221", "-0.06896488", "1.707698e-10", "1.707536e-06" },
    { "17075", "-0.17241286", "-0.06896515", "5.856303e-11", "9.999643e-07" },
  },
}

local function computed(k, result)
  return { "computed", ("%.0f"):format(k), ("%.8f"):format(result.x[1]), ("%.8f"):format(result.x[2]),
    ("%.6e"):format(result.step), ("%.6e"):format(result.error) }
end

show.heading("Nghia and Thang: the split fixed point of least norm")
local runs = {}
for number, t in ipairs(tables) do
  local method = op.methods.nghia_thang { delta = 0.5, mu = 2, lambda = t.lambda, alpha = t.alpha }
  local rows = { { "", "k", "x1", "x2", "step", "error" } }
  for i, printed in ipairs(t) do
    local is_last = i == #t
    local steps = is_last and 1e6 or tonumber(printed[1])
    local options = { start = { 0, 0 }, first_n = 0, stop = "error", tol = 1e-6, max_iter = steps }
    local result = op.compare(problem, { method }, options).rows[1].result
    rows[2 * i] = computed(is_last and result.iterations - 1 or result.iterations, result)
    rows[2 * i + 1] = { "printed", (table.unpack or unpack)(printed) }
    runs["Table " .. number] = result
  end
  show.table(("Table %d: %s"):format(number, t.caption), rows)
end

show.note("The index k counts from 0. Each last row is the first with an error of at most 1e-6, and gives the index",
  "of the last step, which is one less than the steps taken. The paper cuts its numbers off where these are",
  "rounded, and the last digits of a step near 1e-11 are rounding noise.",
  "The paper's delta = 1/2 is outside its own theorem, and each run warns of that:",
  "  " .. table.concat(runs["Table 1"].warnings, "\n  "))
show.figure("nghia-thang", runs, { title = "Nghia and Thang, Example 4.1" })
show.saved("nghia-thang")
