-- Draws the README's figure. Usage: opial readme_figure.lua docs/figures/tan-li.png
package.path = (debug.getinfo(1, "S").source:match("^@(.*)/") or ".") .. "/?.lua;" .. package.path
local op, setup = require "opial", require "tan_li_setup"

local race = op.compare(setup.example_5_1 { 0, 0 }, setup.methods, { start = { 6000, 7000 }, stop = "error" })
race:plot(arg[1], { title = "Tan and Li, Example 5.1, Case IV", size = { 4.4, 2.8 } })
