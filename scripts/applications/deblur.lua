-- Deblurring with total variation: minimise |Kx - b|^2 / 2 + weight TV(x) over greys from 0 to 1.
package.path = (arg[0]:match("^(.*)/") or ".") .. "/?.lua;" .. package.path
local op, script, pictures = require "opial", require "common.script", require "common.pictures"

local options = script.options {
  { "blurred", false, "a blurred picture to restore, with greys from 0 to 1" },
  { "kernel", false, "a file with the blur's kernel, in place of a Gaussian" },
  { "sharp", false, "a sharp picture to blur and restore, in place of the test card" },
  { "size", 512, "the side of the test card", least = 8 },
  { "blur", 2, "the Gaussian's standard deviation, in pixels" },
  { "noise", 0.01, "the standard deviation of the noise that is added" },
  { "weight", 0.002, "the weight of total variation; more noise needs more" },
  { "tol", 1e-4, "the residual at which to stop, per pixel" },
  { "figure", "deblur.png", "where to draw" },
  { "save", false, "a file for the restored picture" },
}

local function gaussian(deviation)
  local side = 2 * math.ceil(3 * deviation) + 1
  local x, y = pictures.coordinates(side, side)
  return op.exp(-(x ^ 2 + y ^ 2) * (side / 2 / math.max(deviation, 0.01)) ^ 2 / 2)
end

local b = options.blurred and script.image(options, "blurred")
if b and options.sharp then script.fail("give 'blurred' or 'sharp', not both") end
local truth = options.sharp and script.image(options, "sharp") or not b and pictures.card(options.size)
local grid = (b or truth).space
local kernel = options.kernel and script.image(options, "kernel") or gaussian(options.blur)
if op.sum(kernel) <= 0 then script.fail("the kernel's entries must have a positive sum") end
local K = script.try(op.convolution, grid, kernel / op.sum(kernel))
b = b or K * truth + options.noise * op.randn(grid, 1)
if op.max(op.abs(b)) > 2 then script.fail("the greys must run from 0 to 1, but reach %g", op.max(op.abs(b))) end

-- Both terms go through G, with blocks of about the same norm. That takes fewer steps than a gradient of the misfit.
local problem = op.problems.inclusion {
  E = op.sets.box(0, 1),
  G = op.functions.separable_sum(op.functions.least_squares(op.I, b), op.functions.group_l2(3 * options.weight)),
  A = op.vstack(K, op.difference(grid) / 3),
}
local result = op.solve(problem, { start = b, tol = options.tol * math.sqrt(#b) })
local x = result.x

print(result)
script.report("misfit per pixel", "%.4g", op.norm(K * x - b) / math.sqrt(#b))
if truth then
  script.report("PSNR, blurred", "%.2f dB", script.psnr(b, truth))
  script.report("PSNR, restored", "%.2f dB", script.psnr(x, truth))
end
script.draw(options.figure, { { blurred = b }, { restored = x } }, { range = { 0, 1 } })
script.finish(options, x, result)
