"""What a study says about a V-belt drive."""

from typing import Literal

from problems.belts.duty import (
    Duty,
    centre_tolerance_field,
    ratio_tolerance_field,
    service_factor_field,
)
from synth import field

_START_RESERVE = 1.5  # times the design torque, which a belt bears while starting: Optibelt's rule


class Inputs(Duty):
    ratio_tolerance: float = ratio_tolerance_field(default=3)  # half a step of the diameters
    centre_tolerance: float = centre_tolerance_field(default=10)
    service_factor: float = service_factor_field(default=1.3)
    pulleys: Literal["stock", "any"] = field(
        "Kind of pulleys: from stock, or of any standard diameter and number of grooves",
        default="stock",
    )

    @property
    def design_factor(self) -> float:
        """The service factor, or more where the start asks for it."""
        return max(self.service_factor, self.starting_share / _START_RESERVE)
