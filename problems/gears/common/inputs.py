"""The inputs and limits that every problem rated to ISO 6336 shares."""

import math
from typing import Any, Literal, Self

import pydantic

from problems.gears import sources, steel
from problems.gears.geometry import Rack
from problems.gears.iso6336.load_factors import Accuracy, LoadFactors
from problems.gears.iso6336.root import mean_stress_factor
from problems.gears.iso6336.scuffing import Oil
from problems.gears.rating import Conditions
from synth import InputError, InputModel, Limit, field

# Assumed σ_Hlim, σ_Flim and proof stress in MPa: ordinary steels of quality MQ in ISO 6336-5.
_TYPICAL: dict[str, dict[str, float]] = {
    "case-hardened": {"contact_limit": 1500.0, "root_limit": 425.0},
    "through-hardened": {"contact_limit": 760.0, "root_limit": 310.0, "yield_strength": 700.0},
    "nitrided": {"contact_limit": 1250.0, "root_limit": 420.0},
}
_FLANK_MODIFICATION = {"optimised": 1.0, "standard": 1.07, "none": 1.2}  # f_ZCa
_COOLING = {"dip": 1.0, "spray": 1.2}  # X_S
MODULES = (  # ISO 54, both series, in mm
    *(1.0, 1.125, 1.25, 1.375, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0),
    *(7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 14.0, 16.0, 18.0, 20.0, 22.0, 25.0, 28.0, 32.0, 36.0, 40.0),
    *(45.0, 50.0),
)
LEAST_CONTACT_RATIO = Limit(min=1.1)
_RADIUS_ROUNDING = 0.01  # ISO 53 rounds its full-radius racks to two decimals
_LEAST_ROOT_RADIUS = 0.05  # modules; a tool with room for less counts as pointed
_LEAST_TIP_THICKNESS = 0.3  # modules


class Material(InputModel):
    kind: Literal["case-hardened", "through-hardened", "nitrided"] = field(
        "Heat treatment of the steel", default="case-hardened", assumed=True, label="Heat treatment"
    )
    contact_limit: float | None = field(
        "Endurance limit for contact stress, sigma_Hlim",
        "MPa",
        default=None,
        example=1500,
        min=300,
        max=2500,
        assumed=True,
        label="Contact endurance limit",
    )
    root_limit: float | None = field(
        "Endurance limit for root stress, sigma_Flim, which is half of sigma_FE",
        "MPa",
        default=None,
        example=425,
        min=100,
        max=800,
        assumed=True,
        label="Root endurance limit",
    )
    yield_strength: float | None = field(
        "Proof stress at 0.2 % strain; only through-hardened steel uses it",
        "MPa",
        default=None,
        example=700,
        min=500,
        max=2000,
        assumed=True,
    )

    @pydantic.model_validator(mode="after")
    def _fill_in_typical_values(self) -> Self:
        for name, value in _TYPICAL[self.kind].items():
            if getattr(self, name) is None:
                object.__setattr__(self, name, value)  # leaves it marked as not given
        return self

    def steel(self, reversal: float = 0.0) -> steel.Steel:
        """The steel, with Y_M for this share of reversed torque taken into its root limit."""
        values = {name: getattr(self, name) for name in _TYPICAL[self.kind]}
        values["root_limit"] *= mean_stress_factor(reversal)
        if self.kind == "through-hardened":
            return steel.through_hardened(**values)
        return (steel.nitrided if self.kind == "nitrided" else steel.case_hardened)(**values)


def _load_factor(label: str, description: str, example: float) -> Any:
    return field(description, default=None, example=example, min=1, max=10, label=label)


class GivenFactors(InputModel):
    application: float = field(
        "Factor on the load for shocks from the driving and driven machines, K_A",
        default=1.0,
        min=1,
        max=10,
        assumed=True,
        label="Application factor",
    )
    dynamic: float | None = _load_factor(
        "Dynamic factor", "Factor on the load for vibration in the mesh, K_v", 1.05
    )
    face_contact: float | None = _load_factor(
        "Face load factor, contact", "Face load factor for contact stress, K_Hbeta", 1.15
    )
    face_root: float | None = _load_factor(
        "Face load factor, root", "Face load factor for root stress, K_Fbeta", 1.12
    )
    transverse: float | None = _load_factor(
        "Transverse load factor", "Transverse load factor, as both K_Halpha and K_Falpha", 1.0
    )

    def factors(self) -> LoadFactors:
        given = (self.dynamic, self.face_contact, self.face_root, self.transverse, self.transverse)
        return LoadFactors(self.application, *(math.nan if k is None else k for k in given))


class BasicRack(InputModel):
    pressure_angle: float = field(
        "Normal pressure angle of the basic rack", "deg", default=20, min=14, max=30
    )
    addendum: float = field("Addendum of the basic rack, in modules", default=1.0, min=0.6, max=1.5)
    dedendum: float = field(
        "Dedendum of the basic rack, in modules", default=1.25, min=0.8, max=1.8
    )
    root_radius: float = field(
        "Root fillet radius of the basic rack, in modules; by default 0.38, or the most that fits",
        default=0.38,
        min=_LEAST_ROOT_RADIUS,
        max=0.6,
    )

    @pydantic.model_validator(mode="after")
    def _can_be_cut(self) -> Self:
        if self.dedendum <= self.addendum:
            raise InputError("must exceed the addendum, or the tips hit the roots.", "dedendum")
        alpha = math.radians(self.pressure_angle)
        half_land = math.pi / 4 - self.dedendum * math.tan(alpha)  # of a tool with sharp corners
        largest = half_land * math.cos(alpha) / (1 - math.sin(alpha))
        if largest < _LEAST_ROOT_RADIUS:
            raise InputError("makes the tool pointed. Lower it, or the pressure angle.", "dedendum")
        if self.root_radius > largest + _RADIUS_ROUNDING:
            fitting = math.floor(100 * largest) / 100
            if "root_radius" in self.model_fields_set:
                raise InputError(
                    f"{self.root_radius:g} does not fit this rack's tooth space. "
                    f"Use at most {fitting:g}.",
                    "root_radius",
                )
            object.__setattr__(self, "root_radius", fitting)  # leaves it marked as not given
        return self


class GivenOil(InputModel):
    temperature: float = field(
        "Temperature of the oil as it reaches the mesh, at its hottest",
        "degC",
        default=90,
        min=20,
        max=200,
        assumed=True,
        label="Oil temperature",
    )
    load_stage: int = field(
        "Load stage at which the oil fails in the FZG test A/8.3/90, from its data sheet",
        default=12,
        min=5,
        max=14,
        assumed=True,
        label="FZG load stage",
    )
    lubrication: Literal["dip", "spray"] = field(
        "Way in which the oil reaches the teeth", default="dip", assumed=True
    )

    def oil(self) -> Oil:
        return Oil(self.temperature, self.load_stage, _COOLING[self.lubrication])


class RatingInputs(InputModel):
    min_contact_safety: float = field(
        "Least safety factor against pitting, S_Hmin",
        default=1.0,
        min=0.1,
        max=10,
        label="Least contact safety",
    )
    min_root_safety: float = field(
        "Least safety factor against tooth breakage, S_Fmin",
        default=1.4,
        min=0.1,
        max=10,
        assumed=True,
        label="Least root safety",
    )
    min_scuffing_safety: float = field(
        "Least safety factor against scuffing, if oil is given",
        default=1.5,
        min=0.1,
        max=10,
        label="Least scuffing safety",
    )
    accuracy_grade: int = field(
        "Accuracy grade of ISO 1328-1, for the load factors that are calculated",
        default=6,
        min=1,
        max=11,
        assumed=True,
    )
    flank_roughness: float = field(
        "Roughness of the tooth flanks, Rz", "um", default=4.8, min=0.1, max=40, assumed=True
    )
    root_roughness: float = field(
        "Roughness of the root fillets, Rz", "um", default=10, min=0.1, max=40, assumed=True
    )
    oil_viscosity: float = field(
        "Kinematic viscosity of the oil at 40 C",
        "mm^2/s",
        default=100,
        min=10,
        max=1000,
        assumed=True,
    )
    oil: GivenOil | None = field(
        "Mineral oil of the gears; with it, scuffing is rated",
        default=None,
        example={"temperature": 80, "load_stage": 12},
        usual=True,
    )
    flank_modification: Literal["optimised", "standard", "none"] = field(
        "Modification of helical flanks: optimised by a contact analysis, the maker's standard, "
        "or none",
        default="none",
        assumed=True,
    )
    tip_relief: float | None = field(
        "Tip relief, C_a, which counts in scuffing, and in K_v at grade 5 or finer",
        "um",
        default=None,
        example=20,
        min=0,
        max=1000,
    )
    crowning: bool = field(
        "Whether the teeth are crowned, which halves the misalignment in a calculated K_Hbeta",
        default=False,
    )
    backlash: float | None = field(
        "Circumferential backlash in the normal section; each gear is thinner by half of it",
        "mm",
        default=None,
        example=0.1,
        min=0,
        max=10,
    )
    thickness_allowance: float = field(
        "Tooth thickness allowance of each gear, A_s, in place of backlash; negative",
        "mm",
        default=0,
        min=-5,
        max=0,
    )
    thickness_tolerance: float | None = field(
        "Amount by which a shop may cut each tooth thinner still, T_sn; by default that of "
        "DIN 3967's series 25",
        "mm",
        default=None,
        example=0.04,
        above=0,
        max=5,
    )
    material: Material = field("Steel of all the gears", default={})
    load_factors: GivenFactors = field(
        "Load factors of ISO 6336-1; those that are not given are calculated", default={}
    )
    rack: BasicRack = field(
        "Basic rack that defines the tooth profile", default={}, label="Basic rack"
    )

    @pydantic.model_validator(mode="after")
    def _has_one_tooth_thickness(self) -> Self:
        if self.backlash is not None and self.thickness_allowance:
            message = "is given with backlash, and both set the tooth thickness. Remove one."
            raise InputError(message, "thickness_allowance")
        return self

    def reversal(self) -> float:
        """The greatest torque against the usual direction, over the greatest with it."""
        return 0.0

    def accuracy(self) -> Accuracy:
        relief = math.nan if self.tip_relief is None else self.tip_relief
        relieved = self.flank_modification != "none"
        return Accuracy(
            float(self.accuracy_grade), relief, crowned=self.crowning, relieved=relieved
        )

    def conditions(self) -> Conditions:
        allowance = -self.backlash / 2 if self.backlash else self.thickness_allowance
        return Conditions(
            self.material.steel(self.reversal()),
            Rack(**self.rack.model_dump(), thickness_allowance=allowance),
            self.accuracy(),
            self.load_factors.factors(),
            self.flank_roughness,
            self.root_roughness,
            self.oil_viscosity,
            _FLANK_MODIFICATION[self.flank_modification],
            oil=self.oil.oil() if self.oil else Oil(),
        )

    def modifications(self) -> list[str]:
        """The outputs that say how the flanks must be modified, if they must."""
        relieved = bool(self.tip_relief) or self.flank_modification != "none"
        return ["crowning_height"] * self.crowning + ["tip_relief"] * relieved

    def sources(self) -> list[str]:
        return [sources.ISO_6336, *[sources.SCUFFING] * bool(self.oil)]

    def pair_limits(self) -> dict[str, Limit]:
        """The default limits, which make a pair strong enough, and possible to cut and run."""
        limits = {
            "contact_safety": Limit(min=self.min_contact_safety),
            "root_safety": Limit(min=self.min_root_safety),
            "transverse_contact_ratio": LEAST_CONTACT_RATIO,
            "tip_thickness_ratio": Limit(min=_LEAST_TIP_THICKNESS),
            "undercut_margin": Limit(min=0),
            "root_form_clearance": Limit(min=0),
        }
        if self.oil:
            limits["scuffing_safety"] = Limit(min=self.min_scuffing_safety)
        if self.backlash is not None:  # as built, the teeth must not jam
            limits["backlash"] = Limit(min=0)
        return limits


class RingInputs(RatingInputs):
    """The inputs of a problem that may have an internal gear."""

    ring_material: Material | None = field(
        "Steel of a ring gear, if it differs from that of the others", default=None
    )

    def conditions(self) -> Conditions:
        conditions = super().conditions()
        if self.ring_material is None:
            return conditions
        return conditions._replace(ring_steel=self.ring_material.steel(self.reversal()))
