"""A simple planetary stage with its ring held. Teeth count positive; all take arrays too."""

from typing import Any

import numpy as np

from problems.gears.iso6336 import root

PLANETS = (3, 7)  # the fewest and the most
REVERSED_BENDING = root.REVERSED_BENDING  # the sun bends a planet's teeth one way, the ring back
_LOAD_SHARING = (1.10, 1.25, 1.35, 1.44, 1.47)


def stage_ratio(sun_teeth: Any, ring_teeth: Any) -> Any:
    """The sun's speed over the carrier's.

    i = 1 + z_r/z_s, as relative to the carrier the sun turns z_r/z_s times against the ring.

    >>> round(stage_ratio(19, 56), 4)
    3.9474
    """
    return 1 + ring_teeth / sun_teeth


def assembly_remainder(sun_teeth: Any, ring_teeth: Any, planets: Any) -> Any:
    """The teeth that are left over, which must be 0 for N planets to go in at equal spacing.

    (z_s + z_r) mod N. While the carrier turns from one planet's place to the next, the sun turns
    by (z_s + z_r)/N teeth, which must be a whole number.

    >>> assembly_remainder(19, 56, 3), assembly_remainder(19, 56, 4)
    (0, 3)
    """
    return (sun_teeth + ring_teeth) % planets


def planet_gap(centre_distance: Any, tip_diameter: Any, planets: Any) -> Any:
    """The gap between the tips of neighbouring planets, in mm; negative where they collide.

    2·a·sin(π/N) − d_a: the chord between the axes of N ≥ 2 equally spaced planets, less a tip
    diameter. Both lengths are in mm, or in any one unit.

    >>> round(float(planet_gap(100, 90, 6)), 6)
    10.0
    """
    return 2 * centre_distance * np.sin(np.pi / planets) - tip_diameter


def load_sharing_factor(planets: Any) -> Any:
    """The load on the most loaded planet over the mean load, K_γ.

    1.10, 1.25, 1.35, 1.44 and 1.47 for 3 to 7 planets. Outside that range it gives the nearer end,
    which has no basis. IEC 61400-4, as gfsReboucas/Drivetrain-python gives it.

    >>> float(load_sharing_factor(5))
    1.35
    """
    return np.interp(planets, np.arange(PLANETS[0], PLANETS[1] + 1), _LOAD_SHARING)


def stage_loss(mesh_loss: Any, sun_teeth: Any, ring_teeth: Any) -> Any:
    """The share of the stage's power that its teeth lose, in the unit of `mesh_loss`.

    ψ·z_r/(z_s + z_r), where ψ is the loss of both meshes with the carrier held, as a small share
    or in per cent. Only that part of the power rolls through the teeth; the rest turns with the
    carrier, without loss.

    >>> stage_loss(0.02, 25, 75)
    0.015
    """
    return mesh_loss * ring_teeth / (sun_teeth + ring_teeth)
