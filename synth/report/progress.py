"""A progress bar on standard error, which appears only once the work has proved long."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from synth.model.problem import Progress

_BAR_AFTER = 1.0  # s
_LOG_BAR_WIDTH = 20  # characters
_LINE_EVERY = 5.0  # s, where standard error is a log and not a terminal


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    last = time.monotonic()
    if not sys.stderr.isatty():

        def log(share: float) -> None:
            nonlocal last
            if time.monotonic() - last > _LINE_EVERY:
                last = time.monotonic()
                done = ("#" * round(_LOG_BAR_WIDTH * share)).ljust(_LOG_BAR_WIDTH)
                print(f"{label}: [{done}] {share:.0%}", file=sys.stderr)

        yield log
        return

    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(label, total=1.0)

    def draw(share: float) -> None:
        bar.update(task, completed=share)
        # Parallel runs report only as they end, so their 0 shows the bar at once.
        if not bar.live.is_started and (share == 0 or time.monotonic() - last > _BAR_AFTER):
            bar.start()

    try:
        yield draw
    finally:
        if bar.live.is_started:
            bar.stop()
