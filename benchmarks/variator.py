"""Variator launches against SciPy's solve_ivp, and against CINDER.

Run from the project's root: python -m benchmarks.variator
For the second peer, set PEER_PYTHON to an interpreter that has `cinder-cvt` installed.
"""

import json
import os
import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.timing import Row
from problems.variator import kernel, measures
from problems.variator.inputs import Inputs
from problems.variator.machine import TOLERANCE, assemble
from problems.variator.plant import LAUNCH
from problems.variator.variables import parts_of
from synth.model.validation import validate
from tests.problems.variator.reference import Reference
from tests.problems.variator.smooth_reference import SmoothReference
from tests.problems.variator.vehicles import BAJA, PARTS

_ERROR = 0.002
_TOLERANCES = (1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 1e-5, 1e-6)
_DESIGNS = [
    PARTS | {"flyweight_mass": mass, "helix_angle": angle}
    for mass in (0.7, 0.8, 0.95, 1.1)
    for angle in (26, 36)
]
_COPIES = 32  # of the designs in one batch, as a search would send them


def _seconds(work: Callable[[], object], repeats: int) -> float:
    """The median processor time of several tries."""
    spent = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        spent.append(time.process_time() - started)
    return median(spent)


def _ours(designs: list[dict[str, float]], copies: int) -> Callable[[float], np.ndarray]:
    machine = assemble(validate(Inputs, BAJA))
    parts = parts_of(machine, {name: [each[name] for each in designs] * copies for name in PARTS})
    return lambda error: machine.launch(parts, machine.cam, error)[LAUNCH][:, measures.TIMES :]


def _scipy(method: str, tolerance: float) -> np.ndarray:
    """The same work as the kernel's: the times, and then on to the top speed."""
    runs = (Reference(BAJA, each).run(method, tolerance, kernel.DURATION) for each in _DESIGNS)
    return np.array([[times.get(index, np.inf) for index in range(3)] for times, _ in runs])


def _scipy_with_slip(tolerance: float) -> np.ndarray:
    """The whole model, by the tests' solver. It is spared the run on to the top speed."""
    runs = (SmoothReference(BAJA, each).history(7, "LSODA", tolerance, 7) for each in _DESIGNS)
    return np.array([np.interp(BAJA["target_speeds"], run["speed"], run["time"]) for run in runs])


def _loosest(launch: Callable[[float], np.ndarray], exact: np.ndarray) -> Callable[[], object]:
    """Each side gets the loosest tolerance at which every time is within the error."""
    errors = (np.abs(launch(each)[: len(exact)] / exact - 1).max() for each in _TOLERANCES)
    pairs = zip(_TOLERANCES, errors, strict=True)
    return partial(launch, next(each for each, error in pairs if error <= _ERROR))


def measure() -> Iterator[Row]:
    exact = _scipy("LSODA", 1e-9)
    ours = _loosest(_ours(_DESIGNS, _COPIES), exact)
    for model, scipy in (
        ("the same model", _scipy_with_slip),
        ("a model that cannot slip again", partial(_scipy, "LSODA")),  # thrice Radau's speed
    ):
        theirs = _loosest(scipy, exact)
        ratio = median(_seconds(theirs, 1) * _COPIES / _seconds(ours, 9) for _ in range(7))
        yield "Variator launches a second, error ≤ 0.2 %", f"solve_ivp (LSODA), {model}", ratio

    if peer := os.environ.get("PEER_PYTHON"):
        script = Path(__file__).with_name("variator_peer.py")
        reply = subprocess.run(
            [peer, str(script)],
            input=json.dumps({"inputs": BAJA, "parts": PARTS}),
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        )
        own = _seconds(partial(_ours([PARTS], 256), TOLERANCE), 20) / 256
        ratio = json.loads(reply.stdout)["seconds"] / own
        yield "The same Baja launch", "cinder-cvt (a finer model: belt slip, sheave inertia)", ratio


if __name__ == "__main__":
    for work, peer_name, times_as_fast in measure():
        print(f"{work}: {times_as_fast:,.1f} times {peer_name}")
