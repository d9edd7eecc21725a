"""Each template in a warm process, with its sensitivities or its conflict. Less is better."""

import tomllib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.timing import LIBRARIES, Row, compared, importing_libraries, warm
from synth import Result
from synth.analysis.solve_study import solve_study
from synth.parallel.pool import Pool
from synth.studies.source import StudyFile
from synth.studies.study import check_study
from synth.studies.template import template
from tests.problems.conformance import PROBLEMS

_OUT_OF_REACH = 0.6  # of the best value of each objective


def _solve(table: dict[str, Any]) -> Result:
    return solve_study(check_study(StudyFile(Path("study.toml"), b""), table), Pool(None), None)


def _impossible_limits(result: Result) -> dict[str, Any]:
    front = result.front
    limits = {name: {"max": _OUT_OF_REACH * front[name].min()} for name in result.minimise}
    return limits or {name: {"min": front[name].max() / _OUT_OF_REACH} for name in result.maximise}


def measure() -> Iterator[Row]:
    for name in PROBLEMS:
        table = tomllib.loads(template(name))
        feasible = warm(partial(_solve, table))
        found = compared(feasible, importing_libraries, 5)
        yield f"time of {name} ({found.seconds:.2f} s)", LIBRARIES, found.time_ratio

        impossible = partial(_solve, table | {"limits": _impossible_limits(_solve(table))})
        if impossible().status != "infeasible":
            raise RuntimeError(f"{name} met a limit that should be out of reach")
        found = compared(warm(impossible), feasible)
        work = f"time of {name} with nothing feasible ({found.seconds:.2f} s)"
        yield work, "its template", found.time_ratio
