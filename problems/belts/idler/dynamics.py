"""Two pulleys that swing on the belt's spans, in steady vibration.

With x = R₁φ₁ − R₂φ₂, and δL the length that the idler adds to the slack span:

    Δσ₁ = x/k₁        J₁·φ₁″ = M₁ − A·R₁·(Δσ₁ − Δσ₂)
    Δσ₂ = (δL − x)/k₂        J₂·φ₂″ = A·R₂·(Δσ₁ − Δσ₂) − M₂

Mamatova, eqs. 2 to 5, with δL and damping added. Units: mm, MPa, N·m, kg·m², Hz and rpm.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np


def tight_compliance(length: Any, modulus: float, radius: float, friction: float, arc: Any) -> Any:
    """The stretch of the tight span and the driven pulley's creep arc for 1 MPa, in mm/MPa.

    k₁ = l/E + R₂/(f·E)·(1 − e^(−f·φ₀)), with l and R₂ in mm, E in MPa and the arc φ₀ in radians,
    at most the wrap. Mamatova, eq. 2, which prints 1/E for l/E.

    >>> round(float(tight_compliance(600, 120, 110, 0.4, 1.0)), 3)
    5.756
    """
    return (length - radius * np.expm1(-friction * arc) / friction) / modulus


def slack_compliance(length: Any, modulus: float, radius: float, friction: float, arc: Any) -> Any:
    """The stretch of the slack span and the driver's creep arc for 1 MPa, in mm/MPa.

    k₂ = l/E + R₁/(f·E)·(e^(f·φ₀) − 1), with l and R₁ in mm, E in MPa and the arc φ₀ in radians,
    at most the wrap. Mamatova, eq. 2, which prints 1/E for l/E, and a negative exponent.

    >>> round(float(slack_compliance(600, 120, 80, 0.4, 1.0)), 3)
    5.82
    """
    return (length + radius * np.expm1(friction * arc) / friction) / modulus


def bush_compliance(stiffness: Any, area: float, wrap: Any) -> Any:
    """What the idler's bush adds to the slack span's compliance k₂, in mm/MPa.

    A·(2·sin(wrap/2))²/c, with the radial stiffness c in N/mm, the belt's area A in mm² and the wrap
    in radians. A stress σ pushes on the idler with 2·A·σ·sin(wrap/2), and a small deflection frees
    2·sin(wrap/2) times as much belt.

    >>> round(float(bush_compliance(500, 250, np.pi)), 3)
    2.0
    """
    return area * (2 * np.sin(wrap / 2)) ** 2 / stiffness


@dataclass(frozen=True)
class Response:
    """Complex amplitudes about the mean: stresses in MPa and speeds in rpm."""

    tight_stress: Any
    slack_stress: Any
    driver_speed: Any
    driven_speed: Any


@dataclass(frozen=True)
class Drive:
    """Two pulleys joined by the belt's spans. An infinite inertia keeps the driver's speed steady.

    Radii are in mm, inertias in kg·m², the area in mm², and compliances, which may be arrays, in
    mm/MPa.
    """

    driver_radius: float
    driven_radius: float
    driver_inertia: float
    driven_inertia: float
    area: float
    tight_compliance: Any
    slack_compliance: Any
    bush_compliance: Any = 0.0
    # Each spring has a viscous damper beside it, of 2ζ/ω times its stiffness at the natural ω.
    belt_damping_ratio: float = 0.0
    bush_damping_ratio: float = 0.0

    @property
    def _inverse_masses(self) -> tuple[float, float]:
        """R²/J: the acceleration of each rim for 1 N, in mm/s²."""
        return (
            self.driver_radius**2 / self.driver_inertia / 1000,
            self.driven_radius**2 / self.driven_inertia / 1000,
        )

    @property
    def natural_frequency(self) -> Any:
        """The frequency at which the pulleys swing freely against each other, in Hz.

        ω² = A·(1/k₁ + 1/k₂)·(R₁²/J₁ + R₂²/J₂), with the bush in k₂.
        It is the non-zero eigenvalue of Mamatova's eq. 3.

        >>> round(float(Drive(80, 110, 0.02, 0.033, 250, 5, 5).natural_frequency), 2)
        41.71
        """
        springs = 1 / self.tight_compliance + 1 / (self.slack_compliance + self.bush_compliance)
        return np.sqrt(self.area * springs * sum(self._inverse_masses)) / (2 * np.pi)

    def respond(
        self, frequency: Any, stretch: Any = 0.0, driver_torque: float = 0.0, load: float = 0.0
    ) -> Response:
        """The steady response to δL (mm), M₁ and M₂ (N·m) of these amplitudes, at one frequency.

        It solves the module's equations for a motion e^iωt. `frequency` is in Hz, and above 0.
        Far below resonance the spans share a stretch, so Δσ = δL/(k₁ + k₂):

        >>> drive = Drive(80, 110, 0.02, 0.033, 250, 5, 5)
        >>> round(float(abs(drive.respond(0.1, stretch=1.0).tight_stress)), 3)
        0.1
        """
        lag = 2j * frequency / self.natural_frequency
        belt, bush = 1 + lag * self.belt_damping_ratio, 1 + lag * self.bush_damping_ratio
        tight = belt / self.tight_compliance
        slack = 1 / (self.slack_compliance / belt + self.bush_compliance / bush)
        driver, driven = self._inverse_masses
        push, drag = 1000 * driver_torque / self.driver_radius, 1000 * load / self.driven_radius
        rate, coupling = 2 * np.pi * frequency, self.area * (driver + driven)
        x = coupling * slack * stretch + driver * push + driven * drag
        x = x / (coupling * (tight + slack) - rate**2)
        pull = self.area * (tight * x - slack * (stretch - x))
        to_rpm = 30 / np.pi / (1j * rate)
        return Response(
            tight_stress=tight * x,
            slack_stress=slack * (stretch - x),
            driver_speed=to_rpm * driver * (push - pull) / self.driver_radius,
            driven_speed=to_rpm * driven * (pull - drag) / self.driven_radius,
        )


def spectrum(wave: Any) -> Any:
    """The complex amplitudes aₙ, from n = 1, of one cycle of a wave, in the wave's own unit.

    wave = mean + Re Σ aₙ·e^inτ, by the discrete Fourier transform. The last axis holds evenly
    spaced samples, which must be more than twice as many as the order of the highest harmonic.

    >>> np.abs(spectrum(np.array([7.0, 5.0, 3.0, 5.0]))).round(9).tolist()
    [2.0]
    """
    steps = wave.shape[-1]
    return np.fft.rfft(wave)[..., 1 : (steps + 1) // 2] * (2 / steps)


def waveform(amplitudes: Any, steps: int) -> Any:
    """Re Σ aₙ·e^inτ at even steps of one cycle.

    >>> waveform(np.array([2.0]), 4).round(9).tolist()
    [2.0, 0.0, -2.0, 0.0]
    """
    padded = np.concatenate([np.zeros_like(amplitudes[..., :1]), amplitudes], axis=-1)
    return np.fft.irfft(padded, steps) * (steps / 2)


def orders(amplitudes: Any) -> Any:
    """The n of each aₙ."""
    return np.arange(1, np.shape(amplitudes)[-1] + 1)
