-- Tab completion. It reads the text and looks values up, and never calls the user's code or a metamethod.
local core = require "opial.core"
local index = require "opial.help.index"
local tokens_of = require "opial.complete.tokens"
local values = require "opial.complete.values"
local KEYWORDS = require("opial.repl.scope").KEYWORDS

local parameter_names = core.entry("_parameter_names")

local complete = {}

local CLOSES = { [")"] = "(", ["}"] = "{", ["]"] = "[" }
local BLOCK_STARTS = { ["function"] = true, ["do"] = true, ["if"] = true, ["repeat"] = true }

---What is still open at the end of the tokens, from the outside in: brackets and blocks, with the keys and the
---commas so far in each.
local function open_groups(tokens)
  local groups = {}
  for i, token in ipairs(tokens) do
    local innermost = groups[#groups]
    if token == "(" or token == "{" or token == "[" or BLOCK_STARTS[token] then
      groups[#groups + 1] = { token = token, position = i, given = {}, commas = 0 }
    elseif CLOSES[token] or token == "end" or token == "until" then
      groups[#groups] = nil
    elseif token == "," and innermost then
      innermost.commas = innermost.commas + 1
    elseif token == "=" and innermost then
      innermost.given[tokens[i - 1]] = true
    end
  end
  return groups
end

local function is_name(token)
  return token ~= nil and token:find("^[%a_]") ~= nil and not KEYWORDS[token]
end

---The value of the path `a.b[1].c` that ends at this token, and its description if it is a method such as A:norm.
local function resolve(tokens, last, scope)
  local key, separator, owner_ends = tokens[last], tokens[last - 1], last - 2
  if key == "]" and tokens[last - 2] == "[" and tonumber(separator) then
    return values.field(resolve(tokens, last - 3, scope), tonumber(separator))
  end
  if not is_name(key) then return nil end
  if separator == "." or separator == ":" then
    local owner = resolve(tokens, owner_ends, scope)
    local kind = index.kind_of(owner)
    return values.field(owner, key), kind and index.by_name[kind .. ":" .. key]
  end
  local value, is_local = scope:get(key)
  if is_local then return value end
  return values.field(scope.globals, key)
end

---The named parameters, if a table in this place among the arguments can hold them. A parameter that is described as
---"those of op.solve" has the keys of that.
local function named_at(description, place)
  local positional, named = index.parameters(description)
  local parameter = positional[place]
  local lender = parameter and index.by_name[(parameter.about or ""):match("^those of op%.([%w_.]*%w)")]
  if lender then return (select(2, index.parameters(lender))) end
  return (not parameter or parameter.default) and named or {}
end

---The keys that the function or method which ends at this token takes in a table, as its argument number `place`.
local function keys_of(tokens, last, place, scope)
  local callee, description = resolve(tokens, last, scope)
  if core.kind(callee) == "method" then return parameter_names(callee) end
  description = description or type(callee) == "function" and index.of_value(callee)
  local keys = {}
  for i, parameter in ipairs(description and named_at(description, place) or {}) do keys[i] = parameter.name end
  return keys
end

---The keys still to give, if a key is due in `f { ` or `f(a, { `.
local function due_keys(tokens, scope)
  local groups, last = open_groups(tokens), tokens[#tokens]
  local braces, outer = groups[#groups], groups[#groups - 1]
  if not braces or braces.token ~= "{" or not (last == "{" or last == "," or last == ";") then return {} end
  local before = tokens[braces.position - 1]
  local call = outer and outer.token == "(" and (before == "(" or before == ",") and outer or braces
  local keys = {}
  for _, key in ipairs(keys_of(tokens, call.position - 1, call == braces and 1 or call.commas + 1, scope)) do
    if not braces.given[key] then keys[#keys + 1] = key .. " = " end
  end
  return keys
end

local function variables(scope)
  local names = values.names(scope.globals, ".")
  for name in pairs(scope.cells) do names[#names + 1] = name end
  for word in pairs(KEYWORDS) do names[#names + 1] = word end
  return names
end

local function starting_with(word, names)
  local matches, seen = {}, {}
  for _, name in ipairs(names) do
    local is_hidden = word == "" and name:find("^_")
    if name:sub(1, #word) == word and not seen[name] and not is_hidden then
      matches[#matches + 1], seen[name] = name, true
    end
  end
  table.sort(matches)
  return matches
end

---The ways to finish the last word of some code, and that word.
---@param code string up to the cursor
---@param scope opial.Scope
---@return string[] matches, string word
function complete.matches(code, scope)
  local tokens = tokens_of(code)
  if not tokens then return {}, "" end
  local word = code:find("[%w_]$") and table.remove(tokens) or ""
  local last = tokens[#tokens]
  if last == "." or last == ":" then
    return starting_with(word, values.names(resolve(tokens, #tokens - 1, scope), last)), word
  end
  local keys = starting_with(word, due_keys(tokens, scope))
  return #keys > 0 and keys or starting_with(word, variables(scope)), word
end

local function common_start(matches)
  local first, last, length = matches[1], matches[#matches], 0
  while length < #first and first:byte(length + 1) == last:byte(length + 1) do length = length + 1 end
  return first:sub(1, length)
end

local function in_columns(matches, width)
  local names, widest, lines = {}, 0, {}
  for i, match in ipairs(matches) do
    names[i] = match:gsub(" = $", "")
    widest = math.max(widest, #names[i] + 2)
  end
  local rows = math.ceil(#names / math.max(1, math.floor(width / widest)))
  for i, name in ipairs(names) do
    local row = (i - 1) % rows + 1
    lines[row] = (lines[row] or "") .. name .. (i + rows <= #names and (" "):rep(widest - #name) or "")
  end
  return table.concat(lines, "\n")
end

---What Tab does.
---@param code string up to the cursor
---@param scope opial.Scope
---@param width integer of the terminal
---@return string insertion, string? listing
function complete.at_tab(code, scope, width)
  if not code:match("[^\n]*$"):find("%S") then return "  " end -- pasted code may be indented with tabs
  local matches, word = complete.matches(code, scope)
  if #matches == 0 then return "" end
  local insertion = common_start(matches):sub(#word + 1)
  return insertion, insertion == "" and #matches > 1 and in_columns(matches, width) or nil
end

return complete
