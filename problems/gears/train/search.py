"""A train's custom solver: beam searches of each layout, by weighted sums of the objectives.

`beam_search` chooses the stages in turn, `stage_search` optimises the candidates for one stage,
and `stage_sizing` gives each candidate its face width.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from problems.gears.train.beam_search import BeamSearch
from problems.gears.train.stage import GREATEST, LEAST
from problems.gears.train.stage_search import StageSearch, Weights
from problems.gears.train.stage_sizing import StageSizer
from problems.gears.train.train import LEAST_OF_PLANETARY_STAGES, Slot, Train
from synth import Found, Limit, Problem
from synth.authoring import Absent, Design, Population, Progress, Variable, evaluate_designs, merge

# The terms of the cost, and the term that serves each objective.
_TERMS = ("mass", "outer_diameter", "loss")
_TO_MINIMISE = {"mass": "mass", "outer_diameter": "outer_diameter", "heat": "loss"}
_TO_MAXIMISE = {"efficiency": "loss"}

# Each term is weighed as a share of its typical value: that of the lightest train, once it is
# found. Until then, these rules on the slow shaft's torque in N·m give the order of size.
_TORQUE_PER_KG = 100.0
_DIAMETER_AT_UNIT_TORQUE = 18.0  # mm; it grows with the cube root
_TYPICAL_LOSS = 1.0  # %
_TYPICAL_REDUCTION = 4.0  # gives the slow shaft's torque where the fast shaft is the input

_TIE_BREAK = 0.01  # the weight of mass where it is no objective
# The weights that a front tries on each further term, against 1 on the first; by how many there
# are. Two get fewer, as every pair of weights is tried.
_FRONT_WEIGHTS = {1: (0.3, 1, 2, 4, 8, 20), 2: (0, 1, 5)}
_LIMIT_WEIGHTS = (1 / 16, 256.0)  # of a term with a limit: from hardly counting to prevailing
_BISECTIONS = 6  # narrow that range to 14 %

_WIDE_BEAM = 80  # for one design; five times as wide finds at most 0.15 % less mass
_NARROW_BEAM = 16  # for each of the many points of a front
_SCREENED, _LIGHTEST_FOUND = 0.4, 0.5  # shares of the work, for the progress bar

_RING_SHIFT = Limit(min=-1.0, max=0.8)  # beyond it, a cutter comes to a point or cannot generate
_NOTE = (
    "Every tooth-number combination in range was screened, and the promising ones sized on their "
    "grids. That search draws no random numbers, and is no proof."
)


def search(train: Train, problem: Problem, progress: Progress) -> Found:
    """The best designs of each layout. For an objective that has no term, the lightest."""
    several = len(train.layouts) > 1
    names = problem.variables["layout"].grid().tolist() if several else list(train.layouts)
    terms = [_TO_MINIMISE.get(name) for name in problem.minimise]
    terms += [_TO_MAXIMISE.get(name) for name in problem.maximise]
    designs: list[Design] = []
    stages = _stage_searches(train, problem)
    for done, name in enumerate(names):
        layout = _LayoutSearch(train, name, problem, stages)
        for share in layout.run({term for term in terms if term} or {"mass"}):
            progress((done + share) / len(names))
        designs += layout.best()  # even where another layout beats them
        train.lightest_found[_cache_key(problem, name)] = layout.lightest()
    evaluations = sum(stage.sizer.evaluations for stage in stages.values())
    return Found(
        designs=designs, proved=False, final=all(terms), notes=[_NOTE], evaluations=evaluations
    )


def lightest(train: Train, problem: Problem, layout: str) -> Design | None:
    """The lightest train of this layout that meets the problem's limits."""
    key = _cache_key(problem, layout)
    if key not in train.lightest_found:
        layout_search = _LayoutSearch(train, layout, problem, _stage_searches(train, problem))
        list(layout_search.run({"mass"}))
        train.lightest_found[key] = layout_search.lightest()
    return train.lightest_found[key]


def ratio_range(train: Train, problem: Problem) -> tuple[float, float]:
    """The overall ratios that the limits on `ratio` and `ratio_error` allow."""
    low, high = max(problem.lower_bound("ratio"), 1.0), problem.upper_bound("ratio")
    if train.ratio is None:
        return low, high
    tolerance = problem.upper_bound("ratio_error") / 100
    low, high = max(low, train.ratio * (1 - tolerance)), min(high, train.ratio * (1 + tolerance))
    return low, max(low, high)


def _cache_key(problem: Problem, layout: str) -> str:
    ranges = [(each.low, each.high, each.count) for each in problem.variables.values()]
    return repr((layout, problem.limits, ranges))


def _stage_searches(train: Train, problem: Problem) -> dict[Slot, StageSearch]:
    """Layouts share the search of a stage that they have in common."""
    searches, train_defaults = {}, train.variables()
    for slot in train.slots:
        # Where layouts share a variable that the study leaves alone, each keeps its own range.
        given, defaults = slot.select(problem.variables), slot.select(train_defaults)
        variables = {
            name: own if given[name] == defaults[name] else given[name]
            for name, own in slot.stage.variables.items()
        }
        limits = _stage_limits(problem, slot, variables)
        searches[slot] = StageSearch(StageSizer(train, slot.stage, variables, limits))
    return searches


def _stage_limits(
    problem: Problem, slot: Slot, variables: Mapping[str, Variable]
) -> list[tuple[str, Limit]]:
    """Those on this stage, and those on the worst stage, which each must meet by itself."""
    limits = []
    if not all(variables[name].is_fixed for name in slot.stage.shifts):
        limits.append(("ring_shift", _RING_SHIFT))
    for name, limit in problem.limits.items():
        if name.startswith(slot.prefix):
            limits.append((name.removeprefix(slot.prefix), limit))
        elif name in (*LEAST, *LEAST_OF_PLANETARY_STAGES) and limit.min is not None:
            limits.append((name, Limit(min=limit.min)))
        elif name in (*GREATEST, "outer_diameter", "assembly_remainder") and limit.max is not None:
            limits.append((name, Limit(max=limit.max)))
    return limits


class _LayoutSearch:
    """Runs the beam search of one layout under several weights, and keeps all that it finds."""

    def __init__(
        self, train: Train, name: str, problem: Problem, stages: Mapping[Slot, StageSearch]
    ) -> None:
        self._name, self._layout, self._problem = name, train.layouts[name], problem
        own_stages = [stages[slot] for slot in self._layout]
        self._beam = BeamSearch(train, own_stages, ratio_range(train, problem))
        self._found: list[Population] = []
        torque = train.torque * _TYPICAL_REDUCTION if train.reducer else train.torque
        self._typical = {
            "mass": torque / _TORQUE_PER_KG,
            "outer_diameter": _DIAMETER_AT_UNIT_TORQUE * torque ** (1 / 3),
            "loss": _TYPICAL_LOSS,
        }

    def run(self, objectives: set[str]) -> Iterator[float]:
        """Search for the least of these terms. Yields the share of the work that is done."""
        limited = _limited_terms(self._problem) - objectives
        relevant = objectives | limited | {"mass"}
        with np.errstate(all="ignore"):
            self._beam.screen([self._weights({term: 1}) for term in _TERMS if term in relevant])
        yield _SCREENED

        found = self._search({"mass": 1}, _WIDE_BEAM)
        lightest = found.row(0)
        typical = (lightest["mass"], lightest["outer_diameter"], 100 - lightest["efficiency"])
        if math.isfinite(sum(typical)):
            self._typical = dict(zip(_TERMS, typical, strict=True))

        if len(objectives) > 1:
            yield from self._trace_front(objectives | limited)
            return
        mixture = dict.fromkeys(objectives, 1.0)
        if objectives != {"mass"}:
            found = self._search(mixture, _WIDE_BEAM)
        if limited and not found.feasible[0]:
            yield from self._meet_limits(mixture, limited)

    def best(self) -> list[Design]:
        """The non-dominated designs that were found; with none feasible, the nearest."""
        found = merge(self._found).best()
        own = {slot.prefix + name for slot in self._layout for name in slot.stage.variables}
        absent = dict.fromkeys(self._problem.variables.keys() - own - {"layout"}, Absent())
        return [found.row(index) | absent for index in range(len(found))]

    def lightest(self) -> Design | None:
        found = merge(self._found)
        masses = np.where(found.feasible, found.columns["mass"], np.inf)
        return found.row(int(masses.argmin())) if found.feasible.any() else None

    def _trace_front(self, terms: set[str]) -> Iterator[float]:
        """Each term alone, except mass, which is done; and then mixtures of them."""
        first, *others = (term for term in _TERMS if term in terms)
        mixtures = [{term: 1.0} for term in (first, *others) if term != "mass"]
        for weights in product(_FRONT_WEIGHTS[len(others)], repeat=len(others)):
            if any(weights):
                mixtures.append({first: 1.0, **dict(zip(others, weights, strict=True))})
        for done, mixture in enumerate(mixtures):
            yield _share_done(done, len(mixtures))
            self._search(mixture, _NARROW_BEAM)

    def _meet_limits(self, mixture: dict[str, float], limited: set[str]) -> Iterator[float]:
        """Bisect for the weight on the limited terms at which their limits are just met."""
        low, high = _LIMIT_WEIGHTS
        for done in range(_BISECTIONS):
            yield _share_done(done, _BISECTIONS)
            weight = math.sqrt(low * high)
            found = self._search(mixture | dict.fromkeys(limited, weight), _WIDE_BEAM)
            low, high = (low, weight) if found.feasible[0] else (weight, high)

    def _weights(self, mixture: Mapping[str, float]) -> Weights:
        mixture = {"mass": _TIE_BREAK, **mixture}
        mass, diameter, loss = (mixture.get(term, 0.0) / self._typical[term] for term in _TERMS)
        return Weights(mass, diameter, loss, self._typical["outer_diameter"])

    def _search(self, mixture: Mapping[str, float], beam_width: int) -> Population:
        """One beam search, with its trains evaluated as wholes. The best by its cost is first."""
        with np.errstate(all="ignore"):
            stages = self._beam.search(self._weights(mixture), beam_width)
        count = len(stages[0]["ratio"])
        # A variable that this layout does not have is 0.
        columns = {name: np.zeros(count, dtype=int) for name in self._problem.variables}
        if "layout" in columns:
            columns["layout"] = np.full(count, self._name)
        for slot, rows in zip(self._layout, stages, strict=True):
            columns |= {slot.prefix + name: rows[name] for name in slot.stage.variables}
        self._found.append(evaluate_designs(self._problem, columns))
        return self._found[-1]


def _limited_terms(problem: Problem) -> set[str]:
    """Those that are limited for the train as a whole, which no stage can check by itself."""
    bounds = (
        ("mass", problem.upper_bound("mass")),
        ("loss", problem.upper_bound("heat")),
        ("loss", problem.lower_bound("efficiency")),
    )
    return {term for term, bound in bounds if math.isfinite(bound)}


def _share_done(done: int, searches: int) -> float:
    """Of all the work, after so many of the searches that follow the one for the lightest."""
    return _LIGHTEST_FOUND + (1 - _LIGHTEST_FOUND) * done / searches
