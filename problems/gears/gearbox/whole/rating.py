"""Evaluate whole gearboxes: the shafts first, as the gears' rating needs their slopes."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from problems.gears.common import mounting
from problems.gears.common.layouts import layout_by_layout
from problems.gears.gearbox import rating
from problems.gears.gearbox.inputs import BoxInputs, MeshDuty
from problems.gears.gearbox.reverse import with_distances
from problems.gears.gearbox.whole import checks
from problems.gears.gearbox.whole.checks import as_bearing, named, the
from problems.gears.gearbox.whole.frame import Frame, Framer, Sizes
from problems.gears.gearbox.whole.layouts import layouts
from problems.gears.gearbox.whole.loads import exactly, mesh_loads
from problems.gears.gearbox.whole.response import Duties, Response, with_tilt
from problems.gears.steel import disc_mass
from problems.shafts import catalogue, supports
from problems.shafts.assembly import best_cage, picked
from problems.shafts.checks import Check, at, worst_of
from problems.shafts.supports import Support
from synth.authoring import Array, Columns, take

_SYNCHRONISER_HEIGHT = 0.25  # centre distances, above its shaft; assumed
_SYNCHRONISER_FILL = 0.5  # the share of its room that is steel; assumed


class Model:
    """What all the boxes of one study share."""

    def __init__(self, inputs: BoxInputs) -> None:
        assert inputs.shafts
        self.inputs, self.conditions, self.meshes = inputs, inputs.conditions(), inputs.meshes()
        self.framer, self.duties = Framer(inputs, inputs.shafts), Duties.of(inputs)
        self.layouts = layouts(inputs)
        self.reverse = next((mesh for mesh in self.meshes if mesh.is_reverse), None)
        self.sized_shafts = (self.framer.driving, "output")  # whose diameter is a variable
        self.frame_sizes = ("pair_width", *(f"{name}_diameter" for name in self.sized_shafts))
        self._last_frame: tuple[object, Frame] | None = None

    def bearings(self, design: Columns) -> dict[str, Array]:
        """Their indices in the catalogue, by shaft."""
        shelf = self.framer.catalogue.main
        return {name: shelf.indices(design[f"{name}_bearing"]) for name in self.framer.names}

    def bores(self, design: Columns) -> dict[str, Array]:
        bores = self.framer.catalogue.main.all.bore
        return {name: bores[index] for name, index in self.bearings(design).items()}

    def frame(self, layout: str, design: Columns, bores: Mapping[str, Array]) -> Frame:
        """Designs that differ only in their teeth share the work."""
        sizes = [design[name] for name in self.frame_sizes]
        rows = np.column_stack([*sizes, *(bores[name] for name in self.framer.names)])
        distinct, back = np.unique(rows, axis=0, return_inverse=True)
        key = (layout, distinct.tobytes())
        if self._last_frame is None or self._last_frame[0] != key:
            width, *sizes = distinct.T
            by_shaft = dict(zip(self.sized_shafts, sizes, strict=False))
            own = Sizes(width, by_shaft, dict(zip(self.framer.names, sizes[2:], strict=True)))
            self._last_frame = key, self.framer.frame(self.layouts[layout], own)
        frame = self._last_frame[1]
        return frame if len(distinct) == 1 else picked(frame, back.ravel())

    def response(self, frame: Frame, design: Columns) -> Response:
        distance, rack = design["centre_distance"], self.conditions.rack
        loads = {}
        for mesh in self.meshes:
            gears = mesh.dimensions(design)
            gears = with_distances(gears, rack) if mesh.is_reverse else gears
            loads[mesh.name] = exactly(mesh_loads(mesh, gears, distance, rack))
        return Response(self.framer, self.duties, frame, loads)

    def evaluate(self, design: Columns, mounted_distance: Array | None = None) -> dict[str, Array]:
        def of_layout(layout: str, rows: Array) -> dict[str, Array]:
            mounted = None if mounted_distance is None else mounted_distance[rows]
            return Boxes(self, layout, take(design, rows), mounted).outputs()

        return layout_by_layout(design["layout"], of_layout)


def as_built(inputs: BoxInputs, nominal: Columns, built: Columns) -> dict[str, Array]:
    """The gears are cut for the nominal centre distance, so its error changes the backlash."""
    cut = {**built, "centre_distance": nominal["centre_distance"]}
    return Model(inputs).evaluate(cut, built["centre_distance"])


def supports_of(response: Response, shaft: str, output: supports.Rated | None) -> list[Support]:
    """What a tapered bearing on the `output` pushes forwards goes on to the input's bearings."""
    own = list(response.supports(shaft))
    if shaft != "input" or output is None or not response.frame.pilot:
        return own
    [rear] = response.supports("output")
    return [support.pushed(output.axial_load[..., 0, :] - rear.thrust) for support in own]


class Mounted(NamedTuple):
    """One bearing in the case."""

    support: Support
    bearing: Any
    rated: supports.Rated


class Idler(NamedTuple):
    cage: Any
    rows: Array
    life: Array
    static_safety: Array
    clearance: Array


class Boxes:
    """Some boxes of one layout."""

    def __init__(
        self, model: Model, layout: str, design: Columns, mounted_distance: Array | None = None
    ) -> None:
        self.model, self.design, self._shelf = model, design, model.framer.catalogue.main
        self._indices = model.bearings(design)
        self.frame = model.frame(layout, design, model.bores(design))
        self.response = model.response(self.frame, design)
        self.slopes = self.response.mesh_slopes(model.reverse and model.reverse.name)
        self.pairs = rating.rate_meshes(
            model.inputs, model.conditions, design, self.slopes, mounted_distance
        )

    @cached_property
    def bearings(self) -> list[Mounted]:
        mounted: list[Mounted] = []
        for name in reversed(self.model.framer.names):
            index = self._indices[name]
            own = supports_of(self.response, name, mounted[0].rated if mounted else None)
            for support in reversed(own):
                rated = supports.rate(self._shelf, index[:, None], support)
                mounted.append(Mounted(support, self._shelf.at(index), rated))
        return mounted[::-1]

    @cached_property
    def idler(self) -> Idler | None:
        """It turns on the largest cage that leaves it a rim. Its two thrusts only tilt it."""
        model, mesh = self.model, self.model.reverse
        if mesh is None:
            return None
        gears, distance, cages = (
            self.pairs[mesh.name],
            self.design["centre_distance"],
            model.framer.catalogue.cages,
        )
        room = gears["idler_root_diameter"] - 2 * mounting.rim(
            gears["module"], model.conditions.rack
        )
        listed = cages.all
        bore = np.where(listed.outer_diameter <= room[:, None], listed.bore, listed.bore[0]).max(-1)
        length = model.framer.hub_length(self.design["pair_width"])
        cage = best_cage(cages, bore, length)
        bearing = as_bearing(cages, cage)

        case, split = (
            model.duties.meshes.index(mesh.name),
            rating.split_of(model.inputs, self.design),
        )
        loads, torque = (
            mesh_loads(mesh, gears, distance, model.conditions.rack),
            model.duties.torque[case] * split,
        )
        couple = sum(
            each * gears["idler_teeth"] / gears[f"teeth_{k}"]
            for k, each in ((1, loads.couple_1), (2, loads.couple_2))
        )
        load = torque * with_tilt(
            np.abs(loads.force_1 + loads.force_2), 4 * np.abs(couple) / length
        )
        turns = (
            model.duties.bearing_turns[case]
            / model.duties.hours
            * gears["teeth_1"]
            / gears["idler_teeth"]
            / split
        )
        return Idler(
            bearing,
            cage.rows,
            *checks.rolling_cage(bearing, load[:, None], turns[:, None]),
            np.round((room - bearing.outer_diameter) / 2, 9),
        )

    @cached_property
    def checks(self) -> list[Check]:
        model, frame, width = self.model, self.frame, self.design["pair_width"]
        found = [
            *checks.stiffness(self.response, model.duties),
            *checks.strength(self.response),
            *self._bearing_checks(),
            *checks.needles(model.framer, self.response, width),
            *checks.fits(model.framer, frame, width),
            *(check for mesh in model.meshes for check in self._gear_checks(mesh)),
        ]
        if model.reverse and self.idler:
            place = f"the needle bearing in the idler of {model.reverse.name}"
            found.append(at("needle_safety", place, self.idler.static_safety))
            found.append(at("bearing_life", place, self.idler.life))
            found.append(at("shaft_clearance", place, self.idler.clearance))
        return found

    def _bearing_checks(self) -> Iterator[Check]:
        for support, _, rated in self.bearings:
            place = checks.bearing_place(self.frame, support.shaft, support.end)
            for output, values in rated.outputs().items():
                yield Check(output, [place], values)
        outer = {each.support.shaft: each.bearing.outer_diameter for each in self.bearings}
        yield from checks.walls(
            self.model.framer, self.frame, self.design["centre_distance"], outer
        )

    def _gear_checks(self, mesh: MeshDuty) -> Iterator[Check]:
        pair = self.pairs[mesh.name]
        spare = np.round(self.design["pair_width"] - pair["face_width"], 9)
        yield at("width_margin", f"the teeth of {named(mesh.name)}", spare)
        rim = mounting.rim(pair["module"], self.model.conditions.rack)
        for gear, shaft in enumerate(mesh.shafts, 1):
            root, seat = pair[f"root_diameter_{gear}"], self.frame.shafts[shaft].seats[mesh.name]
            place = f"{the(shaft)} under {named(mesh.name)}"
            yield at("shaft_clearance", place, mounting.clearance(seat, root, root - 2 * rim))

    def synchroniser_diameter(self, shaft_diameter: Any) -> Any:
        return shaft_diameter + 2 * _SYNCHRONISER_HEIGHT * self.design["centre_distance"]

    def _masses(self) -> dict[str, Any]:
        framer, rack = self.model.framer, self.model.conditions.rack
        cages, hub_length = framer.catalogue.cages, framer.hub_length(self.design["pair_width"])
        gears = sum(pair["mass"] for pair in self.pairs.values())
        bearings = sum(catalogue.mass(each.bearing) for each in self.bearings)
        if self.frame.pilot:
            bearings += catalogue.mass(as_bearing(cages, self.frame.pilot))
        shafts = synchronisers = np.zeros_like(hub_length)
        for shaft in self.frame.shafts.values():
            for part in shaft.parts:
                shafts = shafts + (disc_mass(part.diameter) - disc_mass(part.bore)) * part.length
                if part.role == "hub":
                    outside = self.synchroniser_diameter(part.diameter)
                    ring = disc_mass(outside) - disc_mass(part.diameter)
                    synchronisers = synchronisers + _SYNCHRONISER_FILL * ring * part.length
            for mesh, seat in shaft.seats.items():
                width, module = self.pairs[mesh]["face_width"], self.pairs[mesh]["module"]
                gears -= disc_mass(np.maximum(seat.bore, seat.diameter)) * width
                if seat.cage:
                    hub = disc_mass(seat.bore + 2 * mounting.rim(module, rack)) - disc_mass(
                        seat.bore
                    )
                    gears += hub * np.maximum(hub_length - width, 0.0)
                    bearings += catalogue.mass(as_bearing(cages, seat.cage))
        masses = {"gear_mass": gears, "shaft_mass": shafts, "bearing_mass": bearings}
        return {"mass": sum(masses.values()) + synchronisers, **masses}

    def outputs(self) -> dict[str, Array]:
        driving = self.frame.shafts[self.model.framer.driving]
        front, rear = (driving.stations[..., end] for end in driving.bearings)
        outputs = rating.box_outputs(self.model.inputs, self.pairs)
        return outputs | self._masses() | {"bearing_span": rear - front} | worst_of(self.checks)
