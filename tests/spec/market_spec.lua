local op = require "opial"
local files = require "files_support"
local refuses = require("support").refuses

local function load(kind, body)
  return op.load(files.write("m.mtx", "%%MatrixMarket matrix " .. kind .. "\n" .. body)):totable()
end

local function refused(kind, body, ...)
  refuses(function() load(kind, body) end, "m.mtx", ...)
end

describe("a Matrix Market file", function()
  setup(files.setup)
  teardown(files.teardown)

  it("lists an array column by column", function()
    assert.same({ { 1, 3, 5 }, { 2, 4, 6 } }, load("array real general", "2 3\n1\n2\n3\n4\n5\n6\n"))
    assert.same({ { 1, 2 }, { 2, 3 } }, load("array integer symmetric", "2 2\n1\n2\n3\n"))
    assert.same({ { 0, -1, -2 }, { 1, 0, -3 }, { 2, 3, 0 } }, load("array real skew-symmetric", "3 3\n1\n2\n3\n"))
  end)

  it("lists coordinates in any order, and repeats add up", function()
    assert.same({ { 0, 7.5 }, { -1, 0 } }, load("coordinate real general", "2 2 3\n1 2 7\n2 1 -1\n1 2 .5\n"))
    assert.same({ { 4, 2 }, { 2, 0 } }, load("coordinate real symmetric", "2 2 2\n2 1 2\n1 1 4\n"))
    assert.same({ { 0, -2 }, { 2, 0 } }, load("coordinate integer skew-symmetric", "2 2 1\n2 1 2\n"))
    assert.same({ { 0, 1 }, { 1, 1 } }, load("coordinate pattern symmetric", "2 2 2\n2 1\n2 2\n"))
    assert.same({ { 0, 0 }, { 0, 0 } }, load("coordinate real general", "2 2 0\n"))
  end)

  it("gives a vector for a sparse row or column", function()
    assert.same({ 0, 0, 5 }, load("coordinate real general", "1 3 1\n1 3 5\n"))
    assert.same({ 0, 5, 0 }, load("coordinate real general", "3 1 1\n2 1 5\n"))
  end)

  it("stays sparse", function()
    local path = files.write("m.mtx", "%%MatrixMarket matrix coordinate real general\n300000 400000 1\n7 9 2\n")
    assert.equal(2, op.sum(op.load(path) * op.ones(400000)))
  end)

  it("may be spaced loosely, packed, or misnamed", function()
    local text = "\239\187\191\r\n  %%matrixmarket\tMATRIX  Coordinate Real General \r\n%\r\n\r\n 2  2\t2\r\n" ..
      "\r\n1 1 1.5D+1\r\n% note\r\n  2 2 +2  "
    assert.same({ { 15, 0 }, { 0, 2 } }, op.load(files.write("loose.MTX", text)):totable())
    files.shell("gzip loose.MTX")
    assert.same({ { 15, 0 }, { 0, 2 } }, op.load(files.path("loose.MTX.gz")):totable())
    assert.same({ 3 }, op.load(files.write("m.txt", "%%MatrixMarket matrix array real general\n1 1\n3")):totable())
  end)

  it("is refused if its gzip data is cut or changed", function()
    op.save(files.path("m.mtx.gz"), op.rand(50, 1))
    files.shell("gzip --test m.mtx.gz")
    local bytes = files.read("m.mtx.gz")
    refuses(function() op.load(files.write("cut.mtx.gz", bytes:sub(1, -5))) end, "truncated")
    refuses(function() op.load(files.write("bad.mtx.gz", bytes:sub(1, -9) .. "12345678")) end, "damaged")
  end)

  it("is refused with the line and the cause", function()
    local general = "coordinate real general"
    refused("coordinate complex general", "1 1 1\n1 1 1 0\n", "complex numbers")
    refused("coordinate real upper", "1 1 0\n", "'upper'")
    refused("array pattern general", "1 1\n", "'pattern'")
    refused(general, "", "truncated")
    refused(general, "2 2 2\n1 1 1\n", "truncated", "1 of its 2")
    refused(general, "2 2 1\n1 1 1\n2 2 1\n", "line 4", "more entries")
    refused(general, "2 2 1\n1 1\n", "line 3", "expected 3 numbers")
    refused(general, "2 2 1\n1 1 1 5\n", "line 3", "expected 3 numbers")
    refused(general, "2 2 1\n1 1 1,5\n", "line 3, column 3", "'1,5'")
    for _, place in ipairs { "0 1", "3 1", "1 3", "1.5 1", "-1 1", "nan 1", "4294967297 1" } do
      refused(general, "2 2 1\n" .. place .. " 1\n", "line 3", "out of range")
    end
    refused(general, "2 -2 0\n", "line 2, column 2")
    refused(general, "0 0 0\n", "empty")
    refused("coordinate real symmetric", "2 3 0\n", "square")
    refused("coordinate real skew-symmetric", "2 2 1\n1 1 5\n", "diagonal")
    refuses(function() op.load(files.write("m.mtx", "1 2\n3 4\n")) end, "%%MatrixMarket")
  end)

  it("is refused for claims that it cannot back", function()
    refused("coordinate real general", "9 9 1000000000\n1 1 1\n", "claims more data")
    refused("array real general", "50000 50000\n1\n", "claims more data")
    refused("coordinate real general", "2000000000 2 1\n1 1 1\n", "too large")
    refused("coordinate real general", "3 99999999999999999999 1\n1 1 1\n", "too large")
  end)
end)
