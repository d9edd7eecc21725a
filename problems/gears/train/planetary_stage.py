"""Rate a planetary stage: its two meshes, the planets' bearings, its mass and its losses."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from problems.gears.common.inputs import MODULES
from problems.gears.common.spectrum import as_array
from problems.gears.iso6336.root import rim_factor, ring_rim_factor
from problems.gears.iso6336.steps import RING_RIM
from problems.gears.planetary import bearings, relations
from problems.gears.rating import rate_pairs
from problems.gears.shifts import centre_distances
from problems.gears.steel import DENSITY
from problems.gears.train.stage import Mesh, Rated, Setting, combinations, completed, worst
from synth import Choice, Integer, Real
from synth.authoring import Array, Columns, Variable

# z_r − z_s − 2·z_p. Beyond this range, the shifts that make the stage coaxial spoil the teeth.
RING_OFFSETS = (-3, 4)
SHIFT = Real(-0.5, 0.8, step=0.05, valid=(-1.5, 1.5))
MODULE = Choice([0.5, 0.6, 0.8, *MODULES], "mm", valid=(0.1, 100))
FACE_WIDTH = Real(1, 3000, "mm")
_VARIABLES: dict[str, Variable] = {
    "planets": Integer(*relations.PLANETS),
    "sun_teeth": Integer(15, 40, valid=(6, 300)),
    "planet_teeth": Integer(15, 130, valid=(6, 500)),
    "ring_teeth": Integer(40, 300, valid=(20, 1000), description="Counted positive"),
    "module": MODULE,
    "helix_angle": Choice([0.0], "deg", valid=(0, 45), description="A list frees it"),
    "sun_shift": SHIFT,
    "planet_shift": SHIFT,
    "face_width": FACE_WIDTH,
    "planet_rim": Choice([3.0], valid=(1.25, 30), description="Under the root, in modules"),
    "ring_rim": Choice([RING_RIM], valid=(1.8, 50), description="In modules"),
}


@dataclass(frozen=True)
class Planetary:
    name = "planetary"
    teeth: tuple[str, ...] = ("planets", "sun_teeth", "planet_teeth", "ring_teeth")
    shifts = ("sun_shift", "planet_shift")
    shown: tuple[str, ...] = ("ring_shift", "bearing_load", "bearing_rating", "bearing_safety")

    def variables(self) -> Mapping[str, Variable]:
        return _VARIABLES

    def toothings(self, values: Columns) -> Rated:
        rows = combinations(values, self.teeth[:3])
        coaxial = rows["sun_teeth"] + 2 * rows["planet_teeth"]
        rings = coaxial[:, None] + np.arange(RING_OFFSETS[0], RING_OFFSETS[1] + 1)
        row, offset = np.nonzero(np.isin(rings, values["ring_teeth"]))
        if len(row):
            rows = {name: column[row] for name, column in rows.items()}
            rows["ring_teeth"] = rings[row, offset]
        else:
            rows["ring_teeth"] = values["ring_teeth"][
                np.abs(coaxial[:, None] - values["ring_teeth"]).argmin(axis=1)
            ]
        planets, sun, planet, ring = rows.values()
        # A test is dropped if it would leave nothing, so that the result can name the fault.
        kept = np.ones(len(sun), dtype=bool)
        for test in (
            relations.planet_gap((sun + planet + 3) / 2, planet + 1, planets) > 0,
            relations.assembly_remainder(sun, ring, planets) == 0,
        ):
            kept = kept & test if (kept & test).any() else kept
        return {name: column[kept] for name, column in rows.items()}

    def ratio(self, design: Columns) -> Array:
        return np.asarray(relations.stage_ratio(design["sun_teeth"], design["ring_teeth"]))

    def meshes(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> list[Mesh]:
        """Of the most loaded planet. The ring takes the shift that makes the stage coaxial."""
        planets, sun, planet, ring = (design[name] for name in self.teeth)
        module, helix, ratio = design["module"], design["helix_angle"], self.ratio(design)
        shift_sum = design["sun_shift"] + design["planet_shift"]
        distance = centre_distances(sun + planet, module, helix, shift_sum, setting.conditions.rack)
        unshifted = (sun + planet) * module / (2 * np.cos(np.radians(helix)))
        sharing = setting.load_sharing or relations.load_sharing_factor(planets)
        sun_torque, sun_speed = torque / ratio * sharing / planets, speed * (ratio - 1)
        common = {
            **{name: design[name] for name in ("module", "helix_angle", "face_width", "planets")},
            "centre_distance": distance,
            "planet_shortening": (distance - unshifted) / module - shift_sum,
            "planet_rim": design["planet_rim"],
            "hours": setting.hours,
        }
        sun_side = {"teeth_1": sun, "teeth_2": planet, "shift_1": design["sun_shift"]}
        sun_side |= {"torque": sun_torque, "speed": sun_speed, "planet_mate": -ring}
        ring_side = {"teeth_1": planet, "teeth_2": -ring, "shift_1": design["planet_shift"]}
        ring_side |= {"planet_mate": sun}
        ring_side |= {"torque": sun_torque * planet / sun, "speed": sun_speed * sun / planet}
        spectrum = as_array(setting.spectrum)
        outer, inner = (
            completed(
                rate_pairs(setting.conditions, **common, **side, spectrum=spectrum) | common | side
            )
            for side in (sun_side, ring_side)
        )

        depth = (inner["tip_diameter_1"] - inner["root_diameter_1"]) / 2
        inner["backup_ratio"] = design["planet_rim"] * module / depth
        planet_rim = rim_factor(design["planet_rim"] * module, depth)
        for pair, gear, rim, reversal in (
            (outer, 2, planet_rim, relations.REVERSED_BENDING),
            (inner, 1, planet_rim, relations.REVERSED_BENDING),
            (inner, 2, ring_rim_factor(design["ring_rim"]), 1.0),
        ):
            pair[f"root_stress_{gear}"] = pair[f"root_stress_{gear}"] * rim
            pair[f"root_safety_{gear}"] = pair[f"root_safety_{gear}"] * reversal / rim
            pair["root_safety"] = np.minimum(pair["root_safety_1"], pair["root_safety_2"])
        return [Mesh(("sun", "planet"), outer), Mesh(("planet", "ring"), inner)]

    def rate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rated:
        (_, outer), (_, inner) = self.meshes(setting, design, torque, speed)
        planets, sun, _, ring = (design[name] for name in self.teeth)
        module, distance = design["module"], outer["centre_distance"]
        diameter = inner["root_diameter_2"] + 2 * design["ring_rim"] * module
        bore = np.maximum(inner["root_diameter_1"] - 2 * design["planet_rim"] * module, 0.0)

        # Teeth count to half their depth. Bearings and pins fill the planets' bores.
        sun_disc, planet_disc, ring_hole = (
            _disc((pair[f"tip_diameter_{gear}"] + pair[f"root_diameter_{gear}"]) / 2)
            for pair, gear in ((outer, 1), (inner, 1), (inner, 2))
        )
        per_width = sun_disc + planets * planet_disc + _disc(diameter) - ring_hole
        plate = _disc(2 * distance + inner["reference_diameter_1"] / 2) - sun_disc
        carrier = 2 * setting.carrier_plate * distance * plate
        casing = 2 * setting.casing_wall * diameter * _disc(diameter)
        gear_mass = per_width * design["face_width"]
        planet_mass = (planet_disc - _disc(bore)) * design["face_width"]

        mesh_loss = 200 - outer["efficiency"] - inner["efficiency"]
        gap = relations.planet_gap(distance, inner["tip_diameter_1"], planets)
        return {
            "ratio": self.ratio(design),
            "centre_distance": distance,
            "ring_shift": inner["shift_2"],
            "outer_diameter": diameter,
            "mass": gear_mass + carrier + casing,
            "gear_mass": gear_mass,
            "mass_per_width": per_width,
            "efficiency": 100 - relations.stage_loss(mesh_loss, sun, ring) - setting.other_losses,
            **worst([outer, inner]),
            "planet_gap": gap / module,
            "assembly_remainder": relations.assembly_remainder(sun, ring, planets),
            "planet_bore": bore,
            "backup_ratio": inner["backup_ratio"],
            **_rate_bearings(setting, outer, inner, bore, planet_mass, speed),
        }


PLANETARY = Planetary()


def _disc(diameter: Array) -> Array:
    """In kg for each mm of thickness."""
    return np.asarray(DENSITY * np.pi / 4 * diameter**2)


def _rate_bearings(
    setting: Setting, outer: Rated, inner: Rated, bore: Array, planet_mass: Array, speed: Any
) -> Rated:
    """`speed` is the carrier's."""
    beta, distance, width = (
        np.radians(outer["helix_angle"]),
        outer["centre_distance"],
        outer["face_width"],
    )
    tan_alpha_n = np.tan(np.radians(setting.conditions.rack.pressure_angle))
    cos_alpha_t = np.cos(np.arctan(tan_alpha_n / np.cos(beta)))
    sun, planet, ring = (
        diameter * cos_alpha_t / 2
        for diameter in (
            outer["reference_diameter_1"],
            inner["reference_diameter_1"],
            inner["reference_diameter_2"],
        )
    )
    angles = np.arccos((sun + planet) / distance), np.arccos((ring - planet) / distance)
    force = outer["tangential_force"] / cos_alpha_t
    centrifugal = planet_mass * (speed * np.pi / 30) ** 2 * distance / 1000
    # The axial forces of the two meshes are opposed, and act at the planet's two pitch points.
    moment = outer["axial_force"] * planet * (1 / np.cos(angles[0]) + 1 / np.cos(angles[1])) / 1000

    def load(torque: Any, speed: Any) -> Any:
        return bearings.bearing_load(
            force * torque, *angles, centrifugal * speed**2, moment * torque, width
        )

    torques, speeds, shares = np.array(setting.spectrum).T[:, :, None]
    revolutions = 60 * setting.hours * inner["speed"] * speeds * shares
    needed = bearings.required_rating(load(torques, speeds), revolutions)
    fitting = bearings.fitting_rating(bore, width / 2)
    return {
        "bearing_load": load(1.0, 1.0),
        "bearing_rating": needed,
        "fitting_bearing_rating": fitting,
        "bearing_safety": fitting / needed,
    }
