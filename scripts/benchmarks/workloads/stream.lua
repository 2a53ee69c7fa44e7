-- ivia with S = I - 0.4 (d x + q) and T a box. The variant "own" writes the same method with op.method.
return function(op, load_data, variant)
  local n, I = op.n, op.I
  local d, q = load_data "d", load_data "q"
  local problem = op.problems.hierarchical { S = I - 0.4 * (op.diag(d) + q), T = op.sets.box(-1, 1) }
  local params = { f = 0.5 * I, nu = (n + 1) ^ (-1 / 6), psi = (n + 1) ^ (-1 / 4), xi = (n + 1) ^ -0.5, delta = 0.5 }
  local options = { start = load_data "start" }
  if variant ~= "own" then return problem, op.methods.ivia(params), options end

  local own = op.method {
    name = "own_ivia",
    params = params,
    step = function(s, P, p)
      local move = s.x - s.previous
      local length = op.norm(move)
      local w = s.x + op.where(op.gt(length, 0), op.min(p.delta, p.xi / length), 0) * move
      local z = (1 - p.nu) * P.T(w) + p.nu * P.S(w)
      return (1 - p.psi) * z + p.psi * p.f(s.x)
    end,
  }
  return problem, own {}, options
end
