"""Tune the garbage collector, in a process that is drivesynth's own."""

import atexit
import gc

_ALLOCATIONS = 100_000  # between collections; Python's own choice is 700 to 2000


def collect_seldom() -> None:
    """Imports and the compiler make objects that last, and each collection walks them in vain."""
    gc.set_threshold(_ALLOCATIONS)
    atexit.register(gc.freeze)  # spares the collections at exit
