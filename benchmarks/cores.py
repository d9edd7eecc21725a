"""What a second core gains in a sweep of 100 gearboxes. More is better."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.timing import CAR, Row, process, solving

_SWEEP = "\n[sweep]\ntorque = { min = 380, max = 440, count = 100 }\n"
_TURNS = 5


def _ceiling() -> float:
    def loop(_: int) -> float:
        return process("-c", "sum(n * n for n in range(30_000_000))").seconds

    with ThreadPoolExecutor(2) as pair:
        return 2 * loop(0) / max(pair.map(loop, range(2)))


def measure() -> Iterator[Row]:
    with TemporaryDirectory() as scratch:
        study, out = Path(scratch, "sweep.toml"), Path(scratch, "out")
        study.write_text(CAR.read_text("utf-8").replace('"0.5 mm"', '"10 %"') + _SWEEP, "utf-8")
        solving(CAR, out)  # compiles the model
        turns = []
        for _ in range(_TURNS):
            one, two = (solving(study, out, "--jobs", jobs).seconds for jobs in (1, 2))
            turns.append((one, one / two, _ceiling()))
    seconds, speed, ceiling = map(median, zip(*turns, strict=True))
    yield "speed of a sweep of gearboxes on two cores", f"one core ({seconds:.0f} s)", speed
    yield "speed of two bare loops at once, the machine's ceiling", "one loop", ceiling
