import signal
import subprocess
import unittest

from case import OPIAL, Case
from terminal import CTRL_C

PROGRESS = r"walk: [\d.]+ s, \d+ iterations"
REPORT = " say('status', r.status, resumes_exactly(r))"
# Backtracking that takes years, inside one C function.
STUCK_IN_C = "say('stuck') string.find(('a'):rep(60), ('a*'):rep(30) .. 'b')"


class Solves(Case):
    def interrupt(self, terminal, sign):
        terminal.expect(sign)
        terminal.send(CTRL_C)
        terminal.expect("status\tinterrupted\ttrue")

    def interrupt_script(self, code, sign):
        terminal = self.start(OPIAL, self.script(code + REPORT))
        self.interrupt(terminal, sign)
        self.assertEqual(terminal.finish(), 0)

    def test_at_the_prompt(self):
        terminal = self.prompt()
        terminal.send("r = op.solve(problem, walk, endless())" + REPORT + "\r")
        self.interrupt(terminal, PROGRESS)
        terminal.expect("> ")
        self.assertEqual(terminal.enter("r.iterations > 0"), "true")

    def test_in_a_callback(self):
        self.interrupt_script("""r = op.solve(problem, walk, endless { callback = function(s)
            if s.n == 5 then spin('stuck') end end })""", "stuck")

    def test_in_a_bare_mapping_that_swallows_errors(self):
        self.interrupt_script("""local calls = 0
            problem = op.problems.fixed_point { T = function(x)
              calls = calls + 1
              while calls == 5 do pcall(spin, 'stuck') end
              return rotation(x)
            end }
            r = op.solve(problem, walk, endless())""", "stuck")

    def test_in_an_uncompiled_step_inside_a_coroutine(self):
        self.interrupt_script("""local stuck = true
            walk = op.method { compile = false, init = function() return { sum = 0 } end, step = function(s, P)
              if stuck and s.n == 5 then spin('stuck') end
              return P.T(s.x) + 1e-3 * s.sum, { sum = s.sum + 1 }
            end }
            r = coroutine.wrap(op.solve)(problem, walk, endless())
            stuck = false""", "stuck")

    def test_a_nested_solve_gives_no_half_answer(self):
        self.interrupt_script("""local calls, inner = 0, problem
            problem = op.problems.fixed_point { T = function(x)
              calls = calls + 1
              if calls == 5 then say('nested') return op.solve(inner, walk, endless()).x end
              return rotation(x)
            end }
            r = op.solve(problem, walk, endless())""", "nested")

    def test_under_stock_lua(self):
        terminal = self.stock_lua("r = op.solve(problem, walk, endless())" + REPORT + " spin('after')")
        self.interrupt(terminal, PROGRESS)
        terminal.expect("after")
        terminal.send(CTRL_C)
        terminal.expect("lua5.4: [^\n]*interrupted!")

    def test_a_loop_of_short_solves_ends(self):
        terminal = self.start(OPIAL, self.script("""say('begun')
            repeat r = op.solve(problem, walk, endless { max_iter = 1 }) until r.status == 'interrupted'"""))
        terminal.expect("begun")
        terminal.send(CTRL_C)
        self.assertIn(terminal.finish(), (0, 1))

    def test_repeated_presses_end_a_loop_of_long_solves(self):
        terminal = self.start(OPIAL, self.script("""while true do
            op.solve(problem, walk, endless { callback = function(s) if s.iterations == 1 then say('solving') end end })
            end"""))
        while "interrupted!" not in terminal.expect("solving|interrupted!"):
            terminal.send(CTRL_C)
        self.assertIn(terminal.finish(), (1, -signal.SIGINT))

    def test_a_second_press_ends_a_script_that_is_stuck_in_c(self):
        terminal = self.start(OPIAL, self.script(
            f"op.solve(problem, walk, endless {{ callback = function() {STUCK_IN_C} end }})"))
        terminal.expect("stuck")
        terminal.wait_until_busy()
        terminal.send(CTRL_C)
        terminal.wait_until_busy()
        terminal.send(CTRL_C)
        self.assertEqual(terminal.finish(), -signal.SIGINT)

    def test_the_prompt_warns_before_it_quits(self):
        terminal = self.prompt()
        terminal.send(STUCK_IN_C + "\r")
        terminal.expect("\nstuck")
        for _ in range(2):
            terminal.wait_until_busy()
            terminal.send(CTRL_C)
        terminal.expect("press Ctrl-C again to quit")
        terminal.send(CTRL_C)
        self.assertEqual(terminal.finish(), -signal.SIGINT)


class Loops(Case):
    def test_the_prompt_survives(self):
        terminal = self.prompt()
        terminal.enter("local kept = 7")
        for loop in ["spin(word)",
                     "while true do pcall(spin, word) end",
                     "while true do xpcall(spin, function() end, word) end",
                     "coroutine.wrap(function() coroutine.wrap(spin)(word) end)()",
                     "while true do coroutine.resume(coroutine.create(spin), word) end",
                     "say(word) io.read() while true do end",
                     "say(word) op.map(function(x) while true do end end)(op.ones(2))"]:
            with self.subTest(loop):
                terminal.send("word = 'loop' .. 'ing' " + loop + "\r")
                terminal.expect("looping")
                if "io.read" in loop:
                    terminal.wait_until_asleep()
                terminal.send(CTRL_C)
                terminal.expect("(?s)interrupted.*\n> ")
                self.assertEqual(terminal.enter("kept"), "7")

    def test_a_script_may_clean_up_and_then_fails(self):
        terminal = self.start(OPIAL, self.script("""local guard <close> = setmetatable({}, { __close = function()
            say('closed') end })
            spin('looping')"""))
        terminal.expect("looping")
        terminal.send(CTRL_C)
        terminal.expect("(?s)closed.*opial: [^\n]*script.lua:1: interrupted!")
        self.assertEqual(terminal.finish(), 1)

    def test_a_script_goes_on_once_the_request_is_answered(self):
        terminal = self.start(OPIAL, self.script("""pcall(spin, 'looping') require('opial.interrupt').answer()
            local later = os.clock() + 0.5
            while os.clock() < later do end"""))
        terminal.expect("looping")
        terminal.send(CTRL_C)
        self.assertEqual(terminal.finish(), 0)


class Progress(Case):
    def test_the_line_fits_and_gives_way_to_output_and_errors(self):
        terminal = self.start(OPIAL, self.script("""local flag = arg[0] .. '.seen'
            op.solve(problem, walk, endless { every = 1000, callback = function()
              if io.open(flag) then print('hello') error('failed', 0) end
            end })"""), columns=40)
        terminal.expect(PROGRESS)
        open(self.folder + "/script.lua.seen", "w").close()
        self.assertEqual(terminal.finish(), 1)
        self.assertEqual(terminal.screen()[:2], ["hello", "opial: failed"])
        drawn = [piece for piece in terminal.received.split(b"\r\x1b[K") if piece.startswith(b"walk")]
        self.assertEqual(max(map(len, drawn)), 39)

    def test_the_line_is_erased_at_the_end(self):
        terminal = self.start(OPIAL, self.script("op.solve(problem, walk, endless())"))
        terminal.expect(PROGRESS)
        terminal.send(CTRL_C)
        self.assertEqual(terminal.finish(), 0)
        self.assertEqual(terminal.screen(), [""])

    def test_nothing_shows_when_piped(self):
        script = self.script("op.solve(problem, walk, endless { max_time = 1.3 })")
        run = subprocess.run([OPIAL, script], env=self.environment, capture_output=True, check=True)
        self.assertEqual(run.stdout + run.stderr, b"")


if __name__ == "__main__":
    unittest.main()
