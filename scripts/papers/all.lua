-- Reproduces the papers' tables and figures. Usage: opial all.lua [FOLDER [pdf|svg|png]]
package.path = (debug.getinfo(1, "S").source:match("^@(.*)/") or ".") .. "/?.lua;" .. package.path

require "nghia_thang"
require "tan_li"
require "tan_li_moved"
require "ugwunnadi"
