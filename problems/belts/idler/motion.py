"""The periodic steady state of a batch of designs. Each array has a row for each design."""

import math
from dataclasses import dataclass

import numpy as np

from problems.belts.idler import cam, dynamics
from problems.belts.idler.dynamics import Drive, Response, orders, spectrum, waveform
from problems.belts.idler.inputs import Inputs
from problems.belts.idler.law import STEPS, Law
from problems.belts.idler.path import Layout, path_over_a_turn
from synth.authoring import Array, Columns

_ECCENTRIC_STEPS = 120  # samples of a turn; a cam has those of its law


@dataclass(frozen=True)
class Motion:
    layout: Layout
    drive: Drive
    rim: cam.Cam  # an eccentric circle is a cam of one harmonic
    frequency: Array  # of the idler's turning, in Hz, as a column
    length: Array  # the belt's mean
    least_wrap: Array  # on the idler, in radians
    stretch: Array  # the harmonics of δL
    # Over one turn of the idler, without the torque ripples:
    tight_stress: Array
    slack_stress: Array
    driver_speed: Array
    driven_speed: Array
    acceleration: Array  # of the driven pulley, in rad/s²
    ripples: list[tuple[float, Response]]  # each with its frequency


def find_motion(
    inputs: Inputs, law: Law | None, design: Columns, rim: cam.Cam | None = None
) -> Motion:
    """`rim` is a cam that has been cut already. Otherwise the law gives one."""
    prestress, radius = design["prestress"][:, None], design["radius"]
    layout = inputs.layout(design["position"], design["depth"], radius)
    drive = _drive(inputs, layout, design)
    frequency = 500 * inputs.belt_speed / (np.pi * radius[:, None])
    if law is None:
        rim = cam.Cam(design["offset"][:, None], design["offset"][:, None])
    elif rim is None:
        # One harmonic more than the law has lets the cam cancel the path's own distortion.
        speeds = np.append(law.harmonics, 0.0) * inputs.driven_speed
        per_mm = drive.respond(frequency * orders(speeds), 1.0).driven_speed
        rim = cam.synthesise(layout, speeds / per_mm, inputs.inset)

    lengths, wraps = path_over_a_turn(layout, rim.harmonics, cam.path_steps(rim.harmonics))
    stretch, steps = spectrum(lengths), STEPS if law else _ECCENTRIC_STEPS
    frequencies = frequency * orders(stretch)
    response = drive.respond(frequencies, stretch)
    return Motion(
        layout=layout,
        drive=drive,
        rim=rim,
        frequency=frequency,
        length=lengths.mean(axis=1),
        least_wrap=wraps.min(axis=1),
        stretch=stretch,
        tight_stress=prestress + inputs.useful_stress + waveform(response.tight_stress, steps),
        slack_stress=prestress + waveform(response.slack_stress, steps),
        driver_speed=inputs.speed + waveform(response.driver_speed, steps),
        driven_speed=inputs.driven_speed + waveform(response.driven_speed, steps),
        # 2π·f for the derivative, times π/30 from rpm to rad/s
        acceleration=waveform(1j * np.pi**2 / 15 * frequencies * response.driven_speed, steps),
        ripples=_ripples(inputs, drive),
    )


def _drive(inputs: Inputs, layout: Layout, design: Columns) -> Drive:
    belt = inputs.belt
    gripping = np.maximum(design["prestress"] - inputs.centrifugal_stress, 1e-9)
    creep = np.log1p(inputs.useful_stress / gripping) / belt.friction  # Euler's arc
    on_driver, on_driven = (np.minimum(creep, w) for w in (layout.driver_wrap, layout.driven_wrap))
    tight = dynamics.tight_compliance(
        layout.straight[1], belt.modulus, layout.driven_radius, belt.friction, on_driven
    )
    slack = dynamics.slack_compliance(
        layout.slack_length, belt.modulus, layout.driver_radius, belt.friction, on_driver
    )
    bush = dynamics.bush_compliance(design.get("bush_stiffness", np.inf), belt.area, layout.wrap)
    return Drive(
        driver_radius=layout.driver_radius,
        driven_radius=layout.driven_radius,
        driver_inertia=inputs.driver.inertia or math.inf,
        driven_inertia=inputs.driven.inertia,
        area=belt.area,
        tight_compliance=tight[:, None],
        slack_compliance=slack[:, None],
        bush_compliance=bush[:, None],
        belt_damping_ratio=belt.damping_ratio,
        bush_damping_ratio=inputs.idler.bush_damping_ratio,
    )


def _ripples(inputs: Inputs, drive: Drive) -> list[tuple[float, Response]]:
    ripples = []
    if torque := inputs.driver.torque_ripple:
        frequency = inputs.driver.ripple_order * inputs.speed / 60
        ripples.append((frequency, drive.respond(frequency, driver_torque=torque)))
    if torque := inputs.driven.torque_ripple:
        frequency = inputs.driven.ripple_order * inputs.driven_speed / 60
        ripples.append((frequency, drive.respond(frequency, load=torque)))
    return ripples


def peak(wave: Array) -> Array:
    """The top of each row's cycle, by a parabola through the highest sample and its neighbours.

    The highest sample alone ripples as the phase drifts, which stalls a gradient search.
    """
    places = (wave.argmax(axis=1)[:, None] + np.arange(-1, 2)) % wave.shape[1]
    before, top, after = wave[np.arange(len(wave))[:, None], places].T
    return np.asarray(top + (after - before) ** 2 / (8 * (2 * top - before - after) + 1e-300))


def trough(wave: Array) -> Array:
    return -peak(-wave)


def amplitude(wave: Array) -> Array:
    """Half of the way from trough to peak."""
    return np.asarray((peak(wave) - trough(wave)) / 2)
