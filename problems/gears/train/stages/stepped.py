"""A stage with stepped planets: a large gear of each meets the sun, and a small one the ring."""

from typing import Any, ClassVar

import numpy as np

from problems.gears.planetary import relations
from problems.gears.shifts import pinion_shift_margin
from problems.gears.steel import DENSITY, disc_mass
from problems.gears.train.stages import planets
from problems.gears.train.stages.base import (
    FACE_WIDTH,
    Meshes,
    Rows,
    Setting,
    diameters,
    mean_diameter,
    shift_variable,
    side_clearance,
    varied,
)
from problems.gears.train.stages.planetary import PLANETARY
from problems.gears.train.stages.planets import WithPlanets
from synth import Integer
from synth.authoring import Array, Columns, Variable

_MOST_SEARCHED_RATIO = 40.0
_TIP_CLEARANCE = 1.0  # modules, between the large gears and the casing
_OF_EACH_FACE = ("contact_safety", "root_safety", "scuffing_safety", "face_modules", "aspect_ratio")
_SIMPLE = PLANETARY.variables
_VARIABLES: dict[str, Variable] = {
    **{name: _SIMPLE[name] for name in ("module", "helix_angle", "sun_shift", "planet_shift")},
    "planets": varied(_SIMPLE["planets"], high=5, valid=relations.PLANETS),
    "sun_teeth": varied(_SIMPLE["sun_teeth"], low=13, high=35),
    "planet_teeth": varied(_SIMPLE["planet_teeth"], low=20, high=110),
    "small_planet_teeth": Integer(
        13, 45, valid=(6, 300), description="Number of teeth of a stepped planet's gear in the ring"
    ),
    "ring_teeth": varied(_SIMPLE["ring_teeth"], low=50, high=200),
    "small_planet_shift": shift_variable("small planet"),
    "face_width": FACE_WIDTH,
    "ring_face_width": varied(
        FACE_WIDTH, description="Face width of the ring, and of the stepped planets' gears in it"
    ),
    **{name: _SIMPLE[name] for name in ("planet_rim", "ring_rim")},
}


class Stepped(WithPlanets):
    """Both meshes have one module and helix angle. Each of a planet's gears is on a bearing."""

    name = "stepped-planetary"
    teeth = ("planets", "sun_teeth", "planet_teeth", "small_planet_teeth", "ring_teeth")
    shifts = ("sun_shift", "planet_shift", "small_planet_shift")
    widths: ClassVar = {"face_width": "sun_", "ring_face_width": "ring_"}
    ring_offsets = (-2, 3)
    planet_idler = 0

    def coaxial_ring(self, teeth: Columns) -> Any:
        return teeth["sun_teeth"] + teeth["planet_teeth"] + teeth["small_planet_teeth"]

    def assembly_remainder(self, teeth: Columns) -> Array:
        counts = (teeth[name].astype(int) for name in (*self.teeth[1:], "planets"))
        return np.asarray(relations.stepped_assembly_remainder(*counts))

    def ratio(self, design: Columns) -> Array:
        return np.asarray(relations.stepped_ratio(*(design[name] for name in self.teeth[1:])))

    def _is_promising(self, teeth: Columns) -> Array:
        ratio = self.ratio({**teeth, "ring_teeth": self.coaxial_ring(teeth)})
        is_stepped = teeth["small_planet_teeth"] < teeth["planet_teeth"]
        return super()._is_promising(teeth) & is_stepped & (ratio <= _MOST_SEARCHED_RATIO)

    def rate_meshes(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Meshes:
        """Of the most loaded planet. The ring takes the shift that makes the stage coaxial."""
        sun_side = self.sun_mesh(setting, design, torque, speed)
        ring_side = sun_side | planets.planet_duty(sun_side)
        ring_side |= {"teeth_1": design["small_planet_teeth"], "teeth_2": -design["ring_teeth"]}
        ring_side |= {"shift_1": design["small_planet_shift"]}
        ring_side |= {"face_width": design["ring_face_width"], "planet_shortening": np.zeros(1)}
        large = _inertia(setting, design, design["planet_teeth"]) * design["face_width"]
        small = _inertia(setting, design, design["small_planet_teeth"]) * design["ring_face_width"]
        sun_side["planet_inertia"], ring_side["planet_inertia"] = (
            1 + small / large,
            1 + large / small,
        )
        external, internal = self.rate_both(setting, design, sun_side, ring_side)
        return {("sun", "planet"): external, ("small planet", "ring"): internal}

    def evaluate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rows:
        external, internal = self.rate_meshes(setting, design, torque, speed).values()
        ring, swept = planets.ring_outside(design, internal), _swept(external)
        diameter, band = np.maximum(ring, swept), _band(setting, swept)
        small_planets = design["planets"] * disc_mass(mean_diameter(internal, 1))
        at_sun = planets.sun_and_planets(external)
        at_ring = small_planets + planets.ring_section(ring, internal)
        gear_mass = at_sun * design["face_width"] + at_ring * design["ring_face_width"]
        structure = planets.carrier_and_walls(setting, external, diameter)
        gears = design["face_width"] + side_clearance(design["module"]) + design["ring_face_width"]

        sun_bearing, ring_bearing = _rate_bearings(setting, external, internal, speed)
        is_worse = ring_bearing["bearing_safety"] < sun_bearing["bearing_safety"]
        outputs = {
            **self.outputs(setting, design, external, internal),
            "outer_diameter": diameter,
            "height": diameter,
            "length": gears + planets.beside_the_gears(setting, external),
            "mass": gear_mass + band * design["face_width"] + structure,
            "gear_mass": gear_mass,
            "sun_mass_per_width": at_sun + band,
            "ring_mass_per_width": at_ring,
            **{n: np.where(is_worse, ring_bearing[n], sun_bearing[n]) for n in sun_bearing},
        }
        for side, pair, bearing in (
            ("sun", external, sun_bearing),
            ("ring", internal, ring_bearing),
        ):
            own = {name: pair[name] for name in _OF_EACH_FACE if name in pair}
            own |= bearing | {"planet_bore": pair["planet_bore"]}
            outputs |= {f"{side}_{name}": values for name, values in own.items()}
        return outputs

    def leading_shift_margin(self, teeth_1: Any, teeth_2: Any, shift_1: Any, shift_2: Any) -> Array:
        return pinion_shift_margin(teeth_1, teeth_2, shift_1, shift_2)

    def least_mass(self, setting: Setting, pair: Columns) -> tuple[Array, Array]:
        """The ring and the gears in it count as nothing."""
        pair = {**pair, **diameters(setting.conditions.rack, pair)}
        per_width = planets.sun_and_planets(pair) + _band(setting, _swept(pair))
        return planets.carrier_and_walls(setting, pair, _swept(pair)), per_width


STEPPED = Stepped(_VARIABLES)


def _inertia(setting: Setting, design: Columns, teeth: Array) -> Array:
    """Of a bored planet with so many teeth, for each mm of width, but for a constant factor."""
    diameter = teeth / np.cos(np.radians(design["helix_angle"]))
    bore = diameter - 2 * (setting.conditions.rack.dedendum + design["planet_rim"])
    return np.asarray(diameter**4 - np.maximum(bore, 0.0) ** 4)


def _swept(external: Columns) -> Any:
    """The inside diameter of the casing round the large gears."""
    tips = 2 * external["centre_distance"] + external["tip_diameter_2"]
    return tips + 2 * _TIP_CLEARANCE * external["module"]


def _band(setting: Setting, swept: Array) -> Any:
    """That casing's mass for each mm of width."""
    return DENSITY * setting.casing_wall * np.pi * swept**2


def _rate_bearings(
    setting: Setting, external: Rows, internal: Rows, carrier_speed: Any
) -> tuple[Rows, Rows]:
    """Each takes its own gear's forces. Both take the thrusts' couples, in the worse direction."""
    distance = external["centre_distance"]
    span = (external["face_width"] + internal["face_width"]) / 2 + side_clearance(
        external["module"]
    )
    couple = planets.thrust_couple(external, 2) + planets.thrust_couple(internal, 1)

    def rated(pair: Rows, planet: int, outwards: int) -> Rows:
        force, angle = planets.tooth_force(setting, pair)
        mass = planets.bored_disc(pair, planet) * pair["face_width"]
        centrifugal = planets.centrifugal_force(mass, distance, carrier_speed)

        def load(torque: Any, speed: Any) -> Any:
            radial = np.abs(outwards * force * np.sin(angle) * torque + centrifugal * speed**2)
            return np.hypot(force * np.cos(angle) * torque, radial + 1000 * couple / span * torque)

        sizes = pair["planet_bore"], pair["face_width"]
        return planets.rate_bearing(setting, load, internal["speed"], *sizes)

    return rated(external, 2, 1), rated(internal, 1, -1)
