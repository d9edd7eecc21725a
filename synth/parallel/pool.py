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
from synth.extensions import io_tracing, plugins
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
    cluster: Any = None  # from synth.parallel.cluster.connect

    def __post_init__(self) -> None:
        jobs = self.jobs
        if jobs not in (None, -1) and not (isinstance(jobs, Integral) and int(jobs) >= 1):
            raise InputError("must be a whole number, 1 or more.", "jobs")

    def is_serial(self, count: int) -> bool:
        """Whether this many pieces of work stay in this process."""
        return self.cluster is None and (count <= 1 or self.processes == 1)

    def map(
        self, work: Callable[[Item], Value], items: Sequence[Item], code: dict[str, str]
    ) -> Iterator[tuple[int, Value | Exception]]:
        """Each item's index with its value or its exception, in the order in which they finish.

        `code` has the digests of the packages that a cluster's workers must have too.
        """
        if self.is_serial(len(items)) or (pickled := _pickle_work(work)) is None:
            yield from enumerate(worker.attempt(work, item) for item in items)
            return
        shared = (pickle.dumps(self._context(code)), pickled)
        pending = dict.fromkeys(range(len(items)))
        suspects: list[int] = []
        while pending:
            alone = bool(suspects)
            indices, sent = [suspects.pop(0)] if alone else list(pending), list[int]()
            try:
                for index, value in self._send(shared, items, indices, sent):
                    del pending[index]
                    yield index, value
            except WorkerDied as death:
                # Any piece that was under way may be to blame, so each now runs by itself.
                suspects = [] if alone else [index for index in sent if index in pending]
                if alone:
                    del pending[indices[0]]
                    yield indices[0], death

    def _context(self, code: dict[str, str]) -> worker.Context:
        trace, local = io_tracing.current(), self.cluster is None
        return worker.Context(
            command_id=trace.command_id,
            plugins=plugins.active(),
            packages=sorted(trace.packages),
            code={} if local else code,
            environment=dict(os.environ) if local else None,
            host=platform.node(),
            verbose=local and _log.isEnabledFor(logging.INFO),
        )

    @property
    def processes(self) -> int:
        if self.jobs not in (None, -1):
            return int(self.jobs)
        from joblib import cpu_count

        return int(cpu_count())

    def _send(
        self, shared: tuple[bytes, bytes], items: Sequence[Any], indices: list[int], sent: list[int]
    ) -> Iterator[tuple[int, Any]]:
        import cloudpickle
        from joblib import Parallel, delayed
        from joblib.externals.loky.process_executor import TerminatedWorkerError
        from joblib.parallel import LokyBackend

        (context, work), reads = shared, io_tracing.current().reads
        # A local worker saves these beside the work that it stores.
        earlier_reads = {} if self.cluster else dict(reads.digests)

        def tasks() -> Iterator[Any]:
            for index in indices:
                sent.append(index)
                # As bytes, which Dask cannot scatter: scattered data is lost with its worker.
                item = cloudpickle.dumps(items[index])
                yield delayed(worker.run_task)(context, earlier_reads, work, index, item)

        backend = self.cluster or LokyBackend(
            inner_max_num_threads=1,
            initializer=worker.initialise,
            initargs=(os.getpid(), worker.reuse_key()),
        )
        count = -1 if self.cluster else min(self.processes, len(items))
        parallel = Parallel(count, backend=backend, return_as="generator_unordered")
        try:
            with nullcontext() if self.cluster else worker.sigint_blocked():
                finished = parallel(tasks())
            for index, value, worker_reads in finished:
                reads.merge(worker_reads)
                yield index, pickle.loads(value)
        except TerminatedWorkerError:
            raise WorkerDied from None


def can_send(work: object) -> bool:
    return _pickle_work(work) is not None


def _pickle_work(work: object) -> bytes | None:
    """None for a model that holds an open file, a lock or the like."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(work))
    except Exception as error:
        _log.warning(
            f"warning: the model cannot be sent to another process ({error}), so it runs in this."
        )
        return None
