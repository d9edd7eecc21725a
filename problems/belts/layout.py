"""Draw a two-pulley drive. An outline is a pair (x, y) in mm."""

from collections.abc import Mapping

import numpy as np

from problems.belts.geometry import wrap_angle
from synth import Curve, Figure
from synth.authoring import Array, Design

Outline = tuple[Array, Array]


def arc(diameter: float, x: float = 0.0, start: float = 0.0, end: float = 360.0) -> Outline:
    """About the point (x, 0), between two angles in degrees."""
    angles = np.radians(np.linspace(start, end, 121))
    return x + diameter / 2 * np.cos(angles), diameter / 2 * np.sin(angles)


def belt_path(first: float, second: float, distance: float, x: float = 0.0) -> Outline:
    """The closed pitch line, with the first pulley at (x, 0) and the second to its right."""
    half = float(wrap_angle(first, second, distance)) / 2
    left = arc(first, x, 180 - half, 180 + half)
    right = arc(second, x + distance, half - 180, 180 - half)
    path = np.hstack([left, right, np.array(left)[:, :1]])
    return path[0], path[1]


def drive_figure(
    design: Design, pulleys: Mapping[str, tuple[Outline, str]], belt: str, remark: str = ""
) -> Figure:
    """`pulleys` has the rim and the label of the driver, and then of the driven pulley."""
    first, second = design["driver_diameter"], design["driven_diameter"]
    distance = design["centre_distance"]
    curves = [Curve("", [-0.6 * first, distance + 0.6 * second], [0, 0], "guide")]
    below = -0.56 * max(first, second) - 0.03 * distance  # clear of the belt
    for (name, (rim, label)), x in zip(pulleys.items(), (0.0, distance), strict=True):
        curves += [Curve(name.title(), *rim, "solid"), Curve(label, [x], [below], "label")]
    curves.append(Curve("Belt", *belt_path(first, second, distance)))
    caption = (
        f"{belt}, at {distance:.1f} mm centres. The smaller wrap is {design['wrap_angle']:.0f}°. "
        f"{remark}"
    )
    return Figure("The drive", "x (mm)", "y (mm)", curves, to_scale=True, caption=caption.strip())
