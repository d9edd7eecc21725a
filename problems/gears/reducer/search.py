"""A reducer's search, with its evidence: the handbook's split as a baseline, and a lower bound."""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from problems.gears.train.search.bound import MassBound, bound_mass
from problems.gears.train.search.layout_search import LayoutSearch
from problems.gears.train.search.mounter import variables_of
from problems.gears.train.search.ratios import ratio_range
from problems.gears.train.search.solver import found_by, key_of, search_layouts
from problems.gears.train.search.stage_searches import StageSearches
from problems.gears.train.stages.stepped import Stepped
from problems.gears.train.stages.stock import Stock
from problems.gears.train.train import Layout, Train, parallel_numbers
from synth import Found, Limit, Problem
from synth.authoring import Design, Progress

# Niemann's ratios for the least volume of gears, as factors and powers of the overall ratio.
_HANDBOOK = {2: [(0.8, 2 / 3)], 3: [(0.6, 4 / 7), (1.1, 2 / 7)]}
_NEAR_THE_RULE = 0.03
_BUDGET = 1_200_000  # pairs
_SAME = 1e-9
_PROVED = (
    "No reducer on the grid is lighter. It has the modules, helix angles and teeth in range, with "
    "pairs of ratio 1 to 8 and nearly coaxial rings. Free shifts go in steps of 0.1, or 0.05 with "
    "planets, and keep pinion_shift_margin. Face widths have three figures."
)
_PROVED_OF_STOCK = "Every chain of the stock gears that could be the lightest was rated."


class Evidence(NamedTuple):
    """About the lightest reducer of one layout. Either may be missing."""

    layout: str
    baseline_mass: float | None
    mass_bound: float | None


def rule_of_thumb(layout: Layout, ratio: float) -> list[float]:
    """The ratios of all stages but the last. The rule is for parallel stages alone."""
    is_parallel = len(parallel_numbers(layout)) == len(layout)
    return [factor * ratio**power for factor, power in _HANDBOOK.get(len(layout), [])] * is_parallel


def evidence_of(train: Train, problem: Problem) -> Evidence | None:
    evidence: Evidence | None = train.found.get(key_of(problem, "evidence"))
    return evidence


def search(train: Train, problem: Problem, progress: Progress) -> Found:
    stages = StageSearches(train, problem)
    layouts = search_layouts(stages, lambda share: progress(0.6 * share))
    feasible = [(design["mass"], each) for each in layouts if (design := each.lightest())]
    if problem.minimise != ("mass",) or problem.maximise or not feasible:
        return found_by(stages, layouts)

    _, best = min(feasible, key=lambda each: each[0])
    baseline, used = _baseline(train, problem, best)
    if baseline:
        best.add({name: np.array([baseline[name]]) for name in problem.variables})
    progress(0.7)
    has_one_layout = len(train.layouts_in(problem.variables)) == 1
    budget = _BUDGET if has_one_layout else _BUDGET // 2
    bound = _tightened(best, 0 if _is_loose(train, best.layout) else budget)
    masses = baseline["mass"] if baseline else None, bound.mass if bound else None
    train.found[key_of(problem, "evidence")] = Evidence(best.name, *masses)

    found = found_by(stages, layouts)
    used += found.evaluations + (bound.evaluations if bound else 0)
    found = dataclasses.replace(found, evaluations=used)
    if not (bound and has_one_layout and _is_proved(best, bound)):
        return found
    note = _PROVED_OF_STOCK if isinstance(best.layout[0].stage, Stock) else _PROVED
    return dataclasses.replace(found, proved=True, notes=[note])


def _is_proved(found: LayoutSearch, bound: MassBound) -> bool:
    """A coaxial box's bound holds only at the centre distance that was chosen."""
    train, lightest = found.stages.train, found.lightest()
    if train.coaxial and parallel_numbers(found.layout) and not train.centre_distances:
        return False
    return lightest is not None and math.isclose(lightest["mass"], bound.mass, rel_tol=_SAME)


def _baseline(train: Train, problem: Problem, found: LayoutSearch) -> tuple[Design | None, int]:
    """The lightest that is found with the rule's split, and the evaluations that it took."""
    layout = found.layout
    if train.ratio is None or not (split := rule_of_thumb(layout, train.ratio)):
        return None, 0
    low, high = 1 - _NEAR_THE_RULE, 1 + _NEAR_THE_RULE
    near = {
        f"{slot.prefix}ratio": Limit(min=low * ratio, max=high * ratio)
        for slot, ratio in zip(layout, split, strict=False)
    }
    if near.keys() & problem.limits.keys():
        return None, 0
    by_the_rule = found.with_limits(near)
    list(by_the_rule.run())
    used = by_the_rule.stages.evaluations
    if by_the_rule.lightest() and not _is_loose(train, layout):
        bound = _tightened(by_the_rule, _BUDGET // 3)  # so that a poor search inflates no gain
        used += bound.evaluations if bound else 0
    return by_the_rule.lightest(), used


def _is_loose(train: Train, layout: Layout) -> bool:
    """Whether shafts, stepped planets or a middle stage keep the bound from ever closing."""
    is_stepped = any(isinstance(slot.stage, Stepped) for slot in layout)
    return bool(train.shafts) or is_stepped or len(layout) == 3


def _tightened(found: LayoutSearch, budget: int) -> MassBound | None:
    """The bound, in which shafts count as nothing. Any lighter train that it meets is kept."""
    train, problem, design = found.stages.train, found.stages.problem, found.lightest()
    assert design
    if isinstance(found.layout[0].stage, Stock):
        is_known = found.is_exhaustive and not train.shafts
        return MassBound(found.least_mass(), None, 0) if is_known else None
    mass = sum(design[f"{slot.prefix}mass"] for slot in found.layout)
    bound = bound_mass(found.candidates, ratio_range(train, problem), mass, budget)
    if bound and bound.stages:
        found.add(variables_of(found.layout, bound.stages))
    return bound
