"""A gear's row of the table `shop_data`, and the note on its drawing."""

from collections.abc import Callable, Iterator
from typing import Any

from problems.gears.common.inputs import Material, RatingInputs
from problems.gears.shop import gauging
from problems.gears.shop.parts import Gear
from problems.gears.shop.teeth import RIGHT, Teeth

_MODIFIED = {
    "optimised": "flanks optimised by a contact analysis",
    "standard": "the maker's standard flank modification",
}
_DIAMETERS = ("reference", "base", "tip", "root", "form")


def hand(teeth: Teeth) -> str:
    return "none" if not teeth.helix_angle else "right" if teeth.hand == RIGHT else "left"


def has_backlash(inputs: RatingInputs) -> bool:
    """Whether the study says how thin the teeth are, though it may say backlash = 0."""
    return inputs.backlash is not None or inputs.thickness_allowance < 0


def material_of(inputs: RatingInputs, teeth: Teeth) -> Material:
    return (getattr(inputs, "ring_material", None) if teeth.is_ring else None) or inputs.material


def row(inputs: RatingInputs, gear: Gear, quantity: int) -> dict[str, Any]:
    teeth, rack, steel = gear.teeth, gear.teeth.rack, material_of(inputs, gear.teeth)
    mates = (f"{name} at {pair['centre_distance']:.3f} mm" for name, pair in gear.meshes.items())
    sizes = _thickness(inputs, teeth)
    return {
        "name": gear.name,
        "quantity": quantity,
        "kind": "internal" if teeth.is_ring else "external",
        "teeth": abs(teeth.count),
        "module": teeth.module,
        "pressure_angle": rack.pressure_angle,
        "helix_angle": teeth.helix_angle,
        "hand": hand(teeth),
        "shift": round(teeth.shift, 10) + 0.0,
        "face_width": teeth.face_width,
        **{f"{name}_diameter": getattr(teeth, f"{name}_diameter") for name in _DIAMETERS},
        "basic_rack": f"{rack.addendum:g} / {rack.dedendum:g} / {rack.root_radius:g}",
        "accuracy_grade": inputs.accuracy_grade,
        "material": f"{steel.kind} steel, sigma_Hlim {steel.contact_limit:g} MPa, "
        f"sigma_Flim {steel.root_limit:g} MPa",
        "flank_roughness": inputs.flank_roughness,
        "root_roughness": inputs.root_roughness,
        "modifications": "; ".join(_modifications(inputs, gear)) or "none",
        "mates": "; ".join(mates),
        **sizes,
        "remarks": " ".join(_remarks(inputs, teeth, sizes)),
    }


def _thickness(inputs: RatingInputs, teeth: Teeth) -> dict[str, Any]:
    """With no backlash there are no limits: teeth that were cut to the full size would jam."""
    upper = tolerance = None
    allowances = []
    if has_backlash(inputs):
        upper = teeth.rack.thickness_allowance + 0.0
        tolerance = inputs.thickness_tolerance or gauging.usual_tolerance(teeth)
        allowances = [upper, upper - tolerance]

    def gauged(name: str, measure: Callable[..., gauging.Gauged], gauge: Any) -> dict[str, Any]:
        limits = [measure(teeth, gauge, each).size for each in allowances if gauge]
        return {
            name: gauge and measure(teeth, gauge).size,
            f"{name}_max": max(limits, default=None),
            f"{name}_min": min(limits, default=None),
        }

    spanned, ball = gauging.teeth_to_span(teeth), gauging.ball_diameter(teeth)
    return {
        "thickness_allowance": upper,
        "thickness_tolerance": tolerance,
        "span_teeth": spanned,
        **gauged("span", gauging.span, spanned),
        "ball_diameter": ball,
        **gauged("size_over_balls", gauging.over_balls, ball),
    }


def _modifications(inputs: RatingInputs, gear: Gear) -> Iterator[str]:
    """A gear in two meshes takes the greater."""
    amounts = {
        name: max(pair[name] for pair in gear.meshes.values()) for name in inputs.modifications()
    }
    if amounts.get("crowning_height"):
        yield f"crowning {amounts['crowning_height'] / 2:.1f} um, which is half of the pair's"
    if amounts.get("tip_relief"):
        yield f"tip relief {amounts['tip_relief']:.1f} um"
    if inputs.flank_modification in _MODIFIED:
        yield _MODIFIED[inputs.flank_modification]


def _remarks(inputs: RatingInputs, teeth: Teeth, sizes: dict[str, Any]) -> Iterator[str]:
    if not has_backlash(inputs):
        yield "The study gives no backlash, so the thickness has no limits. Do not cut it yet."
    elif inputs.thickness_tolerance is None:
        yield "The thickness tolerance is assumed."
    if sizes["span"] and (width := gauging.width_for_span(teeth, sizes["span"])) > teeth.face_width:
        yield f"The span needs a face of {width:.1f} mm, so measure over balls."
    if teeth.is_ring:
        yield (
            "Measure between the balls. The fillet is that of an assumed shaper cutter with "
            f"{teeth.shaper.teeth:g} teeth."
        )


def drawing_note(inputs: RatingInputs, teeth: Teeth) -> str:
    helix = f"helix {teeth.helix_angle:g} deg {hand(teeth)} hand" if teeth.helix_angle else "spur"
    thinning = -teeth.rack.thickness_allowance
    thickness = (
        f"The teeth are at their upper limit, {thinning + 0.0:g} mm thinner than with no backlash."
        if has_backlash(inputs)
        else "NO BACKLASH: the study gives none, and teeth of this full thickness would jam."
    )
    return (
        f"Transverse section of {abs(teeth.count)} {'internal ' * teeth.is_ring}teeth, normal "
        f"module {teeth.module:g} mm, {helix}, face width {teeth.face_width:g} mm. {thickness} "
        + "Crowning and tip relief are not drawn."
        * bool(inputs.modifications())
    ).strip()
