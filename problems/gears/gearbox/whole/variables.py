"""The variables and the limits that shafts and bearings add to a gearbox's."""

from typing import Any

import numpy as np

from problems.gears.gearbox.whole.checks import the
from problems.gears.gearbox.whole.frame_grid import DIAMETERS
from problems.gears.gearbox.whole.rating import Model
from synth import Choice, Limit, Real
from synth.authoring import Columns, Variable

_STANDING_SAFETY = 1.0  # ISO 76 asks this of a bearing that stands still under load


def declare(model: Model) -> dict[str, Variable]:
    designations = [bearing.designation for bearing in model.framer.catalogue.main.bearings]

    def holding_the_faces(design: Columns) -> tuple[Any, Any]:
        widest = np.max([mesh.select(design, "face_width")[0] for mesh in model.meshes], axis=0)
        return widest, widest + model.framer.synchroniser / 2

    def in_proportion(design: Columns) -> tuple[Any, Any]:
        low, high = (share * design["centre_distance"] for share in DIAMETERS)
        return low, high

    return {
        "layout": Choice(
            list(model.layouts),
            description="Order of the gears from the front; each dash is a synchroniser, R is the "
            "reverse and N an empty side",
        ),
        "pair_width": Real(
            1,
            2000,
            "mm",
            description="Room along the shafts for each pair",
            window=holding_the_faces,
        ),
        **{
            f"{name}_diameter": Real(
                5, 1400, "mm", description=f"Greatest diameter of {the(name)}", window=in_proportion
            )
            for name in model.sized_shafts
        },
        **{
            f"{name}_bearing": Choice(
                designations, description=f"Bearing that carries {the(name)} in the case"
            )
            for name in model.framer.names
        },
    }


def limits(model: Model) -> dict[str, Limit]:
    return {
        **model.framer.given.limits(model.duties.hours),
        "needle_safety": Limit(min=_STANDING_SAFETY),
        "width_margin": Limit(min=0),
    }
