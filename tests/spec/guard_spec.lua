local op = require "opial"
local guard = require "opial.guard"
local is_traced = require("opial.core").is_traced

local jit = rawget(_G, "jit")

--- Globals for the code under test, without busted's replacements.
local function environment()
  local env = setmetatable({ op = op, guard = guard, unpack = table.unpack or unpack }, { __index = _G })
  env._G, env.assert = env, assert(load("return assert"))()
  return env
end

local function compile(source, name, env)
  return assert(load(source, name or "@case.lua", "t", env or environment()))
end

local OUTSIDE = [[
  local count, list, object, vector = 0, { 3, 1, 2 }, { field = 1 }, op.vector { 1, 2, 3 }
  local random, words = math.random, ("a b c"):gmatch("%a")
  local thread = coroutine.create(function() coroutine.yield(1) end)
  local generator = coroutine.wrap(function() coroutine.yield(1) end)
  local function counter() count = count + 1 return count end
  local Box = { __eq = function(a, b) return op.eq(a[1], b[1]) end, __lt = function(a, b) return op.lt(a[1], b[1]) end }
  local function box(value) return setmetatable({ value }, Box) end
  local function state() return { count, list, object, vector:totable(), rawget(_G, "leak"), getmetatable(list) } end
]]
OUTSIDE = OUTSIDE:gsub("\n", " ")

--- Each puts a statement on line 3 of a chunk that returns a formula in x.
local SETTINGS = {
  directly = "\nlocal function formula(x)\n%s\nreturn x end",
  ["in a helper's helper"] = [[

    local function deep(x)
      %s
    end
    local function helper(x) deep(x) return x end
    local function formula(x) return helper(x) end]],
  ["under pcall"] = "\nlocal function formula(x) pcall(function()\n%s\nend) return x end",
  ["in a coroutine"] =
    "\nlocal function formula(x) coroutine.resume(coroutine.create(function()\n%s\nend)) return x end",
  ["in a metamethod"] = "\nlocal function formula(x) local _ = -setmetatable({}, { __unm = function()\n%s\nend }) end",
  ["in a nested reading"] = "\nlocal function formula(y) pcall(guard.read, function(x)\n%s\nend, y) return y end",
}

local function build(setting, statement)
  return compile(OUTSIDE .. setting:format(statement) .. " return formula, state")()
end

local function refusal(fn, ...)
  local succeeded, message = pcall(guard.read, fn, ...)
  assert.is_false(succeeded)
  return message
end

local function assert_has(text, part)
  assert(tostring(text):find(part, 1, true), ("expected %q in %q"):format(part, tostring(text)))
end

local REFUSED = {
  ["== or ~="] = {
    "if x == 0 then end", "if x ~= 50 then end", "if 0.5 == x then end", "local y = x == x", "if x == 1e9 then end",
    "local k = 3 if k == x then end", "if x == vector then end", "while x + 1 == 2 do end",
    "local y = op.lt(x, 1) == true", "local y = op.lt(x, 1) ~= false",
    "local y = box(x) == box(1)",
  },
  ["with <, <="] = {
    "if x < 0 then end", "if x <= 0.5 then end", "if x > 1 then end", "if 1e9 >= x then end", "repeat until x < x",
    "local y = box(x) < box(1)",
  },
  ["traced test"] = {
    "if op.lt(x, 1) then end", "local y = op.gt(x, 1) and 1 or 2", "local y = not op.eq(x, 1)",
    "local t = op.ne(x, 1) local y = t or 2", "while not op.ge(x, 1) do end", "assert(op.le(x, 1))",
  },
  indexes = { "local y = list[x]", "local t = {} t[x] = 1", "local t = { [x + 1] = 1 }", "local y = vector[x]" },
  ["for loop"] = { "for _ = 1, x do end", "for _ = x, 3 do end", "for _ = 1, 3, x do end" },
  string = { "local y = 'a' .. x .. 'b'", "tostring(x)", "string.format('%s', x)", "local y = ('a'):rep(x)" },
  ["op.sin"] = { "math.sin(x)", "local f = math.sin f(x)", "pcall(math.sin, x)", "do return math.sin(x) end" },
  ["op.max"] = { "math.max(1, x)" },
  ["passes a traced value"] = {
    "rawget(list, x)", "rawequal(x, 1)", "select(x, 1, 2)", "tonumber(x)", "unpack(list, x)", "rawset({}, x, 1)",
    "table.insert({}, x, 1)", "table.remove({ 1 }, x)", "table.concat { x }", "next(list, x)", "getmetatable(x)",
    "for _ in ipairs(x) do end", "table.move(list, 1, x, 1, {})",
  },
  ["type of"] = { "if type(x) == 'number' then end" },
  sorts = { "table.sort { x, 1 }", "table.sort({ 1, 2 }, function(i, j) return op.lt(i * x, j) end)" },
  ["math.random"] = { "math.random()", "random(3)", "pcall(random)", "math.randomseed(1)", "do return random() end" },
  ["calls print"] = { "print('a')", "pcall(print, 'a')", "xpcall(pcall, error, print)", "('a'):gsub('a', print)" },
  ["calls os."] = { "os.time()", "os.clock()", "os.getenv('HOME')" },
  ["calls io."] = { "io.write('')", "io.read()" },
  ["calls op."] = { "op.help()", "op.load('a.csv')", "op.sweep({ a = { 1 } }, counter)" },
  ["calls collectgarbage"] = { "collectgarbage('count')" },
  ["calls debug."] = { "debug.sethook()", "debug.setupvalue(counter, 1, 5)" },
  ["from outside"] = { "words()", "for _ in words do end", "generator()", "io.stdout:write('')" },
  coroutine = { "coroutine.resume(thread)" },
  module = { "require 'no.such.module'" },
  ["variable 'count'"] = { "count = 1", "count = x", "count = 'a'", "count = nil", "(function() count = 2 end)()" },
  ["global 'leak'"] = { "leak = 1", "leak = x", "_G.leak = 1", "function leak() end" },
  ["field 'field'"] = { "object.field = 2", "setmetatable({}, { __newindex = object }).field = 2" },
  ["a table that was made outside"] = {
    "list[1] = 0", "list[#list + 1] = x", "local t = { list } t[1][1] = 0", "table.insert(list, 1)",
    "rawset(list, 1, 0)", "setmetatable(list, {})", "table.sort(list)", "table.move({ 0 }, 1, 1, 1, list)",
    "table.remove(list)", "pcall(table.insert, list, 1)",
  },
  vector = { "vector[1] = 3", "x[1] = 3", "local v = op.zeros(2) v[1] = x" },
  ["catches an error"] = {
    "pcall(op.zeros, x)", "pcall(function() return op.zeros(x) end)",
    "pcall(setmetatable({}, { __call = function() op.zeros(x) end }))",
  },
}
if not jit then
  REFUSED["bit operator"] = { "local y = x & 1", "local y = ~x", "local y = count << x" }
  REFUSED["math.type"] = { "math.type(x)" }
end

--- Each leaves 6 in `y`.
local ACCEPTED = {
  "local y = 0 for _, v in ipairs(list) do y = y + v end",
  "local y = 5 for _, v in pairs(object) do y = y + v end",
  "local variant, y = 'a', 0 local z = x if variant == 'a' and count < 1 and list[1] == 3 then y = 6 end",
  "local y = 0 if x ~= nil and x ~= 'auto' and x ~= false then y = 6 end",
  "local y = 0 if x then y = (x or 1) and 6 end if not x then y = 0 end",
  "local t = { x, a = {} } t.a.b = 6 t[2] = x t.x = x local y = t.a.b",
  "local y = 0 local function add(k) y = y + k end add(2) add(4)",
  "local t = {} table.insert(t, x) table.insert(t, 1, x) rawset(t, 3, x) table.remove(t) local y = 3 * #t",
  "local function count_of(...) return select('#', ...) end local y = 3 * count_of(select(2, x, x, x))",
  "local function down(k, a) if k == 0 then return a end return down(k - 1, a + 1) end local y = down(6, 0)",
  "local C = {} C.__index = C function C:set(v) self.v = v return 6 end local y = setmetatable({}, C):set(x)",
  "local t = { 3, 6, 1 } table.sort(t, function(a, b) return a > b end) local y = t[1]",
  "local t = { { 2, x }, { 6, x } } table.sort(t, function(a, b) return a[1] > b[1] end) local y = t[1][1]",
  "local y = 0 for k in ('1 2 3'):gmatch('%d') do y = y + tonumber(k) end",
  "local y = 0 for k in coroutine.wrap(function() for i = 1, 3 do coroutine.yield(i, x) end end) do y = y + k end",
  "local y = #select(2, pcall(error, 'abcdef'))",
  "local _, e = pcall(function() error { code = 6 } end) local y = e.code",
  "local y = select(3, assert(pcall(function(a) return a + 1, 6 end, x)))",
  "local y = math.floor(math.sqrt(40) + math.sin(0)) + #('%s'):format('') + math.deg(0)",
  "local v = op.zeros(2) v[1] = 6 local y = v[1]",
  "local t = vector:totable() t[1] = 6 local y = t[1]",
  "local y = require('opial') == op and op.where(op.lt(x, 1), x, 2) and 6",
  "local y = op.rand(2, 7)[1] == op.rand(2, 7)[1] and 6",
  "local y = load('local t = {} t.a = ... return t.a')(6)",
}

describe("a formula", function()
  for cause, statements in pairs(REFUSED) do
    for _, statement in ipairs(statements) do
      it("is refused for: " .. statement, function()
        for name, setting in pairs(SETTINGS) do
          local formula, state = build(setting, statement)
          local before = state()
          local message = name .. ": " .. refusal(formula, op.n)
          for _, part in ipairs { name .. ": case.lua:3: ", cause, "op.where", "compile = false" } do
            assert_has(message, part)
          end
          assert.same(before, state())
        end
      end)
    end
  end

  for _, statement in ipairs(ACCEPTED) do
    it("may say: " .. statement, function()
      for _, setting in pairs(SETTINGS) do
        local formula = build(setting, statement .. " if y ~= 6 then wrong = true end")
        guard.read(formula, op.n)
      end
      assert.equal(6, guard.read(build(SETTINGS.directly, statement .. " do return y end"), op.n))
    end)
  end

  it("returns all of its results, and passes its own errors on", function()
    assert.same({ 1, nil, 3 }, { guard.read(function(...) return ... end, 1, nil, 3) })
    local problem = {}
    assert.equal(problem, refusal(compile "error((...))", problem))
  end)

  it("may not write to the tables that it is given, since the write would be lost", function()
    local s = { x = op.n, inner = { {} } }
    assert_has(refusal(compile "local s = ... s.x = 1", s), "carried state")
    assert_has(refusal(compile "local s = ... s.inner[1].y = 2", s), "case.lua:1:")
    assert.same({ {} }, s.inner)
  end)

  it("is judged by what runs, not by what shares its line", function()
    local source = "local x, k = ... local a = x if k == 1 then a = k end if a == 1 then return 'one' end"
    assert.equal("one", guard.read(compile(source), op.n, 1))
    assert_has(refusal(compile(source), op.n, 2), "case.lua:1:")
  end)

  it("is judged in a stripped chunk, and blamed on its caller", function()
    local function stripped(source) return assert(load(string.dump(compile(source), true))) end
    assert.is_true((is_traced(guard.read(stripped "local x, k = ... if k == 1 then return x * 2 end", op.n, 1))))
    assert_has(refusal(compile "local f, x = ...\nf(x)", stripped "return (...) == 1", op.n), "case.lua:2:")
    assert_has(refusal(stripped "return (...) == 1", op.n), "guard_spec.lua:")
  end)

  it("is judged among many constants", function()
    local lines = { "local x, t = ..., {}" }
    for i = 1, 300 do lines[#lines + 1] = ("t.k%d = %d.5"):format(i, i) end
    local start = table.concat(lines, " ")
    assert.equal(300.5, guard.read(compile(start .. " if x ~= nil and x ~= 'z' then return t.k300 end"), op.n))
    assert_has(refusal(compile(start .. " return x == 0.25"), op.n), "== or ~=")
    assert_has(refusal(compile(start .. " leak = 1"), op.n), "global 'leak'")
  end)

  it("is not trusted for the name of its folder", function()
    assert_has(refusal(compile("return (...) == 0", "@/home/lua/opial/run.lua"), op.n), "run.lua:1:")
  end)

  it("may not print, even through Opial's own code", function()
    local original = _G.print
    finally(function() _G.print = original end)
    _G.print = require("opial.core").expose(function() end)
    assert_has(refusal(compile "print(1)"), "calls print")
  end)

  it("may be a library function", function()
    assert_has(refusal(math.sin, op.n), "op.sin")
    assert.is_true((is_traced(guard.read(op.sin, op.n))))
  end)

  it("is judged after its helpers have run hot", function()
    local helper = compile "local x, hits = ..., 0 for _ = 1, 300 do if x == 0 then hits = hits + 1 end end"
    for _ = 1, 300 do helper(op.n) end
    assert_has(refusal(helper, op.n), "== or ~=")
  end)

  it("cannot retry its way past a refusal", function()
    assert_has(refusal(compile "local x = ... repeat until pcall(function() return x == 0 end)", op.n), "== or ~=")
  end)

  it("may not write to the locals of the formula around it", function()
    local outer = compile "local x, last, t = ..., 0, {}\nguard.read(function() last = x end)"
    assert_has(refusal(outer, op.n), "case.lua:2: the function is not a formula: it writes to the variable 'last'")
    assert.equal(2, guard.read(compile "local t = guard.read(function() return {} end) t.a = 2 return t.a"))
  end)

  it("may not use what an earlier reading made", function()
    local made = guard.read(compile "local k = 0 return function() k = k + 1 end")
    assert_has(refusal(made), "variable 'k'")
  end)

  it("leaves a coroutine that it made free to run", function()
    local generator = guard.read(compile "return coroutine.wrap(function() leak = 1 return leak end)")
    assert.equal(1, generator())
  end)

  it("keeps memory flat", function()
    local formula = compile "local x = ... local t = { x } local function f() return t[1] end return f()"
    local function used_after(reads)
      for _ = 1, reads do guard.read(formula, op.n) end
      for _ = 1, 3 do collectgarbage() end
      return collectgarbage "count"
    end
    local before = used_after(1000)
    assert.is_true(used_after(20000) - before < 100)
  end)
end)

describe("the engine's readings", function()
  local problem = op.problems.fixed_point { T = 0.5 * op.I }

  local function run(source, options)
    local method = op.method { name = "own", params = { rate = 1 / op.n }, step = compile(source) }
    return op.solve(problem, method, options or { start = { 8 }, max_iter = 3, stop = "never" })
  end

  local function assert_refused(place, cause, ...)
    local succeeded, message = pcall(...)
    assert.is_false(succeeded)
    assert_has(message, place .. ": the function is not a formula")
    assert_has(message, cause)
  end

  it("guard maps, steps and trials", function()
    assert_refused("case.lua:2", "==", op.map, compile "local x = ...\nif x[1] == 0 then return x end return -x")
    assert_refused("case.lua:2", "==", run, "local s = ...\nif s.n == 50 then return s.x end return 0.5 * s.x")
    assert_refused("case.lua:2", "indexes", run, "local s = ...\nreturn (({ 0.5 })[s.n] or 1) * s.x")
    assert_refused("case.lua:2", "with <", run, "local s, _, p = ...\nreturn p.rate > 0.1 and s.x or -s.x")
    assert_refused("case.lua:2", "variable 'y'", run,
      "local s, y = ...\nop.backtrack(1, 0.5, function(t) y = t * s.x return op.le(t, 0.3) end) return y")
  end)

  it("run what they refused under compile = false", function()
    local source = "local s = ... if s.n == 2 then return s.x + 1 end return 0.5 * s.x"
    assert.equal(2.5, run(source, { start = { 8 }, max_iter = 3, stop = "never", compile = false }).x[1])
  end)

  it("let a bare function do as it likes, but not draw", function()
    local calls = 0
    local counting = 2 * op.I * function(v)
      calls = calls + 1
      return v
    end
    assert.equal(7, op.map(function(x) return x + counting { 3 } end) { 1 }[1])
    assert.equal(1, calls)
    local noisy = 2 * op.I * compile "return (...) +\nmath.random()"
    assert_refused("case.lua:2", "math.random", op.map, function(x) return x + noisy { 3 } end)
  end)

  it("guard a bare function that the formula made", function()
    assert_refused("case.lua:2", "global 'leak'", op.map,
      compile "local x = ... local T = 2 * op.I * function(v)\nleak = 1 return v end return x + T { 1 }")
  end)

  it("keep such a function from misreading a traced value when it runs later", function()
    local step = "local s, count = ..., 0 return (op.I * function(v)\n%s return 0.5 * v end)(s.x)"
    local succeeded, message = pcall(run, step:format "if s.n == 2 then return v end")
    assert.is_false(succeeded)
    assert_has(message, "case.lua:2: a bare function that was made inside a formula")
    assert.equal(1, run(step:format "count, calls = count + 1, math.random() pcall(op.zeros, 'a')").x[1])
  end)

  it("guard a callable object among the arguments", function()
    local object = setmetatable({ calls = 0 }, { __call = compile "local self, x = ...\nself.calls = 1 return x" })
    assert_refused("case.lua:2", "field 'calls'", guard.read, function(P) return P[1](op.n) end, { object })
  end)

  it("tell a traced vector's type, which a real one shares", function()
    local step = "local s = ... if type(s.x) == 'table' then return s.x end return 0.5 * s.x"
    assert.equal(1, run(step).x[1])
  end)

  it("keep outside values as they were when #x puts the reading off", function()
    local scale, shifts = 2, { 10, 20 }
    local T = op.map(function(x)
      local entries = {}
      for i = 1, #x do entries[i] = scale * x[i] + shifts[i] end
      return op.vector(entries)
    end)
    scale, shifts[2] = 3, 0
    assert.same({ 12, 24 }, T { 1, 2 }:totable())
    assert_refused("case.lua:2", "==", op.map(compile "local x = ... local n = #x\nreturn x[n] == 0"), { 1 })
  end)
end)

describe("a hook of the program", function()
  local saved

  before_each(function() saved = { debug.gethook() } end)
  after_each(function() debug.sethook(saved[1], saved[2] or "", saved[3]) end)

  it("is restored after a reading and after a refusal", function()
    local function hook() end
    debug.sethook(hook, "l", 500)
    guard.read(compile "return 1")
    refusal(compile "print()")
    assert.same({ hook, "l", 500 }, { debug.gethook() })
  end)

  it("sees the formula's lines", function()
    local lines = {}
    debug.sethook(function(_, line)
      if debug.getinfo(2, "S").source == "@case.lua" then lines[line] = true end
    end, "l")
    guard.read(compile "local a = 1\nlocal b = a\nreturn b")
    assert.same({ true, true, true }, lines)
  end)

  it("can end an endless formula, and stays removed if it removed itself", function()
    local endless = compile "while true do end"
    debug.sethook(function()
      debug.sethook()
      error("interrupted", 0)
    end, "", 100000)
    assert.equal("interrupted", refusal(endless))
    assert.is_nil((debug.gethook()))
  end)

  it("cannot read a formula, since nothing would watch it", function()
    local message
    debug.sethook(function() message = message or select(2, pcall(guard.read, os.time)) end, "l")
    debug.sethook()
    assert_has(message, "inside a debug hook")
  end)
end)

describe("a frozen function", function()
  it("keeps its upvalues, tables, vectors and helpers", function()
    local fn, change = compile [[
      local k, t, v = 1, { inner = { 10 } }, op.vector { 100 }
      local Class = { get = function() return 1000 end }
      local object = setmetatable({}, { __index = Class })
      t.self = t
      local function helper() return k + t.self.inner[1] end
      return function() return helper() + v[1] + object.get() end,
        function() k, t.inner[1], v[1], Class.get = 2, 20, 200, function() return 2000 end end]]()
    local frozen = guard.freeze(fn)
    change()
    assert.same({ 1111, 2222 }, { frozen(), fn() })
  end)

  it("keeps its globals, inherited ones too", function()
    local parent = { a = 1, data = { 10 } }
    local env = setmetatable({}, { __index = function(_, name) return parent[name] or error("unknown") end })
    local fn = compile([[
      function helper() return data[1] end
      return function() return (function() return a end)() + helper() end]], nil, env)()
    local frozen = guard.freeze(fn)
    parent.a, parent.data[1] = 2, 20
    assert.same({ 11, 22 }, { frozen(), fn() })
  end)

  it("keeps identities, and its place in refusals", function()
    local fn = compile [[
      local key, k = {}, 0
      local t, sin = { [key] = op }, math.sin
      local function add() k = k + 1 end
      return function() add() return k, t[key] == op, sin end]]()
    assert.same({ 1, true, math.sin }, { guard.freeze(fn)() })
    assert_has(refusal(guard.freeze(fn)), "case.lua:3:")
  end)

  it("follows a long chain", function()
    local chain
    for _ = 1, 50000 do chain = { chain } end
    local length, link = 0, guard.freeze(function() return chain end)()
    while link do length, link = length + 1, link[1] end
    assert.equal(50000, length)
  end)
end)
