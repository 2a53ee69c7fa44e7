"""What the tests on a terminal share."""
import os
import subprocess
import tempfile
import unittest

from terminal import Terminal

BUILD = os.path.abspath(os.environ.get("OPIAL_BUILD", "build"))
OPIAL = os.path.join(BUILD, "opial")

# A slow rotation keeps moving for ever, so a wrong resumption shows in the bits.
PRELUDE = """
op = require "opial"
function say(...) print(...) io.stdout:flush() end
rotation = op.matrix { { 0.6, -0.8 }, { 0.8, 0.6 } }
problem = op.problems.fixed_point { T = rotation }
walk = op.method { name = "walk", step = function(s, P) return P.T(s.x) + 1e-3 / s.n end }
function endless(extra)
  local options = { start = { 1, 2 }, stop = "never", max_iter = 1e15 }
  for key, value in pairs(extra or {}) do options[key] = value end
  return options
end
function resumes_exactly(result)
  local resumed = op.solve(problem, walk, endless { resume = result, max_iter = 10 })
  return resumed.x == op.solve(problem, walk, endless { max_iter = result.iterations + 10 }).x
end
function spin(word) say(word) while true do end end
"""


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = folder.name
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("LUA_", "LC_", "LANG"))}
        self.environment = dict(inherited, HOME=self.folder, XDG_STATE_HOME=self.folder + "/state", TERM="xterm",
                                OPIAL_CACHE=os.environ.get("OPIAL_CACHE", self.folder + "/cache"))

    def start(self, *command, **options):
        terminal = Terminal(command, self.environment, **options)
        self.addCleanup(terminal.close)
        return terminal

    def script(self, code):
        path = self.folder + "/script.lua"
        with open(path, "w") as file:
            file.write(PRELUDE.replace("\n", " ") + code)
        return path

    def prompt(self, **options):
        terminal = self.start(OPIAL, "-i", self.script(""), **options)
        terminal.expect("> ")
        return terminal

    def stock_lua(self, code):
        self.environment["LUA_CPATH"] = BUILD + "/lib/lua/5.4/?.so"
        # lua5.4 is not instrumented, so a sanitizer's runtime has to be loaded ahead of it.
        for word in subprocess.check_output(["ldd", OPIAL], text=True).split():
            if word.startswith("/") and "libasan" in word:
                self.environment["LD_PRELOAD"] = word
        return self.start("lua5.4", self.script(code))
