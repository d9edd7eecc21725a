"""Answer one checked study: the design, its claims and its evidence."""

import dataclasses
from collections.abc import Callable

import numpy as np

from synth._util.blas_threads import one_thread
from synth._util.errors import InputError, located
from synth.analysis.gather import with_conflict, with_sensitivities, with_tolerances
from synth.analysis.monte_carlo import MonteCarlo
from synth.analysis.yield_constraint import back_off_needed, search_for_yield
from synth.model.bounds import nominal
from synth.model.inputs import assumptions
from synth.model.population import Population, evaluate_designs
from synth.model.problem import Problem, prepared
from synth.model.result import PASSING_SHARE, Result, versions
from synth.model.variables import Array
from synth.search.build_result import describe, redescribe
from synth.search.deadline import OutOfTime
from synth.search.solver import with_search_notes
from synth.studies.input_listing import input_details
from synth.studies.study import Study
from synth.studies.tolerances import required_yield


@one_thread()
def answer(study: Study, search: Callable[[Problem], Result], evidence: bool = True) -> Result:
    """`search` solves a problem with the study's search settings.

    Without `evidence`, only what the study's limits and claims need is worked out.
    """
    with located(file=study.file.path):
        required = required_yield(study)
        monte_carlo = MonteCarlo(study, required) if study.tolerances else None
        problem, back_off = nominal(study.problem), None
        if monte_carlo and required:
            result, back_off = search_for_yield(problem, monte_carlo, required, search)
        else:
            result = search(problem)
        result = with_search_notes(result)
        claimed = any(getattr(claim, "output", "") == PASSING_SHARE for claim in study.claims)
        if monte_carlo and (evidence or required or claimed):
            result = with_tolerances(study, result, monte_carlo, back_off)
        if evidence:
            result = _with_further_searches(study, result, monte_carlo, back_off)
    return _of_study(study, result)


def _with_further_searches(
    study: Study, result: Result, monte_carlo: MonteCarlo | None, back_off: Array | None
) -> Result:
    infeasible = result.status == "infeasible"
    try:
        if infeasible:
            return with_conflict(study, result)
        return with_sensitivities(study, result, monte_carlo, back_off)
    except OutOfTime:
        question = "which limits conflict" if infeasible else "what relaxing each limit would gain"
        note = f"The time_limit left no time to find {question}."
        return dataclasses.replace(result, notes=[*result.notes, note])


def _of_study(study: Study, result: Result) -> Result:
    notes = [*result.notes, *study.notes]
    if assumed := "; ".join(assumptions(study.inputs)):
        notes.append(f"Assumed, as the study does not give them: {assumed}.")
    return dataclasses.replace(
        result,
        problem=study.problem_name,
        title=study.title,
        unit_system=study.document.units,
        inputs=study.inputs.model_dump(mode="json", exclude_none=True),
        input_details=list(input_details(study.inputs)),
        claims=[claim.judge(result.best) for claim in study.claims],
        notes=notes,
    )


@one_thread()
def answer_design(study: Study, result: Result, number: int) -> Result:
    """The result of `study`, told of design `number` (from 1) of its front.

    The claims keep their verdicts, as they are about the design that was put forward.
    """
    _check_has(result, number)
    if number == result.design:
        return result
    with located(file=study.file.path):
        tightened = result.tolerances.get("tightened")
        result = redescribe(prepared(nominal(study.problem)), result, number)
        required, monte_carlo, back_off = required_yield(study), None, None
        if study.tolerances:
            monte_carlo = MonteCarlo(study, required)
            if tightened:
                kept = np.array([bound.margin(result.best) for bound in monte_carlo.bounds])
                needed = back_off_needed(monte_carlo, result.best, required, kept)
                back_off = np.minimum(needed, kept)
            result = with_tolerances(study, result, monte_carlo, back_off)
        result = dataclasses.replace(result, sensitivities=[])
        return _with_further_searches(study, result, monte_carlo, back_off)


@one_thread()
def reevaluate_design(study: Study, result: Result, number: int) -> Result:
    """A design that another version found, by the present model. It has no proof or sensitivities.

    The rest of the front stays if all of it still meets the limits.
    """
    _check_has(result, number)
    with located(file=study.file.path):
        problem = prepared(nominal(study.problem))
        front = evaluate_stored(problem, result)
        if front.feasible.all():
            now = redescribe(problem, describe(problem, front, False, []), number)
        else:
            now = describe(problem, front.take([number - 1]), False, [])
        if study.tolerances:
            now = with_tolerances(study, now, MonteCarlo(study, required_yield(study)))
    if not all(margin >= 0 for margin in now.margins.values()):
        now = dataclasses.replace(now, status="infeasible", design=None, designs=[])
    provenance = result.provenance | {"versions": versions()}
    return dataclasses.replace(_of_study(study, now), claims=[], provenance=provenance)


def evaluate_stored(problem: Problem, result: Result) -> Population:
    """Its front, or its nearest design. A variable that the rows lack is as in the best design."""
    return evaluate_designs(problem, [result.best | row for row in result.designs or [{}]])


def _check_has(result: Result, number: int) -> None:
    if not 1 <= number <= len(result.designs):
        held = f"designs 1 to {len(result.designs)}" if result.designs else "no feasible design"
        raise InputError(f"there is no design {number}. This result has {held}.")
