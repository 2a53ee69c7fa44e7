-- The local variables of a prompt. Each is an upvalue of some function, and typed code is joined to that upvalue, so
-- the variables behave as they would in one file.

---@class opial.Cell
---@field holder function
---@field position integer of the upvalue

---@class opial.Scope
---@field cells table<string, opial.Cell>
---@field globals table
local Scope = {}
Scope.__index = Scope

local CHUNK_NAME, KEEP = "=stdin", "_OPIAL_KEEP"

---@type table<string, true>
Scope.KEYWORDS = {}
for word in ([[and break do else elseif end false for function goto if in local nil not or repeat return then true
  until while]]):gmatch("%a+") do
  Scope.KEYWORDS[word] = true
end

---@param globals table
---@return opial.Scope
function Scope.new(globals)
  return setmetatable({ cells = {}, globals = globals }, Scope)
end

---@param value any
---@return opial.Cell
function Scope.new_cell(value)
  return { holder = function() return value end, position = 1 }
end

---The value of a local variable, and whether there is one of this name.
---@param name string
---@return any, boolean
function Scope:get(name)
  local cell = self.cells[name]
  if not cell then return nil, false end
  return select(2, debug.getupvalue(cell.holder, cell.position)), true
end

local function names_in(code)
  local names, seen = {}, { _ENV = true, [KEEP] = true }
  for name in code:gmatch("[%a_][%w_]*") do
    if not seen[name] and not Scope.KEYWORDS[name] then names[#names + 1], seen[name] = name, true end
  end
  return names
end

---Each reader is `function() return name end`, made at the end of the code. Its upvalue tells what the name meant.
function Scope:keep(readers)
  for name, reader in pairs(readers) do
    local upvalue = debug.getupvalue(reader, 1)
    if upvalue == name then
      self.cells[name] = { holder = reader, position = 1 }
    elseif not upvalue and not rawget(_G, "jit") then -- the compiler has put a <const> in its place
      self.cells[name] = Scope.new_cell(reader())
    end
  end
end

local function ending_that_keeps(names)
  local readers = {}
  for i, name in ipairs(names) do readers[i] = ("%s = function() return %s end"):format(name, name) end
  return ("%s { %s }"):format(KEEP, table.concat(readers, ", "))
end

---Compiles code that sees the variables, and whose own top-level locals become variables when it has run.
---@param code string
---@return function? chunk, string? message
function Scope:compile(code)
  local plain, message = load(code, CHUNK_NAME, "t", self.globals)
  if not plain then return nil, message end
  local names, declared = names_in(code), { KEEP }
  for _, name in ipairs(names) do declared[#declared + 1] = self.cells[name] and name end
  local start = ("local %s = ...; return function(...) %s\n"):format(table.concat(declared, ", "), code)
  local maker = code:find("%f[%w_]local%f[^%w_]")
    and load(start .. ";" .. ending_that_keeps(names) .. " end", CHUNK_NAME, "t", self.globals)
  -- Nothing may follow a return.
  if not maker then maker, message = load(start .. "end", CHUNK_NAME, "t", self.globals) end
  if not maker then return nil, message end
  local chunk = maker(function(readers) self:keep(readers) end)
  for i = 1, debug.getinfo(chunk, "u").nups do
    local cell = self.cells[debug.getupvalue(chunk, i)]
    if cell then debug.upvaluejoin(chunk, i, cell.holder, cell.position) end
  end
  return chunk
end

return Scope
