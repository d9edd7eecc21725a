"""The reverse: a pinion, an idler and a wheel. The pinion and the wheel must not touch.

The idler meshes at two centre distances, so all three gears keep their full tips.
"""

from typing import Any

import numpy as np

from problems.gears.common import validity
from problems.gears.geometry import Rack, tip_and_root
from problems.gears.rating import Conditions, rate_pairs
from problems.gears.shifts import centre_distances
from synth.authoring import Array, Columns

LEAST_CLEARANCE = 1.0  # mm, between the tips of the pinion and the wheel
DISTANCES = ("distance_to_pinion", "distance_to_wheel")


def with_full_tips(conditions: Conditions) -> Conditions:
    return conditions._replace(rack=conditions.rack._replace(shorten_tips=False))


def with_distances(gears: Columns, rack: Rack) -> dict[str, Array]:
    """With those from the idler's axis to the pinion's, and to the wheel's."""
    return dict(gears) | {
        name: centre_distances(
            gears[f"teeth_{gear}"] + gears["idler_teeth"],
            gears["module"],
            gears["helix_angle"],
            gears[f"shift_{gear}"] + gears["idler_shift"],
            rack,
        )
        for gear, name in enumerate(DISTANCES, 1)
    }


def idler_place(to_pinion: Any, to_wheel: Any, distance: Any) -> Array:
    """From the driving shaft, which turns anticlockwise, with the output shaft on the real axis.

    On this side, the idler's two tooth forces load its pin least.
    """
    along = (to_pinion**2 - to_wheel**2 + distance**2) / (2 * distance)
    return np.asarray(along - 1j * np.sqrt(np.maximum(to_pinion**2 - along**2, 0.0)))


def tip_clearance(gears: Columns, distance: Any, rack: Rack) -> Array:
    """Between the tips of the pinion and the wheel."""
    module = gears["module"]
    per_tooth = module / np.cos(np.radians(gears["helix_angle"]))
    tip_1, tip_2 = (
        tip_and_root(gears[f"teeth_{gear}"] * per_tooth, module, gears[f"shift_{gear}"], rack)[0]
        for gear in (1, 2)
    )
    return np.asarray(distance - (tip_1 + tip_2) / 2)


def rate_reverse(
    conditions: Conditions,
    gears: Columns,
    distance: Array,
    duty: dict[str, Any],
    shaft_slopes: tuple[Any, Any],
) -> dict[str, Array]:
    """As `rate_pairs`, with the wheel as gear 2, the worse of the two meshes, and the idler's own.

    `duty` has the rest of the arguments of `rate_pairs`, for the pinion.
    """
    conditions, idler = with_full_tips(conditions), gears["idler_teeth"]
    gears = with_distances(gears, conditions.rack)
    to_pinion, to_wheel = (gears[name] for name in DISTANCES)
    common = {name: gears[name] for name in ("module", "helix_angle", "face_width")} | duty
    step = idler / gears["teeth_1"]
    meshes: list[dict[str, Any]] = [
        {"teeth_1": gears["teeth_1"], "teeth_2": idler, "shift_1": gears["shift_1"], "idler": 2},
        {
            "teeth_1": idler,
            "teeth_2": gears["teeth_2"],
            "shift_1": gears["idler_shift"],
            "idler": 1,
        },
    ]
    meshes[1] |= {"torque": duty["torque"] * step, "speed": duty["speed"] / step}
    first, second = (
        validity.with_extremes(
            rate_pairs(conditions, **common | mesh, centre_distance=apart, shaft_slope=slope)
        )
        for mesh, apart, slope in zip(meshes, (to_pinion, to_wheel), shaft_slopes, strict=True)
    )
    rated = {name: np.maximum(first[name], second[name]) for name in first}
    rated |= {n: np.minimum(first[n], second[n]) for n in validity.LEAST if n in first}
    rated |= {name: first[name] for name in first if name.endswith("_1")}
    rated |= {name: second[name] for name in second if name.endswith("_2")}
    wheel_share = gears["teeth_2"] ** 2 / (gears["teeth_2"] ** 2 + idler**2)
    reach = to_pinion + to_wheel - distance
    clearance = np.minimum(tip_clearance(gears, distance, conditions.rack), reach)
    return rated | {
        "mass": first["mass"] + wheel_share * second["mass"],
        "efficiency": first["efficiency"] * second["efficiency"] / 100,
        "reverse_clearance": np.round(clearance, 9),
        "idler_tip_diameter": first["tip_diameter_2"],
        "idler_root_diameter": first["root_diameter_2"],
        "distance_to_pinion": to_pinion,
        "distance_to_wheel": to_wheel,
    }
