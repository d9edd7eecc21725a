"""What both toothed-belt problems tell the user when the model is near its edge."""

import numpy as np

from problems.belts.toothed.relations import Mesh, known_cord_offset, module_of


def on_window(mesh: Mesh, limit: float, error: float, has_window: bool) -> list[str]:
    if has_window:
        under = f", under the pitch error of ±{error:g} mm" if error else ""
        return [
            f"The window holds the corrections that keep load_concentration to {limit:g}{under}."
        ]
    lowest = float(np.max(mesh.load_concentration(mesh.ideal_correction)))
    if lowest > limit:
        return [
            f"There is no window: with {mesh.teeth} teeth in mesh, even the ideal correction "
            f"leaves load_concentration at {lowest:.4g}, above {limit:g}. "
            "Use a stiffer cord or softer teeth, or judge the belt by peak_tooth_load."
        ]
    if mesh.teeth == 1 and mesh.layer == "discrete":
        return ["A single tooth carries the whole load at any correction: the window has no ends."]
    return [
        f"There is no window: no one correction keeps load_concentration to {limit:g} for every "
        "load and pitch error. Reduce the error, or leave out loads too light to matter."
    ]


def on_cord_offset(pitch: float, given: float | None) -> list[str]:
    if given is not None:
        return []
    if (offset := known_cord_offset(None, pitch)) is None:
        return [
            "There is no tip diameter, as the belt's cord offset is not known. Give cord_offset, "
            "which a maker may call the pitch line differential."
        ]
    return [
        f"The tip diameter takes the paper's cord offset of {offset:g} mm for module "
        f"{module_of(pitch):g}. Check it, and give cord_offset, before cutting a pulley."
    ]
