-- Tan and Li's inertial viscosity algorithm, for a hierarchical problem. It equals op.methods.ivia.
local op = require "opial"
local n, I = op.n, op.I

local ivia = op.method {
  name = "ivia",
  params = { f = 0.5 * I, nu = (n + 1) ^ (-1 / 6), psi = (n + 1) ^ (-1 / 4), xi = (n + 1) ^ -0.5, delta = 0.5 },
  step = function(s, P, p)
    local move = s.x - s.previous
    local w = s.x + op.min(p.delta, op.where(op.gt(op.norm(move), 0), p.xi / op.norm(move), 0)) * move
    local z = (1 - p.nu) * P.T(w) + p.nu * P.S(w)
    return (1 - p.psi) * z + p.psi * p.f(s.x)
  end,
}

if arg and debug.getinfo(1, "S").source == "@" .. tostring(arg[0]) then
  local F = op.matrix { { 2, 2 }, { -2, 2 } } + op.map(function(x) return op.sin(x) end)
  local problem = op.problems.hierarchical { S = I - 0.17 * F, T = op.sets.box(-10, 10), solution = { 0, 0 } }
  print(op.solve(problem, ivia, { start = { 6, 7 }, stop = "error" }))
end

return ivia
