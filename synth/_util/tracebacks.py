"""Say what went wrong in a model's own code, and where, without a traceback."""

import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_LOCATION_NOTE = "Raised in "
_ENGINE = Path(__file__).parents[1]  # all of synth/, or its frames are blamed on the model
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))
_LIBRARIES = {"numpy", "scipy", "pandas", "numba", "pydantic"}


@contextmanager
def no_exit() -> Iterator[None]:
    """A model that calls sys.exit has crashed. It must not end the command, least of all with 0."""
    try:
        yield
    except SystemExit as stop:
        error = RuntimeError(f"the model called sys.exit({stop.code!r})")
        raise error.with_traceback(stop.__traceback__) from None


def add_location(error: BaseException) -> None:
    """Add the model's innermost line to the error, as a traceback does not cross processes."""
    if any(note.startswith(_LOCATION_NOTE) for note in getattr(error, "__notes__", ())):
        return
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if _is_in_a_model(Path(frame.filename))]
    for frame in (own or frames)[-1:]:
        error.add_note(f"{_LOCATION_NOTE}{Path(frame.filename).name}, line {frame.lineno}.")


def _is_in_a_model(file: Path) -> bool:
    if file.is_relative_to(_ENGINE):
        return False
    if "site-packages" in file.parts:  # which may lie within the standard library
        return _LIBRARIES.isdisjoint(file.parts)
    return not (file.is_relative_to(_STANDARD_LIBRARY) or file.name.startswith("<frozen"))


def explain(error: BaseException) -> str:
    """The type of an exception, its message and where it was raised, as sentences."""
    if not isinstance(error, SyntaxError):  # which names its own line
        add_location(error)
    head = f"{type(error).__name__}: {error}".rstrip(": .")
    return " ".join([f"{head}.", *getattr(error, "__notes__", ())])
