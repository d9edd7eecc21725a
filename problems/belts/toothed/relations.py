"""How the teeth of a belt share its load, after Gurevich & Bakhanovich (2014).

Forces are in N per mm of belt width, and lengths in mm. `cord_stiffness` is EF in N/mm,
`tooth_stiffness` is EZ in MPa, and `correction` is Δt: the pulley's pitch minus the belt's.
Arguments may be arrays.

With β = √(EZ·t/EF), both models give the load on the tooth x pitches from the middle of the arc,
towards the tight side, as

    P(x) = (F·β/2)·cosh(θx)/sinh(θz₀/2) − (Δt − Δt*)·(EZ/β)·sinh(θx)/cosh(θz₀/2)

The continuous layer has θ = β and |x| ≤ z₀/2; this is the paper's eq. 11. Tooth by tooth,
θ = 2·asinh(β/2) and |x| ≤ (z₀ − 1)/2. Both are linear: they hold while no tooth's load is negative.
"""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

Layer: TypeAlias = Literal["continuous", "discrete"]

SOURCE = (
    "Gurevich, Yu. E. & Bakhanovich, A. G. (2014). Research of a loading of transmissions by "
    "flexible link by an integral method. In Russian."
)
SMALL_STRAIN = 2.0  # %: of the cord, up to which it is taken as linear
_PAPERS_MODULES = (2, 3, 4, 5, 7, 10)  # mm: the series of belts whose cord offsets it gives
PERMISSIBLE_CONCENTRATION = 1.5  # the paper allows 1.5 to 1.6


def ideal_pitch_correction(
    load: Any, pitch: Any, cord_stiffness: Any, slack_tension: Any = 0.0
) -> Any:
    """Pulley pitch minus belt pitch that loads the first and last tooth equally, in mm.

    Δt* = (F/2 + F₂)·t/EF, with t in mm, and F, F₂ and EF in N per mm of belt width.
    Gurevich & Bakhanovich (2014), eq. 14, simplified; F₂ adds its own stretch of the cord.

    >>> round(ideal_pitch_correction(32, 21.99, 11_000), 4)
    0.032
    """
    return (load / 2 + slack_tension) * pitch / cord_stiffness


def diameter_correction(correction: Any, pulley_teeth: Any) -> Any:
    """What a pitch correction adds to the pulley's tip diameter, in mm.

    Δd = Δt·z/π, with Δt in mm: each of the z pitches round the pulley grows by Δt.

    >>> round(diameter_correction(0.032, 24), 3)
    0.244
    """
    return correction * pulley_teeth / np.pi


def standard_cord_offset(pitch: float) -> float:
    """The distance δ from the cord's axis to the belt's land, in mm, for a pitch in mm.

    It is 0.6 mm below module 4, and 0.8 mm from module 4 to 10. Other belt families differ.
    Gurevich & Bakhanovich (2014).

    >>> standard_cord_offset(9.42), standard_cord_offset(12.56)
    (0.6, 0.8)
    """
    return 0.6 if module_of(pitch) < 4 else 0.8


def known_cord_offset(given: float | None, pitch: float) -> float | None:
    """The belt's own, or else the paper's if it is one of the paper's belts."""
    is_papers = given is None and module_of(pitch) in _PAPERS_MODULES
    return standard_cord_offset(pitch) if is_papers else given


def module_of(pitch: float) -> float:
    """t/π to 0.01 mm, since catalogues round the pitch."""
    return round(pitch / np.pi, 2)


def tip_diameter(pitch: Any, pulley_teeth: Any, cord_offset: Any, correction: Any = 0.0) -> Any:
    """The diameter over the teeth of a corrected pulley, in mm.

    d_a = z·t/π − 2δ + Δt·z/π, with the pitch t, the cord offset δ and Δt in mm.
    Gurevich & Bakhanovich (2014).

    >>> round(tip_diameter(7 * np.pi, 24, 0.8, 0.032), 3)
    166.644
    """
    return (
        pitch * pulley_teeth / np.pi
        - 2 * cord_offset
        + diameter_correction(correction, pulley_teeth)
    )


@dataclass(frozen=True)
class Mesh:
    """The loads on the `teeth` teeth of a belt that are in mesh with one pulley.

    `pitch` is in mm and `tooth_stiffness` in MPa. `cord_stiffness`, `load` and `slack_tension` are
    in N per mm of belt width. The module's docstring gives P(x) for each `layer`; it holds while
    `least_load` is not negative. Gurevich & Bakhanovich (2014), eq. 11.

    >>> mesh = Mesh(21.99, 11_000, 5.5, teeth=10, load=32)
    >>> [round(float(mesh.load_concentration(dt)), 3) for dt in (0, mesh.ideal_correction)]
    [1.342, 1.09]
    """

    pitch: Any
    cord_stiffness: Any
    tooth_stiffness: Any
    teeth: Any
    load: Any
    slack_tension: Any = 0.0
    layer: Layer = "continuous"

    @property
    def ideal_correction(self) -> Any:
        """Δt*, in mm, which loads the first and last tooth equally."""
        return ideal_pitch_correction(
            self.load, self.pitch, self.cord_stiffness, self.slack_tension
        )

    @property
    def cord_strain(self) -> Any:
        """The strain of the cord on the tight side, in per cent."""
        return 100 * (self.load + self.slack_tension) / self.cord_stiffness

    def load_at(self, position: Any, correction: Any) -> Any:
        """The load per pitch at `position` pitches from the slack end. Tooth k is at k − ½."""
        even, odd = self._shapes(position - self.teeth / 2)
        return self.load * even - (correction - self.ideal_correction) * odd

    def tooth_loads(self, correction: float) -> Any:
        """The load on each tooth, from the slack end, for one mesh. They add up to `load`."""
        loads = self.load_at(np.arange(self.teeth) + 0.5, correction)
        if self.layer == "discrete":
            return loads
        return loads * np.sinh(self._beta / 2) / (self._beta / 2)  # the integral over a pitch

    def load_concentration(self, correction: Any, pitch_error: Any = 0.0) -> Any:
        """Ψ, the peak load over the mean, at the worse end of Δt ± `pitch_error`.

        The load is convex wherever it is positive, so it peaks at an end of the arc.
        """
        even, odd = self._shapes(self._end)
        mismatch = np.abs(correction - self.ideal_correction) + pitch_error
        return self.teeth * (even + mismatch * odd / self.load)

    def permissible_mismatch(self, limit: Any) -> Any:
        """How far Δt may deviate from Δt* before Ψ passes `limit`; negative if it always does."""
        even, odd = self._shapes(self._end)
        margin = (limit / self.teeth - even) * self.load
        with np.errstate(divide="ignore", invalid="ignore"):  # a single tooth feels no mismatch
            return np.where(odd > 0, margin / odd, np.copysign(np.inf, margin))

    def least_load(self, correction: Any, pitch_error: Any = 0.0) -> Any:
        """The load on the tooth that carries least, at the worse end of Δt ± `pitch_error`."""
        mismatch = np.abs(correction - self.ideal_correction) + pitch_error
        theta, beta = self._decay, self._beta
        # P = a·cosh θx − b·sinh θx is least where tanh θx = b/a, or failing that at the end.
        ratio = 2 * mismatch * self.tooth_stiffness * np.tanh(theta * self.teeth / 2)
        with np.errstate(divide="ignore"):
            x = np.arctanh(np.minimum(ratio / (self.load * beta**2), 1.0)) / theta
        x = np.minimum(x, self._end)
        if self.layer == "discrete":
            x = self._end - np.round(self._end - x)
        even, odd = self._shapes(x)
        return self.load * even - mismatch * odd

    @property
    def _beta(self) -> Any:
        return np.sqrt(self.tooth_stiffness * self.pitch / self.cord_stiffness)

    @property
    def _decay(self) -> Any:
        return 2 * np.arcsinh(self._beta / 2) if self.layer == "discrete" else self._beta

    @property
    def _end(self) -> Any:
        return (self.teeth - 1) / 2 if self.layer == "discrete" else self.teeth / 2

    def _shapes(self, x: Any) -> tuple[Any, Any]:
        """P(x) per unit of F, and per unit of Δt* − Δt. No exponent is positive: no overflow."""
        theta, beta = self._decay, self._beta
        tight, slack = (np.exp(theta * (side * x - self.teeth / 2)) for side in (1, -1))
        fall = -np.expm1(-theta * self.teeth)
        return (
            beta / 2 * (tight + slack) / fall,
            self.tooth_stiffness / beta * (tight - slack) / (2 - fall),
        )


def best_pitch_correction(
    loads: Any, pitch: float, cord_stiffness: float, slack_tension: float = 0, error: float = 0
) -> float:
    """The Δt, in mm, that minimises the worst Ψ over several loads and a pitch error of ± `error`.

    Ψ rises as (|Δt − Δt*| + e)/F, so the lightest load l and the heaviest h set it:
    Δt = max(Δt*_l, ((Δt*_l − e)·F_h + (Δt*_h + e)·F_l) / (F_l + F_h)).
    With no error, that is Δt* for their harmonic mean. Lengths are in mm, and forces in N/mm.

    >>> round(best_pitch_correction([16, 32], 21.99, 11_000), 4)
    0.0213
    """
    light, heavy = float(np.min(loads)), float(np.max(loads))
    low, high = (
        ideal_pitch_correction(load, pitch, cord_stiffness, slack_tension)
        for load in (light, heavy)
    )
    return float(max(low, ((low - error) * heavy + (high + error) * light) / (light + heavy)))
