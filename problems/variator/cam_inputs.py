"""The cam and the flyweights that ride on it, as a study gives them."""

from functools import partial
from typing import Literal, Self

import numpy as np
import pydantic

from problems.variator.cams import Cam, measured_cam, straight_cam
from problems.variator.kinds import check_keys
from problems.variator.ramp import Track, hinged_track, roller_track
from synth import InputError, InputModel, field
from synth.authoring import Array

_SHORT_BY = 0.005  # the share of the travel by which rounding may leave a table short
_JITTER = 0.05  # mm by which measurement may make a rising ramp seem to fall
_START_MISMATCH = 0.01  # the share by which start_radius may differ from a table's first radius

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


class CamInputs(InputModel):
    kind: Literal["straight", "table", "constant-speed", "mean-rate", "overload", "free"] = field(
        "Kind of cam: straight and table are given, the rest shaped for the weights and springs",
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
        needed = {"straight": ("start_radius", "angle"), "table": ("table",)}
        optional = {"straight": (), "table": ("start_radius",), "free": ("design_mass", "knots")}
        needs = needed.get(self.kind, ("start_radius",))
        allowed = {*needs, *optional.get(self.kind, ("design_mass",))}
        unused = [key for key in ("angle", "table", "design_mass", "knots") if key not in allowed]
        check_keys(self, self.kind, needs, unused)
        if (self.min_angle or 0) >= (self.max_angle or 90):
            raise InputError("must be above min_angle.", "max_angle")
        if (self.start_radius or 0) >= (self.max_radius or np.inf):
            raise InputError("must be above start_radius.", "max_radius")
        return self

    def given(self, travel: Array) -> tuple[Cam | None, float]:
        """The cam, if the study gives it outright, and the scatter of its measured points."""
        if self.angle is not None and self.start_radius is not None:
            return straight_cam(travel, self.start_radius, self.angle), 0.0
        if self.table is None:
            return None, 0.0
        cam, scatter = measured_cam(travel, *self._points(travel[-1]))
        if cam.slope.min() <= 0:
            raise _turns_back(travel[np.argmax(cam.slope <= 0)])
        if self.start_radius and abs(cam.radius[0] / self.start_radius - 1) > _START_MISMATCH:
            raise InputError(
                f"differs from the table, which starts at {cam.radius[0]:.4g} mm. Remove it.",
                "start_radius",
            )
        return cam, scatter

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
        "Length of a hinged arm from its hinge to its centre of mass", example=40
    )
    roller_arm_length: float | None = _length(
        "Length of a hinged arm from its hinge to the roller's centre; by default, arm_length",
        example=45,
    )

    @pydantic.model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        hinge = ("hinge_radius", "arm_length")
        if self.kind == "hinged":
            check_keys(self, self.kind, hinge, ("plate_angle",))
        else:
            check_keys(self, self.kind, (), (*hinge, "roller_arm_length"))
        return self

    def track(self, travel: Array, cam: Cam) -> Track:
        if self.hinge_radius and self.arm_length:
            return hinged_track(
                travel, cam, self.hinge_radius, self.arm_length, self.roller_arm_length
            )
        return roller_track(travel, cam, self.plate_angle or 0.0)
