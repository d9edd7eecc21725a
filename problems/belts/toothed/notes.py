"""What both toothed-belt problems tell the user when the model is near its edge."""

import numpy as np

from problems.belts.toothed import relations as toothed
from synth import Problem

USUAL_CONCENTRATION = 1.5  # the paper allows 1.5 to 1.6


def concentration_limit(problem: Problem) -> float:
    limit = problem.limits.get("load_concentration")
    return USUAL_CONCENTRATION if limit is None or limit.max is None else limit.max


def on_window(mesh: toothed.Mesh, limit: float, error: float, has_window: bool) -> list[str]:
    if has_window:
        under = f", under the pitch error of ±{error:g} mm" if error else ""
        return [
            f"The window holds the corrections that keep load_concentration to {limit:g}{under}."
        ]
    least = float(np.max(mesh.load_concentration(mesh.ideal_correction)))
    if least > limit:
        return [
            f"There is no window: with {mesh.teeth} teeth in mesh, even the ideal correction "
            f"leaves load_concentration at {least:.4g}, above {limit:g}. "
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
    module, offset = toothed.module_of(pitch), toothed.standard_cord_offset(pitch)
    if module > toothed.LARGEST_MODULE:
        return [
            f"Module {module:g} is outside the range of the paper's cord offsets, which ends at "
            f"{toothed.LARGEST_MODULE:g}. The tip diameter assumes {offset:g} mm: give cord_offset."
        ]
    return [
        f"The tip diameter takes the paper's cord offset of {offset:g} mm for module {module:g}. "
        "Other belt families differ: check it, and give cord_offset, before cutting a pulley."
    ]
