-- Descriptions as text for a terminal.
local index = require "opial.help.index"

local WIDTH = 80

local page = {}

local function width_of(text)
  return select(2, text:gsub("[^\128-\191]", ""))
end

---Fills lines with words. The first starts with `lead`, and the others with as many spaces, or with `indent`.
---@param text string
---@param lead string
---@param indent? integer
---@return string
function page.fill(text, lead, indent)
  local lines, line, gap = {}, lead, ""
  for word in text:gmatch("%S+") do
    if gap ~= "" and width_of(line) + width_of(word) >= WIDTH then
      lines[#lines + 1], line, gap = line, (" "):rep(indent or width_of(lead)), ""
    end
    line, gap = line .. gap .. word, " "
  end
  lines[#lines + 1] = line
  return table.concat(lines, "\n")
end

---Rows of a label and a text, with the texts aligned.
---@param rows string[][]
---@return string
function page.columns(rows)
  local widest, lines = 0, {}
  for _, row in ipairs(rows) do widest = math.max(widest, #row[1]) end
  for i, row in ipairs(rows) do lines[i] = page.fill(row[2], "  " .. row[1] .. (" "):rep(widest - #row[1] + 2)) end
  return table.concat(lines, "\n")
end

-- A pattern, and what it means wherever it occurs in a description.
local NOTATION = {
  { "x%+ =", "x+ is the next iterate" },
  { "mix%(", "mix(t, a, b) = (1 - t) a + t b" },
  { "inertia%(", "inertia(cap, budget) = x + min(cap, budget / |d|) d, where d is x less the iterate before it" },
  { "%f[%w]J%(", "J(E, mu) is the resolvent (I + mu E)^-1" },
  { "a schedule", "a schedule is a number, an expression in op.n, or a function of n" },
}

---What the shorthands in a description mean, one to a line; nil if it has none.
---@param description? opial.Description with none, all of them
---@return string?
function page.notation(description)
  local text, lines = description and description.formula or "", {}
  for _, parameter in ipairs(description and description.parameters or {}) do
    if parameter.type == "opial.Schedule" then text = text .. " " .. (parameter.expected or "") end
  end
  for _, item in ipairs(NOTATION) do
    if not description or text:find(item[1]) then lines[#lines + 1] = item[2] end
  end
  return lines[1] and table.concat(lines, "\n")
end

---What a parameter accepts, less what the notation explains.
---@param parameter opial.Parameter
---@return string?
function page.expected(parameter)
  return parameter.expected and (parameter.expected:gsub("^a schedule %b()", "a schedule"))
end

---A parameter's meaning, what it accepts and its default.
---@param parameter opial.Parameter
---@return string
function page.parameter(parameter)
  local notes = { page.expected(parameter) }
  notes[#notes + 1] = parameter.default and "default: " .. parameter.default or "required"
  local text = table.concat(notes, "; ")
  return parameter.about and ("%s (%s)"):format(parameter.about, text) or text
end

---@param description opial.Description
---@return string
function page.entry(description)
  local usage = index.usage(description)
  local parts, rows = { page.fill(usage, "", 4), page.fill(description.summary, "  ") }, {}
  if description.formula then parts[#parts + 1] = "    " .. description.formula:gsub("\n", "\n    ") end
  for _, parameters in ipairs { index.parameters(description) } do
    for _, parameter in ipairs(parameters) do rows[#rows + 1] = { parameter.name, page.parameter(parameter) } end
  end
  if #rows > 0 then parts[#parts + 1] = "Parameters\n" .. page.columns(rows) end
  local function add_section(heading, text)
    local lines = text and text:gsub("[^\n]+", function(line) return page.fill(line, "  ", 4) end)
    parts[#parts + 1] = lines and heading .. "\n" .. lines
  end
  add_section("Notation", page.notation(description))
  add_section("Conditions", description.conditions)
  add_section("Source", description.source)
  return table.concat(parts, "\n\n")
end

---A heading, and each name with the first sentence of its summary.
---@param heading string
---@param descriptions opial.Description[]
---@return string
function page.list(heading, descriptions)
  local rows = {}
  for i, description in ipairs(descriptions) do
    rows[i] = { index.title(description), description.summary:match("^(.-%l%l%l%.) %u") or description.summary }
  end
  return heading .. "\n" .. page.columns(rows)
end

local INTRODUCTION = [[
State a problem, and solve it with a method of your choice or of Opial's:

    F, C = op.I - { 3, 0 }, op.sets.ball(1)
    print(op.solve(op.problems.variational_inequality { F = F, C = C }))

op.help(op.solve) or op.help "solve" explains a name, op.help "sets" lists a
topic, and op.help(value) tells what a value offers.]]

---@return string
function page.overview()
  local parts = { ("Opial %s: iterative methods in Hilbert spaces."):format(require("opial").version), INTRODUCTION }
  for _, topic in ipairs(index.topics) do
    local names, group = {}, nil
    for _, description in ipairs(index.by_topic[topic]) do
      if not index.member_of(description) then
        local prefix, name = index.title(description):match("^(.*%.)(.+)$")
        names[#names + 1], group = prefix == group and name or prefix .. name, prefix
      end
    end
    if #names > 0 then parts[#parts + 1] = topic .. "\n" .. page.fill(table.concat(names, ", "), "  ") end
  end
  return table.concat(parts, "\n\n")
end

return page
