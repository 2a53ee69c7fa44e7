-- Tan and Li, Examples 5.1 to 5.3: four viscosity methods on variational inequalities whose solution is 0.
package.path = (debug.getinfo(1, "S").source:match("^@(.*)/") or ".") .. "/?.lua;" .. package.path
local op, show, setup = require "opial", require "show", require "tan_li_setup"
local n, I = op.n, op.I

local CASES = { "I", "II", "III", "IV" }

-- One table of the paper and its figure. Each case is a label, a problem, options and the printed counts.
local function race(caption, figure, cases)
  local rows = { { "", "ITWIA", "IVIA", "TWIA", "VIA" } }
  for i, case in ipairs(cases) do
    local report = op.compare(case.problem, setup.methods, case.options)
    rows[i + 1] = show.counts(case.label, report.rows, case.printed)
    show.figure(("tan-li-%d%s"):format(figure, ("abcd"):sub(i, i)), report, { title = case.label })
  end
  show.table(caption .. ": steps taken (printed)", rows)
end

local function until_error(tol, start, previous)
  return { start = start, previous = previous, stop = "error", tol = tol }
end

local function example_5_1()
  local cases = {}
  for i, printed in ipairs { { 28, 28, 42, 42 }, { 33, 34, 46, 47 }, { 36, 39, 49, 51 }, { 39, 43, 52, 56 } } do
    cases[i] = {
      label = "Case " .. CASES[i], problem = setup.example_5_1 { 0, 0 }, printed = printed,
      options = until_error(1e-8, { 0.6 * 10 ^ i, 0.7 * 10 ^ i }),
    }
  end
  race("Table 1, Example 5.1", 1, cases)
  show.note("The paper's starts are random, of size 10 to 10,000. These are (0.6, 0.7) times those sizes.")
end

-- Figures 2 to 4 change one parameter of Example 5.1 at a time, from Case IV. The values tried are this script's.
local function parameter_studies()
  local function power(k) return (n + 1) ^ (-1 / k) end
  for _, study in ipairs {
    { "2a", "nu", "ν = (n + 1)^(−1/k)", "k", { 3, 6, 12 }, power },
    { "2b", "psi", "ψ = (n + 1)^(−1/k)", "k", { 2, 4, 8 }, power },
    { "2c", "xi", "ξ = (n + 1)^(−p)", "p", { 0.5, 1, 2 }, function(p) return (n + 1) ^ -p end },
    { "2d", "delta", "The largest inertial factor δ", "δ", { 0.1, 0.5, 0.9 }, function(delta) return delta end },
    { "3", "f", "f(x) = ax", "a", { 0.1, 0.5, 0.9 }, function(a) return a * I end },
    { "4", "gamma", "γ = c/L", "c", { 0.3, 0.9, 1.5 } },
  } do
    local figure, parameter, title, symbol, values, make = (table.unpack or unpack)(study)
    local report = op.sweep({ [symbol] = values, method = { ITWIA = setup.itwia, IVIA = setup.ivia } }, function(point)
      local options, value = until_error(1e-8, { 6000, 7000 }), point[symbol]
      options.record = "error"
      if parameter == "gamma" then return op.solve(setup.example_5_1({ 0, 0 }, value), point.method, options) end
      return op.solve(setup.example_5_1 { 0, 0 }, point.method { [parameter] = make(value) }, options)
    end)
    show.figure("tan-li-" .. figure, report, { title = title })
  end
end

-- M = N N' + U + D, with the entries of N and of the skew-symmetric U in [-5, 5], and the diagonal D in [1, 5].
local function random_matrix(m)
  local N, U = {}, {}
  for i = 1, m do
    N[i], U[i] = 10 * op.rand(m, i) - 5, (10 * op.rand(m, m + i) - 5):totable()
    for j = 1, i do U[i][j] = j < i and -U[j][i] or 0 end
  end
  N = op.matrix(N)
  return N * N:adjoint() + op.matrix(U) + op.diag(1 + 4 * op.rand(m, 2 * m + 1))
end

local function example_5_2()
  local cases = {}
  for i, case in ipairs {
    { 20, { 44, 54, 97, 110 } }, { 100, { 50, 60, 105, 118 } }, { 500, { 54, 65, 109, 123 } },
    { 1000, { 56, 67, 112, 126 } },
  } do
    local m, M = case[1], random_matrix(case[1])
    cases[i] = {
      label = "m = " .. m, problem = setup.problem(M, 0.9 / M:norm(), op.sets.box(-5, 5), 0), printed = case[2],
      options = until_error(1e-8, 1e4 * op.rand(m, 0)),
    }
  end
  race("Table 2, Example 5.2", 5, cases)
  show.note("The matrices and starts are random, so the counts differ from the paper's by a few steps.")
end

local function example_5_3()
  local t = op.L2(0, 1).t
  local h = 2 * t * op.exp(t) / (math.exp(1) * math.sqrt(math.exp(2) - 1))
  local A = op.map(function(x) return x - h * op.integral(t * op.exp(t) * op.cos(x)) + h end)
  local problem, cases = setup.problem(A, 0.9 / 2, op.sets.ball(1), 0 * t), {}
  for i, case in ipairs {
    { 10 * op.cos(3 * math.pi * t), 10 * op.sin(3 * math.pi * t), { 10, 10, 20, 21 } },
    { 10 * t ^ 2, 50 * op.exp(t), { 16, 17, 23, 25 } },
    { 100 * t ^ 2, 100 * op.exp(t) + t ^ 4 / 24, { 16, 18, 24, 26 } },
    { 1000 * op.exp(t), 1000 * op.exp(t) + t ^ 4 / 24, { 18, 21, 26, 29 } },
  } do
    cases[i] = {
      label = "Case " .. CASES[i], problem = problem, printed = case[3], options = until_error(1e-4, case[2], case[1]),
    }
  end
  race("Table 3, Example 5.3", 6, cases)
  show.note("The paper gives no parameters or tolerance for this example. These are Example 5.1's parameters, with",
    "a tolerance of 1e-4.")
end

show.heading("Tan and Li: inertial methods for hierarchical fixed points")
example_5_1()
parameter_studies()
example_5_2()
example_5_3()
show.saved("tan-li")
