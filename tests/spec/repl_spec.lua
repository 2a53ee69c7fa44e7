local op = require "opial"
local show = require "opial.repl.show"

-- luacheck: ignore 122
-- Types the lines at any prompt that fn opens, and gives what was printed, without the prompts.
local function typing(lines, fn)
  local stdin, stdout, stderr, print, printed = io.stdin, io.stdout, io.stderr, _G.print, {}
  local sink = { flush = function() end }
  function sink.write(_, text)
    if not text:find("> $") and text ~= "\n" then printed[#printed + 1] = text end
  end
  io.stdin, io.stdout, io.stderr = { read = function() return table.remove(lines, 1) end }, sink, sink
  _G.print = function(text) sink:write(tostring(text)) end
  local ok, message = pcall(fn or require("opial.repl").main)
  io.stdin, io.stdout, io.stderr, _G.print = stdin, stdout, stderr, print
  assert(ok, message)
  return printed
end

describe("the prompt", function()
  it("prints expressions, also over several lines", function()
    assert.same({ "3", "a\tnil\t2", "7", "(1, 2)", "4" },
      typing { "1 + 2", "'a', nil, 2", "3 +", "4", "op = require 'opial'", "op.vector {", "1, 2 }", "=4" })
  end)

  it("keeps top-level locals as one file would", function()
    assert.same({ "1\t2", "2\t2", "nil\tnil" }, typing {
      "local x = 1", "local function first() return x end", "local x = x + 1 -- hides the first", "first(), x",
      "local count = 0; local function bump() count = count + 1 return count end", "do bump() end", "bump(), count",
      "do local inner = 1 end", "inner, rawget(_G, 'x')",
    })
  end)

  it("lets a formula use its locals", function()
    assert.same({ "(3, 6)" }, typing {
      "local op = require 'opial'", "local a = 3", "local T = op.map(function(x) return a * x end)",
      "a = 4", "T { 1, 2 }",
    })
  end)

  if not rawget(_G, "jit") then
    it("keeps constants", function()
      assert.same({ "5" }, typing { "local c <const> = 4", "c + 1" })
    end)
  end

  it("reports an error and goes on", function()
    local printed = typing {
      "x = = 1", "error({ code = 7 })", "local function f()", "error('deep')", "end", "(f())", "1",
    }
    assert.matches("^stdin:1: unexpected symbol", printed[1])
    assert.equal("{ code = 7 }", printed[2])
    assert.matches("^stdin:2: deep\n  at stdin:2, in f\n  at stdin:1$", printed[3])
    assert.equal("1", printed[4])
  end)

  it("takes no line that only its own wrapping would make whole", function()
    assert.matches("^stdin:1: ", typing { "end, function()" }[1])
  end)
end)

describe("op.repl", function()
  it("reads and writes locals, arguments and upvalues", function()
    local outer, unnamed, seen = 1, 2, nil
    local function stopped(argument)
      local inner = outer + 10
      op.repl()
      seen = { argument, inner, outer }
    end
    local printed = typing({ "argument, inner, outer, unnamed", "argument, inner, outer = 6, nil, 8", "unnamed = 9" },
      function() stopped(5) end)
    assert.matches("^Stopped at .*repl_spec.lua:%d+", printed[1])
    assert.equal("5\t11\t1\t2", printed[2])
    assert.same({ 6, nil, 8 }, seen)
    assert.equal(9, unnamed)
  end)

  it("reaches the locals of enclosing functions, and shares them with the script's functions", function()
    local lines = { "count = 10; print(bump() + count + far)", "far = 0", "cont", "error('unread')" }
    local printed = typing(lines, function()
      local count, far = 0, 100
      local function bump() count = count + 1 return count end
      local function stopped() op.repl() end
      stopped()
      _G.print(bump() + far)
    end)
    assert.same({ "122", "12" }, { printed[2], printed[3], printed[4] })
  end)

  it("works inside a callback of a solve", function()
    local result
    local printed = typing({ "s.x", "go_on = false" }, function()
      result = op.solve(op.problems.fixed_point { T = op.I }, op.method { step = function(s) return s.x / 2 end }, {
        start = { 8 }, stop = "never", callback = function(s)
          local go_on = s ~= nil
          op.repl()
          return go_on
        end,
      })
    end)
    assert.same({ "(4)", "stopped" }, { printed[2], result.status })
  end)
end)

describe("a value at the prompt", function()
  it("shows a table's contents in order", function()
    assert.equal('{ 1, "a\\n", [true] = {}, [7] = 0, b = { (1, 2) }, ["end"] = 1 }',
      show { 1, "a\n", b = { op.vector { 1, 2 } }, ["end"] = 1, [true] = {}, [7] = 0 })
    assert.equal("own", show(setmetatable({}, { __tostring = function() return "own" end })))
    assert.equal("function op.sets.ball(radius [, center])", show(op.sets.ball))
  end)

  it("is shortened if it is long, deep or endless", function()
    local list, rows, loop = {}, {}, {}
    for i = 1, 1e5 do list[i] = i end
    for i = 1, 1000 do rows["row" .. i] = { list, list, ("x"):rep(1000), list } end
    loop.self = loop
    assert.equal("{ 1, 2, 3, ... 99994 more, 99998, 99999, 100000 }", show(list))
    assert.equal("{ self = <cycle> }", show(loop))
    assert.equal("{ { { {...} } } }", show { { { { 1 } } } })
    assert.matches("%.%.%. %(1000000 bytes%)$", show(("x"):rep(1e6)))
    assert.is_true(#show(rows) < 5000)
  end)
end)
