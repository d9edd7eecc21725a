"""Rate a spur or helical pair to ISO 6336, or size one."""

from collections.abc import Iterator
from functools import partial

from problems.gears.common import validity
from problems.gears.iso6336.steps import RING_RIM
from problems.gears.pair import rating, variables
from problems.gears.pair.figures import teeth_in_mesh
from problems.gears.pair.inputs import Inputs
from problems.gears.pair.outputs import GEAR_COLUMNS, OUTPUTS, SUMMARY
from problems.gears.pair.parts import parts_of
from problems.gears.shop.details import with_gears
from synth import Details, Limit, Problem
from synth.authoring import Design

__all__ = ["Inputs", "build"]

_MIN_TIP_CLEARANCE = 0.1  # modules
_MAX_OFFSET = 0.3  # s/l, for which ISO 6336-1 gives K′ (figure 13)
_SOLID_RIM = 1.2  # tooth depths, from which Y_B is 1
_NOT_RATED = "Not rated: micropitting, wear, the shafts and their bearings, and cooling."


def build(inputs: Inputs) -> Problem:
    limits = inputs.pair_limits()
    if inputs.ratio is not None:
        limits["ratio_error"] = Limit(max=inputs.ratio_tolerance)
    if inputs.width_ratio is not None:
        limits["width_ratio"] = Limit(max=inputs.width_ratio)
    if not inputs.shorten_tips:
        limits["tip_clearance_ratio"] = Limit(min=_MIN_TIP_CLEARANCE)
    conditions = inputs.conditions()
    valid_range = validity.range_of_one_pair(conditions)
    if inputs.pinion_shaft:
        limits["shaft_clearance"] = valid_range["bearing_clearance"] = Limit(min=0)
    return Problem(
        variables.declare(inputs),
        partial(rating.evaluate, inputs, conditions, inputs.load_bins()),
        minimise=["centre_distance"],
        limits=limits,
        valid_range=valid_range,
        outputs=OUTPUTS,
        summary=(*SUMMARY, *inputs.modifications()),
        sources=inputs.sources(),
        prepare=partial(variables.prepare, inputs),
        details=partial(_details, inputs),
    )


def _details(inputs: Inputs, _: Problem, design: Design) -> Details:
    gears = [
        {"gear": gear, **{name: design[f"{name}_{gear}"] for name in GEAR_COLUMNS}}
        for gear in (1, 2)
    ]
    notes = [*validity.cautions(inputs, {"": design}), *_shaft_notes(inputs, design)]
    if design["teeth_2"] < 0:
        notes += validity.ring_tip_notes(inputs, design, "ring")
        notes.append(
            f"The ring needs a rim of {RING_RIM * design['module']:.4g} mm under its roots."
        )
    if design["root_form_clearance"] < 0 <= design["undercut_margin"]:
        notes.append(
            "Warning: a tip runs into its mate's root fillet, where ISO 6336 does not hold. "
            "Shorter tips, or a smaller rack.root_radius, would clear it."
        )
    if design["helix_angle"]:
        notes.append("Gear 1 is drawn with a right hand. Both hands may be reversed.")
    parts = parts_of(design, inputs.conditions().rack)
    details = Details(
        tables={"gears": gears},
        notes=notes,
        unchecked=[*validity.unchecked(inputs), _NOT_RATED],
        figures=[teeth_in_mesh(design, parts)],
    )
    return with_gears(details, inputs, parts)


def _shaft_notes(inputs: Inputs, design: Design) -> Iterator[str]:
    shaft, calculated = inputs.pinion_shaft, inputs.load_factors.face_contact is None
    if shaft is None:
        if calculated and not inputs.shaft_slope:
            yield (
                f"K_Hbeta is calculated for accuracy grade {inputs.accuracy_grade}, with the "
                "pinion assumed midway between its bearings. Otherwise give pinion_shaft."
            )
        return
    if calculated and (share := inputs.accuracy().offset / shaft.bearing_span) > _MAX_OFFSET:
        yield (
            f"Warning: the pinion is {share:.2f} of the span from "
            f"{'its near bearing' if shaft.is_overhung else 'mid-span'}, outside the range of "
            f"ISO 6336-1, which ends at {_MAX_OFFSET}. K_Hbeta is an extrapolation."
        )
    depth = (design["tip_diameter_1"] - design["root_diameter_1"]) / 2
    if 0 <= design["shaft_clearance"] < _SOLID_RIM * depth:
        yield "Cut the pinion on its shaft: with a bore, its rim would be too thin for this rating."
