"""What `v-belt` reports."""

from problems.belts import ordering
from synth import Output

OUTPUTS = {
    **ordering.OUTPUTS,
    **ordering.STOCK_OUTPUTS,
    "pulley_width": Output("Width of each pulley over all its grooves", "mm"),
    "basic_power": Output(
        "Power that one belt may carry, at 180 deg of wrap and at the reference length", "kW"
    ),
    "wrap_factor": Output("Factor on the basic power for the wrap on the smaller pulley"),
    "length_factor": Output("Factor on the basic power for the length of the belt"),
    "rated_power": Output(
        "Power that one belt may carry, corrected for wrap and length",
        "kW",
        label="Rated power of one belt",
    ),
    "load_safety": Output(
        "Rated power of all the belts, over the design power", label="Safety on belt load"
    ),
    "design_power": Output(
        "Power times the service factor, or times more where the start asks for it", "kW"
    ),
    "flex_rate": Output("Number of times in a second that the belt is bent", "1/s"),
    "flex_safety": Output("Highest flex rate that the section allows, over the actual one"),
    "diameter_safety": Output("Diameter of the smaller pulley, over the least for the section"),
    "run_in_tension": Output(
        "Tension to set in one span of each belt once it has run in", "N", label="Tension, run in"
    ),
    "run_in_frequency": Output(
        "Frequency of the plucked span at the run-in tension", "Hz", label="Frequency, run in"
    ),
    "driven_speed": Output("Speed of the driven pulley, without slip", "rpm"),
}

SUMMARY = (
    *("section", "belts", "driver_diameter", "driven_diameter", "belt_length", "centre_distance"),
    *("ratio", "belt_speed", "rated_power", "load_safety", "installation_tension"),
    *("installation_frequency", "run_in_frequency", "shaft_load"),
)
