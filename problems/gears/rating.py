"""Rate whole columns of pairs to ISO 6336:2019, in one compiled call."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from problems.gears import geometry
from problems.gears.geometry import Pair
from problems.gears.iso6336.flank import nominal_contact_stress
from problems.gears.iso6336.losses import mesh_efficiency
from problems.gears.iso6336.root import nominal_root_stress, root_form
from problems.gears.iso6336.steps import (
    RING_RIM,
    Conditions,
    Duty,
    axial_force,
    factor_products,
    factors_under,
    is_ratable,
    mass_per_width,
    resonance,
    spectrum_strengths,
    strengths,
    stresses,
    tangential_force,
)
from problems.gears.steel import DENSITY
from synth.authoring import compiled

__all__ = ["CONTACT_RATIO_RANGE", "UNITS", "Conditions", "rate_pairs"]

CONTACT_RATIO_RANGE = (1.0, geometry.MOST_CONTACT_RATIO)  # of ε_α, in ISO 6336-1, clause 1

# The name and unit of each value that `_rate` returns, in its order.
UNITS = {
    "shift_2": "",
    "reference_diameter_1": "mm",
    "reference_diameter_2": "mm",
    "tip_diameter_1": "mm",
    "tip_diameter_2": "mm",
    "root_diameter_1": "mm",
    "root_diameter_2": "mm",
    "transverse_contact_ratio": "",
    "contact_ratio": "",
    "undercut_margin": "",
    "tip_thickness_ratio": "",
    "root_form_clearance": "mm",
    "specific_sliding": "",
    "notch_parameter_1": "",
    "notch_parameter_2": "",
    "tangential_force": "N",
    "axial_force": "N",
    "resonance_ratio": "",
    "dynamic_factor": "",
    "face_contact_factor": "",
    "face_root_factor": "",
    "transverse_contact_factor": "",
    "transverse_root_factor": "",
    "contact_stress_nominal": "MPa",
    "contact_stress_1": "MPa",
    "contact_stress_2": "MPa",
    "root_stress_nominal_1": "MPa",
    "root_stress_nominal_2": "MPa",
    "root_stress_1": "MPa",
    "root_stress_2": "MPa",
    "contact_safety_1": "",
    "contact_safety_2": "",
    "root_safety_1": "",
    "root_safety_2": "",
    "mass": "kg",
    "efficiency": "%",
    "working_pressure_angle": "deg",
    "resonance_margin": "",
    "face_modules": "",
    "aspect_ratio": "",
}


@compiled
def _mass(pair: Pair, face_width: float) -> float:
    """An internal gear counts from its working pitch circle to the outside of its rim."""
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
    c: Conditions,
    spectrum: NDArray[Any] | None,
) -> tuple[float, ...]:
    mesh, one, two = pair.mesh, pair.gear_1, pair.gear_2
    force = tangential_force(mesh, one.teeth, duty.torque)
    forms = (root_form(pair, one), root_form(pair, two))
    factors = factors_under(pair, coupled, face_width, force, duty.speed, c)
    rated_force = force if is_ratable(pair, face_width) else math.nan
    acting = stresses(
        pair, forms, face_width, rated_force, factor_products(factors), c.flank_modification
    )
    if spectrum is None:
        bearable = strengths(pair, forms, duty, c)
    else:
        bearable = spectrum_strengths(pair, coupled, forms, face_width, duty, c, spectrum)
    resonance_ratio, resonance_margin = resonance(pair, face_width, duty, c, spectrum)
    return (
        two.shift,
        one.diameter,
        abs(two.diameter),
        one.tip_diameter,
        abs(two.tip_diameter),
        one.root_diameter,
        abs(two.root_diameter),
        pair.transverse_contact_ratio,
        geometry.total_contact_ratio(pair, face_width),
        geometry.undercut_margin(pair),
        geometry.tip_thickness_ratio(pair),
        geometry.root_form_clearance(pair),
        geometry.specific_sliding(pair),
        forms[0].notch,
        forms[1].notch,
        force,
        axial_force(duty.torque, one.teeth, mesh.module, mesh.beta),
        resonance_ratio,
        factors.dynamic,
        factors.face_contact,
        factors.face_root,
        factors.transverse_contact,
        factors.transverse_root,
        nominal_contact_stress(pair, face_width, rated_force),
        acting.contact_1,
        acting.contact_2,
        nominal_root_stress(pair, forms[0], face_width, rated_force),
        nominal_root_stress(pair, forms[1], face_width, rated_force),
        acting.root_1,
        acting.root_2,
        bearable.contact_1 / acting.contact_1,
        bearable.contact_2 / acting.contact_2,
        bearable.root_1 / acting.root_1,
        bearable.root_2 / acting.root_2,
        _mass(pair, face_width),
        mesh_efficiency(pair, face_width, force, duty.speed, c.oil_viscosity, c.flank_roughness),
        geometry.working_pressure_angle(mesh),
        resonance_margin,
        face_width / mesh.module,
        face_width / min(one.diameter, abs(two.diameter)),
    )


@compiled
def _rate_rows(
    rows: NDArray[Any], conditions: Conditions, spectrum: NDArray[Any] | None, out: NDArray[Any]
) -> None:
    """Both arrays have a row for each quantity, and a column for each pair."""
    for index in range(rows.shape[1]):
        z1, z2, module, helix, shift, width, distance = rows[:7, index]
        planets, shortening, rim, mate = rows[7:11, index]
        mesh = geometry.make_mesh(
            z1 + z2, module, helix, distance, conditions.rack, planets, shortening, rim
        )
        pair = geometry.make_pair(mesh, z1, z2, shift)
        coupled = geometry.other_planet_pair(pair, helix, mate) if mate else pair
        duty = Duty(rows[11, index], rows[12, index], rows[13, index])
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
    planets: ArrayLike = 1,
    planet_shortening: ArrayLike = 0.0,
    planet_rim: ArrayLike = math.inf,
    planet_mate: ArrayLike = 0,
) -> dict[str, NDArray[Any]]:
    """Rate many pairs in one call; the arguments broadcast. `UNITS` names the results.

    A negative `teeth_2` is an internal gear; the centre distance and all results stay positive.
    A pair that cannot mesh has NaN stresses and safeties.

    The last four arguments are for the meshes of a planetary stage: the number of planets, the k
    by which the sun's mesh shortens the planet's tips, the planet's rim in modules, and the teeth
    of its other mate, negative for the ring.
    """
    dimensions = (teeth_1, teeth_2, module, helix_angle, shift_1, face_width, centre_distance)
    stage = (planets, planet_shortening, planet_rim, planet_mate)
    columns = np.broadcast_arrays(*dimensions, *stage, torque, speed, hours)
    rows = np.array(columns, dtype=float, order="C").reshape(len(columns), -1)
    bins = None if spectrum is None else np.array(spectrum, dtype=float, order="C").reshape(-1, 3)
    out = np.empty((len(UNITS), rows.shape[1]))
    _rate_rows(rows, conditions, bins, out)
    rated = {name: row.reshape(columns[0].shape) for name, row in zip(UNITS, out, strict=True)}
    for name in ("contact_safety", "root_safety"):
        rated[name] = np.minimum(rated[f"{name}_1"], rated[f"{name}_2"])
    return rated
