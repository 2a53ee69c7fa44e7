-- The Nash equilibrium of a Cournot market, as a variational inequality. The price is (demand / Q)^(1 / elasticity)
-- for a total output Q, and a firm's marginal cost at output q is c + (q / L)^(1 / b).
package.path = (arg[0]:match("^(.*)/") or ".") .. "/?.lua;" .. package.path
local op, script = require "opial", require "common.script"

local options = script.options {
  { "firms", false, "a file with a row for each firm: c, L and b" },
  { "demand", 5000, "the total output at which the price is 1" },
  { "elasticity", 1.1, "the elasticity of demand" },
  { "figure", "cournot.png", "where to draw" },
  { "save", false, "a file for the outputs" },
}

local firms = options.firms and script.matrix(options, "firms"):totable()
  or { { 10, 5, 1.2 }, { 8, 5, 1.1 }, { 6, 5, 1 }, { 4, 5, 0.9 }, { 2, 5, 0.8 } }
local c, L, b = {}, {}, {}
for i, firm in ipairs(firms) do
  if #firm ~= 3 or firm[2] <= 0 or firm[3] <= 0 then script.fail("firm %d needs c, L > 0 and b > 0", i) end
  c[i], L[i], b[i] = firm[1], firm[2], firm[3]
end
if options.demand == 0 or options.elasticity * #firms <= 1 then
  script.fail("there is no equilibrium unless 'demand' is positive and 'elasticity' exceeds 1 / %d", #firms)
end
c, L, b = op.vector(c), op.vector(L), op.vector(b)

local function price(total) return (options.demand / total) ^ (1 / options.elasticity) end

-- Marginal cost less marginal revenue, firm by firm.
local F = op.map(function(q)
  local total = op.sum(q)
  return c + (q / L) ^ (1 / b) - price(total) * (1 - q / (options.elasticity * total))
end)
local problem = op.problems.variational_inequality { F = F, C = op.sets.box(0, math.huge) }
local result = op.solve(problem, { start = 10 * op.ones(#firms), tol = 2e-14 * math.max(options.demand, 5000) })
local q = result.x

-- The profit of each firm if it alone makes its output this many times as large.
local function profits(times)
  local output = times * q
  return output * (price(op.sum(q) - q + output) - c) - b / (b + 1) * output * (output / L) ^ (1 / b)
end

local curves, profit, best_gain = { x = {}, y = {} }, profits(1), -math.huge
for k = 1, 101 do
  curves.x[k] = 0.5 + (k - 1) / 100
  local other = profits(curves.x[k])
  best_gain = math.max(best_gain, op.max(other - profit))
  for i = 1, math.min(#firms, 8) do
    curves.y["firm " .. i] = curves.y["firm " .. i] or {}
    curves.y["firm " .. i][k] = other[i]
  end
end

print(result)
for i = 1, #firms do script.report("firm " .. i, "output %.6f, profit %.6f", q[i], profit[i]) end
script.report("price", "%.6f", price(op.sum(q)))
script.report("best gain by deviating", "%.3g", best_gain)
script.draw(options.figure, curves, { xlabel = "own output / output at the equilibrium", ylabel = "profit" })
script.finish(options, q, result)
