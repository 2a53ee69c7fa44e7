"""One mapping under op.map and as a loop over pointers, all run by LuaJIT."""
import shutil
import subprocess
import sys

import numpy as np

from support.harness import OPIAL, WORKLOADS, Opial, duration, print_table, save_data, time_steps

MODULES = OPIAL.parent / "lib" / "lua" / "5.1"
SIZES = (10, 10**4, 10**6)
VARIANTS = {"Opial": "`op.map`", "lua": "`op.loop`, in Lua", "c": "`op.loop`, in C", "bare": "a bare function"}

if not shutil.which("luajit") or not (MODULES / "opial.so").exists():
    print("luajit: skipped, since LuaJIT or Opial's module for it is missing", file=sys.stderr)
    sys.exit()


def times_at(size):
    data = save_data(start=np.random.default_rng(1).uniform(-1, 1, size))
    options = ["-O3", "-march=native", "-shared", "-fPIC"]
    subprocess.check_call(["cc", *options, "-o", f"{data}/loop.so", WORKLOADS / "luajit.c"])
    contenders = {name: Opial("luajit", data, name, LUA_CPATH=f"{MODULES}/?.so") for name in VARIANTS}
    for contender in contenders.values():
        contender.command[0] = "luajit"
    figures = time_steps(contenders, checked_steps=3)
    for contender in contenders.values():
        contender.close()
    return [duration(figures[name][0]) for name in VARIANTS]


print_table("luajit: a step of `mann` with Tx = (x/2 + 1)/(1 + x²)", ["", *(f"{size:,} unknowns" for size in SIZES)],
            zip(VARIANTS.values(), *map(times_at, SIZES)))
