-- The file in which a sweep keeps its finished points. Nothing in it is changed until all of it is understood.
local core = require "opial.core"
local files = require "opial.system.files"
local json = require "opial.journal.json"
local text = require "opial.report.text"

local journal = {}

local VERSION = 1
local HEADER = ('{"opial_journal":%d}\n'):format(VERSION)
local BYTE_ORDER_MARK = "\239\187\191"

---@class opial.Journal
---@field path string
---@field file userdata
---@field outcomes table<integer, table> by the point's index
---@field lines string[] the records of those outcomes

---@param path string
---@param reason string
function journal.fail(path, reason)
  core.raise(("sweep: cannot use the journal '%s': %s"):format(path, reason))
end

local function header_fault(line)
  local ok, header = pcall(json.decode, line)
  local version = ok and type(header) == "table" and header.opial_journal
  if version == VERSION then return nil end
  if type(version) == "number" then
    return ("it has version %s, and this Opial reads only %d"):format(text.short(version), VERSION)
  end
  if line:find("^\255\254") or line:find("^\254\255") or line:find("^%z?{%z") then
    return "it is in UTF-16, and a journal is in UTF-8"
  end
  return "the file exists and is not a journal, which would begin with the line " .. HEADER:sub(1, -2)
end

-- Takes in one line. Returns why the journal belongs to another sweep, and raises if the line is damaged.
local function take_line(self, records, line)
  local record = json.decode(line)
  if type(record) ~= "table" then error("it is not a record", 0) end
  if record.grid then
    self.grid_line = json.encode(record) .. "\n"
    return records:mismatch(record.grid)
  end
  if not self.grid_line then error("no grid comes before it", 0) end
  local index, outcome = records:outcome(record)
  if not self.outcomes[index] then self.outcomes[index], self.lines[#self.lines + 1] = outcome, line .. "\n" end
end

-- Returns how many of the bytes to keep, or nil and why the file is refused.
local function take_contents(self, records, contents)
  if #contents < #HEADER and HEADER:sub(1, #contents) == contents then return 0 end
  local number, first = 0, contents:sub(1, 3) == BYTE_ORDER_MARK and 4 or 1
  for start, line, ending in contents:sub(first):gmatch("()([^\n]*)(\n?)") do
    number = number + 1
    if number == 1 and header_fault(line) then return nil, header_fault(line) end
    if number > 1 and line:find("[^ \t\r]") then
      if ending == "" and not pcall(json.decode, line) then return first + start - 2 end -- torn by a kill
      local ok, fault = pcall(take_line, self, records, line)
      if not ok then
        return nil, ("line %d is damaged (%s); delete that line to compute its point again"):format(number,
          text.line(tostring(fault):gsub("^.*:%d+: ", ""), 200))
      end
      if fault then return nil, ("it is of another grid: %s; choose another file"):format(text.line(fault, 300)) end
    end
  end
  return #contents
end

local function prepare(self, records)
  local contents, reason = self.file:read()
  if not contents then return nil, reason end
  local kept, fault = take_contents(self, records, contents)
  if not kept then return nil, fault end
  local opening = kept == 0 and HEADER or contents:sub(kept, kept) ~= "\n" and "\n" or ""
  if self.grid_line ~= records:grid_line() then opening = opening .. records:grid_line() end
  if kept < #contents then
    local ok, cause = self.file:cut(kept)
    if not ok then return nil, cause end
  end
  return self.file:append(opening)
end

---Reads a journal, or starts one, and holds it until its file is closed.
---@param path string
---@param records opial.Records
---@return opial.Journal
function journal.open(path, records)
  local file, reason = files.hold(path)
  if not file then journal.fail(path, reason) end
  local self = { path = path, file = file, outcomes = {}, lines = {} }
  local ok, fault = prepare(self, records)
  if not ok then
    file:close()
    journal.fail(path, fault)
  end
  return self
end

return journal
