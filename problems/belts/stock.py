"""Lists of the sizes that are on sale."""

from typing import Any

import numpy as np

from synth.authoring import Array


def sizes(text: str) -> Array:
    """Whole numbers, as a catalogue lists them, in rising order."""
    return np.unique(np.array(text.split(), dtype=int))


def nearest(listed: Array, wanted: Any) -> Any:
    """The index of the value in a rising list that is nearest to each wanted one."""
    return np.searchsorted((listed[1:] + listed[:-1]) / 2, wanted)


def mismatch(listed: Array, wanted: Any) -> Any:
    """How far each wanted value is from the list.

    >>> mismatch(sizes("10 16 25"), np.array([16, 20])).tolist()
    [0, 4]
    """
    return np.abs(wanted - listed[nearest(listed, wanted)])
