"""Whole commands, against Python importing its libraries. Less is better."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import CAR, DRIVESYNTH, LIBRARIES, STUDIES, Row, process, solving
from tests.problems.variator.logs import drive, plain_csv, write_study

_STUDIES = (
    *("pitch-correction", "car-gearbox", "car-gearbox-whole", "baja-cam", "wind-gearbox-5mw"),
    *("reducer-baja", "reducer-industrial", "reducer-wheel-hub"),
)


def measure() -> Iterator[Row]:
    numpy = process("-c", "import numpy", repeats=7)
    for word in ("--help", "list"):
        cost = process(*DRIVESYNTH, word, repeats=7)
        yield f"time of `drivesynth {word}`", "importing numpy", cost.seconds / numpy.seconds
    libraries, peer = process(*LIBRARIES, repeats=5), "importing numpy, scipy.optimize and pandas"
    peer += f" ({libraries.seconds:.2f} s, {libraries.megabytes:.0f} MB)"
    with TemporaryDirectory() as scratch:
        out = Path(scratch, "out")
        for name in _STUDIES:
            cost = solving(next(STUDIES.rglob(f"{name}.toml")), out, repeats=3)
            work = f"time of {name}, with its report ({cost.seconds:.1f} s)"
            yield work, peer, cost.seconds / libraries.seconds
            yield f"peak memory of {name}", "the same", cost.megabytes / libraries.megabytes
            peer = "the same"
        angles = [26] * 4 + [40] * 5
        logs = [(plain_csv(*drive(a, seed=n)), {"helix_angle": a}) for n, a in enumerate(angles)]
        cost = solving(write_study(Path(scratch), logs), out, repeats=3)
        work = f"time of a variator's fit to nine runs ({cost.seconds:.1f} s)"
        yield work, peer, cost.seconds / libraries.seconds
        first, second = (solving(CAR, out, NUMBA_CACHE_DIR=scratch).seconds for _ in range(2))
        work = f"time of the car gearbox's first run ({first - second:.0f} s more)"
        yield work, "its second run", first / second
        cost = solving(STUDIES, Path(scratch, "all"))
        work = f"time of `drivesynth run studies` ({cost.seconds:.0f} s)"
        yield work, "importing the three libraries", cost.seconds / libraries.seconds
