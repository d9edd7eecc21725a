"""The section of a gearbox, as the report shows it."""

from collections.abc import Iterator, Sequence

from problems.gears.gearbox.inputs import BoxInputs
from problems.gears.gearbox.parts import GAP, IDLER, axes
from problems.gears.gearbox.rating import Pairs
from problems.gears.shop import section as drawing
from problems.gears.shop.parts import Part, on_axis
from synth import Curve, Figure
from synth.authoring import Segment

_SHAFT_SHARE = 0.55  # of the smallest root diameter on it, where the study gives none
_LABEL_GAP = 0.07  # centre distances


def placing(inputs: BoxInputs, pairs: Pairs, distance: float) -> str:
    """The start of a section's caption."""
    lower = "the layshaft" if inputs.has_layshaft else "its shaft"
    text = f"The input is on the left, and {lower} {distance:g} mm below the output."
    if idler := axes(inputs, pairs, distance).get(IDLER):
        # With the shafts to the right and y up, x points into the page.
        text += (
            f" The reverse's idler is not drawn: its axis is {abs(idler.real):.3f} mm "
            f"{'behind' if idler.real > 0 else 'in front of'} this plane, and "
            f"{abs(idler.imag):.3f} mm {'below' if idler.imag < 0 else 'above'} the output."
        )
    return text


def section(parts: Sequence[Part], distance: float, caption: str) -> Figure:
    """With each gear's number of teeth beside it."""
    labels = []
    for part in parts:
        if part.gears and drawing.is_in_plane(part, place := part.places[0]):
            [(name, teeth, _)] = part.gears
            [face] = (segment for segment in part.segments if segment.outside == name)
            reach = teeth.tip_diameter / 2 + _LABEL_GAP * distance
            height, middle = place.y + (-reach if place.y else reach), (face.start + face.end) / 2
            labels.append(Curve(str(teeth.count), [middle], [height], "label"))
    return drawing.section(parts, caption, labels)


def sketched_shafts(
    inputs: BoxInputs, gears: dict[tuple[str, str], Part], distance: float
) -> Iterator[Part]:
    """For the picture of a box whose shafts are not designed."""
    gap, ends = GAP * distance, [part.segments[0].end for part in gears.values()]
    joint, length = ends[0] + gap / 2, ends[-1] + gap
    extents = {"input": (-gap, length), "output": (0, length + gap)}
    if inputs.has_layshaft:
        extents = {"input": (-gap, joint - 1), "output": (joint + 1, length + gap)}
        extents["layshaft"] = (0, length)
    for shaft, (start, end) in extents.items():
        own = [part for (_, carrier), part in gears.items() if carrier == shaft]
        smallest = min(part.gears[0].teeth.root_diameter for part in own)
        diameter = getattr(inputs.shaft_diameters, shaft) or _SHAFT_SHARE * smallest
        axis = on_axis(1j * own[0].places[0].y)
        yield Part(shaft, "shafts", [Segment(start, end, diameter)], [axis])
