"""Match the names that a study uses to the declared ones."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from synth._util.errors import ErrorCollector, InputError, quoted, shortened

# Applied to both names of a comparison, so it does no harm that "size" becomes "sise".
_BRITISH = {
    "center": "centre",
    "meter": "metre",
    "fiber": "fibre",
    "liter": "litre",
    "iz": "is",
    "yz": "ys",
    "aluminum": "aluminium",
    "color": "colour",
    "disk": "disc",
    "gage": "gauge",
    "gray": "grey",
    "mold": "mould",
    "tire": "tyre",
}
_SEPARATORS = re.compile(r"[\s_\-‐‑–]+")
_MOST_NAMES_LISTED = 40
_LONGEST_NAME = 200
_SIMILAR = 0.75  # difflib's ratio, from which a name is suggested


@lru_cache(maxsize=8192)
def folded(name: str) -> str:
    """What is left of a name without its letter case, separators and American spelling.

    >>> folded("Center-Distance") == folded("centre_distance")
    True
    """
    name = _SEPARATORS.sub("_", unicodedata.normalize("NFKC", name).casefold())
    name = re.sub(r"(?<!\d)_|_(?!\d)", "", name)  # gear_1_2 is not gear_12
    for american, british in _BRITISH.items():
        name = name.replace(american, british)
    return name


def find(name: str, known: Collection[str]) -> str | None:
    """The one known name that `name` spells."""
    if name in known:
        return name
    found = {other for other in known if folded(other) == folded(name)}
    return found.pop() if len(found) == 1 else None


def suggest(name: str, known: Collection[str]) -> str | None:
    """The known name that `name` may be a typo for, or the only one that holds all its words."""
    by_fold = {folded(other): other for other in known}
    if close := get_close_matches(folded(name[:_LONGEST_NAME]), by_fold, n=1, cutoff=_SIMILAR):
        return by_fold[close[0]]
    words = _words(name[:_LONGEST_NAME])
    fuller = [other for other in known if words <= _words(other) or _words(other) <= words]
    return fuller[0] if len(fuller) == 1 else None


def _words(name: str) -> set[str]:
    return set(map(folded, _SEPARATORS.split(name)))


def match(name: str, known: Collection[str], kind: str) -> str:
    """As `find`, but an unknown name is an error that suggests the right one."""
    if (found := find(name, known)) is not None:
        return found
    if close := suggest(name, known):
        fix = f'Did you mean "{close}"?'
    elif known:
        more = ", ..." if len(known) > _MOST_NAMES_LISTED else ""
        fix = f"Use one of: {', '.join(list(known)[:_MOST_NAMES_LISTED])}{more}."
    else:
        fix = "There are none here; remove it."
    raise InputError(f"unknown {kind} {quoted(name)}. {fix}")


def is_unknown(error: InputError, *kinds: str) -> bool:
    """Whether `match` raised this error, for a name of one of these kinds."""
    return error.message.startswith(tuple(f'unknown {kind} "' for kind in kinds))


def match_keys(
    table: Mapping[str, Any],
    known: Collection[str],
    kind: str,
    errors: ErrorCollector | None = None,
) -> dict[str, Any]:
    """The table with each key in its declared spelling. Bad keys go to `errors`, or are raised."""
    matched = {}
    gathered = errors or ErrorCollector()
    for key, value in table.items():
        if key in known and key not in matched:
            matched[key] = value
            continue
        with gathered.at(shortened(key)):
            name = match(str(key), known, kind)
            if name in matched:
                raise InputError(f'"{name}" is given twice, in two spellings. Remove one.')
            matched[name] = value
    if errors is None:
        gathered.check()
    return matched
