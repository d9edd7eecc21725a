"""A stage with simple planets: its two meshes, the planets' bearings, its mass and its losses."""

from typing import Any

import numpy as np

from problems.gears.iso6336.steps import RING_RIM
from problems.gears.planetary import bearings, relations
from problems.gears.steel import disc_mass
from problems.gears.train.stages import planets
from problems.gears.train.stages.base import (
    FACE_WIDTH,
    MODULE,
    Meshes,
    Rows,
    Setting,
    diameters,
    shift_variable,
)
from problems.gears.train.stages.planets import WithPlanets
from synth import Choice, Integer
from synth.authoring import Array, Columns, Variable

_VARIABLES: dict[str, Variable] = {
    "planets": Integer(*relations.PLANETS, description="Number of planets, equally spaced"),
    "sun_teeth": Integer(15, 40, valid=(6, 300), description="Number of teeth of the sun"),
    "planet_teeth": Integer(15, 130, valid=(6, 500), description="Number of teeth of a planet"),
    "ring_teeth": Integer(
        40, 300, valid=(20, 1000), description="Number of teeth of the ring, counted positive"
    ),
    "module": MODULE,
    "helix_angle": Choice(
        [0.0],
        "deg",
        valid=(0, 45),
        description="Helix angle at the reference circle; give a list to let it vary",
    ),
    "sun_shift": shift_variable("sun"),
    "planet_shift": shift_variable("planet"),
    "face_width": FACE_WIDTH,
    "planet_rim": Choice(
        [3.0],
        valid=(1.25, 30),
        description="Thickness of a planet's rim under the root, in modules",
    ),
    "ring_rim": Choice(
        [RING_RIM], valid=(1.8, 50), description="Thickness of the ring's rim, in modules"
    ),
}


class Planetary(WithPlanets):
    name = "planetary"
    teeth = ("planets", "sun_teeth", "planet_teeth", "ring_teeth")
    shifts = ("sun_shift", "planet_shift")
    further_outputs = ("planet_bore", "fitting_bearing_rating")
    ring_offsets = (-3, 4)
    planet_idler = 2

    def coaxial_ring(self, teeth: Columns) -> Any:
        return teeth["sun_teeth"] + 2 * teeth["planet_teeth"]

    def assembly_remainder(self, teeth: Columns) -> Array:
        counts = (teeth[name] for name in ("sun_teeth", "ring_teeth", "planets"))
        return np.asarray(relations.assembly_remainder(*counts))

    def ratio(self, design: Columns) -> Array:
        return np.asarray(relations.stage_ratio(design["sun_teeth"], design["ring_teeth"]))

    def rate_meshes(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Meshes:
        """Of the most loaded planet. The ring takes the shift that makes the stage coaxial."""
        _, sun, planet, ring = (design[name] for name in self.teeth)
        sun_side = self.sun_mesh(setting, design, torque, speed) | {"planet_mate": -ring}
        ring_side = sun_side | {"teeth_1": planet, "teeth_2": -ring, "planet_mate": sun}
        ring_side |= {"shift_1": design["planet_shift"], **planets.planet_duty(sun_side)}
        external, internal = self.rate_both(setting, design, sun_side, ring_side)
        return {("sun", "planet"): external, ("planet", "ring"): internal}

    def evaluate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rows:
        external, internal = self.rate_meshes(setting, design, torque, speed).values()
        diameter, width = planets.ring_outside(design, internal), design["face_width"]
        per_width = planets.sun_and_planets(external) + planets.ring_section(diameter, internal)
        planet_mass = width * planets.bored_disc(internal, 1)
        return {
            **self.outputs(setting, design, external, internal),
            "outer_diameter": diameter,
            "height": diameter,
            "length": width + planets.beside_the_gears(setting, external),
            "mass": per_width * width + planets.carrier_and_walls(setting, external, diameter),
            "gear_mass": per_width * width,
            "mass_per_width": per_width,
            **_rate_bearings(setting, external, internal, planet_mass, speed),
        }

    def leading_shift_margin(self, teeth_1: Any, teeth_2: Any, shift_1: Any, shift_2: Any) -> Array:
        """The planet is the pinion of the ring, and may take as much shift as suits that mesh."""
        return np.asarray(np.minimum(shift_1, shift_2))

    def least_mass(self, setting: Setting, pair: Columns) -> tuple[Array, Array]:
        """The pair has a `ring_rim` too. The ring's teeth count as nothing."""
        pair = {**pair, **diameters(setting.conditions.rack, pair)}
        inside = 2 * pair["centre_distance"] + pair["tip_diameter_2"]
        diameter = inside + 2 * pair["ring_rim"] * pair["module"]
        per_width = planets.sun_and_planets(pair) + disc_mass(diameter) - disc_mass(inside)
        return planets.carrier_and_walls(setting, pair, diameter), per_width


PLANETARY = Planetary(_VARIABLES)


def _rate_bearings(
    setting: Setting, external: Rows, internal: Rows, planet_mass: Array, carrier_speed: Any
) -> Rows:
    force, sun_angle = planets.tooth_force(setting, external)
    _, ring_angle = planets.tooth_force(setting, internal)
    centrifugal = planets.centrifugal_force(planet_mass, external["centre_distance"], carrier_speed)
    # The thrusts are opposed, so their couples add.
    moment = planets.thrust_couple(external, 2) + planets.thrust_couple(internal, 1)
    width = external["face_width"]

    def load(torque: Any, speed: Any) -> Any:
        return bearings.bearing_load(
            force * torque, sun_angle, ring_angle, centrifugal * speed**2, moment * torque, width
        )

    return planets.rate_bearing(
        setting, load, internal["speed"], internal["planet_bore"], width / 2
    )
