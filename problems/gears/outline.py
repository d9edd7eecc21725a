"""The outline of a gear's teeth, for drawings."""

import math

import numpy as np

from synth.authoring import Array, Design

_FLANK_POINTS = 7


def gear_outline(pair: Design, gear: int, pressure_angle: float) -> Array:
    """The transverse section as complex points, with a tooth's middle on the real axis.

    An internal gear has the middle of a space there.
    """
    teeth, shift, tip, root, reference = (
        pair[f"{name}_{gear}"]
        for name in ("teeth", "shift", "tip_diameter", "root_diameter", "reference_diameter")
    )
    if teeth < 0:  # its spaces are the teeth of an external gear
        teeth, shift, tip, root = -teeth, -shift, root, tip
    tan_alpha_n = math.tan(math.radians(pressure_angle))
    alpha_t = math.atan(tan_alpha_n / math.cos(math.radians(pair["helix_angle"])))
    base = reference * math.cos(alpha_t)
    diameters = np.append(root, np.linspace(max(base, root), tip, _FLANK_POINTS))
    alpha = np.arccos(np.minimum(base / diameters, 1.0))
    half = (math.pi / 2 + 2 * shift * tan_alpha_n) / teeth
    half = half + math.tan(alpha_t) - alpha_t - (np.tan(alpha) - alpha)
    flank = diameters / 2 * np.exp(-1j * half)
    tooth = np.concatenate([flank, flank[::-1].conj()])
    return np.ravel(np.exp(2j * np.pi * np.arange(teeth) / teeth)[:, None] * tooth)
