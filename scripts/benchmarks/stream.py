"""ivia on entrywise mappings, where memory is everything."""
import math
import re
from functools import partial
from pathlib import Path

import numba
import numpy as np

from support import harness
from support.harness import (HandWritten, Opial, aligned, compare, duration, opial_tiers, print_table, rounded,
                             save_data, time_steps)

harness.SECONDS_OF_A_RUN = 1.2  # first touching a million entries takes as long as 40 steps


def make_data(size):
    random = np.random.default_rng(size)
    return {"start": aligned(random.uniform(-3, 3, size)), "d": aligned(random.uniform(0.5, 1.5, size)),
            "q": aligned(random.uniform(-3, 3, size))}


def schedules(n, length):
    psi = (n + 1) ** -0.25
    return min(0.5, psi * psi / length) if length > 0 else 0.0, (n + 1) ** (-1 / 6), psi


def with_numpy(steps, start, d, q):
    x, move = start, np.zeros_like(start)
    for n in range(1, steps + 1):
        theta, nu, psi = schedules(n, math.sqrt(move @ move))
        w = x + theta * move
        following = (1 - psi) * ((1 - nu) * np.clip(w, -1, 1) + nu * (w - 0.4 * (d * w + q))) + psi * 0.5 * x
        x, move = following, following - x
    return x


def with_numpy_in_place(steps, start, d, q):
    x, w, other = start.copy(), np.zeros_like(start), np.empty_like(start)
    slope, shift = 1 - 0.4 * d, 0.4 * q
    for n in range(1, steps + 1):
        theta, nu, psi = schedules(n, math.sqrt(w @ w))  # w holds the last move
        w *= theta
        w += x
        np.multiply(slope, w, out=other)
        other -= shift
        other *= (1 - psi) * nu
        np.clip(w, -1, 1, out=w)
        w *= (1 - psi) * (1 - nu)
        other += w
        other += np.multiply(x, 0.5 * psi, out=w)
        np.subtract(other, x, out=w)
        x, other = other, x
    return x


def fused_pass(x, older, d, q, theta, nu, psi):
    squares = 0.0
    for i in numba.prange(len(x)):
        w = x[i] + theta * (x[i] - older[i])
        z = (1 - nu) * min(max(w, -1.0), 1.0) + nu * (w - 0.4 * (d[i] * w + q[i]))
        following = (1 - psi) * z + 0.5 * psi * x[i]
        squares += (following - x[i]) ** 2
        older[i] = following
    return squares


def with_numba(threaded):
    one_pass, at = numba.njit(fused_pass, fastmath=True, parallel=threaded), numba.njit(schedules)

    @numba.njit
    def run(steps, start, d, q):
        x, older, length = start.copy(), start.copy(), 0.0
        for n in range(1, steps + 1):
            theta, nu, psi = at(n, length)
            length = math.sqrt(one_pass(x, older, d, q, theta, nu, psi))
            x, older = older, x
        return x

    return run


def compare_at(size):
    data = make_data(size)
    start, d, q = data.values()
    folder, threads = save_data(**data), numba.get_num_threads() if size > 50_000 else 1
    compare(f"stream: `ivia` in {size:,} unknowns", {
        **opial_tiers("stream", folder),
        "Opial, written with `op.method`": Opial("stream", folder, "own"),
        "C by hand": HandWritten("stream", "ivia", start, size, d, q, aligned(start), threads),
        "Numba, as a loop": partial(with_numba(threads > 1), **data),
        "NumPy, in place": partial(with_numpy_in_place, **data),
        "NumPy": partial(with_numpy, **data),
    })


def resident_bytes(opial, field):
    return 1024 * int(re.search(field + r":\s*(\d+)", Path(f"/proc/{opial.process.pid}/status").read_text())[1])


def scaling_row(size):
    opial = Opial("stream", save_data(**make_data(size)))
    step, _ = time_steps({"Opial": opial}, 1)["Opial"]
    opial.restart()
    before = resident_bytes(opial, "RssAnon") + resident_bytes(opial, "RssFile")
    opial(3)
    added = resident_bytes(opial, "VmHWM") - before
    opial.close()
    return [f"{size:,}", duration(step), duration(step / size), rounded(added / size)]


compare_at(10**4)
compare_at(10**6)
print_table("stream: Opial as the size grows",
            ["Unknowns", "Time for a step", "For each entry", "Peak bytes for each entry, beyond the data"],
            [scaling_row(size) for size in (10**5, 10**6, 10**7)])
