"""What a user waits for at the prompt."""
import statistics
import subprocess

from support.harness import OPIAL, Opial, duration, print_table, seconds_of


def start_up():
    subprocess.run([OPIAL, "-e", "print(1)"], stdout=subprocess.DEVNULL, check=True)


def first_solve(opial):
    opial.restart()
    return seconds_of(opial, 50)


def row(name, measure):
    return [name, duration(statistics.median(measure() for _ in range(31)))]


tiny = Opial("tiny")
print_table("latency", ["", "Time"], [
    row('`opial -e "print(1)"`', lambda: seconds_of(start_up)),
    row("A solve of 50 steps on tiny, the first in its process", lambda: first_solve(tiny)),
    row("The same again", lambda: seconds_of(tiny, 50)),
])
tiny.close()
