-- The methods' defaults: they meet the theorem, approach a solution that is not zero, and select the right one.
local op = require "opial"
local support = require "tests.spec.support"
local n, I, sets, problems, methods = op.n, op.I, op.sets, op.problems, op.methods

local FAMILIES = {
  fixed_point = { "picard", "mann", "halpern", "viscosity", "yamada", "tian" },
  variational_inequality = { "projected_gradient", "extragradient" },
  hierarchical = { "moudafi", "via", "twia", "ivia", "itwia" },
  split_feasibility = { "cq", "adaptive_cq" },
  split_fixed_point = { "censor_segal", "nghia_thang" },
  split_inclusion = { "censor_gibali_reich", "kazmi", "wen", "kim_majee", "chuasuk_kaewcharoen", "ugwunnadi" },
  equilibrium_system = { "ceng_yao_yin" },
  split_equality = { "alternating_cq", "simultaneous_cq", "zhao" },
}

local function solved(problem, method, steps, options)
  options = options or {}
  options.stop, options.max_iter = "never", steps or 20000
  return op.solve(problem, method, options)
end

local function warning(result, text)
  for _, line in ipairs(result.warnings) do
    if line:find(text, 1, true) then return line end
  end
end

local function assert_meets_theorem(problem, method, options)
  for _, row in ipairs(op.check(problem, method, options)) do
    local is_open = row.name:find("solution") or row.name:find("|x") or row.name:find("regular")
    assert(row.status == "holds" or is_open and row.status == "unknown",
      ("%s: %s: %s"):format(method, row.name, row.detail))
  end
end

local function assert_close(bound, distance, what)
  assert(distance < bound, ("%s is %g away"):format(what, distance))
end

-- Problems whose only solution is p = (2, -1, 0.5), which lies on the edge of the box. `wrap` may hide constants.
local function unique(H, wrap)
  local p, box = op.vector({ 2, -1, 0.5 }, H), sets.box(-3, 2)
  local A = op.matrix({ { 3, 1, 0 }, { -1, 4, 1 }, { 0, 1, 3 }, { 1, 0, 1 } }, { domain = H })
  local q, d = A * p, op.vector({ 2, 3, 4 }, H)
  local F, point = op.diag(d) - d * p - op.vector({ 1, 0, 0 }, H), sets.ball(0, q)
  local S, toward = wrap(I - 0.2 * F), function(slope) return wrap(slope * I + (1 - slope) * p) end
  return {
    fixed_point = { T = { S, box }, common = { T = { toward(0.6), box } } },
    variational_inequality = { F = wrap(F), C = box },
    hierarchical = { S = S, T = box },
    split_feasibility = { A = A, C = box, Q = point },
    split_fixed_point = { A = A, T = box, S = point },
    split_inclusion = {
      A = A, E = box, f = wrap(F), G = sets.box(-20, 20), g = wrap(2 * I - 2 * q), S = S, T = { box, sets.ball(9) },
      W = toward(-4),
    },
    equilibrium_system = {
      F = wrap(F), C = box, A = A, S = wrap(-2 * I + 3 * q), T = toward(-2),
      Psi1 = op.bifunction { C = box, gradient = F },
      phi1 = wrap(I - p), mu1 = 0.5, Psi2 = box, phi2 = wrap(F), mu2 = 0.2,
    },
    split_equality = { A = A, B = 2 * I, U = box, T = sets.ball(0, q / 2), solution = { x = p, y = q / 2 } },
  }, p
end

local function each_method(H, wrap, test)
  local all, p = unique(H, wrap)
  for kind, names in pairs(FAMILIES) do
    local fields = all[kind].common or all[kind]
    fields.solution = fields.solution or p
    for _, name in ipairs(names) do test(problems[kind](fields), methods[name] {}, name) end
  end
end

local function as_it_is(mapping) return mapping end
local function hidden(mapping) return function(x) return mapping(x) end end

describe("the defaults", function()
  for label, H in pairs { Euclidean = 3, weighted = op.weighted { 0.5, 1, 2 } } do
    it("approach the only solution in a " .. label .. " space, with no estimate", function()
      each_method(H, as_it_is, function(problem, method, name)
        local result = solved(problem, method)
        assert_close(5e-3, result.error, name)
        assert.is_nil(warning(result, "theorem") or warning(result, "default"))
      end)
    end)

    it("meet the theorem in a " .. label .. " space, wherever n starts", function()
      for _, first_n in ipairs { 1, 0, -5 } do
        each_method(H, as_it_is, function(problem, method)
          assert_meets_theorem(problem, method, { first_n = first_n })
        end)
      end
    end)
  end

  it("rest on estimates where constants are hidden, and say so", function()
    local estimated = {}
    each_method(3, hidden, function(problem, method, name)
      local result = solved(problem, method, 1000)
      assert_close(0.05, result.error, name)
      estimated[name] = warning(result, "rests on an estimate")
    end)
    assert.matches("cocoercivity of F is not known, so the default lambda", estimated.projected_gradient)
    assert.matches("Lipschitz constant of F", estimated.extragradient)
    assert.truthy(estimated.ugwunnadi and estimated.ceng_yao_yin and estimated.kazmi)
    assert.is_nil(estimated.halpern)
    local wen = solved(problems.split_inclusion { A = I, space = 2 }, methods.wen { D = hidden(2 * I) }, 1)
    assert.truthy(warning(wen, "of D is not known, so the default nu rests"))
  end)

  it("warn of a guess where no value meets the theorem", function()
    local rotation = problems.variational_inequality { F = op.matrix { { 0, 1 }, { -1, 0 } } }
    assert.truthy(warning(solved(rotation, methods.projected_gradient {}, 1), "the default lambda is a guess"))
  end)

  it("are not worked out for a parameter that is given", function()
    local calls = 0
    local function counted(x)
      calls = calls + 1
      return x
    end
    local problem = problems.fixed_point { T = I, nearest = { 1, 2 } }
    solved(problem, methods.tian { F = counted, f = 0.1 * I, mu = 1, sigma = 1, alpha = 1 / (n + 1) }, 3)
    solved(problem, methods.yamada { F = counted, mu = 1 }, 3)
    assert.equal(6, calls)
  end)

  it("fit the parameters that are given", function()
    local all = unique(3, as_it_is)
    local F, f = op.diag { 2, 3, 5 }, 0.9 * I + 1
    for _, case in ipairs {
      { "fixed_point", methods.yamada { F = F } },
      { "fixed_point", methods.tian { F = F, f = f } },
      { "fixed_point", methods.tian { F = F, f = f, mu = 0.15 - 0.1 / n } },
      { "hierarchical", methods.ivia { nu = (n + 1) ^ (-1 / 6) } },
      { "hierarchical", methods.ivia { nu = (n + 1) ^ -0.45 } },
      { "hierarchical", methods.itwia { psi = (n + 1) ^ -0.25 } },
      { "hierarchical", methods.itwia { psi = (n + 1) ^ -0.65 } },
      { "split_inclusion", methods.wen { D = F } },
      { "split_inclusion", methods.ugwunnadi { F = F, beta = 0.95 } },
      { "split_inclusion", methods.ugwunnadi { gamma = (n + 1) ^ -0.01 } },
      { "equilibrium_system", methods.ceng_yao_yin { gamma = 0.05 } },
      { "equilibrium_system", methods.ceng_yao_yin { beta = 0.9 - 0.5 / n, alpha = 0.01 / n } },
      { "split_equality", methods.zhao { F = 3 * I, f1 = f, f2 = 0.2 * I } },
    } do
      assert_meets_theorem(problems[case[1]](all[case[1]].common or all[case[1]]), case[2])
    end
  end)
end)

describe("a method that selects", function()
  -- Each problem is solved by the line x1 + x2 = 2, whose point nearest (a, b) is (1, 1) + (a - b) / 2 (1, -1).
  local line, sum, two = sets.hyperplane({ 1, 1 }, 2), op.matrix { { 1, 1 } }, sets.box(2, 2)
  local on_line = {
    fixed_point = { T = line },
    hierarchical = { S = line, T = sets.box(-9, 9) },
    split_inclusion = { A = sum, G = two },
    equilibrium_system = { A = sum, S = two },
    split_fixed_point = { A = sum, T = I, S = two },
    split_equality = { A = sum, B = I, T = two },
  }

  local function selected(kind, method, nearest, steps)
    local fields = { nearest = kind == "split_equality" and nearest and { x = nearest, y = 2 } or nearest }
    for name, value in pairs(on_line[kind]) do fields[name] = value end
    local start = kind == "split_equality" and { x = 7 } or { -6, 7 }
    return solved(problems[kind](fields), method, steps or 50000, { start = start })
  end

  local function assert_selects(point, result)
    assert_close(0.03, op.norm(result.x - point), result.method)
  end

  local u = op.vector { 4, 0 }
  local f, F = 0.5 * I + 0.5 * u, I - u
  local selectors = {
    halpern = { "fixed_point", { u = u } },
    viscosity = { "fixed_point", { f = f } },
    yamada = { "fixed_point", { F = F } },
    tian = { "fixed_point", { F = 2 * I, f = 0 * I + u, mu = 0.25, sigma = 0.5 } },
    via = { "hierarchical", { f = f } },
    twia = { "hierarchical", { f = f } },
    ivia = { "hierarchical", { f = f } },
    itwia = { "hierarchical", { f = f } },
    wen = { "split_inclusion", { D = F } },
    ugwunnadi = { "split_inclusion", { F = F } },
    ceng_yao_yin = { "equilibrium_system", { f = f } },
    zhao = { "split_equality", { F = F, F2 = I - 2 } },
  }

  for name, case in pairs(selectors) do
    it(name .. " finds the solution that its theorem names, and by default the nearest", function()
      assert_selects({ 3, -1 }, selected(case[1], methods[name](case[2])))
      local by_default = selected(case[1], methods[name] {}, { -1, 3 })
      assert_selects({ -1, 3 }, by_default)
      assert.is_nil(warning(by_default, "ignores"))
    end)

    it(name .. " warns only if its parameters point away from the nearest", function()
      assert.is_nil(warning(selected(case[1], methods[name](case[2]), u, 1), "ignores"))
      assert.truthy(warning(selected(case[1], methods[name](case[2]), { -1, 3 }, 1), "ignores the problem's nearest"))
    end)
  end

  it("solves the variational inequality of an F that is no distance", function()
    -- On the line, Fx = (x1, 3 x2) is normal to it at (1.5, 0.5).
    assert_selects({ 1.5, 0.5 }, selected("fixed_point", methods.yamada { F = op.diag { 1, 3 } }))
    assert_selects({ 1.5, 0.5 }, selected("split_inclusion", methods.ugwunnadi { F = op.diag { 1, 3 } }))
  end)

  it("nghia_thang finds the least norm, and warns of any other nearest", function()
    local result = selected("split_fixed_point", methods.nghia_thang {}, 0)
    assert_selects({ 1, 1 }, result)
    assert.is_nil(warning(result, "ignores"))
    assert.truthy(warning(selected("split_fixed_point", methods.nghia_thang {}, u), "ignores the problem's nearest"))
  end)

  it("selects among the hierarchical solutions, and not among the fixed points of T", function()
    -- S pushes x1 against the wall x1 = 1, and leaves x2 free. T alone would leave (-2, 3) in place.
    local fields = { S = I - op.diag { 0.5, 0 } + op.vector { 1, 0 }, T = sets.box(-5, { 1, 5 }), nearest = { -2, 3 } }
    for _, name in ipairs { "via", "twia", "ivia", "itwia" } do
      support.near({ 1, 3 }, solved(problems.hierarchical(fields), methods[name] {}, 50000).x, 0.03)
    end
    fields.A = I
    support.near({ 1, 3 }, solved(problems.split_inclusion(fields), methods.ugwunnadi {}, 50000).x, 0.03)
  end)
end)
