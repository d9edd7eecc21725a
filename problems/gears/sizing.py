"""First estimates of a pair's size, before it has teeth. Units: mm, N·m, MPa."""

from typing import Any

import numpy as np

CONTACT_CONSTANT = {"helical": 430.0, "spur": 495.0}  # K_a, for steel on steel


def contact_centre_distance(
    ratio: Any, torque: Any, width_ratio: float, permissible: Any, constant: float
) -> Any:
    """Centre distance at which the contact stress reaches the `permissible` one, in mm.

    a = K_a·(u + 1)·∛(T/(ψ_ba·u·σ_HP²)), with T the driver's torque times its load factor in N·m,
    ψ_ba the face width over a, and σ_HP in MPa. It is Hertz's stress at the pitch point, solved
    for a; the `constant` K_a is 430 for helical and 495 for spur teeth, steel on steel.

    >>> round(float(contact_centre_distance(4, 100, 0.4, 500, 430)), 1)
    135.4
    """
    return constant * (ratio + 1) * np.cbrt(torque / (width_ratio * ratio * permissible**2))


def least_module(
    distance: Any, ratio: Any, torque: Any, width_ratio: float, permissible: Any, form_factor: float
) -> Any:
    """Transverse module at which the root stress reaches the `permissible` one, in mm.

    m = F_t·Y/(b·σ_FP), from σ_F = F_t·Y/(b·m), with F_t = 1000·T·(u + 1)/a and b = ψ_ba·a.
    a is in mm, the driver's torque T in N·m, and σ_FP in MPa. The form factor Y is Y_F·Y_S·Y_β.

    >>> round(least_module(100, 4, 100, 0.4, 250, 4.0), 3)
    2.0
    """
    force = 1000 * torque * (ratio + 1) / distance
    return force * form_factor / (width_ratio * distance * permissible)


def pinion_diameter(distance: Any, ratio: Any) -> Any:
    """Pitch diameter of the smaller gear, whether it drives or is driven."""
    return 2 * distance * np.minimum(ratio, 1) / (ratio + 1)
