"""Set two stored results side by side, and write the page of that."""

from pathlib import Path

from synth._util.atomic import write_atomically
from synth._util.errors import InputError
from synth.execution.result_folder import is_result_folder
from synth.model.load_result import load
from synth.report.comparison.differences import Comparison
from synth.report.comparison.page import MARK, page
from synth.report.comparison.terminal import summary
from synth.report.files import REPORT

_MARK_WITHIN = 100  # bytes from the start of the file
_ELSEWHERE = "Name another file with --out."


def compare(first: Path, second: Path, out: Path) -> str:
    """Writes the page to `out`, and returns the text for the terminal."""
    comparison = Comparison((load(first), load(second)), (str(first), str(second)))
    try:
        _check_free(out)
        write_atomically(out, page(comparison))
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror}). {_ELSEWHERE}", file=str(out)
        ) from None
    return summary(comparison)


def _check_free(out: Path) -> None:
    if out.is_dir():
        reason = "is a folder."
    elif out.suffix.lower() not in (".html", ".htm"):
        reason = "does not end in .html."
    elif not out.parent.is_dir():
        reason = "is in a folder that does not exist."
    elif out.name.casefold() == REPORT and is_result_folder(out.parent):
        reason = "is the name of that result's own report."
    elif (out.exists() or out.is_symlink()) and not _is_a_comparison(out):
        reason = "is not a page that compare wrote, so it is left as it is."
    else:
        return
    raise InputError(f"{reason} {_ELSEWHERE}", file=str(out))


def _is_a_comparison(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    with path.open("rb") as stream:
        return MARK.strip().encode() in stream.read(_MARK_WITHIN)
