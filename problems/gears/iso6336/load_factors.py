"""Load factors by ISO 6336-1:2019 for solid steel gears, crowned or not.

K_v and K_α follow method B, and K_Hβ method C. Deviations are in µm, and a `load` is the
tangential force for each mm of face width, in N/mm. `steels` are those of the two gears.
"""

import math
from typing import NamedTuple

from problems.gears.geometry import Pair, meshes_per_turn, total_contact_ratio
from problems.gears.iso6336.dynamics import (
    dynamic_factor,
    resonance_margin,
    resonance_ratio,
    stiffness,
)
from problems.gears.iso6336.flank import contact_ratio_factor
from problems.gears.steel import Steel
from synth.authoring import compiled

_COARSEST_GRADE_WITH_RELIEF = 5  # in a coarser one, tip relief earns no credit in K_v
CROWNING_SHARE = 0.5  # of the misalignment: the crowning's height, and what is left (B₁ and B₂)


class LoadFactors(NamedTuple):
    """The factors on the nominal load. Among given ones, NaN asks for one to be calculated."""

    application: float = 1.0  # K_A
    dynamic: float = math.nan  # K_v
    face_contact: float = math.nan  # K_Hβ
    face_root: float = math.nan  # K_Fβ
    transverse_contact: float = math.nan  # K_Hα
    transverse_root: float = math.nan  # K_Fα


class Accuracy(NamedTuple):
    """Manufacturing and mounting accuracy of a pair."""

    grade: float = 6.0  # ISO 1328-1
    tip_relief: float = math.nan  # µm; NaN is what running-in leaves
    shaft_diameter: float = math.inf  # of the pinion's shaft, mm
    bearing_span: float = 0.0
    offset: float = 0.0  # s: from the middle of the span, or if overhung from the near bearing
    overhung: bool = False
    least_dynamic: float = 1.0  # a floor under the calculated K_v
    least_face_contact: float = 1.0  # and under the calculated K_Hβ
    crowned: bool = False  # by C_β = (f_sh + f_ma)/2
    relieved: bool = False  # whether a tip relief that is not given suits the load


@compiled
def tolerances(
    grade: float, module: float, diameter: float, face_width: float
) -> tuple[float, float, float]:
    """Single pitch, profile form and helix slope tolerances of ISO 1328-1:2013, unrounded."""
    scale = math.pow(2.0, (grade - 5) / 2)
    return (
        scale * (0.001 * diameter + 0.4 * module + 5),
        scale * (0.55 * module + 5),
        scale * (0.05 * math.sqrt(diameter) + 0.35 * math.sqrt(face_width) + 4),
    )


@compiled
def after_running_in(
    deviation: float, steels: tuple[Steel, Steel], velocity: float, helix: bool
) -> float:
    """A deviation less the mean of the gears' running-in allowances.

    Those are y_β for a `helix` deviation (ISO 6336-1, 7.5.3.2), and otherwise y_α (8.3.6.2).
    """
    scale = 2.0 if helix else 1.0
    most = math.inf if velocity <= 5 else 12800.0 if velocity <= 10 else 6400.0
    allowances = 0.0
    for steel in steels:
        if steel.surface_hardened:
            allowances += min(scale * 0.075 * deviation, scale * 3.0)
        else:
            allowances += min(scale * min(160 * deviation, most) / steel.contact_limit, deviation)
    return deviation - allowances / 2


@compiled
def _profile_deviations(
    pair: Pair, grade: float, steels: tuple[Steel, Steel], velocity: float
) -> tuple[float, float]:
    """The larger gear's f_pb and f_fα, once run in (ISO 6336-1, formulas 18 and 19)."""
    diameter = max(pair.gear_1.diameter, abs(pair.gear_2.diameter))
    f_pt, f_falpha, _ = tolerances(grade, pair.mesh.module, diameter, 0.0)
    return (
        after_running_in(f_pt * pair.mesh.cos_alpha_t, steels, velocity, False),
        after_running_in(f_falpha, steels, velocity, False),
    )


@compiled
def _relief_by_running_in(steels: tuple[Steel, Steel]) -> float:
    """The mean of the gears' C_ay (ISO 6336-1, table 8)."""
    one, two = steels[0].contact_limit / 97 - 18.45, steels[1].contact_limit / 97 - 18.45
    return (one**2 + two**2) / 36 + 1.5


@compiled
def shaft_misalignment(
    load: float, face_width: float, diameter: float, accuracy: Accuracy
) -> float:
    """f_sh, from the bending and twist of the pinion and its shaft (ISO 6336-1, 7.5.3.5.2).

    The torqued end is not known, so the two are taken to add.
    """
    stiffened = diameter >= 1.15 * accuracy.shaft_diameter
    K_prime = 1.33 if accuracy.overhung else 0.48 if stiffened else 0.8
    span, offset = accuracy.bearing_span, accuracy.offset
    bending = K_prime * span * offset * diameter**2 / accuracy.shaft_diameter**4
    return load * 0.023 * (1 + bending) * (face_width / diameter) ** 2


@compiled
def misalignment(
    pair: Pair, face_width: float, load: float, shaft_slope: float, accuracy: Accuracy
) -> float:
    """The gap across the face, with no proof of the contact pattern (ISO 6336-1, formula 54).

    It is 1.33·f_sh + f_ma of formula 66, and the gap that the slope between the two shafts opens.
    """
    mesh, first, second = pair.mesh, pair.gear_1.diameter, abs(pair.gear_2.diameter)
    f_Hbeta_1 = tolerances(accuracy.grade, mesh.module, first, face_width)[2]
    f_Hbeta_2 = tolerances(accuracy.grade, mesh.module, second, face_width)[2]
    f_sh = shaft_misalignment(load, face_width, min(first, second), accuracy)
    meshes = meshes_per_turn(mesh)[0]
    if meshes > 1:  # every planet twists the sun
        f_sh = max(f_sh, shaft_misalignment(meshes * load, face_width, first, accuracy))
    return 1.33 * f_sh + math.sqrt(f_Hbeta_1**2 + f_Hbeta_2**2) + 1000 * shaft_slope * face_width


@compiled
def face_contact_factor(load: float, misalignment: float, mesh_stiffness: float) -> float:
    """K_Hβ, from F_βy and c_γα (ISO 6336-1, 7.5.1). Above 2, part of the face carries nothing.

    The 0.85 turns c_γα into c_γβ (9.3.3.2).
    """
    excess = misalignment * 0.85 * mesh_stiffness / (2 * load)
    return 1 + excess if excess < 1 else 2 * math.sqrt(excess)


@compiled
def face_root_factor(pair: Pair, face_width: float, face_contact: float) -> float:
    """K_Fβ = K_Hβ^N_F, with b/h taken as at least 3 (ISO 6336-1, 7.6)."""
    one, two = pair.gear_1, pair.gear_2
    depth = max(one.tip_diameter - one.root_diameter, two.tip_diameter - two.root_diameter) / 2
    slenderness = max(face_width / depth, 3.0)
    return math.pow(face_contact, slenderness**2 / (1 + slenderness + slenderness**2))


@compiled
def transverse_factors(pair: Pair, face_width: float, pitch_term: float) -> tuple[float, float]:
    """K_Hα and K_Fα (ISO 6336-1, 8.3.2 to 8.3.5).

    `pitch_term` is c_γα·(f − y_α)/(F_tH/b), where f is the greater of f_pb and f_fα.
    """
    eps_alpha, eps_gamma = pair.transverse_contact_ratio, total_contact_ratio(pair, face_width)
    if eps_gamma <= 2:
        factor = eps_gamma / 2 * (0.9 + 0.4 * pitch_term)
    else:
        factor = 0.9 + 0.4 * math.sqrt(2 * (eps_gamma - 1) / eps_gamma) * pitch_term
    one_pair_flank = eps_gamma / (eps_alpha * contact_ratio_factor(pair, face_width) ** 2)
    one_pair_root = eps_gamma / (0.25 * eps_alpha + 0.75)
    return max(min(factor, one_pair_flank), 1.0), max(min(factor, one_pair_root), 1.0)


@compiled
def _given_or(given: float, calculated: float) -> float:
    return calculated if math.isnan(given) else given


@compiled
def least_load_factors(given: LoadFactors) -> tuple[float, float]:
    """Lower bounds on the products for flank and root: every calculated factor is at least 1."""
    shared = given.application * _given_or(given.dynamic, 1.0)
    return (
        shared * _given_or(given.face_contact, 1.0) * _given_or(given.transverse_contact, 1.0),
        shared * _given_or(given.face_root, 1.0) * _given_or(given.transverse_root, 1.0),
    )


@compiled
def least_dynamic_factor(
    pair: Pair,
    widths: tuple[float, float],
    force: float,
    speeds: tuple[float, float],
    given: LoadFactors,
    accuracy: Accuracy,
    steel: Steel,
    ring_steel: Steel,
) -> float:
    """A lower bound on K_v over these ranges of face width and speed.

    Below resonance, K_v grows with both, but for the effects of overlap and of tip relief.
    """
    if not math.isnan(given.dynamic):
        return given.dynamic
    teeth, load = pair.gear_1.teeth, given.application * force / widths[1]
    N = resonance_ratio(pair, speeds[1] * teeth, stiffness(pair, load)[1])
    if not (N < 1 and resonance_margin(N, load) >= 0):
        return accuracy.least_dynamic
    load = given.application * force / widths[0]
    single, c_gamma = stiffness(pair, load)
    own_ring = pair.gear_2.teeth < 0 and not math.isnan(ring_steel.contact_limit)
    velocity = math.pi * pair.gear_1.diameter * speeds[0] / 60_000
    steels = (steel, ring_steel if own_ring else steel)
    f_pb, f_falpha = _profile_deviations(pair, accuracy.grade, steels, velocity)
    K_v = dynamic_factor(
        resonance_ratio(pair, speeds[0] * teeth, c_gamma),
        load,
        total_contact_ratio(pair, widths[1]),
        single * f_pb / load,
        single * f_falpha / load,
        0.0 if accuracy.grade <= _COARSEST_GRADE_WITH_RELIEF else 1.0,
    )
    return max(K_v, accuracy.least_dynamic)


@compiled
def load_factors(
    pair: Pair,
    coupled: Pair,
    face_width: float,
    force: float,
    speed: float,
    shaft_slope: float,
    given: LoadFactors,
    accuracy: Accuracy,
    steel: Steel,
    ring_steel: Steel,
) -> LoadFactors:
    """The given factors, and the others calculated from them. `speed` is gear 1's, in rpm.

    `coupled` is a planet's other mesh, or else the pair itself. The greater of their two K_v acts
    on both (ISO 6336-1, 6.5.8.4). `shaft_slope` is in the plane of action, in radians.
    """
    flank = given.dynamic + given.face_contact + given.transverse_contact
    if not math.isnan(flank + given.face_root + given.transverse_root):  # all are given
        return given
    velocity = math.pi * pair.gear_1.diameter * speed / 60_000
    load = given.application * force / face_width

    relief_counts = accuracy.grade <= _COARSEST_GRADE_WITH_RELIEF
    K_v, steels = accuracy.least_dynamic, (steel, steel)
    c_gamma = f_pb = f_falpha = math.nan
    uncoupled = coupled.gear_2.teeth == pair.gear_2.teeth
    for is_own in range(int(uncoupled), 2):  # the pair itself comes last, and leaves its values
        each = pair if is_own else coupled
        steels = (steel, ring_steel if each.gear_2.teeth < 0 else steel)
        single, c_gamma = stiffness(each, load)
        f_pb, f_falpha = _profile_deviations(each, accuracy.grade, steels, velocity)
        relief = _given_or(accuracy.tip_relief, _relief_by_running_in(steels))
        calculated = dynamic_factor(
            resonance_ratio(each, speed * pair.gear_1.teeth, c_gamma),
            load,
            total_contact_ratio(each, face_width),
            single * f_pb / load,
            single * f_falpha / load,
            abs(1 - single * relief / load) if relief_counts else 1.0,
        )
        K_v = max(calculated, K_v)
    K_v = _given_or(given.dynamic, K_v)

    mean_load = load * K_v  # F_m/b (7.2.2)
    gap = misalignment(pair, face_width, mean_load, shaft_slope, accuracy)
    F_betax = max(gap * (CROWNING_SHARE if accuracy.crowned else 1.0), 0.005 * mean_load)
    F_betay = after_running_in(F_betax, steels, velocity, True)
    K_Hbeta = max(face_contact_factor(mean_load, F_betay, c_gamma), accuracy.least_face_contact)
    K_Hbeta = _given_or(given.face_contact, K_Hbeta)

    K_Halpha, K_Falpha = transverse_factors(
        pair, face_width, c_gamma * max(f_pb, f_falpha) / (mean_load * K_Hbeta)
    )
    return LoadFactors(
        given.application,
        K_v,
        K_Hbeta,
        _given_or(given.face_root, face_root_factor(pair, face_width, K_Hbeta)),
        _given_or(given.transverse_contact, K_Halpha),
        _given_or(given.transverse_root, K_Falpha),
    )
