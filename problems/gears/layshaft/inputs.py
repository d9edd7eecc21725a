"""The inputs of `layshaft-gearbox`: those of any gearbox, and its constant mesh's."""

from typing import Any, ClassVar

from problems.gears.gearbox import inputs as box
from synth import field


class ShaftDiameters(box.ShaftDiameters):
    layshaft: float = box.shaft_diameter_field("Layshaft's diameter under its gears", "Layshaft")


def _split(end: str, default: float) -> Any:
    label = f"{end} constant-mesh ratio"
    return field(f"{label} that is tried", default=default, min=0.2, max=10, label=label)


class Inputs(box.BoxInputs):
    has_layshaft: ClassVar[bool] = True
    ranges: ClassVar[tuple[str, ...]] = (*box.BoxInputs.ranges, "constant_mesh_ratio")

    shaft_diameters: ShaftDiameters = box.shaft_diameters_field()
    min_constant_mesh_ratio: float = _split("Least", 1.0)
    max_constant_mesh_ratio: float = _split("Greatest", 3.0)

    def split_range(self) -> tuple[float, float]:
        return self.min_constant_mesh_ratio, self.max_constant_mesh_ratio
