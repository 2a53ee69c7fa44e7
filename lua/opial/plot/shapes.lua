-- A curve as what is drawn of it, in the unit square: strokes, and the points that get a marker.
local shapes = {}

---@alias opial.Point { [1]: number, [2]: number }

local RESOLUTION = 1200 -- finer than print shows
local ALL_MARKED, MARKERS = 20, 7

local function is_inside(point)
  return point[1] >= 0 and point[1] <= 1 and point[2] >= 0 and point[2] <= 1
end

-- Of the points in one thin column only the first, lowest, highest and last can be seen.
local function thinned(points)
  local kept, first = {}, 1
  while first <= #points do
    local column, last, low, high = math.floor(points[first][1] * RESOLUTION), first, first, first
    while points[last + 1] and math.floor(points[last + 1][1] * RESOLUTION) == column do
      last = last + 1
      if points[last][2] < points[low][2] then low = last end
      if points[last][2] > points[high][2] then high = last end
    end
    for _, i in ipairs { first, math.min(low, high), math.max(low, high), last } do
      local point, before = points[i], kept[#kept]
      local apart = before and math.abs(point[1] - before[1]) + math.abs(point[2] - before[2]) or 1
      if apart * RESOLUTION >= 1 or i == #points and point ~= before then kept[#kept + 1] = point end
    end
    first = last + 1
  end
  return kept
end

local function place(axis, value)
  local at = value - value == 0 and axis.place(value)
  return at and math.max(math.min(at, 1e4), -1e4)
end

-- A value that cannot be shown breaks the line, and nothing lies between two categories.
local function strokes_of(curve, x_axis, y_axis)
  local strokes, is_broken = {}, true
  for i = 1, #curve.y do
    local u, v = place(x_axis, curve.x[i]), place(y_axis, curve.y[i])
    if u and v and is_broken then strokes[#strokes + 1] = {} end
    if u and v then table.insert(strokes[#strokes], { u, v }) end
    is_broken = not (u and v) or x_axis.is_discrete
  end
  for i, stroke in ipairs(strokes) do strokes[i] = #stroke > ALL_MARKED and thinned(stroke) or stroke end
  return strokes
end

-- How far along the curve each point lies. Noise goes up and down without getting anywhere, so there only x counts.
local function distances(points, is_path)
  local along, across = { 0 }, { 0 }
  for i = 2, #points do
    local run, rise = math.abs(points[i][1] - points[i - 1][1]), points[i][2] - points[i - 1][2]
    along[i], across[i] = along[i - 1] + math.sqrt(run * run + rise * rise / 2), across[i - 1] + run
  end
  return (is_path or along[#along] < 4) and along or across
end

-- A few points, about evenly along the curve. `phase` keeps those of different curves apart.
local function spaced(points, phase, is_path)
  local chosen, lengths = {}, distances(points, is_path)
  local length = lengths[#lengths]
  local gap = length / math.max(math.ceil(MARKERS * math.min(length, 1)), 3)
  local due = is_path and 0 or phase * gap
  for i, point in ipairs(points) do
    if lengths[i] >= due and (gap > 0 or i == 1) or is_path and i == #points then
      chosen[#chosen + 1], due = point, math.max(due + gap, lengths[i] + gap / 2)
    end
  end
  return chosen
end

-- A point with no neighbour always gets a marker, and so do all of a short curve. A long one needs them only to be
-- told from others.
local function markers_of(strokes, chart, index)
  local joined, lone = {}, {}
  for _, stroke in ipairs(strokes) do
    for _, point in ipairs(stroke) do
      if is_inside(point) then table.insert(#stroke == 1 and lone or joined, point) end
    end
  end
  if #joined > ALL_MARKED then
    joined = (#chart.curves > 1 or chart.is_path) and spaced(joined, (index - 0.5) / #chart.curves, chart.is_path) or {}
  end
  for _, point in ipairs(lone) do joined[#joined + 1] = point end
  return joined
end

---@param chart opial.Chart
---@param x_axis opial.Axis
---@param y_axis opial.Axis
---@return { strokes: opial.Point[][], markers: opial.Point[] }[]
function shapes.of(chart, x_axis, y_axis)
  local made = {}
  for i, curve in ipairs(chart.curves) do
    local strokes = strokes_of(curve, x_axis, y_axis)
    made[i] = { strokes = strokes, markers = markers_of(strokes, chart, i) }
  end
  return made
end

---The part of a segment that lies in a box { left, bottom, right, top }, as two shares of its length; nil if none.
---@param from opial.Point
---@param to opial.Point
---@param box number[]
---@return number?, number?
function shapes.crossing(from, to, box)
  local enter, leave = 0, 1
  for k = 1, 2 do
    local change = to[k] - from[k]
    if change == 0 and (from[k] < box[k] or from[k] > box[k + 2]) then return nil end
    if change ~= 0 then
      local a, b = (box[k] - from[k]) / change, (box[k + 2] - from[k]) / change
      enter, leave = math.max(enter, math.min(a, b)), math.min(leave, math.max(a, b))
    end
  end
  if enter <= leave then return enter, leave end
end

---@param drawn { strokes: opial.Point[][] }[]
---@param box number[]
---@return boolean
function shapes.touch(drawn, box)
  for _, shape in ipairs(drawn) do
    for _, stroke in ipairs(shape.strokes) do
      for i, point in ipairs(stroke) do
        if shapes.crossing(stroke[i - 1] or point, point, box) then return true end
      end
    end
  end
  return false
end

return shapes
