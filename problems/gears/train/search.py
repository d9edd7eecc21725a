"""A train's own search: beam searches of each layout, under the weights that the goals call for."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, cast

import numpy as np

from problems.gears.train.beam_search import Beam
from problems.gears.train.stage import GREATEST, LEAST
from problems.gears.train.stage_search import StageSearch, Weights
from problems.gears.train.train import LEAST_OF_THE_PLANETS, Layout, Slot, Train
from synth import Found, Limit, Problem
from synth.authoring import Absent, Design, Population, Progress, Variable, evaluate_designs, merge

_MEASURES = ("mass", "outer_diameter", "loss")
_TO_MINIMISE = {"mass": "mass", "outer_diameter": "outer_diameter", "heat": "loss"}
_TO_MAXIMISE = {"efficiency": "loss"}
_RING_SHIFT = Limit(min=-1.0, max=0.8)  # beyond it, a cutter comes to a point or cannot generate
_TIE_BREAK = 0.01  # the weight of mass where it is no goal
_LEVELS = {2: (0.3, 1, 2, 4, 8, 20), 3: (1, 5)}  # of weight on a front, against that of mass
_WIDE, _NARROW = 80, 16  # beams, for one design and for the points of a front
_NOTE = (
    "Every toothing in range was screened, and the promising ones sized on their grids. "
    "That search draws no random numbers, and is no proof."
)


def search(train: Train, problem: Problem, progress: Progress) -> Found:
    several = len(train.layouts) > 1
    names = problem.variables["layout"].grid().tolist() if several else list(train.layouts)
    goals = [_TO_MINIMISE.get(name) for name in problem.minimise]
    goals += [_TO_MAXIMISE.get(name) for name in problem.maximise]
    designs: list[Design] = []
    stages = _stage_searches(train, problem)
    for done, name in enumerate(names):
        layout = _LayoutSearch(train, name, problem, stages)
        for share in layout.run({goal for goal in goals if goal} or {"mass"}):
            progress((done + share) / len(names))
        designs += layout.best()  # even where another layout beats them
        train.known[_key(problem, name)] = layout.lightest()
    evaluations = sum(stage.evaluations for stage in stages.values())
    return Found(
        designs=designs, proved=False, final=all(goals), notes=[_NOTE], evaluations=evaluations
    )


def lightest(train: Train, problem: Problem, layout: str) -> Design | None:
    """The lightest train of this layout that meets the problem's limits."""
    if (key := _key(problem, layout)) not in train.known:
        own = _LayoutSearch(train, layout, problem, _stage_searches(train, problem))
        list(own.run({"mass"}))
        train.known[key] = own.lightest()
    return cast(Design | None, train.known[key])


def _key(problem: Problem, layout: str) -> str:
    ranges = [
        (variable.low, variable.high, variable.count) for variable in problem.variables.values()
    ]
    return repr((layout, problem.limits, ranges))


def _stage_searches(train: Train, problem: Problem) -> dict[Slot, StageSearch]:
    """Layouts share the search of a stage that they have in common."""
    searches, declared = {}, train.variables()
    for slot in dict.fromkeys(slot for layout in train.layouts.values() for slot in layout):
        # Where layouts share a variable that the study leaves alone, each keeps its own range.
        given, untouched = slot.own(problem.variables), slot.own(declared)
        variables = {
            name: own if given[name] == untouched[name] else given[name]
            for name, own in slot.stage.variables().items()
        }
        searches[slot] = StageSearch(train, slot, variables, _own_limits(problem, slot, variables))
    return searches


def _own_limits(
    problem: Problem, slot: Slot, variables: Mapping[str, Variable]
) -> list[tuple[str, Limit]]:
    """Those that this stage must meet by itself."""
    limits = []
    if not all(variables[name].is_fixed for name in slot.stage.shifts):
        limits.append(("ring_shift", _RING_SHIFT))
    for name, limit in problem.limits.items():
        if name.startswith(slot.prefix):
            limits.append((name.removeprefix(slot.prefix), limit))
        elif name in (*LEAST, *LEAST_OF_THE_PLANETS) and limit.min is not None:
            limits.append((name, Limit(min=limit.min)))
        elif name in (*GREATEST, "outer_diameter", "assembly_remainder") and limit.max is not None:
            limits.append((name, Limit(max=limit.max)))
    return limits


class _LayoutSearch:
    def __init__(
        self, train: Train, name: str, problem: Problem, stages: Mapping[Slot, StageSearch]
    ) -> None:
        self.found: list[Population] = []
        self._train, self._name, self._problem = train, name, problem
        self._layout: Layout = train.layouts[name]
        own = [stages[slot] for slot in self._layout]
        self._beam = Beam(train, own, ratio_window(train, problem))
        self._usual = dict.fromkeys(_MEASURES, 1.0)

    def best(self) -> list[Design]:
        found, variables = merge(self.found).best(), self._problem.variables
        own = {slot.prefix + name for slot in self._layout for name in slot.stage.variables()}
        absent = dict.fromkeys(variables.keys() - own - {"layout"}, Absent())
        return [found.row(index) | absent for index in range(len(found))]

    def lightest(self) -> Design | None:
        found = merge(self.found)
        masses = np.where(found.feasible, found.columns["mass"], np.inf)
        return found.row(int(masses.argmin())) if found.feasible.any() else None

    def run(self, goals: set[str]) -> Iterator[float]:
        """Yields the share of the work that is done."""
        limited = self._limited() - goals
        torque = self._train.torque * (4 if self._train.reducer else 1)  # roughly, the slow one
        self._usual = {"mass": torque / 100, "outer_diameter": 18 * torque ** (1 / 3), "loss": 1.0}
        aims = [self._weights({m: 1}) for m in _MEASURES if m in goals | limited | {"mass"}]
        with np.errstate(all="ignore"):
            self._beam.screen(aims)
        yield 0.4
        lightest = self._try({"mass": 1}, _WIDE).row(0)
        usual = (lightest["mass"], lightest["outer_diameter"], 100 - lightest["efficiency"])
        if math.isfinite(sum(usual)):
            self._usual = dict(zip(_MEASURES, usual, strict=True))
        if len(goals) > 1:
            trials = list(_front(goals | limited))
            for done, shares in enumerate(trials):
                yield 0.5 + 0.5 * done / len(trials)
                self._try(shares, _NARROW)
            return
        shares = dict.fromkeys(goals, 1.0)
        best = self.found[0] if goals == {"mass"} else self._try(shares, _WIDE)
        if limited and not best.feasible[0]:  # find the weight at which the limits are just met
            low, high = 1 / 16, 256.0
            for done in range(6):
                yield 0.5 + done / 12
                weight = math.sqrt(low * high)
                met = self._try(shares | dict.fromkeys(limited, weight), _WIDE).feasible[0]
                low, high = (low, weight) if met else (weight, high)

    def _limited(self) -> set[str]:
        """The measures that are limited for the train as a whole."""
        problem = self._problem
        bounds = {"mass": problem.upper_bound("mass")}
        bounds["loss"] = min(problem.upper_bound("heat"), -problem.lower_bound("efficiency"))
        return {measure for measure, bound in bounds.items() if math.isfinite(bound)}

    def _weights(self, shares: Mapping[str, float]) -> Weights:
        shares = {"mass": _TIE_BREAK, **shares}
        mass, diameter, loss = (shares.get(name, 0.0) / self._usual[name] for name in _MEASURES)
        return Weights(mass, diameter, loss, self._usual["outer_diameter"])

    def _try(self, shares: Mapping[str, float], width: int) -> Population:
        with np.errstate(all="ignore"):
            path = self._beam.search(self._weights(shares), width)
        count, variables = len(path[0]["gain"]), self._problem.variables
        # A variable that this layout does not have is 0.
        columns: dict[str, Any] = {name: np.zeros(count, dtype=int) for name in variables}
        if "layout" in columns:
            columns["layout"] = np.full(count, self._name)
        for slot, rows in zip(self._layout, path, strict=True):
            columns |= {slot.prefix + name: rows[name] for name in slot.stage.variables()}
        self.found.append(evaluate_designs(self._problem, columns, np.empty((count, 0))))
        return self.found[-1]


def ratio_window(train: Train, problem: Problem) -> tuple[float, float]:
    low, high = max(problem.lower_bound("ratio"), 1.0), problem.upper_bound("ratio")
    if train.ratio is None:
        return low, high
    slack = problem.upper_bound("ratio_error") / 100
    low, high = max(low, train.ratio * (1 - slack)), min(high, train.ratio * (1 + slack))
    return low, max(low, high)


def _front(goals: set[str]) -> Iterator[dict[str, float]]:
    """Each goal alone, and then mixtures of them."""
    first, *others = (name for name in _MEASURES if name in goals)
    yield from ({name: 1.0} for name in (first, *others) if name != "mass")
    levels = _LEVELS[len(goals)] if len(others) == 1 else (0, *_LEVELS[len(goals)])
    for mixture in product(levels, repeat=len(others)):
        if any(mixture):
            yield {first: 1.0, **dict(zip(others, mixture, strict=True))}
