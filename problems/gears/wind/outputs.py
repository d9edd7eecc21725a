"""Declare what a wind turbine's gearbox adds to a train's outputs, where `layout` is "any"."""

from problems.gears.train.outputs import LAYOUTS
from synth import Output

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
    "layouts": LAYOUTS,
}
