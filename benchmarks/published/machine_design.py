"""Machine elements, with whole numbers and stock sizes, in the units of their sources."""

import numpy as np
from numpy import log, log10, pi, sqrt

from benchmarks.published.statement import Published, published
from synth import Choice, Integer, Real
from tests.classics import BEST_KNOWN

welded_beam, pressure_vessel, tension_spring, speed_reducer = (
    Published(*classic) for classic in BEST_KNOWN.values()
)


@published(2.700857e-12, *[Integer(12, 60)] * 4)
def gear_train(a, b, c, d):
    """Sandgren (1990)."""
    return (1 / 6.931 - a * b / (c * d)) ** 2, [], []


_WIRES = [0.009, 0.0095, 0.0104, 0.0118, 0.0128, 0.0132, 0.014, 0.015, 0.0162, 0.0173, 0.018, 0.02]
_WIRES += [0.023, 0.025, 0.028, 0.032, 0.035, 0.041, 0.047, 0.054, 0.063, 0.072, 0.08, 0.092, 0.105]
_WIRES += [0.12, 0.135, 0.148, 0.162, 0.177, 0.192, 0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331]
_WIRES += [0.362, 0.394, 0.4375, 0.5]


@published(2.658559, Integer(1, 70), (0.6, 3), Choice(_WIRES))
def stock_wire_spring(turns, coil, wire):
    """Sandgren (1990)."""
    index, rate = coil / wire, 11.5e6 * wire**4 / (8 * turns * coil**3)
    shear = 8000 * ((4 * index - 1) / (4 * index - 4) + 0.615 / index) * coil / (pi * wire**3)
    length = 1000 / rate + 1.05 * (turns + 2) * wire
    limits = [189e3 - shear, 14 - length, wire - 0.2, index - 3, 6 - 300 / rate, 700 / rate - 1.25]
    return pi**2 * coil * wire**2 * (turns + 2) / 4, limits, []


@published(1.979675, (0.01, 6), (0.05, 0.5), (5, 15), (5, 15))
def belleville_spring(thickness, height, inner, outer):
    """Coello (2000). The spring is pressed flat."""
    ratio = outer / inner
    k = 6 / (pi * log(ratio))
    alpha = k * ((ratio - 1) / ratio) ** 2
    beta, gamma = k * ((ratio - 1) / log(ratio) - 1), k * (ratio - 1) / 2
    scale = 4 * 30e6 * 0.2 / (0.91 * alpha * outer**2)
    stress = scale * (beta * (height - 0.1) + gamma * thickness)
    load = scale * ((height - 0.1) * (height - 0.2) * thickness + thickness**3)
    shares = [1, 0.85, 0.77, 0.71, 0.66, 0.63, 0.6, 0.58, 0.56, 0.55, 0.53, 0.52, 0.51, 0.51, 0.5]
    travel = height * np.interp(height / thickness, np.linspace(1.4, 2.8, 15), shares)
    limits = [2e5 - stress, load - 5400, travel - 0.2, 2 - height - thickness, 12.01 - outer]
    limits += [outer - inner, 0.3 - height / (outer - inner)]
    return 0.07075 * pi * (outer**2 - inner**2) * thickness, limits, []


@published(19505.3134, (1, 16), (1, 16), (1e-6, 16e-6), (1, 16))
def thrust_bearing(outer, inner, viscosity, flow):
    """Siddall (1982), in the form of He, Prempain & Wu (2004)."""
    rise = 2 * (10 ** ((log10(log10(8.122e6 * viscosity + 0.8)) - 10.04) / -3.55) - 560)
    friction = 9336 * flow * 0.0307 * 0.5 * rise
    film = (25 * pi) ** 2 * 2 * pi * viscosity / friction * (outer**4 - inner**4) / 4
    pressure = 6 * viscosity * flow / (pi * film**3) * log(outer / inner)
    area = pi * (outer**2 - inner**2)
    load = pressure / 2 * area / log(outer / inner)
    inertia = 0.0307 / (386.4 * pressure) * (flow / (2 * pi * outer * film)) ** 2
    limits = [load - 101_000, 1000 - pressure, 50 - rise, film - 0.001, outer - inner]
    return flow * pressure / 0.7 + friction, [*limits, 0.001 - inertia, 5000 - load / area], []


@published(
    0.313657,
    *[Integer(60, 80), Integer(90, 110), Real(1, 3, step=0.5), Real(600, 1000, step=10)],
    Integer(2, 9),
)
def disc_brake(inner, outer, thickness, force, faces):
    """Osyczka (2002), in the form of Deb & Srinivasan (2006)."""
    area, radius = pi * (outer**2 - inner**2), 2 / 3 * (outer**3 - inner**3) / (outer**2 - inner**2)
    torque, speed = 0.5 * force * faces * radius / 1000, pi * 250 / 30
    limits = [outer - inner - 20, 30 - (faces + 1) * (thickness + 0.5), 1 - force / area]
    limits += [10 - speed * radius / 1000, torque - 60, 15 - 55 * speed / (torque + 3)]
    return area * thickness * (faces + 1) * 7.8e-6, limits, []


_WIDTHS, _HEIGHTS = Choice([2.4, 2.6, 2.8, 3.1]), Choice([45, 50, 55, 60])


@published(
    64578.194,
    *[Integer(1, 5), Integer(30, 65), _WIDTHS, _HEIGHTS, _WIDTHS, _HEIGHTS],
    *[(1, 5), (30, 65)] * 2,
)
def stepped_cantilever(*sizes):
    """Thanedar & Vanderplaats (1995)."""
    steps = list(zip(sizes[::2], sizes[1::2], strict=True))
    limits = [20 * b - h for b, h in steps]
    limits += [14_000 - 3e7 * (5 - n) / (b * h**2) for n, (b, h) in enumerate(steps)]
    sag = 1e4 * sum(k / (b * h**3) for k, (b, h) in zip((61, 37, 19, 7, 1), steps, strict=True))
    return 100 * sum(b * h for b, h in steps), [*limits, 2.7 - sag], []


_BARS = [6.0, 6.16, 6.32, 6.6, 7.0, 7.11, 7.2, 7.8, 7.9, 8.0, 8.4]


@published(359.208, Choice(_BARS), Integer(28, 40), (5, 10))
def concrete_beam(steel, depth, width):
    """Amir & Hasegawa (1989)."""
    limits = [4 - depth / width, steel * depth - 180 - 7.375 * steel**2 / width]
    return 29.4 * steel + 0.6 * depth * width, limits, []


@published(
    0.52325,
    *[Integer(17, 96), Integer(14, 54), Integer(14, 51), Integer(17, 46), Integer(14, 51)],
    *[Integer(48, 124), Integer(3, 5), *[Choice([1.75, 2, 2.25, 2.5, 2.75, 3])] * 2],
)
def planetary_train(z1, z2, z3, z4, z5, z6, planets, m1, m3):
    """Simionescu, Beale & Dozier (2006): a Ravigneaux set, with three ratios to meet.

    The best value is from a count through every combination.
    """
    second = z6 * (z1 * z3 + z2 * z4) / (z1 * z3 * (z6 - z4))
    misses = [z6 / z4 - 3.11, second - 1.84, 3.11 - z2 * z6 / (z1 * z3)]
    a, b, pitch = z6 - z3, z4 + z5, 2 * pi / planets
    between = np.arccos(np.clip((a**2 + b**2 - (z3 + z5) ** 2) / (2 * a * b), -1, 1))
    limits = [220 - m3 * (z6 + 2.5), 220 - m1 * (z1 + 2 * z2 + 2), 220 - m3 * (z4 + 2 * z5 + 2)]
    limits.append(m1 + m3 - abs(m1 * (z1 + z2) - m3 * a))
    limits += [c * np.sin(pitch / 2) - z - 2.5 for c, z in ((z1 + z2, z2), (a, z3), (b, z5))]
    limits.append(a**2 + b**2 - 2 * a * b * np.cos(pitch - between) - (z3 + z5 + 2.5) ** 2)
    limits += [z6 - 2 * z3 - z4 - 5, z6 - z4 - 2 * z5 - 5]
    return np.max(np.abs(misses), axis=0), limits, [(z6 - z4) % planets]


@published(263.8958434, (0, 1), (0, 1))
def three_bar_truss(a, b):
    """Nowacki (1973)."""
    shared = sqrt(2) * a**2 + 2 * a * b
    stresses = [(sqrt(2) * a + b) / shared, b / shared, 1 / (a + sqrt(2) * b)]
    return 100 * (2 * sqrt(2) * a + b), [1 - stress for stress in stresses], []
