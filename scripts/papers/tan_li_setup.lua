-- What Tan and Li's examples share: a variational inequality posed as a hierarchical problem, and the parameters.
local op = require "opial"
local n, I = op.n, op.I

local setup = {}

---@param A opial.Mapping
---@param gamma number
---@param C opial.Mapping
---@param solution opial.Point
---@return opial.Problem
function setup.problem(A, gamma, C, solution)
  return op.problems.hierarchical { S = I - gamma * A, T = C, solution = solution }
end

---Example 5.1, whose mapping has the Lipschitz constant L = sqrt(26).
---@param solution number[] the paper's is { 0, 0 }
---@param fraction number? gamma L, which is 0.9 in the paper
---@return opial.Problem
function setup.example_5_1(solution, fraction)
  local A = op.map(function(x)
    return op.vector { 2 * x[1] + 2 * x[2] + op.sin(x[1]), -2 * x[1] + 2 * x[2] + op.sin(x[2]) }
  end)
  return setup.problem(A * (I - solution), (fraction or 0.9) / math.sqrt(26), op.sets.box(-10, 10), solution)
end

local plain = { f = 0.5 * I, nu = (n + 1) ^ (-1 / 6), psi = (n + 1) ^ (-1 / 4) }
local inertial = { f = plain.f, nu = plain.nu, psi = plain.psi, xi = (n + 1) ^ (-1 / 2), delta = 0.5 }

setup.itwia, setup.ivia = op.methods.itwia(inertial), op.methods.ivia(inertial)

---In the order of the paper's columns.
setup.methods = {
  { ITWIA = setup.itwia }, { IVIA = setup.ivia }, { TWIA = op.methods.twia(plain) }, { VIA = op.methods.via(plain) },
}

return setup
