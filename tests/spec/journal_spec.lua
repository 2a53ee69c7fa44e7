local op = require "opial"
local support = require "support"

local refuses, quoted, read, write = support.refuses, support.quoted, support.read, support.write

describe("a sweep's journal", function()
  local folder, remove, path, calls
  before_each(function()
    folder, remove = support.scratch()
    path, calls = folder .. "/study.journal", 0
  end)
  after_each(function() remove() end)

  local function squares(grid)
    local values = {}
    for i, row in ipairs(op.sweep(grid, function(p)
      calls = calls + 1
      return p.k * p.k
    end, { journal = path }).rows) do values[i] = row.value end
    return values
  end

  local function restored(grid, fn)
    op.sweep(grid, fn, { journal = path })
    return op.sweep(grid, function() error("computed again") end, { journal = path })
  end

  it("is written in version 1", function()
    op.sweep({ k = { 1, 0.5 }, s = { "a" } }, function(p) return p.k == 1 and { y = 0.25 } or error("no", 0) end,
      { journal = path })
    assert.equal([[
{"opial_journal":1}
{"grid":{"k":["1","0.5"],"s":["'a'"]}}
{"point":{"k":"1","s":"'a'"},"value":{"y":0.25}}
{"failure":"no","point":{"k":"0.5","s":"'a'"}}
]], read(path))
  end)

  it("is read in version 1, as another program might write it", function()
    write(path, "\239\187\191" .. ([=[
{ "opial_journal": 1 }
{"grid": {"f": ["#1 'function'"], "k": ["2", "1"]}}

{"value": {"v": {"$vector": [["grid", 1, 2], [1e0, {"$number": "-Inf"}]]}, "f2": {"$point": "f"}}, ]=] .. [=[
"point": {"k": "1", "f": "#1 'function'"}}
{"point": {"k": "2", "f": "#1 'function'"}, "value": ["\u00e9\ud83d\ude00\/\t", {"$table": [[true, false]]}]}
]=]):gsub("\n", "\r\n"))
    local rows = op.sweep({ k = { 1, 2 }, f = { print } }, error, { journal = path }).rows
    assert.same({ { 1, -math.huge }, 2, print }, { rows[1].v:totable(), rows[1].v.space.columns, rows[1].f2 })
    assert.same({ "é😀/\t", { [true] = false } }, rows[2].value)
  end)

  it("gives back every kind of value", function()
    local spaces = { 2, op.grid(1, 2), op.weighted { 0.1, 3 }, op.L2(1 / 3, math.pi, { nodes = 2 }) }
    spaces[5] = op.product(op.L2(0, 0.7, { nodes = 1 }), op.product(1))
    local plain = {
      0.1, 1e-320, -1.7976931348623157e308, 2 ^ 53, 3, 3.0, math.huge, false, "", "a\0\n\"\\\255é", {},
      { ["$vector"] = 1 }, { 1, x = 2, [5] = { 3 }, [0.5] = true },
    }
    local loop = {}
    loop.self = loop
    local row = restored({ k = { 1 } }, function()
      local vectors = {}
      for i, space in ipairs(spaces) do vectors[i] = op.randn(space, i) end
      local odd = op.vector { 0, -1 } / 0
      return { plain = plain, vectors = vectors, odd = odd, zero = -1 / math.huge, loop = loop, T = op.I }
    end).rows[1]
    assert.same(plain, row.plain)
    assert.same({ tostring(3), tostring(3.0) }, { tostring(row.plain[5]), tostring(row.plain[6]) })
    for i, space in ipairs(spaces) do
      assert.equal(0, op.norm(row.vectors[i] - op.randn(space, i)))
      assert.equal(tostring(op.randn(space, i)), tostring(row.vectors[i]))
    end
    assert(row.odd[1] ~= row.odd[1] and row.odd[2] == -math.huge and 1 / row.zero == -math.huge)
    assert.same({ { self = "{...}" }, "I" }, { row.loop, row.T })
  end)

  it("gives back results and reports", function()
    local problem = op.problems.fixed_point { T = 0.5 * op.I, solution = { 0, 0 } }
    local options, first = { start = { 1, 2 }, record = { "x", "error" } }, nil
    local again = restored({ k = { 1 } }, function()
      first = op.compare(problem, { op.methods.mann, op.methods.cq }, options)
      return first
    end)
    local before, after = first.rows[1].result, again.rows[1].result
    assert.equal(tostring(before), tostring(after))
    assert.same(before.history.error, after.history.error)
    assert.same(before.history.x[3]:totable(), after.history.x[3]:totable())
    assert.same({ "k = 1, cq", first.rows[2].message }, { again.rows[2].label, again.rows[2].message })
    refuses(function() op.solve(problem, op.methods.mann, { resume = after }) end, "from a journal")
  end)

  it("goes on from any byte at which it was cut", function()
    squares { k = { 1, 2, 13 } }
    local whole = read(path)
    for size = 0, #whole do
      write(path, whole:sub(1, size))
      calls = 0
      assert.same({ 1, 4, 169 }, squares { k = { 1, 2, 13 } })
      assert.equal(3 - select(2, whole:sub(1, size):gsub('"value":%d+}', "")), calls)
      assert.equal(whole, read(path))
    end
  end)

  it("loses no finished point to kill -9", function()
    local command = quoted(support.program) .. " -e " .. quoted(([[
      op.sweep({ k = { 1, 2, 3, 4 } }, function(p)
        if p.k == 3 then os.execute("kill -9 $PPID") end
        return p.k * p.k
      end, { journal = %q })]]):format(path))
    assert.equal(137, select(2, support.shell(command .. "; exit $?")))
    assert.same({ 1, 4, 9, 16 }, squares { k = { 1, 2, 3, 4 } })
    assert.equal(2, calls)
  end)

  it("serves a grid that was extended or reordered, and repeated values", function()
    squares { k = { 2, 3 }, s = { { 1, 2 } } }
    assert.same({ 9, 9, 1, 1, 4, 4, 4, 4 }, squares { k = { 3, 1, 2.0, 2 }, s = { "new", { 1, 2 } } })
    assert.equal(8, calls)
  end)

  it("is refused, and left whole, if it is of another grid", function()
    local long, other = op.rand(50, 1), op.rand(50, 1)
    other[50] = other[50] * (1 + 2 ^ -52)
    squares { k = { 0.1, 2 }, v = { long }, f = { op.I, 1 / op.n } }
    write(path, read(path) .. '{"torn')
    local before = read(path)
    for _, case in ipairs {
      { { k = { 0.1, 2 } }, "its names are f, k, v" },
      { { k = { 0.1 }, v = { long }, f = { op.I, 1 / op.n } }, "k = 2" },
      { { k = { 0.1 + 2 ^ -56, 2 }, v = { long }, f = { op.I, 1 / op.n } }, "k = 0.1" },
      { { k = { 0.1, 2 }, v = { other }, f = { op.I, 1 / op.n } }, "v = digest" },
      { { k = { 0.1, 2 }, v = { long }, f = { op.I, 2 / op.n } }, "f = #2" },
    } do
      refuses(function() squares(case[1]) end, "another grid", case[2])
      assert.equal(before, read(path))
    end
  end)

  it("is refused, and left whole, if it is not a journal or is damaged", function()
    local start = '{"opial_journal":1}\n{"grid":{"k":["1"]}}\n'
    for contents, reason in pairs {
      ["k,value\n1,1\n"] = "not a journal", ["notes"] = "not a journal", ["\n"] = "not a journal",
      ["\255\254{\0"] = "UTF-16", ['{"opial_journal":2}\n'] = "version 2",
      [start .. "os.exit(3)\n"] = "line 3", [start .. ("["):rep(100000) .. "\n"] = "line 3",
      [start .. '{"point":{"k":"2"}}\n'] = "not in the grid",
      [start .. '{"point":{"k":"1"},"value":{"$result":{}}}\n'] = "line 3",
      [start .. '{"point":{"k":"1"},"value":{"$code":"x"}}\n'] = "unknown tag",
      [start .. '{"point":{"k":"1"},"value":{"$vector":[["save","x"],[1]]}}\n'] = "unknown space",
    } do
      write(path, contents)
      refuses(function() squares { k = { 1 } } end, path, reason)
      assert.equal(contents, read(path))
    end
    for _, place in ipairs { folder, folder .. "/missing/journal" } do
      refuses(function() op.sweep({ k = { 1 } }, error, { journal = place }) end, "cannot use the journal")
    end
    assert.equal(0, calls)
  end)
end)
