"""The shafts of a gearbox: what lies along each, and the diameters of their steps.

They follow from a layout, the room for each pair, the greatest diameter of each shaft, and the
bores of the bearings. Those are arrays that broadcast, and the teeth have no part in them.

A shaft has a core, in which fixed gears are cut. Everything else slides on from the ends, so each
seat is smaller than the one inside it. Positions are from the inner face of the front wall.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from problems.gears.gearbox.inputs import BoxInputs
from problems.gears.gearbox.whole.inputs import Shafts
from problems.gears.gearbox.whole.layouts import Layout
from problems.shafts.assembly import PILOT, Cage, Part, Shaft, assembled, best_cage, stub
from problems.shafts.catalogue import largest_up_to
from synth.authoring import Array

_SHOULDER = 1.5  # mm: the height of a step against which a bearing or a gear rests
_GAP = 0.1  # between neighbours, for a thrust washer; in widths of a synchroniser
_CONE = 0.25  # of that width, by which a loose gear's hub reaches under the synchroniser
_CLEARANCE, _SPLINE_DEPTH = 1.0, 2.0  # mm on the diameter, by which a part passes over the next
_PILOT_SHARE = 0.7  # of the diameter behind it


class Frame(NamedTuple):
    shafts: dict[str, Shaft]
    pilot: Cage | None


class Sizes(NamedTuple):
    pair_width: Array
    diameters: Mapping[str, Array]  # of the shafts that carry the gears that are engaged
    bores: Mapping[str, Array]  # of each shaft's bearings


class Framer:
    """Builds the shafts of one study."""

    def __init__(self, inputs: BoxInputs, given: Shafts) -> None:
        self.given, self.catalogue = given, given.catalogue()
        self.driving = inputs.gear_meshes()[0].shafts[0]
        self.names = tuple(dict.fromkeys(["input", self.driving, "output"]))
        self.synchroniser = float(given.synchroniser_width or 0)
        self.has_direct_gear = any(map(inputs.is_direct, inputs.gears))
        self._has_layshaft = inputs.has_layshaft
        self._gap = max(round(_GAP * self.synchroniser), 1.0)
        self._ratios = {mesh.name: abs(mesh.overall_ratio or 0) for mesh in inputs.meshes()}

    def hub_length(self, pair_width: Array) -> Array:
        """Of a loose gear."""
        return pair_width + _CONE * self.synchroniser

    def frame(self, layout: Layout, sizes: Sizes) -> Frame:
        driving = self.driving_shaft(layout, sizes)
        main = self.main_line(layout, sizes)
        shafts = {**main.shafts, self.driving: driving}
        return Frame({name: shafts[name] for name in self.names}, main.pilot)

    def driving_shaft(self, layout: Layout, sizes: Sizes) -> Shaft:
        name, bore = self.driving, sizes.bores[self.driving]
        inside = self._stepped(
            self._inside(layout, sizes.pair_width, False), sizes.diameters[name], False
        )
        end = [] if self._has_layshaft else [stub(bore)]
        front = [*end, self._journal(bore)]
        return self._shaft(front, inside, [self._journal(bore)], sizes.pair_width)

    def main_line(self, layout: Layout, sizes: Sizes) -> Frame:
        """The output shaft, and with a layshaft the input shaft, which carries its front."""
        width, bore = sizes.pair_width, sizes.bores["output"]
        inside = self._inside(layout, width, True)
        rear = [self._journal(bore), stub(bore)]
        if not self._has_layshaft:
            inside = self._stepped(inside, sizes.diameters["output"], True)
            return Frame({"output": self._shaft([self._journal(bore)], inside, rear, width)}, None)

        inside = self._stepped(inside[2:], sizes.diameters["output"], True)
        cages = self.catalogue.cages
        nose = largest_up_to(np.unique(cages.all.bore), _PILOT_SHARE * inside[0].diameter)
        pilot = best_cage(cages, *np.broadcast_arrays(nose, width))
        nose_part = Part("journal", width, (PILOT,), nose)
        output = self._shaft([nose_part], inside, rear, width, start=self._gap + width)

        # Its two bearings are in the front cover. The pinion is bored for the pilot bearing.
        bore, pocket = sizes.bores["input"], cages.all.outer_diameter[pilot.number]
        body = np.maximum(bore, pocket) + 2 * _SHOULDER
        front = [
            stub(bore),
            self._journal(bore),
            Part("plain", bore, (), bore),
            self._journal(bore),
        ]
        pinion = [
            Part("plain", self._gap, (), body),
            Part("cut", width, ("constant",), body, pocket),
        ]
        return Frame({"input": self._shaft(front, pinion, [], width), "output": output}, pilot)

    def greatest_bore(self, layout: Layout, shaft: str, diameter: Array) -> Array:
        """That leaves a shoulder for each of the shaft's bearings in the case."""
        is_output = shaft == "output"
        is_piloted = is_output and self._has_layshaft
        parts = self._inside(layout, diameter, is_output)[2 * is_piloted :]
        front, *_, rear = (part.diameter for part in self._stepped(parts, diameter, is_output))
        return np.asarray((rear if is_piloted else np.minimum(front, rear)) - 2 * _SHOULDER)

    def _journal(self, bore: Array) -> Part:
        return Part("journal", self.catalogue.main.widest(bore), (), bore)

    def _inside(self, layout: Layout, width: Array, is_output: bool) -> list[Part]:
        """From wall to wall, as yet with no diameters. A fixed gear starts as a splined one."""
        gap = Part("plain", self._gap)
        parts = [gap, Part("splined", width, ("constant",))] if self._has_layshaft else []
        for block in layout:
            is_own = block.on_output == is_output
            meshes = tuple(gear.mesh for gear in (block.front, block.rear) if gear.mesh)
            front, rear = (
                [Part("loose" if is_own else "splined", width, (gear.mesh,))] if gear.mesh else []
                for gear in (block.front, block.rear)
            )
            is_direct = block.front.ratio > 0 and not block.front.mesh
            between = [Part("plain", self.synchroniser)]
            if is_own:
                cone = [Part("cone", _CONE * self.synchroniser)]
                hub = Part("hub", (1 - _CONE * len(meshes)) * self.synchroniser, meshes)
                between = [*cone * len(front), hub, *cone * len(rear)]
            parts += [*([] if is_direct else [gap]), *front, *between, *rear]
        return [*parts, gap]

    def _stepped(self, parts: list[Part], greatest: Array, is_output: bool) -> list[Part]:
        core = self._core(parts, is_output)
        stepped = [
            part._replace(role="cut" if part.role == "splined" else part.role, diameter=greatest)
            if index in core
            else part
            for index, part in enumerate(parts)
        ]
        bores = np.unique(self.catalogue.cages.all.bore)
        for outwards in (range(core.start - 1, -1, -1), range(core.stop, len(parts))):
            diameter, step = greatest, 2 * _SHOULDER
            for index in outwards:
                role, most, oversize = parts[index].role, diameter - step, np.zeros(())
                if role == "loose":
                    diameter, step = largest_up_to(bores, most), _CLEARANCE
                    oversize = diameter - most
                elif role in ("splined", "hub"):
                    diameter, step = np.maximum(np.floor(most), 1.0), _SPLINE_DEPTH
                stepped[index] = parts[index]._replace(diameter=diameter, oversize=oversize)
        for index in (index for index, part in enumerate(parts) if part.role == "cone"):
            gear = index - 1 if parts[index - 1].role == "loose" else index + 1
            stepped[index] = parts[index]._replace(diameter=stepped[gear].diameter)
        return stepped

    def _core(self, parts: Sequence[Part], is_output: bool) -> range:
        """The fixed gears around the smallest one. With none, a collar near the middle."""
        fixed = [index for index, part in enumerate(parts) if part.role == "splined"]
        if not fixed:
            gaps = (index for index, part in enumerate(parts) if part.role == "plain")
            middle = min(gaps, key=lambda index: abs(2 * index + 1 - len(parts)))
            return range(middle, middle + 1)
        sign = 1 if is_output else -1
        first = last = min(fixed, key=lambda index: sign * self._ratios[parts[index].carries[0]])
        while first > 0 and parts[first - 1].role in ("plain", "splined"):
            first -= 1
        while last + 1 < len(parts) and parts[last + 1].role in ("plain", "splined"):
            last += 1
        return range(first, last + 1)

    def _shaft(
        self,
        front: list[Part],
        inside: list[Part],
        rear: list[Part],
        width: Array,
        start: Any = 0.0,
    ) -> Shaft:
        hub_length, cages = self.hub_length(width), self.catalogue.cages
        return assembled(front, inside, rear, hub_length, self.given, cages, start)
