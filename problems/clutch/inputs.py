"""What a safety-clutch study states, and which question that makes it."""

import math
from typing import Any, Literal, Self

import numpy as np
import pydantic

from problems.clutch.faces import Face, polygon_face
from problems.clutch.relations import JOURNAL_FACTOR
from synth import InputError, InputModel, field

ASSUMED_FRICTION_DEVIATION = 0.2  # relative, each way
MAX_WEAR_DRIFT = 0.1  # relative: how far wear may move a slip torque from its setting
MIN_FACE_WIDTH = 0.01  # mm
_SAME_POINT = 1e-4  # mm
_SAME_RADIUS = 1e-9  # mm
_SAME_ANGLE = 1e-4  # deg


def _length(description: str, example: float) -> Any:
    bounds: dict[str, Any] = {"min": 0.01, "max": 1e4, "typical": (0.5, 1000)}
    return field(description, "mm", default=None, example=example, usual=True, **bounds)


def _friction(description: str, example: float, **more: Any) -> Any:
    return field(description, example=example, min=0.001, max=2, typical=(0.03, 0.7), **more)


class Point(InputModel):
    axial_position: float = field(
        "Position of the point along the axis, from any datum",
        "mm",
        min=-1e5,
        max=1e5,
        aliases=("x", "z", "axial"),
    )
    radius: float = field(
        "Distance of the point from the axis", "mm", min=0.01, max=1e4, aliases=("r", "y")
    )


class Inputs(InputModel):
    inner_radius: float | None = _length(
        "Inner radius of the face; leave it out to have it chosen", 50
    )
    outer_radius: float | None = _length(
        "Outer radius of the face; leave it out to find the smallest clutch", 62
    )
    axial_length: float | None = _length(
        "Greatest length that one face may take along the axis", 24
    )
    min_angle: float = field(
        "Smallest angle allowed between face and axis; below it, a face locks",
        "deg",
        default=15,
        min=1,
        max=85,
        typical=(5, 45),
        label="Locking angle",
    )
    friction: float = _friction(
        "Coefficient of friction of the lining, at which the torque is set",
        0.15,
        label="Coefficient of friction",
    )
    min_friction: float | None = _friction(
        "Lowest coefficient of friction in service; if left out, 20 % below friction",
        0.12,
        default=None,
        label="Lowest friction",
    )
    max_friction: float | None = _friction(
        "Highest coefficient of friction in service; if left out, 20 % above friction",
        0.18,
        default=None,
        label="Highest friction",
    )
    axial_force: float | None = field(
        "Axial force of the spring; leave it out to have it found",
        "N",
        default=None,
        example=2000,
        min=1e-3,
        max=1e9,
        usual=True,
    )
    slip_torque: float | None = field(
        "Torque at which the clutch must slip; give it in place of axial_force",
        "N*m",
        default=None,
        example=45,
        min=1e-6,
        max=1e9,
    )
    permissible_pressure: float | None = field(
        "Highest pressure allowed on the lining",
        "MPa",
        default=None,
        example=0.8,
        min=1e-3,
        max=2000,
        typical=(0.05, 20),
    )
    pressure: Literal["uniform", "worn-in"] = field(
        "Distribution of the pressure over the face; a new face's is uniform",
        default="uniform",
        example="uniform",
        usual=True,
        label="Pressure distribution",
    )
    face: Literal["free", "disc", "cone", "exponential", "arc", "table"] = field(
        "Shape of the friction face", default="free", example="free", usual=True, label="Face shape"
    )
    face_table: list[Point] | None = field(
        'Points of the section, joined by straight lines, for face = "table"',
        default=None,
        example=[
            {"axial_position": 0, "radius": 50},
            {"axial_position": 0, "radius": 55},
            {"axial_position": 20, "radius": 62},
        ],
        label="Points of the face",
    )
    face_count: int = field(
        "Number of faces that slip, in a pack", default=1, min=1, max=100, label="Number of faces"
    )
    min_fillet_radius: float = field(
        "Radius of the tightest bend allowed in the section; 0 allows sharp corners",
        "mm",
        default=0,
        min=0,
        max=1e4,
        label="Smallest fillet radius",
    )
    journal_factor: bool = field(
        "Whether to multiply the friction by 4/pi, as the source's eq. 4 does", default=False
    )
    stations: list[float] = field(
        "Axial distances from the inner edge at which to report the friction factor, as "
        "friction_factor_1 and so on",
        "mm",
        default=[],
        min=0,
        max=1e4,
    )

    @pydantic.model_validator(mode="after")
    def _is_one_question(self) -> Self:
        inner, outer = self.inner_radius, self.outer_radius
        if inner and outer and outer < inner + MIN_FACE_WIDTH:
            raise InputError(
                f"{outer:g} mm leaves no face outside the inner_radius of {inner:g} mm. "
                "Make it the larger of the two.",
                "outer_radius",
            )
        low, high = self.friction_range
        if not low <= self.friction <= high:
            raise InputError(
                f"the range from {low:g} to {high:g} must hold the friction, {self.friction:g}.",
                "min_friction" if low > self.friction else "max_friction",
            )
        if self.face == "table" and self.face_table is None:
            raise InputError("is missing. Give the face's points, or a file of them.", "face_table")
        if self.face != "table" and self.face_table is not None:
            raise InputError('must be "table" for face_table to be used. Set it so.', "face")
        self._check_load()
        return self

    def _check_load(self) -> None:
        if self.axial_force and self.slip_torque:
            raise InputError(
                "and axial_force each settle the other. Give one, and bound the other under "
                "[limits] if you need to.",
                "slip_torque",
            )
        if not (self.axial_force or self.slip_torque or self.permissible_pressure):
            raise InputError(
                "is missing. Give it, or slip_torque, or permissible_pressure.", "axial_force"
            )
        if self.face == "table":
            return
        if not (self.outer_radius or self.slip_torque):
            raise InputError(
                "is missing. Give it; or, to find the smallest clutch, give slip_torque and "
                "permissible_pressure, and no axial_force.",
                "outer_radius",
            )
        if not (self.permissible_pressure or (self.inner_radius and self.outer_radius)):
            raise InputError(
                'is missing. Add it, like "0.8 MPa", or give both inner_radius and outer_radius.',
                "permissible_pressure",
            )

    @property
    def worn_in(self) -> bool:
        return self.pressure == "worn-in"

    @property
    def finds_size(self) -> bool:
        return self.outer_radius is None and self.face != "table"

    @property
    def flattens(self) -> bool:
        """Whether a free face flattens towards its rim, which evens out its worn-in pressure."""
        return self.worn_in or self.finds_size

    @property
    def finds_force(self) -> bool:
        return self.axial_force is None and self.slip_torque is None

    @property
    def friction_range(self) -> tuple[float, float]:
        return (
            self.min_friction or self.friction * (1 - ASSUMED_FRICTION_DEVIATION),
            self.max_friction or self.friction * (1 + ASSUMED_FRICTION_DEVIATION),
        )

    @property
    def working_friction(self) -> float:
        return self.friction * (JOURNAL_FACTOR if self.journal_factor else 1.0)

    @property
    def wedging_angle(self) -> float:
        """A cone that is nearer to the axis may stay wedged when the spring is released."""
        highest = self.friction_range[1] * self.working_friction / self.friction
        return math.degrees(math.atan(highest))

    @property
    def least_angle(self) -> float:
        """A torque limiter must let go, so it keeps to the next tenth of a degree above wedging."""
        letting_go = math.floor(10 * self.wedging_angle + 1) / 10
        return max(self.min_angle, letting_go) if self.slip_torque else self.min_angle

    @property
    def governing_pressure(self) -> str:
        """The output that the permissible pressure binds. Worn in, it peaks higher than new."""
        return "worn_in_peak_pressure" if self.slip_torque and not self.worn_in else "peak_pressure"

    def face_from_table(self) -> Face:
        """The table's points as a face that starts towards rising axial positions."""
        points = np.array(sorted((p.radius, p.axial_position) for p in self.face_table or []))
        if len(points):
            gaps = np.hypot(*np.diff(points, axis=0).T)
            points = points[np.append(True, gaps > _SAME_POINT)]
        if len(points) < 2:
            raise InputError("needs at least two different points.", "face_table")
        radii, positions = points.T
        if len(level := radii[1:][np.diff(radii) < _SAME_RADIUS]):
            raise InputError(
                f"has two points at the radius {level[0]:g} mm. A cylinder takes no axial force: "
                "give one point for each radius.",
                "face_table",
            )
        direction = -1 if positions[-1] < positions[0] else 1
        face = polygon_face(direction * positions, radii, self.min_fillet_radius)
        if len(overlaps := np.flatnonzero(np.diff(face.radii) < -_SAME_RADIUS)):
            side = overlaps[0] // 3  # each corner has three knots
            raise InputError(
                f"fillets of {self.min_fillet_radius:g} mm do not fit the table's face between "
                f"the radii {radii[side]:g} and {radii[side + 1]:g} mm. Make them smaller.",
                "min_fillet_radius",
            )
        # A face that was drawn at min_angle must not lock for the rounding of its points.
        angles = face.angles
        for edge in (self.min_angle, 180 - self.min_angle):
            angles = np.where(np.abs(angles - edge) < _SAME_ANGLE, edge, angles)
        return Face(face.radii, angles)
