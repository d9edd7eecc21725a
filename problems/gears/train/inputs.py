"""The inputs that a single planetary stage and a whole gearbox share."""

from typing import Any

from problems.gears.common.inputs import RingInputs
from problems.gears.common.spectrum import Spectrum
from problems.gears.train.stage import Setting
from synth import InputModel, field


def _thickness(description: str, default: float, most: float) -> Any:
    return field(description, default=default, min=0, max=most, assumed=True)


class Structure(InputModel):
    carrier_plate: float = _thickness("Each of the two, over the centre distance", 0.12, 1)
    casing_wall: float = _thickness("Over the stage's outer diameter", 0.015, 0.2)


class TrainInputs(RingInputs):
    min_contact_safety: float = field("S_Hmin", default=1.25, min=0.1, max=10)
    min_root_safety: float = field("S_Fmin", default=1.56, min=0.1, max=10)
    load_sharing: float | None = field(
        "K_gamma; by default 1.10, 1.25, 1.35, 1.44 or 1.47 for 3 to 7 planets",
        default=None,
        example=1.1,
        min=1,
        max=7,
    )
    coprime_teeth: bool = field("Allow no common factor in a mesh's teeth", default=False)
    other_losses: float = field(
        "Of bearings, seals and churning, in each stage",
        "%",
        default=0.4,
        min=0,
        max=20,
        assumed=True,
    )
    structure: Structure = field("Thicknesses, which count only in the mass", default={})

    def setting(self, hours: float, spectrum: Spectrum) -> Setting:
        return Setting(
            self.conditions(),
            hours,
            spectrum,
            self.load_sharing,
            self.other_losses,
            **self.structure.model_dump(),
        )
