"""The search of one layout: beam searches under several weights, and all that they find."""

import dataclasses
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from problems.gears.train.rating import Trains
from problems.gears.train.search.aims import MASS, Aims, Mixture, mixed, with_tie_break
from problems.gears.train.search.beam import BeamSearch
from problems.gears.train.search.candidates import Candidates
from problems.gears.train.search.mounter import Mounter, variables_of
from problems.gears.train.search.pattern import StageSearch
from problems.gears.train.search.ratios import ratio_range
from problems.gears.train.search.sizing import Mounting
from problems.gears.train.search.stage_searches import StageSearches
from problems.gears.train.search.stock import StockSearch
from problems.gears.train.search.weights import TERMS, Weights
from problems.gears.train.stages.base import Rows
from problems.gears.train.stages.stock import Stock
from problems.gears.train.train import parallel_numbers
from synth import Limit
from synth.authoring import (
    Absent,
    Array,
    Columns,
    Design,
    Population,
    evaluate_designs,
    merge,
    take,
)

# Each term is weighed as a share of its typical value: that of the lightest train, once it is
# found. Until then, these rules on the slow shaft's torque in N·m give the order of size.
_TORQUE_PER_KG = 100.0
_SIZE_AT_UNIT_TORQUE = 18.0  # mm; it grows with the cube root
_TYPICAL_LOSS = 1.0  # %
_TYPICAL_REDUCTION = 4.0  # of a reducer whose ratio is not given

_LIMIT_WEIGHTS = (1 / 16, 256.0)  # of an output with a limit: from hardly counting to prevailing
_BISECTIONS = 6  # narrow that range to 14 %

_WIDE_BEAM = 80  # for one design; five times as wide finds at most 0.3 % less mass
_NARROW_BEAM = 16  # for each of the many points of a front
_ROUGH_BEAM = 8
_ROUGH_TOLERANCE = 1.02  # a sample of the teeth could miss a tighter one
_MOST_COAXIAL_TRIES = 3
_MOST_MOUNTED = 40  # trains of one beam search that get shafts
_COAXIAL_DISTANCES = np.geomspace(0.85, 1.25, 9)  # over the greater one of a free box
_SCREENED, _LIGHTEST_FOUND = 0.4, 0.5  # shares of the work, for the progress bar


class LayoutSearch:
    """It keeps all the trains that it finds. `objectives` are as `Aims` takes them."""

    def __init__(self, stages: StageSearches, name: str, objectives: Sequence[Mixture]) -> None:
        self.name, self.stages, self._aims = name, stages, Aims(stages.problem, objectives)
        self._train, self._problem = train, problem = stages.train, stages.problem
        self.layout, self._parallel = train.layouts[name], parallel_numbers(train.layouts[name])
        self._is_stock = isinstance(self.layout[0].stage, Stock)
        self._range = ratio_range(train, problem)
        self._distances = dict(zip(self._parallel, train.centre_distances, strict=False))
        self._mountings: dict[int, Mounting] = {}
        self._beams: dict[object, tuple[BeamSearch | StockSearch, list[StageSearch]]] = {}
        self._found: list[Population] = []
        self._shafts_per_length = 0.0  # kg/mm
        torque = train.torque * (train.ratio or _TYPICAL_REDUCTION) ** train.reducer
        self._typical = dict.fromkeys(TERMS, _SIZE_AT_UNIT_TORQUE * torque ** (1 / 3))
        self._typical |= {"mass": torque / _TORQUE_PER_KG, "loss": _TYPICAL_LOSS}

    @property
    def candidates(self) -> list[Candidates]:
        numbered = enumerate(self.layout, 1)
        return [self.stages.candidates(slot, self._distances.get(n)) for n, slot in numbered]

    @property
    def is_exhaustive(self) -> bool:
        """Whether each search rated every chain of stages that could be the cheapest."""
        beams = (beam for beam, _ in self._beams.values())
        return all(isinstance(beam, StockSearch) and beam.is_complete for beam in beams)

    def estimate(self) -> list[float]:
        """The least cost for each aim, from a few trains that are sized roughly.

        Their shafts show what room a full search should leave.
        """
        lightest, costs = self._search(MASS, _ROUGH_BEAM, rough=True), []
        for aim in self._aims.objectives:
            found = lightest if aim == MASS else self._search(aim, _ROUGH_BEAM, rough=True)
            overshoot = self._aims.shortfalls(found, self._aims.limited)[:, 0].sum()
            costs.append(float(self._merit(found, aim, rough=True)[0] * (1 + overshoot)))
        self._learn_from(lightest)
        return costs

    def with_limits(self, limits: Mapping[str, Limit]) -> "LayoutSearch":
        """A search for the lightest under further limits, which starts from what this knows."""
        problem = dataclasses.replace(self._problem, limits={**self._problem.limits, **limits})
        other = LayoutSearch(StageSearches(self._train, problem), self.name, [MASS])
        other._mountings, other._shafts_per_length = self._mountings, self._shafts_per_length
        other._typical = self._typical
        return other

    def run(self) -> Iterator[float]:
        """Yields the share of the work that is done."""
        if self._train.shafts and self._parallel and not self._mountings:
            self.estimate()
        chooses_a_distance = self._train.coaxial and self._parallel and not self._distances
        options = self._coaxial_distances() if chooses_a_distance else [self._distances]
        yield _SCREENED
        for distances in options:
            self._distances = distances
            found = self._keep(self._search(MASS, _WIDE_BEAM))
            if not self._aims.missed(found, self._aims.other_limits):
                break
        self._learn_from(found)
        first, *others = self._aims.objectives
        if others:
            yield from self._trace_front()
            return
        if first != MASS:
            found = self._keep(self._search(first, _WIDE_BEAM))
        if self._aims.missed(found, self._aims.limited):
            yield from self._meet_limits()

    def add(self, columns: Columns) -> Population:
        """A train that another search has found."""
        return self._keep(self._evaluated(columns))

    def best(self) -> list[Design]:
        """The non-dominated designs that were found; with none feasible, the nearest."""
        found = merge(self._found).best()
        others = self._problem.variables.keys() - self._train.own_variables(self.layout)
        return [row | dict.fromkeys(others, Absent()) for row in found.rows()]

    def lightest(self) -> Design | None:
        found = merge(self._found)
        masses = np.where(found.feasible, found.columns["mass"], np.inf)
        return found.row(int(masses.argmin())) if found.feasible.any() else None

    def least_mass(self) -> float:
        """Of all that were found, even those that miss a limit on the whole."""
        return float(merge(self._found).columns["mass"].min())

    def _keep(self, found: Population) -> Population:
        self._found.append(found)
        return found

    def _learn_from(self, found: Population) -> None:
        """The typical sizes, and what the shafts ask, from the first of these trains."""
        first = found.row(0)
        typical = {name: first.get(name, 100 - first["efficiency"]) for name in TERMS}
        if not math.isfinite(sum(typical.values())):
            return
        self._typical = typical
        if self._train.shafts and self._parallel and not self._mountings:
            trains = Trains(self._train, self.layout, take(found.columns, [0]))
            mounter = Mounter(self._train, self.layout, self._problem, ())
            for number, asked in mounter.mountings(trains).items():
                self._mountings[number] = Mounting(*(float(each[0]) for each in asked))
            mass = first["shaft_mass"] + first["side_wall_mass"]
            self._shafts_per_length = mass / first["length"]

    def _coaxial_distances(self) -> list[dict[int, float]]:
        """The one at which the two parallel stages come out best, roughly; then greater ones."""
        aim = self._aims.objectives[0]
        free = self._search(aim, _ROUGH_BEAM, rough=True).row(0)
        greater = max(free[f"stage_{number}_centre_distance"] for number in self._parallel)
        last = self.stages.candidates(self.layout[self._parallel[-1] - 1])
        wanted = np.nan_to_num(greater, nan=100) * _COAXIAL_DISTANCES
        tried = [
            dict.fromkeys(self._parallel, each) for each in last.distances(wanted, self._range)
        ]
        best = [self._search(aim, _NARROW_BEAM, True, each).take([0]) for each in tried]
        merit = self._merit(merge(best), aim, rough=True)
        return tried[int(np.argmin(merit)) :][:_MOST_COAXIAL_TRIES]

    def _trace_front(self) -> Iterator[float]:
        mixtures = self._aims.along_the_front()
        for done, mixture in enumerate(mixtures):
            yield _share_done(done, len(mixtures))
            self._keep(self._search(mixture, _NARROW_BEAM))

    def _meet_limits(self) -> Iterator[float]:
        """Bisect for the weight on each limited output at which its limit is just met."""
        aims = self._aims
        if all(aim == aims.objectives[0] for aim in aims.limited.values()):
            return  # it has been the only aim
        brackets = dict.fromkeys(aims.limited, _LIMIT_WEIGHTS)
        for done in range(_BISECTIONS):
            yield _share_done(done, _BISECTIONS)
            weights = {name: math.sqrt(low * high) for name, (low, high) in brackets.items()}
            missed = self._missed_at(weights)
            prevailing = dict.fromkeys(weights, _LIMIT_WEIGHTS[1])
            if done == 0 and len(missed) == len(weights) == 1 and self._missed_at(prevailing):
                return
            for name, (low, high) in brackets.items():
                brackets[name] = (weights[name], high) if name in missed else (low, weights[name])

    def _missed_at(self, weights: Mapping[str, float]) -> set[str]:
        """The limits that the best train misses, with these weights on their outputs."""
        aims = self._aims
        further = ((weight, aims.limited[name]) for name, weight in weights.items())
        found = self._search(mixed(aims.objectives[0], *further), _WIDE_BEAM)
        return aims.missed(self._keep(found), aims.limited)

    def _weights(self, mixture: Mixture) -> Weights:
        """A longer stage makes any shafts longer too, and the casing round them."""
        weights = with_tie_break(mixture)
        shafts = self._shafts_per_length * self._typical["length"] / self._typical["mass"]
        return Weights(mixed(weights, (weights["mass"], {"length": shafts})), self._typical)

    def _merit(self, found: Population, mixture: Mixture, rough: bool) -> Array:
        """Stock gears are never sized roughly."""
        return self._aims.merit(found, mixture, self._typical, rough and not self._is_stock)

    def _search(
        self,
        mixture: Mixture,
        width: int,
        rough: bool = False,
        distances: Mapping[int, float] | None = None,
    ) -> Population:
        """One beam search, with its trains evaluated as wholes. The best by its cost is first."""
        weights = self._weights(mixture)
        with np.errstate(all="ignore"):
            beam, searches = self._beam(distances or self._distances, rough)
            stages = beam.search(weights, min(width, _MOST_MOUNTED) if self._mountings else width)
            tries = [variables_of(self.layout, stages)]
            if self._train.shafts and self._parallel:
                mounter = Mounter(self._train, self.layout, self._problem, searches)
                self.stages.mounters.append(mounter)
                best = [take(rows, _varied(stages)) for rows in stages]
                tries = list(mounter.designs(best, weights, rough))
            found = merge([self._evaluated(columns) for columns in tries])
            merit = self._merit(found, mixture, rough)
        return found.take(np.argsort(merit, kind="stable"))

    def _beam(
        self, distances: Mapping[int, float], rough: bool
    ) -> tuple[BeamSearch | StockSearch, list[StageSearch]]:
        """Screened, and with its stages."""
        key = (*distances.values(), *self._mountings.values(), rough)
        if key not in self._beams:
            searches = [
                self.stages.search(slot, distances.get(number), self._mountings.get(number))
                for number, slot in enumerate(self.layout, 1)
            ]
            beam: BeamSearch | StockSearch
            if self._is_stock:
                beam = StockSearch(searches, self._range)
            else:
                slack = _ROUGH_TOLERANCE if rough else 1.0
                ratios = self._range[0], max(self._range[1], self._range[0] * slack**2)
                clearance = self._problem.lower_bound("wheel_clearance")
                beam = BeamSearch(self._train, searches, ratios, clearance)
            beam.screen([self._weights({term: 1}) for term in self._aims.terms()], rough)
            self._beams[key] = beam, searches
        return self._beams[key]

    def _evaluated(self, own: Columns) -> Population:
        """A variable that this layout does not have is 0."""
        count = len(next(iter(own.values())))
        columns = {name: np.zeros(count, dtype=int) for name in self._problem.variables}
        return evaluate_designs(
            self._problem, columns | {"layout": np.full(count, self.name), **own}
        )


def _varied(stages: Sequence[Rows]) -> Array:
    """The best trains, and then the best of each further split, as shafts may favour another."""
    splits = np.round(np.log([rows["ratio"] for rows in stages]) / 0.05).T
    firsts = np.sort(np.unique(splits, axis=0, return_index=True)[1])
    best = np.arange(min(len(splits), _MOST_MOUNTED // 2))
    return np.union1d(best, firsts[: _MOST_MOUNTED // 2])


def _share_done(done: int, searches: int) -> float:
    """Of all the work, after so many of the searches that follow the one for the lightest."""
    return _LIGHTEST_FOUND + (1 - _LIGHTEST_FOUND) * done / searches
