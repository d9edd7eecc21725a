"""Pictures of a layshaft gearbox: its section, and its size against the split of the ratios."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from problems.gears import sizing
from synth import Curve, Figure
from synth.authoring import Array

Pairs = Mapping[str, Mapping[str, Any]]

_GAP = 0.2  # between pairs, in centre distances; synchronisers are not designed
_SHAFT_SHARE = 0.55  # of the smallest root diameter on it, where the study gives none


def section(pairs: Pairs, distance: float, shafts: Mapping[str, float]) -> Figure:
    """The input and output shafts lie on y = 0, and the layshaft below them."""
    gap = _GAP * distance
    ends = np.cumsum([pair["face_width"] + gap for pair in pairs.values()])
    gears, roots, labels = [], [], []
    smallest = dict.fromkeys(shafts, np.inf)
    for (name, pair), end in zip(pairs.items(), ends, strict=True):
        start, blanks = end - pair["face_width"], []
        shafts_of_pair = ("input", "layshaft") if name == "constant" else ("layshaft", "output")
        for gear, shaft in enumerate(shafts_of_pair, 1):
            axis = -distance if shaft == "layshaft" else 0.0
            tip, root = pair[f"tip_diameter_{gear}"], pair[f"root_diameter_{gear}"]
            smallest[shaft] = min(smallest[shaft], root)
            blanks += _rectangle(start, end, axis, tip)
            roots += _rectangle(start, end, axis, root)
            place = axis + (tip / 2 + gap / 3) * (-1 if axis else 1)
            labels.append(Curve(str(pair[f"teeth_{gear}"]), [(start + end) / 2], [place], "label"))
        gears.append(_curve(name, blanks, "solid"))
    diameter = {name: given or _SHAFT_SHARE * smallest[name] for name, given in shafts.items()}
    joint, length = ends[0] + gap / 2, ends[-1] + gap
    shaft_outlines = [
        *_rectangle(-gap, joint - 1, 0, diameter["input"]),
        *_rectangle(joint + 1, length + gap, 0, diameter["output"]),
        *_rectangle(0, length, -distance, diameter["layshaft"]),
    ]
    axes = [-2 * gap, length + 2 * gap, np.nan] * 2, [0.0] * 3 + [-distance] * 3
    return Figure(
        "Section through the shafts",
        "Along the shafts (mm)",
        "Height (mm)",
        [
            _curve("", shaft_outlines, "solid"),
            *gears,
            _curve("", roots, "guide"),
            Curve("", *axes, "guide"),
            *labels,
        ],
        to_scale=True,
        caption=f"The input is on the left, and the layshaft {distance:g} mm below it. Each gear "
        "shows its teeth, tip and root. The gaps, and any shaft that the study does not give, are "
        "drawn for illustration.",
    )


def _curve(name: str, points: list[tuple[float, float]], style: str) -> Curve:
    x, y = np.transpose(points)
    return Curve(name, x, y, style)


def _rectangle(start: float, end: float, axis: float, height: float) -> list[tuple[float, float]]:
    low, high = axis - height / 2, axis + height / 2
    return [(start, low), (end, low), (end, high), (start, high), (start, low), (np.nan, np.nan)]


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
            ratio = pair["overall_ratio"] / splits
            relative = sizing.contact_centre_distance(ratio, splits, 1.0, 1.0, 1.0)
        utilisation = pair["width_ratio"] / width_ratio * (safety / pair["contact_safety"]) ** 2
        needed[name] = distance * np.cbrt(utilisation) * relative[:-1] / relative[-1]
    return needed
