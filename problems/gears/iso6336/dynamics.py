"""Mesh stiffness, resonance and the dynamic factor, by ISO 6336-1:2019, method B.

A `load` is K_A times the tangential force for each mm of face width, in N/mm.
"""

import math

from problems.gears.geometry import Gear, Pair, meshes_per_turn, virtual_teeth
from problems.gears.steel import DENSITY
from synth.authoring import compiled

LIGHT_LOAD = 100.0  # N/mm; below it the teeth are softer, and the resonance is wider
_RESONANCE_END = 1.15  # the resonance ratio N at which the main resonance ends
_SUPERCRITICAL_START = 1.5


@compiled
def stiffness(pair: Pair, load: float) -> tuple[float, float]:
    """Single stiffness c′ and mesh stiffness c_γα, in N/(mm·µm) (ISO 6336-1, 9.3.2 and 9.3.3.1).

    The gears are solid, so C_R is 1.
    """
    mesh, pinion, wheel = pair.mesh, pair.gear_1, pair.gear_2
    if pinion.teeth > abs(wheel.teeth):
        pinion, wheel = wheel, pinion
    x1, x2 = pinion.shift, wheel.shift
    wheel_teeth = virtual_teeth(mesh, wheel) if wheel.teeth > 0 else math.inf
    flexibility = (
        0.04723
        + (0.15551 - 0.11654 * x1) / virtual_teeth(mesh, pinion)
        + (0.25791 - 0.24188 * x2) / wheel_teeth
        + (0.00529 * x1 - 0.00635) * x1
        + (0.00182 * x2 - 0.00193) * x2
    )
    C_B = (1 + 0.5 * (1.2 - mesh.rack.dedendum)) * (1 - 0.02 * (20 - mesh.rack.pressure_angle))
    C_M = 0.8
    single = C_M * C_B * mesh.cos_beta / flexibility
    if load < LIGHT_LOAD:
        single *= math.pow(load / LIGHT_LOAD, 0.25)
    return single, single * (0.75 * pair.transverse_contact_ratio + 0.25)


@compiled
def _equivalent_mass(gear: Gear, rim: float) -> float:
    """m* = π/8·ρ·(d_m⁴ − d_i⁴)/d_b², in kg/mm (ISO 6336-1, formula 25). `rim` is in mm."""
    mean = (gear.tip_diameter + gear.root_diameter) / 2
    bore = max(gear.root_diameter - 2 * rim, 0.0)
    return math.pi / 8 * DENSITY * (mean**4 - bore**4) / gear.base_diameter**2


@compiled
def resonance_ratio(pair: Pair, tooth_rate: float, mesh_stiffness: float) -> float:
    """N: the teeth that mesh each minute, over the pair's natural frequency (ISO 6336-1, 6.5.3).

    A sun shares its mass among the planets, and a ring is rigidly held (6.5.8.4). A stepped planet
    has the inertia of both its gears.
    """
    mesh, rim = pair.mesh, pair.mesh.planet_rim * pair.mesh.module
    if pair.gear_2.teeth > 0:
        inverse_mass = meshes_per_turn(mesh)[0] / _equivalent_mass(pair.gear_1, math.inf)
        inverse_mass += 1 / (mesh.planet_inertia * _equivalent_mass(pair.gear_2, rim))
    else:
        inverse_mass = 1 / (mesh.planet_inertia * _equivalent_mass(pair.gear_1, rim))
    return tooth_rate * math.pi / 30_000 / math.sqrt(inverse_mass * mesh_stiffness)


@compiled
def resonance_margin(N: float, load: float) -> float:
    """How far N lies outside the main resonance, from N_S to 1.15 (ISO 6336-1, formulas 10 to 12).

    >>> round(resonance_margin(0.5, 300.0), 2), round(resonance_margin(1.0, 300.0), 2)
    (0.35, -0.15)
    """
    N_S = 0.5 + 0.35 * math.sqrt(min(load / LIGHT_LOAD, 1.0))
    return max(N_S - N, N - _RESONANCE_END)


@compiled
def dynamic_factor(
    N: float, load: float, eps_gamma: float, B_p: float, B_f: float, B_k: float
) -> float:
    """K_v below, at and above resonance (ISO 6336-1, 6.5.4 to 6.5.7).

    B_p, B_f and B_k are the terms for pitch deviation, form deviation and tip relief. K_v is at
    least 1 (6.3). It is not cut down to 2, as 6.2.6 would allow.
    """
    if eps_gamma <= 2:
        C_v2, C_v3, C_v4, C_v6 = 0.34, 0.23, 0.90, 0.47
    else:
        C_v2, C_v3 = 0.57 / (eps_gamma - 0.3), 0.096 / (eps_gamma - 1.56)
        C_v4, C_v6 = (0.57 - 0.05 * eps_gamma) / (eps_gamma - 1.44), 0.12 / (eps_gamma - 1.74)
    C_v1, C_v5 = 0.32, 0.47
    deviations = C_v1 * B_p + C_v2 * B_f
    if N < 1 and resonance_margin(N, load) >= 0:
        return 1 + N * (deviations + C_v3 * B_k)
    C_v7 = 0.875 + 0.125 * math.sin(math.pi * (min(max(eps_gamma, 1.5), 2.5) - 2))
    at_resonance = 1 + deviations + C_v4 * B_k
    supercritical = C_v5 * B_p + C_v6 * B_f + C_v7
    share = (_SUPERCRITICAL_START - N) / (_SUPERCRITICAL_START - _RESONANCE_END)
    share = min(max(share, 0.0), 1.0)
    return max(supercritical + share * (at_resonance - supercritical), 1.0)
