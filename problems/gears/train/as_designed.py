"""One design of a train, stage by stage, as plain numbers for its tables and drawings."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from problems.gears.train.stage import Stage
from problems.gears.train.train import Train
from synth.authoring import Design


class BuiltStage(NamedTuple):
    number: int
    kind: Stage
    values: dict[str, Any]  # variables and outputs, and the slow shaft's torque and speed
    meshes: dict[tuple[str, str], dict[str, Any]]  # by the names of their gears


def build_stages(train: Train, design: Design) -> list[BuiltStage]:
    layout = train.layouts[design.get("layout") or next(iter(train.layouts))]
    columns = {name: np.array([value]) for name, value in design.items()}
    stages = []
    for number, (slot, own, torque, speed) in enumerate(train.loaded(layout, columns), 1):
        loaded = (train.setting, own, torque, speed)
        values = {**own, **slot.stage.rate(*loaded), "torque": torque, "speed": speed}
        meshes = {gears: _plain(pair) for gears, pair in slot.stage.meshes(*loaded)}
        stages.append(BuiltStage(number, slot.stage, _plain(values), meshes))
    return stages


def _plain(columns: Mapping[str, Any]) -> dict[str, Any]:
    return {name: np.ravel(column)[0].item() for name, column in columns.items()}
