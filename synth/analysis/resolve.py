"""Search again, for a problem that differs a little from the one just solved.

The effort is counted in evaluations and never in time, so a result depends on its study alone.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from synth._util.errors import InputError
from synth.model.population import Population, merge
from synth.model.problem import Design, Problem, prepared
from synth.search.exact import search_exactly
from synth.search.methods import run_once
from synth.search.neighbourhood import search_near

_GLOBAL_EVALUATIONS = 4000
# A search with no proof is charged more: its evaluations tend to be few and slow.
_UNPROVED_FACTOR, _LEAST_UNPROVED_COST = 4, 700_000


def feasible(found: Population | None) -> Design | None:
    return found.row(0) if found is not None and found.feasible[0] else None


def cost(evaluations: int, proved: bool) -> int:
    return evaluations if proved else max(_UNPROVED_FACTOR * evaluations, _LEAST_UNPROVED_COST)


class Attempt(NamedTuple):
    found: Population | None = None
    proved: bool = False
    settled: bool = False  # proved, or the best that any search here could do


@dataclass
class Again:
    """Each search gives one design: the best, or the nearest. None means that it cannot tell."""

    seed: int
    evaluations: int  # the study's own budget for a run, which no sampled search here exceeds
    exact_left: float  # evaluations, for all exact searches together
    exact_cost: float  # of the study's own search, as a forecast of each
    own_only: bool = False  # a sampled search cannot keep up with the problem's own

    def can_count(self, problem: Problem) -> bool:
        """Are there so few designs that every one can be rated?"""
        sizes = (float(variable.count) for variable in prepared(problem).variables.values())
        return math.prod(sizes) <= self.evaluations

    def exactly(self, problem: Problem, unlike: bool = False) -> Attempt:
        """By the problem's own search, or a count. An `unlike` problem's cost has no forecast."""
        if self.exact_left <= (0 if unlike else self.exact_cost):
            return Attempt()
        with suppress(InputError):  # `prepare` may refuse the changed limits
            if exact := search_exactly(prepared(problem), self.evaluations, lambda _: None):
                self.exact_left -= cost(exact.evaluations, exact.proved)
                found = merge(exact.designs).best() if exact.designs else None
                return Attempt(found, exact.proved, exact.proved or exact.final)
        return Attempt()

    def locally(self, problem: Problem, start: Design, shaken: bool = False) -> Population | None:
        if self.own_only:
            return None
        with suppress(InputError):
            return search_near(prepared(problem), start, self.evaluations, self.seed, shaken)
        return None

    def widely(self, problem: Problem, start: Design) -> Population | None:
        """The local search, and a short global one."""
        if (near := self.locally(problem, start)) is None:
            return None
        budget = min(self.evaluations, _GLOBAL_EVALUATIONS)
        return merge([near, run_once("auto", prepared(problem), budget, self.seed)[0]]).best()
