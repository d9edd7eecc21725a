"""Gear steels: the constants of ISO 6336-2 and -3 for each heat treatment, and the life curve."""

import math
from typing import NamedTuple

import numpy as np

from synth.authoring import Array, compiled

DENSITY = 7.83e-6  # kg/mm³
ELASTICITY_FACTOR = math.sqrt(206_000 / (2 * math.pi * (1 - 0.3**2)))  # Z_E in √MPa; ISO 6336-2, 7

# Z_NT and Y_NT fall to this factor at these cycles, and stay there.
LONG_LIFE_CYCLES = 1e10
LONG_LIFE_FACTOR = 0.85


class Steel(NamedTuple):
    """A gear steel with its heat treatment. Stresses are in MPa.

    The life curves are from table 5 of part 2 and table 3 of part 3, and ρ′ from table 4 of part 3.
    """

    contact_limit: float  # σ_Hlim
    root_limit: float  # σ_Flim
    surface_hardened: bool
    nitrided: bool
    flank_static_factor: float  # Z_NT under a static load
    flank_reference_cycles: float
    root_static_factor: float  # Y_NT under a static load
    root_static_cycles: float
    slip_layer: float  # ρ′, mm
    static_notch_slope: float  # the static Y_δrelT is 1 + slope·(Y_S − 2)


def case_hardened(contact_limit: float, root_limit: float) -> Steel:
    """Case-hardened steel, from its σ_Hlim and σ_Flim in MPa.

    Its static strengths are 1.6 times the flank's limit and 2.5 times the root's (ISO 6336-2,
    table 5; ISO 6336-3, table 3).

    >>> steel = case_hardened(1500, 425)
    >>> round(steel.flank_static_factor * steel.contact_limit)
    2400
    """
    return Steel(
        float(contact_limit),
        float(root_limit),
        surface_hardened=True,
        nitrided=False,
        flank_static_factor=1.6,
        flank_reference_cycles=5e7,
        root_static_factor=2.5,
        root_static_cycles=1e3,
        slip_layer=0.003,
        static_notch_slope=0.44,
    )


def nitrided(contact_limit: float, root_limit: float) -> Steel:
    """Nitrided steel, from its σ_Hlim and σ_Flim in MPa.

    Its static strengths are 1.3 times the flank's limit and 1.6 times the root's (ISO 6336-2,
    table 5; ISO 6336-3, table 3).

    >>> steel = nitrided(1250, 420)
    >>> round(steel.flank_static_factor * steel.contact_limit)
    1625
    """
    return Steel(
        float(contact_limit),
        float(root_limit),
        surface_hardened=True,
        nitrided=True,
        flank_static_factor=1.3,
        flank_reference_cycles=2e6,
        root_static_factor=1.6,
        root_static_cycles=1e3,
        slip_layer=0.1005,
        static_notch_slope=0.2,
    )


def through_hardened(contact_limit: float, root_limit: float, yield_strength: float) -> Steel:
    """Quenched and tempered steel, from its σ_Hlim, σ_Flim and 0.2 % proof stress in MPa.

    The proof stress, of 500 MPa or more, sets the notch sensitivity: ρ′ is interpolated in table 4
    of ISO 6336-3, and the static Y_δrelT is that of 13.3.2.

    >>> round(through_hardened(760, 310, 700).slip_layer, 4)
    0.0129
    """
    layer = np.interp(yield_strength, [500, 600, 800, 1000], [0.0281, 0.0194, 0.0064, 0.0014])
    support = 0.82 * (300 / yield_strength) ** 0.25
    return Steel(
        float(contact_limit),
        float(root_limit),
        surface_hardened=False,
        nitrided=False,
        flank_static_factor=1.6,
        flank_reference_cycles=5e7,
        root_static_factor=2.5,
        root_static_cycles=1e4,
        slip_layer=float(layer),
        static_notch_slope=support / (1 + support),
    )


@compiled
def strength_at_life(
    cycles: float, static: float, static_cycles: float, reference: float, reference_cycles: float
) -> float:
    """The S–N curve: straight on log-log axes from static to reference, then to 0.85 at 10¹⁰.

    It is that of Z_NT (ISO 6336-2, 11.3) and of Y_NT (ISO 6336-3, 12.3.3).

    >>> round(strength_at_life(1.08e9, 1.6, 1e5, 1.0, 5e7), 4)
    0.9101
    """
    reference = min(reference, static)  # so that a longer life never allows more stress
    if cycles <= static_cycles:
        return static
    # In logarithms, which a flank and a root share, and which are quicker than powers.
    knee = math.log(reference_cycles)
    beyond = math.log(cycles) - knee
    if beyond <= 0:
        slope = math.log(reference / static) / (knee - math.log(static_cycles))
        return reference * math.exp(beyond * slope)
    share = beyond / (math.log(LONG_LIFE_CYCLES) - knee)
    return reference * math.exp(min(share, 1.0) * math.log(LONG_LIFE_FACTOR))


def disc_mass(diameter: Array) -> Array:
    """In kg for each mm of thickness."""
    return np.asarray(DENSITY * np.pi / 4 * diameter**2)
