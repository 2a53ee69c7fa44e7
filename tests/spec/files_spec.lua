local op = require "opial"
local files = require "files_support"
local support = require "support"
local refuses = support.refuses

local function again(name, value, ...)
  op.save(files.path(name), value)
  return op.load(files.path(name), ...)
end

describe("op.save and op.load", function()
  before_each(files.setup)
  after_each(files.teardown)

  local rows = { { 1, 0, 3.5 }, { 0, -5, 0 } }

  for _, name in ipairs { "a.mat", "a.npy", "a.mtx", "a.csv", "a.tsv", "a.txt", "a.npy.gz", "A.CSV.GZ" } do
    it("keep numbers, vectors and linear mappings in " .. name, function()
      local sparse = op.sparse(2, 3, { 1, 2, 1 }, { 3, 2, 1 }, { 3.5, -5, 1 })
      assert.same({ 2.5 }, again(name, 2.5):totable())
      assert.same({ 1, 2, 3 }, again(name, { 1, 2, 3 }):totable())
      assert.same({ 1, 2 }, again(name, op.vector({ 1, 2 }, op.weighted { 3, 4 })):totable())
      assert.same(rows, again(name, rows):totable())
      assert.same(rows, again(name, op.matrix(rows)):totable())
      assert.same(rows, again(name, sparse):totable())
      assert.same(rows, again(name, op.vector({ 1, 0, 3.5, 0, -5, 0 }, op.grid(2, 3))):totable())
      assert.same({ { 2, 0 }, { 0, -10 }, { 7, 0 } }, again(name, 2 * sparse:adjoint()):totable())
      assert.same({ { 0, 0 }, { 0, 0 } }, again(name, op.sparse(2, 2, {}, {}, {})):totable())
      assert.same({ 11.5, -10 }, (again(name, rows) * { 1, 2, 3 }):totable())
    end)
  end

  it("keep a sparse matrix sparse, or refuse to spell out its zeros", function()
    local A = op.sparse(500000, 600000, { 7 }, { 9 }, { 2 })
    for _, name in ipairs { "a.mat", "a.mtx" } do assert.equal(2, (again(name, A) * op.ones(600000))[7]) end
    refuses(function() op.save(files.path("a.npy"), A) end, "too large", ".mtx")
  end)

  it("keep an image to 16 bits", function()
    local image = again("a.png", op.vector({ 0, 1, 0.2, 1 / 3, 0.123456, 1 + 1e-9 }, op.grid(2, 3)))
    assert.same({ 0, 1, 0.2, 1 / 3, 8091 / 65535, 1 }, image:totable())
    assert.matches("grid(2, 3)", tostring(image), 1, true)
    refuses(function() again("a.png", { { 0, 1 }, { 1.01, 0 } }) end, "row 2, column 1", "1.01")
    refuses(function() again("a.png", { { 0, 0 / 0 } }) end, "row 1, column 2")
    refuses(function() again("a.png", { 0, 1 }) end, "op.grid")
  end)

  describe("on tables", function()
    it("keep each kind of field", function()
      local loaded = again("a.mat", {
        A = rows, count = 3, text = "d\195\169j\195\160 \240\159\153\130", none = "", yes = true, no = false,
        empty = {}, words = { "a", "bc" }, ragged = { { 1 }, { 2, 3 } }, inner = { deeper = { x = { 4, 5 } } },
        images = { op.ones(op.grid(2, 3)) },
      })
      assert.same(rows, loaded.A:totable())
      assert.same({ 3 }, loaded.count:totable())
      assert.same({ "d\195\169j\195\160 \240\159\153\130", "", true, false, {}, { "a", "bc" } },
        { loaded.text, loaded.none, loaded.yes, loaded.no, loaded.empty, loaded.words })
      assert.same({ 2, 3 }, loaded.ragged[2]:totable())
      assert.equal(2, loaded.images[1].rows)
      assert.same({ 4, 5 }, loaded.inner.deeper.x:totable())
      assert.same({ 4, 5 }, op.load(files.path("a.mat"), "inner.deeper.x"):totable())
      refuses(function() op.load(files.path("a.mat"), "B") end, "no variable 'B'", "A, count")
      refuses(function() op.load(files.path("a.mat"), "inner.deper") end, "'deeper'")
      refuses(function() op.load(files.path("a.mat"), "A.x") end, "not a single struct")
    end)

    it("keep names that MATLAB does not allow", function()
      local fields = { ["A*"] = "a", ["1st"] = "b", ["a b.c"] = "c", ["\206\187"] = "d", _ = "e", grid10x20 = "f" }
      assert.same(fields, again("a.mat", fields))
      assert.same(fields, again("a.mat", { t = fields }))
      assert.equal("a", again("a.mat", fields, "A*"))
      assert.equal("a", again("a.mat", fields, "A_x2A_"))
      refuses(function() again("a.mat", { A_x2A_ = 1 }) end, "would load back as 'A*'")
      refuses(function() again("a.mat", { [("a"):rep(64)] = 1 }) end, "63")
    end)

    it("keep a result, and its history as columns", function()
      local problem = op.problems.split_feasibility { A = rows, C = op.sets.box(-1, 1), Q = op.sets.box(1, 2) }
      local method = op.method { name = "half", step = function(s, P) return 0.5 * s.x + P.A:adjoint() * { 1, 1 } end }
      local result = op.solve(problem, method, { record = { "x", "step" }, max_iter = 3, stop = "never" })
      local loaded = again("result.mat", result)
      for name in pairs(result) do assert.is_not_nil(loaded[name], name) end
      assert.same(result.x:totable(), loaded.x:totable())
      assert.same({ result.status, result.warnings }, { loaded.status, loaded.warnings })
      assert.equal(result.residuals.Q, loaded.residuals.Q[1])
      assert.equal(result.evaluations["A*"], loaded.evaluations["A*"][1])
      assert.same(result.history.x[2]:totable(), loaded.history.x:totable()[2])
      assert.same(result.history.step, again("history.csv", result.history, "step"):totable())
    end)
  end)

  it("refuse what a format cannot hold", function()
    local function refused(name, value, ...) refuses(function() op.save(files.path(name), value) end, name, ...) end
    refused("a.mat", { t = { f = print } }, "'t': 'f'", "a function")
    refused("a.mat", { C = op.sets.box(0, 1) }, "'C'", "not linear")
    refused("a.mat", 2 * op.I, "any space")
    refused("a.mat", op.n, "cannot be saved")
    refused("a.mat", { 1, a = 2 }, "also have a list")
    refused("a.mat", { s = "\255" }, "'s'", "UTF-8")
    refused("a.mat", {}, "empty")
    refused("a.mat.gz", 1, "gzip")
    refused("a.npy", { a = 1 }, ".mat")
    refused("a.npy", "text", "one vector or matrix")
    refused("a.mtx", { { 1, 2 }, { 3 } }, "row 2")
    refused("a.xlsx", 1, "unknown extension", ".csv")
    refused("csv", 1, "unknown extension")
    assert.equal("", files.shell("ls -A"))
  end)

  it("say what is wrong with a path", function()
    files.shell("mkdir folder.csv && mkfifo pipe.csv && touch empty.mat && ln -s loop.csv loop.csv")
    for name, cause in pairs { ["folder.csv"] = "a directory", ["pipe.csv"] = "a pipe", ["loop.csv"] = "symbolic links",
      ["no/a.csv"] = "No such file" } do
      refuses(function() op.load(files.path(name)) end, name, cause)
      refuses(function() op.save(files.path(name), 1) end, name, cause)
    end
    refuses(function() op.load(files.path("empty.mat")) end, "empty")
    refuses(function() op.load(files.write("a.xlsx", "PK\3\4....")) end, "zip archive")
    refuses(function() op.load(files.write("a.mat", "1 2 3\n")) end, 'format = "txt"')
    refuses(function() op.load(files.write("a.out", "1 2 3\n")) end, "unknown extension", "format =")
    assert.same({ 1, 2, 3 }, op.load(files.path("a.out"), { format = "txt" }):totable())
  end)

  it("refuse a name or an option that does not apply", function()
    refuses(function() again("a.npy", 1, "x") end, "no name")
    refuses(function() again("a.mat", 1, { skip = 1 }) end, "'skip'", "delimited text")
    refuses(function() again("a.csv", 1, { format = "xls" }) end, "'format'")
    refuses(function() again("a.csv", 1, {}, { skip = 0 }) end, "'name'")
    refuses(function() again("a.csv", 1, { name = {} }) end, "'name'")
  end)

  it("keep the permissions of a file, and write through links", function()
    files.shell("mkdir real && echo 1 > real/a.csv && chmod 640 real/a.csv && ln -s real/a.csv a.csv && " ..
      "ln -s b.csv real/link.csv")
    op.save(files.path("a.csv"), 2)
    op.save(files.path("real/link.csv"), 3)
    assert.equal("640\n2\n3\n", files.shell("test -L a.csv && stat -c %a real/a.csv && cat real/a.csv real/b.csv"))
    assert.equal("a.csv\nb.csv\nlink.csv\n", files.shell("ls -A real"))
  end)
end)
