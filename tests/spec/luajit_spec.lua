local op = require "opial"
local support = require "support"

local near, refuses, quoted = support.near, support.refuses, support.quoted

if not rawget(_G, "jit") then
  describe("without LuaJIT", function()
    it("pointers and loops say what they need", function()
      refuses(function() op.ones(2):pointer() end, "x:pointer needs LuaJIT", "Lua 5.4")
      refuses(function() op.loop(function() end) end, "op.loop needs LuaJIT", "op.map")
    end)
  end)
  return
end

local ffi = require "ffi"

local function collect()
  for _ = 1, 3 do collectgarbage() end
end

--- Compiles C source into a shared library in the folder, and returns its path.
local function library_from(source, folder, name)
  local file = assert(io.open(folder .. "/" .. name .. ".c", "w"))
  file:write(source)
  file:close()
  local command = ("cd %s && cc -shared -fPIC -o lib%s.so %s.c"):format(quoted(folder), name, name)
  local output, status = support.shell(command)
  assert(status == 0, output)
  return folder .. "/lib" .. name .. ".so"
end

describe("a vector's pointer", function()
  it("reads and writes the vector's own entries", function()
    local x = op.vector { 1, 2, 3 }
    local p = x:pointer()
    assert.is_true(ffi.istype("double *", p))
    p[0], x[3] = 10, 30
    near({ 10, 2, 30 }, x, 0)
    assert.equal(30, p[2])
    assert.equal(42, op.sum(x))
    assert.is_true(p == x:pointer())
  end)

  it("copies nothing", function()
    local memory = require("opial.core").memory
    local x = op.ones(100000)
    x:pointer()
    collect()
    local before = memory()
    op.ones(100000):pointer()
    x:pointer()
    assert.equal(100000, #x)
    assert.is_true(memory() - before < 1.5 * 8 * 100000)
  end)

  it("cannot change what was built from the vector, before or after", function()
    local x = op.vector { 1, 2 }
    local function build()
      return {
        op.I + x,
        op.map(function(z) return z + x end),
        op.map(function(z) return z + x + 0 * #z end),
        op.sets.box(x, x),
      }
    end
    local before = build()
    local p = x:pointer()
    local after = build()
    local result = op.solve(op.problems.fixed_point { T = op.I }, op.method { name = "stay", step = function(s)
      return s.x
    end }, { start = x })
    p[0], x[2] = 100, 200
    for i = 1, #before do
      near({ 1, 2 }, before[i] { 0, 0 }, 0)
      near({ 1, 2 }, after[i] { 0, 0 }, 0)
    end
    near({ 1, 2 }, result.x, 0)
    assert.equal(200, p[1])
  end)

  it("cannot change a space's nodes", function()
    local H = op.L2(0, 1, { nodes = 1 })
    H.t:pointer()[0] = 7
    near({ 0.5 }, H.t)
  end)

  it("keeps its vector alive", function()
    local p = op.vector { 4, 5 }:pointer()
    collect()
    for _ = 1, 100 do op.vector { -1, -1 } end
    assert.same({ 4, 5 }, { p[0], p[1] })
  end)

  it("is refused for what has no entries, and inside a formula", function()
    local x = op.ones(2)
    local p = x:pointer()
    refuses(function() x.pointer {} end, "expected a vector, got table")
    refuses(function() op.map(function(z) z:pointer() end) end, "traced value")
    refuses(function() op.map(function() p[0] = 2 end) end, "not a formula")
    refuses(function() op.map(function() x:pointer()[0] = 2 end) end, "not a formula")
    near({ 1, 1 }, x, 0)
  end)
end)

describe("a loop", function()
  local function halve_and_shift(x, y, n)
    for i = 0, n - 1 do y[i] = 0.5 * x[i] + i end
  end

  local function assert_halves_and_shifts(T)
    near({ 1, 3, 5 }, T { 2, 4, 6 }, 0)
    near({ 0, 1, 2 }, (T - op.map(function(x) return 0.5 * x end)) { 2, 4, 6 }, 0)
    local picard = op.method { name = "picard", step = function(s, P) return P.T(s.x) end }
    local result = op.solve(op.problems.fixed_point { T = T }, picard, { start = op.zeros(4), tol = 1e-12 })
    assert.equal("converged", result.status)
    near({ 0, 2, 4, 6 }, result.x, 1e-10)
  end

  it("in Lua is a mapping, and outlives its function's other references", function()
    local T = 1 * op.loop(function(...) halve_and_shift(...) end)
    collect()
    assert_halves_and_shifts(T)
  end)

  it("may change the space, and finds its output zeroed", function()
    local total = op.loop(function(x, y, n)
      for i = 0, n - 1 do y[0] = y[0] + x[i] end
    end, { space = 3, range = 2 })
    near({ 12, 0 }, (total * (2 * op.I)) { 1, 2, 3 }, 0)
    refuses(function() total { 1, 2 } end, "3")
  end)

  it("takes a number as one entry", function()
    assert.equal(2, op.loop(halve_and_shift)(4))
  end)

  it("takes declared constants", function()
    refuses(function() op.loop(halve_and_shift, { lipschitz = 1, strongly_monotone = 2 }) end, "cannot exceed")
    refuses(function() op.loop(halve_and_shift, { lipshitz = 1 }) end, "loop", "lipschitz")
  end)

  it("passes its errors on, and cannot write to its input", function()
    local problem = {}
    assert.equal(problem, select(2, pcall(op.loop(function() error(problem) end), { 1 })))
    refuses(function() op.loop(function(x) x[0] = 1 end) { 1 } end, "constant")
  end)

  it("in C is a mapping, and outlives its library's namespace", function()
    local folder, remove = support.scratch()
    finally(remove)
    local path = library_from([[
      #include <stddef.h>
      void halve_and_shift(const double *x, double *y, size_t n) {
        for (size_t i = 0; i < n; i++) y[i] = 0.5 * x[i] + i;
      }]], folder, "halve")
    ffi.cdef "void halve_and_shift(const double *x, double *y, size_t n);"
    local holder = { library = ffi.load(path) }
    local T = op.loop(holder.library.halve_and_shift, { lipschitz = 0.5 })
    holder.library = nil
    collect()
    assert_halves_and_shifts(T)
  end)

  it("is refused unless it is a function of the right kind", function()
    ffi.cdef "double cbrt(double);"
    local callback = ffi.cast("void (*)(const double *, double *, size_t)", halve_and_shift)
    finally(function() callback:free() end)
    refuses(function() op.loop() end, "loop: 'fn'", "got nil")
    refuses(function() op.loop(5) end, "got number")
    refuses(function() op.loop(ffi.new "double[2]") end, "double [2]")
    refuses(function() op.loop(ffi.C.cbrt) end, "void f(const double *x")
    refuses(function() op.loop(ffi.cast("void (*)(void)", nil)) end, "no loaded library")
    refuses(function() op.loop(callback) end, "without casting")
  end)
end)

describe("the LuaJIT page", function()
  it("has examples that run", function()
    local file = assert(io.open("docs/luajit.md"))
    local page = file:read("*a")
    file:close()
    local folder, remove = support.scratch()
    finally(remove)
    local path = library_from(page:match("```c\n(.-)```"), folder, "smooth")
    local env, blocks = setmetatable({ op = op }, { __index = _G }), 0
    for code in page:gmatch("~~~lua\n(.-)~~~") do
      assert(load((code:gsub("%./libsmooth%.so", function() return path end)), "=luajit.md", "t", env))()
      blocks = blocks + 1
    end
    assert.equal(3, blocks)
  end)
end)
