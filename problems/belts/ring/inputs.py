"""What a study says about the drive that a ring is to replace, or the power that it is to meet."""

from typing import Any, Self

import pydantic

from problems.belts.geometry import belt_length
from problems.belts.ring.relations import TENSION_FACTOR
from problems.belts.sections import SECTIONS, Section, SectionName
from synth import InputError, InputModel, field


class Belt(InputModel):
    section: SectionName | None = field(
        "Standard V-belt section; it gives pitch_width, area and least_diameter, unless you do",
        default=None,
        example="A",
        usual=True,
    )
    pitch_width: float | None = field(
        "Width of the belt at its cord, b0",
        "mm",
        default=None,
        example=11,
        min=1,
        max=100,
        typical=(5, 35),
    )
    area: float | None = field(
        "Area of one belt's cross-section",
        "mm^2",
        default=None,
        example=81,
        min=1,
        max=5000,
        typical=(15, 800),
        label="Section area",
    )
    least_diameter: float | None = field(
        "Diameter of the smallest pulley allowed for the belt",
        "mm",
        default=None,
        example=90,
        min=1,
        max=2000,
        label="Smallest pulley allowed",
    )
    length: float = field(
        "Length of the belt along its pitch line",
        "mm",
        example=1700,
        min=50,
        max=50_000,
        typical=(400, 12_000),
        label="Belt length",
    )
    modulus: float = field(
        "Elastic modulus of the belt in tension; the default is the paper's, for section A",
        "MPa",
        default=990,
        min=1,
        max=1e5,
        typical=(100, 3000),
        assumed=True,
        label="Elastic modulus",
    )
    density: float = field(
        "Density of the belt, for its centrifugal stress",
        "kg/m^3",
        default=1250,
        min=100,
        max=10_000,
        assumed=True,
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _is_more_than_a_name(cls, value: Any) -> Any:
        if isinstance(value, str):
            raise InputError('needs its length, like { section = "A", length = "1700 mm" }.')
        return value

    @pydantic.model_validator(mode="after")
    def _has_a_section(self) -> Self:
        for key in ("pitch_width", "area"):
            if self.section is None and getattr(self, key) is None:
                raise InputError('is missing. Give it, or name the belt, like section = "A".', key)
        return self

    @property
    def shape(self) -> Section:
        named = SECTIONS[self.section] if self.section else Section(0, 0, 0)
        return named._replace(
            pitch_width=self.pitch_width or named.pitch_width,
            area=self.area or named.area,
            least_diameter=self.least_diameter or named.least_diameter,
        )


class Duty(InputModel):
    load: float = field(
        "Load as a fraction of the full power, which is the highest",
        example=0.6,
        min=0,
        max=1,
        aliases=("load fraction", "fraction"),
    )
    share: float | None = field(
        "Share of the running time at this load; the shares are scaled to their sum",
        default=None,
        example=0.4,
        min=0,
        max=1e9,
        aliases=("time share",),
        label="Share of time",
    )
    time: float | None = field(
        "Running time at this load, in place of the share",
        "h",
        default=None,
        min=0,
        max=1e9,
        aliases=("hours", "duration"),
    )

    @property
    def weight(self) -> float:
        return (self.time or 0.0) if self.share is None else self.share


class Inputs(InputModel):
    speed: float = field(
        "Speed of the driving shaft", "rpm", example=1450, min=1, max=50_000, typical=(100, 6000)
    )
    driver_diameter: float | None = field(
        "Diameter of the driver pulley of the conventional drive that is being replaced",
        "mm",
        default=None,
        example=125,
        usual=True,
        min=5,
        max=5000,
    )
    driven_diameter: float | None = field(
        "Diameter of the driven pulley of the conventional drive; or give the ratio",
        "mm",
        default=None,
        example=300,
        usual=True,
        min=5,
        max=5000,
    )
    ratio: float | None = field(
        "Speed of the driving shaft over that of the driven shaft",
        default=None,
        example=2.4,
        min=0.1,
        max=20,
        label="Speed ratio",
    )
    power: float | None = field(
        "Full power over all the belts; by default, what the conventional drive carries for 24,000"
        " h",
        "kW",
        default=None,
        example=1.5,
        min=1e-4,
        max=5000,
        typical=(0.02, 200),
    )
    belt: Belt = field("V-belt, which is the same in both drives")
    belts: int = field(
        "Number of belts side by side, which share the load equally",
        default=1,
        min=1,
        max=50,
        label="Number of belts",
    )
    tension_factor: float = field(
        "Tight-side tension over the pull, k; the paper's constants imply 1.3",
        default=TENSION_FACTOR,
        min=1,
        max=5,
    )
    duty: list[Duty] = field(
        "Duty cycle: each load, and how long the drive runs at it",
        default=[{"load": 1, "share": 1}],
        label="Duty cycle",
    )

    @pydantic.model_validator(mode="after")
    def _states_one_drive(self) -> Self:
        driver, driven = self.driver_diameter, self.driven_diameter
        if driver is None and (driven or self.power is None):
            raise InputError(
                "is missing. Give both diameters of the drive to replace, or power and ratio.",
                "driver_diameter",
            )
        if driven is None and self.ratio is None:
            raise InputError("is missing. Give it, like 2.4, or give both diameters.", "ratio")
        if driver and driven and self.ratio and abs(self.ratio * driver / driven - 1) > 1e-3:
            raise InputError(f"the diameters give {driven / driver:.4g}. Remove it.", "ratio")
        if driver:
            driven = driver * self.speed_ratio
            shortest = belt_length(driver, driven, (driver + driven) / 2)
            if self.belt.length < shortest:
                raise InputError(
                    f"is too short for pulleys of {driver:g} and {driven:g} mm, which touch at "
                    f"{shortest:.0f} mm. Check the length and the diameters.",
                    "belt.length",
                )
        return self

    @pydantic.model_validator(mode="after")
    def _duty_has_one_measure(self) -> Self:
        if not any(step.weight for step in self.duty):
            raise InputError("has no running time. Give a row a share or a time above 0.", "duty")
        measure = "time" if self.duty[0].share is None else "share"
        for number, step in enumerate(self.duty, 1):
            if getattr(step, measure) is None or (measure == "time" and step.share is not None):
                raise InputError(
                    "needs a share in every row, or else a time in every row.", f"duty[{number}]"
                )
        return self

    @property
    def speed_ratio(self) -> float:
        if self.driver_diameter and self.driven_diameter:
            return self.driven_diameter / self.driver_diameter
        assert self.ratio is not None
        return self.ratio
