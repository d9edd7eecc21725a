"""Our masses over those of three helical reducers in Varmec's catalogue, under an assumed duty."""

from collections.abc import Iterator

import synth
from benchmarks.timing import Row
from problems.gears.reducer.problem import Inputs, build

# Stages, ratio, input power in kW at 1400 rpm, and mass in kg with feet and a motor flange.
CATALOGUE = {
    "RCV 381": (1, 4.11, 4.2, 29.5),
    "RCV 452": (2, 10.0, 10.1, 40),
    "RCV 602": (2, 11.2, 40, 114),
}
DUTY = {"speed": 1400, "life": 20_000, "shafts": {}, "oil": {"temperature": 70}}


def measure() -> Iterator[Row]:
    for name, (stages, ratio, power, mass) in CATALOGUE.items():
        own = {"stages": ["parallel"] * stages, "coaxial": stages == 2, "ratio": ratio}
        best = synth.solve(build(Inputs(**DUTY, **own, power=power))).best
        distance = best["stage_1_centre_distance"]
        found = f"{best['mass']:.1f} kg, {distance:.0f} mm, {best['efficiency']:.1f} %"
        yield f"mass ({found})", f"{name}, {mass} kg", best["mass"] / mass
