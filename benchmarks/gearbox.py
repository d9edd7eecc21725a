"""The car gearbox's exact search, in process. Less is better."""

import dataclasses
from collections.abc import Iterator
from functools import partial

import numpy as np

import synth
from benchmarks.timing import CAR, Row, time_ratio
from synth.studies.plan import make_plan
from synth.studies.source import StudyFile


def _problem(**overrides: object) -> synth.Problem:
    """Without the baseline box, which is a second search."""
    problem = make_plan(StudyFile.read(CAR), overrides).study.problem
    return dataclasses.replace(problem, details=None)


def measure() -> Iterator[Row]:
    problem = _problem()
    exact, sampled = (partial(synth.solve, problem, driver) for driver in ("exact", "de"))
    peer = "pymoo's DE, 20,000 evaluations"
    yield "time of the proof", peer, time_ratio(exact, sampled)
    sizes = [solve().best["centre_distance"] for solve in (exact, sampled)]
    yield "centre distance", peer, sizes[0] / sizes[1]
    finer = {"modules": np.linspace(2, 4, 70), "helix_angles": np.linspace(20, 34, 80)}
    for name, values in finer.items():
        larger = partial(synth.solve, _problem(**{name: values.tolist()}))
        yield f"time with ten times the `{name}`", "the usual grid", time_ratio(larger, exact)
