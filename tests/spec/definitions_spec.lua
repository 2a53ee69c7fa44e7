local op = require "opial"

describe("the LuaCATS definitions", function()
  local text = require "opial.definitions" ()

  it("are Lua that declares every name of op", function()
    local declared = assert(load(text, "=meta.lua", "t", {}))()
    for name, value in pairs(op) do
      if type(value) == "table" then
        for member in pairs(value) do assert.is_function(declared[name][member], name .. "." .. member) end
      elseif type(value) == "function" then
        assert.is_function(declared[name], name)
      else
        assert.matches("\n---@type %S+\nopial%." .. name .. " = ", text)
      end
    end
  end)

  it("define every type that they name", function()
    local defined = {}
    for tag, name in text:gmatch("\n%-%-%-@(%a+) (%S+)") do
      if tag == "class" or tag == "alias" then defined[name] = true end
    end
    for line in text:gmatch("\n%-%-%-@([^\n#]*)") do
      for name in line:gmatch("opial%.[%w_.]+") do
        assert(defined[name], "define " .. name .. " in lua/opial/definitions.lua")
      end
    end
  end)

  it("give keys, optional arguments, members and operators", function()
    for _, part in ipairs {
      "---@field delta? opial.Schedule # the largest inertial factor",
      "---@param center? ",
      "---@overload fun(problem: opial.Problem, keys: opial.solve.Keys): opial.Result",
      "---@field residuals table<string, number>",
      "---@return opial.Mapping\nfunction Mapping:adjoint() end",
      "---@operator add(opial.Operand): opial.Vector",
    } do
      assert(text:find(part, 1, true), part)
    end
  end)
end)
