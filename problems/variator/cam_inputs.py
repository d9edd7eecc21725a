"""The cam and the flyweights that ride on it, as a study gives them."""

from functools import partial
from typing import Any, Literal, Self

import numpy as np
import pydantic

from problems.variator.cams import Cam, measured_cam, straight_cam
from problems.variator.kinds import check_keys
from problems.variator.measured_ramp import Mounting, ramp_cam
from problems.variator.ramp import Track, hinged_track, roller_track
from synth import InputError, InputModel, field
from synth.authoring import Array, located

_SHORT_BY = 0.005  # the share of the travel by which rounding may leave a table short
_JITTER = 0.05  # mm by which measurement may make a rising ramp seem to fall
_START_MISMATCH = 0.01  # the share by which start_radius may differ from a table's first radius

# For a kind of cam, the keys that it needs and those that it may have.
_KEYS = {
    "straight": (("start_radius", "angle"), ()),
    "table": (("table",), ("start_radius",)),
    "ramp": (("surface", "start_axial"), ()),
    "free": (("start_radius",), ("design_mass", "knots")),
}

_length = partial(field, unit="mm", default=None, min=0.1, max=2000)
_angle = partial(field, unit="deg", default=None, min=1, max=89)


class CamPoint(InputModel):
    travel: float = field(
        "Travel of the driver sheave",
        "mm",
        min=-1000,
        max=1000,
        aliases=("y", "sheave travel", "shift"),
    )
    flyweight_radius: float = field(
        "Radius of the flyweights' centre of mass", "mm", above=0, max=2000, aliases=("z", "radius")
    )


class RampPoint(InputModel):
    ramp_axial: float = field(
        "Place along the shaft, rising from low gear to high",
        "mm",
        min=-2000,
        max=2000,
        aliases=("axial", "x"),
    )
    ramp_radius: float = field(
        "Distance of the ramp's surface from the shaft's axis",
        "mm",
        above=0,
        max=2000,
        aliases=("radius", "r", "y"),
    )


class CamInputs(InputModel):
    kind: Literal[
        "straight", "table", "ramp", "constant-speed", "mean-rate", "overload", "free"
    ] = field(
        "Kind of cam: the first three are given, the rest shaped for the weights and springs",
        example="free",
    )
    start_radius: float | None = _length(
        "Radius of the flyweights' centre of mass in low gear", example=50, usual=True
    )
    angle: float | None = _angle(
        "Angle of a straight cam: flyweight radius rises by tan(angle) times the travel", example=30
    )
    table: list[CamPoint] | None = field(
        "Points of a table cam: flyweight_radius over travel; a result's cam.csv will do",
        default=None,
        example=[{"travel": y, "flyweight_radius": z} for y, z in ((0, 50), (9, 58), (18, 64))],
    )
    surface: list[RampPoint] | None = field(
        "Points of a measured ramp's surface: ramp_radius over ramp_axial",
        default=None,
        example=[{"ramp_axial": x, "ramp_radius": r} for x, r in ((-6, 55), (8, 66), (20, 73))],
    )
    start_axial: float | None = field(
        "Place along that surface at rest: of a hinged arm's hinge, or of a loose roller's centre",
        "mm",
        default=None,
        example=0,
        min=-2000,
        max=2000,
    )
    baseline_speed: float | None = field(
        "Engine speed that the constant-speed cam holds; by default, that of peak power",
        "rpm",
        default=None,
        example=3000,
        above=0,
    )
    design_mass: float | None = field(
        "Flyweight mass for which the cam is shaped, whichever weights are fitted",
        "kg",
        default=None,
        example=0.8,
        min=1e-3,
        max=100,
    )
    knots: int | None = field(
        "Number of factors that shape a free cam; by default 8",
        default=None,
        example=8,
        min=4,
        max=24,
    )
    max_radius: float | None = _length(
        "Largest allowed radius of the flyweights' centre of mass",
        example=72,
        label="Largest flyweight radius",
    )
    min_angle: float | None = _angle(
        "Smallest allowed ramp angle; for free and overload cams, 10 by default",
        example=15,
        label="Smallest ramp angle",
    )
    max_angle: float | None = _angle(
        "Largest allowed ramp angle; for free and overload cams, 65 by default",
        example=60,
        label="Largest ramp angle",
    )
    min_curvature_radius: float | None = _length(
        "Smallest allowed radius of curvature of the roller's track; for free and overload cams, "
        "5 by default",
        example=8,
        label="Smallest radius of curvature",
    )

    @pydantic.model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        needed, optional = _KEYS.get(self.kind, (("start_radius",), ("design_mass",)))
        every = {key for pair in _KEYS.values() for keys in pair for key in keys}
        check_keys(self, self.kind, needed, sorted(every - {*needed, *optional}))
        if (self.min_angle or 0) >= (self.max_angle or 90):
            raise InputError("must be above min_angle.", "max_angle")
        if (self.start_radius or 0) >= (self.max_radius or np.inf):
            raise InputError("must be above start_radius.", "max_radius")
        return self

    def given(self, travel: Array, flyweights: "Flyweights") -> tuple[Cam | None, float]:
        """The cam, if the study gives it outright, and the scatter of its measured points.

        `travel` starts at rest, which is below 0 if the sheave has free travel.
        """
        if self.angle is not None and self.start_radius is not None:
            return straight_cam(travel, self.start_radius, self.angle), 0.0
        if self.surface is not None:
            surface = tuple((row.ramp_axial, row.ramp_radius) for row in self.surface)
            mounting = flyweights.mounting(self.start_axial or 0.0)
            with located("surface"):
                return ramp_cam(travel - travel[0], surface, mounting)
        if self.table is None:
            return None, 0.0
        points, radii = self._points(travel[-1])
        covered = np.maximum(travel, min(points[0], 0))
        (radius, slope), scatter = measured_cam(covered, points, radii)
        if slope.min() <= 0:
            raise _turns_back(travel[np.argmax(slope <= 0)])
        first = np.interp(0, covered, radius)
        if self.start_radius and abs(first / self.start_radius - 1) > _START_MISMATCH:
            raise InputError(
                f"differs from the table, which starts at {first:.4g} mm. Remove it.",
                "start_radius",
            )
        return Cam(radius + slope * (travel - covered), slope), scatter

    def _points(self, full_travel: float) -> tuple[Array, Array]:
        rows = np.array([(row.travel, row.flyweight_radius) for row in self.table or []])
        points, radii = np.unique(rows.reshape(-1, 2), axis=0).T
        if len(points) < 2:
            raise InputError("is too short. Give at least the two ends of the travel.", "table")
        if points[0] > _SHORT_BY * full_travel or points[-1] < (1 - _SHORT_BY) * full_travel:
            raise InputError(
                f"covers a travel of {points[0]:g} to {points[-1]:g} mm, but the sheave moves from "
                f"0 to {full_travel:g} mm. Measure the whole ramp, or change pulleys.travel.",
                "table",
            )
        if (twice := np.diff(points) == 0).any():
            raise InputError(
                f"has two radii at a travel of {points[twice.argmax()]:g} mm: the cam turns back "
                "or has a step. Give one radius for each travel.",
                "table",
            )
        if (fallen := np.maximum.accumulate(radii) - radii > _JITTER).any():
            raise _turns_back(points[fallen.argmax()])
        return points, radii


def _turns_back(travel: float) -> InputError:
    return InputError(
        f"the cam turns back, or is flat, at a travel of {travel:.4g} mm, so the weights give no "
        "thrust there. flyweight_radius must rise all along the travel.",
        "table",
    )


class Flyweights(InputModel):
    kind: Literal["roller", "hinged"] = field(
        "Kind of flyweight: loose rollers, or arms whose hinge lies below or above the weight",
        default="roller",
    )
    roller_radius: float | None = _length(
        "Radius of the roller; without it, only the track of its centre is drawn",
        example=8,
        usual=True,
    )
    plate_angle: float | None = field(
        "Lean of the plate behind a loose roller, from the radial; by default 0",
        "deg",
        default=None,
        example=20,
        min=0,
        max=60,
    )
    hinge_radius: float | None = _length(
        "Distance from the shaft's axis to a hinged arm's hinge", example=42
    )
    arm_length: float | None = _length(
        "Length of a hinged arm from its hinge to the weight's centre of mass", example=40
    )
    roller_arm_length: float | None = _length(
        "Length of a hinged arm from its hinge to the roller's centre; by default, arm_length",
        example=45,
    )
    arm_mass: float | None = field(
        "Mass of all the hinged arms without their weights, as even rods from hinge to roller",
        "kg",
        default=None,
        example=0.1,
        min=0,
        max=100,
    )

    @pydantic.model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        hinge = ("hinge_radius", "arm_length")
        if self.kind == "hinged":
            check_keys(self, self.kind, hinge, ("plate_angle",))
        else:
            check_keys(self, self.kind, (), (*hinge, "roller_arm_length", "arm_mass"))
        return self

    def equivalent(self, mass: Any) -> tuple[Any, Any]:
        """The mass m and offset δ, in mm, for which weights and arms thrust m·ω²·(z + δ)·z′."""
        if not (self.arm_mass and self.hinge_radius and self.arm_length):
            return mass, 0.0
        reach = (self.roller_arm_length or self.arm_length) / self.arm_length
        total = mass + self.arm_mass * reach**2 / 3
        return total, self.arm_mass * self.hinge_radius * (reach / 2 - reach**2 / 3) / total

    def mounting(self, start_axial: float) -> Mounting:
        return Mounting(
            roller_radius=self.roller_radius or 0.0,
            start_axial=start_axial,
            plate_angle=self.plate_angle or 0.0,
            hinge_radius=self.hinge_radius or 0.0,
            arm=self.arm_length or 0.0,
            roller_arm=self.roller_arm_length or self.arm_length or 0.0,
        )

    def track(self, travel: Array, cam: Cam) -> Track:
        if self.hinge_radius and self.arm_length:
            return hinged_track(
                travel, cam, self.hinge_radius, self.arm_length, self.roller_arm_length
            )
        return roller_track(travel, cam, self.plate_angle or 0.0)
