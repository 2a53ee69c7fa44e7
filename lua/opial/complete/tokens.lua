-- Splits unfinished Lua code into tokens, as finely as completion needs.

local function end_of_quoted(code, position)
  local quote = code:sub(position, position)
  repeat
    position = code:find("[\\" .. quote .. "]", position + 1)
    local is_escape = position and code:sub(position, position) == "\\"
    if is_escape then position = position + 1 end
  until not is_escape
  return position
end

---The last position of the token or comment that starts here; nil if the code ends inside it.
local function end_of_token(code, position)
  local level, inside = code:match("^%[(=*)%[()", code:match("^%-%-()", position) or position)
  if level then return select(2, code:find("]" .. level .. "]", inside, true)) end
  if code:find("^%-%-", position) then return (code:find("\n", position)) end
  if code:find("^['\"]", position) then return end_of_quoted(code, position) end
  for _, pattern in ipairs { "^%d[%w.]*", "^[%w_]+", "^%.+", "^[=~<>]=", "^::", "^." } do
    local _, last = code:find(pattern, position)
    if last then return last end
  end
end

---@param code string
---@return string[]? tokens nil if the code ends inside a string or a comment
return function(code)
  local tokens, position = {}, code:find("%S")
  while position do
    local last = end_of_token(code, position)
    if not last then return nil end
    if not code:find("^%-%-", position) then tokens[#tokens + 1] = code:sub(position, last) end
    position = code:find("%S", last + 1)
  end
  return tokens
end
