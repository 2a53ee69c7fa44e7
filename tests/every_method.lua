-- Takes a few steps of every built-in method, and prints one line for each: its tier, a tab, and the exact result.
-- The methods take turns among vectors that native code holds in variables, in one block and in several.
local op = require "opial"
local I, sets, problems = op.I, op.sets, op.problems

local function problems_in(H, size)
  local rows = {}
  for i = 1, 7 do rows[i] = (op.randn(size, i) / size):totable() end
  local A, B = op.matrix(rows, { domain = H }), op.diag(0.5 + op.rand(7, 8))
  local F = op.diag(0.5 + op.rand(H, 9)) + op.randn(H, 10)
  local box, ball, Q = sets.box(-0.5, 0.7), sets.ball(0.3, op.rand(H, 11)), sets.box(0.1, 0.2)
  local S = op.map(function(x) return 0.5 * op.sin(x) end, { lipschitz = 0.5 })
  local start = { start = op.randn(H, 12) }
  return {
    { problems.fixed_point { T = ball * S }, start },
    { problems.variational_inequality { F = F, C = box }, start },
    { problems.inclusion { E = box, f = F }, start },
    { problems.hierarchical { S = S, T = ball }, start },
    { problems.split_feasibility { A = A, C = ball, Q = Q }, start },
    { problems.split_fixed_point { A = A, T = ball, S = Q }, start },
    { problems.split_inclusion { A = A, E = box, f = F, G = Q, g = 0.5 * I, S = S, T = ball }, start },
    { problems.split_equality { A = A, B = B, U = ball, T = Q }, { start = { x = start.start, y = op.ones(7) } } },
    { problems.equilibrium_system {
      F = F, C = box, A = A, T = ball, S = Q, Psi1 = box, phi1 = 0.5 * I, mu1 = 0.7, Psi2 = ball, phi2 = F, mu2 = 0.4,
    }, start },
  }
end

local settings = { problems_in(3, 3), problems_in(op.L2(0, 1, { nodes = 37 }), 37), problems_in(700, 700) }

local function first_solve(cases, method)
  local refusals = {}
  for i, case in ipairs(cases) do
    local options = { start = case[2].start, stop = "never", max_iter = 6 }
    local solved, result = pcall(op.solve, case[1], method, options)
    if solved then return result, tostring(op.explain(case[1], method, options)):match "tier: (%a+)" end
    refusals[i] = result
  end
  error(table.concat(refusals, "\n"))
end

local names = {}
for name in pairs(op.methods) do names[#names + 1] = name end
table.sort(names)
for i, name in ipairs(names) do
  local result, tier = first_solve(settings[i % #settings + 1], op.methods[name] {})
  local words = { name, result.status, ("%.17g %.17g"):format(result.step, result.residual) }
  for _, entry in ipairs(result.x:totable()) do words[#words + 1] = ("%.17g"):format(entry) end
  print(tier .. "\t" .. table.concat(words, " "))
end
