"""Loading files of two sizes, so that growth shows. Each load has a process of its own and a warm page cache."""
import statistics
import subprocess
import sys
from pathlib import Path

import numpy as np

from support.harness import OPIAL, SCRATCH, duration, print_table, rounded

ROUNDS = 7

# Both print the processor time, the kB that the peak of memory grew by, and a checksum.
IN_LUA = """
local function peak() return tonumber(io.open("/proc/self/status"):read("*a"):match("VmHWM:%s*(%d+)")) end
local before, start = peak(), os.clock()
local A = op.load(PATH)
local seconds, grown = os.clock() - start, peak() - before
print(seconds, grown, op.norm(A * op.ones(A.columns)))
"""
IN_PYTHON = """
import re, time, numpy as np, scipy.io
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
before, start = peak(), time.thread_time()
A = CALL
seconds, grown = time.thread_time() - start, peak() - before
print(seconds, grown, np.linalg.norm(A @ np.ones(A.shape[1])))
"""

random = np.random.default_rng(1)


def write_npy(path, entries):
    np.save(path, random.standard_normal((entries // 8192, 8192)))


def write_mtx(path, entries):
    rows, columns = entries // 100, 65_536
    with open(path, "w") as file:
        file.write(f"%%MatrixMarket matrix coordinate real general\n{rows} {columns} {entries}\n")
        triplets = (random.integers(1, rows + 1, entries), random.integers(1, columns + 1, entries),
                    random.standard_normal(entries))
        file.writelines(map("%d %d %.16e\n".__mod__, zip(*(part.tolist() for part in triplets))))


def write_csv(path, entries):
    np.savetxt(path, random.standard_normal((entries // 100, 100)), fmt="%.17g", delimiter=",")


def measure(commands):
    """The median seconds and MB of each command. They take turns, and must agree on the checksum."""
    runs = [[[float(word) for word in subprocess.check_output(command).split()] for command in commands]
            for _ in range(ROUNDS)]
    if not np.isclose(runs[0][0][2], runs[0][1][2], rtol=1e-11):
        sys.exit(f"the checksums differ: {runs[0][0][2]} and {runs[0][1][2]}")
    return [(statistics.median(run[k][0] for run in runs), runs[0][k][1] / 1024) for k in range(len(commands))]


def row(extension, write, entries, call):
    path = Path(SCRATCH.name, f"matrix.{extension}")
    write(path, entries)
    own, other = measure([[OPIAL, "-e", IN_LUA.replace("PATH", f"[==[{path}]==]")],
                          [sys.executable, "-c", IN_PYTHON.replace("CALL", call.replace("path", repr(str(path))))]])
    size = path.stat().st_size / 2 ** 20
    path.unlink()
    return [f".{extension}, {entries:,} entries, {size:.0f} MB", duration(own[0]), duration(other[0]),
            rounded(other[0] / own[0]), f"{own[1]:.0f} MB", f"{other[1]:.0f} MB", f"`{call}`"]


print_table("loading: processor time, and growth of the peak of memory",
            ["File", "Opial", "Python", "Time over Opial's", "Opial's memory", "Python's memory", "Python's call"],
            [row(extension, write, entries // part, call) for extension, write, entries, call in [
                ("npy", write_npy, 2 ** 25, "np.load(path)"),
                ("mtx", write_mtx, 4_000_000, "scipy.io.mmread(path).tocsr()"),
                ("csv", write_csv, 4_000_000, "np.loadtxt(path, delimiter=',')"),
            ] for part in (4, 1)])
