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
    -- A name cut short is more likely meant than a short name that shares little with it.
    if apart and #name >= 3 and key:lower():sub(1, #name) == name then apart = math.min(apart, 1.5) end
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

-- Whether the line that asks for a missing name does nothing with it but call it. Lua's own error for that
-- would not name the remedy. Any other use, such as `if op.name then`, must get nil.
local function is_only_called(key, caller)
  if not caller or caller.currentline < 1 or not key:match("^[%a_][%w_]*$") then return false end
  local text = caller.source
  if text:sub(1, 1) == "@" then
    local file = io.open(text:sub(2))
    text = file and file:seek("set") and file:read(4e6) or ""
    if file then file:close() end
  end
  local number = 0
  for line in (text .. "\n"):gmatch("(.-)\n") do
    number = number + 1
    if number == caller.currentline then
      local _, uses = line:gsub("%f[%w_]" .. key .. "%f[^%w_]", "")
      local _, calls = line:gsub("%." .. key .. "%s*[({\"']", "")
      return calls > 0 and calls == uses
    end
  end
  return false
end

---Makes a call of a missing name say which name is nearest.
---@generic T: table
---@param group T
---@param path string
---@return T
function names.suggest_for(group, path)
  return setmetatable(group, {
    __index = function(_, key)
      if type(key) ~= "string" or not is_only_called(key, debug.getinfo(2, "Sl")) then return nil end
      core.raise(("unknown name '%s.%s'; did you mean '%s.%s'?"):format(path, key, path, names.nearest(key, group)))
    end,
  })
end

return names
