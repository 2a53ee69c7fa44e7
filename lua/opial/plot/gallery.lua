-- Images side by side, in one scale of grey.
local axis = require "opial.plot.axis"
local gnuplot = require "opial.plot.gnuplot"
local text = require "opial.report.text"

local gallery = {}

---@class opial.Gallery
---@field images { label: string?, rows: integer, columns: integer, greys: number[] }[] greys run from 0 to 1
---@field range number[] the values of black and white
---@field title string?
---@field size number[]? inches

local EM = gnuplot.EM

local function range_of(images)
  local extent = axis.extend(nil, {})
  for _, image in ipairs(images) do axis.extend(extent, image.greys) end
  if extent.low > extent.high then return { 0, 1 } end
  local pad = extent.high - extent.low <= 1e-13 * math.abs(extent.high) + 1e-300 and math.abs(extent.high) + 1 or 0
  return { extent.low - pad, extent.high + pad }
end

---@param items { label: string?, value: opial.Vector }[]
---@param range number[]?
---@return opial.Gallery
function gallery.new(items, range)
  local images = {}
  for i, item in ipairs(items) do
    local space = item.value.space
    images[i] = { label = item.label and text.line(item.label, 60), rows = space.rows, columns = space.columns,
                  greys = item.value:totable() }
  end
  range = range or range_of(images)
  local place = axis.new({ range = range }, axis.extend(nil, range), 5).place
  for _, image in ipairs(images) do
    for k, value in ipairs(image.greys) do
      image.greys[k] = value == value and math.min(math.max(place(value), 0), 1) or value
    end
  end
  return { images = images, range = range }
end

local LEVELS = {}
for level = 0, 255 do LEVELS[level] = ("%d"):format(level) end

-- gnuplot needs two pixels each way, so a single row or column is given twice.
local function draw_image(script, image)
  local rows, columns, lines = math.max(image.rows, 2), math.max(image.columns, 2), script.lines
  lines[#lines + 1] = "$image << END"
  for i = 1, rows do
    local start, levels = (math.min(i, image.rows) - 1) * image.columns, {}
    for j = 1, columns do
      local grey = image.greys[start + math.min(j, image.columns)]
      levels[j] = grey == grey and LEVELS[math.floor(255 * grey + 0.5)] or "NaN"
    end
    lines[#lines + 1] = table.concat(levels, " ")
  end
  lines[#lines + 1] = "END"
  -- Viewers blur an embedded bitmap, which matters where each pixel is large.
  script:add("plot [-0.5:%s] [%s:-0.5] $image matrix using 1:2:($3 / 255.0) with image %s",
    text.exact(columns - 0.5), text.exact(rows - 0.5), rows * columns <= 1024 and "pixels" or "")
end

local function layout(self, beside)
  local count, tallest, labels = #self.images, 0, 0
  local across = count <= 4 and count or math.ceil(math.sqrt(count))
  for _, image in ipairs(self.images) do
    tallest = math.max(tallest, image.rows / image.columns)
    labels = math.max(labels, image.label and gnuplot.width(image.label) or 0)
  end
  local page = { across = across, down = math.ceil(count / across), caption = labels > 0 and 1.7 * EM or 0.8 * EM }
  local width = 72 * (self.size and self.size[1] or math.min(1.5 + 2.2 * across, 7))
  page.cell = math.max((width - beside - 0.6 * EM) / across - 0.6 * EM, labels, 2 * EM)
  local head = self.title and 1.8 * EM or 0
  local most = self.size and (72 * self.size[2] - head - 0.8 * EM) / page.down - page.caption or 1.5 * page.cell
  page.tall = math.max(math.min(page.cell * tallest, most), 5 * EM)
  page.width = math.max(across * (page.cell + 0.6 * EM) + 0.6 * EM + beside, gnuplot.width(self.title or "") + EM)
  page.height = page.down * (page.tall + page.caption) + 0.8 * EM + head
  return page
end

---@param self opial.Gallery
---@param format table one of gnuplot.formats
---@return string picture
function gallery.draw(self, format)
  local ticks = axis.new({ range = self.range }, axis.extend(nil, self.range), 5).ticks
  local page = layout(self, gnuplot.widest(ticks) + 2.6 * EM)
  local script = gnuplot.script(format, page.width, page.height)
  script:add("set multiplot; set border lw 0.6; unset xtics; unset ytics; set palette gray gamma 1")
  script:ticks("cb", ticks, "scale 0.5")
  script:add("set colorbox vertical user origin %s,%s size %s,%s",
    (page.across * (page.cell + 0.6 * EM) + 0.8 * EM) / page.width, 0.8 * EM / page.height, EM / page.width,
    (page.down * (page.tall + page.caption) - page.caption) / page.height)
  if self.title then script:label(self.title, page.width / 2, page.height - 1.1 * EM, "center") end
  for i, image in ipairs(self.images) do
    local scale = math.min(page.cell / image.columns, page.tall / image.rows)
    local half_width, height = math.max(scale * image.columns, 2) / 2, math.max(scale * image.rows, 2)
    local middle = 0.6 * EM + (i - 1) % page.across * (page.cell + 0.6 * EM) + page.cell / 2
    local top = 0.8 * EM + page.tall + (page.down - math.ceil(i / page.across)) * (page.tall + page.caption)
    script:frame { middle - half_width, top - height, middle + half_width, top }
    if image.label then script:label(image.label, middle, top + 0.85 * EM, "center") end
    draw_image(script, image)
    script:add("unset label; unset colorbox")
  end
  script:add("unset multiplot")
  return script:run()
end

return gallery
