"""Pictures of a layshaft gearbox: its section, and its size against the split of the ratios."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from problems.gears import sizing
from synth import Curve, Figure
from synth.authoring import Array

Pairs = Mapping[str, Mapping[str, Any]]

_GAP = 0.2  # between pairs, in centre distances; synchronisers are not designed
_SHAFT = 0.55  # of the smallest root diameter on it, where the study gives none


def section(pairs: Pairs, distance: float, shafts: Mapping[str, float]) -> Figure:
    """The input and output shafts lie on y = 0, and the layshaft below them."""
    gap = _GAP * distance
    ends = np.cumsum([pair["face_width"] + gap for pair in pairs.values()])
    gears, roots, labels = [], [], []
    smallest = dict.fromkeys(shafts, np.inf)
    for (name, pair), end in zip(pairs.items(), ends, strict=True):
        start, boxes = end - pair["face_width"], []
        seats = ("input", "layshaft") if name == "constant" else ("layshaft", "output")
        for gear, shaft in enumerate(seats, 1):
            axis = -distance if shaft == "layshaft" else 0.0
            tip, root = pair[f"tip_diameter_{gear}"], pair[f"root_diameter_{gear}"]
            smallest[shaft] = min(smallest[shaft], root)
            boxes += _box(start, end, axis, tip)
            roots += _box(start, end, axis, root)
            place = axis + (tip / 2 + gap / 3) * (-1 if axis else 1)
            labels.append(Curve(str(pair[f"teeth_{gear}"]), [(start + end) / 2], [place], "label"))
        gears.append(_curve(name, boxes, "solid"))
    diameter = {name: given or _SHAFT * smallest[name] for name, given in shafts.items()}
    joint, length = ends[0] + gap / 2, ends[-1] + gap
    bars = [
        *_box(-gap, joint - 1, 0, diameter["input"]),
        *_box(joint + 1, length + gap, 0, diameter["output"]),
        *_box(0, length, -distance, diameter["layshaft"]),
    ]
    axes = [-2 * gap, length + 2 * gap, np.nan] * 2, [0.0] * 3 + [-distance] * 3
    return Figure(
        "Section through the shafts",
        "Along the shafts (mm)",
        "Height (mm)",
        [
            _curve("", bars, "solid"),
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


def _box(start: float, end: float, axis: float, height: float) -> list[tuple[float, float]]:
    low, high = axis - height / 2, axis + height / 2
    return [(start, low), (end, low), (end, high), (start, high), (start, low), (np.nan, np.nan)]


def size_against_split(
    splits: Array, needs: Mapping[str, Array], marks: Mapping[str, Any], caption: str
) -> Figure:
    """`needs` has each mesh's centre distance, and `marks` points of (split, distance)."""
    curves = [Curve(name, splits, distances) for name, distances in needs.items()]
    curves += [Curve(name, [split], [size], "points") for name, (split, size) in marks.items()]
    labels = ("Constant-mesh ratio", "Centre distance needed (mm)")
    caption = f"The box needs the highest of the curves. {caption}".rstrip()
    return Figure("Centre distance against the split", *labels, curves, caption=caption)


def scaled_needs(
    pairs: Pairs, distance: float, width_ratio: float, safety: float, splits: Array
) -> dict[str, Array]:
    """Each rated pair, scaled by contact stress to the full width, and to other splits."""
    own, needs = pairs["constant"]["ratio"], {}
    at = np.append(splits, own)
    for name, pair in pairs.items():
        ratio, torque = (at, 1.0) if name == "constant" else (pair["overall_ratio"] / at, at)
        shape = sizing.contact_centre_distance(ratio, torque, 1.0, 1.0, 1.0)
        used = pair["width_ratio"] / width_ratio * (safety / pair["contact_safety"]) ** 2
        needs[name] = distance * np.cbrt(used) * shape[:-1] / shape[-1]
    return needs
