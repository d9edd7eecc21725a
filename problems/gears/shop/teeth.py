"""The teeth of one gear, as they are cut."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from problems.gears.geometry import (
    Rack,
    allowance_as_shift,
    form_depth,
    shaper_sizes,
    tip_and_root,
)
from problems.gears.shaper import Shaper, set_up_shaper
from problems.gears.undercut import undercut_curvature
from synth.authoring import Design

RIGHT, LEFT = 1, -1


@dataclass(frozen=True)
class Teeth:
    """A ring has a negative `count`, and the shift of ISO 21771. Diameters are positive, in mm."""

    rack: Rack
    count: int
    module: float
    helix_angle: float
    shift: float
    tip_diameter: float
    face_width: float
    hand: int = RIGHT

    @classmethod
    def of(cls, rack: Rack, pair: Design, gear: int, hand: int) -> Self:
        """Gear 1 or 2 of a rated pair."""
        count, shift, tip = (pair[f"{name}_{gear}"] for name in ("teeth", "shift", "tip_diameter"))
        width = pair.get(f"width_{gear}", pair["face_width"])
        return cls(rack, int(count), pair["module"], pair["helix_angle"], shift, tip, width, hand)

    @cached_property
    def is_ring(self) -> bool:
        return self.count < 0

    @cached_property
    def alpha_n(self) -> float:
        return math.radians(self.rack.pressure_angle)

    @cached_property
    def cos_beta(self) -> float:
        return math.cos(math.radians(self.helix_angle))

    @cached_property
    def alpha_t(self) -> float:
        return math.atan(math.tan(self.alpha_n) / self.cos_beta)

    @cached_property
    def beta_b(self) -> float:
        return math.asin(math.sin(math.radians(self.helix_angle)) * math.cos(self.alpha_n))

    @cached_property
    def reference_diameter(self) -> float:
        return abs(self.count) * self.module / self.cos_beta

    @cached_property
    def base_diameter(self) -> float:
        return self.reference_diameter * math.cos(self.alpha_t)

    @cached_property
    def root_diameter(self) -> float:
        reference = math.copysign(self.reference_diameter, self.count)
        return float(abs(tip_and_root(reference, self.module, self.shift, self.rack)[1]))

    @cached_property
    def twist(self) -> float:
        """From one face to the other, in radians: anticlockwise for a right hand."""
        along_the_circle = self.face_width * math.tan(math.radians(self.helix_angle))
        return self.hand * 2 * along_the_circle / self.reference_diameter

    def shift_at(self, allowance: float) -> float:
        """The generating shift x_E of teeth that are thicker by this much, in mm."""
        return float(
            self.shift + allowance_as_shift(allowance, self.module, math.tan(self.alpha_n))
        )

    @cached_property
    def generating_shift(self) -> float:
        return self.shift_at(self.rack.thickness_allowance)

    def half_angle(self, allowance: float) -> float:
        """Of a tooth at the base circle, or of a ring's tooth space."""
        thickening = 2 * self.shift_at(allowance) * math.tan(self.alpha_n) / self.count
        involute = math.tan(self.alpha_t) - self.alpha_t
        return math.pi / 2 / abs(self.count) + thickening + involute

    @cached_property
    def rack_tip(self) -> tuple[float, float, float, float, float]:
        """The tool of an external gear, as `fillet_point` takes it."""
        depth = form_depth(self.rack) - self.generating_shift
        radius = self.count / (2 * self.cos_beta)
        return radius, self.alpha_n, self.cos_beta, depth, self.rack.root_radius

    @cached_property
    def shaper(self) -> Shaper:
        """The tool of a ring, in the transverse section and in transverse modules."""
        teeth, tip_radius = shaper_sizes(self.rack, float(-self.count))
        shift, dedendum = self.generating_shift * self.cos_beta, self.rack.dedendum * self.cos_beta
        return set_up_shaper(
            float(-self.count), shift, self.alpha_t, dedendum, teeth, tip_radius * self.cos_beta
        )

    @cached_property
    def form_diameter(self) -> float:
        """Where the involute meets the fillet, or the undercut."""
        if self.is_ring:
            return 2 * self.shaper.form_radius * self.module / self.cos_beta
        radius, _, _, depth, _ = self.rack_tip
        curvature = radius * math.sin(self.alpha_t) - depth / math.sin(self.alpha_t)
        if curvature < 0:
            curvature = undercut_curvature(*map(float, self.rack_tip))
        return math.hypot(self.base_diameter, 2 * curvature * self.module)

    def angle_of_mate(self, angle: float, towards: float, mate: "Teeth") -> float:
        """How far a mate is turned, when these external teeth are turned by `angle`.

        They touch it in the direction `towards`. An outline that is not turned has the middle of a
        tooth at angle 0, or in a ring that of a space. All are in radians.
        """
        rolled = (towards - angle) * self.count / mate.count
        return towards + rolled + (0 if mate.is_ring else math.pi + math.pi / mate.count)
