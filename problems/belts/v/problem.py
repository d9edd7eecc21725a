"""Choose a set of V-belts and their two pulleys."""

from functools import partial

import numpy as np

from problems.belts import selection
from problems.belts.duty import PULLEYS
from problems.belts.v import rating, search
from problems.belts.v.details import MAX_BELT_SPEED, MAX_BORE_RATIO, details
from problems.belts.v.inputs import Inputs
from problems.belts.v.makers import RANGES, SOURCES, STANDARD_DIAMETERS
from problems.belts.v.outputs import OUTPUTS, SUMMARY
from synth import Choice, Integer, Limit, Problem
from synth.authoring import Variable

__all__ = ["Inputs", "build"]

_RIM_ROOM = 25  # mm between the datum circles, beyond which each rim stands by up to 8 mm
_SIZES = ("driver_diameter", "driven_diameter", "belt_length")


def build(inputs: Inputs) -> Problem:
    return Problem(
        _variables(),
        partial(rating.evaluate, inputs),
        minimise=["pulley_width", "pulley_diameter"],
        limits=_limits(inputs),
        valid_range={"belt_speed": Limit(max=MAX_BELT_SPEED), "wrap_angle": Limit(min=90)},
        outputs=OUTPUTS,
        summary=SUMMARY,
        sources=SOURCES,
        prepare=partial(_prepare, inputs),
        exact=partial(search.search, inputs),
        details=partial(details, inputs),
        as_built=rating.as_built,
    )


def _variables() -> dict[str, Variable]:
    lengths = np.unique(np.concatenate([maker.lengths for maker in RANGES.values()]))
    diameters = {
        f"{pulley}_diameter": Choice(
            STANDARD_DIAMETERS.tolist(),
            "mm",
            valid=(20, 5000),
            description=f"Datum diameter of the {pulley} pulley",
        )
        for pulley in PULLEYS
    }
    return {
        "section": Choice(
            list(RANGES), description="Section of the belts: wedge (SP) or classical"
        ),
        "belts": Integer(
            1,
            10,
            valid=(1, 30),
            description="Number of belts side by side",
            label="Number of belts",
        ),
        **diameters,
        "belt_length": Choice(
            lengths.tolist(), "mm", valid=(200, 30_000), description="Datum length of the belts"
        ),
    }


def _limits(inputs: Inputs) -> dict[str, Limit]:
    return {
        "load_safety": Limit(min=1),
        **inputs.layout_limits,
        "diameter_safety": Limit(min=1),
        "flex_safety": Limit(min=1),
        "bore_ratio": Limit(max=MAX_BORE_RATIO),
        "pulley_clearance": Limit(min=_RIM_ROOM),
        "length_mismatch": Limit(max=0),
        **({"special_pulleys": Limit(max=0)} if inputs.pulleys == "stock" else {}),
    }


def _prepare(inputs: Inputs, problem: Problem) -> Problem:
    # A range keeps the variable's `valid`; a value or a list of the study's own has none.
    driver, driven, length = (problem.variables[name].valid is None for name in _SIZES)
    listed = driver, driven, length
    problem = selection.trusting_listed_sizes(inputs, problem, _limits(inputs), listed)
    if problem.is_fixed or "pulleys" in inputs.model_fields_set:
        return problem
    return selection.with_special_pulleys(problem, partial(search.is_hopeless, inputs))
