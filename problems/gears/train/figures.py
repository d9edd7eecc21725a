"""Pictures of a train: its stages to scale, its safety factors, and its load spectrum."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from problems.gears.outline import gear_outline
from problems.gears.planetary.relations import stepped_timing
from problems.gears.train.rating import Place, Trains
from problems.gears.train.stages.base import Stage, side_clearance
from problems.gears.train.stages.planets import WithPlanets, ring_outside
from synth import Curve, Figure, Limit
from synth.authoring import Array, Table

_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 121))
_GAP = 0.06  # between stages, as a share of the greatest outer diameter
Shapes = Iterator[tuple[str, Array]]  # outlines as complex points, each with its gear's name


class StageDesign(NamedTuple):
    """One stage of one design, as plain numbers for its tables and drawings."""

    number: int
    kind: Stage
    values: dict[str, Any]  # variables and outputs, and the slow shaft's torque and speed
    meshes: dict[tuple[str, str], dict[str, Any]]  # by the names of their gears
    place: Place


def end_view(stages: Sequence[StageDesign], pressure_angle: float) -> Figure:
    size = max(stage.values["outer_diameter"] for stage in stages)
    shapes: list[tuple[str, Array]] = []
    labels, start = [], -stages[0].values["outer_diameter"] / 2
    has_planets = [isinstance(stage.kind, WithPlanets) for stage in stages]
    for stage, is_planetary in zip(stages, has_planets, strict=True):
        own = list((_planetary if is_planetary else _parallel)(stage, pressure_angle))
        points = np.concatenate([shape for _, shape in own])
        left, right = points.real.min(), points.real.max()
        if len(stages) == 1:
            start = left
        shapes += [(name, shape + start - left) for name, shape in own]
        if len(stages) > 1:
            middle = start + (right - left) / 2
            labels.append(Curve(f"stage {stage.number}", [middle], [-0.55 * size], "label"))
        start += right - left + _GAP * size
    bores = ", with each planet's bore" * any(has_planets)
    return Figure(
        "The stages, from the input on" if len(stages) > 1 else "The stage",
        "x (mm)",
        "y (mm)",
        [*_curves(shapes), *labels],
        to_scale=True,
        caption=f"Transverse sections{bores}. Root fillets are not drawn.",
    )


def _planetary(stage: StageDesign, pressure_angle: float) -> Shapes:
    """The first planet has a tooth towards the sun. A simple planet's two gears are one."""
    values, outer, inner = stage.values, *stage.meshes.values()
    teeth = outer["teeth_1"], outer["teeth_2"], inner["teeth_1"], -inner["teeth_2"]
    sun, _, second, ring = teeth
    yield "sun", gear_outline(outer, 1, pressure_angle) * np.exp(1j * np.pi / sun)
    spaces = np.roll(gear_outline(inner, 2, pressure_angle), 1) * np.exp(1j * np.pi * second / ring)
    rim = ring_outside(values, inner) / 2 * _CIRCLE[::-1] * spaces[0] / abs(spaces[0])
    yield "ring", np.concatenate([spaces, spaces[:1], rim])
    gears = {"planets": gear_outline(outer, 2, pressure_angle)}
    if len(stage.kind.widths) > 1:
        gears["small planets"] = gear_outline(inner, 1, pressure_angle)
    for k, turned in enumerate(stepped_timing(*teeth, values["planets"])):
        place = np.exp(2j * np.pi * k / values["planets"])
        pose = -place * np.exp(1j * np.radians(np.nan_to_num(turned)))
        yield from (
            (name, values["centre_distance"] * place + g * pose) for name, g in gears.items()
        )
        yield "", values["centre_distance"] * place + values["planet_bore"] / 2 * _CIRCLE


def _parallel(stage: StageDesign, pressure_angle: float) -> Shapes:
    [pair] = stage.meshes.values()
    low = (pair["tip_diameter_2"] - stage.values["outer_diameter"]) / 2
    yield "wheel", (low + gear_outline(pair, 2, pressure_angle)) * 1j
    pinion = gear_outline(pair, 1, pressure_angle) * np.exp(1j * np.pi / pair["teeth_1"])
    yield "pinion", (low + pair["centre_distance"] - pinion) * 1j


def section(stages: Sequence[StageDesign], trains: Trains, tables: Mapping[str, Table]) -> Figure:
    shapes = [shape for stage in stages for shape in _in_section(stage)]
    for stage in stages:
        start, *axes = stage.place
        ends = np.array([start, start + stage.values["length"]])
        shapes += [("", ends + 1j * axis) for axis in set(axes)]
    for table, name in (("shafts", "shafts"), ("bearings", "bearings")):
        for row in tables.get(table, ()):
            axis = float(trains.axis_of(int(row["shaft"].split()[-1]))[0])
            if table == "shafts":
                shapes.append((name, _box(row["start"], row["length"], axis, row["diameter"])))
            else:
                start, sizes = (
                    row["position"] - row["width"] / 2,
                    (row["bore"], row["outer_diameter"]),
                )
                shapes += [(name, each) for each in _ring(start, row["width"], axis, *sizes)]
    planet = ", and the section passes through one planet" * any(
        isinstance(stage.kind, WithPlanets) for stage in stages
    )
    return Figure(
        "Section along the shafts",
        "Along the shafts (mm)",
        "Across the shafts (mm)",
        _curves(shapes),
        to_scale=True,
        caption=f"The input shaft is on the left{planet}. Gears are drawn to their tips.",
    )


def _box(start: float, length: float, axis: float, diameter: float) -> Array:
    corners = np.array([-0.5j, 1 - 0.5j, 1 + 0.5j, 0.5j, -0.5j])
    return np.asarray(start + length * corners.real + 1j * (axis + diameter * corners.imag))


def _ring(start: float, length: float, axis: float, inside: float, outside: float) -> list[Array]:
    middle, depth = (outside + inside) / 4, (outside - inside) / 2
    return [_box(start, length, axis + side * middle, depth) for side in (-1, 1)]


def _in_section(stage: StageDesign) -> Shapes:
    values, (start, fast, slow) = stage.values, stage.place
    middle, outer, inner = start + values["length"] / 2, *([*stage.meshes.values()] * 2)[:2]
    if not isinstance(stage.kind, WithPlanets):
        for gear, (name, axis) in enumerate((("pinion", fast), ("wheel", slow)), 1):
            width = values[f"width_{gear}"]
            yield name, _box(middle - width / 2, width, axis, outer[f"tip_diameter_{gear}"])
        return
    is_stepped, axis = len(stage.kind.widths) > 1, fast + values["centre_distance"]
    step = float(outer["face_width"] + side_clearance(values["module"])) * is_stepped
    start = middle - (step + inner["face_width"]) / 2
    yield "sun", _box(start, outer["face_width"], fast, outer["tip_diameter_1"])
    sides = [
        ("planets", start, outer, 2),
        *[("small planets", start + step, inner, 1)] * is_stepped,
    ]
    for name, front, pair, gear in sides:
        yield name, _box(front, pair["face_width"], axis, pair[f"tip_diameter_{gear}"])
        yield "", _box(front, pair["face_width"], axis, pair["planet_bore"])
    sizes = inner["tip_diameter_2"], float(ring_outside(values, inner))
    yield from (("ring", each) for each in _ring(start + step, inner["face_width"], fast, *sizes))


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
            (stage, name): stage + (k - (len(names) - 1) / 2) / max(len(names), 3)
            for k, name in enumerate(names)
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
