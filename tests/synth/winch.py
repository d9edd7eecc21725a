"""A small problem with one input of each kind, and studies of it."""

import sys
from pathlib import Path
from typing import Literal

import pytest

from synth import Choice, InputError, InputModel, Integer, Limit, Problem, Real, field
from synth.extensions import registry
from synth.studies.source import StudyFile
from synth.studies.study import check_study


class Lift(InputModel):
    load: float = field("On the hook", "N", above=0, typical=(10, 1e6), aliases=("weight",))
    hours: float = field("At this load", "h", default=1)


class Rope(InputModel):
    kind: Literal["steel-core", "fibre-core"] = field("Of the core", default="steel-core")
    diameter: float = field("Nominal", "mm", example=8, above=0, max=100, typical=(1, 60))


class Inputs(InputModel):
    speed: float = field("Of the drum", "rpm", example=30, above=0, max=5000)
    centre_height: float = field("Of the drum", "mm", default=200, min=0)
    rope: Rope = field("The rope")
    lifts: list[Lift] = field("The duty", example=[{"load": 1000}])
    ratios: list[float] = field("On the shelf", default=[2, 4], min=1, typical=(1, 100))
    braked: bool = field("Whether it holds its load", default=False)


def build(inputs):
    if inputs.centre_height < inputs.rope.diameter:
        raise InputError("leaves no room for the rope. Raise it.", "centre_height")

    def evaluate(design):
        return {"torque": inputs.lifts[0].load * design["radius"] / 1000, "undeclared": 1.0}

    knots = {f"knot_{n}": Real(0, 1) for n in range(1, len(inputs.lifts) + 1)}
    return Problem(
        {
            "radius": Real(50, 150, "mm", valid=(1e-3, 1e4)),
            "layers": Integer(1, 4),
            "module": Choice([1, 2, 3], "mm", valid=(1e-3, 100)),
            "grooves": Choice([10, 20]),
            "fleet_angle": Choice([0], "deg", valid=(0, 10)),
            "finish": Choice(["painted", "galvanised"]),
            **knots,
        },
        evaluate,
        minimise=["torque"],
        limits={"torque": Limit(min=1, max=900)},
        units={"torque": "N*m", "slip": "%"},
    )


STUDY = """problem = "winch"

[inputs]
speed = "30 rpm"
rope = { kind = "fibre-core", diameter = "8 mm" }
lifts = [{ load = "1 kN" }, { load = "2 kN", hours = 3 }]
"""


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    real = registry.load

    def load(name):
        return ("winch", sys.modules[__name__]) if name == "winch" else real(name)

    monkeypatch.setattr(registry, "load", load)


def study_file(content=STUDY, folder=Path()):
    return StudyFile(folder / "s.toml", content.encode() if isinstance(content, str) else content)


def check(content=STUDY, folder=Path()):
    return check_study(study_file(content, folder))


def refusal(content, folder=Path()):
    with pytest.raises(InputError) as caught:
        check(content, folder)
    return caught.value
