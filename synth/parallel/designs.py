"""Share the designs of a model that is not vectorised among a pool's processes."""

import itertools
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial

from synth.model.one_by_one import distributed_by
from synth.model.problem import Table
from synth.parallel.pool import Pool, can_send

_WORTH_SENDING = 0.04  # s of work in a batch; sending one takes about half of that
_SHORTEST_TASK = 0.02  # s


def designs_shared(pool: Pool, code: dict[str, str]) -> AbstractContextManager[None]:
    """Within this block. `code` has the digests of the packages that a cluster's workers need."""
    return distributed_by(_Distributor(pool, code))


class _Distributor:
    """The clock decides only where a design is evaluated, and never which."""

    def __init__(self, pool: Pool, code: dict[str, str]) -> None:
        self._pool, self._code = pool, code
        self._seconds_each: float | None = None
        self._sendable: bool | None = None

    def __call__(self, work: Callable[[Table], Table], designs: Table) -> Table:
        if not designs:
            return []
        if self._seconds_each is None and len(designs) > 1 and not self._pool.cluster:
            return self(work, designs[:1]) + self(work, designs[1:])
        if self._is_worth_sending(work, len(designs)):
            parts = self._send(work, designs)
        else:
            parts = [_timed(work, designs)]
        self._seconds_each = sum(seconds for _, seconds in parts) / len(designs)
        return [row for rows, _ in parts for row in rows]

    def _is_worth_sending(self, work: Callable[[Table], Table], count: int) -> bool:
        quick = count * (self._seconds_each or 0.0) < _WORTH_SENDING
        # A model may need what only the cluster has, such as a licence.
        if not self._pool.cluster and (quick or self._pool.is_serial(count)):
            return False
        if self._sendable is None:
            self._sendable = can_send(work)
        return self._sendable

    def _send(self, work: Callable[[Table], Table], designs: Table) -> list[tuple[Table, float]]:
        seconds = len(designs) * (self._seconds_each or _SHORTEST_TASK)
        count = max(1, min(len(designs), int(seconds / _SHORTEST_TASK)))
        if not self._pool.cluster:  # with fewer tasks than processes, joblib would end some of them
            count = max(count, self._pool.processes)
        cuts = [len(designs) * task // count for task in range(count + 1)]
        tasks = [designs[first:last] for first, last in itertools.pairwise(cuts)]
        done = dict(self._pool.map(partial(_timed, work), tasks, self._code))
        parts = []
        for task in range(count):  # in order, so that the same error is raised with any pool
            if isinstance(part := done[task], Exception):
                raise part
            parts.append(part)
        return parts


def _timed(work: Callable[[Table], Table], designs: Table) -> tuple[Table, float]:
    started = time.perf_counter()
    return work(designs), time.perf_counter() - started
