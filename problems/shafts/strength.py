"""Fatigue and yield of a solid round shaft, by DIN 743. Units: mm and MPa. All take arrays.

Stresses are nominal, on the smaller section at a notch. No credit is taken for a hardened surface.
"""

from typing import Any, NamedTuple

import numpy as np

_ENDURANCE_CYCLES = 1e6  # N_D, at the knee of the S–N curve (DIN 743-4)
FATIGUE_EXPONENT = 5.0  # q, in bending
_PLASTIC_SUPPORT = 1.2  # K_2F of a solid section, in bending and in torsion


class Strength(NamedTuple):
    """Of the steel, in the part's own size."""

    tensile: Any
    proof: Any


class Notch(NamedTuple):
    """What a notch, its size and its surface do to the strength."""

    fatigue_factor: Any  # K_σ: the endurance limit in bending is divided by it
    yield_factor: Any  # γ_F, by which the notch's constraint raises the yield stress


def strength_at_size(tensile: Any, proof: Any, diameter: Any, case_hardening: bool) -> Strength:
    """The strengths of a 16 mm sample, times K₁ for the diameter at heat treatment (DIN 743-2).

    K₁ = 1 − k·lg(d/16 mm). For a steel that is quenched and tempered, k is 0.26 for the tensile
    strength and 0.34 for the proof stress. For the core of a case-hardening steel it is 0.41.

    >>> [round(float(each)) for each in strength_at_size(1100, 900, 100, False)]
    [872, 656]
    """
    size = np.log10(np.clip(diameter, 16, 150 if case_hardening else 300) / 16)
    slopes = (0.41, 0.41) if case_hardening else (0.26, 0.34)
    return Strength(tensile * (1 - slopes[0] * size), proof * (1 - slopes[1] * size))


def _size(diameter: Any) -> Any:
    return np.log(np.clip(diameter, 7.5, 150) / 7.5) / np.log(20)


def shoulder(diameter: Any, larger: Any, radius: Any, roughness: Any, strength: Strength) -> Notch:
    """A step up to a `larger` diameter, with a fillet of this radius and a roughness Rz in µm.

    K_σ = α_σ/(n·K₂) + 1/K_Fσ − 1, with the stress concentration α_σ, the support n from the stress
    gradient, the size factor K₂ and the roughness factor K_Fσ (DIN 743-2). α_σ is fitted for a
    ratio of diameters up to 0.98, and a smaller step is rated as that one.

    >>> round(float(shoulder(84, 100, 4, 10, Strength(872.4, 656.5)).fatigue_factor), 3)
    2.449
    """
    d, r = diameter, radius
    larger = np.maximum(larger, d / 0.98)
    depth = (larger - d) / 2
    terms = 0.62 * r / depth + 11.6 * r / d * (1 + 2 * r / d) ** 2
    alpha = 1 + 1 / np.sqrt(terms + 0.2 * (r / depth) ** 3 * d / larger)
    phi = np.where(d / larger > 0.67, 1 / (4 * np.sqrt(depth / r) + 2), 0.0)
    support = 1 + np.sqrt(2.3 * (1 + phi) / r) * 10 ** -(0.33 + strength.proof / 712)
    surface = 1 - 0.22 * np.log10(roughness) * (np.log10(strength.tensile / 20) - 1)
    fatigue_factor = np.maximum(alpha / support, 1.0) / (1 - 0.2 * _size(d)) + 1 / surface - 1
    return Notch(
        fatigue_factor, np.select([alpha < 1.5, alpha < 2, alpha < 3], [1, 1.05, 1.1], 1.15)
    )


def hub_seat(diameter: Any, strength: Strength) -> Notch:
    """A pressed-on hub: β_σ = 2.7·(σ_B/1000 MPa)^0.43 at 40 mm (DIN 743-2, table 1).

    It errs on the safe side for splines.

    >>> round(float(hub_seat(40, Strength(1000, 700)).fatigue_factor), 2)
    3.04
    """
    beta = 2.7 * (strength.tensile / 1000) ** 0.43
    at_40, here = (1 - 0.2 * np.log10(beta) * _size(each) for each in (40, diameter))
    fatigue_factor = beta * at_40 / here / (1 - 0.2 * _size(diameter))
    return Notch(fatigue_factor, np.ones_like(fatigue_factor))


def fatigue_safety(
    amplitude: Any, mean: Any, notch: Notch, strength: Strength, *, steady_mean: bool = False
) -> Any:
    """S_D = σ_bADK/σ_ba, for an amplitude in bending and an equivalent mean stress (DIN 743-1).

    The mean is √((σ_zdm + σ_bm)² + 3·τ_tm²). An overload raises it in step with the amplitude,
    which is the standard's case 2, or with a `steady_mean` leaves it, which is case 1.

    >>> notch, strength = Notch(2.449, 1.1), Strength(872.4, 656.5)
    >>> round(float(fatigue_safety(50, 523.1, notch, strength, steady_mean=True)), 2)
    2.37
    """
    endurance = 0.5 * strength.tensile / notch.fatigue_factor
    sensitivity = endurance / (2 * strength.tensile - endurance)
    flow = _PLASTIC_SUPPORT * notch.yield_factor * strength.proof
    if steady_mean:
        return np.minimum(endurance - sensitivity * mean, flow - mean) / amplitude
    return 1 / np.maximum((amplitude + sensitivity * mean) / endurance, (amplitude + mean) / flow)


def yield_safety(tension: Any, bending: Any, torsion: Any, notch: Notch, strength: Strength) -> Any:
    """S_F = 1/√((σ_zd/σ_zdFK + σ_b/σ_bFK)² + (τ_t/τ_tFK)²), under the peak load (DIN 743-1).

    >>> round(float(yield_safety(80, 450, 120, Notch(2.449, 1.1), Strength(872.4, 656.5))), 2)
    1.46
    """
    normal = (tension + bending / _PLASTIC_SUPPORT) / notch.yield_factor
    return strength.proof / np.hypot(normal, np.sqrt(3) * torsion / _PLASTIC_SUPPORT)


def safety_over_life(safeties: Any, cycles: Any) -> Any:
    """The fatigue safety under several loads, each with its own S_D and cycles, on the last axis.

    It is Miner's sum on an S–N curve of slope 5 with its knee at 10⁶ cycles, continued below the
    knee, and never less than the least S_D, at which no load does damage (after DIN 743-4).

    >>> round(float(safety_over_life(np.array([1.0]), np.array([1e6 / 32]))), 6)
    2.0
    """
    damage = np.sum(cycles / _ENDURANCE_CYCLES / safeties**FATIGUE_EXPONENT, axis=-1)
    return np.maximum(damage ** (-1 / FATIGUE_EXPONENT), np.min(safeties, axis=-1))
