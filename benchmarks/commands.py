"""Whole commands, against Python importing its libraries. Less is better."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import (
    CAR,
    DRIVESYNTH,
    LIBRARIES,
    STUDIES,
    Cost,
    Row,
    compared,
    importing_libraries,
    process,
    solving,
)
from tests.problems.variator.logs import drive, plain_csv, write_study

_STUDIES = (
    *("pitch-correction", "car-gearbox", "car-gearbox-whole", "baja-cam", "wind-gearbox-5mw"),
    *("reducer-baja", "reducer-industrial", "reducer-wheel-hub"),
)


def _first_run(out: Path) -> Cost:
    with TemporaryDirectory() as nothing_compiled:
        return solving(CAR, out, NUMBA_CACHE_DIR=nothing_compiled)


def measure() -> Iterator[Row]:
    for word in ("--help", "list"):
        found = compared(
            partial(process, *DRIVESYNTH, word), partial(process, "-c", "import numpy"), 7
        )
        yield f"time of `drivesynth {word}`", "importing numpy", found.time_ratio
    with TemporaryDirectory() as scratch:
        out, angles = Path(scratch, "out"), [26] * 4 + [40] * 5
        logs = [(plain_csv(*drive(a, seed=n)), {"helix_angle": a}) for n, a in enumerate(angles)]
        studies = {name: next(STUDIES.rglob(f"{name}.toml")) for name in _STUDIES}
        studies["a variator's fit to nine runs"] = write_study(Path(scratch), logs)
        for name, study in studies.items():
            turns = 9 if study == CAR else 3
            found = compared(partial(solving, study, out), importing_libraries, turns)
            yield f"time of {name} ({found.seconds:.1f} s)", LIBRARIES, found.time_ratio
            yield (
                f"peak memory of {name} ({found.megabytes:.0f} MB)",
                "the same",
                found.memory_ratio,
            )
        found = compared(partial(_first_run, out), partial(solving, CAR, out))
        more = found.seconds * (1 - 1 / found.time_ratio)
        yield (
            f"time of car-gearbox's first run ({more:.0f} s more)",
            "a later run",
            found.time_ratio,
        )
        found = compared(partial(solving, STUDIES, Path(scratch, "all")), importing_libraries)
        yield (
            f"time of `drivesynth run studies` ({found.seconds:.0f} s)",
            LIBRARIES,
            found.time_ratio,
        )
