-- Radiation therapy planning as split feasibility: find beamlet intensities x >= 0 whose dose Ax lies between
-- each organ's bounds in every voxel. The patient is made up, and the model is not for clinical use.
package.path = (arg[0]:match("^(.*)/") or ".") .. "/?.lua;" .. package.path
local op, script, pictures = require "opial", require "common.script", require "common.pictures"

local options = script.options {
  { "dose", false, "a file with the dose matrix: a row for each voxel, a column for each beamlet" },
  { "organs", false, "a file with the number of each voxel's organ, from 1; 0 leaves a voxel free" },
  { "bounds", false, "a file with a row for each organ: its least and its greatest dose" },
  { "size", 96, "the side of the made-up slice, in voxels", least = 16 },
  { "beams", 9, "how many beams surround it", least = 1 },
  { "figure", "radiotherapy.png", "where to draw the dose-volume histogram" },
  { "map", "radiotherapy_map.png", "where to draw the dose in the made-up slice" },
  { "save", false, "a file for the intensities" },
}

-- A tumour that wraps round the spinal cord, between two glands. Doses are in Gy.
local function made_up_organs(x, y)
  local function disc(u, v, radius) return pictures.inside(x, y, { x = u, y = v, a = radius, b = radius }) end
  local labels = disc(0, 0, 0.95)
  labels = op.where(disc(0, 0.05, 0.34) * (1 - disc(0, -0.2, 0.24)), 2, labels)
  labels = op.where(disc(0, -0.25, 0.1), 3, labels)
  labels = op.where(disc(-0.62, 0.1, 0.14) + disc(0.62, 0.1, 0.14), 4, labels)
  local bounds = { { 0, 66 }, { 60, 66 }, { 0, 25 }, { 0, 20 } }
  return labels:totable(), { "tissue", "tumour", "spinal cord", "glands" }, bounds
end

-- Each beamlet fades with depth and spreads to the sides.
local function made_up_dose(x, y, labels)
  local beamlets, width = 41, 0.025
  local is, js, doses = {}, {}, {}
  for beam = 0, options.beams - 1 do
    local c, s = math.cos(2 * math.pi * beam / options.beams), math.sin(2 * math.pi * beam / options.beams)
    local across, along = c * x + s * y, c * y - s * x
    local fading = op.exp(-0.5 * (op.sqrt(op.max(0.95 ^ 2 - across ^ 2, 0)) - along)):totable()
    for voxel, at in ipairs((across / width + (beamlets + 1) / 2):totable()) do
      for k = math.max(math.ceil(at - 3), 1), labels[voxel] > 0 and math.min(math.floor(at + 3), beamlets) or 0 do
        is[#is + 1], js[#js + 1] = voxel, beam * beamlets + k
        doses[#doses + 1] = fading[voxel] * math.exp(-(at - k) ^ 2 / 2)
      end
    end
  end
  return op.sparse(#x, options.beams * beamlets, is, js, doses, { range = x.space })
end

local A, labels, names, bounds
if options.dose or options.organs then
  A, names = script.matrix(options, "dose"), {}
  labels = script.vector(options, "organs", A.rows):totable()
else
  local x, y = pictures.coordinates(options.size, options.size)
  labels, names, bounds = made_up_organs(x, y)
  A = made_up_dose(x, y, labels)
end
if options.bounds or not bounds then bounds = script.matrix(options, "bounds"):totable() end

local least, most, voxels = {}, {}, {}
for organ, row in ipairs(bounds) do
  if #row ~= 2 or row[1] > row[2] then script.fail("row %d of 'bounds' is not a least and a greatest dose", organ) end
  voxels[organ] = {}
end
for voxel, organ in ipairs(labels) do
  local range = organ == 0 and { -math.huge, math.huge } or bounds[organ]
  if not range then script.fail("voxel %d is in organ %g, but 'bounds' has %d rows", voxel, organ, #bounds) end
  least[voxel], most[voxel] = range[1], range[2]
  if organ > 0 then table.insert(voxels[organ], voxel) end
end

local Q = op.sets.box(least, most)
local result = op.solve(op.problems.split_feasibility { A = A, C = op.sets.box(0, math.huge), Q = Q },
  { tol = 1e-6 * op.norm(Q(op.zeros(A.range))), max_iter = 20000 })
local dose = A * result.x

print(result)
local histograms = {}
for organ, range in ipairs(bounds) do
  if #voxels[organ] > 0 then
    local name, doses = names[organ] or "organ " .. organ, op.restriction(A.range, voxels[organ]) * dose
    script.report(name, "%6.2f to %6.2f, mean %6.2f; allowed %g to %g", op.min(doses), op.max(doses),
      op.sum(doses) / #doses, range[1], range[2])
    local curve = { x = {}, y = {} }
    for k = 1, 201 do
      curve.x[k] = (k - 1) / 190 * op.max(dose)
      curve.y[k] = 100 * op.sum(op.ge(doses, curve.x[k])) / #doses
    end
    histograms[#histograms + 1] = { [name] = curve }
  end
end
script.report("worst violation", "%.3g", op.max(op.abs(dose - Q(dose))))
script.draw(options.figure, histograms, { xlabel = "dose", ylabel = "% of the volume with at least this dose" })
if A.range.rows then script.draw(options.map, dose, { title = "dose (Gy)" }) end
script.finish(options, result.x, result)
