"""The frames that the search tries at a centre distance, and the bearings that each may have."""

import math
from typing import NamedTuple

import numpy as np

from problems.gears.common.layouts import by_layout
from problems.gears.gearbox.whole.frame import Frame, Sizes
from problems.gears.gearbox.whole.rating import Model, supports_of
from problems.shafts import supports
from problems.shafts.assembly import picked
from problems.shafts.catalogue import largest_up_to
from synth import Problem
from synth.authoring import Array, Columns, Variable, take

_RUNGS = 20  # in a decade: the centre distances for which a grid is made, as in the series R20
_STEPS = (0.5, 1.0, 2.0, 3.0, 4.0, 5.0, 10.0, 20.0, 40.0)  # mm
_STEP = 0.028  # centre distances, at most
DIAMETERS = (0.2, 0.7)  # centre distances
_NARROWEST = 0.16  # centre distances, or 0.6 of the widest face if that is less


class Axes(NamedTuple):
    """Ascending values of pair_width, and of the two shafts' diameters."""

    pair_width: Array
    driving: Array
    output: Array


class FrameGrid:
    def __init__(self, model: Model, problem: Problem) -> None:
        self._model, self._problem = model, problem
        self._shelf = model.framer.catalogue.main
        self.layouts = [str(name) for name in problem.variables["layout"].grid()]
        self.allowed = {
            name: np.sort(self._shelf.indices(problem.variables[f"{name}_bearing"].grid()))
            for name in model.framer.names
        }
        self._frames: dict[tuple[float, str], Frame] = {}

    def step(self, distance: float) -> float:
        return float(largest_up_to(np.array(_STEPS), np.array(_STEP * _rung(distance))))

    def is_same(self, distance: float, other: float) -> bool:
        return _rung(distance) == _rung(other)

    def axes(self, distance: float) -> Axes:
        rung, step, variables = _rung(distance), self.step(distance), self._problem.variables
        widest = self._problem.upper_bound("width_ratio") * rung
        cage = self._model.framer.catalogue.cages.all.width.min()
        widths = (min(_NARROWEST * rung, 0.6 * widest), max(widest, cage) + step)
        diameters = (DIAMETERS[0] * rung, DIAMETERS[1] * rung)
        return Axes(
            _values(variables["pair_width"], *widths, step),
            *(
                _values(variables[f"{name}_diameter"], *diameters, step)
                for name in self._model.sized_shafts
            ),
        )

    def bores(self, layout: str, driving: Array, output: Array) -> dict[str, Array]:
        """The largest on offer that leaves a shoulder; for an input shaft, up to the output's."""
        framer, order = self._model.framer, self._model.layouts[layout]
        offered = {name: self._shelf.all.bore[index] for name, index in self.allowed.items()}
        bores = {
            name: largest_up_to(offered[name], framer.greatest_bore(order, name, diameter))
            for name, diameter in zip(self._model.sized_shafts, (driving, output), strict=True)
        }
        if "input" not in bores:
            bores["input"] = largest_up_to(offered["input"], bores["output"])
        return bores

    def frames(self, distance: float, layout: str, rows: Axes) -> Frame:
        """Of these indices into the axes. They are the first three of four axes that broadcast."""
        key = (_rung(distance), layout)
        if key not in self._frames:
            self._frames = {
                known: each for known, each in self._frames.items() if known[0] == key[0]
            }
            width, *diameters = self.axes(distance)
            by_shaft = dict(zip(self._model.sized_shafts, diameters, strict=True))
            sizes = Sizes(width[:, None], by_shaft, self.bores(layout, *diameters))
            shafts, pilot = self._model.framer.frame(self._model.layouts[layout], sizes)
            # No check needs the parts, which are slow to index.
            self._frames[key] = Frame({n: s._replace(parts=()) for n, s in shafts.items()}, pilot)
        width, driving, output, _ = np.ix_(*rows, np.zeros(1, dtype=int))
        shafts, pilot = self._frames[key]
        return Frame(
            {
                name: picked(
                    shaft, (width, driving if name == self._model.framer.driving else output)
                )
                for name, shaft in shafts.items()
            },
            picked(pilot, (width, output)),
        )

    def with_bearings(self, design: Columns) -> dict[str, Array]:
        """The designs with the smallest bearings that meet the limits, or that come nearest."""
        model, shelf = self._model, self._shelf
        chosen = {name: np.zeros(len(design["layout"]), dtype=int) for name in model.framer.names}
        for layout, rows in by_layout(design["layout"]):
            own = take(design, rows)
            bores = self.bores(layout, *(own[f"{name}_diameter"] for name in model.sized_shafts))
            response, output = model.response(model.frame(layout, own, bores), own), None
            for name in reversed(model.framer.names):
                loads = supports_of(response, name, output)
                offered = supports.of_bore(shelf, self.allowed[name], bores[name])
                index, _ = supports.choose(shelf, offered, loads, self._problem)
                chosen[name][rows] = index
                output = output or supports.rate(shelf, index[:, None], loads[-1])
        return {
            **design,
            **{f"{name}_bearing": shelf.at(index).designation for name, index in chosen.items()},
        }


def _rung(distance: float) -> float:
    return math.pow(10, math.ceil(_RUNGS * math.log10(distance) - 1e-9) / _RUNGS)


def _values(variable: Variable, low: float, high: float, step: float) -> Array:
    """The study's own list; or the steps within both ranges, or failing those its nearest value."""
    if not variable.is_continuous:
        return variable.grid().astype(float)
    steps = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)
    return np.unique(np.clip(steps if len(steps) else [high], variable.low, variable.high))
