-- Sparse signal recovery as split feasibility: find x with |x|_1 <= radius and |Ax - b| <= misfit.
package.path = (arg[0]:match("^(.*)/") or ".") .. "/?.lua;" .. package.path
local op, script = require "opial", require "common.script"

local options = script.options {
  { "matrix", false, "a file with the matrix A" },
  { "data", false, "a file with the measurements b" },
  { "radius", false, "the bound on the l1 norm; needed with files", number = true },
  { "misfit", false, "the bound on |Ax - b|; with files it is 0 unless given", number = true },
  { "size", 4096, "the length of the made-up signal", least = 64 },
  { "noise", 0.001, "the standard deviation of its measurements' noise" },
  { "figure", "sparse_recovery.png", "where to draw" },
  { "save", false, "a file for x" },
}

local A, b, truth
local radius, misfit = options.radius, options.misfit
if options.matrix or options.data then
  A = script.matrix(options, "matrix")
  b = script.vector(options, "data", A.rows)
  if not radius then script.fail("'radius' is missing: the bound on the l1 norm of the signal") end
else
  -- A spike at every 64th entry on average, and a quarter as many measurements as entries.
  local size, rows = options.size, {}
  for i = 1, math.floor(size / 4) do rows[i] = op.randn(size, i) / math.sqrt(size / 4) end
  local spikes, chance = op.zeros(size):totable(), op.rand(size, 0)
  for k = 1, math.floor(size / 64) do
    spikes[1 + math.floor(chance[k] * size)] = (-1) ^ k * (0.5 + chance[size + 1 - k])
  end
  A, truth = op.matrix(rows), op.vector(spikes)
  local noise = options.noise * op.randn(A.rows, -1)
  b = A * truth + noise
  radius, misfit = radius or op.sum(op.abs(truth)), misfit or op.norm(noise)
end

local problem = op.problems.split_feasibility { A = A, C = op.sets.l1_ball(radius), Q = op.sets.ball(misfit or 0, b) }
local result = op.solve(problem, { tol = 1e-8 * op.norm(b), max_iter = 20000 })
local x = result.x

print(result)
script.report("l1 norm", "%.6g, at most %.6g", op.sum(op.abs(x)), radius)
script.report("misfit", "%.6g, at most %.6g", op.norm(A * x - b), misfit or 0)
if truth then script.report("relative error", "%.3g", op.norm(x - truth) / op.norm(truth)) end
script.draw(options.figure, { { recovered = x }, truth and { error = x - truth } }, { size = { 7, 3 } })
script.finish(options, x, result)
