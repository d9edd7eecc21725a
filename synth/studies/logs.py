"""A logged time history, where a table of durations is wanted: each row lasts until the next.

A model takes a log if one of its fields is a time with "duration" among its names. Its first field
is then the load.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import pydantic
from numpy.lib.stride_tricks import sliding_window_view

from synth._util.errors import InputError, located, placed
from synth.model.inputs import shapes
from synth.model.variables import Array
from synth.parsing.quantities import conversion_factor, read_quantity
from synth.parsing.tables.clocks import classify_times, is_stamp, stamp_seconds
from synth.parsing.tables.headers import Header
from synth.parsing.tables.reader import cell_key, column_key
from synth.parsing.unit_conversion import factors

_NO_SAMPLE = re.compile(r"(?i)(nan|#?n/?a|null|none)\b")
_GAP = 10  # times the steps around it
_NEIGHBOURS = 2  # steps on each side that count as around it
_UNEVEN = 1.5  # longest step over shortest, above which a few rows mark changes of load
_LEAST_SAMPLES = 12  # fewer rows mark where the load changes, and have no gaps
_INSTANT = 1e-9  # of a step: the last of such rows only marks the end


@cache
def duration_field(model: type[pydantic.BaseModel]) -> str | None:
    for name, shape in shapes(model).items():
        if "duration" in (name, *shape.declared.aliases) and factors("s", shape.declared.unit):
            return name
    return None


def read_log(
    model: type[pydantic.BaseModel],
    lines: Sequence[int],
    columns: Mapping[str, Sequence[str | None]],
    headers: Mapping[str, Header],
    notes: list[str],
    warnings: list[str],
) -> dict[str, Array] | None:
    """The columns as numbers, with durations in place of the clock. None if there is no clock."""
    time, load = duration_field(model), next(iter(shapes(model)))
    if time is None or time == load or not {time, load} <= columns.keys():
        return None
    if not all(shapes(model)[name].numeric for name in columns):
        return None
    units = {name: shapes(model)[name].declared.unit for name in columns}
    column, second = column_key(headers[time]), conversion_factor("s", units[time])
    errors: list[InputError] = []

    def numbers(name: str) -> Array:
        found = np.full(len(lines), np.nan)
        for row, cell in enumerate(columns[name]):
            try:
                found[row] = read_quantity(cell, units[name]) if cell else np.nan
            except InputError as error:
                errors.append(placed(error, cell_key(lines[row], headers[name])))
        return found

    stamps = [cell or "" for cell in columns[time]]
    with located(column):
        clock = stamp_seconds(stamps) * second if is_stamp(stamps[0]) else numbers(time)
        if np.isnan(clock).any():  # the check of each row will say why
            return None
        log = {name: numbers(name) for name in columns if name != time}
        kind = classify_times(headers[time], stamps, clock, log[load])
    if kind == "probably durations":
        warnings.append(
            f'the {column} is read as durations. If it is a clock, name it "elapsed time"; '
            'if not, "duration" ends this warning.'
        )
    if kind != "clock":
        return None
    if errors:
        raise errors[0]
    if np.isnan(log[load]).all():
        raise InputError("is blank. Fill it in.", column_key(headers[load]))
    if np.mean(np.sign(np.diff(clock))) < 0:  # the newest row is first
        clock, log = clock[::-1], {name: values[::-1] for name, values in log.items()}
    if any(np.isnan(values).any() for values in log.values()):
        notes.append("a blank cell in the log holds the value before it.")
    log = {name: _fill_down(values) for name, values in log.items() if not np.isnan(values).all()}
    log[time], gaps = durations(clock, log[load])
    notes.append(
        f"the {column} is a clock, so the {len(lines):,} rows are read as a log of "
        f"{_time_span(log[time].sum() / second)}."
    )
    if len(gaps):
        warnings.append(
            f"gaps in the clock are left out: {len(gaps):,}, of {_time_span(gaps.sum() / second)} "
            "in all. If the load went on during them, give a table of durations."
        )
    return log


def read_channels(
    model: type[pydantic.BaseModel],
    columns: Mapping[str, Sequence[str | None]],
    headers: Mapping[str, Header],
) -> dict[str, list[str | None]]:
    """A logger's cells, with its words for a missing sample as blanks and its stamps as seconds."""
    read = {}
    for name, column in columns.items():
        cells = [None if cell and _NO_SAMPLE.match(cell) else cell for cell in column]
        filled = [cell for cell in cells if cell]
        if filled and is_stamp(filled[0]) and factors("s", shapes(model)[name].declared.unit):
            with located(column_key(headers[name])):
                seconds = iter(stamp_seconds(filled))
            cells = [cell and f"{next(seconds):.6f} s" for cell in cells]
        read[name] = cells
    return read


def durations(clock: Array, loads: Array) -> tuple[Array, Array]:
    """How long each row lasts, and the gaps in which the logger was off.

    The load may have changed at any time within a step. So whatever a step has over the shortest
    of those around it goes to the greater of the loads at its ends.

    >>> durations(np.array([0, 1, 2, 6.0]), np.array([5, 5, 1, 9]))[0].round(6).tolist()
    [1.0, 1.0, 1.0, 3.0]
    """
    # Rows that share a tick of a coarse clock share its time.
    firsts = np.flatnonzero(np.r_[True, np.diff(clock) != 0])
    counts = np.diff(np.r_[firsts, len(clock)])
    steps = np.diff(clock[firsts])
    padded = np.pad(np.abs(steps), _NEIGHBOURS, mode="reflect")
    around = sliding_window_view(padded, 2 * _NEIGHBOURS + 1)
    usual = np.median(around, axis=1)
    is_gap = (steps > _GAP * usual) & (len(steps) >= _LEAST_SAMPLES)
    ticks = np.where(is_gap | (steps < 0), usual, steps)  # a clock may also start again
    shortest = np.minimum(ticks, around.min(axis=1))
    is_timeline = len(steps) < _LEAST_SAMPLES and ticks.max() > _UNEVEN * ticks.min()
    last = shortest[-1] * (_INSTANT if is_timeline else 1)
    lasting = np.repeat(np.r_[shortest, last] / counts, counts)
    later = firsts[1:]
    heavier = later - (np.abs(loads[later - 1]) >= np.abs(loads[later]))
    np.add.at(lasting, heavier, ticks - shortest)
    return lasting, steps[is_gap]


def _fill_down(values: Array) -> Array:
    """Loggers leave blanks in their slower channels."""
    known = np.flatnonzero(~np.isnan(values))
    latest = np.searchsorted(known, np.arange(len(values)), "right") - 1
    return values[known[np.maximum(latest, 0)]]


def _time_span(seconds: float) -> str:
    return f"{seconds:.4g} s" if seconds < 3600 else f"{seconds / 3600:,.5g} h"
