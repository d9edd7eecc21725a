"""Calibrate a variator's model from logged launches."""

from functools import partial

from problems.variator.fit.details import details
from problems.variator.fit.inputs import Inputs
from problems.variator.fit.least_squares import fit
from problems.variator.fit.misfit import compare
from problems.variator.fit.values import declare_variables
from problems.variator.problem import SOURCE
from synth import Output, Problem

__all__ = ["Inputs", "build"]

_ERRORS = {
    "engine_speed_error": Output("Root mean square of the model's error in engine speed", "rpm"),
    "speed_error": Output(
        "Root mean square of the model's error in road speed", "m/s", label="Road speed error"
    ),
}
_FITTED_COLUMNS = {
    "input": Output("Key of the value in a study"),
    "value": Output("Value that fits the logs best"),
    "uncertainty": Output("Standard deviation of that value"),
    "unit": Output("Unit of the numbers in this row"),
    "given": Output("Value that the study gave, if any"),
    "lowest": Output("Lower end of the range that was searched"),
    "highest": Output("Upper end of the range that was searched"),
}
_LAUNCH_COLUMNS = {
    "run": Output("Number of the run whose log has the launch"),
    "start": Output("Time in the log at which the launch starts", "s"),
    "duration": Output("Length of the launch that is fitted", "s"),
    **_ERRORS,
    "logged_time": Output("Time to the distance, from the logged speed", "s"),
    "model_time": Output("Time to the distance, from the same speed in the model", "s"),
}
_OUTPUTS = {
    "misfit": Output("Root mean square of both errors, as shares of their channels' means", "%"),
    **_ERRORS,
    "fitted": Output("Values that were fitted", label="Fitted values", columns=_FITTED_COLUMNS),
    "launches": Output("Launches that were found in the logs", columns=_LAUNCH_COLUMNS),
}


def build(inputs: Inputs) -> Problem:
    comparison = compare(inputs)
    variables = declare_variables(inputs, inputs.fit)
    doubts = {
        f"{name}_uncertainty": Output(f"Standard deviation of the fitted {name}", variable.unit)
        for name, variable in variables.items()
    }
    return Problem(
        variables,
        comparison.outputs,
        vectorised=False,
        minimise=["misfit"],
        outputs=_OUTPUTS | doubts,
        summary=["misfit", *_ERRORS, *variables],
        sources=[SOURCE],
        exact=partial(fit, comparison),
        details=partial(details, comparison),
    )
