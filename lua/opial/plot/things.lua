-- What op.plot draws besides reports: vectors, functions, images, series and results, alone or several by label.
local core = require "opial.core"
local labelled = require "opial.report.labelled"
local result = require "opial.result"
local text = require "opial.report.text"

local things = {}

local function is_numbers(value)
  return core.kind(value) == "vector" or type(value) == "table" and type(value[1]) == "number"
end

local function is_series(value)
  if type(value) ~= "table" or value.x == nil or value.y == nil then return false end
  for key in pairs(value) do
    if key ~= "x" and key ~= "y" and key ~= "label" then return false end
  end
  return true
end

local function kind_of(value)
  if result.is(value) then return "results" end
  if core.kind(value) == "vector" and value.space.rows then return "images" end
  return (is_numbers(value) or is_series(value)) and "curves" or nil
end

local function add_items(items, thing, label, depth)
  if is_series(thing) and type(thing.y) == "table" and not is_numbers(thing.y) and next(thing.y) ~= nil then
    for _, item in ipairs(labelled(thing.y, "plot: 'y'")) do
      items[#items + 1] = { label = item.label, value = { x = thing.x, y = item.value } }
    end
  elseif kind_of(thing) then
    local own = is_series(thing) and thing.label ~= nil and text.value(thing.label, text.READABLE)
    items[#items + 1] = { label = own or label, value = thing }
  elseif type(thing) == "table" and next(thing) ~= nil and depth < 2 and not label then
    for _, item in ipairs(labelled(thing, "plot")) do add_items(items, item.value, item.label, depth + 1) end
  else
    local expected = "a vector, a list of numbers, { x = ..., y = ... }, a result, or a table of these"
    core.raise(("plot: %sexpected %s, got %s"):format(label and "'" .. label .. "': " or "", expected, text.got(thing)))
  end
  return items
end

---@param thing any
---@return "results"|"images"|"curves" kind, { label: string?, value: any }[] items
function things.read(thing)
  local items, labels = add_items({}, thing, nil, 0), {}
  local kind = kind_of(items[1].value)
  for i, item in ipairs(items) do
    if kind_of(item.value) ~= kind then
      core.raise(("plot: %s and %s cannot share a figure"):format(kind, kind_of(item.value)))
    end
    labels[i] = item.label or kind == "results" and item.value.method or tostring(i)
  end
  for i, label in ipairs(text.distinct(labels)) do
    if items[i].label or #items > 1 and kind ~= "images" then items[i].label = label end
  end
  return kind, items
end

local function numbers_of(value, about)
  if core.kind(value) == "vector" then return value:totable() end
  if type(value) ~= "table" or next(value) == nil then
    core.raise(("plot: %s: expected a vector or a list of numbers, got %s"):format(about, text.got(value)))
  end
  local count = 0
  for _ in pairs(value) do count = count + 1 end
  for i = 1, count do
    if type(value[i]) ~= "number" then
      core.raise(("plot: %s: item %d is %s, not a number"):format(about, i, text.got(value[i])))
    end
  end
  return value
end

-- A curve, and what its x is.
local function curve_of(item)
  local value, about = item.value, item.label and "'" .. item.label .. "'" or "the series"
  if is_series(value) then
    local x, y = numbers_of(value.x, about .. ": 'x'"), numbers_of(value.y, about .. ": 'y'")
    if #x ~= #y then core.raise(("plot: %s: 'x' has %d numbers and 'y' has %d"):format(about, #x, #y)) end
    return { label = item.label, x = x, y = y }
  end
  local y, nodes = numbers_of(value, about), core.kind(value) and value.space.t
  if nodes then return { label = item.label, x = nodes:totable(), y = y }, "t" end
  local indices = {}
  for i = 1, #y do indices[i] = i end
  return { label = item.label, x = indices, y = y }, "index"
end

---@param items { label: string?, value: any }[]
---@return opial.Chart
function things.chart(items)
  local chart = { curves = {}, x = {}, y = {} }
  for i, item in ipairs(items) do
    local curve, against = curve_of(item)
    chart.curves[i], chart.x.label = curve, (i == 1 or against == chart.x.label) and against or nil
  end
  chart.x.is_whole = chart.x.label == "index"
  return chart
end

return things
