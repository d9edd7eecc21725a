"""Write a result's report again, or a view: the result of one of its designs or cases."""

import dataclasses
import logging
from pathlib import Path

from synth._util.errors import InputError, located
from synth.analysis.answer import answer_design, reevaluate_design
from synth.analysis.solve_study import solve_study
from synth.execution import consistency
from synth.execution.manifest import writing_to
from synth.execution.result_folder import lock_folder, read_manifest
from synth.execution.runner import write_result
from synth.model.load_result import load
from synth.model.result import Result
from synth.parallel.pool import Pool
from synth.report.files import REPORT, STUDY_COPY
from synth.report.findings import best_case
from synth.report.page import page
from synth.studies.plan import Plan, make_plan
from synth.studies.source import StudyFile
from synth.studies.sweep import split_sweep, with_case


def write_view(path: Path, design: int | None, case: int | None) -> Path:
    """The report's path. A design or a case gets a whole result folder within this one."""
    result = load(path)
    path = path.parent if path.is_file() else path
    if design is None and case is None:
        _write_report(path, result)
        return path / REPORT
    if result.cases and case is None:
        raise InputError("this is a sweep. Name the case too, with --case N.", file=str(path))
    consistency.check_files(path)
    plan, parent = make_plan(StudyFile.read(path / STUDY_COPY), {}), result
    consistency.check_model(path, plan)
    name = f"design-{design}"
    if case is None:
        change = consistency.check_outputs(path, plan, result)
    else:
        sweep_plan, plan = plan, _plan_of_case(plan, result, case, path)
        if best := best_case(result):
            best_plan = _plan_of_case(sweep_plan, result, best["case"], path)
            consistency.check_outputs(path, best_plan, result)
        result = solve_study(plan.study, Pool(), None)
        change = consistency.check_case(path, plan, parent.cases[case - 1], result)
        name = f"case-{case}" if design is None else f"case-{case}-{name}"
    if design is not None:
        with located(file=path):
            answer = reevaluate_design if change and case is None else answer_design
            result = answer(plan.study, result, design)
    if change:
        warning = (
            f"drivesynth's model has changed since the result was written: {change}. All of this "
            "report is by the present model. Run the study again to renew the rest."
        )
        logging.getLogger("synth").warning(f"warning: {warning}")
        result = dataclasses.replace(result, notes=[f"Warning: {warning}", *result.notes])
    provenance = result.provenance | {"view_of": parent.provenance.get("fingerprint")}
    title = parent.title if case is None else f"{parent.title}, case {case}"
    # Not the study's fingerprint: a run aimed at this folder must not take it for its own answer.
    with lock_folder(path / name, "view", {}) as folder:
        write_result(plan, folder, dataclasses.replace(result, title=title, provenance=provenance))
    return path / name / REPORT


def _write_report(path: Path, result: Result) -> None:
    manifest = read_manifest(path)
    manifest.adopt({REPORT: []})
    with writing_to(path):
        if errors := manifest.replace({REPORT: page(result)}):
            raise errors[REPORT]


def _plan_of_case(plan: Plan, result: Result, number: int, path: Path) -> Plan:
    if plan.sweep is None or not 1 <= number <= min(len(result.cases), len(plan.sweep.cases)):
        held = f"cases 1 to {len(result.cases)}" if result.cases else "no sweep"
        raise InputError(f"there is no case {number}. This result has {held}.", file=str(path))
    table = with_case(split_sweep(plan.table)[0], plan.sweep.keys, plan.sweep.cases[number - 1])
    return make_plan(plan.file, {}, table)
