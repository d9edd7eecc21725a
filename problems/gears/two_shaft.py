"""Find the smallest two-shaft gearbox, as in a motorcycle or a transaxle."""

from problems.gears.gearbox.build import formulate
from problems.gears.gearbox.inputs import BoxInputs, Gear, gears_field
from synth import Problem

__all__ = ["Inputs", "build"]


class Inputs(BoxInputs):
    gears: list[Gear] = gears_field(
        {"ratio": 3.3, "hours": 2},
        {"ratio": 1.9, "hours": 10},
        {"ratio": 1.3, "hours": 30},
        {"ratio": 0.95, "hours": 60},
    )


def build(inputs: Inputs) -> Problem:
    return formulate(inputs)
