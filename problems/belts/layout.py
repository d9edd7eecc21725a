"""Outlines for drawing a two-pulley drive, each as a pair (x, y) in mm."""

import numpy as np

from problems.belts.geometry import wrap_angle
from synth.authoring import Array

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
