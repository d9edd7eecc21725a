"""The gears of a gearbox as parts. The output shaft lies on y = 0, and the other below it.

The input turns clockwise, seen from the front. The hands then push the output shaft rearwards.
"""

import cmath
from collections.abc import Iterator, Mapping

import numpy as np

from problems.gears.gearbox.inputs import BoxInputs, MeshDuty
from problems.gears.gearbox.rating import Pairs
from problems.gears.gearbox.reverse import DISTANCES, idler_place
from problems.gears.shop.parts import Gear, Part, on_axis
from problems.gears.shop.teeth import LEFT, RIGHT, Teeth
from synth.authoring import Design

IDLER = "idler"
GAP = 0.2  # between pairs, in centre distances, where the shafts are not designed


def axes(inputs: BoxInputs, pairs: Pairs, distance: float) -> dict[str, complex]:
    """Of each shaft, and of any idler."""
    driving = inputs.gear_meshes()[0].shafts[0]
    found = {"input": 0j, "output": 0j, driving: complex(0, -distance)}
    for pair in (pair for pair in pairs.values() if "idler_teeth" in pair):
        place = complex(idler_place(pair[DISTANCES[0]], pair[DISTANCES[1]], distance))
        # `place` is seen from the side from which the driving shaft turns anticlockwise.
        found[IDLER] = found[driving] + 1j * (place.conjugate() if inputs.has_layshaft else place)
    return found


def side_by_side(pairs: Pairs, distance: float) -> Pairs:
    """With a `position` each, for a box whose shafts are not designed."""
    ends = np.cumsum([pair["face_width"] + GAP * distance for pair in pairs.values()]).tolist()
    return {
        name: pair | {"position": end - pair["face_width"] / 2}
        for (name, pair), end in zip(pairs.items(), ends, strict=True)
    }


def gear_parts(
    inputs: BoxInputs, pairs: Pairs, distance: float, bores: Mapping[tuple[str, str], float]
) -> dict[tuple[str, str], Part]:
    """By mesh and shaft, as `bores` are. Each pair has its `position`."""
    centres, parts = axes(inputs, pairs, distance), {}
    for mesh in inputs.meshes():
        pair, angle, chain = pairs[mesh.name], 0.0, dict(_chain(inputs, mesh, pairs[mesh.name]))
        shafts, apart = (
            list(chain),
            [pair[name] for name in DISTANCES if name in pair] or [distance],
        )
        names = [f"{mesh.name}_{shaft}" for shaft in shafts]
        for k, (shaft, teeth) in enumerate(chain.items()):
            if k:
                towards = cmath.phase(centres[shaft] - centres[shafts[k - 1]])
                angle = chain[shafts[k - 1]].angle_of_mate(angle, towards, teeth)
            mates = (mate for mate in (k - 1, k + 1) if 0 <= mate < len(shafts))
            meshes = {names[m]: pair | {"centre_distance": apart[min(k, m)]} for m in mates}
            gear, key = Gear(names[k], teeth, meshes), (mesh.name, shaft)
            segment = gear.segment(pair["position"], angle, bores.get(key, 0.0))
            group = f"{mesh.name} (reverse)" if mesh.is_reverse else mesh.name
            parts[key] = Part(gear.name, group, [segment], [on_axis(centres[shaft])], [gear])
    return parts


def _chain(inputs: BoxInputs, mesh: MeshDuty, pair: Design) -> Iterator[tuple[str, Teeth]]:
    """From the driving gear on, each with its shaft."""
    rack, (driving, driven) = inputs.conditions().rack, mesh.shafts
    hand = LEFT if driving == "input" else RIGHT
    yield driving, Teeth.of(rack, pair, 1, hand)
    if mesh.is_reverse:
        hand = -hand
        idler = {f"{name}_1": pair[f"idler_{name}"] for name in ("teeth", "shift", "tip_diameter")}
        yield IDLER, Teeth.of(rack, {**pair, **idler}, 1, hand)
    yield driven, Teeth.of(rack, pair, 2, -hand)


def hand_notes(pairs: Pairs) -> Iterator[str]:
    if any(pair["helix_angle"] or "idler_teeth" in pair for pair in pairs.values()):
        yield (
            "The drawings are for an input that turns clockwise, seen from the front. If it turns "
            "the other way, mirror the box: every hand, and the side of any idler."
        )
