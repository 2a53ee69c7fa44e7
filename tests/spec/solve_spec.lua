local op = require "opial"
local core = require "opial.core"
local support = require "support"
local near, refuses, I, n = support.near, support.refuses, op.I, op.n
local problems, methods = op.problems, op.methods

-- Picard's iterates from 0 are 2 - 2^(1-k), so the error and the step after k steps are both 2^(1-k).
local halving = problems.fixed_point { T = 0.5 * I + 1, solution = { 2 } }

local function says(text, part)
  if type(text) == "table" then text = table.concat(text, "\n") end
  assert.is_truthy(text:find(part, 1, true), text)
end

describe("op.solve", function()
  it("tests the step and the error after every step, with <=", function()
    for _, stop in ipairs { "step", "error" } do
      local result = op.solve(halving, methods.picard, { stop = stop, tol = 2 ^ -40 })
      assert.same({ "converged", 41, 2 ^ -40, 2 ^ -40, 2 ^ -41, "picard" },
        { result.status, result.iterations, result.step, result.error, result.residual, result.method })
    end
  end)

  it("stops by the residual, at once if the start is a solution", function()
    assert.equal(10, op.solve(halving, "picard", { tol = 2 ^ -10 }).iterations)
    assert.equal(0, op.solve(halving, "picard", { start = 2 }).iterations)
  end)

  it("names each limit that it meets", function()
    local result = op.solve(halving, "picard", { max_iter = 3 })
    assert.same({ "max_iter", 3, 1.75 }, { result.status, result.iterations, result.x[1] })
    says(result.message, "(x = Tx) is unmet by 0.125")
    assert.equal("max_iter", op.solve(halving, "picard", { stop = "never", max_iter = 200 }).status)
    assert.equal("max_time", op.solve(halving, "picard",
      { stop = "never", max_iter = math.huge, max_time = 0.01 }).status)
    assert.equal(0, op.solve(halving, "picard", { max_iter = 0 }).iterations)
  end)

  it("shows callbacks the new state", function()
    local seen = {}
    local result = op.solve(halving, "picard", { every = 2, first_n = 5, callback = function(s)
      seen[#seen + 1] = { s.n, s.x[1], s.previous[1], s.error, s.residual }
      return s.iterations < 4
    end })
    assert.same({ { 7, 1.5, 1, 0.5, 0.25 }, { 9, 1.875, 1.75, 0.125, 0.0625 } }, seen)
    assert.same({ "stopped", 4 }, { result.status, result.iterations })
    assert.equal(5, op.solve(halving, "picard", { stop = function(s) return s.x[1] > 1.9 end }).iterations)
  end)

  it("returns the last finite iterate of a run that diverges", function()
    local result = op.solve(problems.fixed_point { T = 2 * I }, "picard", { start = { 1 } })
    assert.same({ "diverged", 1023, 2 ^ 1023 }, { result.status, result.iterations, result.x[1] })
    says(result.message, "step 1024")
    result = op.solve(problems.fixed_point { T = op.sets.box(-9, 9) * op.map(op.log) }, "picard", { start = { 2, 8 } })
    assert.equal("diverged", result.status)
    near({ math.log(math.log(2)), math.log(math.log(8)) }, result.x)
  end)

  it("does not take a small step for a solution", function()
    local crawl = methods.mann { alpha = 1e-12 }
    assert.equal("max_iter", op.solve(halving, crawl, { max_iter = 100 }).status)
    says(op.solve(halving, crawl, { stop = "step" }).warnings, "a small step is not a solution")
  end)

  it("is not fooled by a huge point or a tiny operator", function()
    local push = problems.variational_inequality { F = 0 * I + 1 }
    assert.equal("max_iter", op.solve(push, methods.projected_gradient { lambda = 1 },
      { start = 1e20, max_iter = 5 }).status)
    local faint = problems.variational_inequality { F = 1e-14 * (I - { 3, 4 }), solution = { 3, 4 } }
    assert.equal("max_iter", op.solve(faint, methods.projected_gradient { lambda = 1 }, { max_iter = 5 }).status)
    assert.is_true(op.solve(faint).error < 1e-4)
  end)

  it("does not believe a residual that rounding has wiped out", function()
    local leap = op.method { step = function(s) return 1e3 * s.x + 1 end }
    local result = op.solve(problems.fixed_point { T = I + 1, space = 1 }, leap, { max_iter = 20 })
    assert.same({ "max_iter", 0 }, { result.status, result.residual })
    says(result.message, "no solution")
  end)

  it("holds a feasible point that is not the nearest to be unsolved", function()
    local problem = problems.fixed_point { T = op.sets.box(1, 5), nearest = 0 }
    local result = op.solve(problem, "picard", { start = { 4, 5 }, max_iter = 50 })
    assert.same({ "max_iter", { T = 0, nearest = 5 } }, { result.status, result.residuals })
    says(result.warnings, "ignores the problem's nearest")
  end)

  it("says what it could not verify, and what a method ignores", function()
    local clip = op.map(function(x) return op.min(x, 1) end)
    local result = op.solve(problems.hierarchical { S = 0 * I + { 3, 0 }, T = clip }, "via", { max_iter = 50 })
    assert.equal("max_iter", result.status)
    says(result.warnings, "unverified")
    assert.equal("max_iter", op.solve(problems.hierarchical { S = 0 * I + { 3, 0 }, T = clip }, "picard",
      { max_iter = 5 }).status)
    result = op.solve(problems.hierarchical { S = 0 * I + { 3, 0 }, T = 1.5 * op.sets.box(-1, 1) - 0.5 * I }, "picard",
      { max_iter = 5 })
    assert.same({ T = 0, S = 1 }, result.residuals)
    says(result.warnings, "picard ignores the problem's S")
  end)

  it("resumes to the bits of an unbroken run", function()
    local F = op.matrix { { 1, 2 }, { -2, 1 } } + op.map(function(x) return x ^ 3 end) - { 1, 2 }
    local cases = {
      { problems.hierarchical { S = I - 0.1 * F, T = op.sets.ball(1) }, methods.ivia {} },
      { problems.fixed_point { T = op.resolvent(F, 0.01) }, methods.mann { alpha = 1 / (n + 1) } },
      { problems.variational_inequality { F = F, C = op.sets.ball(1) }, methods.golden_ratio {} },
      { problems.split_equality { A = op.matrix { { 1, 2 } }, B = op.matrix { { 3 } }, T = op.sets.box(5, 6) },
        methods.zhao {} },
      { problems.variational_inequality { F = F } },
    }
    for _, case in ipairs(cases) do
      local function run(steps, resume)
        return op.solve(case[1], case[2], { stop = "never", max_iter = steps, resume = resume, record = { "step" } })
      end
      local whole, first = run(9), run(4)
      run(1, first) -- resuming leaves a result as it was
      local rest = run(5, first)
      assert.same({ whole.x:totable(), whole.history.step, 9 },
        { rest.x:totable(), rest.history.step, rest.iterations })
    end
    refuses(function() op.solve(halving, "mann", { resume = op.solve(halving, "picard") }) end, "picard")
  end)

  it("records names, formulas and functions", function()
    local history = op.solve(halving, "picard", { stop = "never", max_iter = 5, every = 2, record = {
      "error", "x", "T", size = op.map(op.norm), index = 2 * n, gap = function(s) return 2 - s.x[1] end,
    } }).history
    assert.same({ 2, 4, 5 }, history.iterations)
    assert.same({ 2, 4, 5 }, history.evaluations)
    assert.same({ 0.5, 0.125, 0.0625 }, history.error)
    assert.same({ history.error, { 6, 10, 12 }, { 0.25, 0.0625, 0.03125 } }, { history.gap, history.index, history.T })
    near(history.size, op.vector(history.x), 0)
    refuses(function() op.solve(halving, "picard", { record = { "eror" } }) end, "did you mean 'error'")
  end)

  it("keeps the start of a path in the plane for its plot", function()
    local problem = problems.fixed_point { T = 0.5 * I }
    local first = op.solve(problem, "picard", { start = { 6, 7 }, record = "x", max_iter = 2 })
    local more = op.solve(problem, "picard", { resume = first, record = "x", max_iter = 2 })
    near({ 6, 7 }, require("opial.result").path_starts[more.history.x], 0)
  end)

  it("thins a long history, and keeps its start and its end", function()
    local result = op.solve(problems.fixed_point { T = I + 1 }, "picard",
      { start = 0, stop = "never", max_iter = 300001, record = "step" })
    local steps = result.history.iterations
    assert.same({ true, 1, 2, 300001 }, { #steps <= 2 ^ 17, steps[1], steps[2], steps[#steps] })
    says(result.warnings, "thinned")
  end)

  it("estimates the rate", function()
    local rate = op.solve(halving, "picard", { tol = 1e-12 }).rate
    assert.equal("linear", rate.kind)
    near(0.5, rate.factor, 1e-9)
    -- With T constant, Halpern's error is the last alpha times that of the anchor.
    local result = op.solve(problems.fixed_point { T = 0 * I + 2, solution = { 2 } },
      methods.halpern { alpha = n ^ -0.5 })
    near(-0.5, result.rate.exponent, 1e-3)
    says(tostring(result), "n^-0.50")
  end)

  it("refuses misuse at the user's line, and leaks nothing", function()
    local plane = problems.fixed_point { T = op.matrix { { 0.5, 0 }, { 0, 0.5 } } }
    local function misuse()
      refuses(function() op.solve(plane, "picard", { start = { 1, 2, 3 } }) end, "'start'", "sizes differ")
      refuses(function() op.solve(plane, "picard", { start = op.ones(op.weighted { 1, 2 }) }) end, "do not mix")
      refuses(function() op.solve(plane, "picard", { start = { 1, 0 / 0 } }) end, "'start'", "entry 2 is NaN")
      refuses(function() op.solve(plane, "picard", { maxiter = 5 }) end, "did you mean 'max_iter'")
      refuses(function() op.solve(plane, "picard", { stop = "eror" }) end, "did you mean 'error'")
      refuses(function() op.solve(plane, "picard", { stop = "error" }) end, "'solution'")
      refuses(function() op.solve(plane, "picard", { tol = -1 }) end, "'tol'", "-1")
      refuses(function() op.solve(plane, "cq") end, "split_feasibility", "fixed_point")
      refuses(function() op.solve(problems.fixed_point { T = I }) end, "size of the unknown")
      refuses(function() problems.hierarchical { S = I } end, "'T' is missing")
      refuses(function() problems.fixed_point { t = I } end, "did you mean 'T'")
      refuses(function() methods.mann { alpha = I } end, "'alpha'", "a schedule", "a mapping")
      refuses(function() op.solve(plane, methods.mann { alpha = function() end }, { start = 1 }) end,
        "must return a number")
      refuses(function() op.solve(problems.fixed_point { T = function() return { 1 } end }, { start = { 1, 2 } }) end,
        "sizes differ")
      refuses(function() op.solve(plane, "picard", { start = 1, callback = function() error("mine") end }) end, "mine")
      collectgarbage()
      collectgarbage()
      return core.memory()
    end
    assert.equal(misuse(), misuse())
  end)

  it("passes on a callback's error as it is", function()
    local mine = {}
    local _, raised = pcall(op.solve, problems.fixed_point { T = function() error(mine) end }, "picard", { start = 1 })
    assert.equal(mine, raised)
  end)
end)
