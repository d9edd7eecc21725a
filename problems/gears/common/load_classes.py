"""Put the many samples of a logged load into a few classes, on the safe side."""

from typing import NamedTuple

import numpy as np

from synth.authoring import Array

CONTACT_EXPONENT = 6.6  # of torque, on the flank's S–N curve in ISO 6336-6
_SPEED_WEIGHT = 0.3  # a spread of speed matters less than one of torque, through K_v and the oil
_AT_REST = 1e-6  # gives a load at standstill some weight, as it is held to the static strength


class _LoadClass(NamedTuple):
    error: float  # of the damage, if all its samples are taken as one load
    samples: Array  # rows of torque, speed and hours
    upper: Array  # the samples that would be split off


def load_classes(torque: Array, speed: Array, hours: Array, most: int) -> Array:
    """Rows of torque, speed and hours, from the highest torque down. No input may be negative.

    A class has its greatest torque and all its load cycles, at the mean speed of those cycles.
    The class that is furthest from its samples is split until there are `most`, so they are
    narrow where the damage is done. The hours that are left over come last, with no torque.

    >>> load_classes(np.array([90, 260, 90.0]), np.full(3, 3000.0), np.ones(3), 64).tolist()
    [[260.0, 3000.0, 1.0], [90.0, 3000.0, 2.0]]
    """
    samples = np.column_stack([torque, speed, hours])[torque > 0]
    scale = np.array([torque.max(), speed.max() or 1.0, 1.0])
    classes = [_make_class(samples, scale)] if len(samples) else []
    while 0 < len(classes) < most:
        classes.sort(key=lambda each: each.error)
        if classes[-1].error == 0:
            break
        _, worst, upper = classes.pop()
        classes += [_make_class(worst[upper], scale), _make_class(worst[~upper], scale)]
    rows = sorted((_as_one_load(each.samples) for each in classes), reverse=True)
    idle = hours.sum() - sum(row[2] for row in rows)
    return np.array([*rows, (0.0, 0.0, idle)] if idle > 1e-9 * hours.sum() else rows)


def _make_class(samples: Array, scale: Array) -> _LoadClass:
    """A class, with the split by torque or by speed that would lessen its greater error."""
    torque, speed, hours = (samples / scale).T
    cycles, damage = hours * (speed + _AT_REST), torque**CONTACT_EXPONENT
    splits = [
        (cycles @ (damage.max() - damage), torque),
        (_SPEED_WEIGHT * damage.max() * cycles @ (speed.max() - speed), speed),
    ]
    error, values = max(splits, key=lambda split: split[0])
    upper = values > (values.min() + values.max()) / 2
    return _LoadClass(float(error) if upper.any() else 0.0, samples, upper)


def _as_one_load(samples: Array) -> tuple[float, float, float]:
    """The greatest torque, and a speed and hours that keep the load cycles."""
    torque, speed, hours = samples.T
    if speed.min() == speed.max():
        return torque.max(), speed[0], hours.sum()
    mean_speed = np.average(speed, weights=speed * hours)
    return torque.max(), mean_speed, speed @ hours / mean_speed
