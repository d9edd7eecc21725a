"""A simple planetary stage with its ring held. Teeth count positive; all take arrays too."""

from typing import Any

import numpy as np

from problems.gears.iso6336 import root

PLANETS = (3, 7)  # the fewest and the most
REVERSED_BENDING = root.REVERSED_BENDING  # the sun bends a planet's teeth one way, the ring back
_LOAD_SHARING = (1.10, 1.25, 1.35, 1.44, 1.47)


def stage_ratio(sun_teeth: Any, ring_teeth: Any) -> Any:
    """The sun's speed over the carrier's, 1 + z_r/z_s.

    >>> round(stage_ratio(19, 56), 4)
    3.9474
    """
    return 1 + ring_teeth / sun_teeth


def assembly_remainder(sun_teeth: Any, ring_teeth: Any, planets: Any) -> Any:
    """(z_s + z_r) mod N. Planets go in at equal spacing only where it is 0.

    >>> assembly_remainder(19, 56, 3), assembly_remainder(19, 56, 4)
    (0, 3)
    """
    return (sun_teeth + ring_teeth) % planets


def planet_gap(centre_distance: Any, tip_diameter: Any, planets: Any) -> Any:
    """Between the tips of neighbouring planets: 2·a·sin(π/N) − d_a.

    >>> round(float(planet_gap(100, 90, 6)), 6)
    10.0
    """
    return 2 * centre_distance * np.sin(np.pi / planets) - tip_diameter


def load_sharing_factor(planets: Any) -> Any:
    """K_γ of IEC 61400-4 for 3 to 7 planets: the most loaded planet's share over the mean.

    >>> float(load_sharing_factor(5))
    1.35
    """
    return np.interp(planets, np.arange(PLANETS[0], PLANETS[1] + 1), _LOAD_SHARING)


def stage_loss(mesh_loss: Any, sun_teeth: Any, ring_teeth: Any) -> Any:
    """The share of the power that is lost, from that of both meshes with the carrier held.

    Only z_r/(z_s + z_r) of the power rolls through the teeth.

    >>> stage_loss(0.02, 25, 75)
    0.015
    """
    return mesh_loss * ring_teeth / (sun_teeth + ring_teeth)
