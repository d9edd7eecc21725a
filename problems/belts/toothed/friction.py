"""A friction belt that grips without creep: the toothed belt's layer, with a pitch of 1 mm.

Forces are in N per mm of belt width, lengths in mm and stresses in MPa. `layer_stiffness` is the
shear stress that moves the cord 1 mm along the pulley. The belt runs on to the pulley already
stretched by the slack-side tension, so that tension presses it down but does not shear the layer.
Gurevich & Bakhanovich (2014), eq. 11 with Δt = 0.
"""

from typing import Any

import numpy as np

from problems.belts.toothed.relations import Mesh


def friction_layer(load: Any, arc: Any, cord_stiffness: Any, layer_stiffness: Any) -> Mesh:
    """Its `load_at(s, 0)` is the shear stress q = F·β·cosh(βs)/sinh(βS), s mm along the arc S."""
    return Mesh(1.0, cord_stiffness, layer_stiffness, arc, load)


def carried_load(
    position: Any, load: Any, arc: Any, cord_stiffness: Any, layer_stiffness: Any
) -> Any:
    """The tension gained by `position` mm from the slack end: F·sinh(βs)/sinh(βS).

    >>> round(float(carried_load(200, 5, 200, 11_000, 0.5)), 9)
    5.0
    """
    beta = np.sqrt(layer_stiffness / cord_stiffness)
    rise = np.expm1(-2 * beta * position) / np.expm1(-2 * beta * arc)
    return load * np.exp(beta * (position - arc)) * rise


def creep_free_load(
    slack_tension: Any,
    friction: Any,
    radius: Any,
    arc: Any,
    cord_stiffness: Any,
    layer_stiffness: Any,
) -> Any:
    """The largest load that a friction belt carries without creep, in N per mm of width.

    F = (μ·F₂/R) / max(β/sinh βS, β·coth βS − μ/R), with β = √(`layer_stiffness`/EF).
    F₂ and EF are in N/mm, the radius R and the arc S in mm, and `layer_stiffness` in MPa.
    The belt grips while q ≤ μ·T/R, with T the local tension and q from Gurevich & Bakhanovich
    (2014), eq. 11. q − μ·(T − F₂)/R is convex wherever it is positive, so creep starts at an end.

    >>> round(float(creep_free_load(10, 0.4, 100, 314.16, 11_000, 0.5)), 2)
    13.61
    """
    layer = friction_layer(1.0, arc, cord_stiffness, layer_stiffness)
    grip = friction / radius
    return grip * slack_tension / np.maximum(layer.load_at(0, 0), layer.load_at(arc, 0) - grip)


def slip_load(slack_tension: Any, friction: Any, wrap_angle: Any) -> Any:
    """The load at which the whole arc slides, in the unit of `slack_tension`.

    F = F₂·(exp(μ·α) − 1), Euler's belt-friction equation. `wrap_angle` is α in degrees.
    F₂ is net of any centrifugal tension.

    >>> round(float(slip_load(10, 0.4, 180)), 2)
    25.14
    """
    return slack_tension * np.expm1(friction * np.radians(wrap_angle))
