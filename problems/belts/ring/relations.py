"""V-belt fatigue and the self-tensioning ring, after Predko & Pavlyshche (2010).

Lengths are in mm, forces in N, stresses in MPa, belt speeds in m/s and lives in h. Forces and
areas are those of one belt. The formulas hold up to 15 m/s. Arguments may be arrays.
"""

from typing import Any

import numpy as np

SOURCE = (
    "Predko, R. Ya. & Pavlyshche, V. T. (2010). Features of replacing a conventional V-belt drive "
    "with an automatically regulated one. In Ukrainian."
)
TRACTION = 0.6  # φ₀: the difference of the two tensions over their sum
TENSION_FACTOR = (1 + TRACTION) / (2 * TRACTION)  # k: the tight side's tension over the pull
RATED_LIFE = 24_000.0  # h
TESTED_CYCLES = 1e9  # the base of the fatigue curve
MAX_BELT_SPEED = 15.0  # m/s
_GEOMETRY_FACTOR = 1.05  # γ, the middle of 1.03 to 1.07
_FATIGUE_STRESS = 38.2  # MPa: where the fatigue curve meets one cycle
_FATIGUE_EXPONENT = 11


def belt_speed(shaft_speed: Any, diameter: Any) -> Any:
    """The speed of a belt on a pulley, in m/s.

    V = π·d·n/60,000, with n in rpm and d in mm. For the ring drive, d = d₀·δ.
    Predko & Pavlyshche (2010), eqs. 6 and 7.

    >>> round(belt_speed(1432.394, 125), 3)
    9.375
    """
    return np.pi * diameter * shaft_speed / 60_000


def bending_stress(pitch_width: Any, diameter: Any) -> Any:
    """The bending stress of a V-belt on its smaller pulley, in MPa.

    σ_b = 7.5·b₀^1.57/d. It is empirical: the pitch width b₀ and the diameter d must be in mm.
    Predko & Pavlyshche (2010), eq. 2.

    >>> round(bending_stress(11, 125), 3)
    2.589
    """
    return 7.5 * pitch_width**1.57 / diameter


def centrifugal_stress(density: Any, speed: Any) -> Any:
    """The tensile stress that a belt's own mass causes as it rounds the pulleys, in MPa.

    σ_c = ρ·V², with ρ in kg/m³ and V in m/s: the hoop stress of a thin rotating ring.
    Predko & Pavlyshche (2010) leave it out.

    >>> round(centrifugal_stress(1250, 10), 3)
    0.125
    """
    return density * speed**2 / 1e6


def stress_cycles(life: Any, speed: Any, length: Any) -> Any:
    """N = 7200·L_h·1000·V/l: two bends in each pass of the belt."""
    return 7200 * life * 1000 * speed / length


def belt_life(stress: Any, speed: Any, length: Any) -> Any:
    """The fatigue life of a V-belt on two pulleys, in h.

    L_h = (38.2/σ)¹¹ / (7200·1000·V/l), with the peak stress σ in MPa, V in m/s and l in mm.
    For V up to 15 m/s; beyond 10⁹ cycles it extrapolates. Predko & Pavlyshche (2010), eq. 1.

    >>> round(belt_life(5.831, 9.375, 1700), -2)
    24000.0
    """
    return (_FATIGUE_STRESS / stress) ** _FATIGUE_EXPONENT / stress_cycles(1, speed, length)


def rated_pull(
    speed: Any,
    diameter: Any,
    pitch_width: Any,
    area: Any,
    length: Any,
    tension_factor: Any = TENSION_FACTOR,
) -> Any:
    """The pull F_t = P/V that one belt of a conventional drive carries for 24,000 h, in N.

    F_t = A·(σ − σ_b)/k, with σ the stress at which `belt_life` is 24,000 h. V is in m/s, up to 15,
    lengths are in mm and A in mm². Negative if bending on the smaller pulley, of `diameter`, takes
    the whole of that life. Predko & Pavlyshche (2010), eq. 3.

    >>> round(rated_pull(9.375, 125, 11, 81, 1700, 1.3) * 9.375)  # watts
    1894
    """
    stress = _FATIGUE_STRESS / stress_cycles(RATED_LIFE, speed, length) ** (1 / _FATIGUE_EXPONENT)
    return area * (stress - bending_stress(pitch_width, diameter)) / tension_factor


def ring_pull(roller_diameter: Any, ring_ratio: Any, groove_ratio: Any, stiffness: Any) -> Any:
    """The largest pull that the ring gives one belt before it slips, in N.

    F_t = φ₀³/(2γ)·d₀·(u₁ − 1)·δ²·c, with φ₀ = 0.6, γ = 1.05, d₀ in mm and c = E·A/l in N/mm.
    For u₁ from 1.8 to 2, and δ from 0.85 to 0.95. Predko & Pavlyshche (2010), eqs. 4 and 5.

    >>> round(ring_pull(94.5, 1.8, 0.9, 47.17))
    297
    """
    swing = roller_diameter * (ring_ratio - 1)
    return TRACTION**3 / (2 * _GEOMETRY_FACTOR) * swing * groove_ratio**2 * stiffness


def ring_tension(pull: Any, load: Any, tension_factor: Any = TENSION_FACTOR) -> Any:
    """The tight-side tension of a ring drive at part load, in N.

    F₁ = k·λ·F_t, with the full pull F_t in N and `load` its fraction λ, from 0 to 1.
    The ring tensions the belt in proportion to the load, so the factor k holds at every load.

    >>> ring_tension(200, 0.5, 1.3)
    130.0
    """
    return tension_factor * load * pull


def conventional_tension(pull: Any, load: Any, tension_factor: Any = TENSION_FACTOR) -> Any:
    """The tight-side tension at part load of a belt that is tensioned for the full pull, in N.

    F₁ = k·F_t − (1 − λ)·F_t/2, with the full pull F_t in N and `load` its fraction λ, from 0 to 1.
    The sum of the two tensions stays constant, so the tight side loses half of the fall in pull.

    >>> conventional_tension(200, 0.5, 1.3)
    210.0
    """
    return (tension_factor - (1 - load) / 2) * pull
