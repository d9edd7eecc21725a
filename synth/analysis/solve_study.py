"""Solve one checked study with its own search settings."""

import itertools
from pathlib import Path

from synth._util.thread_pool import threads_allowed
from synth._util.tracebacks import no_exit
from synth.analysis.answer import answer
from synth.extensions.fingerprint import packages_of
from synth.model.problem import Problem, Progress
from synth.model.result import Result
from synth.parallel.designs import designs_shared
from synth.parallel.pool import Pool
from synth.search.runs import ExecutionContext
from synth.search.solver import solve_in
from synth.studies.study import Study


@no_exit()
def solve_study(
    study: Study,
    pool: Pool,
    store: Path | None,
    progress: Progress | None = None,
    evidence: bool = True,
) -> Result:
    """With a `store`, finished runs and checkpoints are kept there, and taken up again."""
    calls = itertools.count(1)  # a study may search more than once, always in the same order
    code = packages_of(study.module) if pool.cluster else {}

    def search(problem: Problem) -> Result:
        stem = store and store / f"search-{next(calls)}"
        context = ExecutionContext(pool, code, stem, progress)
        return solve_in(context, problem, **study.search.model_dump())

    with designs_shared(pool, code), threads_allowed(pool.jobs):
        return answer(study, search, evidence)
