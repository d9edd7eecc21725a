"""Declare what a wind turbine's gearbox adds to a train's outputs, where `layout` is "any"."""

from problems.gears.train.outputs import TRAIN_OUTPUTS
from synth import Output

LAYOUT_COLUMNS = {
    "layout": Output("Kinds of the stages, from the rotor on"),
    **{name: TRAIN_OUTPUTS[name] for name in ("mass", "gear_mass", "outer_diameter", "efficiency")},
}
COMPARISON_OUTPUTS = {
    "baseline_mass": Output(
        "Mass of the lightest gearbox found with one planetary and two helical stages",
        "kg",
        label="Mass with one planetary stage",
    ),
    "gain": Output(
        "Mass saved against the lightest gearbox found with one planetary and two helical stages",
        "%",
        label="Saving in mass",
    ),
    "layouts": Output("Lightest gearbox found in each layout", columns=LAYOUT_COLUMNS),
}
