"""Rate whole columns of pairs to ISO 6336:2019, in one compiled call."""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from problems.gears import geometry
from problems.gears.geometry import Pair
from problems.gears.iso6336.flank import nominal_contact_stress
from problems.gears.iso6336.load_factors import CROWNING_SHARE, misalignment
from problems.gears.iso6336.losses import mesh_efficiency
from problems.gears.iso6336.root import nominal_root_stress, root_form
from problems.gears.iso6336.steps import (
    RING_RIM,
    Conditions,
    Duty,
    Scuffing,
    axial_force,
    factor_products,
    factors_under,
    is_ratable,
    mass_per_width,
    resonance,
    scuffing_under,
    spectrum_strengths,
    strengths,
    stresses,
    tangential_force,
    tip_relief,
)
from problems.gears.outputs import PAIR_OUTPUTS, SCUFFING_OUTPUTS
from problems.gears.steel import DENSITY
from synth.authoring import compiled, map_in_threads

__all__ = ["CONTACT_RATIO_RANGE", "UNITS", "Conditions", "rate_pairs"]

CONTACT_RATIO_RANGE = (1.0, geometry.MOST_CONTACT_RATIO)  # of ε_α; ISO 6336-1, clause 1
UNITS = {name: output.unit for name, output in (PAIR_OUTPUTS | SCUFFING_OUTPUTS).items()}
_BATCH = 512  # pairs that a thread rates at a time


class _Rating(NamedTuple):
    """The results for one pair."""

    shift_2: float
    reference_diameter_1: float
    reference_diameter_2: float
    tip_diameter_1: float
    tip_diameter_2: float
    root_diameter_1: float
    root_diameter_2: float
    transverse_contact_ratio: float
    contact_ratio: float
    undercut_margin: float
    tip_thickness_ratio: float
    root_form_clearance: float
    specific_sliding: float
    notch_parameter_1: float
    notch_parameter_2: float
    tangential_force: float
    axial_force: float
    resonance_ratio: float
    dynamic_factor: float
    face_contact_factor: float
    face_root_factor: float
    transverse_contact_factor: float
    transverse_root_factor: float
    contact_stress_nominal: float
    contact_stress_1: float
    contact_stress_2: float
    root_stress_nominal_1: float
    root_stress_nominal_2: float
    root_stress_1: float
    root_stress_2: float
    contact_safety_1: float
    contact_safety_2: float
    root_safety_1: float
    root_safety_2: float
    mass: float
    efficiency: float
    working_pressure_angle: float
    resonance_margin: float
    face_modules: float
    aspect_ratio: float
    backlash: float
    crowning_height: float
    tip_relief: float
    scuffing_safety: float
    contact_temperature: float
    integral_temperature: float


@compiled
def _mass(pair: Pair, face_width: float) -> float:
    """Mass of both gears. A ring counts from its working pitch circle to the outside of its rim."""
    mesh, z1, z2 = pair.mesh, pair.gear_1.teeth, pair.gear_2.teeth
    if z2 > 0:
        return face_width * mass_per_width(mesh.centre_distance, z1, z2)
    outside = RING_RIM * mesh.module - pair.gear_2.root_diameter / 2
    area = outside**2 - mesh.centre_distance**2 * (z2 - z1) / (z1 + z2)
    return face_width * DENSITY * math.pi * area


@compiled
def _rate(
    pair: Pair,
    coupled: Pair,
    face_width: float,
    duty: Duty,
    conditions: Conditions,
    spectrum: NDArray[Any] | None,
) -> _Rating:
    mesh, one, two = pair.mesh, pair.gear_1, pair.gear_2
    force = tangential_force(mesh, one.teeth, duty.torque)
    forms = (root_form(pair, one), root_form(pair, two))
    factors = factors_under(pair, coupled, face_width, duty, conditions)
    rated_force = force if is_ratable(pair, face_width) else math.nan
    products = factor_products(factors)
    stress = stresses(pair, forms, face_width, rated_force, products, conditions.flank_modification)
    if spectrum is None:
        strength = strengths(pair, forms, duty, conditions)
    else:
        strength = spectrum_strengths(pair, coupled, forms, face_width, duty, conditions, spectrum)
    resonance_ratio, resonance_margin = resonance(pair, face_width, duty, conditions, spectrum)
    viscosity, roughness = conditions.oil_viscosity, conditions.flank_roughness
    crowning, scuffing = 0.0, Scuffing(math.nan, math.nan, math.nan)
    if conditions.accuracy.crowned:
        load = factors.application * factors.dynamic * force / face_width
        gap = misalignment(pair, face_width, load, duty.shaft_slope, conditions.accuracy)
        crowning = CROWNING_SHARE * gap
    if not math.isnan(conditions.oil.temperature + rated_force):
        scuffing = scuffing_under(pair, coupled, face_width, duty, factors, conditions, spectrum)
    return _Rating(
        shift_2=two.shift,
        reference_diameter_1=one.diameter,
        reference_diameter_2=abs(two.diameter),
        tip_diameter_1=one.tip_diameter,
        tip_diameter_2=abs(two.tip_diameter),
        root_diameter_1=one.root_diameter,
        root_diameter_2=abs(two.root_diameter),
        transverse_contact_ratio=pair.transverse_contact_ratio,
        contact_ratio=geometry.total_contact_ratio(pair, face_width),
        undercut_margin=geometry.undercut_margin(pair),
        tip_thickness_ratio=geometry.tip_thickness_ratio(pair),
        root_form_clearance=geometry.root_form_clearance(pair),
        specific_sliding=geometry.specific_sliding(pair),
        notch_parameter_1=forms[0].notch,
        notch_parameter_2=forms[1].notch,
        tangential_force=force,
        axial_force=axial_force(duty.torque, one.teeth, mesh.module, mesh.beta),
        resonance_ratio=resonance_ratio,
        dynamic_factor=factors.dynamic,
        face_contact_factor=factors.face_contact,
        face_root_factor=factors.face_root,
        transverse_contact_factor=factors.transverse_contact,
        transverse_root_factor=factors.transverse_root,
        contact_stress_nominal=nominal_contact_stress(pair, face_width, rated_force),
        contact_stress_1=stress.contact_1,
        contact_stress_2=stress.contact_2,
        root_stress_nominal_1=nominal_root_stress(pair, forms[0], face_width, rated_force),
        root_stress_nominal_2=nominal_root_stress(pair, forms[1], face_width, rated_force),
        root_stress_1=stress.root_1,
        root_stress_2=stress.root_2,
        contact_safety_1=strength.contact_1 / stress.contact_1,
        contact_safety_2=strength.contact_2 / stress.contact_2,
        root_safety_1=strength.root_1 / stress.root_1,
        root_safety_2=strength.root_2 / stress.root_2,
        mass=_mass(pair, face_width),
        efficiency=mesh_efficiency(pair, face_width, force, duty.speed, viscosity, roughness),
        working_pressure_angle=geometry.working_pressure_angle(mesh),
        resonance_margin=resonance_margin,
        face_modules=face_width / mesh.module,
        aspect_ratio=face_width / min(one.diameter, abs(two.diameter)),
        backlash=geometry.backlash(pair),
        crowning_height=crowning,
        tip_relief=tip_relief(pair, face_width, duty, conditions),
        scuffing_safety=scuffing.safety,
        contact_temperature=scuffing.contact_temperature,
        integral_temperature=scuffing.integral_temperature,
    )


@compiled
def _rate_rows(
    rows: NDArray[Any],
    conditions: Conditions,
    spectrum: NDArray[Any] | None,
    out: NDArray[Any],
    start: int,
) -> None:
    """One batch. Both arrays have a row for each quantity, and a column for each pair."""
    for index in range(start, min(start + _BATCH, rows.shape[1])):
        # One by one, as unpacking a slice would count references to the array.
        z1, z2, module, helix = rows[0, index], rows[1, index], rows[2, index], rows[3, index]
        shift, width, distance = rows[4, index], rows[5, index], rows[6, index]
        planets, shortening, rim = rows[7, index], rows[8, index], rows[9, index]
        mate, inertia, idler = rows[10, index], rows[11, index], rows[12, index]
        mounted = rows[13, index]
        mesh = geometry.make_mesh(
            z1 + z2, module, helix, distance, conditions.rack, planets, shortening, rim, idler,
            inertia,
        )  # fmt: skip
        pair = geometry.make_pair(mesh, z1, z2, shift)
        if mounted != distance:
            pair = geometry.remounted(pair, helix, mounted)
        coupled = geometry.other_planet_pair(pair, helix, mate) if mate else pair
        duty = Duty(rows[14, index], rows[15, index], rows[16, index], rows[17, index])
        values = _rate(pair, coupled, width, duty, conditions, spectrum)
        for quantity in range(len(values)):
            out[quantity, index] = values[quantity]


def rate_pairs(
    conditions: Conditions,
    *,
    teeth_1: ArrayLike,
    teeth_2: ArrayLike,
    module: ArrayLike,
    helix_angle: ArrayLike,
    shift_1: ArrayLike,
    face_width: ArrayLike,
    centre_distance: ArrayLike,
    torque: ArrayLike,
    speed: ArrayLike,
    hours: ArrayLike,
    spectrum: ArrayLike | None = None,
    shaft_slope: ArrayLike = 0.0,
    mounted_distance: ArrayLike | None = None,
    idler: ArrayLike = 0,
    planets: ArrayLike = 1,
    planet_shortening: ArrayLike = 0.0,
    planet_rim: ArrayLike = math.inf,
    planet_mate: ArrayLike = 0,
    planet_inertia: ArrayLike = 1.0,
) -> dict[str, NDArray[Any]]:
    """Geometry, load factors, stresses and safety factors of pairs, by ISO 6336:2019, method B.

    The arguments broadcast. Lengths are in mm, the helix angle in degrees, and gear 1's torque and
    speed in N·m and rpm. A `spectrum` has rows of torque, speed and hours, as shares of those.
    `problems.gears.outputs.PAIR_OUTPUTS` describes each result, with its unit, and
    docs/gear-rating.md gives each factor's clause and the range in which the rating holds.

    A negative `teeth_2` is an internal gear; the centre distance and all results stay positive.
    A pair that cannot mesh has NaN stresses and safeties. Scuffing is rated if the conditions have
    an oil.

    `shaft_slope` is the angle between the two shafts in the plane of action, in radians, under K_A
    times the torque. `mounted_distance` is the centre distance at which the gears run, if they were
    cut for another. `idler` names the gear, 1 or 2, that has a second mate on its other flanks.

    The last five arguments are for the meshes of a planetary stage: the number of planets, the k
    by which the sun's mesh shortens the planet's tips, the planet's rim in modules, the teeth of
    its other mate, negative for the ring, and a stepped planet's inertia over this gear's own.

    Example 1 of ISO/TR 6336-30:

    >>> from problems.gears.steel import case_hardened
    >>> pair = dict(teeth_1=17, teeth_2=103, module=8, helix_angle=15.8, shift_1=0.14522)
    >>> rest = dict(face_width=100, centre_distance=500, torque=9000, speed=360, hours=50_000)
    >>> rated = rate_pairs(Conditions(case_hardened(1500, 500)), **pair, **rest)
    >>> round(float(rated["contact_stress_nominal"]))
    1207
    """
    dimensions = (teeth_1, teeth_2, module, helix_angle, shift_1, face_width, centre_distance)
    stage = (planets, planet_shortening, planet_rim, planet_mate, planet_inertia)
    mounted = centre_distance if mounted_distance is None else mounted_distance
    duty = (torque, speed, hours, shaft_slope)
    columns = (*dimensions, *stage, idler, mounted, *duty)
    shape, names = np.broadcast(*columns).shape, _Rating._fields
    rows, out = np.empty((len(columns), *shape)), np.empty((len(names), *shape))
    for row, column in enumerate(columns):
        rows[row] = column
    bins = None if spectrum is None else np.array(spectrum, dtype=float, order="C").reshape(-1, 3)
    rate = partial(
        _rate_rows, rows.reshape(len(columns), -1), conditions, bins, out.reshape(len(names), -1)
    )
    map_in_threads(rate, range(0, math.prod(shape), _BATCH))
    rated = {name: out[row, ...] for row, name in enumerate(names)}
    for name in ("contact_safety", "root_safety"):
        rated[name] = np.minimum(rated[f"{name}_1"], rated[f"{name}_2"])
    rated["backlash"] = np.round(rated["backlash"], 9) + 0.0  # so that none is exactly 0
    if math.isnan(conditions.oil.temperature):
        return {name: values for name, values in rated.items() if name not in SCUFFING_OUTPUTS}
    return rated
