"""The tables, notes and drawings of a gearbox's gears."""

from collections.abc import Iterator

import numpy as np

from problems.gears.common import validity
from problems.gears.gearbox import figures, parts, rating
from problems.gears.gearbox.inputs import BoxInputs
from problems.gears.gearbox.outputs import IDLER_COLUMNS, MESH_COLUMNS
from problems.gears.gearbox.rating import Pairs
from problems.gears.shop.details import with_gearbox
from synth import Details, Problem
from synth.authoring import Design, Table


def pairs_of(inputs: BoxInputs, design: Design) -> Pairs:
    """On rigid shafts."""
    columns = {name: np.array([value]) for name, value in design.items()}
    return rating.first_box(rating.rate_meshes(inputs, inputs.conditions(), columns))


def tables(inputs: BoxInputs, pairs: Pairs) -> dict[str, Table]:
    left_out = {"crowning_height", "tip_relief"} - {*inputs.modifications()}
    if inputs.load_factors.face_contact is not None:
        left_out.add("face_contact_factor")
    columns = [name for name in MESH_COLUMNS if name not in left_out]
    meshes = [
        {"name": name, **{column: pair[column] for column in columns if column in pair}}
        for name, pair in pairs.items()
    ]
    idlers = [
        {c: pair[c] for c in IDLER_COLUMNS} for pair in pairs.values() if "idler_teeth" in pair
    ]
    return {"meshes": meshes, "idler": idlers} if idlers else {"meshes": meshes}


def cautions(inputs: BoxInputs, pairs: Pairs) -> Iterator[str]:
    yield from validity.cautions(inputs, pairs)
    if inputs.has_reverse():
        yield "The reverse's three gears keep their full tips, and its idler meshes with both."
    yield from parts.hand_notes(pairs)


def describe(inputs: BoxInputs, _: Problem, design: Design) -> Details:
    return describe_pairs(inputs, pairs_of(inputs, design), design["centre_distance"])


def describe_pairs(inputs: BoxInputs, pairs: Pairs, distance: float) -> Details:
    """Of a box whose shafts are not designed."""
    unchecked = [
        "Shafts and bearings are not checked, and mass is of solid gear blanks only. To design "
        "them too, add shafts = {}. The box will be larger.",
        *validity.unchecked(inputs),
    ]
    notes = []
    if inputs.load_factors.face_contact is None:
        notes.append(
            f"K_Hbeta is calculated for accuracy grade {inputs.accuracy_grade} with no bending of "
            "the shafts."
        )
    gears = parts.gear_parts(inputs, parts.side_by_side(pairs, distance), distance, {})
    pictured = [*figures.sketched_shafts(inputs, gears, distance), *gears.values()]
    placing = figures.placing(inputs, pairs, distance)
    caption = (
        f"{placing} Each gear shows its teeth, tip and root. The gaps, and any shaft that the "
        "study does not give, are drawn for illustration."
    )
    details = Details(
        tables=tables(inputs, pairs),
        notes=[*notes, *cautions(inputs, pairs)],
        unchecked=unchecked,
        figures=[figures.section(pictured, distance, caption)],
    )
    caption = f"{placing} The shafts are not designed, and the gaps are for illustration."
    return with_gearbox(details, inputs, list(gears.values()), caption)
