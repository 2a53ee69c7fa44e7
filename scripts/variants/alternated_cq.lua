-- Not built in: the self-adaptive CQ method with inertia in every other step, so that the steps between can correct it.
local op = require "opial"

local alternated_cq = op.method {
  name = "alternated_cq",
  params = { rho = 0.8, theta = 0.7 },
  step = function(s, P, p)
    local w = s.x + op.where(op.eq(s.n % 2, 0), p.theta, 0) * (s.x - s.previous)
    local r = P.A(w) - P.Q(P.A(w))
    local slope = P.A:adjoint()(r)
    local length = op.where(op.gt(op.norm(slope), 0), (op.norm(r) / op.norm(slope)) ^ 2, 0)
    return P.C(w - p.rho / 2 * length * slope)
  end,
}

if arg and debug.getinfo(1, "S").source == "@" .. tostring(arg[0]) then
  local problem = op.problems.split_feasibility {
    A = op.matrix { { 3, 1 }, { 1, 1 } }, C = op.sets.box(0, 5), Q = op.sets.box({ 5, 3 }, { 5, 3 }),
    solution = { 1, 2 },
  }
  print(op.compare(problem, { op.methods.cq, op.methods.adaptive_cq { rho = 0.8 }, alternated_cq }))
end

return alternated_cq
