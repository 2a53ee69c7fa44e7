-- Sparse-view CT: minimise |Rx - b|^2 / 2 + weight TV(x) over x >= 0, where R is the Radon transform.
package.path = (arg[0]:match("^(.*)/") or ".") .. "/?.lua;" .. package.path
local op, script, pictures = require "opial", require "common.script", require "common.pictures"

local options = script.options {
  { "sinogram", false, "a file of line integrals, with a row for each view and a column for each detector" },
  { "angles", false, "a file with the views' angles in degrees, if they are not spread evenly over 180" },
  { "size", 256, "the side of the image; pixels are as far apart as detectors", least = 8 },
  { "views", 30, "how many views of the phantom are taken", least = 1 },
  { "weight", 3, "the weight of total variation; it scales with the data" },
  { "tol", 1e-4, "the residual at which to stop, relative to the data" },
  { "figure", "tomography.png", "where to draw" },
  { "save", false, "a file for the image" },
}

local size, grid = options.size, op.grid(options.size, options.size)
local b, truth = options.sinogram and script.image(options, "sinogram"), nil
local angles = b and options.angles and script.vector(options, "angles", b.space.rows) * math.pi / 180
local R = op.radon(grid, angles or b and b.space.rows or options.views, { detectors = b and b.space.columns })
if not b then
  -- The data are the ellipses' exact integrals, so they owe nothing to R.
  b, truth = pictures.phantom_sinogram(size, options.views, R.range.columns), pictures.phantom(size)
end

-- Dividing the objective by scale^2 gives the two blocks of A about the same norm.
local D, scale = op.difference(grid), R:norm() / 2
local problem = op.problems.inclusion {
  E = op.sets.box(0, math.huge),
  G = op.functions.separable_sum(op.functions.least_squares(op.I, b / scale),
    op.functions.group_l2(options.weight / scale ^ 2)),
  A = op.vstack(R / scale, D),
}
local result = op.solve(problem, { tol = options.tol * op.norm(b) / scale })
local x = result.x

print(result)
script.report("relative misfit", "%.3g", op.norm(R * x - b) / op.norm(b))
if truth then script.report("PSNR", "%.2f dB", script.psnr(x, truth)) end
script.draw(options.figure, { { reconstruction = x }, truth and { phantom = truth } },
  { range = truth and { 0, 0.6 } })
script.finish(options, x, result)
