"""What a gear asks of its shaft: room under its roots, and the loads that it puts there.

A lateral force is complex, with its real part in the plane of the shafts.
"""

from typing import Any, NamedTuple

import numpy as np

from problems.gears.common.spectrum import Spectrum
from problems.gears.geometry import Rack
from problems.shafts.assembly import Seat
from problems.shafts.strength import FATIGUE_EXPONENT
from synth.authoring import Array

_RIM = 1.2  # tooth depths, from which a rim does not weaken the teeth (ISO 6336-3, 9.3.1)
_BEARING_EXPONENT = 3.0  # a ball bearing's, which errs on the safe side for rollers


def rim(module: Any, rack: Rack) -> Any:
    return _RIM * (rack.addendum + rack.dedendum) * module


def clearance(seat: Seat, root: Any, inside_rim: Any) -> Array:
    """Radial, of a gear with this root diameter, and this diameter inside its rim."""
    bored = np.where(seat.bore > 0, inside_rim - seat.bore, np.inf)
    return np.asarray(np.round(np.minimum(root - seat.diameter, bored) / 2, 9))


def base_radius_per_tooth(module: Any, beta: Any, rack: Rack) -> Any:
    return module / 2 / np.hypot(np.cos(beta), np.tan(np.radians(rack.pressure_angle)))


def line_of_action(base_radius: Any, pitch_radius: Any, towards: Any, pushed: Any) -> Any:
    """The direction of the force on a gear, whose mate lies `towards`.

    `pushed` is 1 where that force would turn the gear anticlockwise, and otherwise -1.
    """
    cos_alpha = np.minimum(base_radius / pitch_radius, 1.0)
    return towards * (-np.sqrt(1 - cos_alpha**2) + 1j * pushed * cos_alpha)


class PeakDuty(NamedTuple):
    """A spectrum as its greatest torque alone."""

    torque: float  # over the nominal one
    # The turns at that torque which do the damage of the whole spectrum.
    bearing_turns: float
    shaft_turns: float
    mean_load: float  # over that torque
    top_speed: float


def peak_duty(spectrum: Spectrum, speed: float, hours: float) -> PeakDuty:
    torques, speeds, shares = np.array(spectrum).T
    levels, turns = torques / torques.max(), 60 * speed * hours * speeds * shares
    for_bearings, for_shafts = (levels**p @ turns for p in (_BEARING_EXPONENT, FATIGUE_EXPONENT))
    return PeakDuty(torques.max(), for_bearings, for_shafts, levels @ shares, speed * speeds.max())
