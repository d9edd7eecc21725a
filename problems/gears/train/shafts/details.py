"""The tables, notes and bending lines of one train's shafts. Without shafts there are none."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from problems.gears.common.inputs import RatingInputs
from problems.gears.train.rating import Trains
from problems.gears.train.shafts.model import Bays, LoadedShaft
from problems.gears.train.shafts.rating import GEARS
from problems.shafts.assembly import Part
from problems.shafts.checks import missed
from problems.shafts.outputs import SHAFT_OUTPUTS
from problems.shafts.tables import bearing_row, calculated_ratings, length_rows, number, too_fast
from synth import Curve, Figure, Problem
from synth.authoring import Table


def _offset(trains: Trains, shaft: LoadedShaft) -> float:
    """Of its own front wall, from the train's."""
    return float(number(trains.places[trains.bays.spanned_by(shaft.number)[0]].start))


def _carried(bays: Bays, shaft: int, part: Part) -> str:
    if not part.carries:
        return {"journal": "bearing", "stub": "splines or key"}.get(part.role, "")
    stage = int(part.carries[0])
    held = "cut on the shaft" if part.role == "cut" else "pressed on or splined"
    return f"{GEARS[dict(bays.gears_on(shaft))[stage]]} of stage {stage}, {held}"


def tables(trains: Trains) -> dict[str, Table]:
    if trains.shafts is None:
        return {}
    lengths, bearings = [], []
    for own, shaft in trains.shafts.shafts.items():
        for row in length_rows(f"shaft {own}", shaft.shaft, partial(_carried, trains.bays, own)):
            lengths.append(row | {"start": round(row["start"] + _offset(trains, shaft), 9)})
    for shaft, support, bearing, rated in trains.shafts.bearings:
        row = bearing_row(shaft.shaft, support, bearing, rated)
        bearings.append(row | {"position": round(row["position"] + _offset(trains, shaft), 9)})
    return {"bearings": bearings, "shafts": lengths}


def bending_lines(trains: Trains) -> Iterator[Figure]:
    if trains.shafts is None:
        return
    curves = [
        Curve(
            f"shaft {own}",
            shaft.shaft.stations[0] + _offset(trains, shaft),
            np.abs(shaft.along("deflection")).max(axis=0)[0],
        )
        for own, shaft in trains.shafts.shafts.items()
    ]
    yield Figure(
        "Bending lines of the shafts",
        "Along the shafts (mm)",
        "Deflection (mm)",
        curves,
        caption="The resultant of the two planes under the greatest torque, in the worse sense of "
        "rotation.",
    )


def misses(trains: Trains, problem: Problem) -> Iterator[str]:
    for output in dict.fromkeys(check.output for check in trains.checks):
        if miss := missed(trains.checks, output, problem.limits.get(output)):
            unit = SHAFT_OUTPUTS[output].unit if output in SHAFT_OUTPUTS else "mm"
            found = f"{float(f'{miss[0]:.4g}'):g} {unit}".strip()  # 18550 h, and not 1.855e+04
            yield f"Warning: {output} is {found} for {miss[1]}."


def notes(trains: Trains, inputs: RatingInputs) -> Iterator[str]:
    pairs, shafts = trains.bays.pairs, trains.shafts
    helical = [stage for stage, pair in pairs.items() if pair["helix_angle"].any()]
    if trains.train.reducer and any(stage + 1 in helical for stage in helical):
        hands = [
            f"{'right' if number(pairs[stage]['hand']) > 0 else 'left'} in stage {stage}"
            for stage in helical
        ]
        yield f"The pinion's hand is {', '.join(hands)}. Each wheel has the other hand."
    if shafts is None:
        return
    yield from calculated_ratings({"bearings": shafts.model.catalogue.main})
    for _, support, bearing, rated in shafts.bearings:
        yield from too_fast(support.shaft, support, bearing, rated)
    if inputs.load_factors.face_contact is not None:
        yield "K_Hbeta is given, so the shafts' slopes do not count in the gears' rating."
    yield "The shafts and bearings are rated for either sense of rotation, in a rigid casing."
    ends = {"input": 1, "output": len(trains.layout) + 1}
    wheels = shafts.model.given.wheels()
    if free := [end for end, own in ends.items() if own in shafts.shafts and end not in wheels]:
        yield (
            f"No side load is counted on the end of the {' or the '.join(free)} shaft. For a "
            f"sprocket or pulley there, give {' or '.join(f'shafts.{end}_wheel' for end in free)}."
        )
