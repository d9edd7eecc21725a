"""A layshaft gearbox's size against the split of its ratios."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from problems.gears import sizing
from synth import Curve, Figure
from synth.authoring import Array

Pairs = Mapping[str, Mapping[str, Any]]


def size_against_split(
    splits: Array, needed: Mapping[str, Array], marks: Mapping[str, Any], caption: str = ""
) -> Figure:
    """`needed` has each mesh's centre distance, and `marks` points of (split, distance)."""
    curves = [Curve(name, splits, distances) for name, distances in needed.items()]
    curves += [Curve(name, [split], [size], "points") for name, (split, size) in marks.items()]
    labels = ("Constant-mesh ratio", "Centre distance needed (mm)")
    caption = f"The box needs the highest of the curves. {caption}".rstrip()
    return Figure("Centre distance against the split", *labels, curves, caption=caption)


def scaled_distances(
    pairs: Pairs, distance: float, width_ratio: float, safety: float, splits: Array
) -> dict[str, Array]:
    """The centre distance that each pair needs at each split: its own, scaled by contact stress."""
    needed = {}
    splits = np.append(splits, pairs["constant"]["ratio"])  # the last is the box's own
    for name, pair in pairs.items():
        if name == "constant":
            relative = sizing.contact_centre_distance(splits, 1.0, 1.0, 1.0, 1.0)
        else:
            ratio = abs(pair["overall_ratio"]) / splits
            relative = sizing.contact_centre_distance(ratio, splits, 1.0, 1.0, 1.0)
        utilisation = pair["width_ratio"] / width_ratio * (safety / pair["contact_safety"]) ** 2
        needed[name] = distance * np.cbrt(utilisation) * relative[:-1] / relative[-1]
    return needed
