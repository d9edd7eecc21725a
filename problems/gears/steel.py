"""Gear steels: the constants of ISO 6336-2 and -3 for each heat treatment, and the life curve."""

import math
from typing import NamedTuple

import numpy as np

from synth.authoring import compiled

DENSITY = 7.83e-6  # kg/mm³
ELASTICITY_FACTOR = math.sqrt(206_000 / (2 * math.pi * (1 - 0.3**2)))  # Z_E in √MPa; part 2, 7

LONG_LIFE_CYCLES = 1e10
LONG_LIFE_FACTOR = 0.85


class Steel(NamedTuple):
    """Both gears of a pair are of this steel. Stresses are in MPa.

    The life curves are from table 5 of part 2 and table 3 of part 3, and ρ′ from table 4 of part 3.
    """

    contact_limit: float  # σ_Hlim
    root_limit: float  # σ_Flim
    surface_hardened: bool
    nitrided: bool
    flank_static_factor: float
    flank_reference_cycles: float
    root_static_factor: float
    root_static_cycles: float
    slip_layer: float  # ρ′, mm
    static_notch_slope: float  # the static Y_δrelT is 1 + slope·(Y_S − 2)


def case_hardened(contact_limit: float, root_limit: float) -> Steel:
    return Steel(
        float(contact_limit), float(root_limit), True, False, 1.6, 5e7, 2.5, 1e3, 0.003, 0.44
    )


def nitrided(contact_limit: float, root_limit: float) -> Steel:
    return Steel(
        float(contact_limit), float(root_limit), True, True, 1.3, 2e6, 1.6, 1e3, 0.1005, 0.2
    )


def through_hardened(contact_limit: float, root_limit: float, yield_strength: float) -> Steel:
    """Quenched and tempered steel, with a 0.2 % proof stress of 500 MPa or more."""
    layer = np.interp(yield_strength, [500, 600, 800, 1000], [0.0281, 0.0194, 0.0064, 0.0014])
    support = 0.82 * (300 / yield_strength) ** 0.25
    limits = float(contact_limit), float(root_limit)
    return Steel(*limits, False, False, 1.6, 5e7, 2.5, 1e4, float(layer), support / (1 + support))


@compiled
def strength_at_life(
    cycles: float, static: float, static_cycles: float, reference: float, reference_cycles: float
) -> float:
    """The S–N curve: straight on log-log axes from static to reference, then to 0.85 at 10¹⁰.

    >>> round(strength_at_life(1.08e9, 1.6, 1e5, 1.0, 5e7), 4)
    0.9101
    """
    reference = min(reference, static)  # so that a longer life never allows more stress
    if cycles <= static_cycles:
        return static
    if cycles <= reference_cycles:
        share = math.log(cycles / static_cycles) / math.log(reference_cycles / static_cycles)
        return static * math.pow(reference / static, share)
    share = math.log(cycles / reference_cycles) / math.log(LONG_LIFE_CYCLES / reference_cycles)
    return reference * math.pow(LONG_LIFE_FACTOR, min(share, 1.0))
