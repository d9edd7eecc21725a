"""The parts of a whole gearbox, from its tables."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from problems.gears.common import mounting
from problems.gears.gearbox.parts import IDLER, axes, gear_parts
from problems.gears.gearbox.rating import Pairs
from problems.gears.gearbox.whole.rating import Boxes
from problems.gears.shop.parts import Part, bearings, inserted, on_axis, shaft_name, shafts
from problems.shafts.tables import number
from synth.authoring import Segment, Table

_SLEEVE_SHARE = 0.5  # of a synchroniser's room
Key = tuple[str, str]  # a gear's mesh and shaft


def parts_of(box: Boxes, pairs: Pairs, tables: Mapping[str, Table]) -> list[Part]:
    inputs, distance = box.model.inputs, number(box.design["centre_distance"])
    centres, steel = axes(inputs, pairs, distance), box.model.framer.given.steel_in_words()
    turned = list(shafts(tables["shafts"], centres.__getitem__, steel))
    if box.frame.pilot:
        turned[0] = _with_pocket(box, turned[0])
    cages = {(row["gear"], row["shaft"]): row for row in tables["needle_bearings"]}
    hubs = {key: _hub(box, row, pairs, tables["synchronisers"]) for key, row in cages.items()}
    rows = [_in_rows(box, row) for row in tables["bearings"]]
    rows += [_in_its_hub(box, cages[key], hub) for key, hub in hubs.items()]
    pins = [
        Part(
            "idler_pin",
            "shafts",
            [Segment(hub.start, hub.end, cages[key]["bore"])],
            [on_axis(centres[IDLER])],
            description=f"Pin, diameter {cages[key]['bore']:g}, hardened and ground, to be "
            "lengthened so that the case holds both ends",
            material=steel,
        )
        for key, hub in hubs.items()
        if key[1] == IDLER
    ]
    return [
        *turned,
        *pins,
        *_gears(box, pairs, hubs),
        *bearings(rows, centres.__getitem__),
        *_synchronisers(box, tables, centres),
    ]


def _with_pocket(box: Boxes, input_shaft: Part) -> Part:
    """For the pilot bearing."""
    last, pocket = input_shaft.segments[-1], box.frame.shafts["input"].seats["constant"].bore
    bored = last._replace(start=last.end - number(box.design["pair_width"]), inside=number(pocket))
    size = f"; bored {bored.inside:g} x {bored.end - bored.start:g} for the pilot bearing"
    segments, description = inserted(input_shaft.segments, bored), input_shaft.description + size
    return dataclasses.replace(input_shaft, segments=segments, description=description)


def _in_rows(box: Boxes, row: dict[str, Any]) -> dict[str, Any]:
    """The table has the pilot's cages as one bearing."""
    if row["kind"] != "needle" or not box.frame.pilot:
        return row
    cage = box.model.framer.catalogue.cages.at(box.frame.pilot.number)
    return row | {
        "designation": number(cage.designation),
        "rows": int(number(box.frame.pilot.rows)),
    }


def _hub(box: Boxes, cage: Mapping[str, Any], pairs: Pairs, synchronisers: Table) -> Segment:
    """Of a gear that runs on this cage. It reaches out of its pair's room, to the synchroniser."""
    room, middle = number(box.design["pair_width"]), cage["position"]
    length = number(box.model.framer.hub_length(box.design["pair_width"]))
    side = np.sign(min((each["position"] - middle for each in synchronisers), key=abs))
    start, end = sorted(float(middle + side * each) for each in (-room / 2, length - room / 2))
    rim = mounting.rim(pairs[cage["gear"]]["module"], box.model.conditions.rack)
    return Segment(start, end, round(cage["outer_diameter"] + 2 * rim, 9), cage["outer_diameter"])


def _in_its_hub(box: Boxes, cage: dict[str, Any], hub: Segment) -> dict[str, Any]:
    """Under the teeth, as far as it fits there."""
    half = cage["width"] / 2
    return cage | {"position": min(max(cage["position"], hub.start + half), hub.end - half)}


def _gears(box: Boxes, pairs: Pairs, hubs: Mapping[Key, Segment]) -> Iterator[Part]:
    roles = {
        (mesh, name): part.role
        for name, shaft in box.frame.shafts.items()
        for part in shaft.parts
        if part.role in ("cut", "splined")
        for mesh in part.carries
    }
    bores = {(mesh, name): number(box.frame.shafts[name].seats[mesh].bore) for mesh, name in roles}
    bores |= {key: float(hub.inside) for key, hub in hubs.items()}
    distance = number(box.design["centre_distance"])
    for key, part in gear_parts(box.model.inputs, pairs, distance, bores).items():
        if key in hubs:
            segments = inserted([hubs[key]], *part.segments)
            hub = f"{hubs[key].outside:g} x {hubs[key].end - hubs[key].start:g}"
            yield dataclasses.replace(
                part, segments=segments, description=f"on needles, in a hub {hub}"
            )
        elif roles[key] == "cut":
            yield dataclasses.replace(part, cut_on=shaft_name(key[1]))
        else:
            yield dataclasses.replace(part, description="on splines")


def _synchronisers(
    box: Boxes, tables: Mapping[str, Table], centres: Mapping[str, complex]
) -> Iterator[Part]:
    for count, row in enumerate(tables["synchronisers"], 1):
        middle, half = row["position"], _SLEEVE_SHARE * row["width"] / 2
        [seat] = (
            each["diameter"]
            for each in tables["shafts"]
            if each["shaft"] == row["shaft"] and 0 < middle - each["start"] < each["length"]
        )
        outside = number(box.synchroniser_diameter(seat))
        yield Part(
            f"synchroniser_{count}",
            "synchronisers",
            [Segment(middle - half, middle + half, outside, seat)],
            [on_axis(centres[row["shaft"]])],
            description=f"Synchroniser for {row['gears']}, on a seat of {seat:g}, "
            f"at most {row['width']:g} long",
            bought=True,
        )
