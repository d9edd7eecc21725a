"""What the report and its evidence add to a run, and how the page copes with a large front."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

import synth
from benchmarks.timing import CAR, Row, time_ratio, warm
from synth.analysis.answer import answer
from synth.report.files import result_files
from synth.studies.source import StudyFile
from synth.studies.study import check_study

_BUDGET = "the 1 s that they may add"


def _front(designs: int) -> synth.Result:
    """Of two objectives, and twelve values for each design."""
    problem = synth.Problem(
        {"x": synth.Integer(1, designs)},
        lambda d: {"fall": d["x"] ** -0.3, **{f"y{n}": d["x"] ** (n / 9) for n in range(1, 11)}},
        minimise=["x", "fall"],
    )
    return synth.solve(problem)


def _openings(chromium: str, results: list[synth.Result]) -> Iterator[float]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=chromium)
        for result in results:
            result.write_report(path := Path(folder) / "report.html")
            times = []
            for _ in range(3):
                page, started = browser.new_page(offline=True), time.perf_counter()
                page.goto(path.as_uri())
                page.wait_for_selector("body[data-drawn]")
                times.append(time.perf_counter() - started)
                page.close()
            yield median(times)


def measure() -> Iterator[Row]:
    study = check_study(StudyFile.read(CAR))
    car, large = answer(study, synth.solve), _front(10_000)
    for name, result in {"the car gearbox": car, "a 10,000-design front": large}.items():
        files = warm(partial(result_files, result))
        yield f"Time for the files of {name}", _BUDGET, median(files().seconds for _ in range(3))
    full, bare = (partial(answer, study, synth.solve, flag) for flag in (True, False))
    yield "Time for the car gearbox with its sensitivities", "without them", time_ratio(full, bare)
    if chromium := shutil.which("chromium"):
        few, many = _openings(chromium, [_front(100), large])
        yield "Time to open a front of 10,000 designs", "one of 100", many / few
