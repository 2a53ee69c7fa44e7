local complete = require "opial.complete"
local op = require "opial"
local Scope = require "opial.repl.scope"

describe("completion", function()
  local function trap() error("completion ran the user's code") end
  local calls = 0
  local scope = Scope.new {
    op = op,
    A = op.matrix { { 1, 2 } },
    problem = op.problems.custom { residual = trap, weight = 2, width = 3 },
    own = op.method { params = { ell = 0.5, eta = 1 }, step = trap },
    list = { { inner = 1 } },
    object = setmetatable({ size = 1 }, { __index = { shrink = trap }, __pairs = trap }),
    lazy = setmetatable({}, { __index = function() calls = calls + 1 return op end }),
    counted = function() calls = calls + 1 return op end,
    text = "abc",
  }
  scope:compile("local velocity, M = 1, op.methods")()

  local function completes(code, ...)
    assert.same({ ... }, (complete.matches(code, scope)))
  end

  it("offers globals, locals and keywords", function()
    completes("x = pro", "problem")
    completes("print(velo", "velocity")
    completes("fun", "function")
    completes("'a' .. tex", "text")
  end)

  it("offers fields and methods", function()
    completes("op.sets.hal", "halfspace")
    completes("A:adj", "adjoint")
    completes("A.col", "columns")
    completes("A.adj")
    completes("problem.w", "weight", "width")
    completes("own.e", "ell", "eta")
    completes("list[1].", "inner")
    completes("object.s", "shrink", "size")
    completes("object:s", "shrink")
    completes("text:upp", "upper")
  end)

  it("offers the keys that a call takes", function()
    completes("op.methods.ivia { de", "delta = ")
    completes("M.ivia({ nu = f(1, { 2 }), ps", "psi = ")
    completes("op.problems.hierarchical {\n  S = A, -- a comment {\n  sol", "solution = ")
    completes("op.solve(problem, own { ell = 1 }, { start = { 1, 2 }, max_", "max_iter = ", "max_time = ")
    completes("op.solve(problem, own { ", "ell = ", "eta = ")
    completes("op.compare(problem, { own }, { max_i", "max_iter = ")
    completes("op.matrix({ { 1 } }, { ran", "range = ")
    completes("own { ell = '}', e", "eta = ")
  end)

  it("offers no keys where a value is due", function()
    completes("op.methods.ivia { f = de")
    completes("op.matrix { ran")
    completes("op.compare(problem, { max_")
    completes("op.solve(problem, { start = { max_")
    completes("op.solve(problem, { callback = function(s) local a, max_")
  end)

  it("offers nothing inside strings and comments, or for what is not there", function()
    for _, code in ipairs { "'op.so", "[[ op.so", "-- op.so", '"\\" op.so', "no.at.", ").", "].x", "op.no.", "." } do
      completes(code)
    end
  end)

  it("runs none of the user's code", function()
    for _, code in ipairs { "lazy.op.so", "lazy.", "counted().so", "counted { ", "lazy.solve(1, { " } do
      complete.matches(code, scope)
    end
    assert.equal(0, calls)
  end)

  it("inserts what the matches share, then lists them, and indents an empty line", function()
    assert.same({ "x_" }, { complete.at_tab("op.solve(problem, { ma", scope, 80) })
    assert.same({ "", "max_iter  max_time" }, { complete.at_tab("op.solve(problem, { max_", scope, 80) })
    assert.same({ "  " }, { complete.at_tab("if a then\n", scope, 80) })
  end)
end)
