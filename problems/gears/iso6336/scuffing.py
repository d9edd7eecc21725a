"""Scuffing, by the flash temperature (ISO/TS 6336-20) and the integral temperature (-21).

The gears are of steel and run in, and the oil is mineral. Temperatures are in °C. A `load` is
w_Bt, the tangential force with all the flank's load factors, in N for each mm of face width.
`relief` is the tip relief of both gears, as a share of the one that suits that load.
"""

import math
from typing import NamedTuple

from problems.gears import geometry
from problems.gears.geometry import Pair
from problems.gears.iso6336.dynamics import stiffness
from problems.gears.iso6336.losses import RZ_OVER_RA
from synth.authoring import compiled

# The pinion's torque in stages 1 to 14 of the FZG test A/8.3/90 (ISO 14635-1), in N·m.
_TEST_TORQUES = (
    *(3.3, 13.7, 35.3, 60.8, 94.1, 135.3, 183.4),
    *(239.3, 302.0, 372.6, 450.1, 534.5, 626.9, 714.2),
)
COARSEST_GRADE_WITH_RELIEF = 6  # in a coarser one, pitch errors undo the relief
_THERMO_ELASTIC_FACTOR = 50.0  # X_M of two steel gears
_FASTEST = 50.0  # m/s; the friction falls no further
_LIGHTEST = 150.0  # N/mm; nor does that of part 21 below this load
_OIL_DENSITY = 0.85  # kg/l, when hot
_WALTHER_SLOPE = 3.5  # of a mineral oil with a viscosity index near 95
_STEPS = 6  # in each of the five stretches of the path of contact


class Oil(NamedTuple):
    """The oil at the mesh. With a temperature of NaN, scuffing is not rated."""

    temperature: float = math.nan
    load_stage: int = 12  # at which it fails in the FZG test A/8.3/90
    cooling: float = 1.0  # X_S: 1 for gears that dip, and 1.2 for a spray


class Running(NamedTuple):
    """How a pair runs."""

    load: float
    speed: float  # of gear 1, rpm
    gear_2_drives: bool
    relief: float
    missing_relief: float  # µm, by which the relief falls short of the one that suits the load
    grade: float
    viscosity: float  # dynamic, at the oil's temperature, mPa·s
    roughness: float  # Rz, µm


@compiled
def hot_viscosity(viscosity_at_40: float, temperature: float) -> float:
    """The dynamic viscosity in mPa·s, from the kinematic one at 40 °C, by Walther's equation.

    >>> round(hot_viscosity(220.0, 80.0))
    29
    """
    thinning = math.pow(313.15 / (273.15 + temperature), _WALTHER_SLOPE)
    return _OIL_DENSITY * (math.pow(viscosity_at_40 + 0.7, thinning) - 0.7)


@compiled
def suitable_relief(pair: Pair, load: float) -> float:
    """C_eff in µm: how far the teeth give under K_A·F_t/b (part 21, formulas 38 and 39)."""
    single, mesh = stiffness(pair, load)
    return load / (mesh if pair.mesh.beta > 0 else single)


@compiled
def scuffing_temperatures(oil: Oil, viscosity_at_40: float) -> tuple[float, float]:
    """What the oil bears: θ_S (part 20, formula 77) and θ_intS (part 21, formulas 47 to 49)."""
    X_L = math.pow(hot_viscosity(viscosity_at_40, oil.temperature), -0.05)
    torque = _TEST_TORQUES[oil.load_stage - 1]
    return (
        80 + (0.85 + 1.4) * X_L * oil.load_stage**2,
        80 + 0.23 * torque + 1.5 * 0.2 * torque * math.pow(100 / viscosity_at_40, 0.02),
    )


@compiled
def _fourth_root(value: float) -> float:
    return math.sqrt(math.sqrt(value))


@compiled
def _heating(pair: Pair, oil: Oil) -> float:
    """X_S·X_mp. A gear with several mates runs hotter; a planet or an idler has two."""
    mesh = pair.mesh
    mates = max(mesh.planets, 2.0 if mesh.idler else 1.0)
    return oil.cooling * (1 + mates) / 2


class _LoadSharing(NamedTuple):
    """What X_Γ needs of a pair. Lengths are in base pitches."""

    relief: float
    least: float  # at the ends of the path, with no relief
    ramp: float  # 1 over the length of double contact
    wide: float  # 0 for spur teeth, and 1 for wide helical ones
    even: float  # of wide teeth, with no relief
    plateau: float  # and with it
    buttressing: float  # at the very ends
    fading: float  # 1 over the length that it reaches


@compiled
def _load_sharing(pair: Pair, face_width: float, running: Running) -> _LoadSharing:
    mesh, eps_alpha = pair.mesh, geometry.credited_contact_ratio(pair)
    eps_beta = face_width * mesh.overlap_per_width
    pinion = min(pair.gear_1.teeth, abs(pair.gear_2.teeth))
    to_pitch_point = pinion * mesh.sin_alpha_wt / mesh.cos_alpha_wt / (2 * math.pi)
    reach = 0.2 * mesh.sin_beta * mesh.cos_alpha_n * to_pitch_point
    return _LoadSharing(
        running.relief,
        (max(running.grade, 7.0) - 3) / 12,
        1 / min(max(eps_alpha - 1, 1e-9), eps_alpha / 2),
        min(max((eps_beta - 0.8) / 0.4, 0.0), 1.0),
        1 / eps_alpha,
        max(2 / (eps_alpha + 1), 1 / eps_alpha),
        0.3 * min(eps_beta, 1.0) if eps_beta > 0 else 0.0,
        1 / reach if eps_beta > 0 else 0.0,
    )


@compiled
def _load_share(sharing: _LoadSharing, from_end: float, single: bool) -> float:
    """X_Γ, at so many base pitches from the nearer end of the path (part 20, clause 9).

    It is interpolated between no relief and the suitable one, and between spur and wide helical
    teeth. Without relief, the ends of oblique lines of contact carry more: buttressing.
    """
    rise = from_end * sharing.ramp
    plain = 1.0 if single else min(sharing.least + rise * (1 / 3), 1.0)
    relieved = 1.0 if single else rise
    plain += sharing.wide * (sharing.even - plain)
    relieved += sharing.wide * (sharing.plateau * min(2 * rise, 1.0) - relieved)
    plain *= 1 + sharing.buttressing * max(1 - from_end * sharing.fading, 0.0)
    return plain + sharing.relief * (relieved - plain)


@compiled
def contact_temperature(pair: Pair, face_width: float, oil: Oil, running: Running) -> float:
    """θ_B: the bulk temperature plus the greatest flash temperature on the path (part 20)."""
    mesh, z1, z2 = pair.mesh, pair.gear_1.teeth, pair.gear_2.teeth
    length, pitch = geometry.line_of_action(mesh), geometry.base_pitch(mesh)
    at_pitch_point = length * z1 / (z1 + z2)
    sum_velocity = at_pitch_point * running.speed * math.pi / 15_000
    sum_velocity = min(sum_velocity, 2 * _FASTEST * mesh.sin_alpha_wt)
    friction = (
        0.06
        * math.pow(running.load / (sum_velocity * geometry.pitch_curvature(mesh, z1, z2)), 0.2)
        * math.pow(running.viscosity, -0.05)
        * math.pow(running.roughness / RZ_OVER_RA, 0.25)
    )
    scale = 2.52 * friction * _THERMO_ELASTIC_FACTOR / 50 * math.sqrt(running.speed / 60)

    # X_Γ jumps or bends between the stretches, so each has points at both its ends.
    path = pair.transverse_contact_ratio
    double = min(max(path - 1, 0.0), path / 2)
    ends = (0.0, double / 2, double, path - double, path - double / 2, path)
    start = pair.gear_1.active_curvature - path * pitch
    sharing, least_radius = _load_sharing(pair, face_width, running), 1e-3 * mesh.module
    to_approach = (1 if running.gear_2_drives else -1) / (path * pitch)
    greatest = area = 0.0
    for stretch in range(5):
        step = (ends[stretch + 1] - ends[stretch]) / _STEPS
        for point in range(_STEPS + 1 if step > 0 else 0):
            along = ends[stretch] + point * step
            rho_1 = max(start + along * pitch, least_radius)
            rho_2 = max(abs(length - rho_1), least_radius)
            approach = max((rho_1 - at_pitch_point) * to_approach, 0.0)
            X_J = 1 + running.missing_relief / 50 * approach**3
            from_end = max(min(along, path - along), 0.0)
            load = running.load * _load_share(sharing, from_end, stretch == 2)
            # |√ρ₁ − √(ρ₂/u)|/(ρ₁·ρ₂)^¼, with one root fewer
            sliding = abs(1 - math.sqrt(rho_2 / rho_1 * abs(z1 / z2)))
            flash = X_J * sliding * _fourth_root(load**3 * abs(length) * rho_1 / rho_2)
            greatest = max(greatest, flash)
            area += flash * step * (1.0 if 0 < point < _STEPS else 0.5)
    return oil.temperature + scale * (0.47 * _heating(pair, oil) * area / path + greatest)


@compiled
def _contact_ratio_factor(eps_1: float, eps_2: float) -> float:
    """X_ε·ε₁, which is the same whichever gear is called 1 (part 21, formulas 40 to 45)."""
    more, less, total = max(eps_1, eps_2), min(eps_1, eps_2), eps_1 + eps_2
    if total < 1:
        shape = more**2 + less**2
    elif total >= 2:
        shape = 0.44 * more**2 + 0.59 * less**2 + 0.3 * (more - less) - 0.15 * more * less
    elif more < 1:
        shape = 0.7 * (more**2 + less**2) - 0.22 * total + 0.52 - 0.6 * more * less
    else:
        shape = 0.18 * more**2 + 0.7 * less**2 + 0.82 * more - 0.52 * less - 0.3 * more * less
    return shape / (2 * total)


@compiled
def integral_temperature(pair: Pair, face_width: float, oil: Oil, running: Running) -> float:
    """θ_int: the bulk temperature plus 1.5 times the mean flash temperature (part 21)."""
    mesh, pinion, wheel = pair.mesh, pair.gear_1, pair.gear_2
    velocity = math.pi * pinion.diameter * running.speed / 60_000
    pinion_drives = not running.gear_2_drives
    if pinion.teeth > abs(wheel.teeth):
        pinion, wheel, pinion_drives = wheel, pinion, running.gear_2_drives
    u, length = wheel.teeth / pinion.teeth, geometry.line_of_action(mesh)
    rho_1 = pinion.active_curvature
    rho_2 = math.copysign(max(abs(length - rho_1), 1e-3 * mesh.module), u)
    eps_1 = (rho_1 - length / (1 + u)) / geometry.base_pitch(mesh)
    eps_2 = pair.transverse_contact_ratio - eps_1

    eps_gamma = min(max(geometry.total_contact_ratio(pair, face_width), 2.0), 3.5)
    K_Bgamma = 1 + 0.2 * math.sqrt((eps_gamma - 2) * (5 - eps_gamma))
    curvature = geometry.pitch_curvature(mesh, pinion.teeth, wheel.teeth) / mesh.cos_beta_b
    tan_alpha_wt = mesh.sin_alpha_wt / mesh.cos_alpha_wt
    sum_velocity = 2 * min(velocity, _FASTEST) * tan_alpha_wt * mesh.cos_alpha_t
    friction = (
        0.045
        * math.pow(max(running.load, _LIGHTEST) * K_Bgamma / (sum_velocity * curvature), 0.2)
        * math.pow(running.viscosity, -0.05)
        * 2.2
        * _fourth_root(running.roughness / RZ_OVER_RA / curvature)
    )

    sliding = math.sqrt(rho_1) - math.sqrt(rho_2 / u)
    X_BE = 0.51 * math.sqrt(abs(u + 1)) * sliding / _fourth_root(rho_1 * abs(rho_2))
    X_alphabeta = 1.22 * _fourth_root(mesh.sin_alpha_wt * mesh.cos_alpha_n * mesh.cos_beta)
    X_alphabeta /= math.sqrt(mesh.cos_alpha_wt * mesh.cos_alpha_t)
    approach, recess = (eps_2, eps_1) if pinion_drives else (eps_1, eps_2)
    X_Q = min(max(1.4 - 4 / 15 * approach / max(recess, 1e-9), 0.6), 1.0)
    X_Ca, longer = 1.0, max(eps_1, eps_2)
    if running.grade <= COARSEST_GRADE_WITH_RELIEF:
        X_Ca += (0.06 + 0.18 * running.relief) * longer + (0.02 + 0.69 * running.relief) * longer**2
    at_the_tip = (
        friction
        * _THERMO_ELASTIC_FACTOR
        * X_BE
        * X_alphabeta
        * _fourth_root(K_Bgamma * running.load) ** 3
        * math.sqrt(velocity)
        / (_fourth_root(abs(mesh.centre_distance)) * X_Q * X_Ca)
    )
    mean = at_the_tip / eps_1 * _contact_ratio_factor(eps_1, eps_2)
    return oil.temperature + (0.7 * _heating(pair, oil) + 1.5) * mean
