"""Build and load the shafts of a train's parallel stages, which all lie in one plane.

Stage k has its pinion on shaft k and its wheel on shaft k + 1. Neighbouring parallel stages stand
side by side between two rigid walls, which hold each shaft's two bearings. A coaxial box has a wall
between its stages too, for the inner ends of its input and output shafts.

The shafts are loaded for both senses of rotation, which are the first axis of every load.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from problems.gears.common.mounting import PeakDuty, base_radius_per_tooth, line_of_action
from problems.gears.geometry import Rack
from problems.gears.iso6336.steps import axial_force
from problems.gears.train.stages.base import Rows
from problems.shafts.assembly import WHEEL, WHEEL_PULL, Part, Shaft, assembled, notch_safeties, stub
from problems.shafts.catalogue import Catalogue
from problems.shafts.inputs import ShaftInputs
from problems.shafts.supports import Support
from synth.authoring import Array, Columns

_SENSES = np.array([[1.0], [-1.0]])
_BETWEEN_BEARINGS = 2.0  # mm, in the inner wall


@dataclass(frozen=True)
class ShaftModel:
    """What all the shafts of one study share. `duty` is the input shaft's."""

    given: ShaftInputs
    rack: Rack
    duty: PeakDuty
    application: float  # K_A
    hours: float
    bought_gears: bool  # a bought pinion has a bore, and any other is cut on its shaft

    @cached_property
    def catalogue(self) -> Catalogue:
        return self.given.catalogue()


class Bays(NamedTuple):
    """The parallel stages of some trains of one layout, by number.

    Each has the columns of `Parallel.pair`, and these: the pinion's `torque` and `hand`, its speed
    as a share of the input's (`turns`), the two gears' widths, the `side` clearance, and the side
    `towards` which the wheel lies.
    """

    pairs: Mapping[int, Rows]
    stage_count: int
    is_folded: bool  # the second stage leads back to the axis of the first one's pinion

    def shaft_numbers(self) -> list[int]:
        return sorted({*self.pairs, *(stage + 1 for stage in self.pairs)})

    def gears_on(self, shaft: int) -> list[tuple[int, int]]:
        """Each as its stage, and 1 for the pinion or 2 for the wheel."""
        return [
            (stage, gear) for stage, gear in ((shaft - 1, 2), (shaft, 1)) if stage in self.pairs
        ]

    def spanned_by(self, shaft: int) -> list[int]:
        """The stages that lie between its bearings."""
        stages = [stage for stage, _ in self.gears_on(shaft)]
        while not self.is_folded and stages[0] - 1 in self.pairs:
            stages.insert(0, stages[0] - 1)
        while not self.is_folded and stages[-1] + 1 in self.pairs:
            stages.append(stages[-1] + 1)
        return stages


def inner_wall(model: ShaftModel, bores: Mapping[int, Array], middle: int) -> Array:
    """Its thickness, where the `middle` shaft passes through it."""
    widths = (model.catalogue.main.widest(bores[middle + side]) for side in (-1, 1))
    return np.asarray(sum(widths) + _BETWEEN_BEARINGS)


class _Load(NamedTuple):
    force: Array
    couple: Any
    thrust: Any  # rearwards
    direction: Any


class LoadedShaft:
    """One shaft of each of the trains, under the greatest torque times K_A.

    `bores` are those of all the shafts' bearings. Positions start at the shaft's own front wall.
    """

    def __init__(
        self,
        model: ShaftModel,
        bays: Bays,
        number: int,
        bores: Mapping[int, Array],
        diameter: Array,
    ) -> None:
        self.number, self._model, self._bays = number, model, bays
        self._gears = gears = bays.gears_on(number)
        self.shaft = self._assembled(bores, diameter)
        pair, is_wheel = bays.pairs[gears[0][0]], gears[0][1] == 2
        ratio = pair["teeth_2"] / pair["teeth_1"] if is_wheel else 1.0
        self._scale = model.application * model.duty.torque
        self._torque, self._turns = pair["torque"] * ratio * self._scale, pair["turns"] / ratio
        self._loads = {str(stage): self._tooth_load(stage, gear) for stage, gear in gears}
        self._thrust = sum(load.thrust for load in self._loads.values())
        end = {1: "input", bays.stage_count + 1: "output"}.get(number, "")
        if wheel := model.given.wheels().get(end):
            # The teeth between two shafts move the way that they push the wheel.
            [load], angle = self._loads.values(), np.radians(wheel.angle)
            away, along = np.sign(load.direction.real), np.sign(load.direction.imag)
            direction = away * np.cos(angle) + 1j * along * (1 if is_wheel else -1) * np.sin(angle)
            pull = self._torque * WHEEL_PULL / wheel.diameter * direction
            self._loads[WHEEL] = _Load(pull, 0 * pull, 0.0, direction)

    def _assembled(self, bores: Mapping[int, Array], diameter: Array) -> Shaft:
        model, bore, own = self._model, bores[self.number], dict(self._gears)
        diameter = np.where(diameter == bore, np.nextafter(bore, np.inf), diameter)  # still a step
        inside: list[Part] = []
        for stage in self._bays.spanned_by(self.number):
            pair = self._bays.pairs[stage]
            room = np.maximum(pair["width_1"], pair["width_2"]) + 2 * pair["side"]
            if inside and self._bays.is_folded:
                inside.append(Part("plain", inner_wall(model, bores, self.number), (), diameter))
            if stage not in own:
                inside.append(Part("plain", room, (), diameter))
                continue
            width, is_cut = pair[f"width_{own[stage]}"], own[stage] == 1 and not model.bought_gears
            beside = Part("plain", (room - width) / 2, (), diameter)
            gear = Part("cut" if is_cut else "splined", width, (str(stage),), diameter)
            inside += [beside, gear, beside]
        journal = Part("journal", model.catalogue.main.widest(bore), (), bore)
        front, rear = ([stub(bore)] * (gear not in own.values()) for gear in (2, 1))
        ends = [*front, journal], inside, [journal, *rear]
        return assembled(*ends, bore, model.given, model.catalogue.cages)

    def _tooth_load(self, stage: int, gear: int) -> _Load:
        pair, side = self._bays.pairs[stage], 1 if gear == 2 else -1  # a wheel is pushed along
        beta, torque = np.radians(pair["helix_angle"]), pair["torque"] * self._scale
        per_tooth = base_radius_per_tooth(pair["module"], beta, self._model.rack)
        teeth, towards = pair[f"teeth_{gear}"], -side * pair["towards"]
        radius = pair["centre_distance"] * teeth / (pair["teeth_1"] + pair["teeth_2"])
        sense = _SENSES * (-1) ** self.number
        direction = line_of_action(teeth * per_tooth, radius, towards, side * sense)
        thrust = axial_force(torque, pair["teeth_1"], pair["module"], beta) * -pair["hand"] * sense
        force = 1000 * torque / (pair["teeth_1"] * per_tooth) * direction
        return _Load(force, -thrust * radius * towards, thrust, direction)

    def along(self, quantity: str) -> Array:
        """A member of `BendingLine`, for each sense, train and station."""
        influence, places = getattr(self.shaft.influence, quantity), list(self.shaft.loaded)
        return np.asarray(
            sum(
                load.force[..., None] * influence[:, 0, places.index(name)]
                + load.couple[..., None] * influence[:, 1, places.index(name)]
                for name, load in self._loads.items()
            )
        )

    def at_gears(self, quantity: str) -> Array:
        """Its size at each of the shaft's gears, in the worse sense."""
        stations = [seat.station for seat in self.shaft.seats.values()]
        return np.asarray(np.abs(self.along(quantity)[..., stations]).max(axis=0))

    def mesh_slope(self, stage: int) -> Array:
        """In the plane of action, for each sense, under K_A times the nominal torque."""
        slope = self.along("slope")[..., self.shaft.seats[str(stage)].station]
        direction = self._loads[str(stage)].direction
        return np.asarray((slope * direction.conj()).real / self._model.duty.torque)

    def safeties(self) -> Array:
        """At each notch, in the worse sense. The torque runs between the two loaded stations."""
        shaft, stations = self.shaft, np.array(self.shaft.notch_stations)
        sides = (
            np.abs(self.along(f"moment_{side}")[..., stations]) for side in ("before", "after")
        )
        first, last = sorted(shaft.loaded.values())
        torque = self._torque[:, None] * ((first <= stations) & (stations <= last))
        return np.asarray(
            notch_safeties(
                shaft,
                np.maximum(*sides)[..., None, :],
                torque[:, None],
                np.abs(self._thrust)[..., None, None],
                self._turns[:, None] * self._model.duty.shaft_turns,
                self._model.given.overload,
            ).min(axis=0)
        )

    def supports(self) -> Iterator[Support]:
        """Each bearing in each sense. The rear one holds the shaft against rearward thrust."""
        duty, radial = self._model.duty, np.abs(self.along("reactions"))[..., None]
        tilts = np.abs(self.along("slope")[..., list(self.shaft.bearings)]) * duty.mean_load
        turns = self._turns[:, None] * duty.bearing_turns / self._model.hours
        for end, towards in enumerate((-1, 1)):
            for sense, thrust in enumerate(np.asarray(self._thrust)[..., None]):
                loads = radial[sense, :, end], radial[sense, :, 1 - end], towards * thrust
                running = turns, tilts[sense, :, end], self._turns * duty.top_speed
                yield Support(f"shaft {self.number}", end, *loads, bool(end), *running)


def shaft_variables(number: int) -> tuple[str, str]:
    return f"shaft_{number}_bearing", f"shaft_{number}_diameter"


def bearings_of(model: ShaftModel, bays: Bays, design: Columns) -> dict[int, Array]:
    """Each shaft's, as its place in the catalogue."""
    shelf = model.catalogue.main
    return {n: shelf.indices(design[shaft_variables(n)[0]]) for n in bays.shaft_numbers()}
