"""The speed-up of a sweep on two ranks of one machine, from the start of the command to its end."""
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from support.harness import OPIAL, SCRATCH, WORKLOADS, duration, print_table, rounded, seconds_of

ROUNDS = 3
SHARED_MEMORY = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
LAUNCHERS = {"serial": [], "ranks": ["mpirun", "--allow-run-as-root", *SHARED_MEMORY, "-n", "2"]}


def run(name, points, steps):
    table = Path(SCRATCH.name, f"{name}.csv")
    subprocess.run([*LAUNCHERS[name], OPIAL, WORKLOADS / "sweep.lua", str(points), str(steps), table], check=True)
    return table.read_text()


def row(points, steps):
    if run("serial", points, steps) != run("ranks", points, steps):
        sys.exit("the table from two ranks differs from the serial one")
    times = [[seconds_of(run, name, points, steps) for name in LAUNCHERS] for _ in range(ROUNDS)]
    serial, ranks = map(statistics.median, zip(*times))
    sweep = f"{points:,} points of {duration(serial / points)}"
    return [sweep, duration(serial), duration(ranks), rounded(serial / ranks)]


if not shutil.which("mpirun"):
    sys.exit("the mpi benchmark needs mpirun (openmpi-bin)")
print_table("mpi", ["Sweep", "Serial", "Two ranks", "Speed-up"], [row(200, 160000), row(2000, 2500)])
