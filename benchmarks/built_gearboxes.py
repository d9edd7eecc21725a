"""Our centre distances over those of four car gearboxes that were built, under one duty."""

import tomllib
from collections.abc import Iterator

import synth
from benchmarks.timing import WHOLE_CAR, Row
from problems.gears.layshaft.problem import Inputs, build

# Centre distance in mm, input torque in N·m, and the forward ratios.
BUILT = {
    "Borg-Warner T-5": (77, 407, (2.95, 1.94, 1.34, 1, 0.68)),
    "Tremec T-56": (85, 610, (2.66, 1.78, 1.30, 1, 0.74, 0.50)),
    "Getrag MT82": (82, 360, (5.441, 2.840, 1.721, 1.223, 1, 0.742)),
    "Land Rover R380": (77, 380, (3.321, 2.132, 1.397, 1, 0.732)),
}
HOURS = (1, 5, 20, 30, 40, 40)  # at full torque, from first gear up
REVERSE = 2.76 / 2.95  # of first gear, as in the example


def measure() -> Iterator[Row]:
    for name, (built, torque, ratios) in BUILT.items():
        gears = [{"ratio": r, "hours": hours} for r, hours in zip(ratios, HOURS, strict=False)]
        reverse = {"ratio": -round(REVERSE * ratios[0], 2), "hours": 0.2}
        boxes = {
            "forward gears alone": {"gears": gears, "shafts": None},
            "with shafts": {"gears": gears},
            "whole": {"gears": [*gears, reverse]},
        }
        for box, changes in boxes.items():
            inputs = tomllib.loads(WHOLE_CAR.read_text(encoding="utf-8"))["inputs"]
            best = synth.solve(build(Inputs(**inputs | changes | {"torque": torque}))).best
            distance, bound = best["centre_distance"], best.get("centre_distance_bound")
            found = f"{distance:g} mm, bound {bound or distance:g} mm, {best['mass']:.1f} kg"
            yield f"centre distance, {box} ({found})", f"{name}, {built} mm", distance / built
