-- Calls every public function, method and operator with seeded arguments, fitting and not. Each call must
-- return or raise a message, and nothing may leak. Arguments: a seed, and the rounds for each name.
local op = require "opial"
local core = require "opial.core"
local I, n = op.I, op.n

local seed, rounds = tonumber((...)) or 1, tonumber((select(2, ...))) or 30
math.randomseed(seed)
local random = math.random

local function finalised(value)
  getmetatable(value).__gc(value)
  return value
end

local function problem() return op.problems.fixed_point { T = 0.5 * I + { 1, 2 } } end

local function make_values()
  local cycle = {}
  cycle[1] = cycle
  local escaped = select(2, pcall(op.map, function(x) error { x } end))[1]
  local spaces = {
    op.L2(0, 1, { nodes = 2 }), op.weighted { 1e-200, 1e200 }, op.grid(2, 2), op.grid(1, 2), op.product(1, 1),
    op.product(2, 2),
  }
  local values = {
    0, 1, 1, 2, 2, 3, 4, -1, 0.5, -0.0, 1e-320, 1e308, -1e308, 2 ^ 31, 2 ^ 53, math.maxinteger, math.mininteger,
    math.huge, -math.huge, 0 / 0,
    true, false, "", "x", "error", "picard", "lipschitz", "monotone", "a\0b", "%s%n", "data.csv", "data.mat",
    "data.npy", ("long"):rep(500),
    {}, { 1 }, { 1, 2 }, { 2, 1 }, { 1, 2, 3, 4 }, { 0, 0 }, { 1e308, -1e308 }, { 0 / 0, 1 }, { math.huge, 1 },
    { { 1, 2 }, { 3, 4 } }, { { 1 }, { 1, 2 } },
    { { 0, 0 }, { 0, 0 } }, { { 1, 2 } }, { 1, "2" }, { x = { 1, 2 }, y = { 1, 2 } }, { [2] = 1 }, { [true] = 1 },
    { I, I }, { a = { 1, 2 } }, cycle,
    op.vector { 1, 2 }, op.vector { 0 / 0, math.huge }, op.zeros(2), op.ones(1), op.ones(4), n, 1 / n, n * op.ones(2),
    escaped, op.lt(n, 2),
    I, -I, 0 * I, n * I, op.matrix { { 1, 2 }, { -2, 1 } }, op.matrix { { 1, 2 } },
    op.matrix { { 1e308, 1e308 }, { 1e308, 0 } }, op.map(op.sin), op.map(op.norm),
    op.sets.ball(1), op.sets.box(2, 3), op.functions.l1(1), op.bifunction { gradient = I }, problem(),
    op.methods.mann {}, op.solve(problem()),
    op.method { step = function(s) return s.x / 2 end },
    finalised(op.ones(2)), finalised(2 * I), finalised(problem()), io.stdout, coroutine.create(print),
    function(x)
      return x end, function() end, function() return 1 end, function() return { 1, 2, 3 } end, function() return 0 / 0
    end,
    function() error "raised" end, function() error(cycle) end, function() return cycle end, function(s) return s.x end,
    function(x) collectgarbage(); return x end,
    function(x) op.solve(problem(), "picard", { max_iter = 2 }); return x end,
    function(x) coroutine.yield(); return x end,
    function(x) if core.kind(x) then finalised(x) end; return x end,
  }
  for _, space in ipairs(spaces) do
    values[#values + 1] = space
    values[#values + 1] = op.ones(space)
  end
  return values
end

local function type_name(value)
  local kind = core.kind(value)
  if kind == "formula" then return "Schedule Operand" end
  if kind then return kind:gsub("^.", string.upper) .. (kind == "vector" and " Point Operand" or " Operator") end
  if type(value) == "number" then return "number integer Schedule Operand Point" end
  return type(value) == "table" and "table %[%] Point Operand" or type(value)
end

local values, by_type

local function any() return values[random(#values + 1)] end

-- Mostly a value of the declared type, so that calls get past the first check.
local function value_for(parameter)
  if random() < 0.15 or parameter.type == "any" then return any() end
  local fitting = by_type[parameter.type]
  if not fitting then
    fitting = {}
    for _, value in ipairs(values) do
      for word in type_name(value):gmatch("%S+") do
        if parameter.type:find(word) then fitting[#fitting + 1] = value end
      end
    end
    by_type[parameter.type] = fitting
  end
  return fitting[random(math.max(#fitting, 1))]
end

local function arguments_for(description)
  local arguments, named = { n = 0 }, nil
  for _, parameter in ipairs(description.parameters or {}) do
    if parameter.positional then
      for _ = 1, parameter.repeats and random(3) or 1 do
        arguments.n = arguments.n + 1
        arguments[arguments.n] = value_for(parameter)
      end
    else
      named = named or {}
      if not parameter.default or random() < 0.25 then named[parameter.name] = value_for(parameter) end
      if parameter.name == "max_iter" then named.max_iter = random(0, 4) end
    end
  end
  if named then arguments[arguments.n + 1], arguments.n = named, arguments.n + 1 end
  return arguments
end

local calls, successes = 0, 0

local function attempt(fn, ...)
  local ok, result = coroutine.resume(coroutine.create(fn), ...)
  calls, successes = calls + 1, successes + (ok and 1 or 0)
  assert(ok or type(result) == "table" or #result > 0, "an error with no message")
  if ok and core.kind(result) then pcall(tostring, result) end
  if ok then return result end
end

-- What was built must also stand being used.
local function use(made)
  local kind, short = core.kind(made), { max_iter = 3, start = random() < 0.7 and { 1, 2 } or nil }
  if kind == "mapping" then
    attempt(function() return made(value_for { type = "Vector" }), made:adjoint(), made:norm() end)
    attempt(function() return made { 1, 2 }, made.known end)
  elseif kind == "function" then
    attempt(function() return made:value { 1, 2 }, made:prox(1)(value_for { type = "Vector" }) end)
  elseif kind == "problem" then
    attempt(op.solve, made, random() < 0.5 and value_for { type = "Method" } or nil, short)
  elseif kind == "method" then
    attempt(op.solve, value_for { type = "Problem" }, made, short)
    attempt(op.check, value_for { type = "Problem" }, made)
  end
  if kind and kind ~= "vector" and #values < 400 and random() < 0.1 then values[#values + 1], by_type = made, {} end
end

local function function_named(name)
  local group, member = name:match("^(%a+s)%.(.+)$")
  return group and op[group][member] or type(op[name]) == "function" and op[name] or core.entry(name)
end

local function misuse_everything()
  values, by_type = make_values(), {}
  local described = {}
  for _, name in ipairs(core.describe()) do
    local description, fn = core.describe(name), function_named(name)
    described[name] = true
    for _ = 1, rounds do
      local arguments = arguments_for(description)
      use(attempt(fn, table.unpack(arguments, 1, arguments.n)))
    end
  end
  local others = {}
  for name, fn in pairs(op) do
    if type(fn) == "function" and not described[name] and name ~= "repl" then others[#others + 1] = name end
  end
  table.sort(others)
  for _, name in ipairs(others) do
    for _ = 1, rounds do attempt(op[name], table.unpack({ any(), any(), any() }, 1, random(0, 3))) end
  end
  for _, event in ipairs { "index", "newindex", "len", "eq", "lt", "call", "unm", "tostring", "add" } do
    for _ = 1, 5 * rounds do attempt(getmetatable(I)["__" .. event], any(), any(), any()) end
  end
  values, by_type = nil, nil
end

local function engine_memory()
  for _ = 1, 3 do collectgarbage() end
  return core.memory()
end

-- op.I keeps its constants once they have been asked for.
assert(I.known.lipschitz == 1 and op.solve(op.problems.fixed_point { T = I, space = 1 }, "mann").iterations == 0)
local before = engine_memory()
misuse_everything()
assert(engine_memory() == before, ("%d bytes leaked"):format(engine_memory() - before))
assert(successes > calls / 10 and successes < calls, ("%d of %d calls succeeded"):format(successes, calls))
assert(op.solve(problem()).status == "converged")
