"""Nonlinear vibration of a running span, by Van der Pol averaging on its complex modes.

A mode that moves as Re(A·φ·e^iΩt) has a slowly changing amplitude A:

    (Ω/ω)·i·(A′ + δ·A) + ((ω² − Ω²)/2ω + γ·|A|²)·A + h·Ā = F

γ is the hardening by stretch, δ = c/2m the rate of decay, F the force on the mode, and h the
pumping by a tension that pulses at 2Ω. Ω/ω is kept, not set to 1: without it a runout,
whose force grows with Ω², gains a false branch far above resonance.

The method is the one that the abstract of Sokil (2010) names; the equations are derived here.
Amplitudes are checked while the stretch EA·(π·a/2L)² is at most a tenth of m·(V_critical² − V²).
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.belts.span.modes import MODES, STATIONS, Modes, Span, find_modes, rest_frequency

_TWO_PI = 2 * np.pi
_FIRST, _SECOND = np.triu_indices(MODES)
PAIRS = list(zip(_FIRST.tolist(), _SECOND.tolist(), strict=True))  # that a pulsation can pump


class Zones(NamedTuple):
    """The zones of parametric instability, in rad/s. The last axis counts the `PAIRS`."""

    detuning: NDArray[Any]  # of the pulsation, above the sum of the pair's frequencies
    pumping: NDArray[Any]  # h
    decay: NDArray[Any]
    growth: NDArray[Any]  # of the squared amplitude with the detuning, in mm² per rad/s

    @property
    def above_threshold(self) -> NDArray[Any]:
        return self.pumping > self.decay

    @property
    def half_width(self) -> Any:
        """The straight span is unstable while its detuning is within 2·√(h² − δ²)."""
        return 2 * np.sqrt(np.maximum(self.pumping**2 - self.decay**2, 0.0))


@dataclass(frozen=True)
class Averaged:
    """The coefficients of the averaged equations in SI units. The last axis counts the modes."""

    span: Span
    speed: Any
    modes: Modes
    decay: NDArray[Any]  # δ
    shapes: NDArray[Any]
    hardening: NDArray[Any]  # [i, j]: the rise of ωᵢ with |Aⱼ|²
    pumping: NDArray[Any]  # [i, j]: h for 1 N of pulsation

    @property
    def own_hardening(self) -> NDArray[Any]:
        return np.diagonal(self.hardening, axis1=-2, axis2=-1)

    def forces(self, frequency: Any, runout: float, force: float) -> tuple[Any, Any]:
        """F on each mode, and on its conjugate, which turns the other way."""
        length, rate = self.modes.length[..., 0], _TWO_PI * np.asarray(frequency)[..., None]
        speed, mass = np.asarray(self.speed)[..., None], self.span.mass_per_length
        # The moving end tilts the chord. The span is loaded by the chord's inertia and damping.
        tilt = mass * runout / 1000
        uniform = force / length + 2 * tilt * speed * (1j * rate + self.decay) / length
        sloping = tilt * rate * (rate - 2j * self.decay)
        whole, ramp = self.modes.load_integrals()
        return uniform * whole.conj() + sloping * ramp.conj(), uniform * whole + sloping * ramp

    def _detuning_and_decay(self, frequency: Any, natural: Any) -> tuple[Any, Any]:
        """(Ω² − ω²)/2ω and δ·Ω/ω."""
        ratio = _TWO_PI * np.asarray(frequency)[..., None] / natural
        return natural * (ratio**2 - 1) / 2, self.decay * ratio

    def overshoot(self, frequency: Any, runout: float, force: float) -> NDArray[Any]:
        """How far the frequency is above the tip of each mode's resonance, roughly in rad/s."""
        detuning, decay = self._detuning_and_decay(frequency, self.modes.frequencies)
        # The floor matters only far below resonance, where it keeps the sign and stays finite.
        tip = np.abs(self.forces(frequency, runout, force)[0]) / np.maximum(decay, self.decay / 2)
        return np.asarray(detuning - self.own_hardening * tip**2)

    def response(
        self, frequency: Any, runout: float, force: float, at_tip: Any = False, branch: int = 0
    ) -> Any:
        """The steady amplitude in mm, on the upper (0), unstable (1) or lower (2) branch.

        The last two are NaN where there is no overhang. Modes marked `at_tip` are at resonance.
        """
        rate, natural = _TWO_PI * np.asarray(frequency)[..., None], self.modes.frequencies
        forward, backward = self.forces(frequency, runout, force)
        detuning, decay = self._detuning_and_decay(frequency, natural)
        drive = self.own_hardening * np.abs(forward) ** 2
        rise, overhangs = _cubic_root(detuning, decay, drive, branch)
        offset = np.where(at_tip, 0.0, rise - detuning)
        # The linear response, which holds at any frequency, and what the hardening adds to it.
        resonant = forward / (natural - rate + 1j * self.decay)
        counter = backward / (natural + rate - 1j * self.decay)
        resonant += forward / (offset + 1j * decay) - forward / (1j * decay - detuning)
        motion = resonant[..., None, :] @ self.shapes + counter[..., None, :] @ self.shapes.conj()
        size = np.abs(1000 * motion[..., 0, :] + runout * (1 - STATIONS)).max(axis=-1)
        return np.where(overhangs.any(axis=-1), size, np.nan) if branch else size

    def zones(self, frequency: Any, pulsation: float) -> Zones:
        """With equal decay, two modes that are pumped together settle at equal |A|."""
        i, j, gamma = _FIRST, _SECOND, self.hardening
        natural, distinct = self.modes.frequencies, i != j
        detuning, decay = self._detuning_and_decay(frequency, natural[..., i] + natural[..., j])
        rise = gamma[..., i, i] + gamma[..., j, j] + distinct * 2 * gamma[..., i, j]
        pumping = pulsation * self.pumping[..., i, j]
        # Most pairs lie far above the pulsation, and their heights are costly and never used.
        reached = (detuning + 2 * pumping > 0).reshape(-1, len(PAIRS)).any(axis=0)
        envelopes, height = 1000 * np.abs(self.shapes), np.ones_like(rise)
        for n in np.flatnonzero(reached):
            both = envelopes[..., i[n], :] + distinct[n] * envelopes[..., j[n], :]
            height[..., n] = both.max(axis=-1)
        return Zones(*np.broadcast_arrays(detuning, pumping, decay, height**2 / rise))


def average(span: Span, speed: Any) -> Averaged:
    """The averaged equations of a span that runs at `speed`, in m/s."""
    modes = find_modes(span, speed)
    plain, crossed = modes.slope_integrals()
    own = np.diagonal(plain, axis1=-2, axis2=-1)
    mutual = (own[..., None] * own[..., None, :] + plain**2 + crossed**2) / 2
    hardening = span.axial_stiffness / (2 * modes.length) * mutual * (1 - np.eye(MODES) / 2)
    decay = np.asarray(_TWO_PI * span.damping_ratio * rest_frequency(span))[..., None]
    return Averaged(span, speed, modes, decay, modes.shapes(), hardening, np.abs(crossed) / 2)


def _cubic_root(detuning: Any, decay: Any, drive: Any, branch: int) -> tuple[Any, Any]:
    """A real y with y·((y − detuning)² + decay²) = drive, largest first; and if there are three."""
    p = (decay**2 - detuning**2 / 3) / 3
    q = (drive - 2 * detuning * (detuning**2 / 9 + decay**2) / 3) / 2
    discriminant = q**2 + p**3
    # Three real roots need a positive detuning. Asking for it shuts out rounding error.
    root, three = np.sqrt(np.abs(discriminant)), (discriminant < 0) & (detuning > 0) & (drive > 0)
    one = np.cbrt(q + root) + np.cbrt(q - root)
    of_three = 2 * np.sqrt(np.abs(p)) * np.cos((np.arctan2(root, q) - _TWO_PI * branch) / 3)
    return 2 * detuning / 3 + np.where(three, of_three, one), three


def forced_amplitude(
    span: Span, speed: Any, frequency: Any, *, runout: float = 0.0, force: float = 0.0
) -> Any:
    """The largest steady amplitude anywhere along the span, in or out of resonance, in mm.

    It sums the modes of the averaged equation with h = 0, on the upper branch of any overhang.
    `runout` (mm) is the amplitude of the end where the belt enters, and `force` (N) that of a load
    spread evenly along the span. `speed` is in m/s, below the critical; `frequency` is in Hz.
    A slow force bends a string by F·L/8T:

    >>> round(float(forced_amplitude(Span(250, 500, 0.1, 0, 0, 0.02), 0, 0, force=4)), 2)
    1.0
    """
    return average(span, speed).response(frequency, runout, force)


def parametric_amplitude(span: Span, speed: Any, frequency: Any, pulsation: float) -> Any:
    """The amplitude that grows from a straight span when its tension pulses, in mm; 0 if stable.

    It is the stable branch of the averaged equation with F = 0, within a zone of instability.
    Only the first zones are modelled: a mode's near 2ωᵢ, and a pair's near ωᵢ + ωⱼ. The tension
    has the amplitude `pulsation` (N) at `frequency` (Hz). `speed` is in m/s, below the critical.

    >>> span = Span(250, 500, 0.1, 0, 80e3, 0.02)
    >>> parametric_amplitude(span, 0, [90, 100], 40).round(2).tolist()
    [0.0, 5.41]
    """
    zones = average(span, speed).zones(frequency, pulsation)
    unstable = np.abs(zones.detuning) < zones.half_width
    squared = zones.growth * (zones.detuning + zones.half_width)
    return np.sqrt(np.where(unstable, squared, 0.0)).max(axis=-1)


def backbone(span: Span, speed: float, amplitude: Any, mode: int = 1) -> Any:
    """The frequency of a mode's free vibration at an amplitude, in Hz.

    Ω² = ω² + 2ω·γ·|A|²: the averaged equation with δ = h = F = 0. For a standing string,
    (Ω/ω)² = 1 + (3/16)·π²·(EA/T)·(a/L)².
    `amplitude` is in mm, and `speed` in m/s, below the critical. `mode` counts from 1 to 8.

    >>> round(float(backbone(Span(250, 500, 0.1, 0, 80e3), 0, 5)), 2)
    51.46
    """
    averaged, n = average(span, speed), mode - 1
    natural = averaged.modes.frequencies[n]
    size = amplitude / 1000 / np.abs(averaged.shapes[n]).max()
    return np.sqrt(natural * (natural + 2 * averaged.own_hardening[n] * size**2)) / _TWO_PI


def forced_branches(
    span: Span, speed: float, frequency: Any, *, runout: float = 0.0, force: float = 0.0
) -> tuple[Any, Any, Any]:
    """The upper, unstable and lower branch of the resonance curve, as amplitudes in mm.

    They are the roots of |A|²·(((ω² − Ω²)/2ω + γ·|A|²)² + (δ·Ω/ω)²) = |F|², from the averaged
    equation. The last two are NaN where there is no overhang. Arguments as in `forced_amplitude`.

    >>> span = Span(250, 500, 0.1, 0, 80e3, 0.02)
    >>> np.round(forced_branches(span, 0, 55, force=2), 1).tolist()
    [10.0, 8.4, 2.6]
    """
    averaged = average(span, speed)
    upper, unstable, lower = (
        averaged.response(frequency, runout, force, branch=branch) for branch in range(3)
    )
    return upper, unstable, lower


def parametric_branches(
    span: Span, speed: float, frequency: Any, pulsation: float, mode: int = 1
) -> tuple[Any, Any]:
    """One mode's stable and unstable amplitude under a pulsing tension, in mm; NaN if it has none.

    γ·|A|² = (Ω² − ω²)/2ω ± √(h² − (δ·Ω/ω)²): the averaged equation with F = 0, where 2Ω is the
    pulsation's frequency. Arguments as in `parametric_amplitude`; `mode` counts from 1 to 8.

    >>> span = Span(250, 500, 0.1, 0, 80e3, 0.02)
    >>> np.round(parametric_branches(span, 0, 105, 40), 2).tolist()
    [8.49, 3.81]
    """
    zones = np.array(average(span, speed).zones(frequency, pulsation))
    zone = Zones(*zones[..., PAIRS.index((mode - 1, mode - 1))])
    half_width = np.where(zone.above_threshold, zone.half_width, np.nan)
    with np.errstate(invalid="ignore"):
        stable = np.sqrt(zone.growth * (zone.detuning + half_width))
        return stable, np.sqrt(zone.growth * (zone.detuning - half_width))
