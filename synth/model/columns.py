"""Designs as columns: an array for each name, with a row for each design."""

import math
from typing import Any

import numpy as np

from synth.model.variables import Array, Columns


def take(columns: Columns, rows: Any) -> dict[str, Array]:
    """The same rows of each column. `rows` is anything that indexes an array."""
    if isinstance(rows, np.ndarray) and rows.dtype == bool and rows.ndim == 1:
        rows = np.flatnonzero(rows)  # once, as a mask would be searched for each column
    return {name: column[rows] for name, column in columns.items()}


def combinations(values: Columns, rows: range | None = None) -> dict[str, Array]:
    """Every combination of the values, or only those in `rows`. The first name varies slowest.

    >>> combinations({"teeth": np.array([17, 19]), "module": np.array([2.0, 2.5])})
    {'teeth': array([17, 17, 19, 19]), 'module': array([2. , 2.5, 2. , 2.5])}
    """
    stride = math.prod(map(len, values.values()))
    index = None if rows is None else np.arange(rows.start, rows.stop)
    columns, count = {}, stride
    for name, options in values.items():
        stride //= len(options) or 1
        if not count:
            columns[name] = options[:0]
        elif index is None:
            repeated = options.repeat(stride, axis=0)
            columns[name] = np.tile(repeated, (count // len(repeated), *[1] * (options.ndim - 1)))
        else:
            columns[name] = options[index // stride % len(options)]
    return columns
