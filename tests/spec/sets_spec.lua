local op = require "opial"
local support = require "tests.spec.support"
local near, refuses, sets = support.near, support.refuses, op.sets

describe("sets", function()
  it("project on planes in the inner product of the space", function()
    near({ 0.5, 0.5 }, sets.halfspace({ 1, 1 }, 1) { 2, 2 })
    near({ 0.25, 0.25 }, sets.hyperplane(1, 1)(op.zeros(op.weighted { 1, 3 })))
  end)

  it("project on an intersection, and not just into it", function()
    local lens = sets.intersection(sets.ball(5, { 3, 0 }), sets.ball(5, { -3, 0 }))
    near({ 0, 4 }, lens { 0.5, 9 })
    assert.is_true(lens:contains { 0, 4 })
    assert.is_false(lens:contains { 0, 4.001 })
    refuses(function() sets.intersection { sets.ball(1), sets.ball(1, { 3, 0 }) } { 0, 1 } end, "meet")
  end)

  it("threshold for the l1 norm", function()
    local h = op.functions.l1 { 1, 2 }
    near({ 2.5, 0 }, h:prox(0.5) { 3, -0.5 })
    near(4, h:value { 3, -0.5 })
    assert.is_nil(h.gradient)
  end)
end)
