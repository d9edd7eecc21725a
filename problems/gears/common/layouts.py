"""Evaluate a batch of designs whose layouts differ."""

from collections.abc import Callable, Iterator

import numpy as np

from synth.authoring import Array, Columns


def by_layout(layouts: Array) -> Iterator[tuple[str, Array]]:
    """Each layout, with its rows."""
    for layout in np.unique(layouts):
        yield str(layout), np.flatnonzero(layouts == layout)


def layout_by_layout(layouts: Array, evaluate: Callable[[str, Array], Columns]) -> dict[str, Array]:
    """`evaluate` takes a layout and its rows. An output that a layout lacks is 0 in those."""
    outputs: dict[str, Array] = {}
    for layout, rows in by_layout(layouts):
        for name, values in evaluate(layout, rows).items():
            column = outputs.get(name, np.zeros(len(layouts), values.dtype))
            outputs[name] = column.astype(np.result_type(column, values), copy=False)
            outputs[name][rows] = values
    return outputs
