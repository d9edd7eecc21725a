"""Add the post-optimality analyses to a result: tolerances, sensitivities, or the conflict.

A study that requires a yield (`passing_share`) was solved with its bounds tightened. `back_off`
holds the share by which each was, and is None for any other study.
"""

import dataclasses
import math
from collections.abc import Iterator

from synth.analysis.infeasibility import find_conflict, yield_conflict
from synth.analysis.monte_carlo import MonteCarlo
from synth.analysis.reoptimise import Reoptimiser
from synth.analysis.sensitivity import RELAXATION, sensitivities
from synth.analysis.tolerance_analysis import analyse_tolerances
from synth.analysis.yield_constraint import back_off_needed, tightened_bounds
from synth.model.bounds import BINDING, Bound, bounds_of, nominal, tightest_first, with_bounds
from synth.model.population import evaluate_designs
from synth.model.problem import Problem, prepared
from synth.model.result import PASSING_SHARE, Result
from synth.model.variables import Array
from synth.search.build_result import margins_of
from synth.studies.study import Study

# Evaluations for repeats of the problem's own search. A user with no design needs more from them.
_BUDGET_FOR_SENSITIVITIES = 3_000_000
_BUDGET_FOR_CONFLICT = 12_000_000


def with_tolerances(
    study: Study, result: Result, monte_carlo: MonteCarlo, back_off: Array | None = None
) -> Result:
    """With the Monte Carlo analysis of the best design, and its yield as one more output."""
    if not _is_finite(study, result):
        return result
    tightened = [] if back_off is None else tightened_bounds(monte_carlo, back_off)
    analysis = analyse_tolerances(monte_carlo, result.best, tightened)
    best = result.best | {PASSING_SHARE: analysis["passing_share"]}
    limits = dict(result.limits)
    if PASSING_SHARE in study.problem.limits:
        limits[PASSING_SHARE] = study.problem.limits[PASSING_SHARE]
    return dataclasses.replace(
        result,
        best=best,
        units=result.units | {PASSING_SHARE: "%"},
        limits=limits,
        margins=margins_of(limits, best),
        tolerances=analysis,
    )


def with_sensitivities(
    study: Study, result: Result, monte_carlo: MonteCarlo | None, back_off: Array | None
) -> Result:
    """With what each objective would gain if a binding limit were relaxed by 1 %."""
    problem = nominal(study.problem)
    if problem.is_fixed:
        return result
    tightened: list[Bound] = []
    if monte_carlo and back_off is not None:
        tightened = tightened_bounds(monte_carlo, back_off)
    as_solved = with_bounds(problem, tightened)

    relaxed_problems: dict[Bound, Problem] = {}
    for bound in _binding_bounds(result):
        if bound.name != PASSING_SHARE:
            relaxed_problems[bound] = with_bounds(as_solved, [_relaxed(bound, tightened)])
        elif monte_carlo and back_off is not None:
            # A lower yield lets every other bound back off less.
            now = back_off_needed(monte_carlo, result.best, bound.value, back_off)
            lower_yield = bound.relaxed(RELAXATION).value
            then = back_off_needed(monte_carlo, result.best, lower_yield, back_off)
            looser = tightened_bounds(monte_carlo, back_off - now + then)
            relaxed_problems[bound] = with_bounds(problem, looser)

    reoptimiser = Reoptimiser.after(study, result, _BUDGET_FOR_SENSITIVITIES)
    if result.status != "optimal" and not tightened:
        reoptimiser.prefer_local_search()
    rows = sensitivities(as_solved, relaxed_problems, result.best, reoptimiser)
    return dataclasses.replace(result, sensitivities=list(rows))


def with_conflict(study: Study, result: Result) -> Result:
    """Of an infeasible result: with the limits that conflict, and the ways to relax them."""
    if not _is_finite(study, result):
        return result
    missed = [bound for bound in bounds_of(result.limits) if bound.margin(result.best) < 0]
    if [bound.name for bound in missed] == [PASSING_SHARE]:
        return dataclasses.replace(result, conflict=yield_conflict(study.problem, missed, result))

    problem = nominal(dataclasses.replace(study.problem, limits=result.limits))
    reoptimiser = Reoptimiser.after(study, result, _BUDGET_FOR_CONFLICT)
    conflict = find_conflict(problem, result.best, reoptimiser)
    notes = list(result.notes)
    if not conflict:
        notes.append(
            "The limits do not conflict: a further search met them all. Under [search], raise "
            'evaluations, or use the driver "auto".'
        )
    elif PASSING_SHARE in result.limits:
        notes.append(
            f"The relaxations give a nominal design. To meet {PASSING_SHARE} too, relax further."
        )
    return dataclasses.replace(result, conflict=conflict, notes=notes)


def _binding_bounds(result: Result) -> Iterator[Bound]:
    for bound in tightest_first(result.limits, result.best):
        if bound.margin(result.best) >= BINDING:
            return
        yield bound


def _relaxed(bound: Bound, tightened: list[Bound]) -> Bound:
    """The bound that the search aimed at, moved outwards by 1 % of the study's own."""
    aim = next((each for each in tightened if each.is_same_side(bound)), bound)
    return aim.relaxed(RELAXATION * bound.scale / aim.scale)


def _is_finite(study: Study, result: Result) -> bool:
    """Of a design whose outputs are not numbers, nothing can be said."""
    best = evaluate_designs(prepared(nominal(study.problem)), [result.best])
    return math.isfinite(best.violation[0])
