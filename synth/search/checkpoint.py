"""Keep a run's work on disk, as plain arrays, so that it can go on after an interruption.

A run is cut into intervals, whether or not it is stored. Each starts from the `Outcome` of the one
before and from nothing else, so a resumed run ends as an unbroken one does. Within an interval,
the outputs of a slow model go to a journal, which answers in the model's place on a replay.
"""

import io
import time
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from synth._util.atomic import write_atomically
from synth.extensions import io_tracing
from synth.model.population import Population, judge, merge
from synth.model.problem import Problem
from synth.model.space import Space
from synth.model.variables import Array

_WORTH_KEEPING = 0.5  # s spent in the model
_MOST_LOOSE_BATCHES = 64


class Outcome(NamedTuple):
    """Where a run stands at the end of an interval."""

    designs: Population
    evaluations: int
    convergence: Array  # rows of the evaluations so far, then the least of each cost
    population: Array  # of an evolution that the interval's end cut short; it may have no rows
    intervals_left: int
    timed_out: bool = False


class Checkpoint:
    """The files of one run, whose names start with `stem`. Without a stem, nothing is kept."""

    def __init__(self, problem: Problem, stem: Path | None) -> None:
        self._problem, self._stem = problem, stem
        self._space = Space(problem)
        self._replay: tuple[int, Population] | None = None
        self._page: list[Population] = []  # not yet written
        self._loose: list[Population] = []  # not yet merged into the page
        self._first, self._seconds = 0, 0.0

    def load(self) -> Outcome | None:
        if (stored := self._read("state")) is None:
            return None
        designs, arrays = stored
        counts = int(arrays["evaluations"]), int(arrays["intervals_left"])
        return Outcome(designs, counts[0], arrays["convergence"], arrays["population"], counts[1])

    def save(self, outcome: Outcome) -> None:
        self._start_page()
        if self._stem is not None:
            rest = {name: value for name, value in outcome._asdict().items() if name != "designs"}
            self._write("state", outcome.designs, rest)
            with suppress(OSError):
                for page in self._stem.parent.glob(f"{self._stem.name}-journal-*"):
                    page.unlink()

    def evaluate(self, used: int, points: Array, afresh: Callable[[], Population]) -> Population:
        """The outputs of the points that follow the first `used` of the run."""
        if self._stem is None:
            return afresh()
        if not self._page and not self._loose:
            if (recalled := self._recall(used, points)) is not None:
                return recalled
            self._first = used
        started = time.perf_counter()
        designs = afresh()
        self._seconds += time.perf_counter() - started
        self._loose.append(designs)
        if self._seconds > _WORTH_KEEPING:
            self._write(f"journal-{self._first}", merge([*self._page, *self._loose]), {})
            self._start_page()
        elif len(self._loose) > _MOST_LOOSE_BATCHES:
            self._page.append(merge(self._loose))
            self._loose = []
        return designs

    def _start_page(self) -> None:
        self._page, self._loose, self._seconds = [], [], 0.0

    def _recall(self, used: int, points: Array) -> Population | None:
        if self._replay is None or used >= self._replay[0] + len(self._replay[1]):
            if (stored := self._read(f"journal-{used}")) is None:
                return None
            self._replay = used, stored[0]
        first, page = self._replay
        designs = page.take(slice(used - first, used - first + len(points)))
        return designs if np.array_equal(designs.points, points) else None

    def _path(self, part: str) -> Path:
        return Path(f"{self._stem}-{part}.npz")

    def _write(self, part: str, designs: Population, rest: dict[str, Array]) -> None:
        names = [name for name in designs.columns if name not in self._problem.variables]
        arrays = {f"output_{n}": _storable(designs.columns[name]) for n, name in enumerate(names)}
        arrays |= {"names": np.array(names, dtype=str), "points": designs.points, **rest}
        # The search goes on without its checkpoint. A full disk is reported with the result.
        with suppress(OSError, ValueError):
            stream = io.BytesIO()
            np.savez(stream, allow_pickle=False, **arrays)
            self._path(part).parent.mkdir(exist_ok=True)
            io_tracing.current().reads.keep(self._path(part).parent)
            write_atomically(self._path(part), stream.getvalue())

    def _read(self, part: str) -> tuple[Population, dict[str, Array]] | None:
        if self._stem is None:
            return None
        try:
            arrays = dict(np.load(io.BytesIO(self._path(part).read_bytes()), allow_pickle=False))
            outputs = {str(name): arrays[f"output_{n}"] for n, name in enumerate(arrays["names"])}
            points = arrays["points"]
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return None
        return judge(self._problem, self._space.decode(points) | outputs, points), arrays


def _storable(column: Array) -> Array:
    is_text = column.dtype == object and all(isinstance(value, str) for value in column)
    return column.astype(str) if is_text else column
