"""A second solver: Timoshenko's beam elements, in one plane."""

import numpy as np

MODULUS, SHEAR_MODULUS = 206_000, 206_000 / 2.6


def solve(stations, diameters, bearings, forces, couples):
    """The deflections, the slopes, and the two reactions."""
    stiffness = np.zeros((2 * len(stations),) * 2)
    for element, (s, d) in enumerate(zip(np.diff(stations), diameters, strict=True)):
        bending = MODULUS * np.pi * d**4 / 64
        phi = 12 * bending / (0.886364 * SHEAR_MODULUS * np.pi * d**2 / 4 * s**2)
        own = [
            [12, 6 * s, -12, 6 * s],
            [6 * s, (4 + phi) * s**2, -6 * s, (2 - phi) * s**2],
            [-12, -6 * s, 12, -6 * s],
            [6 * s, (2 - phi) * s**2, -6 * s, (4 + phi) * s**2],
        ]
        block = slice(2 * element, 2 * element + 4)
        stiffness[block, block] += bending / (s**3 * (1 + phi)) * np.array(own)
    loads, held = np.column_stack([forces, couples]).ravel(), [2 * each for each in bearings]
    free, motion = np.setdiff1d(np.arange(len(loads)), held), np.zeros(len(loads))
    motion[free] = np.linalg.solve(stiffness[np.ix_(free, free)], loads[free])
    return motion[::2], motion[1::2], (stiffness @ motion - loads)[held]
