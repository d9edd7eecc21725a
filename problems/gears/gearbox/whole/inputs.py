"""What a study says about a gearbox's shafts, bearings and synchronisers."""

from typing import Self

from problems.shafts.inputs import ShaftInputs
from synth import InputModel, field

_SYNCHRONISER_WIDTH = 4.4  # mm for 1 N·m, growing with the cube root: 33 mm at 400 N·m


class _Synchronisers(InputModel):
    synchroniser_width: float | None = field(
        "Room along the shaft for a synchroniser or dog clutch, from gear face to gear face",
        "mm",
        default=None,
        example=32,
        min=2,
        max=300,
        assumed=True,
    )


class Shafts(ShaftInputs, _Synchronisers):
    def suited_to(self, torque: float) -> Self:
        """With a synchroniser for this input torque, if none is given."""
        if self.synchroniser_width:  # it stays as it was made, if the torque deviates
            return self
        suited, width = self.model_copy(), max(round(_SYNCHRONISER_WIDTH * torque ** (1 / 3)), 8)
        object.__setattr__(suited, "synchroniser_width", float(width))  # still marked as not given
        return suited
