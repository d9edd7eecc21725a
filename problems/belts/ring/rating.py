"""Rate a ring drive, and the conventional drive beside it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from problems.belts import geometry
from problems.belts.ring import relations as ring
from problems.belts.ring.inputs import Inputs
from synth import InputError
from synth.authoring import Array, Columns, Design

_LEAST_CENTRES = 0.55  # times the sum of the diameters; at 0.5 ring and pulley touch


@dataclass(frozen=True)
class Running:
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
        return ring.centrifugal_stress(self.inputs.belt.density, self.speed)

    def stress(self, load: Any = 1.0) -> Any:
        section = self.inputs.belt.shape
        tension = self.tension(self.pull, load, self.inputs.tension_factor)
        return tension / section.area + ring.bending_stress(
            section.pitch_width, self.smallest_diameter
        )

    def life_at(self, load: Any, added_stress: Any = 0.0) -> Any:
        return ring.belt_life(self.stress(load) + added_stress, self.speed, self.inputs.belt.length)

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
    section, speed = inputs.belt.shape, ring.belt_speed(inputs.speed, driver)
    smaller = driver * min(1, inputs.speed_ratio)
    pull = ring.rated_pull(
        speed, smaller, section.pitch_width, section.area, inputs.belt.length, inputs.tension_factor
    )
    return inputs.belts * pull * speed / 1000


def design_power(inputs: Inputs) -> float:
    if inputs.power is not None:
        return inputs.power
    power = float(_rated_power(inputs, inputs.driver_diameter))
    if power <= 0:
        raise InputError(
            f"is missing, and cannot be derived: on pulleys so small, bending alone wears this "
            f"belt out within {ring.RATED_LIFE:,.0f} h. Give the power, or check the diameters.",
            "power",
        )
    return power


def conventional_driver(inputs: Inputs, power: float) -> float:
    """As given; or else the smallest that the section allows and that lasts 24,000 h."""
    if inputs.driver_diameter:
        return inputs.driver_diameter
    # Every stress falls as 1/d and the speed rises as d, so the life grows as d¹⁰.
    trial = 100.0
    life = conventional(inputs, power, trial).life_at(1.0)
    least = inputs.belt.shape.least_diameter / min(1, inputs.speed_ratio)
    return float(max(trial * (ring.RATED_LIFE / life) ** 0.1, least))


def conventional(inputs: Inputs, power: float, driver: float) -> Running:
    speed, smaller = ring.belt_speed(inputs.speed, driver), driver * min(1, inputs.speed_ratio)
    return Running(inputs, power, speed, smaller, ring.conventional_tension)


def with_ring(inputs: Inputs, power: float, design: Design) -> Running:
    equivalent = design["roller_diameter"] * design["groove_ratio"]  # a pulley of the same speed
    smaller = equivalent * np.minimum(design["ring_ratio"], inputs.speed_ratio)
    speed = ring.belt_speed(inputs.speed, equivalent)
    return Running(inputs, power, speed, smaller, ring.ring_tension)


def scaling_outputs(inputs: Inputs, power: float, design: Columns) -> dict[str, Array]:
    """The outputs that grow as some power of the roller's diameter. The search relies on that."""
    roller, belt = design["roller_diameter"], inputs.belt
    running = with_ring(inputs, power, design)
    outer = roller * design["ring_ratio"]
    groove = outer * design["groove_ratio"]
    pulley = roller * design["groove_ratio"] * inputs.speed_ratio
    stiffness = belt.modulus * belt.shape.area / belt.length
    most = ring.ring_pull(roller, design["ring_ratio"], design["groove_ratio"], stiffness)
    return {
        "ring_diameter": outer,
        "groove_diameter": groove,
        "pulley_diameter": pulley,
        "life": running.life(),
        "full_load_life": running.life_at(1.0),
        "capacity": power * most / running.pull,
        "capacity_ratio": most / running.pull,
        "belt_speed": running.speed,
        "pull": running.pull,
        "peak_stress": running.stress(),
        "centrifugal_stress": running.centrifugal_stress,
        "smallest_diameter": running.smallest_diameter,
        "largest_diameter": np.maximum(outer, pulley),
        "least_belt_length": geometry.belt_length(
            groove, pulley, _LEAST_CENTRES * (outer + pulley)
        ),
    }


def evaluate(inputs: Inputs, power: float, design: Columns) -> dict[str, Any]:
    outputs = scaling_outputs(inputs, power, design)
    running = with_ring(inputs, power, design)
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
        "life_with_centrifugal_stress": running.life(running.centrifugal_stress),
        "wrap_angle": np.minimum(wrap, 360 - wrap),
    }
