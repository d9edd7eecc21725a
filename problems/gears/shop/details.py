"""Add to a design's details all that a shop needs of its parts."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any

from problems.gears.common.inputs import RatingInputs
from problems.gears.shop import data, gauging, outline
from problems.gears.shop.parts import Gear, Part, with_cut_gears
from problems.gears.shop.section import item_labels, section
from synth import Details, Figure
from synth.authoring import Solid

_UNCUT = "Warning: the tool cannot cut {}, so it has no outline, and there are no solids."


def with_gears(details: Details, inputs: RatingInputs, parts: Sequence[Part]) -> Details:
    """With each gear's data and outline, and the solids."""
    gears = [(gear, len(part.places)) for part in parts for gear in part.gears]
    drawn = [gear for gear, _ in gears if outline.can_be_drawn(gear.teeth)]
    return dataclasses.replace(
        details,
        tables={**details.tables, "shop_data": [data.row(inputs, *each) for each in gears]},
        notes=[
            *details.notes,
            *(_UNCUT.format(gear.name) for gear, _ in gears if gear not in drawn),
        ],
        unchecked=[*details.unchecked, *_without_backlash(inputs, [gear for gear, _ in gears])],
        profiles=[
            outline.profile(gear.teeth, gear.name, data.drawing_note(inputs, gear.teeth))
            for gear in drawn
        ],
        solids=[
            _solid(part, parts) for part in parts if part.segments and len(drawn) == len(gears)
        ],
    )


def with_gearbox(
    details: Details, inputs: RatingInputs, parts: Sequence[Part], caption: str
) -> Details:
    """With the list of parts and the drawing of the section too. `caption` is the drawing's."""
    rows = [_listed(inputs, item, part) for item, part in enumerate(parts, 1)]
    details = dataclasses.replace(
        details,
        tables={**details.tables, "parts": rows},
        drawings={"section": _numbered(parts, rows, caption)},
    )
    return with_gears(details, inputs, parts)


def _without_backlash(inputs: RatingInputs, gears: Sequence[Gear]) -> Iterator[str]:
    if not data.has_backlash(inputs):
        backlash = max(
            gauging.usual_backlash(gear.teeth.module, pair["centre_distance"])
            for gear in gears
            for pair in gear.meshes.values()
        )
        yield (
            "There is no backlash, so the teeth as drawn would jam. Before you cut them, give "
            f'backlash, such as "{backlash:g} mm".'
        )


def _solid(part: Part, parts: Sequence[Part]) -> Solid:
    """A gear that is cut on a shaft is in the assembly as a piece of that shaft."""
    places = [] if part.cut_on else list(part.places)
    return Solid(part.name, with_cut_gears(part, parts), places, part.bought)


def _listed(inputs: RatingInputs, item: int, part: Part) -> dict[str, Any]:
    steels = (f"{data.material_of(inputs, gear.teeth).kind} steel" for gear in part.gears)
    texts = [*(_in_words(gear, part) for gear in part.gears), part.description]
    return {
        "item": item,
        "part": part.name,
        "quantity": len(part.places),
        "supply": "bought" if part.bought else f"cut on {part.cut_on}" if part.cut_on else "made",
        "description": "; ".join(filter(None, texts)),
        "material": next(steels, part.material),
    }


def _in_words(gear: Gear, part: Part) -> str:
    teeth = gear.teeth
    [segment] = (each for each in part.segments if gear.name in (each.outside, each.inside))
    kind = f"{data.hand(teeth)}-hand helical" if teeth.helix_angle else "spur"
    other = f", outside {segment.outside:.5g}" if teeth.is_ring else f", bore {segment.inside:.5g}"
    return (
        f"{kind.capitalize()} {'ring' if teeth.is_ring else 'gear'}, {abs(teeth.count)} teeth, "
        f"module {teeth.module:g}, {teeth.face_width:g} wide{other if segment.inside else ''}"
    )


def _numbered(parts: Sequence[Part], rows: Sequence[dict[str, Any]], caption: str) -> Figure:
    drawn = section(parts, caption)
    listed = (f"{r['item']}. {r['quantity']} x {r['part']}: {r['description']}" for r in rows)
    return dataclasses.replace(
        drawn,
        curves=[*drawn.curves, *item_labels(parts, drawn)],
        caption="\n".join([caption, *listed]),
    )
