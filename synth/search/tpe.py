"""Optuna's tree-structured Parzen estimator, asked for a batch of trials at a time."""

import numpy as np
import optuna

from synth.model.variables import Choice, Variable
from synth.search.run_state import Run, rankable

_BATCH = 10


def tpe(run: Run, seed: int) -> None:
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        study = optuna.create_study(
            directions=["minimize"] * len(run.problem.objectives),
            sampler=optuna.samplers.TPESampler(seed=seed, n_startup_trials=2 * _BATCH),
        )
        for point in run.take_warm_start():
            study.enqueue_trial(dict(map(_parameter, run.space.axes.items(), point.tolist())))
        while run.remaining:
            _run_batch(run, study)
    finally:
        optuna.logging.set_verbosity(verbosity)


def _run_batch(run: Run, study: optuna.Study) -> None:
    trials = [study.ask() for _ in range(min(_BATCH, run.remaining))]
    axes = run.space.axes.items()
    points = np.array([[_suggest(trial, *axis) for axis in axes] for trial in trials])
    for trial, cost, violation in zip(trials, *rankable(run.evaluate(points)), strict=True):
        trial.set_constraint("violation", violation)
        study.tell(trial, cost.tolist())


def _parameter(axis: tuple[str, Variable], position: float) -> tuple[str, float]:
    name, variable = axis
    is_named = isinstance(variable, Choice) and not variable.is_numeric
    return name, int(position * variable.count) if is_named else position


def _suggest(trial: optuna.Trial, name: str, variable: Variable) -> float:
    if isinstance(variable, Choice) and not variable.is_numeric:
        count = len(variable.values)
        return (trial.suggest_categorical(name, range(count)) + 0.5) / count
    return trial.suggest_float(name, 0.0, 1.0)
