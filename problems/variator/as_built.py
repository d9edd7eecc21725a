"""Rate a variator's builds within tolerances, on the cam that was cut for the nominal parts."""

import numpy as np

from problems.variator.cams import Cam
from problems.variator.inputs import Inputs
from problems.variator.machine import Machine, assemble
from problems.variator.rating import evaluate
from problems.variator.variables import cam_of, parts_of
from synth.authoring import Array, Columns


def as_built(
    nominal: Machine, compared: str | None, inputs: Inputs, designed: Columns, built: Columns
) -> dict[str, Array]:
    """Only the variables of the cam's own shape, and its start radius, move the cam."""
    machine = nominal if inputs is nominal.inputs else assemble(inputs)
    radius, slope = cam_of(nominal, parts_of(nominal, designed), built)
    # The sheave may travel less or further along that cam.
    place = machine.shift.travel / nominal.shift.travel[1]
    row = np.minimum(place.astype(int), len(place) - 2)
    radius, slope = (v[:, row] + (place - row) * np.diff(v)[:, row] for v in (radius, slope))
    offset = (inputs.cam.start_radius or 0.0) - radius[:, :1]
    cam = Cam(np.ascontiguousarray(radius + offset), np.ascontiguousarray(slope))
    return evaluate(machine, compared, built, cam)
