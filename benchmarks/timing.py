"""Clocks and scales that the benchmarks share."""

import math
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple, TypeAlias

Row: TypeAlias = tuple[str, str, float]

STUDIES = Path(__file__).parent.parent / "studies"
CAR = STUDIES / "examples" / "car-gearbox.toml"
WHOLE_CAR = CAR.with_name("car-gearbox-whole.toml")
DRIVESYNTH = ("-m", "synth")
LIBRARIES = "importing numpy, scipy.optimize and pandas"

# A child's peak memory starts at its parent's, so a small process starts it.
_METER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # at the peak, of the largest process


class Comparison(NamedTuple):
    """Medians over the turns: the work's own cost, and its ratios to the peer's."""

    seconds: float
    megabytes: float
    time_ratio: float
    memory_ratio: float


def compared(work: Callable[[], Cost], peer: Callable[[], Cost], turns: int = 3) -> Comparison:
    """They take turns, as the speed of a shared machine drifts."""
    rows = []
    for _ in range(turns):
        ours, theirs = work(), peer()
        rows.append((*ours, ours.seconds / theirs.seconds, ours.megabytes / theirs.megabytes))
    return Comparison(*map(median, zip(*rows, strict=True)))


def warm(work: Callable[[], object]) -> Callable[[], Cost]:
    """Times it in this process, after a call that fills the caches. Its memory is not measured."""

    def cost() -> Cost:
        started = time.perf_counter()
        work()
        return Cost(time.perf_counter() - started, math.nan)

    work()
    return cost


def time_ratio(work: Callable[[], object], peer: Callable[[], object], turns: int = 3) -> float:
    return compared(warm(work), warm(peer), turns).time_ratio


def process(*arguments: object, **environment: str) -> Cost:
    """Of a whole Python process. Needs Linux."""
    command = [sys.executable, "-S", "-c", _METER, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{arguments} failed: {done.stderr}")
    return Cost(*map(float, done.stdout.split()))


def importing_libraries() -> Cost:
    """The yardstick."""
    return process("-c", "import numpy, scipy.optimize, pandas")


def solving(study: Path, out: Path, *flags: object, **environment: str) -> Cost:
    """Of `drivesynth run`, reusing nothing."""
    return process(*DRIVESYNTH, "run", study, "--out", out, "--fresh", *flags, **environment)
