"""The toothed belt from the driven pulley's shaft to the idler's, which keeps the idler in step."""

from dataclasses import dataclass

import numpy as np

from problems.belts.geometry import belt_length
from problems.belts.idler.path import Layout

_MIN_TEETH, _MAX_TEETH = 12, 150


@dataclass(frozen=True)
class SecondBelt:
    driven_teeth: int
    idler_teeth: int
    mismatch: float  # of the idler's rim speed against the main belt's, as a fraction
    length: float  # mm, along the pitch line


def second_belt(layout: Layout, pitch: float) -> SecondBelt | None:
    """The largest pair of toothed pulleys that is nearest the ratio R₂/r; None if no pair fits.

    Mamatova, eq. 1: both belts must have the same ratio from the driven pulley to the idler.
    Each pulley has 12 to 150 teeth of this `pitch`, in mm, and is no larger than the one beside it.
    An outside idler turns the other way, so its belt is crossed.

    >>> belt = second_belt(Layout(80, 110, 600, position=300, depth=100, radius=44), pitch=5)
    >>> belt.driven_teeth, belt.idler_teeth, belt.mismatch
    (135, 54, 0.0)
    """
    ratio, per_tooth = layout.driven_radius / layout.radius, pitch / (2 * np.pi)
    idler = np.arange(_MAX_TEETH, _MIN_TEETH - 1, -1)
    driven = np.round(idler * ratio)
    fits = (idler * per_tooth <= layout.radius) & (driven * per_tooth <= layout.driven_radius)
    fits &= (driven >= _MIN_TEETH) & (driven <= _MAX_TEETH)
    if not fits.any():
        return None
    mismatch = (driven / idler / ratio - 1).round(12)
    best = int(np.where(fits, np.abs(mismatch), np.inf).argmin())
    first, second = 2 * per_tooth * driven[best], 2 * per_tooth * idler[best]
    # A crossed belt is an open one round a negative diameter, and that pulley's perimeter.
    length = belt_length(first, layout.side * second, abs(layout.centre_distance - layout.centre))
    length += np.pi * second * (1 - layout.side) / 2
    return SecondBelt(int(driven[best]), int(idler[best]), float(mismatch[best]), float(length))
