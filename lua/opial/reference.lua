-- The descriptions as the Markdown pages of docs/reference/.
local index = require "opial.help.index"
local help_page = require "opial.help.page"

-- A topic goes on the first page with a pattern that it matches.
local PAGES = {
  { file = "methods.md", title = "Methods", has_notation = true, "[Mm]ethod" },
  { file = "problems.md", title = "Problems", "Problems" },
  { file = "mappings.md", title = "Mappings", "[Mm]ap", "Sets", "Convex", "Resolvent" },
  { file = "general.md", title = "Vectors, solving and studies", "" },
}

local NOTE = "`op.help` shows the same text. `scripts/make-reference` writes this page from the code's descriptions."

local function escaped(text)
  return (text:gsub("[\\`*_<|%[$]", "\\%0"))
end

local function cell(text)
  return (escaped(text):gsub("%s+", " "))
end

local function as_list(text)
  return (escaped(text):gsub("[^\n]+", "- %0"))
end

local function parameter_table(description)
  local rows = { "| Parameter | Meaning | Takes | Default |", "| --- | --- | --- | --- |" }
  for _, parameters in ipairs { index.parameters(description) } do
    for _, parameter in ipairs(parameters) do
      rows[#rows + 1] = ("| `%s` | %s | %s | %s |"):format(parameter.name, cell(parameter.about or ""),
        cell(help_page.expected(parameter) or parameter.type),
        parameter.default and cell(parameter.default) or "*required*")
    end
  end
  return #rows > 2 and table.concat(rows, "\n") or nil
end

local function add_entry(parts, description)
  local usage, title = index.usage(description), index.title(description)
  parts[#parts + 1] = ("### `%s`"):format(title)
  parts[#parts + 1] = (usage == title and "" or "`" .. usage .. "`\n\n") .. escaped(description.summary)
  parts[#parts + 1] = description.formula and "```text\n" .. description.formula .. "\n```"
  parts[#parts + 1] = parameter_table(description)
  parts[#parts + 1] = description.conditions and "Conditions:\n\n" .. as_list(description.conditions)
  parts[#parts + 1] = description.source and "Source: " .. cell(description.source)
end

local function contents(descriptions)
  local links = {}
  for i, description in ipairs(descriptions) do
    local title = index.title(description)
    links[i] = ("[`%s`](#%s)"):format(title:match("^op%.%a+%.(.+)") or title, (title:lower():gsub("[.:]", "")))
  end
  return table.concat(links, ",\n")
end

local function page_of(topic)
  for _, page in ipairs(PAGES) do
    for _, pattern in ipairs(page) do
      if topic:find(pattern) then return page end
    end
  end
end

---@return table<string, string> texts by file name
return function()
  local texts = {}
  for _, page in ipairs(PAGES) do
    local parts = { "# Reference: " .. page.title:lower(), NOTE }
    if page.has_notation then parts[#parts + 1] = "## Notation\n\n" .. as_list(help_page.notation()) end
    for _, topic in ipairs(index.topics) do
      if page_of(topic) == page then
        parts[#parts + 1] = ("## %s\n\n%s"):format(topic, contents(index.by_topic[topic]))
        for _, description in ipairs(index.by_topic[topic]) do add_entry(parts, description) end
      end
    end
    texts[page.file] = table.concat(parts, "\n\n") .. "\n"
  end
  return texts
end
