"""cq on a dense matrix far larger than the caches."""
import numba
import numpy as np

from support import cq
from support.harness import HandWritten, Opial, aligned, compare, save_data

ROWS, COLUMNS = 4096, 8192


@numba.njit(fastmath=True)
def add_row(a, i, x, g):
    y = 0.0
    for j in range(len(x)):
        y += a[i, j] * x[j]
    r = y - min(max(y, 0.1), 0.2)
    for j in range(len(x)):
        g[j] += r * a[i, j]


random = np.random.default_rng(1)
a, start = aligned(random.standard_normal((ROWS, COLUMNS)) / COLUMNS**0.5), random.uniform(-1, 1, COLUMNS)
compare(f"dense: `cq` on a {ROWS:,} × {COLUMNS:,} matrix", {
    "Opial": Opial("cq", save_data(a=a, start=start), "dense"),
    "C by hand": HandWritten("cq", "dense", start, ROWS, COLUMNS, np.zeros(COLUMNS), a),
    "Numba, as loops": cq.with_numba(add_row, ROWS, a, start),
    **cq.with_library("NumPy", a, start),
}, checked_steps=10)
