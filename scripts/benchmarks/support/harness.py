"""Times contenders side by side. A contender is a function that takes a number of steps from the start and
returns the last iterate."""
import ctypes
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

WORKLOADS = Path(__file__).resolve().parent.parent / "workloads"
OPIAL = Path(os.environ.get("OPIAL_BUILD", WORKLOADS.parents[2] / "build")) / "opial"
# -ffast-math in pieces, since a library built with the whole makes the process that loads it flush tiny numbers.
FAST_MATH = ["-fno-math-errno", "-fno-trapping-math", "-fno-signed-zeros", "-ffinite-math-only", "-fassociative-math",
             "-freciprocal-math"]
ROUNDS = 7
SECONDS_OF_A_RUN = 0.3  # a benchmark may change it
FEWEST_STEPS_OF_A_SOLVE = 200  # getting its memory and checking its result take as long as ten
SCRATCH = tempfile.TemporaryDirectory(prefix="opial-bench-")


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)):
        if seconds >= size or unit == "ns":
            return f"{rounded(seconds / size)} {unit}"


def rounded(number):
    return f"{number:,.0f}" if number >= 99.5 else f"{number:.1f}" if number >= 9.95 else f"{number:.2f}"


def print_table(title, columns, rows):
    print(f"### {title}\n")
    for row in [columns, ["---"] + ["---:"] * (len(columns) - 1), *rows]:
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def seconds_of(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def aligned(array):
    """A copy that starts on a cache line."""
    room = np.empty(array.size + 8)
    copy = room[-room.ctypes.data % 64 // 8:][:array.size].reshape(array.shape)
    copy[...] = array
    return copy


def save_data(**arrays):
    """A folder of .npy files, for a workload's Lua script to load."""
    folder = tempfile.mkdtemp(dir=SCRATCH.name)
    for name, array in arrays.items():
        np.save(Path(folder, name), array)
    return folder


class Opial:
    """A process that runs workloads/NAME.lua and solves on request. It answers with a sample of the iterate."""

    def __init__(self, workload, data="", variant="", **environment):
        self.command = [OPIAL, WORKLOADS.parent / "support" / "serve.lua", WORKLOADS / f"{workload}.lua", data, variant]
        self.environment = environment
        self.process = None

    def restart(self):
        """Starts afresh, with an empty cache of native code."""
        self.close()
        environment = dict(os.environ, OPIAL_CACHE=tempfile.mkdtemp(dir=SCRATCH.name), **self.environment)
        self.process = subprocess.Popen(
            self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment)
        self.read_line()

    def close(self):
        if self.process:
            self.process.communicate()
        self.process = None

    def read_line(self):
        return self.process.stdout.readline() or sys.exit(f"{self.command[2]} failed")

    def __call__(self, steps):
        print(steps, file=self.process.stdin, flush=True)
        return np.array(self.read_line().split(), float)


class HandWritten:
    """The function of that name in workloads/FILE.c, which takes the steps, x and then the data. It overwrites
    x. Arrays are passed as pointers, and whole numbers as longs."""

    def __init__(self, file, function, start, *data):
        self.start, self.data = start, data
        library = Path(tempfile.mkdtemp(dir=SCRATCH.name), "peer.so")
        widest = ["-mprefer-vector-width=512"] if os.uname().machine == "x86_64" else []
        options = ["-O3", "-march=native", *widest, *FAST_MATH, "-fopenmp"]
        command = ["cc", *options, "-shared", "-fPIC", "-o", library, WORKLOADS / f"{file}.c", "-lm"]
        self.compile_seconds = seconds_of(subprocess.check_call, command)
        self.function = ctypes.CDLL(library)[function]

    def __call__(self, steps):
        x = aligned(self.start)
        self.function(*(ctypes.c_void_p(value.ctypes.data) if isinstance(value, np.ndarray) else ctypes.c_long(value)
                        for value in (steps, x, *self.data)))
        return x


def sample(x):
    """The entries that support/serve.lua reports, and then the sum of them all."""
    return np.append(x[:: max(1, len(x) // 64)], x.sum())


def steps_for_a_run(contender):
    steps = 1
    while (seconds := seconds_of(contender, steps)) < SECONDS_OF_A_RUN / 2:
        steps = int(steps * min(10, SECONDS_OF_A_RUN / seconds))
    return steps


def prepare(name, contender):
    """The steps of a timed run, and the seconds that it takes to compile. For Opial and Numba that is what the
    first run takes beyond the second."""
    if isinstance(contender, Opial):
        contender.restart()
        steps = max(FEWEST_STEPS_OF_A_SOLVE, *(steps_for_a_run(contender) for _ in range(2)))
        contender.restart()
        extra = seconds_of(contender, steps) - seconds_of(contender, steps)
        return steps, 0 if contender.environment.get("OPIAL_NATIVE") == "never" else extra
    extra = seconds_of(contender, 1) - seconds_of(contender, 1)
    return steps_for_a_run(contender), extra if "Numba" in name else getattr(contender, "compile_seconds", 0)


def check_agreement(contenders, steps):
    results = {name: run(steps) if isinstance(run, Opial) else sample(run(steps)) for name, run in contenders.items()}
    for name, result in results.items():
        if not np.allclose(result, results["Opial"], rtol=1e-9, atol=1e-11):
            sys.exit(f"{name} and Opial differ by {np.max(np.abs(result - results['Opial'])):.3g} after {steps} steps")


def time_steps(contenders, checked_steps):
    """The median seconds of a step, and the seconds to compile, by name. The contenders take turns, so that a
    noisy machine treats them alike."""
    prepared = {name: prepare(name, run) for name, run in contenders.items()}
    check_agreement(contenders, checked_steps)
    times = {name: [] for name in contenders}
    for _ in range(ROUNDS):
        for name, run in contenders.items():
            time.sleep(0.03)  # the last one's threads are still spinning
            times[name].append(seconds_of(run, prepared[name][0]) / prepared[name][0])
    return {name: (statistics.median(times[name]), prepared[name][1]) for name in contenders}


def compare(title, contenders, checked_steps=30):
    """Prints one table. One contender is called "Opial"."""
    figures = time_steps(contenders, checked_steps)
    rows = [[name, duration(step), rounded(step / figures["Opial"][0]), duration(first) if first > 0.04 else ""]
            for name, (step, first) in figures.items()]
    print_table(title, ["", "Time for a step", "Time over Opial's", "Time to compile"], rows)
    for run in contenders.values():
        if isinstance(run, Opial):
            run.close()


def opial_tiers(workload, data=""):
    return {"Opial": Opial(workload, data), "Opial, with no compiler": Opial(workload, data, OPIAL_NATIVE="never")}
