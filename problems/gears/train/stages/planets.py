"""What stages with simple and with stepped planets share: conditions, loads and masses."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np

from problems.gears.common.mounting import base_radius_per_tooth
from problems.gears.iso6336.root import rim_factor, ring_rim_factor
from problems.gears.planetary import bearings, relations
from problems.gears.shifts import centre_distances
from problems.gears.steel import disc_mass
from problems.gears.train.stages.base import (
    Rows,
    Setting,
    Stage,
    mean_diameter,
    rate_mesh,
    side_clearance,
    worst,
)
from synth.authoring import Array, Columns, Variable, combinations, take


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
