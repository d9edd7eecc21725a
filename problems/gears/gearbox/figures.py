"""The section of a gearbox's gears. The output shaft lies on y = 0, and the other below it."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from problems.gears.gearbox.inputs import BoxInputs, MeshDuty
from problems.gears.gearbox.rating import Pairs
from synth import Curve, Figure

Points = list[tuple[float, float]]

_GAP = 0.2  # between pairs, in centre distances, where the shafts are not designed
_SHAFT_SHARE = 0.55  # of the smallest root diameter on it, where the study gives none
_LABEL_GAP = 0.07  # centre distances


def curve(name: str, points: Iterable[tuple[float, float]], style: str) -> Curve:
    x, y = np.transpose(list(points))
    return Curve(name, x, y, style)


def rectangle(start: float, end: float, axis: float, height: float) -> Points:
    low, high = axis - height / 2, axis + height / 2
    return [(start, low), (end, low), (end, high), (start, high), (start, low), (np.nan, np.nan)]


def ring(start: float, end: float, axis: float, bore: float, outside: float) -> Points:
    """Both halves of its section. With no bore, it is one piece."""
    if not bore:
        return rectangle(start, end, axis, outside)
    radius, thickness = (outside + bore) / 4, (outside - bore) / 2
    return [p for side in (-1, 1) for p in rectangle(start, end, axis + side * radius, thickness)]


def axis_of(inputs: BoxInputs, shaft: str, distance: float) -> float:
    return -distance if shaft == inputs.gear_meshes()[0].shafts[0] else 0.0


def gear_curves(
    inputs: BoxInputs, pairs: Pairs, distance: float, bores: Mapping[tuple[str, str], float]
) -> list[Curve]:
    """Each pair has its `position`. `bores` are by mesh and shaft."""
    gears, roots, labels = [], [], []
    for mesh in inputs.meshes():
        pair, blanks = pairs[mesh.name], []
        start, end = (pair["position"] + side * pair["face_width"] / 2 for side in (-1, 1))
        for gear, shaft in enumerate(mesh.shafts, 1):
            axis, tip = axis_of(inputs, shaft, distance), pair[f"tip_diameter_{gear}"]
            blanks += ring(start, end, axis, bores.get((mesh.name, shaft), 0.0), tip)
            for side in (-1, 1):
                height = axis + side * pair[f"root_diameter_{gear}"] / 2
                roots += [(start, height), (end, height), (np.nan, np.nan)]
            place = axis + (tip / 2 + _LABEL_GAP * distance) * (-1 if axis else 1)
            labels.append(Curve(str(pair[f"teeth_{gear}"]), [pair["position"]], [place], "label"))
        gears.append(curve(title_of(mesh), blanks, "solid"))
    return [*gears, curve("", roots, "guide"), *labels]


def title_of(mesh: MeshDuty) -> str:
    return f"{mesh.name} (reverse)" if mesh.is_reverse else mesh.name


def section_of(
    curves: Sequence[Curve], ends: tuple[float, float], distance: float, caption: str
) -> Figure:
    axes = Curve("", [*ends, np.nan] * 2, [0.0] * 3 + [-distance] * 3, "guide")
    labels = ("Along the shafts (mm)", "Height (mm)")
    return Figure(
        "Section through the shafts", *labels, [*curves, axes], to_scale=True, caption=caption
    )


def placing(inputs: BoxInputs, distance: float) -> str:
    """The first sentence of a section's caption."""
    lower = "the layshaft" if inputs.has_layshaft else "its shaft"
    text = f"The input is on the left, and {lower} {distance:g} mm below the output."
    return text + " The reverse's idler is not in this plane." * inputs.has_reverse()


def section(inputs: BoxInputs, pairs: Pairs, distance: float) -> Figure:
    """Of a box whose shafts are not designed."""
    gap = _GAP * distance
    ends = np.cumsum([pair["face_width"] + gap for pair in pairs.values()])
    placed = {
        name: pair | {"position": end - pair["face_width"] / 2}
        for (name, pair), end in zip(pairs.items(), ends, strict=True)
    }
    joint, length = ends[0] + gap / 2, ends[-1] + gap
    extents = {"input": (-gap, length), "output": (0, length + gap)}
    if inputs.has_layshaft:
        extents = {"input": (-gap, joint - 1), "output": (joint + 1, length + gap)}
        extents["layshaft"] = (0, length)
    outlines = []
    for shaft, extent in extents.items():
        smallest = min(
            pairs[mesh.name][f"root_diameter_{mesh.shafts.index(shaft) + 1}"]
            for mesh in inputs.meshes()
            if shaft in mesh.shafts
        )
        diameter = getattr(inputs.shaft_diameters, shaft) or _SHAFT_SHARE * smallest
        outlines += rectangle(*extent, axis_of(inputs, shaft, distance), diameter)
    curves = [curve("", outlines, "solid"), *gear_curves(inputs, placed, distance, {})]
    caption = (
        f"{placing(inputs, distance)} Each gear shows its teeth, tip and root. The gaps, and any "
        "shaft that the study does not give, are drawn for illustration."
    )
    return section_of(curves, (-2 * gap, length + 2 * gap), distance, caption)
