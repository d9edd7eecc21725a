"""Solve several studies side by side. One that fails stops no other."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeAlias

from synth.analysis.solve_study import solve_study
from synth.execution.manifest import PathKeys, path_keys
from synth.execution.result_folder import ResultFolder
from synth.execution.runner import lock_for, solve_plan, stored_result, write_result
from synth.model.problem import Progress
from synth.model.result import Result
from synth.parallel.pool import Pool
from synth.studies.plan import Plan, make_plan
from synth.studies.source import StudyFile
from synth.studies.study import check_study

Outcome: TypeAlias = tuple[Path, Result | Exception]

_MAX_LOCKS = 128  # each takes an open file


def run_batch(
    folders: Mapping[Path, Path],
    overrides: Mapping[str, Any],
    pool: Pool,
    fresh: bool,
    progress: Progress,
) -> Iterator[Outcome]:
    """Each study with its result or its error, as it ends."""
    # Every command locks folders in one order, so no two wait for each other.
    studies = sorted(folders, key=lambda study: folders[study].resolve())
    plans, inputs = _plans(studies, overrides)
    done = 0
    for first in range(0, len(studies), _MAX_LOCKS):
        chunk = studies[first : first + _MAX_LOCKS]
        group = {study: (plans.pop(study), folders[study]) for study in chunk}
        for outcome in _run_group(group, inputs, pool, fresh):
            done += 1
            progress(done / len(studies))
            yield outcome


def _plans(
    studies: list[Path], overrides: Mapping[str, Any]
) -> tuple[dict[Path, Plan | Exception], PathKeys]:
    """With the inputs of them all, as one study's may lie in another's result folder."""
    plans, files = dict[Path, Plan | Exception](), list[StudyFile]()
    for study in studies:
        try:
            files.append(StudyFile.read(study))
            plans[study] = make_plan(files[-1], overrides)
        except Exception as error:
            plans[study] = error
    return plans, path_keys(path for file in files for path in file.paths())


def _run_group(
    group: Mapping[Path, tuple[Plan | Exception, Path]],
    inputs: PathKeys,
    pool: Pool,
    fresh: bool,
) -> Iterator[Outcome]:
    def finish(plan: Plan, folder: ResultFolder, solved: Result | Exception | None) -> Outcome:
        if isinstance(solved, Exception):
            return plan.file.path, solved
        try:
            result = solved or solve_plan(plan, pool, folder, None)
            return plan.file.path, write_result(plan, folder, result, inputs)
        except Exception as error:
            return plan.file.path, error

    with ExitStack() as locks:
        singles, sweeps = list[tuple[Plan, ResultFolder]](), list[tuple[Plan, ResultFolder]]()
        for study, (plan, out) in group.items():
            try:
                if isinstance(plan, Exception):
                    raise plan
                folder = locks.enter_context(lock_for(plan, out))
                result = stored_result(folder, fresh)
            except Exception as error:
                yield study, error
                continue
            if result:
                yield finish(plan, folder, result)
            else:
                (sweeps if plan.sweep else singles).append((plan, folder))
        items = [
            (plan.file, plan.table, None if pool.cluster else folder.progress)
            for plan, folder in singles
        ]
        code = {name: digest for plan, _ in singles for name, digest in plan.code.items()}
        for index, solved in pool.map(_solve_alone, items, code):
            yield finish(*singles[index], solved)
        for plan, folder in sweeps:  # each spreads its own cases over the pool
            yield finish(plan, folder, None)


def _solve_alone(item: tuple[StudyFile, dict[str, Any], Path | None]) -> Result:
    file, table, store = item
    return solve_study(check_study(file, table), Pool(1), store)
