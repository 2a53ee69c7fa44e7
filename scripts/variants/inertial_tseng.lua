-- Not built in: Tseng's method with inertia, and a step that is carried along and shortened when F proves steep.
local op = require "opial"
local n = op.n

local inertial_tseng = op.method {
  name = "inertial_tseng",
  params = { first_step = 1, mu = 0.6, theta = 0.3, budget = 100 / (n + 1) ^ 2 },
  init = function(_, _, p) return { lambda = p.first_step } end,
  step = function(s, P, p)
    local move = s.x - s.previous
    local w = s.x + op.where(op.gt(op.norm(move), 0), op.min(p.theta, p.budget / op.norm(move)), 0) * move
    local y = P.C(w - s.lambda * P.F(w))
    local change = P.F(y) - P.F(w)
    local longest = op.where(op.gt(op.norm(change), 0), p.mu * op.norm(y - w) / op.norm(change), s.lambda)
    return y - s.lambda * change, { lambda = op.min(s.lambda, longest) }
  end,
}

if arg and debug.getinfo(1, "S").source == "@" .. tostring(arg[0]) then
  local F = op.matrix { { 0.1, 1 }, { -1, 0.1 } } * (op.I - { 3, -2 })
  local problem = op.problems.variational_inequality { F = F, C = op.sets.ball(10), solution = { 3, -2 } }
  print(op.compare(problem, { op.methods.extragradient, inertial_tseng }))
end

return inertial_tseng
