"""The windows that keep a sampled search near stages that mesh, and that give the ratio."""

import math
from typing import Any

import numpy as np

from problems.gears.train.search.ratios import ratio_range
from problems.gears.train.stages.planetary import Planetary
from problems.gears.train.stages.planets import WithPlanets
from problems.gears.train.train import Slot, Train
from synth import Problem
from synth.authoring import Columns, Window


def windows(train: Train, problem: Problem, slot: Slot) -> dict[str, Window]:
    """Of a stage's variables. One that layouts share between kinds gets that of the last kind."""
    stage, (low, high) = slot.stage, ratio_range(train, problem)

    def own(design: Columns, name: str) -> Any:
        return design[slot.prefix + name]

    def ratios(design: Columns) -> tuple[Any, Any]:
        """The range that the stages before it leave for the last one."""
        upstream = [
            math.prod(earlier.ratio(design) for earlier in layout[:-1])
            for layout in train.layouts.values()
        ]
        if len(upstream) > 1:
            upstream = [np.select([design["layout"] == name for name in train.layouts], upstream)]
        return low / upstream[0], high / upstream[0]

    def wheel_teeth(design: Columns) -> tuple[Any, Any]:
        fewest, greatest = (own(design, "pinion_teeth") * ratio for ratio in ratios(design))
        return fewest, greatest

    def planet_teeth(design: Columns) -> tuple[Any, Any]:
        fewest, greatest = (own(design, "sun_teeth") * (r / 2 - 1) for r in ratios(design))
        return fewest - Planetary.ring_offsets[1] / 2, greatest - Planetary.ring_offsets[0] / 2

    def ring_teeth(design: Columns) -> tuple[Any, Any]:
        assert isinstance(stage, WithPlanets)
        coaxial = stage.coaxial_ring({name: own(design, name) for name in stage.teeth[:-1]})
        return coaxial + stage.ring_offsets[0], coaxial + stage.ring_offsets[1]

    def face_width(design: Columns) -> tuple[Any, Any]:
        fast_gear = "sun_teeth" if isinstance(stage, WithPlanets) else "pinion_teeth"
        diameter = own(design, fast_gear) * own(design, "module")
        cos_helix = np.cos(np.radians(own(design, "helix_angle")))
        return 0.0, problem.upper_bound("aspect_ratio") * diameter / cos_helix

    def ring_face_width(design: Columns) -> tuple[Any, Any]:
        diameter = own(design, "small_planet_teeth") * own(design, "module")
        return 0.0, problem.upper_bound("aspect_ratio") * diameter

    found: list[Window] = [ring_teeth, face_width, ring_face_width]
    if all(layout[-1] == slot for layout in train.layouts.values()):
        found += [planet_teeth] if isinstance(stage, Planetary) else [wheel_teeth]
    return {window.__name__: window for window in found if window.__name__ in stage.variables}
