"""Compare a design with reference faces: the disc, the cone and the source's exponential."""

import math
from typing import Any

from problems.clutch.faces import FLAT, Face, arc_face, exponential_face
from problems.clutch.inputs import Inputs
from problems.clutch.rating import evaluate_face
from synth.authoring import Design

DESIGN = "this design"
REFERENCES = ("disc", "cone", "exponential")
_SOURCE_GROWTH = 2.4  # the source's e^(0.1x) over its 24 mm


def shared_load(inputs: Inputs) -> str:
    """What is held when faces are compared: whichever of the two limits the design."""
    radii_given = inputs.face == "table" or (inputs.inner_radius and inputs.outer_radius)
    by_force = inputs.axial_force or (inputs.slip_torque and radii_given)
    return "axial force" if by_force else "peak pressure"


def reference_faces(inputs: Inputs, design: Design, length: float | None) -> dict[str, Face]:
    """Between the design's radii, and as long as `length` and the locking angle let a cone be.

    With no `length`, it is the design's own. Beside a disc, only the locking angle limits them.
    """
    edges = design["inner_radius"], design["outer_radius"]
    width = edges[1] - edges[0]
    if length is None and design["face_length"] > 0:
        length = design["face_length"]
    cone = inputs.least_angle
    if length is not None:
        cone = max(cone, math.degrees(math.atan2(width, max(length, 0.0))))
    slope = math.tan(math.radians(cone)) * _SOURCE_GROWTH / math.expm1(_SOURCE_GROWTH)
    first, last = (math.degrees(math.atan(slope * math.exp(x))) for x in (0, _SOURCE_GROWTH))
    faces = {
        "disc": arc_face(*edges, FLAT, FLAT),
        "cone": arc_face(*edges, cone, cone),
        "exponential": exponential_face(*edges, first, last),
    }
    if first < inputs.min_angle:  # the source's advice is not to make the zone that locks
        locked = (math.tan(math.radians(inputs.min_angle)) / slope - 1) / math.expm1(_SOURCE_GROWTH)
        faces["exponential, lock cut off"] = exponential_face(
            edges[0] + locked * width, edges[1], inputs.min_angle, last
        )
    return faces


def compare(inputs: Inputs, design: Design, faces: dict[str, Face]) -> dict[str, dict[str, Any]]:
    """The outputs of the design and of each face, under the load that they share."""
    compared = {DESIGN: dict(design)}
    for name, face in faces.items():
        force = design["axial_force"]
        if shared_load(inputs) == "peak pressure":
            peak = inputs.governing_pressure
            force = design[peak] / evaluate_face(inputs, face, 1.0)[peak]
        outputs = evaluate_face(inputs, face, force)
        compared[name] = {key: float(value) for key, value in outputs.items()}
    return compared
