-- A report's table as aligned text, CSV, Markdown and LaTeX.
local latex = require "opial.report.latex"
local text = require "opial.report.text"

local formats = {}

local function as_is(s) return s end

-- The headings and then the rows, as lists of texts that are padded to their columns' widths.
local function padded_cells(columns, rows, escape, typeset)
  local lines, widths = {}, {}
  for i = 0, #rows do lines[i + 1] = {} end
  for j, column in ipairs(columns) do
    widths[j] = 3
    for i = 0, #rows do
      local cell = i == 0 and column.heading or column.cell(rows[i])
      cell = type(cell) == "number" and typeset((column.number(cell))) or escape(text.line(cell))
      lines[i + 1][j], widths[j] = cell, math.max(widths[j], text.width(cell))
    end
    for _, line in ipairs(lines) do
      local gap = (" "):rep(widths[j] - text.width(line[j]))
      line[j] = column.is_numeric and gap .. line[j] or line[j] .. gap
    end
  end
  return lines, widths
end

-- Each warning once, with the rows that it is about.
local function warnings_of(rows)
  local order, labels, notes = {}, {}, {}
  for _, row in ipairs(rows) do
    for _, warning in ipairs(type(row.result) == "table" and row.result.warnings or {}) do
      if not labels[warning] then order[#order + 1], labels[warning] = warning, {} end
      table.insert(labels[warning], tostring(row.label))
    end
  end
  for i = 1, math.min(#order, 10) do
    local whose = labels[order[i]]
    notes[i] = text.line(("warning (%s): %s"):format(
      #whose > 3 and #whose .. " rows" or table.concat(whose, "; "), order[i]))
  end
  if #order > #notes then notes[#notes + 1] = ("and %d more warnings in the rows' results"):format(#order - #notes) end
  return notes
end

---@param columns opial.Column[]
---@param rows table[]
---@return string
function formats.aligned(columns, rows)
  local lines = padded_cells(columns, rows, as_is, as_is)
  for i, cells in ipairs(lines) do lines[i] = table.concat(cells, "  "):match("^.*[^ ]") or "" end
  for _, note in ipairs(warnings_of(rows)) do lines[#lines + 1] = note end
  return table.concat(lines, "\n")
end

-- A spreadsheet runs a cell that begins like a formula, even in quotes, but not after an apostrophe.
local function csv_field(cell)
  if type(cell) == "number" then return text.exact(cell) end
  if cell:find("^[ \n]*[=+@\t\r-]") then cell = "'" .. cell end
  return (cell:find('[",;\t\r\n]') or cell:find("^ ") or cell:find(" $")) and '"' .. cell:gsub('"', '""') .. '"' or cell
end

local function csv(columns, rows)
  local lines = {}
  for i = 0, #rows do
    local fields = {}
    for j, column in ipairs(columns) do fields[j] = csv_field(i == 0 and column.name or column.cell(rows[i])) end
    lines[i + 1] = table.concat(fields, ",") .. "\n"
  end
  return table.concat(lines)
end

local function markdown_text(s)
  return (s:gsub("[\\`*_%[%]<>|&$~^@]", "\\%0"))
end

local function markdown(columns, rows)
  local lines, widths = padded_cells(columns, rows, markdown_text, as_is)
  local rule = {}
  for j, column in ipairs(columns) do rule[j] = ("-"):rep(widths[j] - 1) .. (column.is_numeric and ":" or "-") end
  table.insert(lines, 2, rule)
  for i, cells in ipairs(lines) do lines[i] = "| " .. table.concat(cells, " | ") .. " |\n" end
  return table.concat(lines)
end

local function booktabs(columns, rows)
  local lines, alignments = padded_cells(columns, rows, latex.text, latex.number), {}
  for j, column in ipairs(columns) do
    alignments[j] = column.is_numeric and "r" or column.name == "message" and "p{0.3\\linewidth}" or "l"
  end
  for i, cells in ipairs(lines) do lines[i] = table.concat(cells, " & ") .. " \\\\\n" end
  return "% Needs the package booktabs.\n\\begin{tabular}{" .. table.concat(alignments) .. "}\n\\toprule\n" .. lines[1]
    .. "\\midrule\n" .. table.concat(lines, "", 2) .. "\\bottomrule\n\\end{tabular}\n"
end

---@type table<string, { write: (fun(columns: opial.Column[], rows: table[]): string), is_data: boolean? }>
formats.files = { csv = { write = csv, is_data = true }, md = { write = markdown }, tex = { write = booktabs } }

return formats
