"""Pitting of the flanks by ISO 6336-2:2019, method B. Units: mm, N, MPa, m/s, µm, mm²/s."""

import math

from problems.gears.geometry import (
    Gear,
    Mesh,
    Pair,
    base_pitch,
    capped_overlap,
    credited_contact_ratio,
    least_contact_length,
    line_of_action,
)
from problems.gears.steel import ELASTICITY_FACTOR, Steel, strength_at_life
from synth.authoring import compiled

_THICKEST_OIL = 500.0  # mm²/s at 40 °C; a thicker one earns no more (12.3.2.1.1)
_STATIC_CYCLES = 1e5  # up to which a flank has its static strength


@compiled
def zone_factor(mesh: Mesh) -> float:
    """Z_H = √(2·cos β_b·cos α_wt/(cos²α_t·sin α_wt)) (ISO 6336-2, 6.2.3)."""
    return math.sqrt(
        2 * mesh.cos_beta_b * mesh.cos_alpha_wt / (mesh.cos_alpha_t**2 * mesh.sin_alpha_wt)
    )


@compiled
def contact_ratio_factor(pair: Pair, face_width: float) -> float:
    """Z_ε = √((4 − ε_α)/3·(1 − ε_β) + ε_β/ε_α), with ε_β capped at 1 (ISO 6336-2, 8.2.2).

    The standard stops at ε_α = 1. Below it, the shortest lines of contact bear the whole load.
    """
    eps_alpha, overlap = credited_contact_ratio(pair), capped_overlap(pair.mesh, face_width)
    if eps_alpha < 1:
        return math.sqrt(1 / least_contact_length(pair, face_width))
    return math.sqrt((4 - eps_alpha) / 3 * (1 - overlap) + overlap / eps_alpha)


@compiled
def nominal_contact_stress(pair: Pair, face_width: float, force: float) -> float:
    """σ_H0 = Z_H·Z_E·Z_ε·Z_β·√(F_t/b·(1/d₁ + 1/d₂)) (ISO 6336-2, 5.3).

    Z_E is that of clause 7, and Z_β = 1/√cos β that of clause 9.
    """
    curvature = 1 / pair.gear_1.diameter + 1 / pair.gear_2.diameter
    factors = zone_factor(pair.mesh) * ELASTICITY_FACTOR * contact_ratio_factor(pair, face_width)
    return factors * math.sqrt(force / face_width * curvature / pair.mesh.cos_beta)


@compiled
def single_contact_factor(pair: Pair, gear: Gear, face_width: float, modification: float) -> float:
    """Z_B or Z_D: from the pitch point to the inner point of single contact (ISO 6336-2, 6.3).

    Above ε_α = 2 it is the inner point of double contact (6.4), and below 1 the start of contact.
    Where the path of contact misses the pitch point, its nearer end counts if that is worse.
    `modification` is f_ZCa.
    """
    mesh, eps_alpha = pair.mesh, pair.transverse_contact_ratio
    length, pitch, tip = line_of_action(mesh), base_pitch(mesh), gear.active_curvature
    at_pitch = length * gear.teeth / (pair.gear_1.teeth + pair.gear_2.teeth)
    start = tip - eps_alpha * pitch
    radii = at_pitch * (length - at_pitch)  # ρ₁·ρ₂; Hertz's stress goes as 1 over its root
    spur = nearest = 1.0
    if not start <= at_pitch <= tip:
        end = tip if at_pitch > tip else start
        spur = nearest = max(math.sqrt(radii / (end * (length - end))), 1.0)
    if gear.teeth > 0:  # the standard takes an internal gear at the pitch point
        inner = max(tip - (pitch if eps_alpha <= 2 else 2 * pitch), start)
        spur = max(math.sqrt(radii / (inner * (length - inner))), nearest)
    helical = nearest * math.sqrt(modification)
    factor = spur + capped_overlap(mesh, face_width) * (helical - spur)
    return max(factor, spur) if eps_alpha < 1 else factor


@compiled
def film_factors(
    contact_limit: float, viscosity: float, velocity: float, roughness: float, curvature: float
) -> tuple[float, float, float]:
    """Z_L, Z_v and Z_R (ISO 6336-2, 12.3.2.1, 12.3.2.2 and 12.3.2.3).

    The viscosity is at 40 °C, the roughness is Rz, and `curvature` the relative radius.
    """
    if contact_limit < 850:
        C_ZL, C_ZR = 0.83, 0.15
    elif contact_limit <= 1200:
        C_ZL, C_ZR = contact_limit / 4375 + 0.6357, 0.32 - 0.0002 * contact_limit
    else:
        C_ZL, C_ZR = 0.91, 0.08
    C_Zv = C_ZL + 0.02
    return (
        C_ZL + 4 * (1 - C_ZL) / (1.2 + 134 / min(viscosity, _THICKEST_OIL)) ** 2,
        C_Zv + 2 * (1 - C_Zv) / math.sqrt(0.8 + 32 / velocity),
        math.exp(C_ZR * (math.log(3 / roughness) + math.log(curvature / 10) / 3)),
    )


@compiled
def flank_curve(steel: Steel, film: float) -> tuple[float, float, float, float]:
    """Static strength and its cycles, then reference strength and its cycles, with no pitting.

    They hold Z_NT (ISO 6336-2, 11.3). `film` is Z_L·Z_v·Z_R; Z_W (13.3) and Z_X (clause 14) are 1.
    """
    limit = steel.contact_limit
    static = steel.flank_static_factor * limit
    return static, _STATIC_CYCLES, film * limit, steel.flank_reference_cycles


@compiled
def flank_strength(steel: Steel, cycles: float, film: float) -> float:
    """σ_HG, the contact stress that the flank can bear (ISO 6336-2, 5.4.3 and 5.4.4)."""
    return strength_at_life(cycles, *flank_curve(steel, film))
