-- Reads things that come as a list, as a table by label, or both.
local core = require "opial.core"
local text = require "opial.report.text"

---The list comes first, then the labels in alphabetical order.
---@param things table
---@param about string begins an error's message
---@return { label: string?, value: any }[]
return function(things, about)
  local items, count = {}, 0
  for i, value in ipairs(things) do items[i] = { value = value } end
  for key in pairs(things) do
    if type(key) ~= "string" and not items[key] then
      local fault = type(key) == "number" and key > #items and key % 1 == 0 and ("item %d is nil"):format(#items + 1)
      core.raise(("%s: %s"):format(about, fault or "a label must be a string, got " .. text.got(key)))
    end
    count = count + 1
  end
  if count == #items then return items end
  for _, label in ipairs(text.sorted_names(things)) do items[#items + 1] = { label = label, value = things[label] } end
  return items
end
