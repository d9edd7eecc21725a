"""A planetary stage with its ring held, and simple or stepped planets. Teeth count positive.

A stepped planet is two gears in one piece: the first meshes with the sun, and the second with the
ring. All the relations take arrays too.
"""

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


def stepped_ratio(sun_teeth: Any, first_teeth: Any, second_teeth: Any, ring_teeth: Any) -> Any:
    """The sun's speed over the carrier's, with stepped planets.

    i = 1 + z_1·z_r/(z_s·z_2), by Willis's equation.

    >>> stepped_ratio(20, 60, 25, 105)
    13.6
    """
    return 1 + first_teeth * ring_teeth / (sun_teeth * second_teeth)


def stepped_assembly_remainder(
    sun_teeth: Any, first_teeth: Any, second_teeth: Any, ring_teeth: Any, planets: Any
) -> Any:
    """What is left over, which must be 0 for N stepped planets to go in at equal spacing.

    (z_s·z_2 + z_r·z_1)/gcd(z_1, z_2) mod N. The planets are alike: in each, the two gears are
    turned the same way against each other.

    >>> [int(stepped_assembly_remainder(20, 60, 25, 105, planets)) for planets in (3, 4)]
    [1, 0]
    """
    total = sun_teeth * second_teeth + ring_teeth * first_teeth
    return total // np.gcd(first_teeth, second_teeth) % planets


def stepped_timing(
    sun_teeth: int, first_teeth: int, second_teeth: int, ring_teeth: int, planets: int
) -> list[float]:
    """How far each stepped planet must be turned from the first one's pose, in degrees.

    The pose is relative to the line from the sun's axis to the planet's. Planet k, k/N of a turn
    further round, meets the sun if it is turned the same way by (k·z_s/N + j)/z_1 of a turn, for
    any whole j. It meets the ring too where that is (l − k·z_r/N)/z_2, for a whole l. The least
    such angle is given, or NaN if there is none.

    >>> stepped_timing(18, 45, 20, 84, 3)
    [0.0, 0.0, 0.0]
    >>> stepped_timing(20, 60, 25, 105, 4)
    [0.0, 54.0, 36.0, 18.0]
    """
    angles = []
    for k in range(planets):
        turns = k * sun_teeth % planets + planets * np.arange(first_teeth)  # in 1/(N·z_1)
        meets = (turns * second_teeth + k * ring_teeth * first_teeth) % (planets * first_teeth) == 0
        angles.append(
            360 * int(turns[meets][0]) / (planets * first_teeth) if meets.any() else np.nan
        )
    return angles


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
