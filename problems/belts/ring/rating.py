"""The load capacity and belt life of a ring drive, and of the conventional drive beside it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from problems.belts import geometry
from problems.belts.ring import relations
from problems.belts.ring.inputs import Inputs
from synth import InputError
from synth.authoring import Array, Columns, Design

_MIN_CENTRE_DISTANCE = 0.55  # times the sum of the diameters; at 0.5 ring and pulley touch


@dataclass(frozen=True)
class LoadedBelt:
    """One belt of a drive at full power."""

    inputs: Inputs
    power: float  # kW, over all the belts
    speed: Any
    smallest_diameter: Any
    tension: Callable[[Any, Any, Any], Any]  # how the tight side follows the load

    @property
    def pull(self) -> Any:
        return 1000 * self.power / self.inputs.belts / self.speed

    @property
    def centrifugal_stress(self) -> Any:
        return relations.centrifugal_stress(self.inputs.belt.density, self.speed)

    def stress(self, load: Any = 1.0) -> Any:
        section = self.inputs.belt.shape
        tension = self.tension(self.pull, load, self.inputs.tension_factor)
        bending = relations.bending_stress(section.pitch_width, self.smallest_diameter)
        return tension / section.area + bending

    def life_at(self, load: Any, added_stress: Any = 0.0) -> Any:
        stress = self.stress(load) + added_stress
        return relations.belt_life(stress, self.speed, self.inputs.belt.length)

    def life(self, added_stress: Any = 0.0) -> Any:
        """Over the duty, by Miner's rule."""
        loads, shares = duty(self.inputs)
        lives = self.life_at(loads.reshape(-1, *[1] * np.ndim(self.speed)), added_stress)
        return 1 / np.einsum("i,i...", shares, 1 / lives)


def duty(inputs: Inputs) -> tuple[Array, Array]:
    """Each distinct load, from light to heavy, and its share of the time."""
    loads, index = np.unique([step.load for step in inputs.duty], return_inverse=True)
    shares = np.bincount(index, [step.weight for step in inputs.duty])
    return loads, shares / shares.sum()


def _rated_power(inputs: Inputs, driver: Any) -> Any:
    section, speed = inputs.belt.shape, relations.belt_speed(inputs.speed, driver)
    smaller = driver * min(1, inputs.speed_ratio)
    pull = relations.rated_pull(
        speed, smaller, section.pitch_width, section.area, inputs.belt.length, inputs.tension_factor
    )
    return inputs.belts * pull * speed / 1000


def design_power(inputs: Inputs) -> float:
    if inputs.power is not None:
        return inputs.power
    power = float(_rated_power(inputs, inputs.driver_diameter))
    if power <= 0:
        raise InputError(
            "is missing, and cannot be derived: on pulleys so small, bending alone wears this "
            f"belt out within {relations.RATED_LIFE:,.0f} h. "
            "Give the power, or check the diameters.",
            "power",
        )
    return power


def conventional_driver(inputs: Inputs, power: float) -> float:
    """As given; or else the smallest that the section allows and that lasts 24,000 h."""
    if inputs.driver_diameter:
        return inputs.driver_diameter
    # Every stress falls as 1/d and the speed rises as d, so the life grows as d¹⁰.
    trial = 100.0
    life = conventional_belt(inputs, power, trial).life_at(1.0)
    smallest = inputs.belt.shape.least_diameter / min(1, inputs.speed_ratio)
    return float(max(trial * (relations.RATED_LIFE / life) ** 0.1, smallest))


def conventional_belt(inputs: Inputs, power: float, driver: float) -> LoadedBelt:
    speed = relations.belt_speed(inputs.speed, driver)
    smaller = driver * min(1, inputs.speed_ratio)
    return LoadedBelt(inputs, power, speed, smaller, relations.conventional_tension)


def conventional_life(inputs: Inputs, power: float) -> float:
    return float(conventional_belt(inputs, power, conventional_driver(inputs, power)).life())


def ring_belt(inputs: Inputs, power: float, design: Design) -> LoadedBelt:
    equivalent = design["roller_diameter"] * design["groove_ratio"]  # a pulley of the same speed
    smaller = equivalent * np.minimum(design["ring_ratio"], inputs.speed_ratio)
    speed = relations.belt_speed(inputs.speed, equivalent)
    return LoadedBelt(inputs, power, speed, smaller, relations.ring_tension)


def scaling_outputs(inputs: Inputs, power: float, design: Columns) -> dict[str, Array]:
    """The outputs that grow as some power of the roller's diameter. The search relies on that."""
    roller, belt = design["roller_diameter"], inputs.belt
    loaded = ring_belt(inputs, power, design)
    outer = roller * design["ring_ratio"]
    groove = outer * design["groove_ratio"]
    pulley = roller * design["groove_ratio"] * inputs.speed_ratio
    stiffness = belt.modulus * belt.shape.area / belt.length
    max_pull = relations.ring_pull(roller, design["ring_ratio"], design["groove_ratio"], stiffness)
    return {
        "ring_diameter": outer,
        "groove_diameter": groove,
        "pulley_diameter": pulley,
        "life": loaded.life(),
        "full_load_life": loaded.life_at(1.0),
        "capacity": power * max_pull / loaded.pull,
        "capacity_ratio": max_pull / loaded.pull,
        "belt_speed": loaded.speed,
        "pull": loaded.pull,
        "peak_stress": loaded.stress(),
        "centrifugal_stress": loaded.centrifugal_stress,
        "smallest_diameter": loaded.smallest_diameter,
        "largest_diameter": np.maximum(outer, pulley),
        "least_belt_length": geometry.belt_length(
            groove, pulley, _MIN_CENTRE_DISTANCE * (outer + pulley)
        ),
    }


def evaluate(inputs: Inputs, power: float, design: Columns) -> dict[str, Any]:
    outputs = scaling_outputs(inputs, power, design)
    loaded = ring_belt(inputs, power, design)
    diameters = outputs["groove_diameter"], outputs["pulley_diameter"]
    distance = geometry.nearest_centre_distance(*diameters, inputs.belt.length)
    wrap = geometry.wrap_angle(*diameters, distance)
    eccentricity = (outputs["ring_diameter"] - design["roller_diameter"]) / 2
    return {
        **outputs,
        "power": power,
        "centre_distance": distance,
        "eccentricity": eccentricity,
        "shaft_distance": distance + eccentricity,
        "life_with_centrifugal_stress": loaded.life(loaded.centrifugal_stress),
        "wrap_angle": np.minimum(wrap, 360 - wrap),
    }
