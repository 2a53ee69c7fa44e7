local index = require "opial.help.index"
local support = require "support"

describe("docs/reference", function()
  local pages = require "opial.reference" ()

  it("is up to date", function()
    for name, text in pairs(pages) do
      local path = "docs/reference/" .. name
      assert(support.read(path) == text, path .. " is stale: run scripts/make-reference, and commit the result")
    end
  end)

  it("has each public name once", function()
    local headings = {}
    for _, text in pairs(pages) do
      for name in text:gmatch("\n### `(.-)`") do headings[name] = (headings[name] or 0) + 1 end
    end
    for _, description in ipairs(index.all) do assert.equal(1, headings[index.title(description)], description.name) end
  end)

  it("keeps formulas from being read as Markdown", function()
    local rows = select(2, pages["general.md"]:gsub("\n| `max_iter` | the most steps to take |", ""))
    assert.is_true(rows > 0)
    for name, text in pairs(pages) do
      for row in text:gmatch("\n(| `[^\n]*)") do
        assert.equal(5, select(2, row:gsub("\\.", ""):gsub("|", "")), name .. ": " .. row)
      end
    end
  end)
end)
