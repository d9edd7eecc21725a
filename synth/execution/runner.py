"""From a study file to its result, and to its result folder."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from synth.analysis.solve_study import solve_study
from synth.execution.cases import run_sweep
from synth.execution.manifest import PathKeys, path_keys
from synth.execution.ownership import other_owner, owner_entry
from synth.execution.result_folder import ResultFolder, lock_folder
from synth.execution.study_copy import study_copy
from synth.extensions import plugins
from synth.model.problem import Progress
from synth.model.result import Result
from synth.parallel.pool import Pool
from synth.report.files import result_files
from synth.studies.plan import Plan, make_plan
from synth.studies.source import StudyFile

_log = logging.getLogger("synth")


def run(
    study: str | PathLike[str],
    *,
    out: str | PathLike[str] | None = None,
    overrides: Mapping[str, Any] | None = None,
    load: Sequence[str | PathLike[str]] | str | PathLike[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Solve a study file. With `out`, write the result folder there, and reuse its stored work.

    The keywords are the flags of `drivesynth run`; `overrides` is its `--set`.
    """
    with plugins.using(plugins.read([load] if isinstance(load, str | PathLike) else load)):
        plan = make_plan(StudyFile.read(Path(study)), overrides or {})
        with open_pool(jobs, scheduler) as pool:
            if out is None:
                return solve_plan(plan, pool, None, progress)
            if other := other_owner(Path(out), plan.file.path):
                _log.warning(f"warning: this replaces the result of {other}.")
            with lock_for(plan, Path(out)) as folder:
                if result := stored_result(folder, fresh):
                    _log.info("Nothing has changed, so the result is reused.")
                result = result or solve_plan(plan, pool, folder, progress)
                return write_result(plan, folder, result)


@contextmanager
def open_pool(jobs: int | None, scheduler: str | None) -> Iterator[Pool]:
    if scheduler is None:
        yield Pool(jobs)
        return
    from synth.parallel.cluster import connect

    with connect(scheduler) as cluster:
        yield Pool(jobs, cluster)


def lock_for(plan: Plan, out: Path) -> AbstractContextManager[ResultFolder]:
    return lock_folder(out, plan.fingerprint, owner_entry(plan.file.path, out))


def stored_result(folder: ResultFolder, fresh: bool) -> Result | None:
    if fresh:
        folder.start_afresh()
        return None
    return folder.resume()


def solve_plan(
    plan: Plan, pool: Pool, folder: ResultFolder | None, progress: Progress | None
) -> Result:
    store = folder.progress if folder else None
    if plan.sweep:
        return run_sweep(plan, plan.sweep, pool, store, progress or (lambda share: None))
    return solve_study(plan.study, pool, store, progress)


def write_result(
    plan: Plan, folder: ResultFolder, result: Result, spared: PathKeys = frozenset()
) -> Result:
    """Write the folder. The files in `spared` and the study's own inputs are left alone."""
    reports, metadata = result_files(result), dict[str, Any](plan.model)
    if plan.file.path.resolve().parent != folder.path.resolve():  # the copy stands for its original
        metadata["owner"] = owner_entry(plan.file.path, folder.path)
    inputs = spared | path_keys([*plan.file.paths(), *(plugin.path for plugin in plugins.active())])
    study = study_copy(plan.file, plan.table, reports)
    return folder.write(result, reports, study, metadata, inputs)
