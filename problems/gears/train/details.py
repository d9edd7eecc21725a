"""The tables, notes and figures of one train."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from problems.gears.common import validity
from problems.gears.common.spectrum import STEADY
from problems.gears.planetary.relations import stepped_timing
from problems.gears.shop.details import with_gearbox
from problems.gears.shop.section import section
from problems.gears.train import figures
from problems.gears.train.inputs import TrainInputs
from problems.gears.train.outputs import (
    BEARING_COLUMNS,
    GEAR_COLUMNS,
    LAYOUTS,
    MESH_COLUMNS,
    STAGE_COLUMNS,
)
from problems.gears.train.parts import StageDesign, shaft_parts, stage_parts
from problems.gears.train.rating import Place, Trains
from problems.gears.train.shafts import details as shaft_details
from problems.gears.train.stages.planets import WithPlanets
from problems.gears.train.stages.stepped import Stepped
from problems.gears.train.stages.stock import Stock
from problems.gears.train.train import Train
from problems.shafts import tables as shaft_tables
from synth import Details, Problem
from synth.authoring import Design, Table


def describe(train: Train, inputs: TrainInputs, problem: Problem, design: Design) -> Details:
    columns = {name: np.array([design[name]]) for name in problem.variables}
    trains = Trains(train, train.layouts[train.layout_of(design)], columns)
    stages = list(_stage_designs(trains))
    tables = {
        "stages": [_stage_row(stage) for stage in stages],
        "gears": [row for stage in stages for row in _gear_rows(train, stage)],
        "meshes": [row for stage in stages for row in _mesh_rows(stage)],
        "planet_bearings": [row for stage in stages for row in _bearing_rows(stage)],
        "planet_timing": [row for stage in stages for row in _timing_rows(stage)],
        **shaft_details.tables(trains),
    }
    tables = {name: rows for name, rows in tables.items() if rows}
    by_stage = [stage_parts(trains, stage) for stage in stages]
    shafts, bearings = shaft_parts(trains, tables)
    parts = [*shafts, *(part for own in by_stage for part in own), *bearings]
    has_planets = any(isinstance(stage.kind, WithPlanets) for stage in stages)
    caption = (
        "The input shaft is on the left." + " The section passes through a planet." * has_planets
    )
    pictures = [figures.end_view(by_stage), section(parts, caption)]
    drawn = [*pictures[:: -1 if trains.shafts else 1], *shaft_details.bending_lines(trains)]
    if train.setting.spectrum != STEADY:
        tables["spectrum"] = [
            {"torque": train.torque * t, "speed": train.speed * n, "hours": train.setting.hours * h}
            for t, n, h in train.setting.spectrum
        ]
        drawn.append(figures.spectrum(tables["spectrum"]))
    notes = [*shaft_details.misses(trains, problem), *_notes(trains, inputs, stages)]
    rest = f"{'the carrier, ' * has_planets}{'keys and splines' if trains.shafts else 'the shafts'}"
    unchecked = [f"Not rated: micropitting, {rest}, the casing and cooling."]
    unchecked += validity.unchecked(inputs)
    details = Details(tables=tables, notes=notes, unchecked=unchecked, figures=drawn)
    return with_gearbox(details, inputs, parts, f"{caption} Not designed: {rest}, and the casing.")


def layout_rows(lightest: Mapping[str, Design | None]) -> Table:
    return [{name: each[name] for name in LAYOUTS.columns} for each in lightest.values() if each]


def first_row(columns: Mapping[str, Any]) -> dict[str, Any]:
    """As plain numbers. A column may also be one number."""
    return {name: shaft_tables.number(column) for name, column in columns.items()}


def _stage_designs(trains: Trains) -> Iterator[StageDesign]:
    for number, (prefix, kind) in enumerate(trains.layout, 1):
        own, (torque, speed) = trains.loaded(number), trains.duties[number]
        rated = kind.rate_meshes(trains.train.setting, own, torque, speed)
        meshes = {gears: first_row(pair) for gears, pair in rated.items()}
        values = {**next(iter(meshes.values())), **trains.bays.pairs.get(number, {}), **own}
        values = first_row(values | trains.stages[number] | {"torque": torque, "speed": speed})
        place = Place(**first_row(trains.places[number]._asdict()))
        yield StageDesign(number, prefix, kind, values, meshes, place)


def _stage_row(stage: StageDesign) -> dict[str, Any]:
    values, kind = stage.values, "parallel"
    teeth = [values["teeth_1"], values["teeth_2"]]
    if isinstance(stage.kind, WithPlanets):
        kind = f"{values['planets']} {'stepped ' * isinstance(stage.kind, Stepped)}planets"
        teeth = [values[name] for name in stage.kind.teeth[1:]]
    row = {"stage": stage.number, "kind": kind, "teeth": " / ".join(map(str, teeth))}
    return row | {name: values[name] for name in STAGE_COLUMNS}


def _gear_rows(train: Train, stage: StageDesign) -> Iterator[dict[str, Any]]:
    """A planet has a row for each of its meshes."""
    mean_speed_share = np.sum([speed * share for _, speed, share in train.setting.spectrum])
    for gears, pair in stage.meshes.items():
        for side, (gear, mate) in enumerate((gears, gears[::-1]), 1):
            row: dict[str, Any] = {"stage": stage.number, "gear": gear, "mate": mate}
            row |= {name: pair[f"{name}_{side}"] for name in GEAR_COLUMNS}
            row["teeth"], row["shift"] = abs(row["teeth"]), round(row["shift"], 10) + 0.0
            nominal_turns = 60 * pair["speed"] * pair["hours"] * pair["teeth_1"] / row["teeth"]
            cycles_per_turn = pair["planets"] if gear in ("sun", "ring") else 1
            yield row | {"cycles": mean_speed_share * nominal_turns * cycles_per_turn}


def _mesh_rows(stage: StageDesign) -> Iterator[dict[str, Any]]:
    for gears, pair in stage.meshes.items():
        values = {name: pair[name] for name in MESH_COLUMNS if name in pair}
        if "shaft_slope" in values:
            values["shaft_slope"] *= 1000
        yield {"stage": stage.number, "mesh": "-".join(gears), **values}


def _bearing_rows(stage: StageDesign) -> Iterator[dict[str, Any]]:
    """A stepped planet's two bearings differ. The first is in its large gear."""
    if not isinstance(stage.kind, WithPlanets):
        return
    prefixes, (_, internal) = stage.kind.widths.values(), stage.meshes.values()
    for prefix in prefixes:
        yield {
            "stage": stage.number,
            "bearings": 2 * stage.values["planets"] // len(prefixes),
            "bearing_speed": internal["speed"],
            **{name: stage.values[prefix + name] for name in BEARING_COLUMNS},
        }


def _timing_rows(stage: StageDesign) -> Table:
    if not isinstance(stage.kind, Stepped) or stage.values["assembly_remainder"]:
        return []
    planets, sun, large, small, ring = (stage.values[name] for name in stage.kind.teeth)
    return [
        {"stage": stage.number, "planet": k + 1, "place": 360 * k / planets, "turned": angle}
        for k, angle in enumerate(stepped_timing(sun, large, small, ring, planets))
    ]


def _notes(trains: Trains, inputs: TrainInputs, stages: list[StageDesign]) -> Iterator[str]:
    setting, kinds = trains.train.setting, [stage.kind for stage in stages]
    has_planets = any(isinstance(kind, WithPlanets) for kind in kinds)
    counted = "with the planets' bearings and pins, and of carrier plates and" * has_planets
    yield (
        f"Mass is of the gears, {counted or 'and of'} casing walls of assumed thickness. "
        + (
            "The parallel stages' shafts and bearings count too."
            if trains.shafts
            else "Shafts, their bearings and the oil are left out."
        )
    )
    if has_planets:
        yield (
            "A planet runs on two bearings. bearing_load is on one of them, in the most loaded "
            "planet at the nominal torque, without K_A. bearing_rating gives it a basic life L10 "
            f"of {setting.hours:,.0f} h. What fits is an estimate: confirm it in a catalogue."
        )
    if any(isinstance(kind, Stepped) for kind in kinds):
        yield (
            "Cut all the stepped planets alike, with a tooth of each gear on one marked line, and "
            "fit them as planet_timing says. An error between a planet's two gears loads the "
            "planets unevenly, beyond K_gamma."
        )
    if any(isinstance(kind, Stock) for kind in kinds):
        yield "The stock gears are rated as solid, and with the study's material and grade."
    yield from shaft_details.notes(trains, inputs)
    if setting.spectrum != STEADY:
        yield "Safety factors are by Miner's rule. Stresses and losses are at the nominal load."
    pairs: dict[str, dict[str, Any]] = {}
    for stage in stages:
        place = f"stage {stage.number} " if len(stages) > 1 else ""
        pairs |= {place + "-".join(gears): pair for gears, pair in stage.meshes.items()}
        if isinstance(stage.kind, WithPlanets):
            yield from validity.ring_tip_notes(inputs, [*stage.meshes.values()][1], f"{place}ring")
    yield from validity.cautions(inputs, pairs)
