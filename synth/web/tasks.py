"""What a worker does for the page. Each task is a thin call of what the commands call."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from synth.execution import runner
from synth.execution.ownership import owner_of
from synth.execution.result_folder import RESULT_JSON, read_metadata
from synth.execution.step_export import export_step
from synth.execution.views import write_view
from synth.extensions import plugins, registry
from synth.model.load_result import load
from synth.model.problem import Progress
from synth.model.result import Result
from synth.report import findings
from synth.report.comparison.differences import Comparison
from synth.report.comparison.page import page as comparison_page
from synth.report.display import Display
from synth.report.words import subsample
from synth.studies.plan import make_plan
from synth.studies.source import StudyFile, confined_to
from synth.studies.template import template
from synth.web import checking
from synth.web.workspace import Workspace

_RUNS = "results/runs"
_MOST_OFFERED = 300  # designs of a front, or cases of a sweep


def perform(
    workspace: Workspace,
    own: Sequence[Path],
    progress: Progress,
    task: str,
    arguments: Sequence[Any],
) -> Any:
    with confined_to(workspace.root), plugins.using(plugins.read(own)):
        return getattr(_Tasks(workspace, progress), task)(*arguments)


@dataclass(frozen=True)
class _Tasks:
    """Paths are as the page gives them."""

    workspace: Workspace
    progress: Progress

    def problems(self) -> dict[str, str]:
        return registry.summaries()

    def warm_up(self, problem: str) -> None:
        registry.load(problem)

    def new_study(self, problem: str) -> dict[str, Any]:
        text, (name, _) = template(problem), registry.load(problem)
        return {"path": self.workspace.free_name(f"{name}.toml"), "text": text, "version": None}

    def check(self, study: str, text: str, changes: list[dict[str, Any]]) -> dict[str, Any]:
        return checking.check(self.workspace.study_path(study), text, changes)

    def solve(self, study: str) -> str:
        path = self.workspace.study_path(study)
        folder = self._run_folder(path)
        runner.run(path, out=self.workspace.result_path(folder), progress=self.progress)
        return folder

    def _run_folder(self, study: Path) -> str:
        """A new one for each change, so that runs can be compared. An unfinished one is resumed."""
        named = re.compile(re.escape(study.stem) + r"-(\d+)")
        found = (named.fullmatch(each.name) for each in self.workspace.path(_RUNS).glob("*"))
        number = max((int(each[1]) for each in found if each), default=0)
        last = self.workspace.result_path(f"{_RUNS}/{study.stem}-{number}")
        fingerprint = make_plan(StudyFile.read(study), {}).fingerprint
        is_finished = (last / RESULT_JSON).exists()
        is_other = is_finished and read_metadata(last).get("fingerprint") != fingerprint
        return f"{_RUNS}/{study.stem}-{number + (is_other or owner_of(last) != study)}"

    def view(self, folder: str, design: int | None, case: int | None) -> str:
        report = write_view(self.workspace.result_path(folder), design, case)
        return self.workspace.name_of(report.parent)

    def step(self, folder: str) -> str:
        export_step(self.workspace.result_path(folder))
        return folder

    def compare(self, first: str, second: str) -> bytes:
        one, two = (load(self.workspace.result_path(each)) for each in (first, second))
        return comparison_page(Comparison((one, two), (first, second)))

    def result(self, folder: str) -> dict[str, Any]:
        path = self.workspace.result_path(folder)
        result = load(path)
        is_view = "view_of" in result.provenance
        study = owner_of(path.parent if is_view else path)
        is_served = study is not None and study.is_relative_to(self.workspace.root)
        return {
            "title": result.title,
            "study": self.workspace.name_of(study) if study and is_served else None,
            "parent": self.workspace.name_of(path.parent) if is_view else None,
            "files": sorted(p.name for p in path.iterdir() if p.is_file() and p.name[0] != "."),
            "hasSolids": bool(result.solids),
            "design": result.design,
            "designs": [] if result.cases else _designs(result),
            "cases": _cases(result),
        }


def _designs(result: Result) -> list[dict[str, Any]]:
    shown, rows = Display(result), findings.front_rows(result)
    rows = [*subsample(rows, _MOST_OFFERED), *rows[(result.design or 1) - 1 : result.design]]
    texts = {
        row["design"]: ", ".join(
            f"{shown[n].label} {shown[n].quantity(row[n])}" for n in result.objectives
        )
        for row in rows
    }
    return [{"number": n, "text": texts[n]} for n in sorted(texts)] if len(texts) > 1 else []


def _cases(result: Result) -> list[dict[str, Any]]:
    swept = {key: Display(result).key(key, unit) for key, unit in result.swept.items()}
    return [
        {
            "number": case["case"],
            "text": ", ".join(
                f"{swept[key].label} {swept[key].quantity(value)}"
                for key, value in case["inputs"].items()
            ),
        }
        for case in subsample([case for case in result.cases if case.get("best")], _MOST_OFFERED)
    ]
