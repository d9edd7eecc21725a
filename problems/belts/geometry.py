"""The path of an open belt round two pulleys. Lengths are in mm, along the pitch line."""

from typing import Any

import numpy as np

_MAX_NEWTON_STEPS = 60  # five are usual
_NEWTON_TOLERANCE = 1e-9  # relative


def belt_length(first_diameter: Any, second_diameter: Any, centre_distance: Any) -> Any:
    """The pitch length of an open belt round two pulleys, in mm.

    L = 2a·cos γ + π·(d₁ + d₂)/2 + γ·(d₂ − d₁), with sin γ = (d₂ − d₁)/2a and a, d₁, d₂ in mm.
    Exact for a ≥ |d₂ − d₁|/2: it is the sum of the two tangents and the two arcs.

    >>> round(float(belt_length(125, 300, 500)), 1)
    1682.9
    """
    difference = second_diameter - first_diameter
    gamma = _span_angle(difference, centre_distance)
    arcs = np.pi * (first_diameter + second_diameter) / 2 + gamma * difference
    return 2 * centre_distance * np.cos(gamma) + arcs


def centre_distance(first_diameter: Any, second_diameter: Any, length: Any) -> Any:
    """The centre distance at which a belt of this pitch length fits two pulleys, in mm.

    It solves `belt_length` for a by Newton's method. The diameters and the length are in mm.
    NaN if the belt would not go round the larger pulley.

    >>> round(float(centre_distance(125, 300, 1700)), 2)
    508.66
    """
    difference = np.abs(second_diameter - first_diameter)
    goes_round = length > np.pi * np.maximum(first_diameter, second_diameter)
    straight = np.where(goes_round, length - np.pi * (first_diameter + second_diameter) / 2, np.nan)
    # The length is convex in the distance and this start lies above, so Newton cannot overshoot.
    distance = straight / 2
    for _ in range(_MAX_NEWTON_STEPS):
        gamma = _span_angle(difference, distance)
        nearer = (straight - gamma * difference) / (2 * np.cos(gamma))
        converged = not np.any(distance - nearer > _NEWTON_TOLERANCE * distance)
        distance = nearer
        if converged:
            break
    return distance


def nearest_centre_distance(first_diameter: Any, second_diameter: Any, length: Any) -> Any:
    """For a search, which needs a number: too short a belt puts one pulley inside the other."""
    nested = np.abs(second_diameter - first_diameter) / 2 + 1e-9
    return np.fmax(centre_distance(first_diameter, second_diameter, length), nested)


def wrap_angle(diameter: Any, other_diameter: Any, centre_distance: Any) -> Any:
    """The arc of the first pulley that the belt covers, in degrees.

    α = 180° − 2γ, with sin γ = (d₂ − d₁)/2a and a, d₁, d₂ in mm.
    Exact for a ≥ |d₂ − d₁|/2, since each span is a tangent to both pulleys.

    >>> round(float(wrap_angle(100, 300, 200)))
    120
    """
    return 180 - 2 * np.degrees(_span_angle(other_diameter - diameter, centre_distance))


def _span_angle(difference: Any, centre_distance: Any) -> Any:
    """γ, in radians: the angle between a span and the line of centres."""
    return np.arcsin(np.clip(difference / (2 * centre_distance), -1, 1))
