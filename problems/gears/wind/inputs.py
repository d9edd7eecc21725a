"""What a study says about a wind turbine's gearbox, and the duty that follows from it."""

import math
from typing import Literal, Self

import pydantic

from problems.gears.common.inputs import GivenFactors
from problems.gears.common.spectrum import (
    STEADY,
    LoadBin,
    Spectrum,
    check_scale,
    check_table,
    from_table,
    greatest_reversal,
    total_hours,
)
from problems.gears.iso6336.load_factors import Accuracy
from problems.gears.rating import Conditions
from problems.gears.train.inputs import STRUCTURE_DESCRIPTION, Structure, TrainInputs, wheel_web
from problems.gears.wind.weibull import exceedance, rotor_spectrum
from synth import InputError, InputModel, field

USUAL_LIFE = 175_200.0  # h: 20 years of 365 days
LEAST_FACE_FACTOR = 1.15  # the least K_Hβ and K_v that wind practice lets a designer claim
_LEAST_DYNAMIC_FACTOR = 1.05
_LEAST_RUNNING_SHARE = 0.01  # of the time; less is taken for a mistake in the wind
_LEAST_PEAK = 0.5  # of the rated torque, which a table that covers the life must reach


class Wind(InputModel):
    mean_speed: float = field(
        "Mean wind speed over the year, at the hub",
        "m/s",
        example=8.5,
        min=1,
        max=30,
        typical=(4, 12),
        label="Mean wind speed",
    )
    rated_speed: float = field(
        "Least wind speed that gives rated power",
        "m/s",
        example=11.4,
        min=2,
        max=40,
        typical=(7, 17),
        label="Rated wind speed",
    )
    shape: float = field(
        "Shape k of the wind's Weibull distribution; 2 is Rayleigh's",
        default=2,
        min=1,
        max=5,
        assumed=True,
        label="Weibull shape",
    )
    cut_in: float = field(
        "Wind speed at which the rotor starts",
        "m/s",
        default=3,
        min=0,
        max=20,
        assumed=True,
        label="Cut-in wind speed",
    )
    cut_out: float = field(
        "Wind speed at which the rotor stops",
        "m/s",
        default=25,
        min=3,
        max=60,
        assumed=True,
        label="Cut-out wind speed",
    )

    @pydantic.model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not self.cut_in < self.rated_speed < self.cut_out:
            raise InputError(
                f"{self.rated_speed:g} m/s must lie between cut_in and cut_out, {self.cut_in:g} "
                f"and {self.cut_out:g} m/s.",
                "rated_speed",
            )
        starts, stops = (
            exceedance(v, self.mean_speed, self.shape) for v in (self.cut_in, self.cut_out)
        )
        if starts - stops < _LEAST_RUNNING_SHARE:
            raise InputError("leaves the rotor idle over 99 % of the time. Check it.", "mean_speed")
        return self


class WindFactors(GivenFactors):
    application: float = field(
        "Application factor K_A, for gusts; 1 by default with a spectrum table",
        label="Application factor",
        default=1.25,
        min=1,
        max=10,
        assumed=True,
    )


class WindStructure(Structure):
    wheel_web: float = wheel_web(default=0.4)


class _Turbine(InputModel):
    power: float = field(
        "Rated power at the rotor shaft",
        "kW",
        example=2000,
        above=0,
        max=50_000,
        typical=(10, 20_000),
    )
    rotor_speed: float = field(
        "Rated speed of the rotor", "rpm", example=16, min=1, max=1000, typical=(5, 150)
    )
    ratio: float | None = field(
        "Speed of the generator over that of the rotor; needed unless the teeth are fixed",
        default=None,
        example=95,
        min=3,
        max=1000,
        typical=(15, 200),
        usual=True,
    )
    ratio_tolerance: float = field(
        "Allowed deviation from the ratio, either way", "%", default=1, min=0, max=50
    )
    life: float | None = field(
        "Service life; by default 20 years, or the hours of a spectrum table if they are more",
        "h",
        default=None,
        example=USUAL_LIFE,
        above=0,
        max=1e6,
        typical=(8760, 440_000),
    )
    layout: Literal["planetary-helical-helical", "planetary-planetary-helical", "any"] = field(
        "Kinds of the stages, from the rotor on; any leaves it to the search",
        default="planetary-helical-helical",
    )
    wind: Wind | None = field(
        "Wind at the site, which gives the load spectrum; without it or a spectrum table, the "
        "rated load acts for the whole life",
        default=None,
        example={"mean_speed": 8.5, "rated_speed": 11.4},
        usual=True,
    )
    spectrum: list[LoadBin] | None = field(
        "Load spectrum of the rotor shaft, which is stretched to the life", default=None
    )
    lead_correction: bool = field(
        "Whether the helices are ground to suit the load, for a K_Hbeta of 1.15; otherwise it is "
        "calculated",
        default=False,
        assumed=True,
    )


class Inputs(TrainInputs, _Turbine):
    oil_viscosity: float = field(
        "Kinematic viscosity of the oil at 40 C",
        "mm^2/s",
        default=320,
        min=10,
        max=1000,
        assumed=True,
    )
    load_factors: WindFactors = field(
        "Load factors of ISO 6336-1; those that are not given are calculated", default={}
    )
    structure: WindStructure = field(STRUCTURE_DESCRIPTION, default={})

    @pydantic.model_validator(mode="after")
    def _has_one_duty(self) -> Self:
        check_table(self.spectrum, "spectrum")
        if self.spectrum and self.wind:
            raise InputError("is given together with wind. Remove one of them.", "spectrum")
        check_scale(self.spectrum, "spectrum", self.torque(), self.rotor_speed, _LEAST_PEAK)
        if self.spectrum and "application" not in self.load_factors.model_fields_set:
            factors = self.load_factors.model_copy()  # the table holds the gusts
            object.__setattr__(factors, "application", 1.0)  # leaves it marked as not given
            object.__setattr__(self, "load_factors", factors)
        return self

    def reversal(self) -> float:
        return greatest_reversal(self.spectrum)

    def torque(self) -> float:
        return 30_000 * self.power / (math.pi * self.rotor_speed)

    def hours(self) -> float:
        return self.life or max(USUAL_LIFE, total_hours(self.spectrum or ()))

    def loads(self) -> Spectrum:
        if self.spectrum:
            return from_table(self.spectrum, self.torque(), self.rotor_speed)
        if (wind := self.wind) is None:
            return STEADY
        return rotor_spectrum(
            wind.mean_speed, wind.shape, wind.cut_in, wind.rated_speed, wind.cut_out
        )

    def accuracy(self) -> Accuracy:
        accuracy = super().accuracy()
        return accuracy._replace(
            least_dynamic=_LEAST_DYNAMIC_FACTOR, least_face_contact=LEAST_FACE_FACTOR
        )

    def conditions(self) -> Conditions:
        conditions = super().conditions()
        if not self.lead_correction or self.load_factors.face_contact is not None:
            return conditions
        return conditions._replace(
            factors=conditions.factors._replace(face_contact=LEAST_FACE_FACTOR)
        )
