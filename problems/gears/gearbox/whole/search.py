"""The search for a whole gearbox, and the lower bound on its centre distance.

It scans upwards from the smallest box of gears alone. The first distance that the relaxation does
not rule out is the bound. From there on, the boxes that the relaxation leaves are evaluated in
full, and the best of them improved, until one meets every limit.
"""

import dataclasses
import math
from typing import Any

import numpy as np

from problems.gears.gearbox import search as gears_alone
from problems.gears.gearbox.search_box import BoxSearch
from problems.gears.gearbox.whole.descent import Descent, ranked
from problems.gears.gearbox.whole.frame_grid import FrameGrid
from problems.gears.gearbox.whole.rating import Model
from problems.gears.gearbox.whole.relaxation import Relaxation
from problems.shafts.checks import GREATEST
from synth import Found, Limit, Problem
from synth.authoring import Columns, Population, Progress, combinations, evaluate_designs, merge

_PROSPECTS = 600  # that are evaluated at one distance
_REPAIRS, _POLISHES = 2, 2  # boxes from which a descent starts
_REPAIRABLE = 0.15  # the sum of shortfalls
# Distances that are ruled out one by one: at first, and if a look ahead finds any hope.
_FIRST_SCAN, _LONGEST_SCAN = 25, 200
_MOST_FAILED = 6  # distances at which no box is found, after which the scan takes strides
_STRIDES = (1.05, 1.1, 1.2, 1.4, 1.7, 2.2)  # over the distance from which they start
_FAR = 1.1  # times the bound; beyond it, a sample of the splits and pairs will do
_GROUP = 5  # distances that are screened together
_FRONT = np.linspace(1.0, 1.25, 6)  # its distances, over the smallest
_LOOSENINGS = (1.3, 2.0, 4.0, 1e3)  # of the shafts' limits, in the search for a near miss
_LOOSENED = (*GREATEST, "shaft_safety", "bearing_life", "bearing_static_safety", "needle_safety")


class WholeSearch:
    """Keeps each bound that it proves, so that the details need not search again."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._bounds: dict[str, float | None] = {}

    def search(self, open_ended: bool, problem: Problem, progress: Progress) -> Found | None:
        if not (gears_alone.is_searchable(problem) and len(gears_alone.centre_distances(problem))):
            return None
        scan = _Scan(self._model, problem, progress)
        box = scan.smallest()
        self._bounds[_question(problem)] = scan.bound
        if box is None:
            boxes = scan.near_miss()
            box = boxes if boxes and boxes.feasible[0] else None
            proved = scan.bound is None and box is None
        elif set(problem.objectives) == set(problem.minimise) == {"centre_distance"}:
            boxes, proved = scan.finished(box), box.columns["centre_distance"][0] == scan.bound
        else:
            boxes, proved = scan.front(box, open_ended), False
        return Found(
            designs=boxes.rows() if boxes else [],
            proved=bool(proved),
            final=True,
            notes=scan.notes(box),
            evaluations=scan.evaluations,
        )

    def bound(self, problem: Problem) -> float | None:
        """None if no distance in the study's range is left, or if there is nothing to search."""
        if problem.is_fixed or not gears_alone.is_searchable(problem):
            return None
        if (key := _question(problem)) not in self._bounds:
            scan = _Scan(self._model, problem, lambda _: None)
            scan.raise_bound()
            self._bounds[key] = scan.bound
        return self._bounds[key]


def _question(problem: Problem) -> str:
    variables = {
        name: dataclasses.replace(each, window=None) for name, each in problem.variables.items()
    }
    return repr((variables, problem.limits))


class _Scan:
    def __init__(self, model: Model, problem: Problem, progress: Progress) -> None:
        self._model, self._problem, self._progress = model, problem, progress
        self._distances = gears_alone.centre_distances(problem)
        self._frames, self._gears = FrameGrid(model, problem), BoxSearch(model.inputs, problem)
        self._relaxations = [Relaxation(model, problem, self._frames)]
        self._descents = [Descent(model, problem, self._frames)]
        self._misses: list[Population] = []
        self._is_hopeless = False
        fitting = (n for n, each in enumerate(self._distances) if self._gears.could_fit(each))
        # The first distance at which the gears alone fit, and the first that is not ruled out.
        self._start = self._open = next(fitting, len(self._distances))

    @property
    def bound(self) -> float | None:
        return float(self._distances[self._open]) if self._open < len(self._distances) else None

    @property
    def evaluations(self) -> int:
        parts: list[Any] = [self._gears, *self._relaxations, *self._descents]
        return int(sum(part.evaluations for part in parts))

    def raise_bound(self) -> Columns | None:
        """Returns the prospects at the bound; None if there is no bound, or the scan gave up."""
        prospects, relaxation = self._rule_out(_FIRST_SCAN), self._relaxations[0]
        if prospects or self.bound is None:
            return prospects
        far = (self._distances[index] for index in self._strides(self._open))
        is_near_the_end = len(self._distances) - self._open <= _FIRST_SCAN
        if is_near_the_end or any(relaxation.prospects(each, 2, sampled=True) for each in far):
            return self._rule_out(_LONGEST_SCAN)
        self._is_hopeless = True
        return None

    def _rule_out(self, most: int) -> Columns | None:
        for _ in range(min(most, len(self._distances) - self._open)):
            self._progress(0.9 - 0.9 * math.exp((self._start - self._open) / 20))
            distance, *ahead = self._distances[self._open : self._open + _GROUP].tolist()
            if prospects := self._relaxations[0].prospects(distance, _PROSPECTS, ahead):
                return prospects
            self._open += 1
        return None

    def _strides(self, index: int) -> list[int]:
        places = np.searchsorted(self._distances, self._distances[index] * np.array(_STRIDES))
        last = len(self._distances) - 1
        return sorted({min(int(place), last) for place in places} - {index})

    def smallest(self) -> Population | None:
        prospects, last = self.raise_bound(), len(self._distances) - 1
        if self.bound is None or self._is_hopeless:
            return None
        steps = list(range(self._open, min(self._open + _MOST_FAILED, last) + 1))
        below = self._open - 1
        for index in (*steps, *self._strides(steps[-1])):
            self._progress(0.9)
            if boxes := self._boxes_at(index, prospects if index == self._open else None):
                return self._polished(self._bisected(below, index, boxes), self._descents[0])
            below = index
        return None

    def _boxes_at(self, index: int, prospects: Columns | None = None) -> Population | None:
        """Some that meet every limit."""
        distance = float(self._distances[index])
        is_far = distance > _FAR * self._distances[self._open]
        prospects = prospects or self._relaxations[0].prospects(
            distance, _PROSPECTS, sampled=is_far
        )
        return self._feasible(ranked(self._descents[0].evaluate(prospects))) if prospects else None

    def _bisected(self, below: int, index: int, boxes: Population) -> Population:
        while index - below > 1:
            middle = (below + index) // 2
            if found := self._boxes_at(middle):
                index, boxes = middle, found
            else:
                below = middle
        return boxes

    def _feasible(self, starts: Population) -> Population | None:
        if starts.feasible[0]:
            return starts.take(starts.feasible)
        self._misses.append(starts.take([0]))
        for row in _unlike(starts, _REPAIRS):
            if starts.violation[row] <= _REPAIRABLE or row == 0:
                box = self._descents[0].improved(starts.take([row]), until_feasible=True)
                if box.feasible[0]:
                    return box
                self._misses.append(box)
        return None

    def _polished(self, boxes: Population, descent: Descent, count: int = _POLISHES) -> Population:
        improved = [descent.improved(boxes.take([row])) for row in _unlike(boxes, count)]
        return ranked(merge(improved)).take([0])

    def finished(self, box: Population) -> Population:
        return self._descents[0].with_plain_bearings(box)

    def front(self, smallest: Population, open_ended: bool) -> Population:
        """At some distances, the best box that is found for each objective but the distance."""
        problem, first = self._problem, smallest.columns["centre_distance"][0]
        wanted = (
            first * _FRONT if open_ended else np.linspace(first, self._distances[-1], len(_FRONT))
        )
        rows = np.unique(
            np.minimum(np.searchsorted(self._distances, wanted - 1e-9), len(self._distances) - 1)
        )
        for name in (name for name in problem.objectives if name != "centre_distance"):
            alone = problem.with_objective(name, maximise=name in problem.maximise)
            self._descents.append(Descent(self._model, alone, self._frames))
        designs = smallest.rows()
        for distance in self._distances[rows]:
            self._progress(0.9)
            prospects = self._relaxations[0].prospects(float(distance), _PROSPECTS, sampled=True)
            for descent in self._descents[1:] or self._descents:
                if prospects:
                    designs += self._polished(
                        ranked(descent.evaluate(prospects)), descent, 1
                    ).rows()
        return evaluate_designs(problem, designs).best()

    def near_miss(self) -> Population | None:
        """The box that falls least short. With no misses so far, the limits are loosened."""
        distances, descent = self._distances, self._descents[0]
        if self._misses:
            return ranked(merge(self._misses)).take([0])
        usual = distances[min(self._start, len(distances) - 1)] * 1.2
        distance = float(distances[min(np.searchsorted(distances, usual), len(distances) - 1)])
        for factor in _LOOSENINGS if self._start < len(distances) else ():
            loosened = Relaxation(
                self._model, _loosened(self._problem, factor), self._frames, 1 / factor
            )
            self._relaxations.append(loosened)
            if prospects := loosened.prospects(distance, _PROSPECTS, sampled=True):
                return self._polished(ranked(descent.evaluate(prospects)), descent, 1)
        box = self._gears.lightest(distance)
        gears = (
            box.design
            if box
            else next(gears_alone.near_misses(self._gears, self._problem, distance), None)
        )
        if gears is None:
            return None
        width, driving, output = self._frames.axes(distance)
        widest = max(mesh.select(gears, "face_width")[0] for mesh in self._model.meshes)
        values = {name: np.array([value]) for name, value in gears.items()}
        values["pair_width"] = width[[min(np.searchsorted(width, widest), len(width) - 1)]]
        values["layout"] = np.array(self._frames.layouts)
        for shaft, axis in zip(self._model.sized_shafts, (driving, output), strict=True):
            values[f"{shaft}_diameter"] = axis[::3]
        return self._polished(ranked(descent.evaluate(combinations(values))), descent, 1)

    def notes(self, box: Population | None) -> list[str]:
        distances, inputs = self._distances, self._model.inputs
        distance = box.columns["centre_distance"][0] if box else self.bound or distances[-1]
        grid = (
            f"The grid has {gears_alone.describe_grid(inputs)} It has {len(self._frames.layouts)} "
            "layouts, and the shafts' diameters and pair_width in steps of "
            f"{self._frames.step(distance):g} mm. Each bearing has the largest bore that leaves a "
            "shoulder."
        )
        if self.bound is None and box:
            return ["This box lies off the search's grid, which has none."]
        if self.bound is None:
            span = f"at {distance:g} mm" if len(distances) == 1 else f"up to {distance:g} mm"
            return [f"Proved to have no box {span}. {grid}"]
        if box is None:
            far = distances[max(self._strides(self._open), default=-1)]
            found = f"none was found up to {far:g} mm"
            return [f"No box exists below {self.bound:g} mm, and {found}. {grid}"]
        gap = 100 * (distance / self.bound - 1)
        above = f"The smallest box that was found is {gap:.1f} % above that. " if gap else ""
        return [f"Proved: no box on the grid has centres under {self.bound:g} mm. {above}{grid}"]


def _unlike(boxes: Population, count: int) -> list[int]:
    """The first rows that differ in their layout or their split."""
    split = boxes.columns.get("constant_mesh_ratio", boxes.columns["pair_width"])
    kinds = zip(boxes.columns["layout"], np.round(split, 1), strict=True)
    first: dict[Any, int] = {}
    for row, kind in enumerate(kinds):
        first.setdefault(kind, row)
    return list(first.values())[:count]


def _loosened(problem: Problem, factor: float) -> Problem:
    limits = dict(problem.limits)
    for name in limits.keys() & _LOOSENED:
        low, high = limits[name].min, limits[name].max
        power = 3 if name == "bearing_life" else 1
        limits[name] = Limit(min=low and low / factor**power, max=high and high * factor)
    return dataclasses.replace(problem, limits=limits)
