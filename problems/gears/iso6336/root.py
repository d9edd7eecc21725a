"""Tooth-root bending by ISO 6336-3:2019, method B. Units: mm, N, MPa."""

import math
from typing import Any, NamedTuple

import numpy as np

from problems.gears.geometry import (
    Gear,
    Mesh,
    Pair,
    capped_overlap,
    credited_contact_ratio,
    least_contact_length,
    ring_shaper,
    virtual_teeth,
)
from problems.gears.shaper import critical_section
from problems.gears.steel import Steel, strength_at_life
from synth.authoring import compiled

REVERSED_BENDING = 0.7  # Y_M of an idler or a planet, whose teeth are bent equally both ways
_REFERENCE_CYCLES = 3e6  # at which a root has its reference strength
_MOST_STEPS = 20


class RootForm(NamedTuple):
    """At the 30° tangents (60° on a ring), with the load at the outer point of single contact."""

    form_factor: float  # Y_F, before f_ε
    stress_correction: float  # Y_S
    notch: float  # q_s; Y_S is fitted for 1 to 8


@compiled
def _tangent(theta: float) -> float:
    """tan θ between 0 and π/2, by Lambert's continued fraction about π/4.

    It is exact to rounding where roots have their θ, and several times as quick as `math.tan`.

    >>> round(_tangent(math.pi / 3) ** 2, 14)
    3.0
    """
    x = theta - math.pi / 4
    square = x * x
    sine = x * (135135 - square * (17325 - square * (378 - square)))
    cosine = 135135 - square * (62370 - square * (3150 - 28 * square))
    return (cosine + sine) / (cosine - sine)


@compiled
def _rack_cut_section(mesh: Mesh, gear: Gear) -> tuple[float, float, float]:
    """The root chord s_Fn, its distance from the gear's axis, and ρ_F (ISO 6336-3, 6.2.3)."""
    rack, z_n = mesh.rack, virtual_teeth(mesh, gear)
    E = (
        math.pi / 4
        - (rack.dedendum - rack.root_radius) * mesh.tan_alpha_n
        - rack.root_radius / mesh.cos_alpha_n
    )
    G = rack.root_radius - rack.dedendum + gear.generating_shift
    H = 2 / z_n * (math.pi / 2 - E) - math.pi / 3
    theta, tan_theta, steps = math.pi / 4, 1.0, 0
    while True:  # Newton, on θ = 2G/z_n·tan θ − H
        step = (theta - 2 * G / z_n * tan_theta + H) / (1 - 2 * G / z_n * (1 + tan_theta**2))
        theta -= step
        steps += 1
        if not (0 < theta < math.pi / 2 and steps <= _MOST_STEPS):
            return math.nan, math.nan, math.nan
        tan_theta = _tangent(theta)
        if abs(step) < 1e-7:
            break
    secant = math.sqrt(1 + tan_theta**2)
    fillet, radius = G * secant - rack.root_radius, z_n / (2 * secant)
    s_Fn = radius * (math.sqrt(3) - tan_theta) + math.sqrt(3) * fillet
    rho_F = rack.root_radius + 2 * G**2 * secant**3 / (z_n - 2 * G * secant**2)
    return s_Fn, (radius * (1 + math.sqrt(3) * tan_theta) + fillet) / 2, rho_F


@compiled
def root_form(pair: Pair, gear: Gear) -> RootForm:
    """Y_F and Y_S (ISO 6336-3, 6.2.1 and 7.2), on the virtual spur gear (6.2.2)."""
    # Lengths are in modules, and `side` is −1 for an internal gear.
    mesh, x, side = pair.mesh, gear.generating_shift, math.copysign(1.0, gear.teeth)
    if side > 0:
        s_Fn, height, rho_F = _rack_cut_section(mesh, gear)
    else:
        s_Fn, height, rho_F = critical_section(ring_shaper(mesh, gear))
    cos_alpha_n, z_n = mesh.cos_alpha_n, virtual_teeth(mesh, gear)
    r_bn = z_n * cos_alpha_n / 2
    d_Na = side * math.sqrt(gear.base_diameter**2 + 4 * gear.active_curvature**2)
    r_an = (z_n + (d_Na - gear.diameter) / mesh.module) / 2
    shared = max(credited_contact_ratio(pair) / mesh.cos_beta_b**2 - 1, 0.0)  # ε_αn − 1
    roll = side * math.sqrt(r_an**2 - r_bn**2) - math.pi * cos_alpha_n * shared
    # α_Fen = α_en − γ_e, in which α_en itself cancels.
    half_tooth = (math.pi / 2 + 2 * x * mesh.tan_alpha_n) / z_n
    inv_alpha_n = mesh.tan_alpha_n - math.radians(mesh.rack.pressure_angle)
    cos_alpha_Fen = math.cos(roll / r_bn - half_tooth - inv_alpha_n)
    h_Fe = r_bn / cos_alpha_Fen - side * height

    L, q_s = s_Fn / h_Fe, s_Fn / (2 * rho_F)
    if not (s_Fn > 0 and h_Fe > 0):
        return RootForm(math.nan, math.nan, math.nan)
    return RootForm(
        6 * h_Fe * cos_alpha_Fen / (s_Fn**2 * cos_alpha_n),
        (1.2 + 0.13 * L) * math.pow(q_s, L / (1.21 * L + 2.3)),
        q_s,
    )


@compiled
def load_sharing_factor(pair: Pair, face_width: float) -> float:
    """f_ε = √((1 − ε_β)·c + ε_β/ε_αn), with ε_β capped at 1; c is 1 below ε_αn = 2, else ½.

    ISO 6336-3, 6.2.1 stops at ε_α = 1. Below it, the shortest lines of contact bear the load.
    """
    if pair.transverse_contact_ratio < 1:
        return 1 / least_contact_length(pair, face_width)
    eps_alpha_n = credited_contact_ratio(pair) / pair.mesh.cos_beta_b**2
    overlap = capped_overlap(pair.mesh, face_width)
    return math.sqrt((1 - overlap) * (1.0 if eps_alpha_n < 2 else 0.5) + overlap / eps_alpha_n)


@compiled
def helix_factor(mesh: Mesh, face_width: float) -> float:
    """Y_β = (1 − ε_β·β/120°)/cos³β, with ε_β capped at 1 and β at 30° (ISO 6336-3, 8.3)."""
    beta = min(math.degrees(mesh.beta), 30.0)
    cos_beta = max(mesh.cos_beta, math.sqrt(3) / 2)
    return (1 - capped_overlap(mesh, face_width) * beta / 120) / cos_beta**3


@compiled
def nominal_root_stress(pair: Pair, form: RootForm, face_width: float, force: float) -> float:
    """σ_F0 = F_t/(b·m_n)·Y_F·Y_S·Y_β (ISO 6336-3, 5.3.3), without Y_B. Y_DT (10.3) is 1."""
    Y_F = form.form_factor * load_sharing_factor(pair, face_width)
    Y_beta = helix_factor(pair.mesh, face_width)
    return force / (face_width * pair.mesh.module) * Y_F * form.stress_correction * Y_beta


def mean_stress_factor(reversal: float) -> float:
    """Y_M of a root that is also bent back, by this share of its load (ISO 6336-3, annex B).

    The strength falls along a straight mean-stress line, to 0.7 under full reversal.

    >>> [round(mean_stress_factor(share), 3) for share in (0, 0.3, 1)]
    [1.0, 0.886, 0.7]
    """
    return 1 / (1 + reversal * (1 / REVERSED_BENDING - 1))


def rim_factor(thickness: Any, depth: Any) -> Any:
    """Y_B = 1.6·ln(2.242·h_t/s_R) of an external gear (ISO 6336-3, 9.3.1). Takes arrays too.

    It is 1 from a rim s_R of 1.2 tooth depths h_t. The standard allows no rim under 0.5·h_t.

    >>> round(float(rim_factor(8.0, 10.0)), 3)
    1.649
    """
    return np.maximum(1.6 * np.log(2.242 * depth / thickness), 1.0)


def ring_rim_factor(thickness: Any) -> Any:
    """Y_B = 1.15·ln(8.324·m_n/s_R) of an internal gear (ISO 6336-3, 9.3.2).

    The `thickness` of the rim is in modules, and above 1.75.

    >>> round(float(ring_rim_factor(2.5)), 3)
    1.383
    """
    return np.maximum(1.15 * np.log(8.324 / thickness), 1.0)


@compiled
def surface_factor(steel: Steel, roughness: float) -> float:
    """Y_RrelT, for Rz up to 40 µm (ISO 6336-3, 14.3.2.1)."""
    if steel.nitrided:
        return 1.025 if roughness < 1 else 4.299 - 3.259 * math.pow(roughness + 1, 0.005)
    return 1.12 if roughness < 1 else 1.674 - 0.529 * math.pow(roughness + 1, 0.1)


@compiled
def size_factor(steel: Steel, module: float) -> float:
    """Y_X, for the reference strength (ISO 6336-3, 15.3.3)."""
    if steel.surface_hardened:
        return min(max(1.05 - 0.01 * module, 0.8), 1.0)
    return min(max(1.03 - 0.006 * module, 0.85), 1.0)


@compiled
def root_curve(
    steel: Steel, form: RootForm, module: float, roughness: float
) -> tuple[float, float, float, float]:
    """Static strength and its cycles, then reference strength and its cycles.

    They hold Y_ST, Y_NT and Y_δrelT (ISO 6336-3, 7.4, 12.3.3 and 13.3.2).
    """
    test_gear = 2 * steel.root_limit  # Y_ST·σ_Flim
    static_notch = 1 + steel.static_notch_slope * (form.stress_correction - 2)
    notch = (1 + math.sqrt(steel.slip_layer * (1 + 2 * form.notch) / 5)) / (
        1 + math.sqrt(steel.slip_layer * 1.2)
    )
    return (
        test_gear * steel.root_static_factor * static_notch,
        steel.root_static_cycles,
        test_gear * notch * surface_factor(steel, roughness) * size_factor(steel, module),
        _REFERENCE_CYCLES,
    )


@compiled
def root_strength(
    steel: Steel, form: RootForm, module: float, roughness: float, cycles: float
) -> float:
    """σ_FG, for a load in one direction (ISO 6336-3, 5.4.3 and 5.4.4)."""
    return strength_at_life(cycles, *root_curve(steel, form, module, roughness))
