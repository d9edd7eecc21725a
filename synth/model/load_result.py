"""Read a result folder. It holds only data, so opening one runs no code."""

from os import PathLike
from pathlib import Path

from synth._util.errors import InputError, located
from synth.model.result import Result


def load(folder: str | PathLike[str]) -> Result:
    """The result that a run wrote to `folder`. The path of its result.json will do too."""
    path = Path(folder)
    record = path if path.is_file() else path / "result.json"
    try:
        text = record.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        reason = "holds no result.json" if path.is_dir() else "does not exist"
        message = f'{reason}. Name a folder that "drivesynth run" wrote.'
        raise InputError(message, file=str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}).", file=str(record)) from None
    with located(file=record):
        return Result.from_json(text)
