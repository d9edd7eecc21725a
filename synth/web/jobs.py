"""The one long task that may run at a time. It outlives the page, so a reload finds it again."""

import threading
import time
from typing import Any

from synth._util.errors import InputError
from synth.web.workers import Crashed, Worker


def error_records(error: InputError | Crashed) -> list[dict[str, str]]:
    if isinstance(error, Crashed):
        return [{"file": "", "key": "", "message": f"The model crashed. {error}"}]
    return [{"file": one.file, "key": one.key, "message": one.message} for one in error.errors]


class Jobs:
    def __init__(self, solver: Worker) -> None:
        self._solver, self._cancelled = solver, threading.Event()
        self._job: dict[str, Any] = {"state": "idle"}
        self._started = 0.0

    @property
    def is_running(self) -> bool:
        return bool(self._job["state"] == "running")

    def status(self) -> dict[str, Any]:
        """`state` is idle, running, done, failed or cancelled."""
        return self._job | {"seconds": time.monotonic() - self._started}

    def start(self, task: str, path: str, *arguments: Any) -> None:
        if self.is_running:
            raise InputError(f"{self._job['path']} is being solved. Wait for it, or cancel it.")
        self._job = {"state": "running", "task": task, "path": path, "share": 0.0}
        self._started = time.monotonic()
        self._cancelled.clear()
        threading.Thread(target=self._run, args=(task, path, *arguments), daemon=True).start()

    def cancel(self) -> None:
        self._cancelled.set()

    def _run(self, task: str, *arguments: Any) -> None:
        try:
            end = {
                "state": "done",
                "result": self._solver.call(task, *arguments, watch=self._watch),
            }
        except (InputError, Crashed) as error:
            end = {"state": "failed", "errors": error_records(error)}
            end = {"state": "cancelled"} if self._cancelled.is_set() else end
        self._job = self._job | end

    def _watch(self, share: float | None) -> bool:
        if share is not None:
            self._job = self._job | {"share": share}
        return self._cancelled.is_set()
