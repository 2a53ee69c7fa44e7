-- The prompt: of the opial program, and of op.repl().
local interrupt = require "opial.interrupt"
local Scope = require "opial.repl.scope"
local show = require "opial.repl.show"

local edit_line = package.preload["opial.editor"] and require "opial.editor"

local repl = {}

local function read_line(prompt, scope, earlier)
  io.stdout:flush()
  if edit_line then
    local line = edit_line(prompt, function(text, columns)
      return require("opial.complete").at_tab(earlier .. text, scope, columns)
    end)
    if interrupt.pending() then error("interrupted!", 0) end -- the editor caught it, during a completion
    return line
  end
  io.stdout:write(prompt)
  io.stdout:flush()
  return io.stdin:read("*l")
end

local function is_unfinished(message)
  return message:find("<eof>'?$") ~= nil
end

---An expression if the code can be one, and statements otherwise.
---@return function? chunk, string? message, boolean? unfinished
local function compile(code, scope)
  local chunk, as_expression = scope:compile("return " .. code)
  if chunk then return chunk end
  local statements, message = scope:compile(code)
  if statements then return statements end
  if is_unfinished(as_expression) and not is_unfinished(message) then message = as_expression end
  return nil, message, is_unfinished(message)
end

local function prompt_text(name, usual)
  local chosen = rawget(_G, name)
  return chosen == nil and usual or tostring(chosen)
end

---Reads lines until they make a chunk. Gives nil when the user leaves.
local function read_chunk(session)
  local code = read_line(prompt_text("_PROMPT", session.prompt), session.scope, "")
  session.stalls = 0
  if not code then io.stdout:write("\n") end
  if not code or session.leave_word and code:match("^%s*(.-)%s*$") == session.leave_word then return nil end
  code = code:gsub("^=", "return ")
  while true do
    local chunk, message, unfinished = compile(code, session.scope)
    if chunk then return chunk end
    local line = unfinished and read_line(prompt_text("_PROMPT2", ">> "), session.scope, code .. "\n")
    if not line then error(message, 0) end
    code = code .. "\n" .. line
  end
end

local function print_values(...)
  local texts = {}
  for i = 1, select("#", ...) do texts[i] = show((select(i, ...))) end
  if #texts > 0 then print(table.concat(texts, "\t")) end
end

---The message, and the user's functions that led to it from the typed code.
local function explain(failure, turn)
  local MOST_CALLERS, DEEPEST = 10, 200
  local printable, text = pcall(show, failure)
  local lines = { printable and text or ("(error object is a %s value)"):format(type(failure)) }
  for level = 2, DEEPEST do
    local frame = debug.getinfo(level, "Slnf")
    if not frame or frame.func == turn or #lines > MOST_CALLERS then break end
    if frame.currentline > 0 and not frame.source:find("^=opial") then
      local name = frame.name and frame.name ~= "typed" and ", in " .. frame.name or ""
      lines[#lines + 1] = ("  at %s:%d%s"):format(frame.short_src, frame.currentline, name)
    end
  end
  return table.concat(lines, "\n", 1, #lines == 2 and 1 or #lines)
end

local function converse(session)
  local MOST_STALLS = 10 -- turns that fail before a line is read, as they do once standard output is closed
  local typed

  local function turn(last_error)
    typed, session.stalls = nil, session.stalls + 1
    if session.stalls > MOST_STALLS then return true end
    if session.synchronise then session.synchronise() end
    if last_error then
      io.stdout:flush()
      io.stderr:write(tostring(last_error), "\n")
    end
    typed = read_chunk(session)
    if not typed then return true end
    print_values(typed())
  end

  session.stalls = 0
  interrupt.take_turns(turn, function(failure)
    if typed or not interrupt.pending() then return (explain(failure, turn)) end
    session.stalls = 0
    return ""
  end)
end

---The prompt of the program.
function repl.main()
  converse { scope = Scope.new(_G), prompt = "> " }
end

---op.repl
function repl.stop()
  local scope, synchronise, place = require("opial.repl.frames").capture()
  if not scope.cells.op and rawget(scope.globals, "op") == nil then scope.cells.op = Scope.new_cell(require "opial") end
  io.stdout:write(("Stopped at %s. Ctrl-D or cont goes on.\n"):format(place))
  converse { scope = scope, synchronise = synchronise, prompt = "repl> ", leave_word = "cont" }
end

return repl
