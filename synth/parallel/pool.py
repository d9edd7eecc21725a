"""Share work among processes: on this machine, or on a Dask cluster."""

import logging
import os
import pickle
import platform
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeVar

from synth._util.errors import InputError
from synth.extensions import plugins, watching
from synth.parallel import worker

Item = TypeVar("Item")
Value = TypeVar("Value")

_log = logging.getLogger("synth")


class WorkerDied(RuntimeError):
    def __str__(self) -> str:
        return "the process that ran it died, for want of memory or by a fault in compiled code"


@dataclass(frozen=True)
class Pool:
    jobs: int | None = None  # by default, a process for each core
    cluster: Any = None  # from synth.cluster.connect

    def __post_init__(self) -> None:
        jobs = self.jobs
        if jobs not in (None, -1) and not (isinstance(jobs, Integral) and int(jobs) >= 1):
            raise InputError("must be a whole number, 1 or more.", "jobs")

    def is_serial(self, count: int) -> bool:
        """Whether this many pieces of work stay in this process."""
        return self.cluster is None and (count <= 1 or self._processes() == 1)

    def map(
        self, work: Callable[[Item], Value], items: Sequence[Item], code: dict[str, str]
    ) -> Iterator[tuple[int, Value | Exception]]:
        """Each item's place with its value or its exception, in the order in which they finish.

        `code` has the digests of the packages that a cluster's workers must have too.
        """
        if self.is_serial(len(items)) or (packed := _packed(work)) is None:
            yield from ((place, worker.attempt(work, item)) for place, item in enumerate(items))
            return
        shared = (pickle.dumps(self._setting(code)), packed)
        left = dict.fromkeys(range(len(items)))
        suspects: list[int] = []
        while left:
            alone = bool(suspects)
            places, sent = [suspects.pop(0)] if alone else list(left), list[int]()
            try:
                for place, value in self._send(shared, items, places, sent):
                    del left[place]
                    yield place, value
            except WorkerDied as death:
                # Any piece that was under way may be to blame, so each now runs by itself.
                suspects = [] if alone else [place for place in sent if place in left]
                if alone:
                    del left[places[0]]
                    yield places[0], death

    def _setting(self, code: dict[str, str]) -> worker.Setting:
        watch, local = watching.current(), self.cluster is None
        return worker.Setting(
            token=watch.token,
            loaded=plugins.active(),
            packages=sorted(watch.packages),
            code={} if local else code,
            environment=dict(os.environ) if local else None,
            machine=platform.node(),
            talks=local and _log.isEnabledFor(logging.INFO),
        )

    def _processes(self) -> int:
        if self.jobs not in (None, -1):
            return int(self.jobs)
        from joblib import cpu_count

        return int(cpu_count())

    def _send(
        self, shared: tuple[bytes, bytes], items: Sequence[Any], places: list[int], sent: list[int]
    ) -> Iterator[tuple[int, Any]]:
        import cloudpickle
        from joblib import Parallel, delayed
        from joblib.externals.loky.process_executor import TerminatedWorkerError
        from joblib.parallel import LokyBackend

        (setting, work), reads = shared, watching.current().reads
        read_before = {} if self.cluster else dict(reads.states)  # for the work that workers store

        def tasks() -> Iterator[Any]:
            for place in places:
                sent.append(place)
                # As bytes, which Dask cannot scatter: scattered data is lost with its worker.
                item = cloudpickle.dumps(items[place])
                yield delayed(worker.serve)(setting, read_before, work, place, item)

        backend = self.cluster or LokyBackend(
            inner_max_num_threads=1,
            initializer=worker.start,
            initargs=(os.getpid(), worker.state()),
        )
        count = -1 if self.cluster else min(self._processes(), len(items))
        parallel = Parallel(count, backend=backend, return_as="generator_unordered")
        try:
            with nullcontext() if self.cluster else worker.ctrl_c_held_back():
                finished = parallel(tasks())
            for place, value, read in finished:
                reads.add(read)
                yield place, pickle.loads(value)
        except TerminatedWorkerError:
            raise WorkerDied from None


def _packed(work: object) -> bytes | None:
    """None for a model that holds an open file, a lock or the like."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(work))
    except Exception as error:
        _log.warning(
            f"warning: the model cannot be sent to another process ({error}), so it runs in this."
        )
        return None
