"""A planetary stage: its two meshes, the planets' bearings, its mass and its losses."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np

from problems.gears.common.mounting import base_radius_per_tooth
from problems.gears.iso6336.root import rim_factor, ring_rim_factor
from problems.gears.iso6336.steps import RING_RIM
from problems.gears.planetary import bearings, relations
from problems.gears.shifts import centre_distances
from problems.gears.steel import disc_mass
from problems.gears.train.stages.base import (
    FACE_WIDTH,
    MODULE,
    Meshes,
    Rows,
    Setting,
    Stage,
    diameters,
    mean_diameter,
    rate_mesh,
    shift_variable,
    side_clearance,
    worst,
)
from synth import Choice, Integer
from synth.authoring import Array, Columns, Variable, combinations, take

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


class WithPlanets(Stage):
    """The ring is held, the carrier is the slow shaft, and the sun is the fast one."""

    key_outputs = ("ring_shift", "bearing_load", "bearing_rating", "bearing_safety")
    ring_offsets: ClassVar[tuple[int, int]]  # from `coaxial_ring`; beyond them, shifts spoil teeth
    planet_idler: ClassVar[int]  # `idler` of the sun's mesh, as `rate_pairs` takes it

    @abstractmethod
    def coaxial_ring(self, teeth: Columns) -> Any:
        """The ring's teeth that make the stage coaxial without shifts."""

    @abstractmethod
    def assembly_remainder(self, teeth: Columns) -> Array:
        """0 if the planets go in at equal spacing."""

    def sizes(self, variables: Mapping[str, Variable]) -> tuple[Variable, Variable, Variable]:
        return variables["sun_teeth"], variables["module"], variables["face_width"]

    def tooth_combinations(self, grids: Columns) -> Rows:
        """Those that are nearly coaxial, and whose planets may clear each other and assemble.

        A test is dropped if it would leave nothing, so that the result can name the violation.
        """
        rows = combinations({name: grids[name] for name in self.teeth if name != "ring_teeth"})
        if (promising := self._is_promising(rows)).any():
            rows = take(rows, promising)
        coaxial, allowed = self.coaxial_ring(rows), grids["ring_teeth"]
        rings = coaxial[:, None] + np.arange(self.ring_offsets[0], self.ring_offsets[1] + 1)
        row, offset = np.nonzero(np.isin(rings, allowed))
        if len(row):
            rows = take(rows, row) | {"ring_teeth": rings[row, offset]}
        else:
            rows["ring_teeth"] = allowed[np.abs(coaxial[:, None] - allowed).argmin(axis=1)]
        assembles = self.assembly_remainder(rows) == 0
        return take(rows, assembles) if assembles.any() else rows

    def _is_promising(self, teeth: Columns) -> Array:
        """In modules, with generous shifts: 1.5 more centre distance, and half the addendum."""
        planets, sun, planet = (teeth[name] for name in self.teeth[:3])
        return np.asarray(relations.planet_gap((sun + planet + 3) / 2, planet + 1, planets) > 0)

    def leading_mesh(self, setting: Setting, teeth: Columns, torque: Any, speed: Any) -> Rows:
        """The most loaded planet's share of the torque, and the speed relative to the carrier."""
        planets, ratio = teeth["planets"], self.ratio(teeth)
        sharing = setting.load_sharing or relations.load_sharing_factor(planets)
        duty = {"torque": torque / ratio * sharing / planets, "speed": speed * (ratio - 1)}
        return {
            "teeth_1": teeth["sun_teeth"],
            "teeth_2": teeth["planet_teeth"],
            "planets": planets,
        } | duty

    def sun_mesh(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rows:
        """The arguments of `rate_pairs`. The sun's and the planet's shifts set the distance."""
        sun, planet, module = design["sun_teeth"], design["planet_teeth"], design["module"]
        shift_sum, helix = design["sun_shift"] + design["planet_shift"], design["helix_angle"]
        distance = centre_distances(sun + planet, module, helix, shift_sum, setting.conditions.rack)
        unshifted = (sun + planet) * module / (2 * np.cos(np.radians(helix)))
        return {
            **{name: design[name] for name in ("module", "helix_angle", "face_width")},
            "shift_1": design["sun_shift"],
            "centre_distance": distance,
            "planet_shortening": (distance - unshifted) / module - shift_sum,
            "planet_rim": design["planet_rim"],
            **self.leading_mesh(setting, design, torque, speed),
        }

    def rate_both(self, setting: Setting, design: Columns, *sides: Columns) -> tuple[Rows, Rows]:
        """The sun's mesh and the ring's, with the roots weakened by their rims, Y_B."""
        external, internal = (rate_mesh(setting, side) for side in sides)
        reversal = relations.REVERSED_BENDING if self.planet_idler else 1.0
        for pair, gear in ((external, 2), (internal, 1)):
            depth = (pair[f"tip_diameter_{gear}"] - pair[f"root_diameter_{gear}"]) / 2
            rim = design["planet_rim"] * design["module"]
            pair["backup_ratio"] = rim / depth
            pair["planet_bore"] = np.maximum(pair[f"root_diameter_{gear}"] - 2 * rim, 0.0)
            _weaken(pair, gear, rim_factor(rim, depth), reversal)
        _weaken(internal, 2, ring_rim_factor(design["ring_rim"]), 1.0)
        return external, internal

    def outputs(self, setting: Setting, design: Columns, external: Rows, internal: Rows) -> Rows:
        """Those that do not depend on the kind of planet."""
        distance, ratio = external["centre_distance"], self.ratio(design)
        tip = np.maximum(external["tip_diameter_2"], internal["tip_diameter_1"])
        by_the_sun = self.leading_shift_margin(
            *(design[n] for n in (*self.teeth[1:3], *self.shifts[:2]))
        )
        mesh_loss = 200 - external["efficiency"] - internal["efficiency"]
        return {
            "ratio": ratio,
            "centre_distance": distance,
            "ring_shift": internal["shift_2"],
            "efficiency": 100
            - relations.stage_loss(mesh_loss, 1, ratio - 1)
            - setting.other_losses,
            **worst([external, internal]),
            "pinion_shift_margin": np.minimum(by_the_sun, internal["shift_1"]),
            "planet_gap": relations.planet_gap(distance, tip, design["planets"]) / design["module"],
            "assembly_remainder": self.assembly_remainder(design),
            "planet_bore": internal["planet_bore"],
            "backup_ratio": np.minimum(external["backup_ratio"], internal["backup_ratio"]),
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
        ring_side |= {"shift_1": design["planet_shift"], **planet_duty(sun_side)}
        external, internal = self.rate_both(setting, design, sun_side, ring_side)
        return {("sun", "planet"): external, ("planet", "ring"): internal}

    def evaluate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rows:
        external, internal = self.rate_meshes(setting, design, torque, speed).values()
        diameter, width = ring_outside(design, internal), design["face_width"]
        per_width = sun_and_planets(external) + ring_section(diameter, internal)
        planet_mass = width * bored_disc(internal, 1)
        return {
            **self.outputs(setting, design, external, internal),
            "outer_diameter": diameter,
            "height": diameter,
            "length": width + beside_the_gears(setting, external),
            "mass": per_width * width + carrier_and_walls(setting, external, diameter),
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
        per_width = sun_and_planets(pair) + disc_mass(diameter) - disc_mass(inside)
        return carrier_and_walls(setting, pair, diameter), per_width


PLANETARY = Planetary(_VARIABLES)


def _weaken(pair: Rows, gear: int, rim: Array, reversal: float) -> None:
    pair[f"root_stress_{gear}"] = pair[f"root_stress_{gear}"] * rim
    pair[f"root_safety_{gear}"] = pair[f"root_safety_{gear}"] * reversal / rim
    pair["root_safety"] = np.minimum(pair["root_safety_1"], pair["root_safety_2"])


def planet_duty(sun_mesh: Columns) -> Rows:
    ratio = sun_mesh["teeth_2"] / sun_mesh["teeth_1"]
    return {"torque": sun_mesh["torque"] * ratio, "speed": sun_mesh["speed"] / ratio}


def ring_outside(design: Columns, internal: Columns) -> Any:
    return internal["root_diameter_2"] + 2 * design["ring_rim"] * design["module"]


def ring_section(outside: Array, internal: Columns) -> Array:
    """Its mass for each mm of face width."""
    return disc_mass(outside) - disc_mass(mean_diameter(internal, 2))


def sun_and_planets(external: Columns) -> Any:
    """The same. Bearings and pins fill the planets' bores."""
    sun, planet = (disc_mass(mean_diameter(external, gear)) for gear in (1, 2))
    return sun + external["planets"] * planet


def bored_disc(pair: Columns, planet: int) -> Array:
    """The same, of one planet alone."""
    return disc_mass(mean_diameter(pair, planet)) - disc_mass(pair["planet_bore"])


def carrier_and_walls(setting: Setting, external: Columns, diameter: Array) -> Array:
    """Two carrier plates, to half a planet's radius beyond its axis, and two end walls."""
    distance = external["centre_distance"]
    reach = 2 * distance + external["reference_diameter_2"] / 2
    plate = disc_mass(reach) - disc_mass(mean_diameter(external, 1))
    walls = setting.casing_wall * diameter * disc_mass(diameter)
    return np.asarray(2 * (setting.carrier_plate * distance * plate + walls))


def beside_the_gears(setting: Setting, external: Columns) -> Any:
    """The length that the carrier's plates take, and the room beside them."""
    plate = setting.carrier_plate * external["centre_distance"]
    return 2 * (plate + side_clearance(external["module"]))


def tooth_force(setting: Setting, pair: Columns) -> tuple[Array, Array]:
    """Along the line of action in the transverse plane, and the working pressure angle there."""
    beta, rack = np.radians(pair["helix_angle"]), setting.conditions.rack
    per_tooth = base_radius_per_tooth(pair["module"], beta, rack)
    cosine = per_tooth * np.abs(pair["teeth_1"] + pair["teeth_2"]) / pair["centre_distance"]
    return 1000 * pair["torque"] / (per_tooth * pair["teeth_1"]), np.arccos(cosine)


def thrust_couple(pair: Columns, planet: int) -> Any:
    """Of a mesh's axial force, at the planet's pitch point, in N·m."""
    share = pair[f"teeth_{planet}"] / np.abs(pair["teeth_1"] + pair["teeth_2"])
    return pair["axial_force"] * pair["centre_distance"] * share / 1000


def centrifugal_force(mass: Array, distance: Array, carrier_speed: Any) -> Array:
    return np.asarray(mass * (carrier_speed * np.pi / 30) ** 2 * distance / 1000)


def rate_bearing(
    setting: Setting, load: Callable[[Any, Any], Any], speed: Array, bore: Array, length: Array
) -> Rows:
    """`load` takes shares of the torque and of the speed. `speed` is relative to the carrier."""
    torques, speeds, shares = np.array(setting.spectrum).T[:, :, None]
    revolutions = 60 * setting.hours * speed * speeds * shares
    needed = bearings.required_rating(load(torques, speeds), revolutions)
    fitting = bearings.fitting_rating(bore, length)
    return {
        "bearing_load": load(1.0, 1.0),
        "bearing_rating": needed,
        "fitting_bearing_rating": fitting,
        "bearing_safety": fitting / needed,
    }


def _rate_bearings(
    setting: Setting, external: Rows, internal: Rows, planet_mass: Array, carrier_speed: Any
) -> Rows:
    force, sun_angle = tooth_force(setting, external)
    _, ring_angle = tooth_force(setting, internal)
    centrifugal = centrifugal_force(planet_mass, external["centre_distance"], carrier_speed)
    moment = thrust_couple(external, 2) + thrust_couple(internal, 1)  # the thrusts are opposed
    width = external["face_width"]

    def load(torque: Any, speed: Any) -> Any:
        return bearings.bearing_load(
            force * torque, sun_angle, ring_angle, centrifugal * speed**2, moment * torque, width
        )

    return rate_bearing(setting, load, internal["speed"], internal["planet_bore"], width / 2)
