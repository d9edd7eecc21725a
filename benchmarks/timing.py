"""Clocks and scales that the benchmarks share."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeAlias

Row: TypeAlias = tuple[str, str, float]

STUDIES = Path(__file__).parent.parent / "studies"
CAR = STUDIES / "examples" / "car-gearbox.toml"
WHOLE_CAR = CAR.with_name("car-gearbox-whole.toml")
DRIVESYNTH = ("-m", "synth")
LIBRARIES = ("-c", "import numpy, scipy.optimize, pandas")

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


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The least of several wall times, after a call that warms the caches."""
    times = []
    for _ in range(repeats + 1):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times[1:])


def process(*arguments: object, repeats: int = 1, **environment: str) -> Cost:
    """Of a whole Python process, at its quickest. Needs Linux."""
    command = [sys.executable, "-S", "-c", _METER, sys.executable, *map(str, arguments)]
    costs = []
    for _ in range(repeats):
        done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"{arguments} failed: {done.stderr}")
        costs.append(Cost(*map(float, done.stdout.split())))
    return min(costs)


def solving(study: Path, out: Path, *flags: object, repeats: int = 1, **environment: str) -> Cost:
    """Of `drivesynth run`, reusing nothing."""
    arguments = (*DRIVESYNTH, "run", study, "--out", out, "--fresh", *flags)
    return process(*arguments, repeats=repeats, **environment)
