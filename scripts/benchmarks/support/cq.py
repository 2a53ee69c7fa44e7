"""cq with boxes, for the benchmarks on a dense and a sparse matrix."""
import math
from functools import partial

import numba
import numpy as np


def plain(steps, a, start):
    x = start
    for _ in range(steps):
        ax = a @ x
        following = np.clip(x - 0.1 * (a.T @ (ax - np.clip(ax, 0.1, 0.2))), -1, 1)
        if not math.isfinite(np.linalg.norm(following - x)):
            break
        x = following
    return x


def in_place(steps, a, start):
    x, nearest, adjoint = start.copy(), np.empty(a.shape[0]), a.T
    for _ in range(steps):
        r = a @ x
        r -= np.clip(r, 0.1, 0.2, out=nearest)
        r *= -0.1
        following = adjoint @ r
        following += x
        x -= np.clip(following, -1, 1, out=following)
        x, move = following, x
        if not math.isfinite(move @ move):
            break
    return x


def with_numba(add_row, rows, matrix, start):
    """add_row(matrix, i, x, g) adds row i's share of the gradient to g, while the row is in the cache."""

    @numba.njit(parallel=True)
    def run(steps, matrix, start, parts):
        x, g = start.copy(), np.empty((parts, len(start)))
        for _ in range(steps):
            for part in numba.prange(parts):
                g[part] = 0
                for i in range(rows * part // parts, rows * (part + 1) // parts):
                    add_row(matrix, i, x, g[part])
            squares = 0.0
            for j in range(len(x)):
                total = 0.0
                for part in range(parts):
                    total += g[part, j]
                following = min(max(x[j] - 0.1 * total, -1.0), 1.0)
                squares += (following - x[j]) ** 2
                x[j] = following
            if not math.isfinite(squares):
                break
        return x

    return partial(run, matrix=matrix, start=start, parts=numba.get_num_threads())


def with_library(name, a, start):
    return {f"{name}, in place": partial(in_place, a=a, start=start), name: partial(plain, a=a, start=start)}
