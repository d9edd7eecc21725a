"""Search again, for a problem that differs a little from the one just solved.

The effort is counted in evaluations and never in time, so a result depends on its study alone.
A search that the study's time limit cuts short raises `OutOfTime`, as it shows nothing.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from synth._util.errors import InputError
from synth.model.bounds import nominal
from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Design, Problem, prepared
from synth.model.result import Result
from synth.model.variables import Real
from synth.search.deadline import Deadline
from synth.search.exact import search_exactly
from synth.search.methods import DRIVERS, run_once
from synth.search.neighbourhood import search_near
from synth.studies.study import Study

_GLOBAL_EVALUATIONS = 4000
# A search with no proof is charged more: its evaluations tend to be few and slow.
_UNPROVED_FACTOR, _LEAST_UNPROVED_CHARGE = 5, 700_000


def feasible(found: Population | None) -> Design | None:
    return found.row(0) if found is not None and found.feasible[0] else None


def counts_of(problem: Problem, design: Design) -> set[str]:
    """What is whole in every design. Only a column's type shows that: max(0, x) may give an int."""
    if not problem.vectorised:
        return set()
    problem = prepared(problem)
    reals = {n: float(design[n]) for n, each in problem.variables.items() if isinstance(each, Real)}
    columns = evaluate_designs(problem, [{**design, **reals}]).columns
    return {name for name, column in columns.items() if column.dtype.kind in "biu"}


class Attempt(NamedTuple):
    found: Population | None = None
    proved: bool = False
    conclusive: bool = False  # proved, or the best that any search here could do


@dataclass
class Reoptimiser:
    """Each search gives one design: the best, or the nearest. None means that it cannot tell."""

    seed: int
    evaluations: int  # the study's own budget for a run, which no sampled search here exceeds
    budget_left: float  # evaluations, for all repeats of the problem's own search
    expected_charge: int  # for each repeat
    deadline: Deadline = field(default_factory=Deadline)
    own_search_only: bool = False  # no sampled search can keep up with the problem's own
    has_proof: bool = False  # the result was proved, so a repeat may be too

    @classmethod
    def after(cls, study: Study, result: Result, budget: float) -> Self:
        problem = prepared(nominal(study.problem))
        solved_by_own_search = problem.exact is not None and not result.convergence
        seconds_left = (study.search.time_limit or math.inf) - result.provenance.get("seconds", 0)
        return cls(
            seed=study.search.seed,
            evaluations=study.search.evaluations or DRIVERS["auto"].evaluations,
            budget_left=budget,
            expected_charge=max(result.provenance.get("evaluations", 0), 1),
            deadline=Deadline.after(seconds_left),
            own_search_only=solved_by_own_search and _is_mostly_discrete(problem),
            has_proof=result.status == "optimal",
        )

    def prefer_local_search(self) -> None:
        """Where no proof is at stake, it is quicker than the problem's own search, if it works."""
        if not self.own_search_only:
            self.budget_left = 0
        self.expected_charge = _charge(self.expected_charge, proved=False)

    def can_enumerate(self, problem: Problem) -> bool:
        sizes = (float(variable.count) for variable in prepared(problem).variables.values())
        return math.prod(sizes) <= self.evaluations

    def by_own_search(self, problem: Problem, new_objective: bool = False) -> Attempt:
        """Or by enumeration. What a search for a `new_objective` costs cannot be foreseen."""
        if self.budget_left <= (0 if new_objective else self.expected_charge):
            return Attempt()
        with suppress(InputError):  # `prepare` may refuse the changed limits
            exact = search_exactly(
                prepared(problem), self.evaluations, lambda _: None, self.deadline
            )
            self.deadline.check()
            if exact:
                self.budget_left -= _charge(exact.evaluations, exact.proved)
                found = merge(exact.designs).best() if exact.designs else None
                return Attempt(found, exact.proved, exact.proved or exact.final)
        return Attempt()

    def by_local_search(
        self, problem: Problem, start: Design, perturbed: bool = False
    ) -> Population | None:
        if self.own_search_only:
            return None
        with suppress(InputError):
            found = search_near(
                prepared(problem), start, self.evaluations, self.seed, perturbed, self.deadline
            )
            self.deadline.check()
            return found
        return None

    def by_global_search(self, problem: Problem, start: Design) -> Population | None:
        """The local search, and a short global one."""
        if (near := self.by_local_search(problem, start)) is None:
            return None
        budget = min(self.evaluations, _GLOBAL_EVALUATIONS)
        far = run_once("auto", prepared(problem), budget, self.seed, deadline=self.deadline)
        self.deadline.check()
        return merge([near, far.designs]).best()


def _charge(evaluations: int, proved: bool) -> int:
    return evaluations if proved else max(_UNPROVED_FACTOR * evaluations, _LEAST_UNPROVED_CHARGE)


def _is_mostly_discrete(problem: Problem) -> bool:
    """Whole numbers that a problem had to search for itself do not yield to a local search."""
    free = [variable for variable in problem.variables.values() if not variable.is_fixed]
    discrete = sum(not variable.is_continuous for variable in free)
    return discrete > 0 and 2 * discrete >= len(free)
