"""Size a variator's springs for a wanted engagement speed, shift speed and grip.

Units: mm, rpm, kg, N and N/mm. The forces come from `forces`. Avanesyants (2003) says that it
has such formulas but does not print them; these follow from its balance of forces, eq. 19.
"""

from typing import Any

import numpy as np

from problems.variator.forces import flyweight_thrust


def driver_preload(engagement_speed: Any, mass: Any, radius: Any, slope: Any) -> Any:
    """Preload of the driver's spring at which the sheaves first pinch the belt at a speed, in N.

    P₁ = m·ω²·z·z′, with the speed in rpm, m in kg, and the cam's radius z (mm) and slope z′ at no
    travel. It is the thrust of Avanesyants (2003), eq. 17, with no load on the belt.

    >>> print(round(driver_preload(2000, 0.8, 50, 0.5)))
    877
    """
    return flyweight_thrust(mass, engagement_speed, radius, slope)


def engagement_speed(preload: Any, mass: Any, radius: Any, slope: Any) -> Any:
    """Engine speed at which the flyweights overcome the driver's preload, in rpm.

    ω = √(P₁/(m·z·z′)), with P₁ in N, m in kg, and the cam's radius z (mm) and slope z′ at no
    travel. It is the inverse of `driver_preload`.

    >>> print(round(engagement_speed(877.3, 0.8, 50, 0.5)))
    2000
    """
    return np.sqrt(preload / flyweight_thrust(mass, 1.0, radius, slope))


def driver_stiffness(preload: Any, travel: Any, thrust: Any, load: Any) -> Any:
    """Stiffness of the driver's spring at which the shift ends at a wanted speed, in N/mm.

    c₁ = (K − load − P₁)/y, with forces in N. At the full travel y in mm, K is the flyweights'
    `thrust` at that speed, and `load` is a·P₂ + M/h. A negative result means that the weights are
    too light for any spring. From the balance of Avanesyants (2003), eq. 19.

    >>> print(driver_stiffness(900, 20, 3000, 1800))
    15.0
    """
    return (thrust - load - preload) / travel


def driven_spring(
    driven_travel: Any, needed: Any, helix: Any, margin: float = 0.0
) -> tuple[float, float]:
    """Preload in N and stiffness in N/mm of the lightest driven spring that grips in every gear.

    P₂(x) ≥ (1 + margin/100)·needed − helix holds at each x, with the least preload, and then the
    least stiffness: `grip_margin`, solved for the spring. The arguments run from low gear to high:
    the driven sheave's travel x in mm, and the `grip_thrust` and `helix_thrust` in N at the torque
    to be carried.

    >>> driven_spring([0, 10], [1000, 1000], [900, 600], margin=25)
    (350.0, 30.0)
    """
    travel = np.asarray(driven_travel, dtype=float)
    shortfall = (1 + margin / 100) * np.asarray(needed) - np.asarray(helix)
    preload = max(float(shortfall[0]), 0.0)
    return preload, max(float(np.max((shortfall[1:] - preload) / travel[1:])), 0.0)
