"""The tables, notes and figures of one whole gearbox."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from problems.gears.common import validity
from problems.gears.gearbox import details as gear_details
from problems.gears.gearbox.figures import placing, section
from problems.gears.gearbox.rating import Pairs, first_box
from problems.gears.gearbox.whole import checks, figures
from problems.gears.gearbox.whole.checks import as_bearing, named
from problems.gears.gearbox.whole.outputs import WHOLE_OUTPUTS
from problems.gears.gearbox.whole.parts import parts_of
from problems.gears.gearbox.whole.rating import Boxes, Model
from problems.gears.gearbox.whole.search import WholeSearch
from problems.gears.shop.details import with_gearbox
from problems.shafts.assembly import PILOT, Part
from problems.shafts.checks import missed
from problems.shafts.tables import (
    bearing_row,
    calculated_ratings,
    length_rows,
    number,
    position,
    sizes_of,
    too_fast,
)
from synth import Details, Problem
from synth.authoring import Design, Table

# What it means to miss each limit, and what would help.
_MISSES = {
    "shaft_deflection": ("No shaft that fits is stiff enough", "a narrower synchroniser"),
    "shaft_slope": ("No shaft that fits is stiff enough", "a narrower synchroniser"),
    "shaft_safety": ("No shaft that fits is strong enough", "a stronger steel"),
    "shaft_clearance": ("The shaft does not fit", "smaller modules"),
    "bearing_life": (
        "No bearing that fits lasts long enough",
        "stronger bearings in shafts.bearings",
    ),
    "bearing_static_safety": (
        "No bearing that fits carries the load",
        "stronger bearings in shafts.bearings",
    ),
    "bearing_tilt": ("The shaft tilts its bearing too far", "a narrower synchroniser"),
    "bearing_speed": ("The bearing that fits turns too fast", "a lower speed"),
    "bearing_gap": ("The bearings do not fit side by side", "smaller bearings in shafts.bearings"),
    "needle_safety": ("No needle bearing that fits carries the load", "smaller helix angles"),
    "shoulder_height": (
        "No bearing is small enough for the shaft",
        "smaller bores in shafts.bearings",
    ),
    "width_margin": ("There is too little room along the shaft", "a greater pair_width"),
}
_CARRIED = {
    "cut": "{}, cut on the shaft",
    "splined": "{}, on splines",
    "loose": "{}, loose",
    "hub": "synchroniser",
    "journal": "bearing",
    "stub": "splines",
}


def describe(model: Model, search: WholeSearch, problem: Problem, design: Design) -> Details:
    columns = {name: np.array([design[name]]) for name in problem.variables}
    box = Boxes(model, design["layout"], columns)
    pairs = _placed(box)
    tables = gear_details.tables(model.inputs, pairs) | {
        "bearings": _bearing_rows(box),
        "needle_bearings": list(_needle_rows(box, pairs)),
        "synchronisers": _synchroniser_rows(box, design["layout"]),
        "shafts": [
            row
            for name, shaft in box.frame.shafts.items()
            for row in length_rows(name, shaft, _carried)
        ],
    }
    bound, distance = search.bound(problem), design["centre_distance"]
    parts, caption = parts_of(box, pairs, tables), placing(model.inputs, pairs, distance)
    assumed = "The synchronisers' diameters are assumed."
    picture = section(
        parts, distance, f"{caption} Each gear shows its teeth, tip and root. {assumed}"
    )
    details = Details(
        outputs={} if bound is None else {"centre_distance_bound": bound},
        tables=tables,
        notes=[*_misses(box, problem), *_notes(box), *gear_details.cautions(model.inputs, pairs)],
        unchecked=[_not_rated(model), *validity.unchecked(model.inputs)],
        figures=[picture, *figures.bending_lines(box)],
    )
    left_out = "The case, splines, washers, circlips and seals are not designed."
    return with_gearbox(details, model.inputs, parts, f"{caption} {assumed} {left_out}")


def _placed(box: Boxes) -> Pairs:
    pairs, driving = first_box(box.pairs), box.frame.shafts[box.model.framer.driving]
    for name, pair in pairs.items():
        pair["position"] = position(driving, driving.seats[name].station)
        pair["shaft_slope"] = 1000 * max(map(number, box.slopes[name]))
    return pairs


def _carried(part: Part) -> str:
    if part.carries == (PILOT,):
        return "pilot bearing"
    return _CARRIED.get(part.role, "").format(*map(named, part.carries))


def _bearing_rows(box: Boxes) -> Table:
    rows = [
        bearing_row(box.frame.shafts[support.shaft], support, bearing, rated)
        for support, bearing, rated in box.bearings
    ]
    if pilot := box.frame.pilot:
        bearing, (load, turns) = (
            as_bearing(box.model.framer.catalogue.cages, pilot),
            box.response.pilot(),
        )
        life, static = map(number, checks.rolling_cage(bearing, load, turns))
        output = box.frame.shafts["output"]
        row = {"shaft": "output", "position": position(output, output.bearings[0])}
        row |= sizes_of(bearing) | {"radial_load": load.max(), "axial_load": 0.0}
        row["designation"] = "2 x " * (number(pilot.rows) > 1) + row["designation"]
        rows.insert(-1, row | {"static_safety": static, "life": life})
    return rows


def _needle_rows(box: Boxes, pairs: Pairs) -> Iterator[dict[str, Any]]:
    framer = box.model.framer

    def row(mesh: str, shaft: str, bearing: Any, rows: Any, safety: Any) -> dict[str, Any]:
        sizes = {
            name: size
            for name, size in sizes_of(bearing).items()
            if name not in ("kind", "dynamic_rating")
        }
        place = {"gear": mesh, "shaft": shaft, "position": pairs[mesh]["position"]}
        return place | sizes | {"rows": int(number(rows)), "static_safety": number(safety)}

    safeties = checks.loose_gear_safeties(framer, box.response, box.design["pair_width"])
    for (shaft, mesh), safety in safeties.items():
        if cage := box.frame.shafts[shaft].seats[mesh].cage:
            yield row(mesh, shaft, as_bearing(framer.catalogue.cages, cage), cage.rows, safety)
    if box.idler and box.model.reverse:
        yield row(
            box.model.reverse.name, "idler", box.idler.cage, box.idler.rows, box.idler.static_safety
        )


def _synchroniser_rows(box: Boxes, layout: str) -> Table:
    hubs, width = [], box.model.framer.synchroniser
    for name, shaft in box.frame.shafts.items():
        starts = np.cumsum(
            [position(box.frame.shafts[name], 0), *(number(part.length) for part in shaft.parts)]
        )
        for index, part in enumerate(shaft.parts):
            if part.role == "hub":
                start = starts[index - (shaft.parts[index - 1].role == "cone")]
                hubs.append(
                    {"shaft": name, "position": round(start + width / 2, 9), "width": width}
                )
    hubs.sort(key=lambda hub: hub["position"])
    return [
        {"gears": gears.replace("-", " and "), **hub}
        for gears, hub in zip(layout.split(), hubs, strict=True)
    ]


def _misses(box: Boxes, problem: Problem) -> Iterator[str]:
    for output, (meaning, help_) in _MISSES.items():
        if miss := missed(box.checks, output, problem.limits.get(output)):
            value, place = miss
            found = f"{output} is {float(f'{value:.4g}'):g} {WHOLE_OUTPUTS[output].unit}".strip()
            yield (
                f"Warning: {found} for {place}."
                if problem.is_fixed
                else f"Warning: {meaning[0].lower()}{meaning[1:]}. In the nearest box, {found} for "
                f"{place}. Try a greater centre distance, or {help_}."
            )


def _notes(box: Boxes) -> Iterator[str]:
    inputs, catalogue = box.model.inputs, box.model.framer.catalogue
    yield from calculated_ratings({"bearings": catalogue.main, "needle cages": catalogue.cages})
    for support, bearing, rated in box.bearings:
        yield from too_fast(checks.the(support.shaft), support, bearing, rated)
    if inputs.load_factors.face_contact is not None:
        yield "K_Hbeta is given, so the shafts' slopes do not count in the gears' rating."
    if any(pair["helix_angle"].any() for pair in box.pairs.values()):
        yield "Cut the helices so that, in drive, they push the output shaft towards its tail."
    if box.idler:
        yield (
            "The idler lies on the side from which the pinion's teeth come up to the plane of the "
            "shafts. Its pin is held at both ends."
        )
    if "output" not in box.model.framer.given.wheels() and not inputs.has_layshaft:
        yield (
            "Warning: the output shaft is taken to carry torque alone at its end. A sprocket or a "
            "final-drive pinion there needs a larger shaft and bearing: give shafts.output_wheel."
        )


def _not_rated(model: Model) -> str:
    wheels = model.framer.given.wheels()
    return (
        "The case is taken as rigid. It is not rated, and nor are the splines, the synchronisers, "
        f"or {'the thrust of a wheel' if wheels else 'any side load'} on a shaft's end."
    )
