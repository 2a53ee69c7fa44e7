-- Nghia and Thang's Table 1, with the error tested after every step.
return function(op)
  local n = op.n
  local C, Q = op.sets.halfspace({ 2, 1 }, 0), op.sets.hyperplane({ 2, 1, -1 }, -1)
  local problem = op.problems.split_fixed_point {
    A = op.matrix { { 1, 2 }, { 3, -1 }, { 0, 1 } }, C = C, Q = Q, T = C, S = Q, solution = { -5 / 29, -2 / 29 },
  }
  local method = op.methods.nghia_thang { delta = 0.5, mu = 2, lambda = 1 / (n + 2), alpha = (n + 1) / (2 * (n + 3)) }
  return problem, method, { start = { 0, 0 }, first_n = 0, stop = "error", tol = 0 }
end
