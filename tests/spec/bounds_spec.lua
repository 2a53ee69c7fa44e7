local op = require "opial"
local linear = require "tests.spec.linear_support"
local relative = linear.relative
local I = op.I

local function declared(constants)
  return op.map(function(x) return x + 0 end, constants)
end

local function knows(expected, T, slack)
  local known = T.known
  for name, value in pairs(expected) do
    if type(value) == "number" then
      relative(value, assert(known[name], name), slack)
    else
      assert.equal(value or nil, known[name], name)
    end
  end
end

describe("T.known", function()
  local P, Q = op.sets.ball(1), op.sets.box(0, 1)

  it("has the constants of projections and their relaxations", function()
    knows({ lipschitz = 1, cocoercive = 1, averaged = 0.5, demimetric = -1, monotone = true, projection = true }, P)
    knows({ cocoercive = 1, projection = false }, I - P)
    knows({ nonexpansive = true, averaged = false, demimetric = 0 }, 2 * P - I)
    knows({ lipschitz = 1.5, demimetric = 0.2, nonexpansive = false }, 2.5 * P - 1.5 * I)
    knows({ lipschitz = 4, demimetric = 0.6, linear = true, monotone = false }, -4 * I)
    for k = 1, 99 do
      local t = k / 100
      knows({ nonexpansive = true, averaged = t }, (1 - t) * I + t * declared { nonexpansive = true })
      assert.equal(1, (t * P + (1 - t) * Q).known.lipschitz)
    end
  end)

  it("relaxes a demimetric mapping, however that is written", function()
    local T = declared { demimetric = 0.6 }
    for _, relaxed in ipairs { 0.8 * I + 0.2 * T, I - 0.2 * (I - T), (T - I) / 5 + I } do
      knows({ demimetric = -1, lipschitz = false }, relaxed)
    end
    for _, moved in ipairs { T + 1, 0.5 * T, T + (0 * I + 1), (I + 1) * T, T * (I + 1) } do
      knows({ demimetric = false }, moved)
    end
  end)

  it("has the constants of forward steps", function()
    knows({ averaged = 0.75 }, I - 3 * declared { cocoercive = 2 })
    knows({ averaged = 0.25 }, I - 0.05 * declared { cocoercive = 0.1, lipschitz = 1 })
    knows({ nonexpansive = false }, I - 5 * declared { cocoercive = 2 })
    for _, scale in ipairs { 1, 1e-150, 1e150 } do
      local F = declared { strongly_monotone = scale, lipschitz = 2 * scale }
      knows({ lipschitz = math.sqrt(1 - 2 * 0.3 + 4 * 0.09) }, I - 0.3 / scale * F)
      knows({ cocoercive = 0.25 / scale }, F)
    end
    knows({ monotone = true, lipschitz = false }, I - (I - declared { monotone = true }))
  end)

  it("composes averaged mappings", function()
    knows({ averaged = 2 / 3, monotone = false }, P * Q)
    knows({ averaged = 0.75 }, P * Q * P)
    knows({ averaged = 0.8 }, P * (I - 1.5 * declared { cocoercive = 1 }))
    knows({ monotone = true, lipschitz = 3, cocoercive = 1 / 3 }, op.diag { 1, 3 } * Q)
  end)

  it("has the constants of a small matrix, in its space", function()
    local M = op.matrix { { 2, 2 }, { -2, 2 } }
    knows({ lipschitz = math.sqrt(8), strongly_monotone = 2, cocoercive = 0.25 }, M)
    knows({ lipschitz = math.sqrt(0.5), averaged = 0.5 }, I - M / 4 + 1)
    knows({ monotone = true, strongly_monotone = false, cocoercive = 0.2 }, op.matrix { { 1, 2 }, { 2, 4 } })
    local c, s = math.cos(0.7), math.sin(0.7)
    knows({ nonexpansive = true, averaged = false }, op.matrix { { c, -s }, { s, c } })
    local H = op.weighted { 1, 4 }
    knows({ lipschitz = 5, strongly_monotone = 1 }, op.matrix({ { 3, 4 }, { 1, 3 } }, { domain = H, range = H }))
    assert.same({ lipschitz = 1, nonexpansive = true, linear = true },
      op.matrix({ { 1, 0 }, { 0, 1 } }, { domain = H }).known)
  end)

  it("sees A* T A", function()
    for _, size in ipairs { 3, 250 } do
      local A = op.matrix(linear.random_rows(size + 1, size, 1))
      local B, square = A:adjoint(), A:norm() ^ 2
      for _, F in ipairs { B * A, A * B, B * (I - P) * A, B * ((I - Q) * A), B * (A - 1), 2 * B * (A / 2) } do
        knows({ monotone = true, lipschitz = square, cocoercive = 1 / square }, F, 0.02)
      end
      knows({ averaged = 0.5 }, I - B * (I - P) * A / square, 0.02)
      knows({ monotone = true, lipschitz = false }, B * declared { monotone = true } * A)
      knows({ monotone = false }, -1 * B * A)
    end
  end)

  it("bounds a large mapping from above, within 1%", function()
    local size, is, js = 20000, {}, {}
    for i = 1, size do is[i], js[i] = i, i % size + 1 end
    local S = op.sparse(size, size, is, js, 1)
    local B = op.sparse(size, size, js, is, 1)
    for norm, A in pairs { [2] = S - B, [4] = 2 * I - S - B, [3] = S + 2 * B } do
      local known = A.known.lipschitz
      assert.is_true(known >= norm and known <= 1.01 * norm, known)
    end
    knows({ monotone = true }, S - B)
    knows({ nonexpansive = true }, S)
  end)

  it("proves a large matrix monotone only if it is", function()
    local A, K = op.matrix(linear.random_rows(210, 220, 1)), op.matrix(linear.random_rows(220, 220, 2))
    local M = A:adjoint() * A + K - K:adjoint()
    knows({ monotone = true, strongly_monotone = false }, op.matrix(M))
    knows({ monotone = false }, op.matrix(M - 1e-6 * I))
    local least = op.matrix(M + 0.5 * I).known.strongly_monotone
    assert.is_true(least > 0.05 and least <= 0.5 + 1e-9)
  end)

  it("is quick on shared parts, and claims nothing of op.n", function()
    local T = P
    for _ = 1, 14 do T = (T + T * P) / 2 end
    knows({ nonexpansive = true }, T)
    assert.same({ linear = true }, (op.n * I).known)
  end)

  it("claims nothing that sampling refutes", function()
    local draws, drawn = op.rand(20000, 1):totable(), 0
    local function chance()
      drawn = drawn + 1
      return draws[drawn]
    end
    local function pick(list) return list[1 + math.floor(chance() * #list)] end
    local H = linear.weighted(2, 1)
    local function matrix() return op.matrix(linear.random_rows(2, 2, drawn), { domain = H, range = H }) / 2 end
    local waves = op.map(function(x) return x * op.cos(x) end, { demimetric = 0 })
    local function build(depth)
      local t, u = pick { 0.3, 0.5, 1, 1.5, 2.5, -0.5 }, chance()
      if depth == 0 then
        return pick { P, Q, I, matrix(), matrix() + I, op.diag { t, u }, op.sets.ball(0.5, 1), waves,
          op.map(op.sin, { lipschitz = 1 }), op.map(op.tanh, { cocoercive = 1 }) }
      end
      local S, T, A = build(depth - 1), build(depth - 1), matrix()
      return pick { S + T, S - T, S * T, t * S, (1 - t) * I + t * S, I - t * S, u * S + (1 - u) * T, S + u, S / t,
        A:adjoint() * S * A, t * A * S * T * (A:adjoint() + 1), op.diag { t, u } * S, { u, t } * S, S }
    end
    local claims = 0
    for case = 1, 120 do
      local T = build(1 + case % 3)
      local known = T.known
      for _, name in ipairs { "lipschitz", "strongly_monotone", "cocoercive", "averaged", "demimetric", "monotone" } do
        local constant = type(known[name]) == "number" and known[name] or nil
        local testable = name ~= "demimetric" or op.norm(T(op.zeros(H))) == 0
        if known[name] and testable and (not constant or constant ~= 0 and math.abs(constant) < math.huge) then
          claims = claims + 1
          assert.is_nil(op.falsify(T, name, { space = H, constant = constant }), name .. " of " .. tostring(T))
        end
      end
    end
    assert.is_true(claims > 150)
  end)
end)
