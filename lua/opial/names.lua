-- Helpful errors for misspelt names and keys.
local core = require "opial.core"

local names = {}

local function distance(a, b)
  local row = {}
  for j = 0, #b do row[j] = j end
  for i = 1, #a do
    local diagonal = row[0]
    row[0] = i
    for j = 1, #b do
      local changed = diagonal + (a:byte(i) == b:byte(j) and 0 or 1)
      diagonal = row[j]
      row[j] = math.min(changed, row[j] + 1, row[j - 1] + 1)
    end
  end
  return row[#b]
end

---The key of `known` that is spelt most like `name`.
---@param name any
---@param known table<string, any>
---@return string?
function names.nearest(name, known)
  local best, least = nil, math.huge
  name = tostring(name):sub(1, 48):lower()
  for key in pairs(known) do
    local apart = type(key) == "string" and distance(name, key:lower())
    if apart and (apart < least or apart == least and key < best) then best, least = key, apart end
  end
  return best
end

---Raises at the user's line unless `options` is nil or a table whose keys are all in `known`.
---@param caller string
---@param options any
---@param known table<string, any>
---@return table
function names.check_options(caller, options, known)
  if options ~= nil and type(options) ~= "table" then
    core.raise(("%s: expected a table of options, got %s"):format(caller, core.kind(options) or type(options)))
  end
  for key in pairs(options or {}) do
    if known[key] == nil then
      core.raise(("%s: unknown key '%s'; did you mean '%s'?"):format(caller, tostring(key), names.nearest(key, known)))
    end
  end
  return options or {}
end

---Makes reading a missing name an error. Use rawget to ask whether a name exists.
---@generic T: table
---@param group T
---@param path string
---@return T
function names.refuse_unknown(group, path)
  return setmetatable(group, {
    __index = function(_, key)
      -- Tools probe tables for metamethods and array items.
      if type(key) ~= "string" or key:sub(1, 1) == "_" then return nil end
      core.raise(("unknown name '%s.%s'; did you mean '%s.%s'?"):format(path, key, path, names.nearest(key, group)))
    end,
  })
end

return names
