"""Rolling bearings: ratings, equivalent loads and life, by ISO 281 and ISO 76. Units: mm and N.

The loads take arrays.
"""

from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

Kind: TypeAlias = Literal["deep-groove", "cylindrical", "tapered", "needle"]

# f_c and f_0 against D_w·cos α/D_pw (ISO 281, tables 2 and 7; ISO 76, table 1).
_GAMMAS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3)
_BALL_DYNAMIC = (35.8, 46.7, 55.5, 59.3, 59.9, 58.6, 56.0)
_BALL_STATIC = (15.1, 15.7, 16.4, 15.2, 14.0, 12.8, 11.6)
_ROLLER_DYNAMIC = (60.8, 74.1, 84.2, 88.2, 88.7, 87.0, 83.8)
# A deep-groove bearing's Y against f_0·F_a/C_0, with normal clearance (ISO 281, table 3).
_RELATIVE_THRUSTS = (0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89)
_BALL_THRUST_FACTORS = (2.3, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.0)
_USUAL_STATIC_FACTOR = 14.0  # f_0; it lies from 12 to 16, and moves Y by under 3 %
_INDUCED_THRUST = 0.6  # times F_r/Y, as NSK has it; others take 0.5
# In radians: the 10′ and 4′ that makers allow before the life falls.
PERMISSIBLE_TILT = {"deep-groove": 0.0029, "cylindrical": 0.0012, "tapered": 0.0012}
# Speed times mean diameter in oil, in rpm·mm: a little under NSK's limits for a bore of 30 mm.
PERMISSIBLE_SPEED = {"deep-groove": 5.5e5, "cylindrical": 5e5, "tapered": 3.5e5}


class Bearing(NamedTuple):
    """A needle bearing is a cage, which runs on the shaft and in the bore themselves.

    The numbers may be arrays, for several bearings of one kind.
    """

    designation: str
    kind: Kind
    bore: Any
    outer_diameter: Any
    width: Any
    dynamic_rating: Any  # C
    static_rating: Any  # C_0
    thrust_factor: Any = 1.6  # Y of a tapered bearing


def ball_ratings(count: float, ball: float, pitch_diameter: float) -> tuple[float, float]:
    """C and C_0 of a single-row deep-groove bearing, with so many balls of this diameter.

    C = 1.3·f_c·Z^(2/3)·D_w^1.8, or 3.647·D_w^1.4 above 25.4 mm, and C_0 = f_0·Z·D_w².
    A 6206, of which NSK lists 19,500 and 11,300 N:

    >>> [round(each, -2) for each in ball_ratings(9, 9.525, 46)]
    [19400.0, 11300.0]
    """
    gamma, size = ball / pitch_diameter, min(ball**1.8, 3.647 * ball**1.4)
    dynamic = 1.3 * np.interp(gamma, _GAMMAS, _BALL_DYNAMIC) * count ** (2 / 3) * size
    return float(dynamic), float(np.interp(gamma, _GAMMAS, _BALL_STATIC) * count * ball**2)


def roller_ratings(
    count: float, roller: float, length: float, pitch_diameter: float, angle: float = 0.0
) -> tuple[float, float]:
    """C and C_0 of a single row of rollers, with a contact angle in degrees.

    C = 1.1·f_c·(L·cos α)^(7/9)·Z^(3/4)·D_w^(29/27), and C_0 = 44·(1 − γ)·Z·L·D_w·cos α.
    An NU 206 E, of which NSK lists 39,000 and 37,500 N:

    >>> [round(each, -3) for each in roller_ratings(13, 9, 9, 46.5)]
    [39000.0, 37000.0]
    """
    cos_alpha = np.cos(np.radians(angle))
    gamma, contact = roller * cos_alpha / pitch_diameter, length * cos_alpha
    factor = 1.1 * np.interp(gamma, _GAMMAS, _ROLLER_DYNAMIC)
    dynamic = factor * contact ** (7 / 9) * count**0.75 * roller ** (29 / 27)
    return float(dynamic), float(44 * (1 - gamma) * count * contact * roller)


def thrusts(bearing: Bearing, radial: Any, other_radial: Any, towards: Any) -> Any:
    """The axial load on one of two like bearings, each of which holds the shaft one way.

    `towards` is the shaft's thrust towards this bearing; negative if it is towards the other. A
    tapered bearing's radial load pushes the shaft away with 0.6·F_r/Y, on to the other.

    >>> tapered = Bearing("30206", "tapered", 30, 62, 17.25, 43_000, 47_500, 1.6)
    >>> [round(thrusts(tapered, *loads)) for loads in ((1600, 4000, 2000), (4000, 1600, -2000))]
    [3500, 1500]
    """
    induced = _INDUCED_THRUST / bearing.thrust_factor if bearing.kind == "tapered" else 0.0
    return np.maximum(induced * radial, induced * other_radial + towards)


def dynamic_load(bearing: Bearing, radial: Any, axial: Any) -> Any:
    """P = X·F_r + Y·F_a, and never less than F_r (ISO 281).

    X is 0.56 for a deep-groove bearing, and 0.4 for a tapered one. The other kinds take no thrust.

    >>> ball = Bearing("6208", "deep-groove", 40, 80, 18, 29_100, 17_900)
    >>> round(float(dynamic_load(ball, 2500, 1000)))
    3066
    """
    if bearing.kind == "deep-groove":
        relative = _USUAL_STATIC_FACTOR * axial / bearing.static_rating
        factor = np.interp(relative, _RELATIVE_THRUSTS, _BALL_THRUST_FACTORS)
        return np.maximum(radial, 0.56 * radial + factor * axial)
    if bearing.kind == "tapered":
        return np.maximum(radial, 0.4 * radial + bearing.thrust_factor * axial)
    return np.where(axial > 0, np.inf, radial)


def static_safety(bearing: Bearing, radial: Any, axial: Any) -> Any:
    """S_0 = C_0/P_0, with P_0 = X_0·F_r + Y_0·F_a, and never less than F_r (ISO 76).

    X_0 and Y_0 are 0.6 and 0.5 for a deep-groove bearing, and 0.5 and 0.55·Y for a tapered one.

    >>> ball = Bearing("6208", "deep-groove", 40, 80, 18, 29_100, 17_900)
    >>> round(float(static_safety(ball, 2500, 4000)), 2)
    5.11
    """
    if bearing.kind == "deep-groove":
        combined = 0.6 * radial + 0.5 * axial
    elif bearing.kind == "tapered":
        combined = 0.5 * radial + 0.55 * bearing.thrust_factor * axial
    else:
        combined = np.where(axial > 0, np.inf, 0.0)
    return bearing.static_rating / np.maximum(radial, combined)


def life_exponent(kind: Kind) -> float:
    return 3.0 if kind == "deep-groove" else 10 / 3


def rating_life(bearing: Bearing, loads: Any, revolutions: Any) -> Any:
    """How often 90 % of such bearings last a duty: L₁₀ = 10⁶·(C/P)^p, with Miner's rule (ISO 281).

    Each equivalent load P lasts its `revolutions`, on the last axis. So for the revolutions of one
    hour, this is the life in hours.

    >>> ball = Bearing("6208", "deep-groove", 40, 80, 18, 29_100, 17_900)
    >>> round(float(rating_life(ball, np.array([2500]), np.array([900 * 60]))))
    29206
    """
    damage = (loads / bearing.dynamic_rating) ** life_exponent(bearing.kind) * revolutions
    return 1e6 / np.sum(damage, axis=-1)
