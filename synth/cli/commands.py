"""What the commands print, and what `drivesynth run` does for one study or for a batch."""

import os
import sys
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from synth._util.errors import InputError, located, quoted, shortened
from synth._util.tracebacks import explain
from synth.execution import runner
from synth.execution.batch import run_batch
from synth.execution.batch_summary import Entry, check_summary_writable, write_summary
from synth.execution.compare import compare
from synth.execution.discovery import result_folders
from synth.model.result import Result
from synth.report.files import REPORT
from synth.report.findings import count_failed
from synth.report.plain_text import printable, wrap
from synth.report.progress import progress_bar
from synth.report.terminal import summary
from synth.studies.keys import flag_value

SOLVED, FAILED, BAD_INPUT, INFEASIBLE = 0, 1, 2, 3
_BY_SEVERITY = (BAD_INPUT, FAILED, INFEASIBLE, SOLVED)  # a batch exits with the first that it has


@dataclass(frozen=True)
class RunFlags:
    out: Path | None
    settings: list[str]
    jobs: int | None
    scheduler: str | None
    fresh: bool
    as_json: bool

    def overrides(self) -> dict[str, Any]:
        parts = [setting.partition("=") for setting in self.settings]
        overrides = {}
        for key, sign, value in parts:
            if not (key.strip() and value.strip()):
                message = f'{quoted(key + sign + value)} is not KEY=VALUE, like "torque=400 N*m".'
                raise InputError(message, "--set")
            with located(f"--set {shortened(key)}"):
                overrides[key.strip()] = flag_value(value)
        return overrides


def run_studies(paths: list[Path], flags: RunFlags) -> int:
    """Returns the exit status."""
    folders = result_folders(paths, flags.out)
    [(study, folder), *others] = folders.items()
    if others or (flags.out is None and any(path.is_dir() for path in paths)):
        return _run_batch(folders, flags.out or Path("results"), flags)
    return _run_one(study, folder, flags)


def _run_one(study: Path, folder: Path, flags: RunFlags) -> int:
    try:
        # Whatever a model prints must not land in the JSON.
        with redirect_stdout(sys.stderr), progress_bar(printable(study.name)) as bar:
            result = runner.run(
                study,
                out=folder,
                overrides=flags.overrides(),
                jobs=flags.jobs,
                scheduler=flags.scheduler,
                fresh=flags.fresh,
                progress=bar,
            )
    except Exception as error:
        return print_error(error, study)
    _print_output(result.to_json() if flags.as_json else summary(result) + "\n\n")
    print(f"Report: {printable(str(folder / REPORT))}", file=sys.stderr)
    return _exit_status(result)


def _run_batch(folders: dict[Path, Path], root: Path, flags: RunFlags) -> int:
    check_summary_writable(root)
    overrides = flags.overrides()
    statuses, entries, records = [], {}, {}
    with (
        runner.open_pool(flags.jobs, flags.scheduler) as pool,
        redirect_stdout(sys.stderr),
        progress_bar(f"{len(folders)} studies") as bar,
    ):
        for study, outcome in run_batch(folders, overrides, pool, flags.fresh, bar):
            name = Path(os.path.relpath(folders[study], root)).as_posix()
            if isinstance(outcome, Exception):
                statuses.append(print_error(outcome, study))
                status = "bad input" if statuses[-1] == BAD_INPUT else "crashed"
                entries[name] = Entry(study.stem, status)
                continue
            statuses.append(_exit_status(outcome))
            entries[name] = Entry.of(outcome)
            if flags.as_json:
                records[study] = outcome.to_json()
    if flags.as_json:
        _print_output(f"[{','.join(records[study] for study in folders if study in records)}]\n")
    else:
        for name, entry in sorted(entries.items()):
            line = "; ".join(filter(None, (f"{name}: {entry.status}", entry.tally())))
            _print_output("\n".join(wrap(line, rest="    ")) + "\n")
    if any(entry.has_report for entry in entries.values()):
        write_summary(root, entries)
        print(f"Summary: {root / 'README.md'}\nReports: {root / 'index.html'}", file=sys.stderr)
    return min(statuses, key=_BY_SEVERITY.index)


def compare_results(first: Path, second: Path, out: Path) -> None:
    _print_output(compare(first, second, out) + "\n\n")
    print(f"Page: {printable(str(out))}", file=sys.stderr)


def _print_output(text: str) -> None:
    """A reader that has gone, as `head` does, changes neither the files nor the exit status."""
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _exit_status(result: Result) -> int:
    if any(case["status"] in ("crashed", "invalid") for case in result.cases):
        return FAILED
    if result.status == "infeasible":
        return INFEASIBLE
    return FAILED if count_failed(result.claims) else SOLVED


def print_error(error: Exception, subject: Path | None = None) -> int:
    """Print the error without a traceback, and return its exit status."""
    bad_input = isinstance(error, InputError)
    text = str(error) if bad_input else f"{subject or 'drivesynth'} crashed. {explain(error)}"
    for line in text.splitlines():
        print(f"error: {printable(line)}", file=sys.stderr)
    return BAD_INPUT if bad_input else FAILED
