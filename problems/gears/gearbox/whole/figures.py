"""The bending line of each shaft of a whole gearbox."""

from collections.abc import Iterator

import numpy as np

from problems.gears.gearbox.whole import checks
from problems.gears.gearbox.whole.rating import Boxes
from synth import Curve, Figure


def bending_lines(box: Boxes) -> Iterator[Figure]:
    for name, shaft in box.frame.shafts.items():
        stations = shaft.stations[0]
        deflection = box.response.line(name, np.arange(len(stations)))[0].middle[0]
        curves, gears = [], []
        for mesh, line in zip(box.model.duties.meshes, deflection, strict=True):
            curves.append(Curve(f"in {mesh}", stations, np.abs(line)))
            station = shaft.seats[mesh if mesh in shaft.seats else "constant"].station
            gears.append((stations[station], abs(line[station])))
        x, y = np.transpose(gears)
        yield Figure(
            f"Bending line of {checks.the(name)}",
            "Along the shafts (mm)",
            "Deflection (mm)",
            [*curves, Curve("loaded gear", x, y, "points")],
            caption="The resultant of the two planes, under each gear's greatest torque.",
        )
