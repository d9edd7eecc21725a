"""A tie rod: a user's own problem, for which every answer has a closed form."""

import math
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest import mock

import synth
from synth import Choice, Curve, Details, Figure, Integer, Limit, Problem, Profile, Real, field
from synth.analysis.answer import answer
from synth.studies.source import StudyFile
from synth.studies.study import check_study

FORCE, STRENGTH, MODULUS, DENSITY = 20_000, 200, 200_000, 7.85e-6  # N, MPa, MPa, kg/mm³
AREA = FORCE / STRENGTH  # of the lightest rod
MASS = DENSITY * AREA * 1000


class Steel(synth.InputModel):
    strength: float = field("Permissible stress", "MPa", default=STRENGTH, above=0, assumed=True)
    modulus: float = field("Young's modulus", "MPa", default=MODULUS, above=0)


class Load(synth.InputModel):
    force: float = field("Pull", "N", min=0)


class Inputs(synth.InputModel):
    loads: list[Load] = field("Acting together", default=[{"force": 15_000}, {"force": 5000}])
    steel: Steel = field("Material", default={})
    safety: float = field("On the load", default=1, min=1)
    preload: float | None = field("Unused", "N", default=None)
    ends: int = field("Unused", default=2)
    name: str = field("Of the part", default="rod")


def build(inputs):
    return Problem(
        {
            "area": Real(10, 1000, "mm^2"),
            "length": Real(1000, 2000, "mm"),
            "rods": Integer(1, 1),
            "finish": Choice([inputs.name]),
        },
        partial(_evaluate, inputs),
        minimise=["mass"],
        limits={"stress": Limit(max=inputs.steel.strength)},
        units={"mass": "kg", "stress": "MPa", "stretch": "mm", "gain": "%", "baseline_mass": "kg"},
        baseline=f"a solid {inputs.name}",
        sources=[f"Handbook of the {inputs.name}"],
        details=partial(_details, inputs),
    )


def _evaluate(inputs, design):
    stress = inputs.safety * sum(load.force for load in inputs.loads) / design["area"]
    return {
        "mass": DENSITY * design["area"] * design["length"],
        "stress": stress,
        "stretch": stress / inputs.steel.modulus * design["length"],
    }


def _details(inputs, _, design):
    name, length, side = inputs.name, design["length"], math.sqrt(design["area"])
    x, y = [0, length, length, 0], [0, 0, side, side]
    curves = [Curve(name, x, y, "solid"), Curve(name, [length / 2], [side], "label")]
    return Details(
        outputs={"baseline_mass": 2 * MASS, "gain": 100 * (1 - design["mass"] / (2 * MASS))},
        tables={name: [{name: name, "length": length, "side": side}]},
        notes=[f"The {name} is {side:.3f} mm square."],
        figures=[Figure(name, name, "y (mm)", curves, to_scale=True, caption=name)],
        profiles=[Profile(name, x, y, closed=True, note=name)],
    )


def study(**table):
    table = {"problem": "rod", "search": {"evaluations": 500}, **table}
    with mock.patch("synth.extensions.registry.load", return_value=("rod", sys.modules[__name__])):
        return check_study(StudyFile(Path("rod.toml"), b""), table)


def stopped_at(area, **table):
    """The answer after a search that ended on this rod, whatever would have been better."""
    design = {"area": area, "length": 1000.0, "rods": 1, "finish": "rod"}
    found = synth.Found(designs=[design], proved=False, final=True)
    return answer(
        study(**table), lambda problem: synth.solve(replace(problem, exact=lambda *_: found))
    )


def solve(evidence=True, **table):
    checked = study(**table)
    return answer(checked, partial(synth.solve, **checked.search.model_dump(), jobs=1), evidence)
