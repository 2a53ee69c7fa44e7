-- Usage: opial serve.lua WORKLOAD DATA VARIANT
-- Reads numbers of steps, one to a line. For each it solves from the start, and prints a sample of the iterate.
local op = require "opial"

local function load_data(name)
  return op.load(arg[2] .. "/" .. name .. ".npy")
end

local problem, method, options = dofile(arg[1])(op, load_data, arg[3])
options.stop = options.stop or "never"

local function solve(steps)
  options.max_iter = steps
  local result = op.solve(problem, method, options)
  assert(result.iterations == steps, result.message)
  local x, numbers = result.x, {}
  for i = 1, #x, math.max(1, math.floor(#x / 64)) do numbers[#numbers + 1] = ("%.17g"):format(x[i]) end
  return table.concat(numbers, " ") .. (" %.17g"):format(op.sum(x))
end

io.stdout:setvbuf("line")
collectgarbage()
print("ready")
for line in io.lines() do
  print(solve(tonumber(line)))
  collectgarbage()
end
