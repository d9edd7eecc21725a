"""What any two-pulley drive has: its layout, its tension at rest, and the load on its shafts."""

from typing import Any

import numpy as np

from problems.belts import geometry
from problems.belts.duty import Duty
from problems.belts.span.modes import Span, rest_frequency
from synth.authoring import Array


def span_length(first_diameter: Any, second_diameter: Any, centre_distance: Any) -> Any:
    """The free length between the pulleys: their common tangent, in mm."""
    return np.sqrt(centre_distance**2 - (second_diameter - first_diameter) ** 2 / 4)


def pluck_frequency(tension: Any, length: Any, mass_per_length: Any) -> Any:
    """Of a span taken as a string, as a tension meter takes it, in Hz."""
    return rest_frequency(Span(tension, length, mass_per_length))


def shaft_load(tension: Any, pull: Any, wrap: Any, centrifugal_tension: Any) -> Any:
    """The resultant of both spans, in N: at rest or under the pull, whichever is greater.

    On fixed centres the spans' tensions keep their sum. The wrap is in degrees.

    >>> round(float(shaft_load(500, 800, 180, 20)))
    1000
    """
    half = np.radians(wrap) / 2
    running = np.hypot(2 * (tension - centrifugal_tension) * np.sin(half), pull * np.cos(half))
    return np.maximum(2 * tension * np.sin(half), running)


def layout(duty: Duty, driver: Array, driven: Array, length: Array) -> dict[str, Array]:
    """The outputs that follow from the two diameters and the belt's length."""
    distance = geometry.nearest_centre_distance(driver, driven, length)
    wrap = geometry.wrap_angle(driver, driven, distance)
    ratio = np.round(driven / driver, 12)
    first_shaft, second_shaft = duty.shafts
    return {
        "pulley_diameter": np.maximum(driver, driven),
        "centre_distance": distance,
        "ratio": ratio,
        "ratio_error": np.round(100 * np.abs(ratio / duty.ratio - 1), 9),
        "belt_speed": np.pi * driver * duty.speed / 60_000,
        "wrap_angle": np.minimum(wrap, 360 - wrap),
        "span_length": np.maximum(span_length(driver, driven, distance), 1e-3),
        "pulley_clearance": distance - (driver + driven) / 2,
        "bore_ratio": np.maximum(first_shaft / driver, second_shaft / driven),
    }
