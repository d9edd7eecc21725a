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
from typing import Any, Literal, TypeAlias

from synth._util.errors import InputError
from synth._util.tracebacks import explain
from synth.analysis.gather import with_tolerances
from synth.analysis.monte_carlo import MonteCarlo
from synth.analysis.solve_study import solve_study
from synth.execution.manifest import writing_to
from synth.extensions import io_tracing
from synth.model.problem import Progress
from synth.model.records import CaseRecord, ClaimRecord, Status
from synth.model.result import PASSING_SHARE, Result, versions
from synth.parallel.pool import Pool
from synth.report.findings import SOLVED, own_tables
from synth.studies.keys import Key
from synth.studies.plan import Plan
from synth.studies.source import StudyFile
from synth.studies.study import check_study
from synth.studies.sweep import Case, Sweep, split_sweep, understood, with_case

_CaseStatus: TypeAlias = Status | Literal["invalid", "crashed"]

_MAX_CASES_IN_FULL = 1000  # beyond it, no case keeps its tables and its front


def run_sweep(
    plan: Plan, sweep: Sweep, pool: Pool, store: Path | None, progress: Progress
) -> Result:
    started = time.perf_counter()
    collector = _CaseCollector(plan, sweep)
    log = store / "cases.jsonl" if store else None
    if log and log.exists():
        with log.open("rb") as lines:
            for line in lines:
                with suppress(ValueError, TypeError):
                    collector.add(line)
    numbered = enumerate(sweep.cases, 1)
    pending = [(number, case) for number, case in numbered if number not in collector.records]
    work = partial(
        _solve_case,
        plan.file,
        split_sweep(plan.table)[0],
        sweep.keys,
        len(sweep.cases) <= _MAX_CASES_IN_FULL,
        None if pool.cluster else store,
    )
    progress(len(collector.records) / len(sweep.cases))
    for index, outcome in pool.map(work, pending, plan.code):
        number = pending[index][0]
        if isinstance(outcome, Exception):
            collector.add_failure(number, outcome)
        else:
            if log:
                # A line that a kill tears is no JSON, and the next starts on a line of its own.
                with writing_to(log.parent.parent), log.open("ab") as stream:
                    io_tracing.current().reads.keep(log.parent)
                    stream.write(b"\n" + outcome.encode())
                shutil.rmtree(log.with_name(f"case-{number}"), ignore_errors=True)
            collector.add(outcome)
        progress(len(collector.records) / len(sweep.cases))
    return collector.result(time.perf_counter() - started)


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
    sweeps_tolerances = any(key.path[0] == "tolerances" for key in keys.values())
    if sweeps_tolerances and study.tolerances and PASSING_SHARE not in result.best:
        result = with_tolerances(study, result, MonteCarlo(study))
    # Pictures, drawings and their data sheets are left to a case's own report.
    tables = {name: result.tables[name] for name in own_tables(result)}
    result = dataclasses.replace(
        result, tables=tables, figures=[], profiles=[], drawings={}, solids=[], convergence=[]
    )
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


class _CaseCollector:
    """A record of each case, and the whole result of the best one."""

    def __init__(self, plan: Plan, sweep: Sweep) -> None:
        self._plan, self._sweep = plan, sweep
        self.records: dict[int, CaseRecord] = {}
        self._best: tuple[tuple[float, float, int], Result] | None = None  # with its rank
        self._evaluations = 0
        self._errors: dict[str, Exception] = {}  # two distinct ones show that the cases differ

    def add(self, line: str | bytes) -> None:
        number, checked, text = json.loads(line)
        result = Result.from_json(text)
        record = self._record(number, result.status, _why_infeasible(result))
        record["inputs"] |= checked
        record["best"], record["margins"] = result.best, result.margins
        record["claims"], record["notes"] = result.claims, result.notes
        if len(self._sweep.cases) <= _MAX_CASES_IN_FULL:
            record["front"], record["tables"] = result.designs, result.tables
        self._evaluations += result.provenance.get("evaluations", 0)
        rank = (*_violation_and_cost(result), number)
        if self._best is None or rank < self._best[0]:
            self._best = rank, result

    def add_failure(self, number: int, error: Exception) -> None:
        if isinstance(error, InputError):
            reason = " ".join(str(InputError(each.message, each.key)) for each in error.errors)
            self._record(number, "invalid", reason)
        else:
            reason = explain(error)
            self._record(number, "crashed", reason)
        if len(self._errors) < 2:
            self._errors.setdefault(reason, error)

    def _record(self, number: int, status: _CaseStatus, reason: str | None) -> CaseRecord:
        """Add the record of a case, as yet without a design."""
        keys, case = self._sweep.keys, self._sweep.cases[number - 1]
        inputs = dict.fromkeys(keys) | {name: understood(keys[name], case[name]) for name in case}
        record = CaseRecord(
            case=number,
            inputs=inputs,
            status=status,
            reason=reason or "",
            best={},
            margins={},
            claims=[],
            notes=[],
        )
        if reason is None:  # added later, it would change the order of the keys in result.json
            del record["reason"]
        self.records[number] = record
        return record

    def result(self, seconds: float) -> Result:
        plan, cases = self._plan, [record for _, record in sorted(self.records.items())]
        if self._best is None:
            error, *others = self._errors.values()
            if isinstance(error, InputError) and not others:
                raise error  # an error that every case has is the study's own
            best, notes = _nothing_solved(plan), ["No case could be solved."]
        else:
            (*_, number), best = self._best
            notes = [f"The design shown is that of case {number}, the best of {len(cases):,}."]
        if plan.study.tolerances and PASSING_SHARE not in best.best:
            notes.append("The tolerances are worked out in a case's own report, with --case N.")
        provenance = {"evaluations": self._evaluations, "seconds": round(seconds, 3)}
        title = plan.study.title
        if "title" in self._sweep.keys:  # then that is the first case's
            title = str(plan.table.get("title") or plan.file.path.stem)
        return dataclasses.replace(
            best,
            title=title,
            unit_system=plan.study.document.units,
            claims=_worst_claims(best, cases),
            notes=[*notes, *self._sweep.notes, *best.notes],
            swept={name: key.unit for name, key in self._sweep.keys.items()},
            cases=cases,
            provenance={**best.provenance, **provenance, "versions": versions()},
        )


def _missed_limits(result: Result) -> dict[str, float]:
    return {name: margin for name, margin in result.margins.items() if not margin >= 0}


def _why_infeasible(result: Result) -> str | None:
    if result.status != "infeasible":
        return None
    missed = _missed_limits(result)
    return (
        f"the nearest design misses {', '.join(missed)}"
        if missed
        else "no design has finite outputs"
    )


def _violation_and_cost(result: Result) -> tuple[float, float]:
    """Cases rank by how far they miss the limits, and then by the first objective."""
    violation = 0.0
    if result.status == "infeasible":
        violation = -sum(_missed_limits(result).values()) or math.inf
    costs = [result.best[n] * (1 if n in result.minimise else -1) for n in result.objectives]
    violation, cost = (math.inf if math.isnan(x) else x for x in (violation, [*costs, 0][0]))
    return violation, cost


def _worst_claims(best: Result, cases: list[CaseRecord]) -> list[ClaimRecord]:
    """A claim must hold in every case that has a design: each is shown where it first fails."""
    claims = list(best.claims)
    for case in reversed(cases):
        if case["status"] in SOLVED:
            for index, claim in enumerate(case["claims"]):
                if claim["verdict"] == "failed":
                    claims[index] = claim.copy()
                    claims[index]["case"] = case["case"]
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
