"""Tell a running clock from a column of durations, and read either kind of time."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from synth._util.errors import InputError, quoted
from synth._util.spelling import find
from synth.parsing.tables.headers import Header
from synth.parsing.unit_conversion import factors

CLOCK_NAMES = (
    *("elapsed time", "time elapsed", "elapsed", "time stamp", "clock"),
    *("date time", "date/time", "date and time", "date"),
)
_TIME = r"(\d{1,6}):(\d\d)(?::(\d\d))?([.,]\d+)?(?: ?([AP])M)?"
_DATE = r"(\d{1,4})[-./](\d\d?)[-./](\d{1,4})"
_STAMP = re.compile(rf"(?:{_DATE}(?:[ T,_]+|$))?(?:{_TIME} ?(?:Z|UTC|[+-]\d\d:?\d\d)?)?", re.I)
_DAY = 86_400  # s
_LONG_LOGS = (8, 20, 100)  # each of these counts of ordered times is a further sign of a clock
_SHORTEST_BACKWARD_LOG = 20  # steps; a few durations often descend, but only a long log does
_SIGNS_TO_WARN, _SIGNS_TO_REFUSE, _SIGNS_OF_A_CLOCK = 2, 3, 4


def is_stamp_format(unit: str) -> bool:
    """Whether what a header has in brackets is like "hh:mm:ss", and no unit."""
    return bool(re.fullmatch(r"(?i)(?=.*(:|yy))[dhmsy0 .:/-]+|UTC|GMT|local", unit))


def is_stamp(cell: str) -> bool:
    return bool(cell and _STAMP.fullmatch(cell))


def stamp_seconds(cells: Sequence[str]) -> NDArray[np.float64]:
    """Time stamps as a clock. Days and months are in the order that makes it run most smoothly.

    >>> stamp_seconds(["01/02/2026 23:59:30", "02/02/2026 00:00:15"]).tolist()
    [0.0, 45.0]
    """
    if (odd := next((cell for cell in cells if not is_stamp(cell)), None)) is not None:
        raise InputError(f"{quoted(odd)} is not a time stamp, as the first row's is. Fix it.")
    parts = [found.groups("") for cell in cells if (found := _STAMP.fullmatch(cell))]
    times = np.array([_time_of_day(*stamp[3:]) for stamp in parts])
    if not any(stamp[0] for stamp in parts):
        return np.unwrap(times, period=_DAY) if times.max() < _DAY else times  # past midnight
    clocks = []
    for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)):  # of the year, the month and the day
        with suppress(ValueError):
            days = {date: _day(*(date[at] for at in order)) for date in {s[:3] for s in parts}}
            clocks.append(times + _DAY * np.array([days[stamp[:3]] for stamp in parts]))
    if not clocks:
        raise InputError("has a date that does not exist. Write each like 2026-05-31 14:30:00.")
    clock: NDArray[np.float64] = min(clocks, key=lambda each: np.abs(np.diff(each)).sum())
    return np.asarray(clock - clock[0])


def _day(year: str, month: str, day: str) -> int:
    return datetime.date(int(year) or 2000, int(month), int(day)).toordinal()


def _time_of_day(first: str, second: str, third: str, fraction: str, half: str) -> float:
    if fraction and not third:  # 12:34.5 is in minutes and seconds
        first, second, third = "0", first, second
    hours = int(first or 0) % 12 + 12 * (half in "pP") if half else int(first or 0)
    seconds = float((third or "0") + fraction.replace(",", "."))
    return 3600 * hours + 60 * int(second or 0) + seconds


def classify_times(
    header: Header, cells: Sequence[str], times: NDArray[np.float64], loads: NDArray[np.float64]
) -> Literal["clock", "durations", "probably durations"]:
    """What a column of times holds. One that is as likely to be either is refused."""
    if find(header.name, ["duration"]):
        return "durations"
    steps = np.diff(times)
    steps = steps[steps != 0]
    share_rising = float(np.mean(steps > 0)) if len(steps) else 0.5
    if find(header.name, CLOCK_NAMES) or re.match(_DATE, cells[0]):
        if 0.25 < share_rising < 0.75:
            raise InputError("is a clock that does not run on. Sort the rows by time.")
        return "clock"
    forwards = share_rising >= 0.9 and len(steps) >= 2
    backwards = share_rising <= 0.1 and len(steps) >= _SHORTEST_BACKWARD_LOG
    signs = _signs_of_a_clock(header, times, steps, loads) if forwards or backwards else 0
    if signs >= _SIGNS_OF_A_CLOCK:
        return "clock"
    if signs == _SIGNS_TO_REFUSE:
        raise InputError(
            f"could be a running clock, or the duration of each row: it is in order from "
            f'{quoted(cells[0])} to {quoted(cells[-1])}. Name it "elapsed time" or "duration".'
        )
    return "probably durations" if signs == _SIGNS_TO_WARN else "durations"


def _signs_of_a_clock(
    header: Header,
    times: NDArray[np.float64],
    steps: NDArray[np.float64],
    loads: NDArray[np.float64],
) -> int:
    """A score of what is usual in a log and rare in a load spectrum."""
    even = np.mean(np.abs(steps / np.median(steps) - 1) < 0.1) >= 0.75  # most are within 10 %
    in_hours = (factors(header.unit, "h") or (0,))[0] >= 1 if header.unit else False
    changes = np.diff(loads)
    ranked = (changes < 0).all() or (changes > 0).all()  # as the bins of a spectrum are
    length = sum(len(steps) + 1 >= count for count in _LONG_LOGS)
    signs = int(even) + (not in_hours) + (not ranked) + length + 2 * int(times.min() <= 0)
    wanders = not even and steps.min() < 0 < steps.max()
    return signs - int(wanders) - bool(find(header.name, ["hours"]))
