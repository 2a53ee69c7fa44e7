local op = require "opial"
local support = require "tests.spec.support"

local function run_every_method(choice)
  local command = "OPIAL_NATIVE=%s %s tests/every_method.lua"
  local output, status = support.shell(command:format(choice, support.quoted(support.build .. "/opial")))
  assert.equal(0, status, output)
  local tiers, results = {}, {}
  for tier, result in output:gmatch "(%a+)\t([^\n]*)" do
    tiers[tier], results[#results + 1] = true, result
  end
  return tiers, results
end

describe("the executor", function()
  it("gives the same bits in both tiers for every method", function()
    local slow_tiers, interpreted = run_every_method "never"
    local fast_tiers, compiled = run_every_method "always"
    assert.same({ interpreter = true }, slow_tiers)
    assert.same({ native = true }, fast_tiers)
    assert.is_true(#interpreted >= 25)
    assert.same(interpreted, compiled)
  end)

  it("takes one pass and holds two vectors for ivia on entrywise mappings", function()
    local problem = op.problems.hierarchical { S = op.diag(op.rand(3000, 1)), T = op.sets.box(-1, 1) }
    local text = tostring(op.explain(problem, op.methods.ivia {}))
    assert.matches("passes over memory: 1\n", text)
    assert.matches("vectors held: 2,", text)
  end)

  it("reads a weighted matrix once in a user's own method", function()
    local H, rows = op.L2(0, 1, { nodes = 70 }), {}
    for i = 1, 70 do rows[i] = op.rand(70, i):totable() end
    local A = op.matrix(rows, { domain = H, range = H })
    local problem = op.problems.split_feasibility { A = A, C = op.sets.ball(1), Q = op.sets.box(0, 1) }
    local own = op.method {
      name = "soft_cq",
      step = function(s, P) return P.C(s.x - 0.01 * P.A:adjoint()(op.tanh(P.A(s.x) - P.Q(P.A(s.x))))) end,
    }
    assert.matches("reads of a matrix: 1\n", tostring(op.explain(problem, own {})))
  end)
end)
