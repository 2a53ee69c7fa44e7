-- What the scripts of this folder share: their arguments, files, report and figure.
local op = require "opial"

local script = {}

---Ends the script with a message.
---@param format string
function script.fail(format, ...)
  io.stderr:write(arg[0], ": ", format:format(...), "\n")
  os.exit(1)
end

local function usage(declared)
  local lines = { ("usage: opial %s [FILE...] [name=value...]"):format(arg[0]) }
  for _, option in ipairs(declared) do
    local default = option[2] and (" (%s)"):format(option[2]) or ""
    lines[#lines + 1] = ("  %-10s %s%s"):format(option[1], option[3], default)
  end
  return table.concat(lines, "\n")
end

local function parsed(option, text)
  if type(option[2]) ~= "number" and not option.number then return text end
  local number = tonumber(text)
  if not number or number < (option.least or 0) or number == math.huge or number ~= number then
    script.fail("'%s': expected a number from %g up, got %q", option[1], option.least or 0, text)
  end
  if option.least and number % 1 ~= 0 then script.fail("'%s': expected an integer, got %q", option[1], text) end
  return option.least and math.floor(number) or number
end

---Reads arguments of the form name=value. Those with no name fill the first options, in order.
---@param declared table[] each { name, default or false, description }; an integer also has its `least` value,
---and a number with no default has `number = true`
---@return table<string, any>
function script.options(declared)
  local options, by_name, unnamed = {}, {}, 0
  for _, option in ipairs(declared) do options[option[1]], by_name[option[1]] = option[2] or nil, option end
  for _, word in ipairs(arg) do
    if word == "--help" or word == "-h" then
      print(usage(declared))
      os.exit(0)
    end
    local name, text = word:match("^([%a_]+)=(.*)$")
    unnamed = unnamed + (name and 0 or 1)
    local option = by_name[name] or not name and declared[unnamed]
    if not option or not name and option[2] then script.fail("unknown argument %q\n%s", word, usage(declared)) end
    options[option[1]] = parsed(option, text or word)
  end
  return options
end

---Calls a function that reads input, and turns its error into a plain message.
---@param fn function
---@return any
function script.try(fn, ...)
  local ok, result = pcall(fn, ...)
  if not ok then script.fail("%s", (tostring(result):gsub("^[^\n]-%.lua:%d+: ", ""))) end
  return result
end

local function load(options, name)
  if not options[name] then script.fail("'%s' is missing; --help lists the options", name) end
  local path, variable = options[name]:match("^(.+%.%w+):([^/]+)$")
  local value = script.try(op.load, path or options[name], variable)
  if type(value) == "table" then
    script.fail("%s holds several variables; name one, as in %s=%s:A", options[name], name, options[name])
  end
  return type(value) == "number" and op.vector { value } or value
end

local function is_mapping(value)
  return pcall(function() return value.domain end)
end

---The matrix in the file that an option names.
---@param options table
---@param name string
---@return opial.Mapping
function script.matrix(options, name)
  local value = load(options, name)
  local is_image = not is_mapping(value) and value.space.rows
  if is_image then script.fail("%s holds an image, but '%s' needs a matrix", options[name], name) end
  return op.matrix(value)
end

---The vector in the file that an option names.
---@param options table
---@param name string
---@param size integer
---@return opial.Vector
function script.vector(options, name, size)
  local value = load(options, name)
  if is_mapping(value) or #value ~= size then
    script.fail("%s: '%s' needs one row or column of %d numbers, got %s", options[name], name, size,
      is_mapping(value) and "a matrix" or #value)
  end
  return value
end

---The picture, or the matrix, in the file that an option names, as a vector of a grid.
---@param options table
---@param name string
---@return opial.Vector
function script.image(options, name)
  local value = load(options, name)
  if not is_mapping(value) then
    return value.space.rows and value or op.vector(value:totable(), op.grid(1, #value))
  end
  return op.vector(value:totable(), op.grid(value.rows, value.columns))
end

---The peak signal-to-noise ratio in decibels, for a peak of 1.
---@param x opial.Vector
---@param truth opial.Vector
---@return number
function script.psnr(x, truth)
  return -20 * math.log(op.norm(x - truth) / math.sqrt(#x), 10)
end

---@param label string
---@param format string
function script.report(label, format, ...)
  print(("%-22s " .. format):format(label, ...))
  io.stdout:flush()
end

---Draws the figure. Without gnuplot it says so and goes on, since the numbers stand without it.
---@param path string
---@param thing any what op.plot takes
---@param style table
function script.draw(path, thing, style)
  local ok, message = pcall(op.plot, thing, path, style)
  script.report("figure", "%s", ok and path or "none: " .. tostring(message):gsub("^.-plot: ", ""))
end

---Saves the answer if that was asked for, and fails unless the problem was solved.
---@param options table
---@param answer any
---@param result { status: string, message: string }
function script.finish(options, answer, result)
  if options.save then script.try(op.save, options.save, answer) end
  if result.status ~= "converged" then script.fail("not solved: %s", result.message) end
end

return script
