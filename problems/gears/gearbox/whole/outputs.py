"""The outputs that shafts and bearings add to a gearbox's."""

from problems.shafts.outputs import BEARING_COLUMNS, POSITION, SHAFT, SHAFT_OUTPUTS
from synth import Output

WHOLE_OUTPUTS = {
    "mass": Output("Mass of the gears, shafts, bearings and synchronisers, with no case", "kg"),
    "gear_mass": Output(
        "Mass of the gears, outside their shafts, with any idler and its pin", "kg"
    ),
    "shaft_mass": Output("Mass of all the shafts", "kg"),
    "bearing_span": Output(
        "Distance between the bearings of the shaft that drives the gears", "mm"
    ),
    "centre_distance_bound": Output(
        "Centre distance below which no box on the search's grid meets the limits; proved",
        "mm",
        label="Lower bound on the centre distance",
    ),
    **SHAFT_OUTPUTS,
    "needle_safety": Output("Least static safety factor of a loose gear's needle bearing, S0"),
    "width_margin": Output(
        "Least axial room to spare for a pair's teeth or a needle bearing", "mm"
    ),
    "needle_bearings": Output(
        "Needle cages of the loose gears and the idler", columns=BEARING_COLUMNS
    ),
    "synchronisers": Output(
        "Synchronisers or dog clutches, and the gears that each engages",
        columns={
            "shaft": SHAFT,
            "position": POSITION,
            "width": Output("Room that it has along the shaft", "mm"),
            "gears": Output("Gears in front of it and behind it; R is the reverse, and N none"),
        },
    ),
}
WHOLE_SUMMARY = (
    *("centre_distance_bound", "layout", "bearing_span", "scuffing_safety"),
    *("shaft_deflection", "shaft_safety", "bearing_life"),
)
