"""The forces in a variator.

Units: mm, deg, rpm, kg, N and N·m. f is the friction between belt and sheave, ν the groove's
half angle, and β the helix angle from the plane of rotation.
"""

from typing import Any

import numpy as np

RPM = np.pi / 30  # in rad/s


def belt_tension(
    angle: Any, wrap: Any, slack_tension: Any, pull: Any, friction: Any, half_angle: Any
) -> Any:
    """Tension of the belt at `angle` along the arc from the slack side, in N.

    S = S₂ + F_t·(e^(f′α) − 1)/(e^(f′α_k) − 1), with f′ = f/sin ν, the pull F_t and S₂ in N, and
    angles in degrees. For α from 0 to the wrap α_k. Unlike Euler's law it holds when idling, and
    with no slack tension. Avanesyants (2003), eq. 12.

    >>> print(round(belt_tension(80, 160, 100, 900, 0.4, 13), 1))
    169.4
    """
    wedged = friction / np.sin(np.radians(half_angle))
    share = np.expm1(wedged * np.radians(angle)) / np.expm1(wedged * np.radians(wrap))
    return slack_tension + pull * share


def elastic_thrust(
    torque: Any, width: Any, wrap: Any, friction: Any, half_angle: Any, modulus_ratio: Any
) -> Any:
    """Thrust that the belt's elasticity adds on the driver pulley, in N.

    Q_y = F_t·D₁/(2·a_p)·√(α₁·sin ν/(2·δ·f)), with F_t·D₁/2 the driver's `torque` in N·m, a_p the
    belt's width at the cord in mm, and angles in degrees. δ, 16 to 18, is the ratio of the belt's
    tensile and compressive moduli. Avanesyants (2003), eq. 13.

    >>> print(round(elastic_thrust(25, 19.1, 180, 0.65, 11.5, 17)))
    220
    """
    wedge = np.radians(wrap) * np.sin(np.radians(half_angle))
    return 1000 * torque / width * np.sqrt(wedge / (2 * modulus_ratio * friction))


def tension_thrust(tight_tension: Any, slack_tension: Any, half_angle: Any) -> Any:
    """Thrust of the belt's tensions on either pulley, in N.

    Q₀ = (S₁ + S₂)/(4·tan ν), with the tensions in N and ν in degrees.
    Avanesyants (2003), eq. 14. The driver also bears `elastic_thrust`, eq. 15.

    >>> print(round(tension_thrust(900, 100, 45)))
    250
    """
    return (tight_tension + slack_tension) / (4 * np.tan(np.radians(half_angle)))


def grip_thrust(torque: Any, diameter: Any, friction: Any, half_angle: Any) -> Any:
    """Least clamping force at which a pulley carries `torque`, in N.

    Q = M·cos ν/(f·D), with M in N·m, D in mm and ν in degrees. It follows from the friction
    f·Q/cos ν on each of the two sheaves, at the radius D/2.

    >>> print(round(grip_thrust(100, 200, 0.5, 12)))
    978
    """
    return 1000 * torque * np.cos(np.radians(half_angle)) / (friction * diameter)


def flyweight_thrust(mass: Any, speed: Any, radius: Any, slope: Any) -> Any:
    """Thrust of the flyweights on the driver sheave, in N.

    K = m·ω²·z·z′, with their total mass m in kg, the speed in rpm, the radius z of their centre of
    mass in mm, and the cam's slope z′ = dz/dy. Without friction. Avanesyants (2003), eq. 17.

    >>> print(round(flyweight_thrust(0.8, 3000, 50, 1)))
    3948
    """
    return mass * (speed * RPM) ** 2 * radius / 1000 * slope


def helix_thrust(torque: Any, radius: Any, angle: Any, share: Any = 1.0) -> Any:
    """Thrust of the torque-sensing helix on the driven sheave, in N.

    Q = s·M·cot β/r_k, with the driven torque M in N·m, r_k in mm and β in degrees; no friction.
    Avanesyants (2003), eq. 18, in which the share s of the torque that the helix carries is 1.

    >>> print(round(helix_thrust(100, 50, 45, 0.5)))
    1000
    """
    return 1000 * share * torque / (radius * np.tan(np.radians(angle)))


def grip_margin(clamping: Any, needed: Any) -> Any:
    """Excess of the driven pulley's clamping force over what the belt needs, in %.

    By definition 100·(Q/Q_needed − 1), with both in N. Q is the `helix_thrust` plus the driven
    spring's force, and Q_needed the `grip_thrust`. Below 0 the belt slips.

    >>> print(grip_margin(1500, 1000))
    50.0
    """
    return 100 * (clamping / needed - 1)
