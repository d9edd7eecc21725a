"""Pictures of a train: its stages to scale, its safety factors, and its load spectrum."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

import numpy as np

from problems.gears.outline import gear_outline
from problems.gears.train.train import StageDesign
from synth import Curve, Figure, Limit
from synth.authoring import Array, Table

_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 121))
_GAP = 0.06  # between stages, as a share of the greatest outer diameter
Shapes = Iterator[tuple[str, Array]]  # outlines as complex points, each with its gear's name


def end_view(stages: Sequence[StageDesign], pressure_angle: float) -> Figure:
    size = max(stage.values["outer_diameter"] for stage in stages)
    shapes: list[tuple[str, Array]] = []
    labels, start = [], -stages[0].values["outer_diameter"] / 2
    for stage in stages:
        draw = _planetary if "planets" in stage.values else _parallel
        own = list(draw(stage, pressure_angle))
        points = np.concatenate([shape for _, shape in own])
        left, right = points.real.min(), points.real.max()
        shapes += [(name, shape + start - left) for name, shape in own]
        if len(stages) > 1:
            middle = start + (right - left) / 2
            labels.append(Curve(f"stage {stage.number}", [middle], [-0.55 * size], "label"))
        start += right - left + _GAP * size
    return Figure(
        "The stages, from the slow end" if len(stages) > 1 else "The stage",
        "x (mm)",
        "y (mm)",
        [*_curves(shapes), *labels],
        to_scale=True,
        caption="Transverse sections, with each planet's bore. Root fillets are not drawn.",
    )


def _planetary(stage: StageDesign, pressure_angle: float) -> Shapes:
    values, outer, inner = stage.values, *stage.meshes.values()
    sun, planet, ring = (values[f"{gear}_teeth"] for gear in ("sun", "planet", "ring"))
    yield "sun", gear_outline(outer, 1, pressure_angle)
    # The sun has a tooth towards the first planet, which has a space there.
    spaces = np.roll(gear_outline(inner, 2, pressure_angle), 1)
    spaces = spaces * np.exp(1j * np.pi * (planet - 1) / ring)
    rim = values["outer_diameter"] / 2 * _CIRCLE[::-1] * spaces[0] / abs(spaces[0])
    yield "ring", np.concatenate([spaces, spaces[:1], rim])
    teeth = gear_outline(inner, 1, pressure_angle)
    for angle in 2 * np.pi * np.arange(values["planets"]) / values["planets"]:
        centre = values["centre_distance"] * np.exp(1j * angle)
        turn = angle + np.pi + (angle * sun - np.pi) / planet
        yield "planets", centre + teeth * np.exp(1j * turn)
        yield "", centre + values["planet_bore"] / 2 * _CIRCLE


def _parallel(stage: StageDesign, pressure_angle: float) -> Shapes:
    [pair] = stage.meshes.values()
    yield "wheel", gear_outline(pair, 2, pressure_angle) * 1j
    pinion = gear_outline(pair, 1, pressure_angle) * np.exp(1j * np.pi / pair["teeth_1"])
    yield "pinion", (pair["centre_distance"] - pinion) * 1j


def section(stages: Sequence[StageDesign]) -> Figure:
    gap = _GAP * max(stage.values["outer_diameter"] for stage in stages)
    shapes: list[tuple[str, Array]] = []
    start, axis, direction = 0.0, 0.0, -1.0  # parallel stages step down and up in turn
    for stage in stages:
        values, pair = stage.values, list(stage.meshes.values())[-1]
        distance, end = values["centre_distance"], start + values["face_width"]
        shapes.append(("", np.array([start - gap, end + gap / 2]) + 1j * axis))
        # Each part is a rectangle: its name, its offset from the axis, and its height.
        if "planets" in values:
            middle = (values["outer_diameter"] + pair["tip_diameter_2"]) / 4
            depth = (values["outer_diameter"] - pair["tip_diameter_2"]) / 2
            parts = [
                ("sun", 0.0, stage.meshes["sun", "planet"]["tip_diameter_1"]),
                *(("ring", side * middle, depth) for side in (-1, 1)),
                ("planets", distance, pair["tip_diameter_1"]),
                ("", distance, values["planet_bore"]),
            ]
        else:
            parts = [
                ("wheel", 0.0, pair["tip_diameter_2"]),
                ("pinion", direction * distance, pair["tip_diameter_1"]),
            ]
        for name, offset, height in parts:
            y = axis + offset + height / 2 * np.array([-1, -1, 1, 1, -1])
            shapes.append((name, np.array([start, end, end, start, start]) + 1j * y))
        if "planets" not in values:
            axis, direction = axis + direction * distance, -direction
            shapes.append(("", np.array([start - gap / 2, end + gap]) + 1j * axis))
        start = end + gap
    return Figure(
        "Section along the shafts",
        "Along the shafts (mm)",
        "Height (mm)",
        _curves(shapes),
        to_scale=True,
        caption="The slow shaft is on the left, and the section passes through one planet. The "
        "gaps and the shafts' places are drawn for illustration.",
    )


def _curves(shapes: Sequence[tuple[str, Array]]) -> list[Curve]:
    """One curve for each name. Shapes with no name are construction lines."""
    named: dict[str, list[complex]] = defaultdict(list)
    for name, shape in shapes:
        named[name] += [*shape.round(3), complex(np.nan, np.nan)]
    return [
        Curve(name, np.real(points), np.imag(points), "solid" if name else "guide")
        for name, points in sorted(named.items(), key=lambda item: not item[0])
    ]


def safety_factors(gears: Table, limits: Mapping[str, Limit]) -> Figure:
    """Each gear at the worse of its meshes, side by side within its stage."""
    places: dict[tuple[int, str], float] = {}
    for stage, rows in groupby(gears, key=lambda row: row["stage"]):
        names = list(dict.fromkeys(row["gear"] for row in rows))
        places |= {
            (stage, name): stage + (k - (len(names) - 1) / 2) / 3 for k, name in enumerate(names)
        }
    x, curves = list(places.values()), []
    for column, name in (("contact_safety", "pitting, S_H"), ("root_safety", "bending, S_F")):
        worst = [
            min(row[column] for row in gears if (row["stage"], row["gear"]) == key)
            for key in places
        ]
        curves.append(Curve(name, x, worst, "points"))
        if column in limits and (least := limits[column].min):
            curves.append(Curve(name, [x[0] - 0.2, x[-1] + 0.2], [least] * 2, "dashed"))
    curves += [Curve(gear, [place], [0.5], "label") for (_, gear), place in places.items()]
    return Figure(
        "Safety factors of each gear",
        "Stage",
        "Safety factor",
        curves,
        caption="The dashed lines are the limits. A gear on one decides the size of its stage.",
    )


def spectrum(bins: Table) -> Figure:
    ends = np.cumsum([0.0, *(row["hours"] for row in bins)])
    torques = np.repeat([row["torque"] for row in bins], 2)
    return Figure(
        "Load spectrum",
        "Time at or above the torque (h)",
        "Input torque (N*m)",
        [Curve("", [*np.repeat(ends, 2)[1:]], [*torques, 0.0])],
    )
