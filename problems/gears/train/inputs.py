"""The inputs that a single planetary stage and a whole gearbox share."""

from typing import Any

from problems.gears.common.inputs import RingInputs
from problems.gears.common.spectrum import Spectrum
from problems.gears.train.stages.base import Setting
from synth import InputModel, field

STRUCTURE_DESCRIPTION = "Thicknesses of the structure, which count only in the mass"


def wheel_web(default: float) -> Any:
    description = "Mean thickness inside a wheel's rim, hub included, over its face width"
    return field(description, default=default, min=0.05, max=1, assumed=True)


class Structure(InputModel):
    carrier_plate: float = field(
        "Thickness of each of a carrier's two plates, over the centre distance",
        default=0.12,
        min=0,
        max=1,
        assumed=True,
    )
    casing_wall: float = field(
        "Thickness of the casing's wall, over the stage's outer diameter",
        default=0.015,
        min=0,
        max=0.2,
        assumed=True,
    )


class TrainInputs(RingInputs):
    min_contact_safety: float = field(
        "Least safety factor against pitting, S_Hmin",
        default=1.25,
        min=0.1,
        max=10,
        label="Least contact safety",
    )
    min_root_safety: float = field(
        "Least safety factor against tooth breakage, S_Fmin",
        default=1.56,
        min=0.1,
        max=10,
        label="Least root safety",
    )
    load_sharing: float | None = field(
        "Load on the most loaded planet over the mean, K_gamma; by default 1.10, 1.25, 1.35, 1.44 "
        "or 1.47 for 3 to 7 planets",
        default=None,
        example=1.1,
        min=1,
        max=7,
        label="Load sharing factor",
    )
    coprime_teeth: bool = field(
        "Whether the two tooth numbers of each mesh must have no common factor", default=False
    )
    other_losses: float = field(
        "Share of the power that bearings, seals and churning take, in each stage",
        "%",
        default=0.4,
        min=0,
        max=20,
        assumed=True,
    )
    structure: Structure = field(STRUCTURE_DESCRIPTION, default={})

    def setting(self, hours: float, spectrum: Spectrum, reducer: bool) -> Setting:
        """In each mesh, gear 1 is the one nearer the fast shaft."""
        return Setting(
            self.conditions()._replace(gear_2_drives=not reducer),
            hours,
            spectrum,
            self.load_sharing,
            self.other_losses,
            **self.structure.model_dump(),
        )
