-- The files that reports and plots write.
local core = require "opial.core"
local files = require "opial.system.files"
local ranks = require "opial.ranks"
local text = require "opial.report.text"

local output = {}

---@param about string begins an error's message
---@param path any
function output.check_path(about, path)
  if type(path) ~= "string" or path == "" then
    core.raise(("%s: expected a path, got %s"):format(about, text.got(path)))
  end
  if path:find("\0", 1, true) then core.raise(about .. ": a path may not contain a zero byte") end
end

---The item of `formats` that the path's extension names.
---@generic T
---@param caller string
---@param path any
---@param formats table<string, T>
---@return T
function output.format_of(caller, path, formats)
  output.check_path(caller, path)
  local extension = (path:match("%.([^./]+)$") or ""):gsub("[A-Z]", function(c) return string.char(c:byte() + 32) end)
  return formats[extension] or core.raise(("%s: cannot tell the format of '%s'; the path must end in .%s"):format(
    caller, path, table.concat(text.sorted_names(formats), ", ."):gsub(", (%S+)$", " or %1"), nil))
end

---Replaces the file by what `make` returns. If either step fails, an old file stays whole.
---@param caller string
---@param path string
---@param make fun(): string
function output.write(caller, path, make)
  ranks.write_once(path, function()
    local ok, reason = files.replace(path, make())
    if not ok then core.raise(("%s: cannot write '%s': %s"):format(caller, path, reason)) end
  end)
end

return output
