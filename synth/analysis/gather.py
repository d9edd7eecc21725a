"""Add the evidence to a result."""

import dataclasses
import math

from synth.analysis.infeasibility import conflict, option
from synth.analysis.monte_carlo import Builds
from synth.analysis.resolve import Again, cost
from synth.analysis.sensitivity import STEP, sensitivities
from synth.analysis.variance import scatter
from synth.analysis.yield_constraint import drawn_in, room_needed
from synth.model.bounds import BINDING, Bound, bounds_of, nominal, tightest_first, with_bounds
from synth.model.population import evaluate_designs
from synth.model.problem import Problem, prepared
from synth.model.result import PASSING_SHARE, Result
from synth.model.variables import Array
from synth.search.build_result import margins_of
from synth.search.methods import DRIVERS
from synth.studies.study import Study

# Evaluations for repeated exact searches. Without a design, the user needs more from them.
_EXACT_FOR_GAINS, _EXACT_FOR_CONFLICT = 3_000_000, 12_000_000


def with_scatter(study: Study, result: Result, builds: Builds, room: Array | None) -> Result:
    """`room` is by how much the search drew each bound in, for a required share."""
    if not _is_rated(study, result):
        return result
    found = scatter(builds, result.best)
    for bound in drawn_in(builds, room) if room is not None else ():
        found["tightened"].append({"limit": bound.name, "side": bound.side, "bound": bound.value})
    best = {**result.best, PASSING_SHARE: found[PASSING_SHARE]}
    required = {n: limit for n, limit in study.problem.limits.items() if n == PASSING_SHARE}
    return dataclasses.replace(
        result,
        best=best,
        units={**result.units, PASSING_SHARE: "%"},
        limits=result.limits | required,
        margins=margins_of(result.limits | required, best),
        tolerances=found,
    )


def with_gains(study: Study, result: Result, builds: Builds | None, room: Array | None) -> Result:
    problem = nominal(study.problem)
    if problem.is_fixed:
        return result
    aims = drawn_in(builds, room) if builds and room is not None else []
    problem = with_bounds(problem, aims)
    relaxed: dict[Bound, Problem] = {}
    for bound in tightest_first(result.limits, result.best):
        if bound.margin(result.best) >= BINDING:
            break
        if bound.name != PASSING_SHARE:
            aim = next((a for a in aims if (a.name, a.side) == (bound.name, bound.side)), bound)
            relaxed[bound] = with_bounds(problem, [aim.relaxed(STEP * bound.scale / aim.scale)])
        elif builds and room is not None:
            now, less = (
                room_needed(builds, result.best, share, room)
                for share in (bound.value, bound.relaxed(STEP).value)
            )
            relaxed[bound] = with_bounds(
                nominal(study.problem), drawn_in(builds, room - now + less)
            )
    again = _again(study, result, _EXACT_FOR_GAINS)
    if result.status != "optimal" and not aims:
        # Short of a proof, a polish is quicker than the problem's own search, where it will do.
        again.exact_left *= again.own_only
        again.exact_cost = cost(result.provenance.get("evaluations", 0), proved=False)
    rows = list(sensitivities(problem, relaxed, result.best, again))
    return dataclasses.replace(result, sensitivities=rows)


def with_conflict(study: Study, result: Result) -> Result:
    if not _is_rated(study, result):
        return result
    missed = [bound for bound in bounds_of(result.limits) if bound.margin(result.best) < 0]
    if [bound.name for bound in missed] == [PASSING_SHARE]:
        rows = result.tolerances["outputs"]
        failing = [row["output"] for row in rows if row[PASSING_SHARE] not in (None, 100)]
        options = [option(study.problem, missed, result.best)] * (result.best[PASSING_SHARE] > 1)
        found = {"limits": [PASSING_SHARE, *failing], "relaxations": options}
        return dataclasses.replace(result, conflict=found)
    problem = nominal(study.problem)
    limits = {name: limit for name, limit in result.limits.items() if name != PASSING_SHARE}
    again = _again(study, result, _EXACT_FOR_CONFLICT)
    notes = list(result.notes)
    if not (found := conflict(dataclasses.replace(problem, limits=limits), result.best, again)):
        notes.append(
            "The limits do not conflict: a further search met them all. Under [search], raise "
            'evaluations, or use the driver "auto".'
        )
    elif PASSING_SHARE in result.limits:
        notes.append(f"The relaxations give a nominal design. {PASSING_SHARE} will need more room.")
    return dataclasses.replace(result, conflict=found, notes=notes)


def _is_rated(study: Study, result: Result) -> bool:
    """Of a design that is not a number, nothing can be said."""
    return math.isfinite(
        evaluate_designs(prepared(nominal(study.problem)), [result.best]).violation[0]
    )


def _again(study: Study, result: Result, exact_evaluations: int) -> Again:
    evaluations = study.search.evaluations or DRIVERS["auto"].evaluations
    forecast = max(result.provenance.get("evaluations", 0), 1)
    problem = prepared(nominal(study.problem))
    # Whole numbers that a problem had to search for itself do not yield to steps of one or two.
    stepped = [not v.is_continuous for v in problem.variables.values() if not v.is_fixed]
    mostly_stepped = any(stepped) and 2 * sum(stepped) >= len(stepped)
    own_only = mostly_stepped and problem.exact is not None and not result.convergence
    return Again(study.search.seed, evaluations, exact_evaluations, forecast, own_only)
