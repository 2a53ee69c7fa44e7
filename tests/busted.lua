-- Runs busted in whichever interpreter runs this file: build/opial tests/busted.lua [busted's arguments]
require "busted.runner" { standalone = false }
