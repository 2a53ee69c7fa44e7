-- Reads the TNTP files of the Transportation Networks for Research collection.
-- A file that cannot be read raises "path:line: what is wrong".
local tntp = {}

local function refuse(file, line, format, ...)
  error(("%s:%s " .. format):format(file.path, line and line .. ":" or "", ...), 0)
end

local function shown(word)
  return '"' .. word:sub(1, 40):gsub("%c", "?") .. '"'
end

-- Only ASCII carries meaning, so a byte-order mark goes, and so do the zero bytes of UTF-16 and UTF-32.
local function plain_text(file)
  local stream, problem = io.open(file.path, "rb")
  if not stream then error(problem, 0) end
  local text, reason = stream:read("*a")
  stream:close()
  if not text then refuse(file, nil, "%s", reason) end
  if text:sub(1, 4):find("%z") then text = text:gsub("%z", "") end
  text = text:gsub("^\239\187\191", ""):gsub("^\255\254", ""):gsub("^\254\255", ""):gsub("\26%s*$", "")
  return (text:gsub("\194\160", " "):gsub("\r+\n", "\n"):gsub("\r", "\n"))
end

-- The lines that hold data, with their numbers, and the metadata by tag.
local function read(path)
  local file, number = { path = path, tags = {}, lines = {} }, 0
  for line in (plain_text(file) .. "\n"):gmatch("([^\n]*)\n") do
    number = number + 1
    local text = line:match("^[^~]*")
    local tag, value = text:match("^%s*<([^>]*)>%s*([^%s;]*)")
    if tag then
      file.tags[tag:upper():gsub("%s+", " ")] = { text = value, number = number }
    elseif text:find("[^%s;]") then
      file.lines[#file.lines + 1] = { text = text, number = number }
    end
  end
  return file
end

local function amount(file, line, word, what)
  local value = word:find("^[-+.%deE]+$") and tonumber(word)
  if not value or value < 0 or value == math.huge then
    refuse(file, line, "expected a number from 0 up for %s, got %s", what, shown(word))
  end
  return value
end

local function whole(file, line, word, what)
  local value = amount(file, line, word, what)
  if value % 1 ~= 0 or value > 2 ^ 53 then
    refuse(file, line, "expected an integer for %s, got %s", what, shown(word))
  end
  return math.floor(value)
end

local function tagged(file, tag, parse)
  local item = file.tags[tag]
  if item then return parse(file, item.number, item.text, "<" .. tag .. ">"), item.number end
end

---@class tntp.Link
---@field from integer
---@field to integer
---@field capacity number
---@field length number
---@field time number with no traffic
---@field b number
---@field power number
---@field toll number
---@field closed boolean it has no capacity, or takes for ever

local function read_link(file, line)
  local row, after = line.text:match("^([^;]*)(.*)")
  if after:find("[^%s;]") then refuse(file, line.number, "expected one link to a line, and nothing after its ';'") end
  local words = {}
  for word in row:gmatch("%S+") do words[#words + 1] = word end
  if #words < 7 then
    refuse(file, line.number, "a link needs from, to, capacity, length, free-flow time, B and power, between " ..
      "blanks or tabs; got %d of them in %s", #words, shown(row))
  end
  local function field(parse, index, what) return parse(file, line.number, words[index], what) end
  local endless = words[5]:lower() == "inf"
  local link = {
    from = field(whole, 1, "the first node"),
    to = field(whole, 2, "the second node"),
    capacity = field(amount, 3, "the capacity"),
    length = field(amount, 4, "the length"),
    time = endless and 0 or field(amount, 5, "the free-flow time"),
    b = field(amount, 6, "B"),
    power = field(amount, 7, "the power"),
    toll = words[9] and field(amount, 9, "the toll") or 0,
  }
  link.closed = endless or link.capacity == 0 and link.b > 0
  return link
end

---@class tntp.Network
---@field links tntp.Link[]
---@field first_through integer paths may pass only through the nodes from this one up
---@field toll_factor number? the cost of a unit of toll
---@field distance_factor number? the cost of a unit of length

---@param path string
---@return tntp.Network
function tntp.network(path)
  local file, links = read(path), {}
  for k, line in ipairs(file.lines) do links[k] = read_link(file, line) end
  local count, line = tagged(file, "NUMBER OF LINKS", whole)
  if count and count ~= #links then refuse(file, line, "<NUMBER OF LINKS> is %d, but there are %d", count, #links) end
  if #links == 0 then refuse(file, nil, "there are no links") end
  return {
    links = links,
    first_through = tagged(file, "FIRST THRU NODE", whole) or 0,
    toll_factor = tagged(file, "TOLL FACTOR", amount),
    distance_factor = tagged(file, "DISTANCE FACTOR", amount),
  }
end

---@class tntp.Trip
---@field from integer
---@field to integer
---@field demand number
---@field place string the file and line that give it

-- Calls `take` with each "destination : demand" of a line.
local function each_pair(file, line, text, take)
  local rest = text:gsub("([^%s:;]+)%s*:%s*([^%s:;]+)", function(to, demand)
    take(whole(file, line, to, "the destination"), amount(file, line, demand, "the demand"))
    return ""
  end)
  local stray = rest:match("[^%s;]+")
  if stray then refuse(file, line, 'expected "Origin N" or "destination : demand;", got %s', shown(stray)) end
end

---The trips that use the network: those with some demand, between different zones.
---@param path string
---@return tntp.Trip[]
function tntp.trips(path)
  local file, trips, seen, total, from = read(path), {}, {}, 0, nil
  for _, line in ipairs(file.lines) do
    local origin, rest = line.text:lower():match("^%s*origin%s*([^%s;]*)(.*)")
    if origin then
      from = whole(file, line.number, origin, "the origin")
      seen[from] = seen[from] or {}
    end
    each_pair(file, line.number, rest or line.text, function(to, demand)
      if not from then refuse(file, line.number, 'expected "Origin N" before the first destination') end
      local earlier = seen[from][to]
      if earlier then refuse(file, line.number, "line %d already has the trips from %d to %d", earlier, from, to) end
      seen[from][to], total = line.number, total + demand
      if demand > 0 and to ~= from then
        trips[#trips + 1] = { from = from, to = to, demand = demand, place = path .. ":" .. line.number }
      end
    end)
  end
  -- The stated total is often rounded, but one far off means that the file was cut short or misread.
  local stated, line = tagged(file, "TOTAL OD FLOW", amount)
  if stated and math.abs(total - stated) > 1e-3 * stated + (stated % 1 == 0 and stated > 100 and 0.5 or 0.05) then
    refuse(file, line, "<TOTAL OD FLOW> is %.10g, but the trips add up to %.10g; correct or delete it", stated, total)
  end
  if #trips == 0 then refuse(file, nil, "there are no trips between different zones") end
  return trips
end

return tntp
