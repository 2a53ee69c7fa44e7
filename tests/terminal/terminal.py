"""A program on a real pseudo-terminal. Every wait is for an event, so a loaded machine only slows the tests."""
import fcntl
import os
import pty
import re
import select
import signal
import struct
import termios
import time

PATIENCE = 60
CTRL_C, CTRL_D, UP = "\x03", "\x04", "\x1b[A"


class Terminal:
    def __init__(self, command, environment, columns=100):
        self.pid, self.fd = pty.fork()
        if self.pid == 0:
            try:
                fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", 24, columns, 0, 0))
                os.execvpe(command[0], command, environment)
            finally:
                os._exit(127)
        self.received = b""
        self.position = 0

    def send(self, keys):
        os.write(self.fd, keys.encode())

    def _read(self, deadline):
        """False at the end of the output."""
        if not select.select([self.fd], [], [], max(0, deadline - time.monotonic()))[0]:
            raise AssertionError(f"the program went quiet after {self.received[-2000:]!r}")
        try:
            data = os.read(self.fd, 65536)
        except OSError:
            data = b""
        self.received += data
        return bool(data)

    def expect(self, pattern):
        """Waits for the pattern in what has not been matched yet, and returns the text up to its end."""
        wanted, deadline = re.compile(pattern.encode()), time.monotonic() + PATIENCE
        while not (match := wanted.search(self.received, self.position)):
            if not self._read(deadline) or time.monotonic() > deadline:
                raise AssertionError(f"{pattern!r} is not in {self.received[self.position:][-2000:]!r}")
        text, self.position = self.received[self.position:match.end()], match.end()
        return text.decode(errors="replace")

    def enter(self, line):
        """Types a line, and returns what is printed before the next prompt."""
        self.send(line + "\r")
        self.expect("\n")
        return self.expect("(?m)^(>|>>|repl>) ").rpartition("\n")[0].replace("\r\n", "\n").rstrip("\r")

    def _wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                raise AssertionError(f"the program never got there, after {self.received[-2000:]!r}")
            time.sleep(0.01)

    def _statistics(self):
        with open(f"/proc/{self.pid}/task/{self.pid}/stat") as file:
            return file.read().rpartition(")")[2].split()

    def wait_until_asleep(self):
        self._wait_for(lambda: self._statistics()[0] == "S")

    def wait_until_busy(self):
        """Waits until the program has computed for another 0.4 seconds."""
        goal = int(self._statistics()[11]) + 0.4 * os.sysconf("SC_CLK_TCK")
        self._wait_for(lambda: int(self._statistics()[11]) >= goal)

    def finish(self):
        """Waits for the end, and returns the exit status, or minus the signal."""
        deadline = time.monotonic() + PATIENCE
        while self._read(deadline):
            pass
        status, self.pid = os.waitpid(self.pid, 0)[1], None
        return os.waitstatus_to_exitcode(status)

    def screen(self):
        """The lines that a terminal would show, given carriage returns and erasures."""
        lines = []
        for raw in self.received.decode(errors="replace").split("\n"):
            line = ""
            for piece in raw.split("\r"):
                line = piece[3:] if piece.startswith("\x1b[K") else piece + line[len(piece):]
            lines.append(line)
        return lines

    def close(self):
        if self.pid:
            os.kill(self.pid, signal.SIGKILL)
            os.waitpid(self.pid, 0)
        os.close(self.fd)
