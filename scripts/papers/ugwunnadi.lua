-- Ugwunnadi, Haruna and Harbau, Example 1: a split inclusion in L2[0, 1] whose solution is 0.
package.path = (debug.getinfo(1, "S").source:match("^@(.*)/") or ".") .. "/?.lua;" .. package.path
local op, show = require "opial", require "show"
local n, I, methods = op.n, op.I, op.methods

local H = op.L2(0, 1)
local t = H.t
local function mean(x) return 0 * x + op.integral(x) end
local A = op.linear { apply = mean, adjoint = mean, domain = H, range = H }
local problem = op.problems.split_inclusion {
  A = A, E = 5 * I, f = 3 * I, G = 4 * I, g = 2 * I, S = 0.5 * A, T = I, W = -4 * I,
}

local alpha, sigma, gamma = (n + 5) / (100 * n), 24 * n / (25 * n + 1), (n + 1) ^ -0.3
local ugwunnadi = methods.ugwunnadi {
  mu = 0.1, rho = 0.5, alpha = alpha, sigma = sigma, theta = 1 / (2 * n + 1), c = gamma / n ^ 0.03, kappa = 1 / 3,
  zeta = 1 / 3 - 1 / (4 * n), beta = 0.8 - gamma, gamma = gamma, eta = 0.65, F = 2 * I,
}
local kazmi = methods.kazmi { mu = 0.1, gamma = 0.1, alpha = alpha, sigma = sigma }
local wen = methods.wen { mu = 0.1, gamma = 0.1, alpha = alpha, sigma = sigma, nu = 1 / (5 * n), D = 3 * I }

local function run(method, start, previous)
  return op.solve(problem, method, { start = start, previous = previous, stop = "step", tol = 1e-8, record = "step" })
end

show.heading("Ugwunnadi, Haruna and Harbau: a split inclusion with a hierarchical fixed point")
local rows, warnings = { { "", "Algorithm 1", "Kazmi (7)", "Wen (9)" } }, nil
for i, case in ipairs {
  { "x0 = t^3 - 3, x1 = t", t ^ 3 - 3, t, { 5, 25, 24 } },
  { "x0 = t, x1 = t^3 - 3", t, t ^ 3 - 3, { 5, 23, 22 } },
  { "x0 = exp(t), x1 = 2t^2", op.exp(t), 2 * t ^ 2, { 5, 25, 24 } },
  { "x0 = exp(2t), x1 = t^3 + 1", op.exp(2 * t), t ^ 3 + 1, { 5, 25, 25 } },
} do
  local label, x0, x1, printed = (table.unpack or unpack)(case)
  local results = { run(ugwunnadi, x1, x0), run(kazmi, x0), run(wen, x0) }
  rows[i + 1], warnings = show.counts(label, results, printed), results[1].warnings
  show.figure("ugwunnadi-1" .. ("abcd"):sub(i, i),
    { { ["Algorithm 1"] = results[1] }, { Kazmi = results[2] }, { Wen = results[3] } }, { title = label })
end
show.table("Table 1: steps until one is shorter than 1e-8 (printed)", rows)

show.note("Algorithm 1 takes about twice the printed 5 steps. The paper gives neither mu nor the split step: these",
  "runs have mu = 0.1 and rho = 0.5. It swaps f and g between their definitions and its U and V, which are",
  "followed here. The two older methods start from x0.",
  ("W = -4I is %.1f-demimetric, not 9-demimetric. The first beta is negative, and each run warns of that:"):format(
    op.estimate(-4 * I, "demimetric", { space = H })),
  "  " .. table.concat(warnings, "\n  "))
show.saved("ugwunnadi")
