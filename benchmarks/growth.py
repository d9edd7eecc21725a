"""How whole commands grow with ten times the work."""

import tomllib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import tomli_w

from benchmarks.timing import STUDIES, Row, compared, solving
from synth.studies.template import template
from tests.problems.variator.logs import drive, plain_csv, write_study


def _example(name: str) -> dict[str, Any]:
    table = tomllib.loads(next(STUDIES.rglob(f"{name}.toml")).read_text("utf-8"))
    return {key: value for key, value in table.items() if key != "claims"}


def _written(folder: Path, table: dict[str, Any]) -> Path:
    (folder / "study.toml").write_text(tomli_w.dumps(table), "utf-8")
    return folder / "study.toml"


def _sweep(folder: Path, cases: int) -> Path:
    sweep = {"form_factor": {"min": 2, "max": 5, "count": cases}}
    return _written(folder, _example("gearbox-split") | {"sweep": sweep})


def _sampled(folder: Path, evaluations: int) -> Path:
    search = {"driver": "de", "evaluations": evaluations}
    return _written(folder, _example("gearbox-split") | {"search": search})


def _engine_curve(folder: Path, rows: int) -> Path:
    curve = np.loadtxt(next(STUDIES.rglob("baja-engine.csv")), delimiter=",", skiprows=1)
    speeds = np.linspace(curve[0, 0], curve[-1, 0], rows)
    table = np.column_stack([speeds, np.interp(speeds, *curve.T[:2])])
    header = {"header": "speed (rpm),torque (lbf*ft)", "comments": ""}
    np.savetxt(folder / "baja-engine.csv", table, "%.3f", ",", **header)
    return _written(folder, _example("baja-launch"))


def _modules(problem: str, folder: Path, count: int) -> Path:
    table = tomllib.loads(template(problem))
    table["inputs"]["modules"] = np.linspace(1.5, 4, count).tolist()
    return _written(folder, table)


def _centres(problem: str, folder: Path, span: int) -> Path:
    table = tomllib.loads(template(problem))
    table["inputs"]["centre_distance"] = {"min": 300, "max": 300 + span}
    return _written(folder, table)


def _logs(folder: Path, runs: int) -> Path:
    angles = [(26, 40)[number % 2] for number in range(runs)]
    logs = [(plain_csv(*drive(a, seed=n)), {"helix_angle": a}) for n, a in enumerate(angles)]
    return write_study(folder, logs)


# What grows: the writer of a study of a given size, and the usual size.
_WORK: dict[str, tuple[Callable[[Path, int], Path], int]] = {
    "cheap cases of a sweep": (_sweep, 1000),
    "evaluations": (_sampled, 20_000),
    "rows of an engine curve": (_engine_curve, 5000),
    "modules of a reducer": (partial(_modules, "reducer"), 6),
    "modules of a two-shaft gearbox": (partial(_modules, "two-shaft-gearbox"), 6),
    "modules of a whole layshaft gearbox": (partial(_modules, "layshaft-gearbox"), 6),
    "mm of range in a toothed belt's centres": (partial(_centres, "toothed-belt"), 150),
    "mm of range in a V-belt's centres": (partial(_centres, "v-belt"), 150),
    "logs of a variator's fit": (_logs, 4),
}


def measure() -> Iterator[Row]:
    for what, (write, usual) in _WORK.items():
        with TemporaryDirectory() as first, TemporaryDirectory() as second:
            large, small = (
                partial(solving, write(Path(folder), size), Path(folder, "out"))
                for folder, size in ((first, 10 * usual), (second, usual))
            )
            found = compared(large, small)
        work, peer = f"{10 * usual:,} {what}", f"{usual:,}"
        yield f"time of {work} ({found.seconds:.1f} s)", peer, found.time_ratio
        yield f"peak memory of {work} ({found.megabytes:.0f} MB)", peer, found.memory_ratio
