"""Compiled lower bounds on the face width that a pair needs, by which a search rules pairs out.

They rest on two properties of the rating. Under given load factors, stress only falls as the face
widens. And with K_v held at its least, the load times the calculated factors only grows with the
load, the width and the stiffness of the teeth. So the factors at a width that is known to be needed
give a greater width that is needed, and so on.

Scuffing, resonance and the rest are left to the rating itself.
"""

import math
from typing import Any, NamedTuple

from numpy.typing import NDArray

from problems.gears import geometry
from problems.gears.exact.pair_checks import (
    Bounds,
    geometry_is_allowed,
    load,
    notches_are_allowed,
    pressure_angle_is_allowed,
    safety_margin,
    undercut_is_allowed,
)
from problems.gears.geometry import Mesh, Pair, Rack
from problems.gears.iso6336 import steps
from problems.gears.iso6336.dynamics import LIGHT_LOAD, stiffness
from problems.gears.iso6336.flank import nominal_contact_stress, single_contact_factor
from problems.gears.iso6336.load_factors import (
    LoadFactors,
    least_dynamic_factor,
    least_load_factors,
)
from problems.gears.iso6336.root import root_form
from problems.gears.iso6336.steps import Conditions, Duty
from synth.authoring import compiled

_NO_OVERLAP, _FULL_OVERLAP = 1e-9, 1e9  # face widths in mm
_CONVERGED = 1.01  # a bound that grows by less is left as it is
_SLACK = 1e-9  # keeps a pair that is exactly on a limit


class Meshes(NamedTuple):
    """A column of each. The duty is no harder than any that the pair could meet."""

    teeth_1: NDArray[Any]
    teeth_2: NDArray[Any]
    module: NDArray[Any]
    helix_angle: NDArray[Any]
    planets: NDArray[Any]
    torque: NDArray[Any]
    speed: NDArray[Any]  # the highest, for the oil film
    slowest: NDArray[Any]  # for K_v; 0 takes no credit for it
    hours: NDArray[Any]


class Families(NamedTuple):
    """What holds for a mesh at any of its shifts. `bound_families` tightens each."""

    narrowest: NDArray[Any]  # infinite if no shifts will do
    least_factor: NDArray[Any]  # K_A·K_v·K_Hβ·K_Hα
    widest: NDArray[Any]
    centre_distance: NDArray[Any]  # the least
    tip_shortening: NDArray[Any]  # the most


class Pairs(NamedTuple):
    """`first` and `last` are places in the list of widths. `bound_pairs` raises the first."""

    mesh: NDArray[Any]  # its row of the meshes
    centre_distance: NDArray[Any]
    shift_1: NDArray[Any]
    first: NDArray[Any]
    last: NDArray[Any]


class _Extremes(NamedTuple):
    """Over the shifts that the limits allow. Distances are in modules."""

    spur_stress: float  # the pinion's least, with no overlap and F_t/(b·m) = 1
    helical_stress: float  # and with full overlap
    least_distance: float
    most_distance: float
    tip_shortening: float
    least_contact_ratio: float
    softest_distance: float  # of the pair whose teeth are the least stiff
    softest_shift: float


@compiled
def _mesh(meshes: Meshes, row: int, distance: float, rack: Rack, idler: float) -> Mesh:
    return geometry.make_mesh(
        meshes.teeth_1[row] + meshes.teeth_2[row],
        meshes.module[row],
        meshes.helix_angle[row],
        distance,
        rack,
        meshes.planets[row],
        0.0,
        math.inf,
        idler,
        1.0,
    )


@compiled
def _pinion_stress(pair: Pair, width: float, c: Conditions) -> float:
    pinion = pair.gear_1 if pair.gear_1.teeth <= abs(pair.gear_2.teeth) else pair.gear_2
    nominal = nominal_contact_stress(pair, width, width * pair.mesh.module)
    return nominal * single_contact_factor(pair, pinion, width, c.flank_modification)


@compiled
def _extremes(
    meshes: Meshes, row: int, shifts: NDArray[Any], rack: Rack, c: Conditions, bounds: Bounds
) -> _Extremes:
    z1, z2, module = meshes.teeth_1[row], meshes.teeth_2[row], meshes.module[row]
    spur = helical = least = ratio = softness = math.inf
    most = shortening = soft_distance = soft_shift = distance = 0.0
    mesh, total, allowed = _mesh(meshes, row, 1.0, rack, 0.0), math.nan, False
    for index in range(len(shifts)):
        if shifts[index, 0] != total:
            total, helix = shifts[index, 0], meshes.helix_angle[row]
            distance = geometry.centre_distance(z1 + z2, module, helix, total, rack.pressure_angle)
            mesh = _mesh(meshes, row, distance, rack, 0.0)
            allowed = pressure_angle_is_allowed(mesh, bounds)
        if not (allowed and undercut_is_allowed(mesh, z1, z2, shifts[index, 1], bounds)):
            continue
        pair = geometry.make_pair(mesh, z1, z2, shifts[index, 1])
        if not (
            pair.transverse_contact_ratio >= max(bounds.transverse_contact_ratio, _SLACK)
            and geometry.specific_sliding(pair) <= bounds.max_specific_sliding
        ):
            continue
        spur = min(spur, _pinion_stress(pair, _NO_OVERLAP, c))
        helical = min(helical, _pinion_stress(pair, _FULL_OVERLAP, c))
        least, most = min(least, distance / module), max(most, distance / module)
        shortening = min(shortening, mesh.tip_shortening)
        ratio = min(ratio, pair.transverse_contact_ratio)
        single = stiffness(pair, LIGHT_LOAD)[0]
        if single < softness:
            softness, soft_distance, soft_shift = single, distance / module, shifts[index, 1]
    return _Extremes(spur, helical, least, most, shortening, ratio, soft_distance, soft_shift)


@compiled
def _with_dynamic_factor(c: Conditions, dynamic: float) -> Conditions:
    k = c.factors
    factors = LoadFactors(
        k.application, dynamic, k.face_contact, k.face_root, k.transverse_contact, k.transverse_root
    )
    return Conditions(
        c.steel, c.rack, c.accuracy, factors, c.flank_roughness, c.root_roughness, c.oil_viscosity,
        c.flank_modification, c.ring_steel, c.oil, c.gear_2_drives,
    )  # fmt: skip


@compiled
def bound_families(
    meshes: Meshes,
    families: Families,
    shifts: NDArray[Any],
    rack: Rack,
    c: Conditions,
    bounds: Bounds,
) -> None:
    """By the pinion's pitting alone. `shifts` has rows of x₁ + x₂ and x₁, sorted by the sum.

    Neighbouring meshes that differ only in module or duty share their geometry, unless the `rack`
    has a thickness allowance. Where ε_α can be under 1, no width is ruled out.
    """
    given = c.factors.dynamic
    c = _with_dynamic_factor(c, c.accuracy.least_dynamic if math.isnan(given) else given)
    best, known = _Extremes(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 0.0)
    for row in range(len(meshes.module)):
        z1, z2, module = meshes.teeth_1[row], meshes.teeth_2[row], meshes.module[row]
        geometry_key = (z1, z2, meshes.helix_angle[row], rack.thickness_allowance / module)
        if geometry_key != known:
            best, known = _extremes(meshes, row, shifts, rack, c, bounds), geometry_key
        families.centre_distance[row] = best.least_distance * module
        families.tip_shortening[row] = best.tip_shortening
        if best.most_distance == 0:
            families.narrowest[row] = math.inf
        if best.most_distance == 0 or best.least_contact_ratio < 1:
            continue

        mesh = _mesh(meshes, row, best.most_distance * module, rack, 0.0)
        duty = Duty(meshes.torque[row], meshes.speed[row], meshes.hours[row], 0.0)
        strength = steps.flank_strengths(mesh, z1, z2, duty, c)[0 if z1 <= abs(z2) else 1]
        scale = steps.tangential_force(mesh, z1, duty.torque) / module
        scale *= (max(bounds.contact_safety, 0.0) / strength) ** 2 * (1 - _SLACK)
        mesh = _mesh(meshes, row, best.softest_distance * module, rack, 0.0)
        soft = geometry.make_pair(mesh, z1, z2, best.softest_shift)
        soft = Pair(mesh, soft.gear_1, soft.gear_2, best.least_contact_ratio)
        duty = Duty(duty.torque, meshes.slowest[row], duty.hours, 0.0)

        widest = min(families.widest[row], bounds.max_width_ratio * best.most_distance * module)
        families.widest[row], width, factor = widest, families.narrowest[row], 0.0
        needed, growth = width, best.helical_stress / best.spur_stress
        while needed <= widest and (factor == 0 or needed > _CONVERGED * width):
            width = needed
            factor = steps.factor_products(steps.factors_under(soft, soft, width, duty, c))[0]
            # With partial overlap, the stress is at least the weighted geometric mean of the two.
            overlap = geometry.capped_overlap(mesh, width if growth > 1 else widest)
            stress = best.spur_stress * math.pow(growth, overlap)
            needed = max(scale * factor * stress**2, width)
        families.narrowest[row] = needed
        families.least_factor[row] = max(factor, families.least_factor[row])


@compiled
def bound_pairs(
    meshes: Meshes,
    least_factors: NDArray[Any],
    pairs: Pairs,
    widths: NDArray[Any],
    idler: float,
    c: Conditions,
    spectrum: NDArray[Any] | None,
    bounds: Bounds,
) -> None:
    """By geometry, pitting and root strength. A pair that is ruled out gets `first` past `last`."""
    known, mesh, flanks = (-1, 0.0), _mesh(meshes, 0, 1.0, c.rack, idler), (0.0, 0.0)
    at_least = least_load_factors(c.factors)
    for index in range(len(pairs.mesh)):
        row, first, last = pairs.mesh[index], pairs.first[index], pairs.last[index]
        pairs.first[index] = last + 1
        z1, z2 = meshes.teeth_1[row], meshes.teeth_2[row]
        duty = Duty(meshes.torque[row], meshes.speed[row], meshes.hours[row], 0.0)
        if (row, pairs.centre_distance[index]) != known:
            known = (row, pairs.centre_distance[index])
            mesh = _mesh(meshes, row, known[1], c.rack, idler)
            flanks = steps.flank_strengths(mesh, z1, z2, duty, c)
        if not undercut_is_allowed(mesh, z1, z2, pairs.shift_1[index], bounds):
            continue
        pair = geometry.make_pair(mesh, z1, z2, pairs.shift_1[index])
        force = steps.tangential_force(mesh, z1, duty.torque)
        if spectrum is None:  # most pairs end here
            stress = nominal_contact_stress(pair, widths[last], force * least_factors[row])
            stress *= single_contact_factor(pair, pair.gear_1, widths[last], c.flank_modification)
            if not stress * bounds.contact_safety <= flanks[0]:
                continue
        if not (pressure_angle_is_allowed(mesh, bounds) and geometry_is_allowed(pair, bounds)):
            continue
        forms = (root_form(pair, pair.gear_1), root_form(pair, pair.gear_2))
        if not notches_are_allowed(forms, bounds):
            continue

        slow = Duty(duty.torque, meshes.slowest[row], duty.hours, 0.0)
        loaded = load(pair, forms, math.nan, duty, c, None)
        if spectrum is None and safety_margin(loaded, widths[last], at_least, c, bounds) < 0:
            continue
        while True:
            dynamic = least_dynamic_factor(
                pair, (widths[first], widths[last]), force, (slow.speed, duty.speed), c.factors,
                c.accuracy, c.steel, c.ring_steel,
            )  # fmt: skip
            hopeful = _with_dynamic_factor(c, dynamic)
            factors = steps.factors_under(pair, pair, widths[first], slow, hopeful)
            products = steps.factor_products(factors)
            if spectrum is not None:
                loaded = load(pair, forms, widths[first], duty, hopeful, spectrum)
            low, high, tried = first, last + 1, last
            while low < high:  # bisect for the narrowest face that could be safe
                if safety_margin(loaded, widths[tried], products, c, bounds) < 0:
                    low = tried + 1
                else:
                    high = tried
                tried = (low + high) // 2
            if low > last or widths[low] < widths[first] * (1 + _SLACK):
                break
            first = low
        pairs.first[index] = low
