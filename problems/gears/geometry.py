"""Geometry of an involute pair, after ISO 21771.

Lengths are in mm. Arguments' angles are in degrees; the records hold radians. Gear 1 drives, and
may be the larger. An impossible geometry gives NaN.

Gear 2 may be internal. As in the standard, its teeth are then negative, and so are its diameters
and radii of curvature, the sum of teeth, and the centre distance in the records. Centre distances
that are passed or returned are always positive.
"""

import math
from typing import Any, NamedTuple

from numba.extending import register_jitable

from problems.gears.involutes import involute_at_roll, roll_at_involute
from problems.gears.shaper import Shaper, set_up_shaper
from problems.gears.undercut import undercut_curvature
from synth.authoring import compiled

MOST_CONTACT_RATIO = 2.5  # ISO 6336 ends here, and no credit is taken for a greater ε_α
_FILLET_RESERVE = 0.01  # modules along the line of action, which a ring's tip leaves free
_SHAPER_TIP_RADIUS = 0.3  # modules, as on rack B of ISO 53; a larger one seldom fits
_MOST_SHAPER_TEETH = 50.0  # of the cutter that is assumed
_LEAST_CURVATURE = 1e-3  # modules; specific sliding has no bound at the base circle itself


class Rack(NamedTuple):
    """The basic rack. Heights and the radius are in modules; the allowance A_s is in mm."""

    pressure_angle: float = 20.0
    addendum: float = 1.0
    dedendum: float = 1.25
    root_radius: float = 0.38
    thickness_allowance: float = 0.0
    shaper_teeth: float = math.nan  # for an internal gear; NaN is half its own, and at most 50
    shorten_tips: bool = True  # to keep the clearance, and a ring's off its pinion's fillet


class Mesh(NamedTuple):
    """What all pairs with one sum of teeth share at one centre distance."""

    rack: Rack
    module: float
    centre_distance: float
    shift_sum: float
    tip_shortening: float  # k, in modules, never positive; an internal gear has none
    beta: float
    sin_beta: float
    cos_beta: float
    cos_beta_b: float
    cos_alpha_n: float
    tan_alpha_n: float
    sin_alpha_t: float
    cos_alpha_t: float
    sin_alpha_wt: float
    cos_alpha_wt: float
    overlap_per_width: float  # ε_β for each mm of face width
    form_depth: float  # how deep the rack's straight flank reaches, in modules
    planets: float  # how many such meshes the sun (gear 1) or the ring (gear 2) is in
    planet_rim: float  # under a planet's root, in modules; infinite for a solid gear
    planet_inertia: float  # of a stepped planet, over that of its gear in this mesh
    idler: float  # which gear, 1 or 2, has a second mate on its other flanks; 0 if neither


class Gear(NamedTuple):
    """One gear of a pair, in the transverse plane."""

    teeth: float
    shift: float
    generating_shift: float  # x_E, which includes the thickness allowance
    diameter: float
    base_diameter: float
    tip_diameter: float
    root_diameter: float
    tip_curvature: float  # the involute's radius of curvature at the tip
    active_curvature: float  # and where contact ends: lower, if the mate's flank ends first


class Pair(NamedTuple):
    """Two gears in mesh, of any face width."""

    mesh: Mesh
    gear_1: Gear
    gear_2: Gear
    transverse_contact_ratio: float


@compiled
def centre_distance(
    teeth_sum: float, module: float, helix_angle: float, shift_sum: float, pressure_angle: float
) -> float:
    """Centre distance at which two gears mesh without backlash, in mm.

    a = |Σz|·m_n·cos α_t/(2·cos β·cos α_wt), with inv α_wt = inv α_t + 2·tan α_n·Σx/Σz (ISO 21771).
    The normal module is in mm and the angles in degrees. Σz is negative for an internal pair.
    It is NaN where the shifts leave no positive α_wt.

    >>> round(centre_distance(119.0, 14.0, 10.0, 1.149, 20.0), 1)
    861.0
    """
    cos_beta = math.cos(math.radians(helix_angle))
    tan_alpha_n = math.tan(math.radians(pressure_angle))
    tan_alpha_t = tan_alpha_n / cos_beta
    working = roll_at_involute(
        involute_at_roll(tan_alpha_t) + 2 * tan_alpha_n * shift_sum / teeth_sum
    )
    spread = math.sqrt((1 + working**2) / (1 + tan_alpha_t**2))
    return abs(teeth_sum) * module / (2 * cos_beta) * spread


@compiled
def make_mesh(
    teeth_sum: float,
    module: float,
    helix_angle: float,
    distance: float,
    rack: Rack,
    planets: float = 1.0,
    planet_shortening: float = 0.0,
    planet_rim: float = math.inf,
    idler: float = 0.0,
    planet_inertia: float = 1.0,
) -> Mesh:
    """The sum of shifts that closes `distance`, with tips shortened to keep the clearance.

    An internal mesh needs no shortening, but its gear 1 keeps the k that a sun has given it.
    """
    distance = math.copysign(distance, teeth_sum)
    beta, alpha_n = math.radians(helix_angle), math.radians(rack.pressure_angle)
    sin_beta, cos_beta = math.sin(beta), math.cos(beta)
    cos_alpha_n, tan_alpha_n = math.cos(alpha_n), _tan_alpha_n(rack)
    cos_beta_b = math.sqrt(1 - (sin_beta * cos_alpha_n) ** 2)
    unshifted = teeth_sum * module / (2 * cos_beta)
    cos_alpha_t = cos_alpha_n * cos_beta / cos_beta_b
    cos_alpha_wt = cos_alpha_t * (unshifted / distance)
    sin_alpha_t = math.sqrt(1 - cos_alpha_t**2)
    sin_alpha_wt = math.sqrt(1 - cos_alpha_wt**2) if cos_alpha_wt < 1 else math.nan
    # inv α_wt − inv α_t, from the sine of α_wt − α_t
    sine = sin_alpha_wt * cos_alpha_t - cos_alpha_wt * sin_alpha_t
    involutes = sine / (cos_alpha_wt * cos_alpha_t) - math.asin(sine)
    shift_sum = teeth_sum * involutes / (2 * tan_alpha_n)
    shortening = (distance - unshifted) / module - shift_sum if teeth_sum > 0 else planet_shortening
    return Mesh(
        rack,
        module,
        distance,
        shift_sum,
        shortening if rack.shorten_tips else 0.0,
        beta,
        sin_beta,
        cos_beta,
        cos_beta_b,
        cos_alpha_n,
        tan_alpha_n,
        sin_alpha_t,
        cos_alpha_t,
        sin_alpha_wt,
        cos_alpha_wt,
        sin_beta / (math.pi * module),
        form_depth(rack),
        planets,
        planet_rim,
        planet_inertia,
        idler,
    )


@register_jitable  # type: ignore[untyped-decorator]
def _tan_alpha_n(rack: Rack) -> float:
    """The compiler moves a sine and a cosine out of a loop, but not a tangent."""
    alpha_n = math.radians(rack.pressure_angle)
    return math.sin(alpha_n) / math.cos(alpha_n)


@register_jitable  # type: ignore[untyped-decorator]
def form_depth(rack: Rack) -> float:
    """How deep the rack's straight flank reaches, in modules."""
    return rack.dedendum - rack.root_radius * (1 - math.sin(math.radians(rack.pressure_angle)))


@register_jitable  # type: ignore[untyped-decorator]
def allowance_as_shift(allowance: float, module: float, tan_alpha_n: float) -> float:
    """The further shift of the tool that changes the normal tooth thickness by `allowance`."""
    return allowance / (2 * module * tan_alpha_n)


@compiled
def _generating_shift(mesh: Mesh, shift: float) -> float:
    return float(
        shift + allowance_as_shift(mesh.rack.thickness_allowance, mesh.module, mesh.tan_alpha_n)
    )


@compiled
def undercut_margin_of(mesh: Mesh, teeth: float, shift: float) -> float:
    """How far an external gear's shift is above the least that avoids undercut."""
    least_shift = mesh.form_depth - teeth / (2 * mesh.cos_beta) * mesh.sin_alpha_t**2
    return _generating_shift(mesh, shift) - least_shift


@compiled
def _form_curvature(mesh: Mesh, teeth: float, shift: float) -> float:
    """Radius of curvature at the top of a rack-cut gear's fillet; 0 if it is undercut."""
    return max(undercut_margin_of(mesh, teeth, shift), 0.0) * mesh.module / mesh.sin_alpha_t


@compiled
def _undercut_end(mesh: Mesh, teeth: float, shift: float) -> float:
    """Radius of curvature below which an external gear's flank is cut away; 0 if none is."""
    if not undercut_margin_of(mesh, teeth, shift) < 0:
        return 0.0
    return mesh.module * undercut_curvature(
        teeth / (2 * mesh.cos_beta),
        math.radians(mesh.rack.pressure_angle),
        mesh.cos_beta,
        mesh.form_depth - _generating_shift(mesh, shift),
        mesh.rack.root_radius,
    )


@register_jitable  # type: ignore[untyped-decorator]
def tip_and_root(diameter: Any, module: Any, shift: Any, rack: Rack) -> tuple[Any, Any]:
    """The diameters of a full tip and of the root, from the reference one. Takes arrays too."""
    thinning = rack.thickness_allowance / _tan_alpha_n(rack)
    return (
        diameter + 2 * module * (rack.addendum + shift),
        diameter - 2 * module * (rack.dedendum - shift) + thinning,
    )


@compiled
def _make_gear(mesh: Mesh, teeth: float, shift: float, mate_teeth: float) -> Gear:
    """One gear of a pair. A ring's tip is cut back to stop short of its mate's fillet."""
    mate_shift, length = mesh.shift_sum - shift, line_of_action(mesh)
    # The radius of curvature that meets the lowest point of the mate's involute.
    reach = length - _undercut_end(mesh, mate_teeth, mate_shift) if mate_teeth > 0 else math.inf
    module, rack, generating_shift = mesh.module, mesh.rack, _generating_shift(mesh, shift)
    diameter = teeth * module / mesh.cos_beta
    base = diameter * mesh.cos_alpha_t
    tip, root = tip_and_root(diameter, module, shift, rack)
    if teeth > 0:
        tip += 2 * module * mesh.tip_shortening
        curvature = math.sqrt(tip**2 - base**2) / 2 if tip > base else math.nan
    else:
        if rack.shorten_tips:
            fillet = min(reach, length - _form_curvature(mesh, mate_teeth, mate_shift))
            tip = min(tip, -math.sqrt(base**2 + 4 * (fillet - _FILLET_RESERVE * module) ** 2))
        curvature = -math.sqrt(max(tip**2 - base**2, 0.0)) / 2
    active = reach if reach < curvature else curvature
    return Gear(teeth, shift, generating_shift, diameter, base, tip, root, curvature, active)


@compiled
def make_pair(mesh: Mesh, teeth_1: float, teeth_2: float, shift_1: float) -> Pair:
    """The pair in which gear 2 takes the rest of the sum of shifts.

    The path of contact ends at the tips, or sooner at a base circle or an undercut (ISO 6336-2,
    8.3.1). A tip that runs into a fillet is no shorter path but a fault: `root_form_clearance`.
    """
    gear_1 = _make_gear(mesh, teeth_1, shift_1, teeth_2)
    gear_2 = _make_gear(mesh, teeth_2, mesh.shift_sum - shift_1, teeth_1)
    path = gear_1.active_curvature + gear_2.active_curvature - line_of_action(mesh)
    return Pair(mesh, gear_1, gear_2, path / base_pitch(mesh))


@compiled
def remounted(pair: Pair, helix_angle: float, distance: float) -> Pair:
    """The same gears, as they were cut, at another centre distance."""
    cut, one, two = pair.mesh, pair.gear_1, pair.gear_2
    mesh = make_mesh(
        one.teeth + two.teeth,
        cut.module,
        helix_angle,
        distance,
        cut.rack,
        cut.planets,
        cut.tip_shortening,
        cut.planet_rim,
        cut.idler,
        cut.planet_inertia,
    )
    path = one.active_curvature + two.active_curvature - line_of_action(mesh)
    return Pair(mesh, one, two, path / base_pitch(mesh))


@compiled
def backlash(pair: Pair) -> float:
    """By how much the two teeth are thinner than would fill the mesh, in the normal section."""
    mesh = pair.mesh
    spare_shift = mesh.shift_sum - pair.gear_1.generating_shift - pair.gear_2.generating_shift
    return 2 * mesh.module * mesh.tan_alpha_n * spare_shift


@compiled
def other_planet_pair(pair: Pair, helix_angle: float, mate_teeth: float) -> Pair:
    """The planet's mesh with its other mate: the ring, whose teeth are negative, or the sun."""
    known = pair.mesh
    planet = pair.gear_2 if mate_teeth < 0 else pair.gear_1
    mesh = make_mesh(
        planet.teeth + mate_teeth,
        known.module,
        helix_angle,
        known.centre_distance,
        known.rack,
        known.planets,
        known.tip_shortening,
        known.planet_rim,
        known.idler,
        1.0,
    )
    teeth_1, teeth_2, shift_1 = planet.teeth, mate_teeth, planet.shift
    if mate_teeth > 0:  # the sun is gear 1
        teeth_1, teeth_2, shift_1 = mate_teeth, planet.teeth, mesh.shift_sum - planet.shift
    return make_pair(mesh, teeth_1, teeth_2, shift_1)


@compiled
def working_pressure_angle(mesh: Mesh) -> float:
    """α_wn, in the normal section, in degrees."""
    return math.degrees(math.asin(mesh.sin_alpha_wt * mesh.cos_beta_b))


@compiled
def line_of_action(mesh: Mesh) -> float:
    """Length of the common tangent between the two base circles."""
    return mesh.centre_distance * mesh.sin_alpha_wt


@compiled
def base_pitch(mesh: Mesh) -> float:
    """p_bt, the pitch on the base circle in the transverse plane."""
    return math.pi * mesh.module * mesh.cos_alpha_t / mesh.cos_beta


@compiled
def pitch_curvature(mesh: Mesh, teeth_1: float, teeth_2: float) -> float:
    """Relative radius of curvature at the pitch point, ρ₁·ρ₂/(ρ₁ + ρ₂)."""
    return line_of_action(mesh) * teeth_1 * teeth_2 / (teeth_1 + teeth_2) ** 2


@compiled
def virtual_teeth(mesh: Mesh, gear: Gear) -> float:
    """Teeth of the spur gear that has this gear's normal section."""
    return gear.teeth / (mesh.cos_beta_b**2 * mesh.cos_beta)


@compiled
def meshes_per_turn(mesh: Mesh) -> tuple[float, float]:
    """How often a flank of each gear is loaded in a turn, seen from the carrier."""
    return (mesh.planets, 1.0) if mesh.centre_distance > 0 else (1.0, mesh.planets)


@register_jitable  # type: ignore[untyped-decorator]
def shaper_sizes(rack: Rack, ring_teeth: float) -> tuple[float, float]:
    """The teeth of the cutter for a ring with so many, and the radius of its tips in modules."""
    teeth = rack.shaper_teeth
    if math.isnan(teeth):
        teeth = min(ring_teeth / 2, _MOST_SHAPER_TEETH)
    return teeth, min(rack.root_radius, _SHAPER_TIP_RADIUS)


@compiled
def ring_shaper(mesh: Mesh, ring: Gear) -> Shaper:
    """The cutter of an internal gear, in the normal section."""
    rack, ring_teeth = mesh.rack, -virtual_teeth(mesh, ring)
    cutter_teeth, tip_radius = shaper_sizes(rack, -ring.teeth)
    return set_up_shaper(
        ring_teeth,
        ring.generating_shift,
        math.radians(rack.pressure_angle),
        rack.dedendum,
        cutter_teeth * ring_teeth / -ring.teeth,
        tip_radius,
    )


@compiled
def total_contact_ratio(pair: Pair, face_width: float) -> float:
    """ε_γ = ε_α + ε_β."""
    return pair.transverse_contact_ratio + face_width * pair.mesh.overlap_per_width


@compiled
def capped_overlap(mesh: Mesh, face_width: float) -> float:
    """ε_β, capped at 1 as the rating factors want it."""
    return min(face_width * mesh.overlap_per_width, 1.0)


@compiled
def credited_contact_ratio(pair: Pair) -> float:
    """The ε_α that shares the load."""
    eps_alpha = pair.transverse_contact_ratio
    return MOST_CONTACT_RATIO if eps_alpha > MOST_CONTACT_RATIO else eps_alpha


@compiled
def least_contact_length(pair: Pair, face_width: float) -> float:
    """For ε_α < 1: the least total length of the lines of contact, over that of one full line."""
    eps_alpha, eps_beta = pair.transverse_contact_ratio, face_width * pair.mesh.overlap_per_width
    fraction = eps_beta % 1
    return eps_alpha - min(eps_alpha * fraction, (1 - eps_alpha) * (1 - fraction)) / eps_beta


@compiled
def ring_form_diameter(mesh: Mesh, ring: Gear) -> float:
    """Where an internal gear's involute ends and its fillet starts."""
    shaper = ring_shaper(mesh, ring)
    return ring.diameter - (2 * shaper.form_radius - shaper.ring_teeth) * mesh.module


@compiled
def undercut_margin(pair: Pair) -> float:
    """How far the worse gear's shift is above the least that avoids undercut."""
    mesh, one, two = pair.mesh, pair.gear_1, pair.gear_2
    least = undercut_margin_of(mesh, one.teeth, one.shift)
    return min(least, undercut_margin_of(mesh, two.teeth, two.shift)) if two.teeth > 0 else least


@compiled
def root_form_clearance(pair: Pair) -> float:
    """Along the line of action, from where the involute starts to where the mate's tip meets it."""
    mesh, one, two = pair.mesh, pair.gear_1, pair.gear_2
    if two.teeth > 0:
        form_2 = _form_curvature(mesh, two.teeth, two.shift)
    else:
        form_2 = -math.sqrt(ring_form_diameter(mesh, two) ** 2 - two.base_diameter**2) / 2
    return line_of_action(mesh) - max(
        two.tip_curvature + _form_curvature(mesh, one.teeth, one.shift), one.tip_curvature + form_2
    )


@compiled
def specific_sliding(pair: Pair) -> float:
    """The greater of the two roots' sliding over rolling speed, where contact starts and ends."""
    one, two, length = pair.gear_1, pair.gear_2, line_of_action(pair.mesh)
    ratio = two.teeth / one.teeth
    least = _LEAST_CURVATURE * pair.mesh.module
    tip_1, tip_2 = one.active_curvature, two.active_curvature
    root_1 = tip_2 / (ratio * max(length - tip_2, least)) - 1
    root_2 = abs(ratio) * tip_1 / max(math.copysign(1.0, ratio) * (length - tip_1), least) - 1
    return max(root_1, root_2)


@compiled
def _tip_thickness(mesh: Mesh, gear: Gear) -> float:
    """s_an, in the normal section."""
    tan_alpha_t = mesh.sin_alpha_t / mesh.cos_alpha_t
    tan_alpha_at = 2 * gear.tip_curvature / gear.base_diameter
    spread = tan_alpha_t - tan_alpha_at
    involutes = spread - math.atan(spread / (1 + tan_alpha_t * tan_alpha_at))  # inv α_t − inv α_at
    half_angle = (math.pi / 2 + 2 * gear.generating_shift * mesh.tan_alpha_n) / gear.teeth
    half_angle += involutes
    tan_beta_a = mesh.sin_beta * gear.tip_diameter / (gear.teeth * mesh.module)
    return gear.tip_diameter * half_angle / math.sqrt(1 + tan_beta_a**2)


@compiled
def tip_thickness_ratio(pair: Pair) -> float:
    """Normal thickness of the thinner tip, in modules."""
    mesh = pair.mesh
    return min(_tip_thickness(mesh, pair.gear_1), _tip_thickness(mesh, pair.gear_2)) / mesh.module


@compiled
def ring_tips_clear(pair: Pair) -> bool:
    """Does the pinion's tip pass the ring's as it leaves the mesh, where their circles cross?"""
    mesh, pinion, ring = pair.mesh, pair.gear_1, pair.gear_2
    a, r_1, r_2 = -mesh.centre_distance, pinion.tip_diameter / 2, -ring.tip_diameter / 2
    cos_1 = (r_2**2 - r_1**2 - a**2) / (2 * a * r_1)
    if not abs(cos_1) < 1:
        return False
    working = mesh.sin_alpha_wt / mesh.cos_alpha_wt - math.acos(mesh.cos_alpha_wt)
    tip_1 = involute_at_roll(2 * pinion.tip_curvature / pinion.base_diameter)
    tip_2 = involute_at_roll(2 * ring.tip_curvature / ring.base_diameter)
    turned = (math.acos(cos_1) + tip_1 - working) * pinion.teeth / -ring.teeth
    return turned + working - tip_2 >= math.acos((a + r_1 * cos_1) / r_2)
