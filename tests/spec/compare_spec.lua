local op = require "opial"
local support = require "support"

local refuses, near = support.refuses, support.near

-- With T = x / 2 from 1, the method "scale" gives x_n = factor ^ n.
local problem = op.problems.fixed_point { T = 0.5 * op.I, solution = { 0 } }
local scale = op.method {
  name = "scale",
  params = { factor = 0.5 },
  step = function(s, P, p) return 2 * p.factor * P.T(s.x) end,
}
local broken = op.method { name = "broken", compile = false, step = function() error("no step", 0) end }

local function column(report, name)
  local values = {}
  for i, row in ipairs(report.rows) do values[i] = row[name] end
  return values
end

describe("op.compare", function()
  local options = { start = { 1 }, stop = "error", tol = 2 ^ -20 }

  it("gives each method's figures, and counts only the method's own evaluations", function()
    for _, record in ipairs { "unset", true, false, "step", { "error" } } do
      local given = { start = { 1 }, stop = "error", tol = 2 ^ -20 }
      if record ~= "unset" then given.record = record end
      local rows = op.compare(problem, { scale, scale { factor = 0.25 } }, given).rows
      assert.same({ "scale (1)", "scale", "converged", 20, 2 ^ -20, 2 ^ -21, 20 }, {
        rows[1].label, rows[1].method, rows[1].status, rows[1].iterations, rows[1].error, rows[1].residual,
        rows[1].evaluations,
      })
      assert.same({ "scale (2)", 10, 10 }, { rows[2].label, rows[2].iterations, rows[2].evaluations })
      assert.equal(2 ^ -20, rows[2].result.x[1])
      assert.equal(record == false, next(rows[1].result.history) == nil)
      assert.equal(record == "unset" and 3 or 4, #require("opial.report.text").sorted_names(given))
    end
  end)

  it("orders labels by the alphabet and by number, or as they are listed", function()
    assert.same({ "a", "B", "k = 0.25", "k = 0.5", "k = 9", "k = 10" }, column(op.compare(problem, {
      ["k = 10"] = scale, ["k = 9"] = scale, B = scale, a = scale, ["k = 0.5"] = scale, ["k = 0.25"] = scale,
    }, options), "label"))
    assert.same({ "z", "mann", "scale (2)", "scale (1)", "scale (3)" }, column(op.compare(problem,
      { { z = scale }, op.methods.mann, scale, { ["scale (1)"] = scale }, scale }, options), "label"))
  end)

  it("thins the rows of a long run, and ends on the bits of an unbroken one", function()
    local slow, limits = op.methods.halpern { u = { 3 } }, { start = { 1 }, max_iter = 20000 }
    local row, alone = op.compare(problem, { slow }, limits).rows[1], op.solve(problem, slow, limits)
    assert.same({ alone.x[1], alone.status, alone.message }, { row.result.x[1], row.status, row.message })
    local history = row.result.history
    assert.same({ "error", "evaluations", "iterations", "n", "residual", "step", "time" },
      require("opial.report.text").sorted_names(history))
    assert.equal(1024 + 960 + 14 + 1, #history.error)
    assert.same({ 1024, 1040, 20000 }, { history.iterations[1024], history.iterations[1025], row.evaluations })
    for i = 2, #history.time do assert(history.time[i] >= history.time[i - 1]) end
    assert(row.time >= history.time[#history.time])
  end)

  it("takes the time of recording off the time", function()
    local spent = 0
    local function slow()
      local before = os.clock()
      repeat until os.clock() > before + 0.002
      spent = spent + os.clock() - before
      return 0
    end
    local row = op.compare(problem, { scale }, { start = { 1 }, max_iter = 9, record = { slow = slow } }).rows[1]
    local whole = op.solve(problem, scale, { resume = row.result, max_iter = 0 }) -- the engine's own clock goes on
    assert(row.time > 0 and row.time <= whole.time - 0.9 * spent)
  end)

  it("makes a row of a failure, and goes on", function()
    local report = op.compare(problem, { broken, op.methods.cq, scale { factor = 1e100 }, scale }, options)
    assert.same({ "failed", "failed", "diverged", "converged" }, column(report, "status"))
    assert.matches("no step", report.rows[1].message)
    assert.matches("cq is for split", report.rows[2].message)
    assert.same({ "failed", "failed" }, column(op.compare(problem, { broken, broken }, options), "status"))
  end)

  it("lets a method lack what another records", function()
    local carrying = op.method {
      init = function() return { rate = 3 } end,
      step = function(s) return s.x / s.rate end,
    }
    local report = op.compare(problem, { scale, carrying }, { start = { 1 }, record = "rate" })
    assert.same({ "failed", "converged" }, column(report, "status"))
    near(3, report.rows[2].result.history.rate[1])
  end)

  it("refuses wrong arguments at the user's line", function()
    local function with(given) return function() op.compare(problem, { scale, scale }, given) end end
    refuses(with { tolerance = 1 }, "compare: unknown key 'tolerance'")
    refuses(with { tol = -1 }, "'tol'")
    refuses(with { max_iter = 1.5 }, "'max_iter'")
    refuses(with { max_iter = "many" }, "'max_iter'")
    refuses(with { max_time = "long" }, "'max_time'")
    refuses(with { every = 0 }, "'every'")
    refuses(with { start = { 1, 2 } }, "the sizes differ")
    refuses(with { stop = "eror" }, "did you mean 'error'")
    refuses(with { record = "eror", start = { 1 } }, "did you mean 'error'")
    refuses(with { record = 5 }, "'record'")
    refuses(with { resume = op.solve(problem, scale) }, "'resume'")
    refuses(with(5), "table of options")
    refuses(function() op.compare({}, { scale }) end, "expected a problem")
    refuses(function() op.compare(problem, scale) end, "list of methods")
    refuses(function() op.compare(problem, {}) end, "an empty table")
    refuses(function() op.compare(problem, { scale, 5 }) end, "method 2", "got 5")
    refuses(function() op.compare(problem, { scale, nil, scale }) end, "item 2 is nil")
    refuses(function() op.compare(problem, { "man" }) end, "mann")
  end)
end)

describe("op.sweep", function()
  it("visits the names in order, the last one fastest, and takes any values", function()
    local seen, half = {}, 0.5 * op.I
    local report = op.sweep({ b = { "x", false }, a = op.vector { 2, 1 }, T = { half } }, function(p)
      seen[#seen + 1] = ("%g %s"):format(p.a, tostring(p.b))
      return p.T({ p.a })[1]
    end)
    assert.same({ "2 x", "2 false", "1 x", "1 false" }, seen)
    assert.same({ 1, 1, 0.5, 0.5 }, column(report, "value"))
    assert.same({ "a", "b", "T" }, report.parameters)
    assert.same({ a = 2, b = false, T = half, value = 1, status = "ok", label = "a = 2, b = false, T = 0.5 * I" },
      report.rows[2])
  end)

  it("labels values that have no text of their own", function()
    local function labels(grid) return column(op.sweep(grid, function() end), "label") end
    assert.same({ "f = function (1)", "f = function (2)" }, labels { f = { print, function() end } })
    assert.same({ "mann", "scale" }, labels { method = { op.methods.mann, scale } })
    assert.same({ "nu = fast", "nu = slow" }, labels { nu = { slow = 1 / op.n, fast = 0.5 } })
    assert.same({ "start = {1, 2}", "start = (3)" }, labels { start = { { 1, 2 }, op.vector { 3 } } })
  end)

  it("makes rows of results, tables, reports and failures", function()
    local options = { start = { 1 }, stop = "error", tol = 0.25 }
    local answers = {
      function() return op.solve(problem, scale, options) end,
      function() return { gap = 7, k = "other", result = op.solve(problem, scale, options) } end,
      function() return op.compare(problem, { a = scale, b = broken }, options) end,
      function() error { code = 5 } end,
      function() return nil, "not here" end,
      function() return op.sweep({ j = { 1, 2 } }, function(p) return { square = p.j ^ 2 } end) end,
    }
    local report = op.sweep({ k = { 1, 2, 3, 4, 5, 6 } }, function(p) return answers[p.k]() end)
    local rows = report.rows
    assert.same({ "k = 1", "k = 2", "k = 3, a", "k = 3, b", "k = 4", "k = 5", "k = 6, j = 1", "k = 6, j = 2" },
      column(report, "label"))
    assert.same({ "converged", "converged", "converged", "failed", "failed", "failed", "ok", "ok" },
      column(report, "status"))
    assert.same({ 2, 7, 2, "other" }, { rows[2].iterations, rows[2].gap, rows[2].k, rows[2].returned_k })
    assert.same({ "{code = 5}", "not here", 4 }, { rows[5].message, rows[6].message, rows[8].square })
    assert.same({ "k", "j" }, report.parameters)
  end)

  it("refuses wrong arguments before it calls anything", function()
    local function never() error("called") end
    refuses(function() op.sweep({}, never) end, "expected a grid")
    refuses(function() op.sweep({ 1, 2 }, never) end, "expected a grid")
    refuses(function() op.sweep({ a = 5 }, never) end, "'a'", "list of values")
    refuses(function() op.sweep({ a = {} }, never) end, "'a'", "an empty table")
    refuses(function() op.sweep({ a = { 1, nil, 3 } }, never) end, "'a'", "item 2 is nil")
    refuses(function() op.sweep({ status = { 1 } }, never) end, "'status' is taken")
    refuses(function() op.sweep({ a = { 1 } }) end, "expected a function")
    refuses(function() op.sweep({ a = { 1 } }, never, { jornal = "j" }) end, "did you mean 'journal'")
    refuses(function() op.sweep({ a = { 1 } }, never, { journal = 5 }) end, "expected a path")
    refuses(function() op.sweep({ a = { 1 } }, never, { threads = 0.5 }) end, "'threads'")
    local wide = op.zeros(1000)
    refuses(function() op.sweep({ a = wide, b = wide, c = wide }, never) end, "10 million")
  end)
end)

describe("Ctrl-C", function()
  local function run(study)
    return support.shell(support.quoted(support.program) .. " -e " .. support.quoted([[
      local problem = op.problems.fixed_point { T = -op.I }
      local endless = { start = { 1 }, stop = "never", max_iter = math.huge }
      local pressed
      local function press() pressed = pressed or io.popen("kill -INT $PPID"):close() end
      local function pressing() press() return 0.5 end
      local report = ]] .. study .. [[
      local later = os.clock() + 0.4 -- a Ctrl-C that nothing answered would end the script by then
      repeat until os.clock() > later
      for _, row in ipairs(report.rows) do io.write(row.status, " ") end]]))
  end

  it("ends a comparison, and keeps the rows so far", function()
    assert.equal("failed interrupted ", run [[
      op.compare(problem, { op.methods.cq, op.methods.mann { alpha = pressing }, op.methods.mann }, endless)]])
  end)

  it("ends a sweep, even if the function hides the result or runs no solve", function()
    assert.equal("ok interrupted ", run [[op.sweep({ k = { 1, 2, 3 } }, function(p)
      return p.k == 2 and op.solve(problem, op.methods.mann { alpha = pressing }, endless).iterations
    end)]])
    assert.equal("ok interrupted ", run [[op.sweep({ k = { 1, 2, 3 } }, function(p)
      op.sweep({ j = { 1 } }, function() while p.k == 2 do press() end end)
    end)]])
  end)
end)

describe("a sweep's function", function()
  it("cannot misspell a name of the grid, or lose a second result", function()
    local rows = op.sweep({ alpha = { 1, 2 } }, function(p)
      if p.alpha == 1 then return p.alpah end
      return 1, 2
    end).rows
    assert.matches("did you mean 'alpha'", rows[1].message)
    assert.matches("several values", rows[2].message)
  end)
end)
