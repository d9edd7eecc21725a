"""The layouts among which a reducer's search chooses, and the ratios that they reach."""

import dataclasses
import math
from collections.abc import Mapping, Sequence

import numpy as np

from problems.gears.reducer.inputs import Inputs, Kind
from problems.gears.train.stages.base import Stage, varied
from problems.gears.train.stages.parallel import HELICAL
from problems.gears.train.stages.planetary import PLANETARY
from problems.gears.train.stages.stepped import STEPPED
from problems.gears.train.stages.stock import Stock
from problems.gears.train.train import Layout, numbered
from synth import Choice, InputError
from synth.authoring import Variable

_HELIX_ANGLES = (8.0, 10.0, 12.0, 15.0, 20.0)
_FEWEST_PINION_TEETH = 14
_MOST_SHIFTS = {"pinion_shift": 0.7, "wheel_shift": 0.4}  # more leaves stubby teeth
_STEPPED_FROM = 8.0  # below this ratio, stepped planets are not worth their timing
_P: Kind = "parallel"
_L: Kind = "planetary"
_S: Kind = "stepped-planetary"
_PARALLEL = [(_P,), (_P, _P), (_P, _P, _P)]
# Planets go at the slow end, where they save the most. Stepped ones stand in for two stages.
_WITH_PLANETS = [
    (_L,),
    (_S,),
    (_P, _L),
    (_P, _S),
    (_L, _L),
    (_P, _P, _L),
    (_P, _L, _L),
    (_L, _L, _L),
]


def layouts(inputs: Inputs) -> dict[str, Layout]:
    """The study's own; or else those that suit its other inputs and can reach its ratio."""
    if inputs.stages:
        if fault := _misfit(inputs, inputs.stages):
            raise fault
        lists: Sequence[Sequence[Kind]] = [inputs.stages]
    else:
        # Planets would win unfairly against stages whose shafts and bearings count.
        options = _PARALLEL if inputs.shafts else [*_PARALLEL, *_WITH_PLANETS]
        if (inputs.ratio or math.inf) < _STEPPED_FROM:
            options = [kinds for kinds in options if _S not in kinds]
        lists = [kinds for kinds in options if not _misfit(inputs, kinds)]
        if not lists:
            raise _misfit(inputs, _PARALLEL[1]) or AssertionError
    kinds = _kinds(inputs)
    found = {"-".join(each): numbered(*(kinds[kind] for kind in each)) for each in lists}
    if inputs.stages or inputs.ratio is None:
        return found
    reaches = {name: _usual_reach(layout) for name, layout in found.items()}
    wanted, tolerance = inputs.ratio, inputs.ratio_tolerance / 100
    low, high = wanted * (1 - tolerance), wanted * (1 + tolerance)
    in_reach = {n: found[n] for n, ends in reaches.items() if ends[0] <= high and low <= ends[1]}
    return in_reach or found


def _misfit(inputs: Inputs, kinds: Sequence[Kind]) -> InputError | None:
    """Why these stages do not suit the other inputs."""
    parallel = kinds.count(_P)
    if inputs.stock_gears and parallel < len(kinds):
        return InputError(
            'serve only "parallel" stages. Remove them, or the planets.', "inputs.stock_gears"
        )
    if inputs.shafts and not parallel:
        return InputError(
            'are designed only for "parallel" stages. Remove them, or add one.', "inputs.shafts"
        )
    if inputs.centre_distances and len(inputs.centre_distances) != parallel:
        message = f"lists {len(inputs.centre_distances)}, for {parallel} parallel stages."
        return InputError(
            f"{message} Give one for each, and list the stages.", "inputs.centre_distances"
        )
    if inputs.coaxial and parallel not in (0, 2):
        message = "needs two parallel stages, to lead away from the axis and back, or none."
        return InputError(f"{message} Change the stages, or remove it.", "inputs.coaxial")
    if inputs.coaxial and len({*(inputs.centre_distances or ())}) > 1:
        message = "must be equal in a coaxial box. Make them so, or remove coaxial."
        return InputError(message, "inputs.centre_distances")
    return None


def _kinds(inputs: Inputs) -> dict[Kind, Stage]:
    """With the study's lists. A parallel stage's shifts are continuous, to close a distance."""
    if inputs.stock_gears:
        return {_P: Stock.of(inputs.stock_gears)}
    own = HELICAL.variables
    helix = own["helix_angle"]
    parallel: dict[str, Variable] = {
        "pinion_teeth": varied(own["pinion_teeth"], low=_FEWEST_PINION_TEETH),
        "wheel_teeth": varied(own["wheel_teeth"], low=_FEWEST_PINION_TEETH),
        "helix_angle": Choice(
            _HELIX_ANGLES, "deg", valid=helix.valid, description=helix.description, decimals=4
        ),
        **{name: varied(own[name], step=None, high=most) for name, most in _MOST_SHIFTS.items()},
    }
    stages = {_P: _with(HELICAL, parallel), _L: PLANETARY, _S: STEPPED}
    for name, values in (("module", inputs.modules), ("helix_angle", inputs.helix_angles)):
        if values:
            listed = varied(stages[_P].variables[name], values=values)
            stages = {kind: _with(stage, {name: listed}) for kind, stage in stages.items()}
    return stages


def _with(stage: Stage, variables: Mapping[str, Variable]) -> Stage:
    return dataclasses.replace(stage, variables={**stage.variables, **variables})


def _usual_reach(layout: Layout) -> tuple[float, float]:
    return reach([(slot.stage, slot.stage.variables) for slot in layout])


def reach(stages: Sequence[tuple[Stage, Mapping[str, Variable]]]) -> tuple[float, float]:
    """The least and the greatest ratio of these stages, each with its variables."""
    ends = [stage.ratio_range({n: own[n] for n in stage.teeth}) for stage, own in stages]
    low, high = np.prod(ends, axis=0)
    return float(low), float(high)
