-- ugwunnadi and ceng_yao_yin. The variant is the method's name, after "L2 " for an integral operator on L2[0, 1].
return function(op, load_data, variant)
  local n, I, sets = op.n, op.I, op.sets
  local name = variant:match "[%a_]+$"
  local A, H = load_data "a", nil
  if variant ~= name then
    H = op.L2(0, 1, { nodes = A.rows })
    A = op.matrix(A:totable(), { domain = H, range = H })
  end
  local function vector(label) return op.vector(load_data(label):totable(), H) end
  local q, D = vector "q", op.diag(vector "d")
  local C, Q, ball = sets.box(-1, 1), sets.box(0.1, 0.2), sets.ball(0.25 * op.norm(q))
  local small, options = 1 / (n + 2), { start = vector "start" }

  if name == "ugwunnadi" then
    local problem = op.problems.split_inclusion {
      A = A, E = C, f = D + q, G = Q, g = 0.5 * I, S = 0.5 * I + q, T = ball, W = -0.5 * I,
    }
    return problem, op.methods.ugwunnadi {
      mu = 0.3, rho = 0.5, alpha = 0.5, sigma = small, theta = 0.6, c = 1 / n, kappa = 0.5, zeta = 0.4, beta = 0.3,
      gamma = small, eta = 0.6, F = I,
    }, options
  end
  local problem = op.problems.equilibrium_system {
    F = D + q, C = C, A = A, T = ball, S = Q, tau = 0.2,
    Psi1 = C, phi1 = 0.5 * I + q, mu1 = 0.7, Psi2 = C, phi2 = D, mu2 = 0.4,
  }
  return problem, op.methods.ceng_yao_yin {
    f = 0.5 * I, epsilon = 0.5 * small, alpha = small, beta = 0.3, gamma = 0.3, lambda = 2, ell = 0.5, mu = 0.6,
    rho = 0.5,
  }, options
end
