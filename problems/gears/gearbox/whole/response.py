"""How a gearbox's shafts answer to its tooth forces, in each gear in turn.

The loads may be intervals. Every result is then the best that any loads within them could give,
which is what proves a lower bound. The last axis of a result is the gear that is engaged.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from problems.gears.common.mounting import peak_duty
from problems.gears.gearbox.inputs import BoxInputs
from problems.gears.gearbox.whole.frame import Frame, Framer
from problems.gears.gearbox.whole.loads import Interval, MeshLoads, stacked
from problems.shafts.assembly import WHEEL, WHEEL_PULL, Shaft, notch_safeties
from problems.shafts.supports import Support
from synth.authoring import Array


class Duties(NamedTuple):
    """Of each gear that can be engaged. The loads are those of its greatest torque."""

    meshes: tuple[str, ...]
    peak: Array  # that torque, over the nominal one
    torque: Array  # at the input, with K_A
    hours: float  # in all
    # The input's turns at that torque which do the damage of the whole spectrum.
    bearing_turns: Array
    shaft_turns: Array
    time_share: Array  # weighted by the torque
    top_speed: Array  # of the input

    @classmethod
    def of(cls, inputs: BoxInputs) -> "Duties":
        meshes = inputs.gear_meshes()
        hours = np.array([mesh.hours for mesh in meshes])
        rows = [peak_duty(mesh.spectrum, inputs.speed, mesh.hours) for mesh in meshes]
        peak, for_bearings, for_shafts, mean_load, top_speed = np.array(rows).T
        total = float(hours.sum())
        rest = (for_bearings, for_shafts, mean_load * hours / total, top_speed)
        torque = inputs.torque * inputs.load_factors.application * peak
        return cls(tuple(mesh.name for mesh in meshes), peak, torque, total, *rest)


class _Load(NamedTuple):
    """On one shaft. In each gear, it acts at the seat of one of the `meshes`."""

    meshes: Sequence[str]
    force: Interval
    couple: Interval


class Response:
    def __init__(
        self, framer: Framer, duties: Duties, frame: Frame, loads: Mapping[str, MeshLoads]
    ) -> None:
        self.frame, self._framer, self._duties = frame, framer, duties
        gears = (loads[mesh] for mesh in duties.meshes)
        own = MeshLoads(*map(stacked, map(list, zip(*gears, strict=True))))
        one = own.ratio * 0.0
        one = Interval(one.middle + 1.0, one.radius)
        constant = None
        if "constant" in loads:
            constant = MeshLoads(*(each[..., None] for each in loads["constant"]))
        split, speed = (constant.ratio, constant.speed) if constant else (one, one)
        self._own, self._constant = own, constant
        self._torque = torque = split * duties.torque  # of the shaft that drives the gears
        driving = framer.driving
        self._speeds = {"input": one, driving: speed, "output": speed * own.speed}
        self._torques = {
            "input": one * duties.torque,
            driving: torque,
            "output": own.ratio * torque,
        }
        thrust = own.thrust * torque
        self._thrusts = {driving: -thrust, "output": thrust}  # rearwards
        self._loads = {
            driving: [_Load(duties.meshes, own.force_1 * torque, own.couple_1 * torque)],
            "output": [_Load(duties.meshes, own.force_2 * torque, own.couple_2 * torque)],
        }
        self._pulls: dict[str, list[_Load]] = {name: [] for name in framer.names}
        for name, wheel in framer.given.wheels().items():
            away = -1 if name == driving else 1
            angle = np.radians(wheel.angle)
            direction = away * np.cos(angle) + 1j * np.sin(angle)
            pull = self._torques[name] * (
                np.sign(self._torques[name].middle) * WHEEL_PULL / wheel.diameter
            )
            force = pull.pointed(direction)
            self._pulls[name] = [_Load([WHEEL] * len(duties.meshes), force, force * 0.0)]
        if constant:
            always, torque_in = ["constant"] * len(duties.meshes), duties.torque
            self._thrusts["input"] = constant.thrust * -torque_in
            self._thrusts[driving] -= self._thrusts["input"]
            self._loads[driving].append(
                _Load(always, constant.force_2 * torque_in, constant.couple_2 * torque_in)
            )
            on_the_pilot = self._at("output", "reactions", [0])[..., 0]
            force = constant.force_1 * torque_in - on_the_pilot
            self._loads["input"] = [_Load(always, force, constant.couple_1 * torque_in)]

    def _at(self, shaft: str, quantity: str, stations: Any) -> Interval:
        """At the same stations in every gear, or at a row of them for each; on a last axis."""
        own = self.frame.shafts[shaft]
        influence, places = getattr(own.influence, quantity), list(own.loaded)
        terms: list[Interval] = []
        for load in (*self._loads[shaft], *self._pulls[shaft]):
            seats = np.array([[places.index(mesh)] for mesh in load.meshes])
            terms.append(load.force[..., None] * influence[..., 0, seats, stations])
            terms.append(load.couple[..., None] * influence[..., 1, seats, stations])
        return sum(terms[1:], terms[0])

    def line(self, shaft: str, stations: Any) -> tuple[Interval, Interval]:
        """The deflection and the slope. The front of an output shaft moves with the input's end."""
        deflection, slope = (self._at(shaft, name, stations) for name in ("deflection", "slope"))
        if shaft != "output" or not self._constant:
            return deflection, slope
        own, pocket = self.frame.shafts[shaft], self.frame.shafts["input"].seats["constant"]
        moved = self._at("input", "deflection", [pocket.station])
        front, rear = (own.stations[..., [end], None] for end in own.bearings)
        here = own.stations[..., np.atleast_2d(stations)]
        return deflection + moved * ((rear - here) / (rear - front)), slope - moved * (
            1 / (rear - front)
        )

    @cached_property
    def at_gears(self) -> dict[tuple[str, bool], tuple[Interval, Interval]]:
        """Deflection and slope at the loaded gears: by shaft, and whether at the constant mesh."""
        lines = {}
        for shaft, loads in self._loads.items():
            seats = self.frame.shafts[shaft].seats
            for load in loads:
                deflection, slope = self.line(
                    shaft, [[seats[mesh].station] for mesh in load.meshes]
                )
                lines[shaft, load.meshes[0] == "constant"] = deflection[..., 0], slope[..., 0]
        return lines

    def mesh_slopes(
        self, reverse: str | None, pick: Callable[[Array], Array] = np.asarray
    ) -> dict[str, tuple[Array, Array]]:
        """For the rating: the angle between the shafts in each plane of action, at nominal torque.

        An idler's pin is taken as rigid. The constant mesh has the worst of any gear. `pick`
        selects boxes from an array, before the two shafts' axes would be broadcast together.
        """

        def angle(shaft: str, at_constant: bool, direction: Interval) -> Interval:
            slope = self.at_gears[shaft, at_constant][1].along(direction)
            return (slope * (1 / self._duties.peak)).map(pick)

        # The two directions of a pair are opposite, so its two angles add.
        driving, own, constant = self._framer.driving, self._own, self._constant
        first, second = (
            angle(driving, False, own.direction_1),
            angle("output", False, own.direction_2),
        )
        between, slopes = (first + second).least(), {}
        for case, mesh in enumerate(self._duties.meshes):
            slopes[mesh] = between[..., case], between[..., case]
            if mesh == reverse:
                slopes[mesh] = first[..., case].least(), second[..., case].least()
        if constant:
            first = angle("input", True, constant.direction_1)
            worst = (first + angle(driving, True, constant.direction_2)).least().max(axis=-1)
            slopes["constant"] = worst, worst
        return slopes

    def safeties(self, name: str) -> Array:
        """Against fatigue over the duty, or yield under the overload: the lesser, at each notch."""
        shaft, stations = self.frame.shafts[name], self.frame.shafts[name].notch_stations
        sides = (
            self._at(name, side, stations).least() for side in ("moment_before", "moment_after")
        )
        return notch_safeties(
            shaft,
            np.maximum(*sides),
            self._torques[name].least()[..., None] * self._carries_torque(name, shaft),
            self._thrusts[name].least()[..., None],
            self._speeds[name].least() * self._duties.shaft_turns,
            self._framer.given.overload,
        )

    def _carries_torque(self, name: str, shaft: Shaft) -> Array:
        """In each gear, at each notch."""
        entering = shaft.seats["constant"].station if name == "layshaft" else 0
        stations, rows = np.array(shaft.notch_stations), []
        for mesh in self._loads[name][0].meshes:
            gear = shaft.seats[mesh].driven_at
            rows.append(
                stations >= gear
                if name == "output"
                else (entering <= stations) & (stations <= gear)
            )
        return np.array(rows)

    def supports(self, name: str) -> Iterator[Support]:
        """The shaft's bearings in the case. Each of two holds it one way."""
        shaft, duties = self.frame.shafts[name], self._duties
        radial = self._at(name, "reactions", [0, 1]).least()
        tilt = self.line(name, shaft.bearings)[1].least()
        turns = self._speeds[name].least() * duties.bearing_turns / duties.hours
        speed = (self._speeds[name].least() * duties.top_speed).max(axis=-1)
        if name == "output" and self._framer.has_direct_gear:
            speed = np.maximum(speed, duties.top_speed.max())
        is_piloted = name == "output" and self._constant is not None
        # The input shaft's pinion is outside its bearings, and so presses on the rear one.
        takes_rearward = 0 if name == "input" and self._constant else 1
        for end in (1,) if is_piloted else (0, 1):
            thrust = self._thrusts[name] if end == takes_rearward else -self._thrusts[name]
            yield Support(
                name,
                end,
                radial[..., end],
                0.0 if is_piloted else radial[..., 1 - end],
                thrust.lowest(),
                end == takes_rearward,
                turns,
                tilt[..., end] @ duties.time_share,
                speed,
            )

    def pilot(self) -> tuple[Array, Array]:
        """Its load, and its turns in an hour, which are those between the two shafts."""
        speed = (self._speeds["input"] - self._speeds["output"]).least()
        turns = speed * self._duties.bearing_turns / self._duties.hours
        return self._at("output", "reactions", [0]).least()[..., 0], turns

    def on_cage(self, shaft: str, mesh: str, face_radius: Array, length: Array) -> Array:
        """The radial load that is as hard on an engaged loose gear's cage as its real loads.

        The thrust face takes the thrust at its edge. What is left of its couple tilts the gear, and
        each half of the cage takes that as a force.
        """
        case, load = self._duties.meshes.index(mesh), self._loads[shaft][0]
        thrust = -(-self._own.thrust * self._torque)[..., case].lowest()
        couple = load.couple[..., case].least()
        tilting = 4 * np.maximum(couple - thrust * face_radius, 0.0) / length
        return with_tilt(load.force[..., case].least(), tilting)


def with_tilt(force: Array, tilting: Array) -> Array:
    """The two added, taken as 60° apart: that force is in the plane of the axes."""
    return np.asarray(np.sqrt(force**2 + force * tilting + tilting**2))
