"""The idler as a cam: the rim that gives the belt's path a wanted change of length.

A rim is its mean radius and the harmonics of its support function, as in `path`. Units: mm.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from problems.belts.idler.dynamics import orders, spectrum, waveform
from problems.belts.idler.path import Layout, path_over_a_turn

MIN_RADIUS_FRACTION = 0.2  # of the mean radius: for the curvature, and the distance to the axle
_STEPS = 360
_REGULARISATION = 1e-3  # of the first harmonic's gain; a harmonic with less cannot be produced


def curvature_radius(radius: Any, harmonics: Any, steps: int = _STEPS) -> Any:
    """The rim's radius of curvature at even steps round it, in mm. A convex rim's is positive.

    ρ = h + h″ = r + Re Σ (1 − n²)·cₙ·e^inu, as for any curve with the support function h.
    `radius` r and `harmonics` cₙ are in mm. `steps` must be above twice the highest n.

    >>> curvature_radius(40, np.array([5.0, 2.0]), 8)[:3].round(9).tolist()
    [34.0, 40.0, 46.0]
    """
    return radius + waveform(harmonics * (1 - orders(harmonics) ** 2), steps)


def rim(layout: Layout, harmonics: Any, inset: float = 0.0, steps: int = 720) -> Any:
    """The rim's points x + iy about the axle, in mm, as installed at the start of a cycle.

    The envelope of the tangents: h(u) along each normal, and h′(u) across it. The rim must be
    convex. `harmonics` are in mm, as is `inset`, from the belt's pitch line to the metal.

    >>> layout = Layout(80, 110, 600, position=300, depth=100, radius=40)
    >>> np.abs(rim(layout, np.array([2.0]), steps=4)).round(2).tolist()
    [42.0, 40.05, 38.0, 40.05]
    """
    support = layout.radius - inset + waveform(harmonics, steps)
    slope = waveform(1j * orders(harmonics) * harmonics, steps)
    normal = layout.facing + layout.side * 2 * np.pi * np.arange(steps) / steps
    return (support + 1j * layout.side * slope) * np.exp(1j * normal)


def path_steps(harmonics: Any) -> int:
    """Enough samples of a turn to hold twice the highest harmonic, with a margin."""
    return 4 * int(np.shape(harmonics)[-1]) + 12


@dataclass(frozen=True)
class Cam:
    harmonics: Any  # of a convex rim with the axle well inside it
    wanted: Any  # the same, unless the rim had to be flattened to get there


def synthesise(layout: Layout, stretch: Any, inset: float = 0.0) -> Cam:
    """The cam that changes the path's length by the complex amplitudes `stretch`, all in mm.

    cₙ = δLₙ·n/(2·sin(n·wrap/2)), the inverse of `path_over_a_turn` to first order, corrected twice
    on the exact path. `stretch` has a row for each layout, and `inset` is as in `rim`. A rim that
    would be too pointed, or too near its axle, is flattened and gives less.

    >>> layout = Layout(80, 110, 600, position=300, depth=100, radius=40)
    >>> np.abs(synthesise(layout, np.array([[1.363]])).harmonics).round(2).tolist()
    [[2.0]]
    """
    wrap, radius = np.reshape(layout.wrap, (-1, 1)), np.reshape(layout.radius, (-1, 1))
    gain = 2 * np.sin(orders(stretch) * wrap / 2) / orders(stretch)
    inverse = gain / (gain**2 + (_REGULARISATION * wrap) ** 2 + 1e-12)
    max_drop = (1 - MIN_RADIUS_FRACTION) * np.maximum(radius - inset, 0.0)
    wanted = stretch * inverse
    for _ in range(2):
        harmonics = _flattened(wanted, max_drop)
        found = spectrum(path_over_a_turn(layout, harmonics, path_steps(harmonics))[0])
        wanted = (stretch - found[:, : gain.shape[1]] + gain * harmonics) * inverse
    return Cam(_flattened(wanted, max_drop), wanted)


def _flattened(harmonics: Any, max_drop: Any) -> Any:
    """Scaled down until neither h + h″ nor h is more than `max_drop` below the mean radius."""

    def scale(wave: Any) -> Any:
        return np.minimum(max_drop / np.maximum(-wave.min(axis=1, keepdims=True), 1e-12), 1.0)

    lobes = np.where(orders(harmonics) > 1, scale(curvature_radius(0.0, harmonics)), 1.0)
    return harmonics * lobes * scale(waveform(harmonics * lobes, _STEPS))
