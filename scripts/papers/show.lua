-- How the scripts of this folder print their tables and save their figures.
-- Each script takes a folder for the figures (figures) and their format (pdf, svg or png).
local show = {}

local folder, format = arg and arg[1] or "figures", arg and arg[2] or "pdf"
local obstacle, has_folder

---@param text string
function show.heading(text)
  print(("\n%s\n%s"):format(text, ("="):rep(#text)))
end

---Prints rows of cells under a caption, with the first column on the left and the others on the right.
---@param caption string
---@param rows string[][]
function show.table(caption, rows)
  local widths = {}
  for _, row in ipairs(rows) do
    for i, cell in ipairs(row) do widths[i] = math.max(widths[i] or 0, #cell) end
  end
  print("\n" .. caption)
  for _, row in ipairs(rows) do
    local cells = {}
    for i, cell in ipairs(row) do
      local padding = (" "):rep(widths[i] - #cell)
      cells[i] = i == 1 and cell .. padding or padding .. cell
    end
    print("  " .. table.concat(cells, "   "))
  end
end

---A row of a table: the steps that each run took, with the printed count in brackets.
---@param label string
---@param results { status: string, iterations: integer }[]
---@param printed integer[]
---@return string[]
function show.counts(label, results, printed)
  local row = { label }
  for i, result in ipairs(results) do
    local count = result.status == "converged" and ("%.0f"):format(result.iterations) or result.status
    row[i + 1] = ("%s (%.0f)"):format(count, printed[i])
  end
  return row
end

---@param ... string the lines of a remark
function show.note(...)
  print("\n" .. table.concat({ ... }, "\n"))
end

local function make_folder()
  if has_folder then return end
  os.execute("mkdir -p -- '" .. folder:gsub("'", [['\'']]) .. "' 2>/dev/null")
  has_folder = true
end

---Saves a figure. After the first that cannot be drawn it says why, once, and draws no more.
---@param name string
---@param thing any what op.plot takes
---@param options table
function show.figure(name, thing, options)
  if obstacle then return end
  make_folder()
  local ok, message = pcall(require("opial").plot, thing, ("%s/%s.%s"):format(folder, name, format), options)
  if ok then return end
  obstacle = tostring(message):match("plot: ([^\n]*)")
  if not obstacle then error(message, 0) end
  show.note("No figures: " .. obstacle)
end

---Says where the figures went.
---@param prefix string how their names start
function show.saved(prefix)
  if not obstacle then show.note(("Figures: %s/%s*.%s"):format(folder, prefix, format)) end
end

return show
