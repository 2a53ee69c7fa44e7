-- The steps of the papers' methods.
local op = require "opial"
local support = require "tests.spec.support"
local instances = require "tests.spec.methods.instances"
local twins = require "tests.spec.methods.twins"
local n, I, sets, problems, methods = op.n, op.I, op.sets, op.problems, op.methods

local function run(case, method, steps)
  return op.solve(case.problem, method,
    { start = case.start, previous = case.previous, stop = "never", max_iter = steps })
end

local function run_twin(case, steps)
  local s, y = case.plain.start, nil
  for k = 1, steps do
    local p = {}
    for name, value in pairs(case.plain.parameters) do p[name] = case.plain.schedules[name] and value(k) or value end
    s.previous, s.x, y = s.x, twins[case.name](s, case.plain.problem, p)
    s.y = y
  end
  return s.x, y
end

describe("each method", function()
  for seed, shape in ipairs { { 4, 3, false }, { 4, 3, true }, { 1, 1, true }, { 19, 37, true } } do
    it(("follows its twin with sizes %d and %d, seed %d"):format(shape[1], shape[2], seed), function()
      for _, case in ipairs(instances(seed, shape[1], shape[2], shape[3])) do
        local result, x, y = run(case, methods[case.name](case.parameters), 9), run_twin(case, 9)
        local ok, message = pcall(function()
          support.near(x, result.x, 1e-10)
          support.near(y or {}, result.y or {}, 1e-10)
        end)
        assert(ok, ("%s: %s"):format(case.name, message))
      end
    end)
  end

  it("resumes to the same bits", function()
    for _, case in ipairs(instances(5, 4, 3, true)) do
      local method = methods[case.name](case.parameters)
      local resumed = op.solve(case.problem, method, { resume = run(case, method, 3), stop = "never", max_iter = 4 })
      assert.same(run(case, method, 7).x:totable(), resumed.x:totable(), case.name)
    end
  end)
end)

describe("a step that is a ratio of squared norms", function()
  -- Scaling the points by one factor and the linear mappings by another scales each iterate by the first.
  local function iterates(size, gain)
    local A, start = gain * op.matrix { { 1, 2 }, { 3, -1 }, { 0, 1 } }, size * op.vector { 3, -4 }
    local C, Q = sets.box(-size, 2 * size), sets.box(0.5 * size * gain, size * gain)
    local runs = {
      { problems.split_feasibility { A = A, C = C, Q = Q }, methods.adaptive_cq {}, start },
      { problems.split_inclusion { A = A, E = C, G = Q }, methods.kim_majee {}, start },
      { problems.split_inclusion { A = A, E = C, G = Q }, methods.ugwunnadi { c = size / n }, start },
      { problems.equilibrium_system { A = A, F = I - 5 * size, C = C, S = Q }, methods.ceng_yao_yin {}, start },
      { problems.split_equality { A = A, B = gain * I, U = C }, methods.zhao {}, { x = start } },
    }
    for i, r in ipairs(runs) do
      runs[i] = op.solve(r[1], r[2], { start = r[3], stop = "never", max_iter = 6 }).x / size
    end
    return runs
  end

  for _, scales in ipairs { { 1e-150, 1 }, { 1e150, 1 }, { 1, 1e-150 }, { 1, 1e150 }, { 1e-200, 1 }, { 1e200, 1 } } do
    it(("survives points of size %g and a mapping of size %g"):format(scales[1], scales[2]), function()
      local scaled = iterates(scales[1], scales[2])
      for i, expected in ipairs(iterates(1, 1)) do support.near(expected, scaled[i], 1e-9) end
    end)
  end
end)

describe("zhao", function()
  it("asks for F2 if F does not fit y", function()
    local problem = problems.split_equality { A = op.matrix { { 1, 2 } }, B = I }
    support.refuses(function() op.solve(problem, methods.zhao { F = op.diag { 1, 2 } }) end, "give 'F2'")
  end)

  it("takes its first bound from the first step whose residual is not zero", function()
    -- Step 1 has r = 0 and moves x to 1. Step 2 has r = 1 and b = 2 / (1 + 1), so gamma = 1/2.
    local problem = problems.split_equality { A = I, B = I, U = sets.box(1, 2), space = 1 }
    local result = op.solve(problem, methods.zhao { alpha = 0 }, { stop = "never", max_iter = 2 })
    support.near({ 1, 0.5 }, { result.x[1], result.y[1] })
  end)
end)

describe("ceng_yao_yin", function()
  it("takes a plain extragradient step where y is inside C", function()
    local problem = problems.variational_inequality { F = 0.7 * I + op.vector { 0.1, -0.3 }, C = sets.ball(100) }
    local options = { start = { 1 / 3, 2 / 7 }, stop = "never", max_iter = 1 }
    local method = methods.ceng_yao_yin { alpha = 0, beta = 0, gamma = 0.5, lambda = 0.3 }
    support.near(op.solve(problem, methods.extragradient { lambda = 0.3 }, options).x,
      op.solve(problem, method, options).x)
  end)
end)
