"""How much faster the belt drives' own searches are than the engine's sampled one."""

import dataclasses
from collections.abc import Iterator
from functools import partial

import synth
from benchmarks.timing import STUDIES, Row, time_ratio
from synth.studies.source import StudyFile
from synth.studies.study import check_study


def measure() -> Iterator[Row]:
    for name in ("toothed-belt", "v-belt", "ring-drive-equal-life", "ring-drive-fan"):
        path = STUDIES / "examples" / f"{name}.toml"
        problem = check_study(StudyFile(path, path.read_bytes())).problem
        sampled = dataclasses.replace(problem, exact=None)
        own, peer = (partial(synth.solve, each) for each in (problem, sampled))
        yield f"Solve {path.name}", "the sampled search", time_ratio(peer, own)
