-- The scripts that reproduce the papers, and the methods written in Lua. Expected values are the papers'.
local op = require "opial"
local support = require "tests.spec.support"
local instances = require "tests.spec.methods.instances"

local root = support.shell("pwd"):gsub("\n$", "")
local opial = support.quoted((support.build:sub(1, 1) == "/" and "" or root .. "/") .. support.build .. "/opial")

local function run_script(path, folder, environment)
  local output, status = support.shell(("cd %s && %s %s %s"):format(support.quoted(folder), environment or "", opial,
    support.quoted(root .. "/scripts/" .. path)))
  assert.equal(0, status, output)
  return output
end

-- The computed counts in the table under this caption, row by row.
local function counts(output, caption)
  local start, found = assert(output:find(caption, 1, true)), {}
  for count in output:match("\n(.-)\n\n", start):gmatch("(%d+) %(%d+%)") do found[#found + 1] = tonumber(count) end
  return found
end

describe("scripts/papers", function()
  local folder, remove, output
  setup(function()
    folder, remove = support.scratch()
    output = run_script("papers/all.lua", folder, "PATH=/nonexistent")
  end)
  teardown(function() remove() end)

  it("reproduces Nghia and Thang's tables", function()
    local rows = {}
    for k, x1, x2, distance in output:gmatch("computed +(%d+) +(%S+) +(%S+) +%S+ +(%S+)") do
      rows[#rows + 1] = { tonumber(k), tonumber(x1), tonumber(x2), tonumber(distance) }
    end
    assert.equal(12, #rows)
    for i, printed in pairs {
      [1] = { 50, -0.1695609, -0.06782436 }, [3] = { 100000, -0.17241237, -0.06896495 },
      [6] = { 500, -0.1722459, -0.06889836 }, [11] = { 10000, -0.17241221, -0.06896488 },
    } do
      support.near(printed, { rows[i][1], rows[i][2], rows[i][3] }, 1.1e-8)
    end
    assert.same({ 153678, 90399, 17075 }, { rows[4][1], rows[8][1], rows[12][1] })
    support.near({ 9.999993e-7, 9.999936e-7, 9.999643e-7 }, { rows[4][4], rows[8][4], rows[12][4] }, 1.1e-13)
  end)

  it("reproduces Tan and Li's tables", function()
    support.near({ 28, 28, 42, 42, 33, 34, 46, 47, 36, 39, 49, 51, 39, 43, 52, 56 }, counts(output, "Example 5.1: "), 1)
    support.near({ 44, 54, 97, 110, 50, 60, 105, 118, 54, 65, 109, 123, 56, 67, 112, 126 },
      counts(output, "Example 5.2: "), 7)
    support.near({ 10, 10, 20, 21, 16, 17, 23, 25, 16, 18, 24, 26, 18, 21, 26, 29 }, counts(output, "Example 5.3: "), 1)
  end)

  it("shows the rate that the theory gives for a moved solution", function()
    local exponent = output:match("%(3, %-2%) +as printed +200000 +%S+ +n^(%S+)")
    support.near(-1 / 12, tonumber(exponent), 0.02)
  end)

  it("reproduces the older methods of Ugwunnadi's table, and does not force the printed 5", function()
    local found = counts(output, "Table 1: steps until")
    for case, printed in ipairs { { 25, 24 }, { 23, 22 }, { 25, 24 }, { 25, 25 } } do
      support.near(printed, { found[3 * case - 1], found[3 * case] }, 1)
      support.near(10.5, found[3 * case - 2], 0.5)
    end
  end)

  it("says once what to install when there is no gnuplot", function()
    assert.equal(1, select(2, output:gsub("apt install gnuplot", "")))
  end)

  it("draws figures into a folder of the working directory", function()
    run_script("papers/nghia_thang.lua", folder)
    local file = assert(io.open(folder .. "/figures/nghia-thang.pdf", "rb"))
    assert.equal("%PDF", file:read(4))
    file:close()
  end)
end)

describe("scripts/variants", function()
  local function variant(name) return dofile("scripts/variants/" .. name .. ".lua") end

  -- The variants take one mapping where the built-in methods also take a list.
  local function composed(fields)
    for name, value in pairs(fields) do
      if type(value) == "table" then fields[name] = value[2] * value[1] end
    end
    return fields
  end

  local has_variant = { ugwunnadi = true, ivia = true, ceng_yao_yin = true, zhao = true }
  for _, weighted in ipairs { false, true } do
    for _, case in ipairs(instances(7, 5, 3, weighted)) do
      if has_variant[case.name] then
        it(("%s equals the built-in method%s"):format(case.name, weighted and " in a weighted space" or ""), function()
          if case.name == "zhao" then case.parameters.F, case.parameters.F2 = 1.2 * op.I, nil end
          local problem = op.problems[case.kind](composed(case.fields))
          local options = { start = case.start, previous = case.previous, stop = "never", max_iter = 12 }
          local expected = op.solve(problem, op.methods[case.name](case.parameters), options)
          local result = op.solve(problem, variant(case.name)(case.parameters), options)
          support.near(expected.x, result.x)
          support.near(expected.y or {}, result.y or {})
        end)
      end
    end
  end

  it("inertial_tseng solves a monotone inequality with no Lipschitz constant", function()
    local F = 30 * op.matrix { { 0, 1 }, { -1, 0 } } * (op.I - { 3, -2 })
    local result = op.solve(op.problems.variational_inequality { F = F, C = op.sets.box(-5, 5) },
      variant "inertial_tseng")
    support.near({ 3, -2 }, result.x, 1e-7)
  end)

  it("alternated_cq solves a split feasibility problem", function()
    local problem = op.problems.split_feasibility { A = op.matrix { { 2, 1 }, { 1, 3 } }, Q = op.sets.box(5, 5) }
    support.near({ 2, 1 }, op.solve(problem, variant "alternated_cq").x, 1e-7)
  end)

  it("each shows a run that converges when started as a script", function()
    for _, name in ipairs { "ugwunnadi", "ivia", "ceng_yao_yin", "zhao", "inertial_tseng", "alternated_cq" } do
      assert.matches(name .. ":? +converged", run_script("variants/" .. name .. ".lua", root))
    end
  end)
end)
