local core = require "opial.core"
local index = require "opial.help.index"
local op = require "opial"
local support = require "support"

local function help(...)
  local print, text = _G.print, nil
  _G.print = function(printed) text = printed end
  local ok, message = pcall(op.help, ...)
  _G.print = print
  assert(ok, message)
  return text
end

local function mentions(text, ...)
  for _, part in ipairs { ... } do
    if not text:gsub("%s+", " "):find(part, 1, true) then error(("%q lacks %q"):format(text, part), 2) end
  end
end

-- What a user can reach, found without the descriptions.
local function public_names()
  local found = {}
  for name, value in pairs(op) do
    if type(value) == "table" then
      for member, inner in pairs(value) do found[name .. "." .. member] = inner end
    else
      found[name] = value
    end
  end
  for kind, methods in pairs(core.methods) do
    for name, method in pairs(methods) do found[kind .. ":" .. name] = method end
  end
  return found
end

local problem = op.problems.hierarchical { S = 0.5 * op.I, T = op.sets.box(-1, 1), solution = { 0, 0 } }
local result = op.solve(problem, op.methods.ivia {}, { start = { 1, 2 }, max_iter = 50 })

describe("op.help", function()
  it("explains every public name, by string and by value", function()
    for name, value in pairs(public_names()) do
      assert(index.by_name[name], "describe " .. name .. " in a file of lua/opial/descriptions/")
      mentions(help(name), name, (index.by_name[name].summary:gsub("%s+", " ")))
      mentions(help(value), name)
    end
  end)

  it("explains every field and method of a result and of a report", function()
    for kind, value in pairs { result = result, report = op.sweep({ a = { 1 } }, function() return 1 end) } do
      for key in pairs(value) do assert(index.by_name[kind .. "." .. key], "describe " .. kind .. "." .. key) end
      for key, method in pairs(getmetatable(value).__index) do mentions(help(method), kind .. ":" .. key) end
    end
  end)

  it("has only complete descriptions", function()
    for _, description in ipairs(index.all) do
      assert(description.summary and description.topic, description.name .. " needs a summary and a topic")
      for _, parameter in ipairs(description.parameters) do
        assert(parameter.name and parameter.type, "a parameter of " .. description.name .. " needs a name and a type")
      end
    end
  end)

  it("gives the usage, formula, parameters and defaults", function()
    mentions(help(op.methods.ivia), "op.methods.ivia { f, nu, psi, xi, delta", "w = inertia(delta, xi)",
      "the largest inertial factor", "default: 0.5", "mix(t, a, b) = (1 - t) a + t b", "a schedule is a number")
    mentions(help(op.solve), "op.solve(problem [, method] [, { start, previous,", "default: 1e-8")
    mentions(help(op.sets.ball), "op.sets.ball(radius [, center])")
    mentions(help("mapping:adjoint"), "mapping:adjoint()")
  end)

  it("gives the conditions and source where there are any", function()
    for _, description in ipairs(index.all) do
      for _, key in ipairs { "conditions", "source" } do
        if description[key] then mentions(help(description.name), (description[key]:gsub("%s+", " "))) end
      end
    end
  end)

  it("takes short names, topics, groups and parameters", function()
    assert.equal(help(op.methods.ivia), help("ivia"))
    assert.equal(help(op.methods.ivia), help("op.methods.ivia"))
    assert.equal(help(op.sets), help("sets"))
    mentions(help("sets"), "op.sets.box", "op.sets.ball")
    mentions(help("linear maps"), "op.matrix")
    mentions(help("result"), "result.status")
    mentions(help("max_iter"), "op.solve", "the most steps to take")
  end)

  it("gives an overview with no argument", function()
    mentions(help(), op.version, "op.solve", "Methods", "ivia", "hierarchical")
    assert.equal(help(), help(op))
  end)

  it("opens the overview with an example that works", function()
    local printed
    local example = help():match("\n\n(    .-)\n\n")
    assert(load(example, "=overview", "t", { op = op, print = function(value) printed = value end }))()
    support.near({ 1, 0 }, printed.x, 1e-7)
  end)

  it("explains instances", function()
    mentions(help(op.methods.ivia { delta = 0.25 }), "delta = 0.25", "w = inertia(delta, xi)")
    mentions(help(problem), "op.problems.hierarchical {", "box(-1, 1)")
    mentions(help(op.sets.ball(2)), "op.sets.ball(", "mapping:adjoint")
    assert.is_nil(help(op.I + op.sets.ball(2)):find("op.sum", 1, true))
    mentions(help(op.vector { 1, 2 }), "vector:totable")
    mentions(help(1 / op.n), "op.n")
    mentions(help(result), "result.residuals")
    mentions(help(op.check(problem, op.methods.ivia {})), "op.check(")
  end)

  it("does not mistake an own method for the built-in one of its name", function()
    local text = help(op.method { name = "ivia", params = { rho = 2 }, step = function(s) return s.x end })
    mentions(text, "rho = 2", "op.method {")
    assert.is_nil(text:find("inertia", 1, true))
  end)

  it("suggests the nearest name", function()
    support.refuses(function() op.help("hierarchal") end, "did you mean 'problems.hierarchical'?")
    support.refuses(function() op.help("op.sets.bal") end, "did you mean 'sets.ball'?")
    support.refuses(function() op.help(print) end, "got a plain Lua function")
  end)
end)
