"""A process that stays warm, and runs models so that none can take the server down."""

import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from synth._util.errors import InputError
from synth._util.garbage import collect_seldom
from synth._util.tracebacks import explain, no_exit
from synth.web.workspace import Workspace

_PROGRESS_EVERY = 0.1  # s
_LONGEST_UNWATCHED = 180.0  # s, for a task that the user cannot cancel


class Crashed(Exception):
    """The model raised an exception, or its process ended."""


class Worker:
    """It does one task at a time: a function of `synth.web.tasks`, by name."""

    def __init__(self, workspace: Workspace, load: Sequence[Path]) -> None:
        self._arguments, self._turn, self._is_closed = (workspace, load), threading.Lock(), False
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs, *self._arguments))
        self._process.start()
        theirs.close()

    def call(self, task: str, *arguments: Any, watch: Callable[[Any], bool] | None = None) -> Any:
        """`watch` is given each share of the work that is done, or None while there is no news.

        When it returns True, the process is killed.
        """
        reason = "Its process died, for want of memory or by a fault in compiled code."
        with self._turn:
            deadline = time.monotonic() + _LONGEST_UNWATCHED
            if not (self._process.is_alive() or self._is_closed):
                self._start()
            with suppress(EOFError, OSError):
                self._pipe.send((task, arguments))
                while True:
                    has_news = self._pipe.poll(_PROGRESS_EVERY)
                    news: tuple[str, Any] = self._pipe.recv() if has_news else ("progress", None)
                    kind, value = news
                    if kind == "value":
                        return value
                    if kind == "error":
                        raise value
                    if watch(value) if watch else time.monotonic() > deadline:
                        reason = "It took too long, and was stopped."
                        break
            self._stop()
            if not self._is_closed:
                self._start()
        raise Crashed(reason)

    def _stop(self) -> None:
        self._process.kill()
        self._process.join()

    def close(self) -> None:
        self._is_closed = True
        self._stop()


def _work(pipe: Any, workspace: Workspace, load: Sequence[Path]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's
    os.dup2(2, 1)  # standard output has only the link
    sys.stdout = sys.stderr
    # joblib's tracker cleans up after a worker that is killed, and need not say so.
    filters = (os.environ.get("PYTHONWARNINGS"), "ignore:resource_tracker")
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, filters))
    threading.Thread(target=_exit_with_the_server, daemon=True).start()
    collect_seldom()
    tasks = import_module("synth.web.tasks")
    last = 0.0

    def progress(share: float) -> None:
        nonlocal last
        if time.monotonic() - last > _PROGRESS_EVERY:
            last = time.monotonic()
            pipe.send(("progress", float(share)))

    with suppress(EOFError, OSError):
        while True:
            task, arguments = pipe.recv()
            try:
                with no_exit():
                    reply = "value", tasks.perform(workspace, load, progress, task, arguments)
            except InputError as error:
                reply = "error", error
            except Exception as error:
                reply = "error", Crashed(explain(error))
            pipe.send(reply)


def _exit_with_the_server() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
