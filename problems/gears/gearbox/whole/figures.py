"""Pictures of a whole gearbox: its section, and the bending line of each shaft."""

from collections.abc import Iterator, Mapping

import numpy as np

from problems.gears.gearbox import figures
from problems.gears.gearbox.figures import axis_of, curve, rectangle, ring
from problems.gears.gearbox.rating import Pairs
from problems.gears.gearbox.whole import checks
from problems.gears.gearbox.whole.rating import Boxes
from synth import Curve, Figure
from synth.authoring import Table

_SYNCHRONISER_SHARE = 0.5  # of its room, that its sleeve is drawn


def section(box: Boxes, pairs: Pairs, tables: Mapping[str, Table]) -> Figure:
    inputs, distance = box.model.inputs, float(box.design["centre_distance"][0])
    shafts, bearings, hubs = [], [], []
    pocket = float(box.frame.shafts["input"].seats["constant"].bore[0]) if box.frame.pilot else 0.0
    for row in tables["shafts"]:
        axis, end = axis_of(inputs, row["shaft"], distance), row["start"] + row["length"]
        bored = (
            end - float(box.design["pair_width"][0])
            if row["shaft"] == "input" and pocket and end > 0
            else end
        )
        shafts += rectangle(row["start"], bored, axis, row["diameter"])
        shafts += ring(bored, end, axis, pocket, row["diameter"]) if bored < end else []
    for row in (*tables["bearings"], *tables["needle_bearings"]):
        if row["shaft"] != "idler":
            axis, half = axis_of(inputs, row["shaft"], distance), row["width"] / 2
            middle = row["position"] + _towards_the_synchroniser(box, row, tables["synchronisers"])
            bearings += ring(middle - half, middle + half, axis, row["bore"], row["outer_diameter"])
    for row in tables["synchronisers"]:
        axis, half = axis_of(inputs, row["shaft"], distance), _SYNCHRONISER_SHARE * row["width"] / 2
        [seat] = (
            each["diameter"]
            for each in tables["shafts"]
            if each["shaft"] == row["shaft"]
            and 0 < row["position"] - each["start"] < each["length"]
        )
        outside = float(box.synchroniser_diameter(seat)[0])
        hubs += ring(row["position"] - half, row["position"] + half, axis, seat, outside)

    bores = {
        (mesh, name): float(max(seat.bore[0], seat.diameter[0]))
        for name, shaft in box.frame.shafts.items()
        for mesh, seat in shaft.seats.items()
    }
    curves = [
        curve("", shafts, "solid"),
        curve("bearings", bearings, "solid"),
        curve("synchronisers", hubs, "solid"),
        *figures.gear_curves(inputs, pairs, distance, bores),
    ]
    ends = [
        each for row in tables["shafts"] for each in (row["start"], row["start"] + row["length"])
    ]
    caption = (
        f"{figures.placing(inputs, distance)} Each gear shows its teeth, tip and root. The "
        "synchronisers' diameters are assumed."
    )
    return figures.section_of(curves, (min(ends) - 10, max(ends) + 10), distance, caption)


def _towards_the_synchroniser(box: Boxes, row: Mapping[str, float], synchronisers: Table) -> float:
    """How far a loose gear's cage stands out of its pair's room, halved."""
    if "gear" not in row:
        return 0.0
    own = (
        hub["position"] - row["position"] for hub in synchronisers if hub["shaft"] == row["shaft"]
    )
    excess = max(row["width"] - float(box.design["pair_width"][0]), 0.0)
    return float(np.sign(min(own, key=abs)) * excess / 2)


def bending_lines(box: Boxes) -> Iterator[Figure]:
    for name, shaft in box.frame.shafts.items():
        stations = shaft.stations[0]
        deflection = box.response.line(name, np.arange(len(stations)))[0].middle[0]
        curves, gears = [], []
        for mesh, line in zip(box.model.duties.meshes, deflection, strict=True):
            curves.append(Curve(f"in {mesh}", stations, np.abs(line)))
            station = shaft.seats[mesh if mesh in shaft.seats else "constant"].station
            gears.append((stations[station], abs(line[station])))
        yield Figure(
            f"Bending line of {checks.the(name)}",
            "Along the shafts (mm)",
            "Deflection (mm)",
            [*curves, curve("loaded gear", gears, "points")],
            caption="The resultant of the two planes, under each gear's greatest torque.",
        )
