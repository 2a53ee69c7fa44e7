"""nghia_thang in two unknowns, where overhead is everything."""
import numba
import numpy as np

from support.harness import HandWritten, compare, opial_tiers

A = np.array([[1.0, 2], [3, -1], [0, 1]])
C_NORMAL, Q_NORMAL, SOLUTION = np.array([2.0, 1]), np.array([2.0, 1, -1]), np.array([-5 / 29, -2 / 29])


def onto_c(x):
    excess = C_NORMAL.dot(x)
    return x - excess / 5 * C_NORMAL if excess > 0 else x


def onto_q(y):
    return y - (Q_NORMAL.dot(y) + 1) / 6 * Q_NORMAL


def with_numpy(steps):
    x, half_adjoint = np.zeros(2), 0.5 * A.T
    for n in range(steps):
        ax = A.dot(x)
        y = onto_c(x - half_adjoint.dot(ax - onto_q(onto_q(ax))))
        alpha = (n + 1) / (2 * (n + 3))
        x = (1 - alpha) * onto_c(onto_c((1 - 2 / (n + 2)) * y)) + alpha * x
        error = x - SOLUTION
        if not error.dot(error) > 0:
            break
    return x


@numba.njit(fastmath={"contract"})
def pair_onto_c(x):
    excess = 2 * x[0] + x[1]
    return (x[0] - 0.4 * excess, x[1] - 0.2 * excess) if excess > 0 else x


@numba.njit(fastmath={"contract"})
def triple_onto_q(y):
    excess = (2 * y[0] + y[1] - y[2] + 1) * (1 / 6)
    return y[0] - 2 * excess, y[1] - excess, y[2] + excess


@numba.njit(fastmath={"contract"}, error_model="numpy")
def with_numba(steps):
    """In tuples, since small arrays would be allocated."""
    x = 0.0, 0.0
    for n in range(steps):
        ax = x[0] + 2 * x[1], 3 * x[0] - x[1], x[1]
        image = triple_onto_q(triple_onto_q(ax))
        r = ax[0] - image[0], ax[1] - image[1], ax[2] - image[2]
        y = pair_onto_c((x[0] - 0.5 * (r[0] + 3 * r[1]), x[1] - 0.5 * (2 * r[0] - r[1] + r[2])))
        shrink, alpha = 1 - 2 / (n + 2), (n + 1) / (2 * (n + 3))
        y = pair_onto_c(pair_onto_c((shrink * y[0], shrink * y[1])))
        x = (1 - alpha) * y[0] + alpha * x[0], (1 - alpha) * y[1] + alpha * x[1]
        if not (x[0] + 5 / 29) ** 2 + (x[1] + 2 / 29) ** 2 > 0:
            break
    return np.array(x)


compare("tiny: `nghia_thang` on its Table 1", {
    **opial_tiers("tiny"),
    "C by hand": HandWritten("tiny", "nghia_thang", np.zeros(2)),
    "Numba, on tuples": with_numba,
    "NumPy": with_numpy,
}, checked_steps=500)
