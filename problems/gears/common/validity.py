"""Where the rating holds: the range that a search keeps to, and the warnings outside it."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from problems.gears.common.inputs import LEAST_CONTACT_RATIO, RatingInputs
from problems.gears.iso6336.dynamics import LIGHT_LOAD
from problems.gears.iso6336.scuffing import COARSEST_GRADE_WITH_RELIEF
from problems.gears.rating import CONTACT_RATIO_RANGE, Conditions
from synth import Limit, Problem
from synth.authoring import Array, Columns, Variable

MOST_SLIDING = 3.0  # the customary bound on specific sliding
LEAST_FACE_MODULES = 3.0  # a narrower tooth is no longer the wide beam that the formulas assume
_CONTACT_RATIOS = Limit(min=CONTACT_RATIO_RANGE[0], max=CONTACT_RATIO_RANGE[1])
_PRESSURE_ANGLES = Limit(min=15.0, max=25.0)  # at the working pitch circle; ISO 6336-1, clause 1
_MOST_HELIX_ANGLE = 30.0  # the same clause
_MOST_PROVEN_HELIX_ANGLE = 25.0  # above it, ISO 6336-3 wants Y_β confirmed by experience
_NOTCH_PARAMETERS = Limit(min=1.0, max=8.0)  # ISO 6336-3, 7.2
_MOST_DYNAMIC_FACTOR = 2.0  # beyond it the flanks may separate; ISO 6336-1, 6.2.6
_MOST_ASPECT_RATIO = {True: 1.2, False: 1.5}  # by surface hardening; ISO 6336-1, 7.3.1
_ROUNDING = 1e-9  # a design that sits on a limit draws no warning

# Outputs of several pairs that are the least, or the greatest, of any one of them. A pair has a
# scuffing_safety only with an oil.
LEAST = (
    *("contact_safety", "root_safety", "transverse_contact_ratio", "contact_ratio"),
    *("tip_thickness_ratio", "undercut_margin", "root_form_clearance"),
    *("least_working_pressure_angle", "least_notch_parameter"),
    *("face_modules", "resonance_margin", "scuffing_safety", "backlash"),
)
GREATEST = (
    *("greatest_working_pressure_angle", "greatest_notch_parameter"),
    *("greatest_transverse_contact_ratio", "aspect_ratio", "dynamic_factor"),
)


def with_extremes(pair: Columns) -> dict[str, Array]:
    """A rated pair, with its own values for the outputs above."""
    notches = pair["notch_parameter_1"], pair["notch_parameter_2"]
    return {
        **pair,
        "least_working_pressure_angle": pair["working_pressure_angle"],
        "greatest_working_pressure_angle": pair["working_pressure_angle"],
        "least_notch_parameter": np.minimum(*notches),
        "greatest_notch_parameter": np.maximum(*notches),
        "greatest_transverse_contact_ratio": pair["transverse_contact_ratio"],
    }


def range_of_one_pair(conditions: Conditions) -> dict[str, Limit]:
    """The valid range, on the outputs of `rate_pairs`."""
    return {
        "transverse_contact_ratio": _CONTACT_RATIOS,
        "working_pressure_angle": _PRESSURE_ANGLES,
        "notch_parameter_1": _NOTCH_PARAMETERS,
        "notch_parameter_2": _NOTCH_PARAMETERS,
        **_one_sided_limits(conditions),
    }


def range_of_several_pairs(conditions: Conditions) -> dict[str, Limit]:
    """The valid range, on the extremes over a gearbox's pairs."""
    return {
        "transverse_contact_ratio": Limit(min=_CONTACT_RATIOS.min),
        "greatest_transverse_contact_ratio": Limit(max=_CONTACT_RATIOS.max),
        "least_working_pressure_angle": Limit(min=_PRESSURE_ANGLES.min),
        "greatest_working_pressure_angle": Limit(max=_PRESSURE_ANGLES.max),
        "least_notch_parameter": Limit(min=_NOTCH_PARAMETERS.min),
        "greatest_notch_parameter": Limit(max=_NOTCH_PARAMETERS.max),
        **_one_sided_limits(conditions),
    }


def _one_sided_limits(conditions: Conditions) -> dict[str, Limit]:
    """A load factor that the study gives needs no range for its formula."""
    limits = {"face_modules": Limit(min=LEAST_FACE_MODULES), "resonance_margin": Limit(min=0)}
    if math.isnan(conditions.factors.face_contact):
        limits["aspect_ratio"] = Limit(max=_MOST_ASPECT_RATIO[conditions.steel.surface_hardened])
    if math.isnan(conditions.factors.dynamic):
        limits["dynamic_factor"] = Limit(max=_MOST_DYNAMIC_FACTOR)
    return limits


def held_to_range(problem: Problem, *chosen: Mapping[str, float]) -> Problem:
    """The problem with its range as limits, widened to admit outputs that the study has `chosen`.

    No search could change those, so they draw a warning, as in a rating.
    """
    admitted = dict(problem.valid_range)
    for name, value in (item for values in chosen for item in values.items()):
        if (valid := admitted.get(name)) and math.isfinite(value):
            low = None if valid.min is None else min(valid.min, value)
            high = None if valid.max is None else max(valid.max, value)
            admitted[name] = Limit(min=low, max=high)
    held = dataclasses.replace(problem, valid_range=admitted).within_range()
    return dataclasses.replace(held, valid_range=problem.valid_range)


def chosen_by_the_rack(inputs: RatingInputs) -> dict[str, float]:
    """Unshifted gears work at the rack's own pressure angle."""
    prefixes = ("", "least_", "greatest_")
    return {f"{prefix}working_pressure_angle": inputs.rack.pressure_angle for prefix in prefixes}


def chosen_by_the_sizes(
    torque: float, diameter: float, module: Variable, face_width: Variable
) -> dict[str, float]:
    """The outputs that no size on offer can improve on, for a gear of at least this `diameter`.

    K_v − 1 grows as the load falls. Where even the smallest pair is lightly loaded, its bound grows
    in step, so that less torque never rules out what more torque allows.
    """
    narrowest = min(max(face_width.low, LEAST_FACE_MODULES * module.low), face_width.high)
    greatest_load = 2000 * torque / (diameter * narrowest)  # N/mm
    lightness = LIGHT_LOAD / greatest_load
    return {
        "face_modules": face_width.high / module.low,
        "dynamic_factor": 1 + (_MOST_DYNAMIC_FACTOR - 1) * lightness,
    }


def chosen_by_the_teeth(pair: Mapping[str, float], face_width: Variable) -> dict[str, float]:
    """The fixed outputs of a rated pair in which nothing is free but, perhaps, the width."""
    by_width = () if face_width.is_fixed else ("face_modules", "aspect_ratio")
    free = ("resonance_margin", "dynamic_factor", *by_width)
    return {name: value for name, value in pair.items() if name not in free}


def counting_the_overlap(problem: Problem, pair: Mapping[str, float]) -> Problem:
    """For helical teeth that the study has fixed, the default limit is on ε_γ if ε_α misses it."""
    name = "transverse_contact_ratio"
    by_default = problem.limits.get(name) is LEAST_CONTACT_RATIO
    if not (by_default and pair["helix_angle"] > 0 and pair[name] < problem.lower_bound(name)):
        return problem
    limits = {"contact_ratio": LEAST_CONTACT_RATIO, **problem.limits}
    del limits[name]
    return dataclasses.replace(problem, limits=limits)


def meshing_fault(pair: Mapping[str, float]) -> str:
    """Why this pair cannot run; "" if it can."""
    if pair["tip_thickness_ratio"] <= 0:
        return "a tooth comes to a point below its tip circle"
    if pair["transverse_contact_ratio"] <= 0:
        return "the flanks never touch"
    if pair["contact_ratio"] <= 1:
        return f"the contact ratio is {pair['contact_ratio']:.3f}, so the teeth lose contact"
    if not math.isfinite(pair["contact_safety"] + pair["root_safety"]):
        return "the teeth interfere, or cannot be cut"
    return ""


def unchecked(inputs: RatingInputs) -> list[str]:
    return [] if inputs.oil else ["Scuffing is not checked. To check it, give oil."]


def _flank_notes(inputs: RatingInputs) -> Iterator[str]:
    """What the rating takes for granted about the flanks and their oil."""
    if inputs.crowning and inputs.load_factors.face_contact is None:
        yield "K_Hbeta assumes the crowning_height of each pair, on one gear or shared by both."
    if inputs.oil is None:
        return
    if inputs.accuracy_grade > COARSEST_GRADE_WITH_RELIEF:
        relief = f"no tip relief, which counts only at grade {COARSEST_GRADE_WITH_RELIEF} or finer"
    elif inputs.tip_relief or (inputs.tip_relief is None and inputs.flank_modification != "none"):
        relief = "the tip_relief of each pair, on both its gears"
    else:
        relief = "no tip relief"
    yield f"The scuffing rating assumes mineral oil, gears that are run in, and {relief}."


def cautions(inputs: RatingInputs, pairs: Mapping[str, Mapping[str, Any]]) -> Iterator[str]:
    """Notes on what the rating of these named pairs assumes, and where it leaves its scope."""
    yield from _flank_notes(inputs)
    given = inputs.load_factors
    pairs_by_note: dict[str, list[str]] = {}
    for name, pair in pairs.items():
        load = given.application * pair["tangential_force"] / pair["face_width"]
        checks = {
            "Warning: the mesh runs in its main resonance, which ISO 6336-1 advises against": (
                pair["resonance_margin"] < -_ROUNDING
            ),
            "The mesh passes through its main resonance at each start. ISO 6336-1 then wants "
            "accuracy grade 5 or finer, and modified flanks": (
                pair["resonance_ratio"] > 1 and pair["resonance_margin"] >= 0
            ),
            "Warning: a transverse contact ratio under 1 is outside the range of ISO 6336. The "
            "stresses are a cautious estimate, with the load on the shortest lines of contact": (
                pair["transverse_contact_ratio"] < 1
            ),
            "Warning: a helix angle above 30 deg is outside the range of ISO 6336": (
                pair["helix_angle"] > _MOST_HELIX_ANGLE
            ),
            "Above 25 deg of helix, ISO 6336-3 wants Y_beta confirmed by experience": (
                pair["helix_angle"] > _MOST_PROVEN_HELIX_ANGLE
            ),
            "Under 100 N/mm of load, calculated load factors are uncertain": (
                load < LIGHT_LOAD and None in (given.dynamic, given.face_contact)
            ),
            "Specific sliding is above 3: check wear, which is not rated": (
                pair["specific_sliding"] > MOST_SLIDING * (1 + _ROUNDING)
            ),
        }
        for note, applies in checks.items():
            if applies:
                pairs_by_note.setdefault(note, []).append(name)
    for note, names in pairs_by_note.items():
        yield f"{note} ({', '.join(names)})." if any(names) else f"{note}."


def ring_tip_notes(inputs: RatingInputs, pair: Mapping[str, Any], ring: str) -> Iterator[str]:
    """A note if the ring's tips are cut back. `ring` names it, as in "stage 1 ring"."""
    addendum = pair["module"] * (inputs.rack.addendum + pair["shift_2"])
    cut = (pair["tip_diameter_2"] - pair["reference_diameter_2"]) / 2 + addendum
    if cut > 1e-6 * pair["module"]:
        yield (
            f"The {ring}'s tips are cut back by {cut:.3g} mm, to a diameter of "
            f"{pair['tip_diameter_2']:.6g} mm, to clear its mate's root fillets."
        )
