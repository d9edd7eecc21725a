"""The orders in which a gearbox's pairs and synchronisers may follow each other, from the front."""

from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

from problems.gears.gearbox.inputs import BoxInputs

# Up to this ratio, the driving gears are large enough to be the loose ones, and the driven are not.
_LOOSE_WHEN_DRIVING = 1.35


class Engaged(NamedTuple):
    """A gear, as a synchroniser sees it."""

    label: str  # its number in the study, or R
    mesh: str | None  # the direct gear has none, and nor has an empty side
    ratio: float


_NOTHING = Engaged("N", None, 0.0)


class Block(NamedTuple):
    """A synchroniser, and the gear on each side of it."""

    front: Engaged
    rear: Engaged
    on_output: bool  # else on the shaft that drives it

    @property
    def load(self) -> float:
        return max(self.front.ratio, self.rear.ratio)

    def flipped(self) -> "Block":
        return Block(self.rear, self.front, self.on_output)


Layout = tuple[Block, ...]


def layouts(inputs: BoxInputs) -> dict[str, Layout]:
    """By names such as "4-3 2-1 R-5", in which each dash is a synchroniser.

    A synchroniser serves neighbours in the order of shifting, with the reverse at either end. That
    of the direct gear must be next to the input shaft. The two most loaded of the others take the
    places beside the bearings, in every order.
    """
    found = (layout for pairing in _pairings(inputs) for layout in _orders(inputs, pairing))
    return {" ".join(f"{b.front.label}-{b.rear.label}" for b in each): each for each in found}


def _pairings(inputs: BoxInputs) -> Iterator[list[tuple[Engaged, ...]]]:
    forward, reverse = [], []
    for number, gear in enumerate(inputs.gears, 1):
        mesh = None if inputs.is_direct(gear) else f"gear_{number}"
        if gear.ratio > 0:
            forward.append(Engaged(str(number), mesh, gear.ratio))
        else:
            reverse.append(Engaged("R", mesh, -gear.ratio))
    forward.sort(key=lambda gear: -gear.ratio)
    sequences = [[*forward, *reverse]]
    if reverse or len(forward) % 2:
        sequences.append([*(reverse or [_NOTHING]), *forward])
    for gears in sequences:
        yield list(zip(gears[::2], [*gears[1::2], _NOTHING], strict=False))


def _orders(inputs: BoxInputs, pairing: Sequence[tuple[Engaged, ...]]) -> Iterator[Layout]:
    direct, others = [], []
    for lower, higher in pairing:
        if any(gear.mesh is None and gear != _NOTHING for gear in (lower, higher)):
            block = Block(lower, higher, on_output=True)
            direct.append(block if lower.mesh is None and lower != _NOTHING else block.flipped())
        else:
            others.append(
                Block(higher, lower, max(lower.ratio, higher.ratio) > _LOOSE_WHEN_DRIVING)
            )
    others.sort(key=lambda block: block.load)
    light, heavy = others[:-2], others[-2:]
    for order in permutations(heavy):
        for blocks in product(*((block, block.flipped()) for block in order)):
            at_the_front = () if inputs.has_layshaft else blocks[:1]
            yield (*direct, *at_the_front, *light, *blocks[len(at_the_front) :])
