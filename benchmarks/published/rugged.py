"""Problems with many local optima, from Floudas & Pardalos's collections and the usual suites."""

import numpy as np
from numpy import log, pi, sqrt

from benchmarks.published.statement import published
from synth import Integer


@published(-750, *[(0, 300)] * 3, *[(0, 100), (0, 200)] * 2, (1, 3), band=1e-6)
def haverly_pooling(a, b, c, pool_x, pool_y, c_x, c_y, sulphur):
    """Haverly (1978), the third case."""
    x, y = pool_x + c_x, pool_y + c_y
    limits = [2.5 * x - sulphur * pool_x - 2 * c_x, 1.5 * y - sulphur * pool_y - 2 * c_y]
    balances = [pool_x + pool_y - a - b, c_x + c_y - c, sulphur * (pool_x + pool_y) - 3 * a - b]
    return 6 * a + 13 * b + 10 * c - 9 * x - 15 * y, [*limits, 100 - x, 200 - y], balances


@published(-0.3888114, *[(0, 1)] * 4, *[(1e-5, 16)] * 2)
def reactor_network(a1, a2, b1, b2, v1, v2):
    """Ryoo & Sahinidis (1995). Two other optima lie within 4 %."""
    k1, k3 = 0.09755988, 0.0391908
    balances = [a1 + k1 * a1 * v1 - 1, a2 - a1 + 0.99 * k1 * a2 * v2]
    balances += [b1 + a1 + k3 * b1 * v1 - 1, b2 - b1 + a2 - a1 + 0.9 * k3 * b2 * v2]
    return -b2, [4 - sqrt(v1) - sqrt(v2)], balances


@published(7.667180, *[(0, 10)] * 2, *[Integer(0, 1)] * 3)
def process_selection(a, b, p, q, r):
    """Kocis & Grossmann (1988)."""
    limits = [1.6 - a - p, 3 - 1.333 * b - q, p + q - r]
    return (
        2 * a + 3 * b + 1.5 * p + 2 * q - 0.5 * r,
        limits,
        [a**2 + p - 1.25, b**1.5 + 1.5 * q - 3],
    )


@published(4.579582, *[(0, 10)] * 3, *[Integer(0, 1)] * 4)
def process_synthesis(a, b, c, p, q, r, s):
    """Yuan, Zhang, Pibouleau & Domenech (1988)."""
    cost = (p - 1) ** 2 + (q - 2) ** 2 + (r - 1) ** 2 - log(s + 1)
    limits = [5 - p - q - r - a - b - c, 5.5 - r**2 - a**2 - b**2 - c**2, 1.2 - p - a, 1.8 - q - b]
    limits += [2.5 - r - c, 1.2 - s - a, 1.64 - q**2 - b**2, 4.25 - r**2 - c**2, 4.64 - q**2 - c**2]
    return cost + (a - 1) ** 2 + (b - 2) ** 2 + (c - 3) ** 2, limits, []


@published(-17, *[(0, 1)] * 5)
def concave_knapsack(*x):
    """Floudas & Pardalos (1990), problem 2.1."""
    gain, weight = np.dot([42, 44, 45, 47, 47.5], x), np.dot([20, 12, 11, 7, 4], x)
    return gain - 50 * np.square(x).sum(axis=0), [40 - weight], []


@published(-737, *[Integer(-100, 100)] * 5)
def integer_quadratic(*x):
    """Glankwahmdee, Liebman & Hogg (1979)."""
    curvature = [
        [35, -20, -10, 32, -10],
        [-20, 40, -6, -31, 32],
        [-10, -6, 11, -6, -10],
        [32, -31, -6, 38, -20],
        [-10, 32, -10, -20, 31],
    ]
    return (np.dot(curvature, x) * x).sum(axis=0) - np.dot([15, 27, 36, 18, 12], x), [], []


@published(-9.660152, *[(0, pi)] * 10)
def michalewicz(*x):
    return -sum(np.sin(v) * np.sin(n * v**2 / pi) ** 20 for n, v in enumerate(x, 1)), [], []


@published(-959.6407, *[(-512, 512)] * 2)
def egg_holder(a, b):
    return -(b + 47) * np.sin(sqrt(abs(a / 2 + b + 47))) - a * np.sin(sqrt(abs(a - b - 47))), [], []


@published(-0.7473104, *[(0, 10)] * 10)
def keane_bump(*x):
    """Keane (1994), in ten variables."""
    waves = (np.cos(x) ** 4).sum(axis=0) - 2 * (np.cos(x) ** 2).prod(axis=0)
    cost = -abs(waves) / sqrt(np.dot(np.arange(1, 11), np.square(x)))
    return cost, [np.prod(x, axis=0) - 0.75, 75 - sum(x)], []


@published(-44, *[(-10, 10)] * 4)
def rosen_suzuki_minimax(a, b, c, d):
    """Charalambous & Bandler (1976). Its optimum lies on a corner of three surfaces."""
    cost = a**2 + b**2 + 2 * c**2 + d**2 - 5 * a - 5 * b - 21 * c + 7 * d
    excess = [
        0 * a,
        a**2 + b**2 + c**2 + d**2 + a - b + c - d - 8,
        a**2 + 2 * b**2 + c**2 + 2 * d**2 - a - d - 10,
        2 * a**2 + b**2 + c**2 + 2 * a - b - d - 5,
    ]
    return cost + 10 * np.max(excess, axis=0), [], []
