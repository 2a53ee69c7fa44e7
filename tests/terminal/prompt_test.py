import os
import unittest

from case import OPIAL, Case
from terminal import CTRL_C, CTRL_D, UP


class Prompt(Case):
    def session(self):
        terminal = self.start(OPIAL)
        terminal.expect(r"Opial \d[^\n]*\n> ")
        return terminal

    def leave(self, terminal):
        terminal.send(CTRL_D)
        self.assertEqual(terminal.finish(), 0)

    def test_evaluates_and_continues_lines(self):
        terminal = self.session()
        self.assertEqual(terminal.enter("op.norm { 3, 4 }"), "5.0")
        terminal.enter("local function twice(x)")
        terminal.enter("\treturn 2 * x")
        terminal.enter("end")
        self.assertEqual(terminal.enter("twice(21)"), "42")
        self.assertEqual(terminal.enter("#'λ'"), "2")
        self.leave(terminal)

    def test_takes_pasted_lines(self):
        terminal = self.session()
        terminal.send("local a = 6\rlocal b = {\r\t7 }\rprint('product', a * b[1])\r")
        terminal.expect("product\t42")

    def test_keeps_history_between_sessions_that_overlap(self):
        first, second = self.session(), self.session()
        first.enter("100 + 1")
        second.enter("200 + 2")
        self.leave(second)
        self.leave(first)
        self.assertEqual(os.stat(self.folder + "/state/opial/history").st_mode & 0o777, 0o600)
        terminal = self.session()
        self.assertEqual(terminal.enter(UP + UP), "101")
        self.assertEqual(terminal.enter(UP + UP), "202")

    def test_works_where_history_cannot_be_kept(self):
        self.environment["XDG_STATE_HOME"] = self.script("") + "/below-a-file"
        terminal = self.session()
        terminal.enter("1 + 1")
        self.assertEqual(terminal.enter(UP), "2")

    def test_completes_names_and_parameters(self):
        terminal = self.session()
        self.assertEqual(terminal.enter("op.meth\ts.ivi\t { del\t0.25 }.delta"), "0.25")
        terminal.send("op.sets.\t")
        terminal.expect(r"(?s)ball.*box.*> op\.sets\.")

    def test_ctrl_c_clears_the_line_and_the_unfinished_statement(self):
        terminal = self.session()
        terminal.enter("if true then")
        terminal.send("nonsense(")
        terminal.expect(r"nonsense\(")
        terminal.send(CTRL_C)
        terminal.expect("\n> ")
        self.assertEqual(terminal.enter("1 + 2"), "3")
        self.leave(terminal)

    def test_ctrl_c_during_a_completion_is_not_the_end_of_input(self):
        terminal = self.prompt()
        terminal.enter("require('opial.complete').at_tab = function() spin('complet' .. 'ing') end")
        terminal.send("op.\t")
        terminal.expect("completing")
        terminal.send(CTRL_C)
        terminal.expect("\n> ")
        self.assertEqual(terminal.enter("1 + 2"), "3")

    def test_stops_inside_a_script(self):
        code = "local x = 1 op.repl() print('x is ' .. x)"
        for terminal in self.start(OPIAL, self.script(code)), self.stock_lua(code):
            terminal.expect("repl> ")
            for _ in range(2):
                terminal.send("spin('loop' .. 'ing')\r")
                terminal.expect("looping")
                terminal.send(CTRL_C)
                terminal.expect("(?s)interrupted!.*repl> ")
            terminal.enter("x = x + 41")
            self.leave(terminal)
            self.assertIn("x is 42", terminal.screen())


if __name__ == "__main__":
    unittest.main()
