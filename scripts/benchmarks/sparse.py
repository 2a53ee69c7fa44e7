"""cq on a sparse matrix with a hundred entries in each row, in random columns."""
import numba
import numpy as np
import scipy.sparse

from support import cq
from support.harness import HandWritten, Opial, compare, save_data

ROWS, COLUMNS, STORED = 40_000, 65_536, 4_000_000


@numba.njit(fastmath=True)
def add_row(matrix, i, x, g):
    row_start, column, values = matrix
    y = 0.0
    for k in range(row_start[i], row_start[i + 1]):
        y += values[k] * x[column[k]]
    r = y - min(max(y, 0.1), 0.2)
    for k in range(row_start[i], row_start[i + 1]):
        g[column[k]] += r * values[k]


random = np.random.default_rng(2)
rows, columns = np.repeat(np.arange(ROWS), STORED // ROWS), random.integers(0, COLUMNS, STORED)
values, start = random.standard_normal(STORED) / 10, random.uniform(-1, 1, COLUMNS)
a = scipy.sparse.csr_matrix((values, (rows, columns)), (ROWS, COLUMNS))
unsigned = a.indptr.astype(np.uint32), a.indices.astype(np.uint32), a.data  # spares Numba a test for negative indices
compare(f"sparse: `cq` on a {ROWS:,} × {COLUMNS:,} matrix with {STORED:,} entries", {
    "Opial": Opial("cq", save_data(rows=rows + 1.0, columns=columns + 1.0, values=values, start=start), "sparse"),
    "C by hand": HandWritten("cq", "sparse", start, ROWS, COLUMNS, np.zeros(COLUMNS), a.indptr, a.indices, a.data),
    "Numba, as loops": cq.with_numba(add_row, ROWS, unsigned, start),
    **cq.with_library("SciPy", a, start),
}, checked_steps=10)
