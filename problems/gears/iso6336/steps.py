"""The steps in rating one pair to ISO 6336:2019. A search may stop after any of them.

A `spectrum` has a row for each bin: its torque, speed and hours, as shares of the duty's. Stresses
are then still those of the duty itself, and the strengths are the values of those stresses at which
Miner's sum reaches 1. Where the spectrum is None, numba compiles none of that.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from problems.gears import geometry
from problems.gears.geometry import Mesh, Pair, Rack
from problems.gears.iso6336 import dynamics, scuffing
from problems.gears.iso6336.flank import (
    film_factors,
    flank_curve,
    flank_strength,
    nominal_contact_stress,
    single_contact_factor,
)
from problems.gears.iso6336.load_factors import Accuracy, LoadFactors, load_factors
from problems.gears.iso6336.root import (
    REVERSED_BENDING,
    RootForm,
    nominal_root_stress,
    root_curve,
    root_strength,
)
from problems.gears.iso6336.scuffing import Oil
from problems.gears.miner import strength_under_spectrum
from problems.gears.steel import DENSITY, Steel, case_hardened
from synth.authoring import compiled

FEWEST_EXTRA_TEETH = 10  # of a ring over its pinion; with fewer, no cutter is likely to fit
RING_RIM = 3.5  # modules: the least rim that does not weaken a ring's teeth


class Conditions(NamedTuple):
    """Everything that `rate_pairs` needs but a pair's dimensions and its duty.

    Only the steel must be given. By default the rack is that of 20°, the accuracy grade is 6, K_A
    is 1, and the other load factors are calculated.

    >>> Conditions(case_hardened(1500, 425), oil_viscosity=320.0).rack.pressure_angle
    20.0
    """

    steel: Steel
    rack: Rack = Rack()
    accuracy: Accuracy = Accuracy()
    factors: LoadFactors = LoadFactors()
    flank_roughness: float = 4.8  # Rz, µm
    root_roughness: float = 10.0  # Rz, µm
    oil_viscosity: float = 100.0  # mm²/s at 40 °C
    flank_modification: float = 1.2  # f_ZCa; this is for flanks with none
    ring_steel: Steel = case_hardened(math.nan, math.nan)  # NaN is the same as `steel`
    oil: Oil = Oil()
    gear_2_drives: bool = False  # it matters only in scuffing


class Duty(NamedTuple):
    """The load on gear 1, in one mesh. A planetary stage's speeds are relative to its carrier."""

    torque: float  # N·m
    speed: float  # rpm
    hours: float
    shaft_slope: float  # between the two shafts in the plane of action, under K_A times the torque


class Scuffing(NamedTuple):
    """The lesser of the two safety factors, and the temperatures behind them, in °C."""

    safety: float
    contact_temperature: float
    integral_temperature: float


class Stresses(NamedTuple):
    """For gears 1 and 2, in MPa: the stresses that act, or the strengths."""

    contact_1: float
    contact_2: float
    root_1: float
    root_2: float


@compiled
def is_ratable(pair: Pair, face_width: float) -> bool:
    """Is a tooth always in contact, and can a pinion turn in its ring?"""
    extra = -(pair.gear_1.teeth + pair.gear_2.teeth)
    if extra >= 0 and not (extra >= FEWEST_EXTRA_TEETH and geometry.ring_tips_clear(pair)):
        return False
    return pair.transverse_contact_ratio > 0 and geometry.total_contact_ratio(pair, face_width) > 1


@compiled
def tangential_force(mesh: Mesh, teeth_1: float, torque: float) -> float:
    """F_t at the reference circle, in N (ISO 6336-1, 4.2)."""
    return 2000 * torque * mesh.cos_beta / (teeth_1 * mesh.module)


@register_jitable  # type: ignore[untyped-decorator]
def axial_force(torque: Any, teeth: Any, module: Any, beta: Any) -> Any:
    """F_t·tan β in N, with β in radians. Takes arrays too."""
    return 2000 * torque * np.sin(beta) / (teeth * module)


@compiled
def mass_per_width(distance: float, teeth_1: float, teeth_2: float) -> float:
    """Mass of two solid discs at the working pitch diameters, in kg for each mm of face width."""
    return DENSITY * math.pi * distance**2 * (teeth_1**2 + teeth_2**2) / (teeth_1 + teeth_2) ** 2


@compiled
def _steel_2(teeth_2: float, conditions: Conditions) -> Steel:
    """The steel of gear 2, which may be a ring with a steel of its own."""
    differs = teeth_2 < 0 and not math.isnan(conditions.ring_steel.contact_limit)
    return conditions.ring_steel if differs else conditions.steel


@compiled
def _film_factor(
    mesh: Mesh, teeth_1: float, teeth_2: float, speed: float, conditions: Conditions
) -> float:
    """Z_L·Z_v·Z_R, which the softer gear decides (ISO 6336-2, 12.3.2)."""
    working_diameter = 2 * mesh.centre_distance * teeth_1 / (teeth_1 + teeth_2)
    Z_L, Z_v, Z_R = film_factors(
        min(conditions.steel.contact_limit, _steel_2(teeth_2, conditions).contact_limit),
        conditions.oil_viscosity,
        math.pi * working_diameter * speed / 60_000,
        conditions.flank_roughness,
        geometry.pitch_curvature(mesh, teeth_1, teeth_2),
    )
    return Z_L * Z_v * Z_R


@compiled
def load_cycles(mesh: Mesh, teeth_1: float, teeth_2: float, duty: Duty) -> tuple[float, float]:
    """N_L of both gears."""
    turns = 60 * duty.speed * duty.hours
    meshes_1, meshes_2 = geometry.meshes_per_turn(mesh)
    return turns * meshes_1, turns * teeth_1 / abs(teeth_2) * meshes_2


@compiled
def flank_strengths(
    mesh: Mesh, teeth_1: float, teeth_2: float, duty: Duty, conditions: Conditions
) -> tuple[float, float]:
    """σ_HG of both gears. It does not depend on how the shifts are shared."""
    film = _film_factor(mesh, teeth_1, teeth_2, duty.speed, conditions)
    cycles_1, cycles_2 = load_cycles(mesh, teeth_1, teeth_2, duty)
    return (
        flank_strength(conditions.steel, cycles_1, film),
        flank_strength(_steel_2(teeth_2, conditions), cycles_2, film),
    )


@compiled
def _root_share(mesh: Mesh, gear: int) -> float:
    """Y_M. An idler's teeth are bent both ways."""
    return REVERSED_BENDING if mesh.idler == gear else 1.0


@compiled
def strengths(
    pair: Pair, forms: tuple[RootForm, RootForm], duty: Duty, conditions: Conditions
) -> Stresses:
    """σ_HG and σ_FG. Over the stresses that act, they are the safety factors."""
    z1, z2, module = pair.gear_1.teeth, pair.gear_2.teeth, pair.mesh.module
    flank_1, flank_2 = flank_strengths(pair.mesh, z1, z2, duty, conditions)
    cycles_1, cycles_2 = load_cycles(pair.mesh, z1, z2, duty)
    roughness = conditions.root_roughness
    return Stresses(
        flank_1,
        flank_2,
        _root_share(pair.mesh, 1)
        * root_strength(conditions.steel, forms[0], module, roughness, cycles_1),
        _root_share(pair.mesh, 2)
        * root_strength(_steel_2(z2, conditions), forms[1], module, roughness, cycles_2),
    )


@compiled
def in_bin(duty: Duty, torque: float, speed: float) -> Duty:
    """The duty at these shares of its torque and speed."""
    return Duty(duty.torque * torque, duty.speed * speed, duty.hours, duty.shaft_slope * torque)


@compiled
def factors_under(
    pair: Pair, coupled: Pair, face_width: float, duty: Duty, conditions: Conditions
) -> LoadFactors:
    """The load factors under this duty. `coupled` is a planet's other mesh, or the pair."""
    force = tangential_force(pair.mesh, pair.gear_1.teeth, duty.torque)
    given, accuracy = conditions.factors, conditions.accuracy
    steel, ring_steel = conditions.steel, _steel_2(-1.0, conditions)
    return load_factors(
        pair, coupled, face_width, force, duty.speed, duty.shaft_slope, given, accuracy, steel,
        ring_steel,
    )  # fmt: skip


@compiled
def tip_relief(pair: Pair, face_width: float, duty: Duty, conditions: Conditions) -> float:
    """The relief in µm that the rating assumes: as given, or to suit the duty, or none."""
    accuracy = conditions.accuracy
    if not math.isnan(accuracy.tip_relief):
        return accuracy.tip_relief
    force = conditions.factors.application * tangential_force(
        pair.mesh, pair.gear_1.teeth, duty.torque
    )
    return scuffing.suitable_relief(pair, force / face_width) if accuracy.relieved else 0.0


@compiled
def scuffing_under(
    pair: Pair,
    coupled: Pair,
    face_width: float,
    duty: Duty,
    factors: LoadFactors,
    conditions: Conditions,
    spectrum: NDArray[Any] | None,
) -> Scuffing:
    """`factors` are the duty's. One overload can scuff, so a spectrum counts by its worst bin."""
    oil, grade = conditions.oil, conditions.accuracy.grade
    viscosity = scuffing.hot_viscosity(conditions.oil_viscosity, oil.temperature)
    relief = tip_relief(pair, face_width, duty, conditions)
    if grade > scuffing.COARSEST_GRADE_WITH_RELIEF:
        relief = 0.0
    contact = integral = oil.temperature
    own, torque, speed = duty, 0.0, 0.0
    for index in range(1 if spectrum is None else len(spectrum)):
        if spectrum is not None:
            if spectrum[index, 1] == 0 or (
                spectrum[index, 0] <= torque and spectrum[index, 1] <= speed
            ):
                continue
            torque, speed = spectrum[index, 0], spectrum[index, 1]
            own = in_bin(duty, torque, speed)
            factors = factors_under(pair, coupled, face_width, own, conditions)
        nominal = tangential_force(pair.mesh, pair.gear_1.teeth, own.torque) / face_width
        suitable = scuffing.suitable_relief(pair, factors.application * nominal)
        running = scuffing.Running(
            nominal * factor_products(factors)[0],
            own.speed,
            conditions.gear_2_drives,
            min(relief / suitable, 1.0),
            max(suitable - relief, 0.0),
            grade,
            viscosity,
            conditions.flank_roughness,
        )
        contact = max(scuffing.contact_temperature(pair, face_width, oil, running), contact)
        integral = max(scuffing.integral_temperature(pair, face_width, oil, running), integral)
    flash_limit, integral_limit = scuffing.scuffing_temperatures(oil, conditions.oil_viscosity)
    by_flash = (flash_limit - oil.temperature) / (contact - oil.temperature)
    return Scuffing(min(by_flash, integral_limit / integral), contact, integral)


@compiled
def resonance(
    pair: Pair, face_width: float, duty: Duty, conditions: Conditions, spectrum: NDArray[Any] | None
) -> tuple[float, float]:
    """N at the duty's speed, and its margin; under a spectrum, the least margin of any speed."""
    teeth = pair.gear_1.teeth
    force = tangential_force(pair.mesh, teeth, duty.torque)
    load = conditions.factors.application * force / face_width
    N = dynamics.resonance_ratio(pair, duty.speed * teeth, dynamics.stiffness(pair, load)[1])
    if spectrum is None:
        return N, dynamics.resonance_margin(N, load)
    margin = math.inf
    for index in range(len(spectrum)):
        margin = min(margin, dynamics.resonance_margin(N * spectrum[index, 1], load))
    return N, margin


@compiled
def factor_products(factors: LoadFactors) -> tuple[float, float]:
    """K_A·K_v·K_β·K_α, for the flank and for the root."""
    shared = factors.application * factors.dynamic
    return (
        shared * factors.face_contact * factors.transverse_contact,
        shared * factors.face_root * factors.transverse_root,
    )


@compiled
def spectrum_strengths(
    pair: Pair,
    coupled: Pair,
    forms: tuple[RootForm, RootForm],
    face_width: float,
    duty: Duty,
    conditions: Conditions,
    spectrum: NDArray[Any],
) -> Stresses:
    """As `strengths`, by ISO 6336-6. Each bin has its own load factors and oil film.

    With a `face_width` of NaN, every bin is taken to have the duty's load factors.
    """
    mesh, z1, z2 = pair.mesh, pair.gear_1.teeth, pair.gear_2.teeth
    bins = np.empty((6, len(spectrum)))  # one allocation, as a search calls this often
    flank, root, turns = bins[0], bins[1], bins[2]  # stresses and turns, as shares of the duty's
    film, cycles, reference = bins[3], bins[4], bins[5]
    nominal = (1.0, 1.0)
    # The duty itself, and then its bins. They share a loop because each call is compiled inline.
    for index in range(-1, len(spectrum)):
        torque, speed = (1.0, 1.0) if index < 0 else (spectrum[index, 0], spectrum[index, 1])
        products = (1.0, 1.0)
        if not math.isnan(face_width):
            own = in_bin(duty, torque, speed)
            products = factor_products(factors_under(pair, coupled, face_width, own, conditions))
        if index < 0:
            nominal = products
            continue
        flank[index] = math.sqrt(torque * products[0] / nominal[0])
        root[index] = torque * products[1] / nominal[1]
        turns[index] = speed * spectrum[index, 2]
        if index > 0 and speed == spectrum[index - 1, 1]:
            film[index] = film[index - 1]
        else:
            film[index] = _film_factor(mesh, z1, z2, duty.speed * speed, conditions)

    strength = np.empty(4)
    for mode in range(4):  # in the order of `Stresses`
        gear, on_flank = mode % 2, mode < 2
        steel = _steel_2(z2, conditions) if gear else conditions.steel
        static, static_cycles, without_film, reference_cycles = (
            flank_curve(steel, 1.0)
            if on_flank
            else root_curve(steel, forms[gear], mesh.module, conditions.root_roughness)
        )
        total = load_cycles(mesh, z1, z2, duty)[gear]
        for index in range(len(spectrum)):
            cycles[index] = total * turns[index]
            reference[index] = without_film * film[index] if on_flank else without_film
        strength[mode] = strength_under_spectrum(
            flank if on_flank else root, cycles, static, static_cycles, reference, reference_cycles
        )
    roots = strength[2] * _root_share(mesh, 1), strength[3] * _root_share(mesh, 2)
    return Stresses(strength[0], strength[1], roots[0], roots[1])


@compiled
def stresses(
    pair: Pair,
    forms: tuple[RootForm, RootForm],
    face_width: float,
    force: float,
    products: tuple[float, float],
    flank_modification: float,
) -> Stresses:
    """σ_H (ISO 6336-2, 5.3) and σ_F (ISO 6336-3, 5.3.3) under the load factors' `products`."""
    contact = nominal_contact_stress(pair, face_width, force * products[0])
    return Stresses(
        contact * single_contact_factor(pair, pair.gear_1, face_width, flank_modification),
        contact * single_contact_factor(pair, pair.gear_2, face_width, flank_modification),
        nominal_root_stress(pair, forms[0], face_width, force * products[1]),
        nominal_root_stress(pair, forms[1], face_width, force * products[1]),
    )
