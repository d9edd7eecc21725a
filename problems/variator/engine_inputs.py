"""The engine and its clutch, as a study gives them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Literal, Self

import numpy as np
import pydantic

from problems.variator.engine import EngineCurve, engine_curve
from problems.variator.forces import RPM
from problems.variator.kinds import check_keys
from problems.variator.pulls import full_throttle, has_coasting
from synth import InputError, InputModel, field

_MIN_SPEEDS = 3
_MAX_SCATTER = 0.2  # of the peak torque
_STILL_PULLING = 0.05  # of the peak torque, at the end of the curve
ENGINE_SPEED_NAMES = (
    *("engine speed", "engine rpm", "eng speed", "eng spd", "eng rpm", "motor speed"),
    *("motor rpm", "crank speed", "rpm", "revs", "n", "drehzahl", "motordrehzahl"),
    *("rpm engine", "engine krpm", "обороты", "частота вращения", "оберти"),
)


class CurvePoint(InputModel):
    speed: float = field(
        "Speed of the engine",
        "rpm",
        min=0,
        max=50_000,
        aliases=ENGINE_SPEED_NAMES,
    )
    torque: float | None = field(
        "Torque of the engine at full throttle",
        "N*m",
        default=None,
        min=-1e4,
        max=1e4,
        aliases=(
            *("engine torque", "eng torque", "eng trq", "motor torque", "crank torque"),
            *("brake torque", "corrected torque", "corr torque", "trq", "tq", "drehmoment"),
            *("torque corrected", "std torque", "sae torque", "stptrq", "stdtrq", "moment"),
            *("момент", "крутящий момент"),
        ),
    )
    power: float | None = field(
        "Power of the engine at full throttle, used where a row has no torque",
        "kW",
        default=None,
        min=-5000,
        max=5000,
        aliases=(
            *("engine power", "eng power", "eng pwr", "motor power", "crank power"),
            *("brake power", "corrected power", "corr power", "pwr", "leistung"),
            *("engine hp", "engine kw", "hp corrected", "corrected hp", "std power", "sae power"),
            *("stppwr", "stdpwr", "мощность", "потужність"),
        ),
    )


class Engine(InputModel):
    curve: list[CurvePoint] = field(
        "Engine torque or power over speed; a table file may be a dynamometer's noisy log",
        example=[
            {"speed": speed, "torque": torque}
            for speed, torque in ((1500, 22), (2400, 25), (3000, 22.5), (3600, 18), (4000, 0))
        ],
    )
    inertia: float = field(
        "Moment of inertia of the engine and the driver pulley",
        "kg*m^2",
        example=0.1,
        min=1e-5,
        max=100,
        typical=(2e-4, 1),
    )
    idle_speed: float = field(
        "Engine speed at which the launch starts", "rpm", example=1800, min=50, max=30_000
    )
    max_speed: float | None = field(
        "Speed of a rev limiter; without one, the curve must cover every speed that is used",
        "rpm",
        default=None,
        example=3800,
        min=100,
        max=50_000,
        label="Rev limit",
    )

    @cached_property
    def torque(self) -> EngineCurve:
        pairs = [
            (row.speed, row.torque if row.torque is not None else _torque_of(row))
            for row in self.curve
            if row.torque is not None or (row.power is not None and row.speed > 0)
        ]
        if self.curve and not pairs:
            raise InputError("has neither torque nor power. Add a column of either.", "curve")
        if (count := len({speed for speed, _ in pairs})) < _MIN_SPEEDS:
            raise InputError(
                f"is too short: it has {count} of the {_MIN_SPEEDS} or more different speeds "
                "that it needs. Give the torque from idle to the highest speed.",
                "curve",
            )
        rows = np.array(pairs)
        pulled = rows[full_throttle(*rows.T)]
        curve = engine_curve(*pulled.T)
        if curve.scatter > _MAX_SCATTER * curve.torque.max() > 0 or has_coasting(*pulled.T):
            raise InputError(
                "the rows scatter too widely to be one curve. Keep them in the order in which they "
                "were logged, or keep only the full-throttle pulls.",
                "curve",
            )
        return replace(curve, left_out=len(rows) - len(pulled))

    def notes(self) -> Iterator[str]:
        if (curve := self.torque).left_out:
            yield (
                f"The engine's log is cut to its pull, from {curve.speed[0]:.0f} to "
                f"{curve.speed[-1]:.0f} rpm. Rows at idle, at part throttle or coasting down are "
                f"left out: {curve.left_out:,}."
            )

    @property
    def cut_speed(self) -> float:
        """Where the torque ends: at the limiter, or at the end of the curve."""
        return min(self.max_speed or np.inf, float(self.torque.speed[-1]))

    @property
    def is_open_ended(self) -> bool:
        """Whether the curve stops while the engine still pulls, with no limiter to explain it."""
        curve = self.torque
        limited = self.max_speed is not None and self.max_speed <= curve.speed[-1]
        return bool(not limited and curve.torque[-1] > _STILL_PULLING * curve.torque.max())

    def check_pulls_at(self, speed: float, key: str) -> None:
        first, last = self.torque.speed[[0, -1]]
        if not first <= speed <= last:
            curve = "the pull in the engine's log" if self.torque.left_out else "the engine curve"
            raise InputError(
                f"{curve} covers {first:.0f} to {last:.0f} rpm, but not {speed:g} rpm. "
                "Extend engine.curve, or choose a speed within it.",
                key,
            )
        if speed > self.cut_speed or self.torque(speed) <= 0:
            raise InputError(
                f"the engine gives no torque at {speed:g} rpm. Choose a speed at which it pulls.",
                key,
            )

    @pydantic.model_validator(mode="after")
    def _curve_is_usable(self) -> Self:
        self.check_pulls_at(self.idle_speed, "idle_speed")
        return self


def _torque_of(row: CurvePoint) -> float:
    return 1000 * (row.power or 0.0) / (row.speed * RPM)


class Clutch(InputModel):
    kind: Literal["belt", "centrifugal"] = field(
        "Kind of clutch: the sheaves pinch the slipping belt, or shoes take up the drive",
        example="centrifugal",
    )
    friction: float | None = field(
        "Coefficient of friction of a belt clutch while it slips; by default, belt.friction",
        default=None,
        example=0.55,
        min=0.02,
        max=2,
    )
    engagement_speed: float | None = field(
        "Engine speed at which a centrifugal clutch starts to drive",
        "rpm",
        default=None,
        example=2100,
        usual=True,
        min=0,
    )
    stall_speed: float | None = field(
        "Engine speed at which a centrifugal clutch holds the engine's full torque",
        "rpm",
        default=None,
        example=2700,
        usual=True,
        above=0,
    )
    shaft: Literal["engine", "driven"] | None = field(
        "Shaft of a centrifugal clutch; by default the engine's. A scooter's is the driven one, "
        "and its two speeds are then the engine's in low gear",
        default=None,
        example="driven",
    )
    pulley_inertia: float | None = field(
        "Moment of inertia of the pulley on a centrifugal clutch's shaft, with the half of the "
        "clutch that turns with it; by default it is assumed",
        "kg*m^2",
        default=None,
        example=0.002,
        min=1e-7,
        max=100,
    )

    @pydantic.model_validator(mode="after")
    def _keys_suit_the_kind(self) -> Self:
        speeds = ("engagement_speed", "stall_speed")
        if self.kind == "belt":
            check_keys(self, self.kind, needed=(), unused=(*speeds, "shaft", "pulley_inertia"))
        else:
            check_keys(self, self.kind, needed=speeds, unused=("friction",))
            if (self.stall_speed or 0) < 1.01 * (self.engagement_speed or 0):
                raise InputError("must be at least 1 % above engagement_speed.", "stall_speed")
        return self
