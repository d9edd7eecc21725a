"""The exact path of a belt round two pulleys and an idler, in mm and radians.

The driver is at the origin and the driven pulley on the x axis. Both turn clockwise, so the slack
span is the upper one. Radii are those of the belt's pitch line.

The idler's rim is given by its support function: the distance from the axle to the tangent whose
normal is at the angle u, h(u) = r + Re Σ cₙ·e^inu. Its perimeter is 2πr. An eccentric circle has
only c₁, its offset. u = 0 faces the middle of the wrap at the start of a cycle, and that point
moves on to u = τ as the idler turns by τ.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

INSIDE, OUTSIDE = 1, -1


def tangent(between: Any, growth: Any) -> tuple[Any, Any]:
    """The heading and length of the belt from one circle to the next.

    `between` joins their centres, as x + iy. `growth` is the second radius less the first, with
    a radius negative for a circle outside the loop. Circles that overlap give a length of 0.

    >>> [round(float(value), 4) for value in tangent(500, 300)]
    [0.6435, 400.0]
    """
    length = np.sqrt(np.maximum(np.abs(between) ** 2 - growth**2, 0.0))
    return np.angle(between) + np.arctan2(growth, length), length


@dataclass(frozen=True)
class Layout:
    """Two pulleys and a round idler, in mm. The idler's position, depth and radius may be arrays.

    The spans are the common tangents of the three circles, which must not overlap. `side` is
    `OUTSIDE` or `INSIDE` the belt's loop. Wraps and headings are in radians.

    >>> round(float(Layout(80, 110, 600, position=300, depth=100, radius=40).length), 1)
    1832.6
    """

    driver_radius: float
    driven_radius: float
    centre_distance: float
    position: Any  # along the straight slack span, from where it leaves the driver
    depth: Any  # by which the idler pushes that span aside
    radius: Any
    side: int = OUTSIDE

    @cached_property
    def straight(self) -> tuple[Any, Any]:
        """The heading and length of the slack span without an idler."""
        return tangent(self.centre_distance, self.driven_radius - self.driver_radius)

    @cached_property
    def centre(self) -> Any:
        """Of the idler, as x + iy."""
        height = self.driver_radius + self.side * (self.depth - self.radius)
        return (self.position + 1j * height) * np.exp(1j * self.straight[0])

    @cached_property
    def arriving(self) -> tuple[Any, Any]:
        return tangent(self.centre, self.side * self.radius - self.driver_radius)

    @cached_property
    def leaving(self) -> tuple[Any, Any]:
        growth = self.driven_radius - self.side * self.radius
        return tangent(self.centre_distance - self.centre, growth)

    @property
    def wrap(self) -> Any:
        return self.side * (self.arriving[0] - self.leaving[0])

    @property
    def facing(self) -> Any:
        """The direction from the idler's centre to the middle of its wrap."""
        return (self.arriving[0] + self.leaving[0] + self.side * np.pi) / 2

    @property
    def driver_wrap(self) -> Any:
        return np.pi - self.straight[0] - self.arriving[0]

    @property
    def driven_wrap(self) -> Any:
        return np.pi + self.straight[0] + self.leaving[0]

    @property
    def slack_length(self) -> Any:
        """From the driver to the driven pulley, the arc on the idler included."""
        return self.arriving[1] + self.radius * self.wrap + self.leaving[1]

    @property
    def length(self) -> Any:
        arcs = self.driver_radius * self.driver_wrap + self.driven_radius * self.driven_wrap
        return self.straight[1] + self.slack_length + arcs

    def clearances(self, reach: Any) -> tuple[Any, Any, Any]:
        """From a circle about the idler's centre to the driver, driven pulley and tight span."""
        below = (self.centre * np.exp(1j * self.straight[0])).imag
        return (
            np.abs(self.centre) - self.driver_radius - reach,
            np.abs(self.centre_distance - self.centre) - self.driven_radius - reach,
            self.driver_radius + below - reach,
        )


def path_over_a_turn(layout: Layout, harmonics: Any, steps: int) -> tuple[Any, Any]:
    """The belt's length (mm) and its wrap on the idler (rad), at even steps of the idler's turn.

    Exact, from the tangents to the turning rim, while it is convex and the belt stays on it.
    `harmonics` has a row of cₙ, in mm, for each layout. To first order each lengthens the path by
    cₙ·(2/n)·sin(n·wrap/2).

    >>> layout = Layout(80, 110, 600, position=300, depth=100, radius=40)
    >>> length, _ = path_over_a_turn(layout, [[2.0]], 2)
    >>> np.round([np.ptp(length) / 2, 4 * np.sin(layout.wrap / 2)], 3).tolist()
    [1.363, 1.363]
    """
    series = np.vstack([np.broadcast_to(layout.radius, len(harmonics)), np.transpose(harmonics)])
    order, side = np.arange(len(series))[:, None], layout.side
    phase = 2 * np.pi * np.arange(steps)[:, None] / steps + np.pi / 2 - side * layout.facing
    heading, tight = layout.straight
    length = tight + layout.driver_radius * (np.pi - heading)
    length, wrap = length + layout.driven_radius * (np.pi + heading), 0.0
    for sign, between, pulley, heading in (
        (1, layout.centre, layout.driver_radius, layout.arriving[0]),
        (-1, layout.centre_distance - layout.centre, layout.driven_radius, layout.leaving[0]),
    ):
        # Newton's method finds the tangent. The length is stationary there, so two steps suffice.
        for remaining in (2, 1, 0):
            u = side * heading + phase
            phasor = np.exp(1j * u)
            local = between * np.exp(-1j * heading)  # along and across the span
            if remaining:
                support = polyval(phasor, series, tensor=False).real
                slope = -polyval(phasor, order * series, tensor=False).imag
                residual = local.imag + sign * (side * support - pulley)
                free_length = np.maximum(local.real - sign * slope, 2 * np.abs(residual) + 1e-9)
                heading = heading + residual / free_length
        lobes = polyval(phasor, series / np.maximum(order, 1), tensor=False).imag
        length = length + local.real + sign * (layout.radius * u + lobes - pulley * heading)
        wrap = wrap + sign * side * heading
    return np.transpose(length), np.transpose(wrap)


def polar_radius(offset: Any, radius: Any, angle: Any) -> Any:
    """The distance from the axle to the rim of an eccentric circle, in mm.

    ρ = Δ·cos θ + √(r² − Δ²·sin²θ), with the offset Δ below the radius r, both in mm, and θ in
    radians from the offset's direction. The law of cosines, as in Mamatova, eq. 6.

    >>> round(float(polar_radius(2, 30, np.pi / 3)), 3)
    30.95
    """
    return offset * np.cos(angle) + np.sqrt(radius**2 - (offset * np.sin(angle)) ** 2)


def kinematic_ratio(mean_ratio: float, offset: Any, radius: Any, wrap: Any, angle: Any) -> Any:
    """The driver's speed over the driven, if the belt moved with the idler's rim at both tangents.

    U = (r₂/r₁)·ρ(θ)/ρ(θ + wrap), with ρ the `polar_radius`, lengths in mm and angles in radians.
    It ignores stretch and inertia. Mamatova, eq. 6, corrected: as printed, its root is imaginary.

    >>> round(float(kinematic_ratio(1.375, 2, 30, np.radians(28), np.radians(76))), 3)
    1.42
    """
    arriving = polar_radius(offset, radius, angle)
    return mean_ratio * arriving / polar_radius(offset, radius, angle + wrap)
