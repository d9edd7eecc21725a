"""Connect to a Dask cluster, as a back end for joblib."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from synth._util.errors import InputError, quoted
from synth.parallel.pool import WorkerDied

_CONNECT_TIMEOUT = 4  # s
_WORKER_TIMEOUT = 15  # s


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        message = 'needs Dask. Install drivesynth with its extra: pip install ".[cluster]".'
        raise InputError(message, "--scheduler") from None
    for name in ("distributed", "distributed.client", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # they log tracebacks as they retry
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT, set_as_default=False)
    except Exception:  # a bad address, a closed port and a stranger's server each raise their own
        raise InputError(
            f'no Dask scheduler answers at {quoted(address)}. Start one with "dask scheduler", '
            "and give the address that it prints, like tcp://127.0.0.1:8786.",
            "--scheduler",
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_TIMEOUT)
        except TimeoutError:
            message = f'the scheduler has no worker. Start one with "dask worker {address}".'
            raise InputError(message, "--scheduler") from None
        yield _backend(client)


def _backend(client: Any) -> Any:
    from distributed import KilledWorker
    from joblib._dask import DaskDistributedBackend

    class Backend(DaskDistributedBackend):  # type: ignore[misc]
        """joblib's own waits for ever on a task that the scheduler has given up."""

        def submit(self, func: Any, callback: Any) -> Any:
            future = super().submit(func, callback)
            future.add_done_callback(lambda done: done.exception() and callback(done.exception()))
            return future

        def effective_n_jobs(self, n_jobs: int) -> int:
            # With 1, joblib would do the work here instead.
            return max(2, int(super().effective_n_jobs(n_jobs)))

        def retrieve_result_callback(self, out: Any) -> Any:
            if isinstance(out, KilledWorker):
                raise WorkerDied
            if isinstance(out, BaseException):
                raise InputError(
                    f"the cluster dropped the work ({type(out).__name__}). Check that it runs, "
                    "with this drivesynth on each worker. The same command then goes on.",
                    "--scheduler",
                )
            return super().retrieve_result_callback(out)

    return Backend(client=client)
