"""Two long methods, on L2[0, 1] and on a dense problem. u and w are the weights of the range and the domain.

NumPy gains nothing from working in place here: on L2 its time goes to calls, and on the dense problem to products.
Numba compiles the same functions."""
import math
from functools import partial

import numba
import numpy as np
from numba.extending import register_jitable

from support.harness import HandWritten, Opial, aligned, compare, save_data


@register_jitable
def ratio(a, b):
    return a / b if b != 0 else 0.0


@register_jitable
def clip(x, low, high):
    return np.minimum(np.maximum(x, low), high)


@register_jitable
def norm(w, x):
    return math.sqrt(np.dot(w * x, x))


@register_jitable
def split_move(a, u, w, scale, x):
    """|r|^2 / |A* r|^2 A* r, with r = Ax - Q(scale Ax)."""
    ax = np.dot(a, x)
    r = ax - clip(scale * ax, 0.1, 0.2)
    weighted = u * r
    plain = np.dot(weighted, a)
    g = plain / w
    return ratio(np.dot(weighted, r), np.dot(plain, g)) * g


def ugwunnadi(steps, start, a, u, w, d, q):
    x, move, radius = start, np.zeros_like(start), 0.25 * norm(w, q)
    for n in range(1, steps + 1):
        small = 1 / (n + 2)
        y = x + min(0.6, ratio(1 / n, norm(w, move))) * move
        y = (0.5 + 0.5 * (1 - small) * min(1.0, radius / norm(w, y)) + 0.25 * small) * y + 0.5 * small * q
        v = y - 0.5 * split_move(a, u, w, 0.85, y)
        following = (0.7 - 0.6 * small) * 0.55 * clip(v - 0.3 * (d * v + q), -1.0, 1.0) + 0.3 * x
        x, move = following, following - x
    return x


def ceng_yao_yin(steps, start, a, u, w, d, q):
    x, move, radius = start, np.zeros_like(start), 0.25 * norm(w, q)
    for n in range(1, steps + 1):
        small, xi = 1 / (n + 2), 2.0
        p = x + 0.5 * small * move
        image = d * p + q
        while True:
            unclipped = p - xi * image
            y = clip(unclipped, -1.0, 1.0)
            gap = p - y
            if not xi * norm(w, d * gap) > 0.6 * norm(w, gap):
                break
            xi *= 0.5
        normal, v = unclipped - y, p - xi * (d * y + q)
        weighted = w * normal
        v -= ratio(max(np.dot(weighted, v - y), 0.0), np.dot(weighted, normal)) * normal
        z = (1 - small) * (v - 0.4 * split_move(a, u, w, 1.0, v)) + 0.5 * small * x
        z = clip(0.65 * clip(z - 0.4 * d * z, -1.0, 1.0) - 0.7 * q, -1.0, 1.0)
        following = 0.3 * x + (0.3 + 0.4 * min(1.0, radius / norm(w, z))) * z
        x, move = following, following - x
        if not math.isfinite(norm(w, move)):
            break
    return x


def on_l2(nodes=64):
    t, w = np.polynomial.legendre.leggauss(nodes)
    t, w = (t + 1) / 2, w / 2
    return {"start": t**3 - 3, "a": np.exp(-np.abs(t[:, None] - t)) * w, "u": w, "w": w, "d": 0.5 + t,
            "q": 3 * np.sin(7 * t)}


def on_dense(rows=1024, columns=2048):
    random = np.random.default_rng(3)
    return {"start": random.uniform(-3, 3, columns), "a": random.standard_normal((rows, columns)) / columns**0.5,
            "u": np.ones(rows), "w": np.ones(columns), "d": random.uniform(0.5, 1.5, columns),
            "q": random.uniform(-3, 3, columns)}


def compare_on(method, setting, variant, data):
    data = {name: aligned(array) for name, array in data.items()}
    start, a, *vectors = data.values()
    compare(f"`{method.__name__}` on {setting}", {
        "Opial": Opial("papers", save_data(**data), variant),
        "C by hand": HandWritten("papers", method.__name__, start, *a.shape, a, *vectors, aligned(np.tile(start, 5))),
        "Numba, on arrays": partial(numba.njit(method, fastmath=True), **data),
        "NumPy": partial(method, **data),
    })


for each in ugwunnadi, ceng_yao_yin:
    compare_on(each, "L² with 64 nodes", "L2 " + each.__name__, on_l2())
    compare_on(each, "a dense 1,024 × 2,048 problem", each.__name__, on_dense())
