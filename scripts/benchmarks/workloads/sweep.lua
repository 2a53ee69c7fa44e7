-- Usage: opial sweep.lua POINTS STEPS TABLE. A study of ivia on 1,000 unknowns, with runs of 0.5 to 1.5 times STEPS.
local op = require "opial"

local points, steps, path = tonumber(arg[1]), tonumber(arg[2]), arg[3]
local seeds = {}
for i = 1, points do seeds[i] = i end

op.sweep({ seed = seeds }, function(p)
  local F = op.diag(op.rand(1000, p.seed)) + op.randn(1000, p.seed)
  local problem = op.problems.hierarchical { S = op.I - 0.4 * F, T = op.sets.box(-1, 1) }
  local length = math.floor(steps * (0.5 + op.rand(1, p.seed)[1]))
  return op.solve(problem, op.methods.ivia, { stop = "never", max_iter = length })
end):save(path, { columns = { "seed", "status", "iterations", "residual", "evaluations" } })
