"""A round, stepped shaft on two bearings, as a beam with shear. Units: mm, N, N·mm, MPa, rad.

The last axis of each array runs along the shaft, and any others broadcast. Loads may be complex,
with one plane in the real part and the other in the imaginary. The results then are too, and
their absolute values are the resultants.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

MODULUS = 206_000.0  # of steel
_POISSON = 0.3
_SHEAR_AREA = 6 * (1 + _POISSON) / (7 + 6 * _POISSON)  # of a solid circle, by Cowper (1966)


class BendingLine(NamedTuple):
    """At each station, but for the two `reactions`, which are the forces on the shaft."""

    deflection: NDArray[Any]
    slope: NDArray[Any]  # of the cross-section, which is what tilts a gear or a bearing
    moment_before: NDArray[Any]  # the bending moment just before the station
    moment_after: NDArray[Any]
    reactions: NDArray[Any]


def bending_line(
    stations: ArrayLike,
    diameters: ArrayLike,
    bearings: tuple[int, int],
    forces: ArrayLike,
    couples: ArrayLike = 0.0,
    *,
    modulus: float = MODULUS,
    shear: bool = True,
) -> BendingLine:
    """Deflections, slopes, moments and reactions, by integrating E·I·θ′ = M and w′ = θ − V/(k·G·A).

    `stations` are ascending positions, which include every step, load and bearing, and `diameters`
    has a value for each length between two of them. `bearings` are the indices of the two that are
    held, and free to tilt. A positive force deflects the shaft in the positive direction, and a
    positive couple raises its slope. The integration is exact.

    A plain shaft of 40 mm, with 10 kN in the middle of 300 mm, gives F·l³/(48·E·I):

    >>> line = bending_line([0, 150, 300], [40, 40], (0, 2), [0, 10_000, 0], shear=False)
    >>> round(float(line.deflection[1]), 4), line.reactions.tolist()
    (0.2173, [-5000.0, -5000.0])
    """
    x, d = np.asarray(stations, dtype=float), np.asarray(diameters, dtype=float)
    x, forces, couples = np.broadcast_arrays(x, forces, couples)
    first, second = (x[..., [index]] for index in bearings)
    span = second - first
    turning = np.sum(forces * (x - first) + couples, axis=-1, keepdims=True)
    reactions = np.concatenate(
        [turning / span - forces.sum(axis=-1, keepdims=True), -turning / span], axis=-1
    )
    loads = forces + 0 * turning
    loads[..., list(bearings)] += reactions

    lengths, shear_force = np.diff(x), np.cumsum(loads, axis=-1)[..., :-1]
    after = _running_sum(shear_force * lengths) - np.cumsum(couples, axis=-1)
    before = after + couples
    start, end = after[..., :-1], before[..., 1:]
    flexibility = lengths / (modulus * np.pi / 64 * d**4)
    slope = _running_sum(flexibility * (start + end) / 2)
    rise = lengths * (slope[..., :-1] + flexibility * (2 * start + end) / 6)
    if shear:
        shear_modulus = modulus / (2 * (1 + _POISSON))
        rise = rise - shear_force * lengths / (_SHEAR_AREA * shear_modulus * np.pi / 4 * d**2)
    deflection = _running_sum(rise)
    at_first, at_second = (deflection[..., [index]] for index in bearings)
    tilt = (at_second - at_first) / span
    deflection = deflection - at_first - tilt * (x - first)
    return BendingLine(deflection, slope - tilt, before, after, reactions)


def _running_sum(steps: NDArray[Any]) -> NDArray[Any]:
    """From 0 at the first station."""
    return np.concatenate([np.zeros_like(steps[..., :1]), np.cumsum(steps, axis=-1)], axis=-1)
