"""Power lost to sliding between the teeth. Bearings, seals and churning are left out."""

import math

from problems.gears.geometry import Pair, base_pitch, line_of_action, pitch_curvature
from synth.authoring import compiled

# Dynamic viscosity of the running oil in mPa·s, for each mm²/s at 40 °C. Assumed: mineral oil
# near 80 °C. Friction goes with its power −0.05, so a factor of two moves the loss by 3.5 %.
_RUNNING_VISCOSITY = 0.16
RZ_OVER_RA = 6.0
# The friction formula is not extrapolated beyond these.
_LEAST_LOAD = 150.0  # N/mm
_MOST_SUM_VELOCITY = 50.0  # m/s
_MOST_FRICTION = 0.2


@compiled
def loss_factor(pair: Pair) -> float:
    """Ohlendorf's H_V = π·(1/z₁ + 1/z₂)/cos β_b·(1 − ε_α + ε₁² + ε₂²): the loss for µ = 1."""
    mesh, z1, z2 = pair.mesh, pair.gear_1.teeth, pair.gear_2.teeth
    eps_alpha, at_pitch = pair.transverse_contact_ratio, line_of_action(mesh) * z1 / (z1 + z2)
    eps_1 = (pair.gear_1.active_curvature - at_pitch) / base_pitch(mesh)
    eps_2 = eps_alpha - eps_1
    sliding = 1 - eps_alpha + eps_1**2 + eps_2**2
    if eps_alpha < 1:  # the load is then spread evenly along the path
        sliding = (eps_1 * abs(eps_1) + eps_2 * abs(eps_2)) / eps_alpha
    return math.pi * (1 / z1 + 1 / z2) / mesh.cos_beta_b * sliding


@compiled
def mesh_efficiency(
    pair: Pair, face_width: float, force: float, speed: float, viscosity: float, roughness: float
) -> float:
    """1 − µ·H_V, in %, with Schlenk's µ = 0.048·(F_bt/(b·v_Σ·ρ))^0.2·η^−0.05·Ra^0.25.

    The force is F_t in N, the speed gear 1's in rpm, the viscosity in mm²/s at 40 °C, and the
    roughness Rz in µm, taken as 6·Ra.
    """
    mesh, z1, z2 = pair.mesh, pair.gear_1.teeth, pair.gear_2.teeth
    load = max(force / mesh.cos_alpha_t / face_width, _LEAST_LOAD)
    sum_velocity = 2 * line_of_action(mesh) * z1 / (z1 + z2) * math.pi * speed / 30_000
    sum_velocity = min(sum_velocity, _MOST_SUM_VELOCITY)
    curvature = pitch_curvature(mesh, z1, z2) / mesh.cos_beta_b
    friction = (
        0.048
        * math.pow(load / (sum_velocity * curvature), 0.2)
        * math.pow(_RUNNING_VISCOSITY * viscosity, -0.05)
        * math.pow(roughness / RZ_OVER_RA, 0.25)
    )
    return 100 * (1 - min(friction, _MOST_FRICTION) * loss_factor(pair))
