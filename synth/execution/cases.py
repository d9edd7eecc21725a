"""Solve the cases of a sweep, store each as it ends, and gather them in one result."""

import dataclasses
import json
import math
import shutil
import time
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from synth._util.errors import InputError
from synth._util.tracebacks import explain
from synth.analysis.gather import with_tolerances
from synth.analysis.monte_carlo import MonteCarlo
from synth.analysis.solve_study import solve_study
from synth.execution.manifest import writing_to
from synth.extensions import io_tracing
from synth.model.problem import Progress
from synth.model.result import PASSING_SHARE, Result, versions
from synth.parallel.pool import Pool
from synth.studies.keys import Key
from synth.studies.plan import Plan
from synth.studies.source import StudyFile
from synth.studies.study import check_study
from synth.studies.sweep import Case, Sweep, split_sweep, understood, with_case

_MOST_CASES_IN_FULL = 1000  # beyond it, no case keeps its tables and its front
_UNSOLVED: dict[str, Any] = {"best": {}, "margins": {}, "claims": [], "notes": []}


def run_sweep(
    plan: Plan, sweep: Sweep, pool: Pool, store: Path | None, progress: Progress
) -> Result:
    started = time.perf_counter()
    gathered = _Gathered(plan, sweep)
    log = store / "cases.jsonl" if store else None
    if log and log.exists():
        with log.open("rb") as lines:
            for line in lines:
                with suppress(ValueError, TypeError):
                    gathered.add(line)
    numbered = enumerate(sweep.cases, 1)
    left = [(number, case) for number, case in numbered if number not in gathered.records]
    work = partial(
        _solve_case,
        plan.file,
        split_sweep(plan.table)[0],
        sweep.keys,
        len(sweep.cases) <= _MOST_CASES_IN_FULL,
        None if pool.cluster else store,
    )
    progress(len(gathered.records) / len(sweep.cases))
    for place, outcome in pool.map(work, left, plan.code):
        number = left[place][0]
        if isinstance(outcome, Exception):
            gathered.add_failure(number, outcome)
        else:
            if log:
                # A line that a kill tears is no JSON, and the next starts on a line of its own.
                with writing_to(log.parent.parent), log.open("ab") as stream:
                    io_tracing.current().reads.keep(log.parent)
                    stream.write(b"\n" + outcome.encode())
                shutil.rmtree(log.with_name(f"case-{number}"), ignore_errors=True)
            gathered.add(outcome)
        progress(len(gathered.records) / len(sweep.cases))
    return gathered.result(time.perf_counter() - started)


def _solve_case(
    file: StudyFile,
    table: dict[str, Any],
    keys: Mapping[str, Key],
    in_full: bool,
    store: Path | None,
    item: tuple[int, Case],
) -> str:
    """The case as one line of JSON."""
    number, case = item
    study = check_study(file, with_case(table, keys, case))
    result = solve_study(study, Pool(1), store and store / f"case-{number}", evidence=False)
    scattered = any(key.path[0] == "tolerances" for key in keys.values())
    if scattered and study.tolerances and PASSING_SHARE not in result.best:
        result = with_tolerances(study, result, MonteCarlo(study))
    result = dataclasses.replace(result, figures=[], profiles=[], convergence=[])
    if not in_full:
        result = dataclasses.replace(result, tables={}, designs=[], design=None)
    checked = {}
    for name, key in keys.items():
        with suppress(AttributeError, LookupError, TypeError):
            value = key.value_in(study)
            # A file keeps its name. A blank cell shows the study's own value.
            if name not in case or isinstance(value, str | int):
                checked[name] = value
    return json.dumps([number, checked, result.to_json()])


class _Gathered:
    """A record of each case, and the whole result of the best one."""

    def __init__(self, plan: Plan, sweep: Sweep) -> None:
        self._plan, self._sweep = plan, sweep
        self.records: dict[int, dict[str, Any]] = {}
        self._leader: tuple[tuple[float, float, int], Result] | None = None
        self._evaluations = 0
        self._faults: dict[str, Exception] = {}  # the first two kinds

    def add(self, line: str | bytes) -> None:
        number, checked, text = json.loads(line)
        result = Result.from_json(text)
        record = self._record(number, result.status)
        record["inputs"] |= checked
        missed = {name: margin for name, margin in result.margins.items() if not margin >= 0}
        if result.status == "infeasible":
            names = ", ".join(missed)
            record["reason"] = f"the nearest design misses {names}" if missed else "no design rates"
        record |= {name: getattr(result, name) for name in _UNSOLVED}
        if len(self._sweep.cases) <= _MOST_CASES_IN_FULL:
            record |= {"front": result.designs, "tables": result.tables}
        self._evaluations += result.provenance.get("evaluations", 0)
        shortfall = 0.0 if result.status != "infeasible" else -sum(missed.values()) or math.inf
        costs = [result.best[n] * (1 if n in result.minimise else -1) for n in result.objectives]
        first, second = (math.inf if math.isnan(x) else x for x in (shortfall, [*costs, 0][0]))
        if self._leader is None or (first, second, number) < self._leader[0]:
            self._leader = (first, second, number), result

    def add_failure(self, number: int, error: Exception) -> None:
        if isinstance(error, InputError):
            faults = (str(InputError(fault.message, fault.key)) for fault in error.errors)
            status, reason = "invalid", " ".join(faults)
        else:
            status, reason = "crashed", explain(error)
        if len(self._faults) < 2:
            self._faults.setdefault(reason, error)
        self._record(number, status).update(reason=reason, **_UNSOLVED)

    def _record(self, number: int, status: str) -> dict[str, Any]:
        keys, case = self._sweep.keys, self._sweep.cases[number - 1]
        inputs = dict.fromkeys(keys) | {name: understood(keys[name], case[name]) for name in case}
        self.records[number] = {"case": number, "inputs": inputs, "status": status}
        return self.records[number]

    def result(self, seconds: float) -> Result:
        plan, cases = self._plan, [record for _, record in sorted(self.records.items())]
        if self._leader is None:
            fault, *others = self._faults.values()
            if isinstance(fault, InputError) and not others:
                raise fault  # what every case has is the study's own
            best, notes = _nothing_solved(plan), ["No case could be solved."]
        else:
            (*_, number), best = self._leader
            notes = [f"The design shown is that of case {number}, the best of {len(cases):,}."]
        if plan.study.tolerances and PASSING_SHARE not in best.best:
            notes.append("The tolerances are worked out in a case's own report, with --case N.")
        provenance = {"evaluations": self._evaluations, "seconds": round(seconds, 3)}
        return dataclasses.replace(
            best,
            title=str(plan.table.get("title") or plan.file.path.stem)
            if "title" in self._sweep.keys
            else plan.study.title,
            claims=_worst_claims(best, cases),
            notes=[*notes, *self._sweep.notes, *best.notes],
            swept={name: key.unit for name, key in self._sweep.keys.items()},
            cases=cases,
            provenance={**best.provenance, **provenance, "versions": versions()},
        )


def _worst_claims(best: Result, cases: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A claim must hold in every case that has a design: each is shown where it first fails."""
    claims = list(best.claims)
    for case in reversed(cases):
        if case["status"] in ("optimal", "feasible"):
            for place, claim in enumerate(case["claims"]):
                if claim["verdict"] == "failed":
                    claims[place] = {**claim, "case": case["case"]}
    return claims


def _nothing_solved(plan: Plan) -> Result:
    return Result(
        status="infeasible",
        problem=plan.study.problem_name,
        best={},
        units={},
        minimise=[],
        maximise=[],
        limits={},
        margins={},
        designs=[],
        tables={},
        notes=[],
        summary=[],
    )
