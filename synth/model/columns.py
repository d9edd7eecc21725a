"""Designs as columns: an array for each name, with a row for each design."""

from typing import Any

import numpy as np

from synth.model.variables import Array, Columns


def take(columns: Columns, rows: Any) -> dict[str, Array]:
    """The same rows of each column. `rows` is anything that indexes an array."""
    return {name: column[rows] for name, column in columns.items()}


def combinations(values: Columns) -> dict[str, Array]:
    """Every combination of the values. The first name varies slowest.

    >>> combinations({"teeth": np.array([17, 19]), "module": np.array([2.0, 2.5])})
    {'teeth': array([17, 17, 19, 19]), 'module': array([2. , 2.5, 2. , 2.5])}
    """
    grids = np.meshgrid(*values.values(), indexing="ij")
    return {name: grid.ravel() for name, grid in zip(values, grids, strict=True)}
