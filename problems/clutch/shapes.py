"""The variables of each kind of face, and the face that their values describe."""

import math
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from problems.clutch.faces import FLAT, Face, arc_face, exponential_face, free_face
from problems.clutch.inputs import MIN_FACE_WIDTH, Inputs
from synth import Real
from synth.authoring import Columns, Variable, Window

FREE_ANGLES = ("inner_angle", "angle_1", "angle_2", "angle_3", "angle_4", "outer_angle")
FREE_KNOTS = ("knot_1", "knot_2", "knot_3", "knot_4")

_NEARLY_FLAT = 89.99  # an exponential never gets there
_FILLET_MARGIN = 1 + 1e-6  # so that rounding leaves no fillet below the minimum


def size_variables(inputs: Inputs) -> dict[str, Variable]:
    """The radii and the force, as far as the study leaves them open."""
    variables: dict[str, Variable] = {}
    pressure = inputs.permissible_pressure or math.nan
    inner, outer = inputs.inner_radius, inputs.outer_radius
    if inputs.face == "table":
        inner, outer = inputs.face_from_table().radii[[0, -1]]
    if outer is None:
        # A worn-in disc carries T = z·f·p·π·r_i·(r_o² − r_i²), and every other face carries more.
        cube = 1000 * (inputs.slip_torque or math.nan) / (math.pi * pressure)
        cube /= inputs.face_count * inputs.working_friction
        low = 1.02 * inner if inner else 0.2 * math.cbrt(cube)
        high = max(6 * math.cbrt(cube), 2 * math.sqrt(inner**2 + cube / inner) if inner else 0)
        variables["outer_radius"] = Real(
            low,
            high,
            "mm",
            valid=((inner or 0) + MIN_FACE_WIDTH, max(high, 1e4)),
            description="Outer radius of the face",
        )
    if inner is None:
        variables["radius_ratio"] = Real(
            0.5,
            0.95,
            valid=(0.05, 0.995),
            description="Inner radius of the face over its outer radius",
        )
    if inputs.finds_force and outer:
        # The permissible pressure over the whole face, and a tenth more.
        highest = 1.1 * pressure * math.pi * (outer**2 - (inner or 0) ** 2)
        variables["axial_force"] = Real(
            1e-4 * highest,
            highest,
            "N",
            valid=(1e-3, max(highest, 1e9)),
            description="Axial force of the spring",
        )
    return variables


def shape_variables(inputs: Inputs) -> dict[str, Variable]:
    flattest = _NEARLY_FLAT if inputs.face == "exponential" else FLAT

    def angle(place: str, window: Window | None = None, label: str = "") -> Real:
        description = f"Angle between the face and the axis{place}"
        return Real(1, flattest, "deg", description=description, label=label, window=window)

    if inputs.face in ("disc", "table"):
        return {}
    if inputs.face == "cone":
        return {"cone_angle": angle(": half the cone's included angle")}
    variables: dict[str, Variable] = {"inner_angle": angle(" at the inner edge")}
    if inputs.face != "free":
        return variables | {"outer_angle": angle(" at the rim")}
    windows = bending_windows(inputs, inputs.flattens)
    for number, name in enumerate(FREE_ANGLES[1:-1], 1):
        variables[name] = angle(f" at knot {number}", windows[name], f"Angle at knot {number}")
    variables["outer_angle"] = angle(" at the rim", windows["outer_angle"])
    for number, name in enumerate(FREE_KNOTS, 1):
        variables[name] = Real(
            0,
            100,
            "%",
            description=f"Position of knot {number}, where two arcs meet, across the width that "
            "the fillets leave",
            label=f"Position of knot {number}",
            window=partial(_beyond, FREE_KNOTS[number - 2]) if number > 1 else None,
        )
    return variables


def _beyond(previous: str, design: Columns) -> tuple[Any, Any]:
    return design[previous], 100


def bending_windows(inputs: Inputs, flattens: bool) -> dict[str, Window]:
    """For the angles of a free face that `flattens` towards its rim, or else turns to the axis."""
    return {
        name: partial(_one_way, inputs, flattens, previous)
        for previous, name in pairwise(FREE_ANGLES)
    }


def _one_way(inputs: Inputs, flattens: bool, previous: str, design: Columns) -> tuple[Any, Any]:
    """A free face bends one way, and no further than its fillets can turn in its width.

    Nothing is lost: sorting a face's angles keeps its length and tightens no bend. Falling
    outwards, they give a new face the most torque; rising, a worn-in one the least pressure.
    """
    reach = 1.0
    if inputs.min_fillet_radius:
        inner, outer = _edges(inputs, design)
        reach = (outer - inner) / (inputs.min_fillet_radius * _FILLET_MARGIN)
    cosine = np.cos(np.radians(design["inner_angle"])) + (-reach if flattens else reach)
    furthest = np.degrees(np.arccos(np.clip(cosine, 0, 1)))
    return (design[previous], furthest) if flattens else (furthest, design[previous])


def _edges(inputs: Inputs, design: Columns) -> tuple[Any, Any]:
    outer = inputs.outer_radius or design["outer_radius"]
    return inputs.inner_radius or design["radius_ratio"] * outer, outer


def face_of(inputs: Inputs, design: Columns) -> Face:
    """The face of one design, or of a column of them."""
    if inputs.face == "table":
        return inputs.face_from_table()
    edges = _edges(inputs, design)
    if inputs.face in ("disc", "cone"):
        angle = design.get("cone_angle", FLAT)
        return arc_face(*edges, angle, angle)
    if inputs.face == "free":
        angles, knots = (
            np.stack([design[name] for name in names], axis=-1).astype(float)
            for names in (FREE_ANGLES, FREE_KNOTS)
        )
        shares = np.maximum.accumulate(knots, axis=-1) / 100
        return free_face(*edges, angles, shares, inputs.min_fillet_radius * _FILLET_MARGIN)
    curve = arc_face if inputs.face == "arc" else exponential_face
    return curve(*edges, design["inner_angle"], design["outer_angle"])
