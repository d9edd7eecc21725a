"""Profile shift against centre distance, for whole columns of pairs."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from problems.gears.geometry import Rack, centre_distance, make_mesh
from synth.authoring import compiled


@compiled
def _solve_rows(rows: NDArray[Any], rack: Rack, for_distance: bool, out: NDArray[Any]) -> None:
    """Centre distances from sums of shifts, or the reverse. One loop compiles faster than two."""
    for i in range(len(out)):
        teeth_sum, module, helix, known = rows[0, i], rows[1, i], rows[2, i], rows[3, i]
        if for_distance:
            out[i] = centre_distance(teeth_sum, module, helix, known, rack.pressure_angle)
        else:
            mesh = make_mesh(teeth_sum, module, helix, known, rack, 1.0, 0.0, math.inf, 0.0, 1.0)
            out[i] = mesh.shift_sum


def _solve(rack: Rack, for_distance: bool, *arguments: ArrayLike) -> NDArray[Any]:
    out = np.empty(np.broadcast(*arguments).shape)
    rows = np.empty((len(arguments), *out.shape))
    for row, argument in enumerate(arguments):
        rows[row] = argument
    _solve_rows(rows.reshape(len(arguments), -1), rack, for_distance, out.reshape(-1))
    return out


def centre_distances(
    teeth_sum: ArrayLike, module: ArrayLike, helix: ArrayLike, shift_sum: ArrayLike, rack: Rack
) -> NDArray[Any]:
    """Centre distances in mm; NaN where the shifts are too negative for the gears to mesh."""
    return _solve(rack, True, teeth_sum, module, helix, shift_sum)


def shift_sums(
    teeth_sum: ArrayLike, module: ArrayLike, helix: ArrayLike, distance: ArrayLike, rack: Rack
) -> NDArray[Any]:
    """x₁ + x₂; NaN where the base circles would overlap."""
    return _solve(rack, False, teeth_sum, module, helix, distance)


def pinion_shift_margin(teeth_1: Any, teeth_2: Any, shift_1: Any, shift_2: Any) -> NDArray[Any]:
    """How far the pinion's shift is above both 0 and an external wheel's.

    Pitting alone would favour less, which thins the roots of the gear that has the most cycles.

    >>> pinion_shift_margin([20, 60, 20], [60, 20, -60], 0.3, 0.5).tolist()
    [-0.2, 0.2, 0.3]
    """
    is_first = np.less_equal(teeth_1, np.abs(teeth_2))
    pinion, wheel = np.where(is_first, shift_1, shift_2), np.where(is_first, shift_2, shift_1)
    return np.asarray(np.round(pinion - np.maximum(wheel, 0) * np.greater(teeth_2, 0), 9) + 0.0)


def teeth_sum_range(
    module: Any, helix: Any, distance: Any, shift_sum: tuple[float, float], rack: Rack
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Bounds on z₁ + z₂ that leave out no sum whose shifts add up to within `shift_sum`."""
    cos_beta = np.cos(np.radians(helix))
    unshifted = 2 * distance * cos_beta / module
    # Tips are only ever shortened, so the shifts add up to at least (a − a₀)/m_n.
    fewest = np.ceil(unshifted - 2 * cos_beta * shift_sum[1] - 1e-9)
    most = np.floor(unshifted - 2 * cos_beta * shift_sum[0])
    while True:
        fits = shift_sums(most + 1, module, helix, distance, rack) >= shift_sum[0] - 1e-9
        if not fits.any():
            return fewest, most
        most = most + fits
