"""A planetary stage: its two meshes, the planets' bearings, its mass and its losses."""

from typing import Any

import numpy as np

from problems.gears.iso6336.root import rim_factor, ring_rim_factor
from problems.gears.iso6336.steps import RING_RIM
from problems.gears.planetary import bearings, relations
from problems.gears.shifts import centre_distances
from problems.gears.steel import disc_mass
from problems.gears.train.stage import (
    FACE_WIDTH,
    MODULE,
    Meshes,
    Rows,
    Setting,
    Stage,
    rate_mesh,
    shift_variable,
    worst,
)
from synth import Choice, Integer
from synth.authoring import Array, Columns, Variable, combinations, take

# z_r − z_s − 2·z_p. Beyond this range, the shifts that make the stage coaxial spoil the teeth.
RING_OFFSETS = (-3, 4)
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


class Planetary(Stage):
    """The ring is held, the carrier is the slow shaft, and the sun is the fast one."""

    name = "planetary"
    variables = _VARIABLES
    teeth = ("planets", "sun_teeth", "planet_teeth", "ring_teeth")
    fast_teeth = "sun_teeth"
    shifts = ("sun_shift", "planet_shift")
    key_outputs = ("ring_shift", "bearing_load", "bearing_rating", "bearing_safety")
    further_outputs = ("planet_bore", "fitting_bearing_rating")

    def tooth_combinations(self, grids: Columns) -> Rows:
        """Those that are nearly coaxial, and whose planets may clear each other and assemble."""
        rows = combinations({name: grids[name] for name in self.teeth if name != "ring_teeth"})
        coaxial, allowed = rows["sun_teeth"] + 2 * rows["planet_teeth"], grids["ring_teeth"]
        rings = coaxial[:, None] + np.arange(RING_OFFSETS[0], RING_OFFSETS[1] + 1)
        row, offset = np.nonzero(np.isin(rings, allowed))
        if len(row):
            rows = take(rows, row) | {"ring_teeth": rings[row, offset]}
        else:
            rows["ring_teeth"] = allowed[np.abs(coaxial[:, None] - allowed).argmin(axis=1)]

        planets, sun, planet, ring = rows.values()
        # In modules, with generous shifts: 1.5 more centre distance, and half the addendum.
        best_gap = relations.planet_gap((sun + planet + 3) / 2, planet + 1, planets)
        # A test is dropped if it would leave nothing, so that the result can name the violation.
        kept = np.ones(len(sun), dtype=bool)
        for passes in (best_gap > 0, relations.assembly_remainder(sun, ring, planets) == 0):
            if (kept & passes).any():
                kept &= passes
        return take(rows, kept)

    def ratio(self, design: Columns) -> Array:
        return np.asarray(relations.stage_ratio(design["sun_teeth"], design["ring_teeth"]))

    def rate_meshes(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Meshes:
        """Of the most loaded planet. The ring takes the shift that makes the stage coaxial."""
        planets, sun, planet, ring = (design[name] for name in self.teeth)
        module, helix, ratio = design["module"], design["helix_angle"], self.ratio(design)
        shift_sum = design["sun_shift"] + design["planet_shift"]
        distance = centre_distances(sun + planet, module, helix, shift_sum, setting.conditions.rack)
        unshifted = (sun + planet) * module / (2 * np.cos(np.radians(helix)))
        sharing = setting.load_sharing or relations.load_sharing_factor(planets)
        # One planet's share of the torque, and the speed relative to the carrier.
        sun_torque, sun_speed = torque / ratio * sharing / planets, speed * (ratio - 1)
        common = {
            **{name: design[name] for name in ("module", "helix_angle", "face_width", "planets")},
            "centre_distance": distance,
            "planet_shortening": (distance - unshifted) / module - shift_sum,
            "planet_rim": design["planet_rim"],
        }
        sun_side = {"teeth_1": sun, "teeth_2": planet, "shift_1": design["sun_shift"]}
        sun_side |= {"torque": sun_torque, "speed": sun_speed, "planet_mate": -ring}
        ring_side = {"teeth_1": planet, "teeth_2": -ring, "shift_1": design["planet_shift"]}
        ring_side |= {"torque": sun_torque * planet / sun, "speed": sun_speed * sun / planet}
        ring_side |= {"planet_mate": sun}
        external, internal = (rate_mesh(setting, common | side) for side in (sun_side, ring_side))

        # The roots of a planet and of the ring are weakened by their rims, Y_B.
        depth = (internal["tip_diameter_1"] - internal["root_diameter_1"]) / 2
        internal["backup_ratio"] = design["planet_rim"] * module / depth
        planet_rim = rim_factor(design["planet_rim"] * module, depth)
        for pair, gear, rim, reversal in (
            (external, 2, planet_rim, relations.REVERSED_BENDING),
            (internal, 1, planet_rim, relations.REVERSED_BENDING),
            (internal, 2, ring_rim_factor(design["ring_rim"]), 1.0),
        ):
            pair[f"root_stress_{gear}"] = pair[f"root_stress_{gear}"] * rim
            pair[f"root_safety_{gear}"] = pair[f"root_safety_{gear}"] * reversal / rim
            pair["root_safety"] = np.minimum(pair["root_safety_1"], pair["root_safety_2"])
        return {("sun", "planet"): external, ("planet", "ring"): internal}

    def evaluate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rows:
        external, internal = self.rate_meshes(setting, design, torque, speed).values()
        planets, sun, _, ring = (design[name] for name in self.teeth)
        module, distance = design["module"], external["centre_distance"]
        diameter = internal["root_diameter_2"] + 2 * design["ring_rim"] * module
        bore = np.maximum(internal["root_diameter_1"] - 2 * design["planet_rim"] * module, 0.0)

        # Teeth count to half their depth. Bearings and pins fill the planets' bores.
        sun_disc, planet_disc, ring_hole = (
            disc_mass((pair[f"tip_diameter_{gear}"] + pair[f"root_diameter_{gear}"]) / 2)
            for pair, gear in ((external, 1), (internal, 1), (internal, 2))
        )
        per_width = sun_disc + planets * planet_disc + disc_mass(diameter) - ring_hole
        # Two carrier plates, to half a planet's radius beyond its axis, and two end walls.
        plate = disc_mass(2 * distance + internal["reference_diameter_1"] / 2) - sun_disc
        carrier = 2 * setting.carrier_plate * distance * plate
        casing = 2 * setting.casing_wall * diameter * disc_mass(diameter)
        gear_mass = per_width * design["face_width"]
        planet_mass = (planet_disc - disc_mass(bore)) * design["face_width"]

        mesh_loss = 200 - external["efficiency"] - internal["efficiency"]
        gap = relations.planet_gap(distance, internal["tip_diameter_1"], planets)
        return {
            "ratio": self.ratio(design),
            "centre_distance": distance,
            "ring_shift": internal["shift_2"],
            "outer_diameter": diameter,
            "mass": gear_mass + carrier + casing,
            "gear_mass": gear_mass,
            "mass_per_width": per_width,
            "efficiency": 100 - relations.stage_loss(mesh_loss, sun, ring) - setting.other_losses,
            **worst([external, internal]),
            "planet_gap": gap / module,
            "assembly_remainder": relations.assembly_remainder(sun, ring, planets),
            "planet_bore": bore,
            "backup_ratio": internal["backup_ratio"],
            **_rate_bearings(setting, external, internal, bore, planet_mass, speed),
        }


PLANETARY = Planetary()


def _rate_bearings(
    setting: Setting, external: Rows, internal: Rows, bore: Array, planet_mass: Array, speed: Any
) -> Rows:
    """`speed` is the carrier's."""
    distance, width = external["centre_distance"], external["face_width"]
    beta = np.radians(external["helix_angle"])
    tan_alpha_n = np.tan(np.radians(setting.conditions.rack.pressure_angle))
    cos_alpha_t = np.cos(np.arctan(tan_alpha_n / np.cos(beta)))
    # The radii of the base circles give the working pressure angles of the two meshes.
    sun, planet, ring = (
        diameter * cos_alpha_t / 2
        for diameter in (
            external["reference_diameter_1"],
            internal["reference_diameter_1"],
            internal["reference_diameter_2"],
        )
    )
    angles = np.arccos((sun + planet) / distance), np.arccos((ring - planet) / distance)
    force = external["tangential_force"] / cos_alpha_t
    centrifugal = planet_mass * (speed * np.pi / 30) ** 2 * distance / 1000
    # The axial forces of the two meshes are opposed, and act at the planet's two pitch points.
    moment = (
        external["axial_force"] * planet * (1 / np.cos(angles[0]) + 1 / np.cos(angles[1])) / 1000
    )

    def load(torque_share: Any, speed_share: Any) -> Any:
        return bearings.bearing_load(
            force * torque_share,
            *angles,
            centrifugal * speed_share**2,
            moment * torque_share,
            width,
        )

    torques, speeds, shares = np.array(setting.spectrum).T[:, :, None]
    revolutions = 60 * setting.hours * internal["speed"] * speeds * shares
    needed = bearings.required_rating(load(torques, speeds), revolutions)
    fitting = bearings.fitting_rating(bore, width / 2)
    return {
        "bearing_load": load(1.0, 1.0),
        "bearing_rating": needed,
        "fitting_bearing_rating": fitting,
        "bearing_safety": fitting / needed,
    }
