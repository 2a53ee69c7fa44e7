-- op.check, and the part of it that runs in every solve.
local op = require "opial"
local support = require "tests.spec.support"
local n, I, sets, problems, methods = op.n, op.I, op.sets, op.problems, op.methods

local box = problems.fixed_point { T = sets.box(0, 1), space = 2 }

local function row(rows, name)
  for _, candidate in ipairs(rows) do
    if candidate.name:sub(1, #name) == name then return candidate end
  end
  error(("no row starts with %q in\n%s"):format(name, tostring(rows)), 2)
end

local function assert_row(status, found, text)
  assert.equal(status, found.status, found.name .. ": " .. found.detail)
  assert(found.detail:find(text or "", 1, true), found.detail)
end

local function warnings(problem, method, options)
  options = options or {}
  options.max_iter, options.stop = 2, "never"
  local result = op.solve(problem, method, options)
  assert.equal(2, result.iterations)
  return table.concat(result.warnings, "\n")
end

describe("the papers' own parameters", function()
  it("break Nghia and Thang's bound on delta, and nothing else", function()
    local C, Q = sets.halfspace({ 2, 1 }, 0), sets.hyperplane({ 2, 1, -1 }, -1)
    local problem = problems.split_fixed_point {
      A = op.matrix { { 1, 2 }, { 3, -1 }, { 0, 1 } }, C = C, Q = Q, T = C, S = Q, solution = { -5 / 29, -2 / 29 },
    }
    local growing = op.exp(n ^ 0.6)
    local method = methods.nghia_thang {
      delta = 0.5, mu = 2, lambda = 1 / (9 * n + 9), alpha = (growing + 1) / (2 * (growing + 3)),
    }
    assert.matches("delta is 0.5, which is not below 0.089", warnings(problem, method))
    assert_row("fails", row(op.check(problem, method), "delta"), "0.089")
    assert.equal("", warnings(problem, method { delta = 0.08 }))
    for _, found in ipairs(op.check(problem, method { delta = 0.08 }, { first_n = 0 })) do
      assert_row("holds", found)
    end
  end)

  it("make Ugwunnadi's first beta negative", function()
    local problem, gamma = problems.split_inclusion { A = I, W = -4 * I, space = 2 }, (n + 1) ^ -0.3
    local method = methods.ugwunnadi { gamma = gamma, beta = 0.8 - gamma, c = gamma / n ^ 0.03, kappa = 1 / 3 }
    assert_row("fails", row(op.check(problem, method), "beta in"), "-0.01225 at n = 1")
    assert.matches("beta is %-0.01225 at n = 1", warnings(problem, method))
    assert_row("holds", row(op.check(problem, method, { first_n = 2 }), "beta in"))
    assert_row("holds", row(op.check(problem, method), "kappa"), "0.4")
    assert_row("fails", row(op.check(problem, method { kappa = 0.5 }), "kappa"), "0.4")
  end)

  it("meet Tan and Li's conditions on schedules", function()
    local problem = problems.hierarchical { S = -1 * I, T = sets.ball(1), solution = { 0, 0 } }
    local method = methods.ivia { f = 0.5 * I, nu = (n + 1) ^ (-1 / 6), psi = (n + 1) ^ (-1 / 4), xi = (n + 1) ^ -0.5 }
    for _, found in ipairs(op.check(problem, method)) do assert_row("holds", found) end
    assert_row("fails", row(op.check(problem, method { xi = n ^ (-5 / 12) }), "xi / "), "is 1")
    assert_row("fails", row(op.check(problem, method { psi = (n + 1) ^ -0.5 }), "nu^2"), "inf")
    assert_row("fails", row(op.check(problem, method { nu = (n + 1) ^ -0.8 }), "change(nu)"), "inf")
  end)
end)

describe("a schedule", function()
  local H, F, U = "holds", "fails", "unknown"
  -- Whether it is in [0, 1], tends to 0, and has an infinite sum.
  for _, case in ipairs {
    { 0.5, H, F, H },
    { 0, H, H, F },
    { 1 / n, H, H, H },
    { 2 / n, F, H, H },
    { n ^ -1.0001, H, H, F },
    { n ^ -1e-3, H, H, H },
    { 1e-9 + 1 / (n + 1), H, F, H },
    { 1 - n / (n + 1), H, H, H },
    { 1 / n - 1 / (n + 1), H, H, F },
    { 0.5 ^ n, H, H, F },
    { n * op.exp(-n), H, H, F },
    { 1 / (n * op.log(n + 2)), H, H, H },
    { 1 / (n * op.log(n + 2) ^ 2), H, H, F },
    { op.log(n) / n, H, H, H },
    { 1 / op.sqrt(n + 1), H, H, H },
    { 0.5 + 1e-3 * op.log(n), F, F, H },
    { 1 / n - 1e-30, F, F, F },
    { 0.3 + 0.7 * (n % 2), H, F, H },
    { (2 + (-1) ^ n) / (3 * n), H, H, H },
    { op.sin(n) / n, F, H, U },
    { op.sin(n) ^ 2, H, U, U },
    { op.min(0.5, 10 / n), H, H, H },
    { 1 / (op.floor(n / 10) + 1), H, H, H },
    { op.where(op.lt(n, 1e6), 1 / n, 1 / n ^ 2), H, H, F },
    { op.floor(1 - 1 / (n + 1)), H, U, U },
    { 0.9 ^ n % 2, H, U, U },
    { (n / (n + 1)) ^ (n ^ 2), H, U, U },
    { function(k) return 1 / k end, U, U, U },
  } do
    it((type(case[1]) == "function" and "that is bare" or tostring(case[1])) .. " is judged rightly", function()
      local rows = op.check(box, methods.halpern { alpha = case[1] })
      assert.same({ case[2], case[3], case[4] },
        { row(rows, "alpha in").status, row(rows, "alpha ->").status, row(rows, "sum").status })
    end)
  end

  local function range_row(schedule, options)
    return row(op.check(box, methods.moudafi { alpha = schedule }, options), "alpha in (0, 1)")
  end

  it("fails at the first bad step, however late", function()
    assert_row("fails", range_row(op.where(op.eq(n, 123456789), 2, 0.5)), "2 at n = 123456789")
    assert_row("fails", range_row((1000.5 - n) / 2000), "n = 1001")
    assert_row("fails", range_row(1 / (n + 1), { first_n = 0 }), "1 at n = 0")
    assert_row("fails", range_row(op.log(n - 1) * 0 + 0.5), "nan at n = 1")
    assert_row("fails", range_row(function(k) return k / 3.5 end), "n = 4")
  end)

  it("is not faulted for what rounding does to it", function()
    assert_row("holds", range_row(n / (n + 1)))
    assert_row("holds", range_row(1 - 0.5 ^ n))
    assert_row("holds", range_row(op.exp(-n)))
  end)

  it("may have to keep away from its bounds, or never to fall", function()
    local problem = problems.split_equality { A = I, B = I, space = 1 }
    local function judged(gamma, name) return row(op.check(problem, methods.alternating_cq { gamma = gamma }), name) end
    assert_row("fails", judged(n / (n + 1), "gamma well inside"), "limit")
    assert_row("holds", judged(0.5 * n / (n + 1), "gamma well inside"))
    assert_row("holds", judged(0.5 * n / (n + 1), "next"))
    assert_row("fails", judged(0.5 + 0.1 / n, "next"), "n = 1")
  end)

  it("that is huge or deep is left undecided", function()
    local shared, deep = 1 / (n + 1), 1 / (n + 1)
    for _ = 1, 60 do shared = (shared + shared) / 2 end
    for _ = 1, 500 do deep = deep * 0.999 end
    assert.not_equal("fails", range_row(shared).status)
    assert_row("unknown", range_row(deep))
  end)

  it("never gets a verdict that its values contradict", function()
    local draws, drawn = op.rand(40000, 3), 0
    local function pick(list)
      drawn = drawn + 1
      return list[math.floor(draws[drawn] * #list) + 1]
    end
    local function formula(depth)
      if depth == 0 then return pick { n, n + 1, 2 * n + 3, 0.5, 3, 1 / (n + 2), n % 3, n - 40 } end
      local a, b = formula(depth - 1) + 0 * n, formula(pick { 0, depth - 1 })
      return pick {
        a + b, a - b, a * b, a / b, a / (a + b), a ^ 0.3, a ^ -1.5, a ^ 2, op.log(a), op.exp(-a), op.sin(a), op.abs(a),
        op.floor(a), op.min(a, b), op.max(a, b), op.where(op.lt(a, b), 0.25, b), op.tanh(a), 0.9 ^ a,
      }
    end
    local steps = {}
    for k = 1, 100 do steps[k] = k <= 60 and k or math.floor(1.2 ^ (k - 37)) end
    local decided = 0
    for _ = 1, 300 do
      local alpha = formula(pick { 1, 2, 3 })
      local found = row(op.check(box, methods.mann { alpha = alpha }), "alpha in")
      local witness = tonumber(found.detail:match("at n = (%d+)"))
      if witness then assert(not (alpha(witness) >= 0 and alpha(witness) <= 1), tostring(alpha)) end
      for _, k in ipairs(found.status == "holds" and steps or {}) do
        local value = alpha(k)
        assert(value >= -1e-9 and value <= 1 + 1e-9, ("%s is %g at %d"):format(tostring(alpha), value, k))
      end
      if found.status ~= "unknown" then decided = decided + 1 end
    end
    assert(decided > 250, decided)
  end)
end)

describe("a property of a mapping", function()
  local function nonexpansive(T) return row(op.check(problems.fixed_point { T = T }, methods.mann), "T is") end

  it("holds by what is known, fails by a counterexample, and is otherwise unknown", function()
    assert_row("holds", nonexpansive(op.matrix { { 0.6, -0.8 }, { 0.8, 0.6 } }))
    assert_row("fails", nonexpansive(2 * I), "2")
    assert_row("fails", nonexpansive(function(x) return op.sin(1.1 * x) end), "counterexample is x = ")
    assert_row("unknown", nonexpansive(function(x) return op.sin(x) end), "no counterexample")
    assert_row("holds", nonexpansive(op.map(function(x) return op.sin(x) end, { lipschitz = 1, compile = false })))
  end)

  it("is judged for each mapping of a list, and for their composition", function()
    assert_row("fails", nonexpansive { sets.ball(1), -3 * I }, "T[2]")
    assert_row("holds", nonexpansive { sets.ball(1), -1 * I })
    assert_row("unknown", nonexpansive { -1 * I, -1 * I }, "composition")
  end)

  it("is sampled within the problem's set", function()
    local function monotone(C)
      local problem = problems.variational_inequality { F = function(x) return x * x end, C = C }
      return row(op.check(problem, methods.extragradient { lambda = 0.1 }), "F is monotone")
    end
    assert_row("unknown", monotone(sets.box(0, 1)))
    assert_row("fails", monotone(sets.box(-1, 1)))
  end)

  it("bounds a step from one side when its constant is only sampled", function()
    local problem = problems.variational_inequality { F = function(x) return 4 * x end }
    assert_row("fails", row(op.check(problem, methods.extragradient { lambda = 0.3 }), "lambda"), "0.25")
    assert_row("unknown", row(op.check(problem, methods.extragradient { lambda = 0.2 }), "lambda"), "at least 4")
  end)

  it("is not refuted by a bound that is merely loose", function()
    local A = op.matrix { { 1, 0 }, { 0, 0 } } + op.matrix { { 0, 0 }, { 0, 1 } }
    local problem, method = problems.split_feasibility { A = A, Q = sets.box(0, 1) }, methods.cq { gamma = 1.9 }
    assert.equal("", warnings(problem, method))
    assert_row("holds", row(op.check(problem, method), "gamma"))
  end)
end)

describe("op.check", function()
  it("prints a line for each hypothesis", function()
    local rows = op.check(box, methods.mann { alpha = 1.5 })
    assert.equal(#rows - 1, select(2, tostring(rows):gsub("\n", "")))
    assert.matches("fails +alpha in %[0, 1%] +alpha is 1.5, which is above 1", tostring(rows))
  end)

  it("verifies a given solution, and doubts a wrong one", function()
    local function existence(solution)
      return row(op.check(problems.fixed_point { T = sets.box(0, 1), solution = solution }, "mann"), "the problem has")
    end
    assert_row("holds", existence { 1, 0 })
    assert_row("unknown", existence { 3, 0 }, "residual of 2")
  end)

  it("has no theorem for a user's method", function()
    local rows = op.check(box, op.method { step = function(s, P) return P.T(s.x) end })
    assert.equal(1, #rows)
    assert_row("unknown", rows[1], "no theorem")
  end)

  it("refuses a method for another problem, and passes on a callback's error", function()
    support.refuses(function() op.check(box, methods.cq) end, "split_feasibility")
    local broken = problems.fixed_point { T = function() error("broken") end }
    support.refuses(function() op.check(broken, methods.mann) end, "broken")
  end)
end)

describe("the checks in a solve", function()
  it("report limits and sums", function()
    assert.matches("needs sum%(alpha%) = inf", warnings(box, methods.halpern { alpha = 1 / (n + 1) ^ 2 }))
    assert.matches("needs alpha %-> 0", warnings(box, methods.halpern { alpha = 0.1 }))
  end)

  it("call no callback", function()
    local calls = 0
    local function counted(value)
      calls = calls + 1
      return value
    end
    local A = op.linear { apply = counted, adjoint = counted, domain = 2, range = 2 }
    local problem = problems.split_fixed_point { A = A, T = counted, S = I }
    calls = 0
    local result = op.solve(problem, methods.censor_segal { gamma = function() return counted(9) end },
      { stop = "never", max_iter = 1 })
    assert.equal(result.evaluations.A + result.evaluations["A*"] + result.evaluations.T + 1, calls)
    assert.same({}, result.warnings)
  end)
end)
