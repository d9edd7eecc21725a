"""The smallest layshaft gearbox by rating every pair on the grid, with no pruning."""

import itertools
import math

import numpy as np

from problems.gears.rating import rate_pairs
from problems.gears.shifts import shift_sums


def _pairs(inputs, distance):
    teeth = range(inputs.min_teeth, inputs.max_teeth + 1)
    shifts = np.arange(-5, 9) / 10
    shifts = shifts[np.isclose(shifts / inputs.shift_step, np.round(shifts / inputs.shift_step))]
    z1, z2, module, helix = np.array(
        list(itertools.product(teeth, teeth, inputs.modules, inputs.helix_angles))
    ).T
    total = np.round(shift_sums(z1 + z2, module, helix, distance, inputs.conditions().rack), 9)
    keep = (total >= -0.3) & (total <= 1.0)
    alpha, beta = np.radians(20), np.radians(helix)
    squared = 1 - (np.sin(beta) * np.cos(alpha)) ** 2
    squared -= ((z1 + z2) * module * np.cos(alpha) / (2 * distance)) ** 2  # sin² α_wn
    keep &= (squared >= np.sin(np.radians(15)) ** 2) & (squared <= np.sin(np.radians(25)) ** 2)
    if inputs.coprime_teeth:
        keep &= np.gcd(z1.astype(int), z2.astype(int)) == 1
    cap, step = inputs.width_ratio * distance, inputs.face_width_step
    widths = [*np.arange(step, cap - 1e-9, step), cap]
    rows = [
        (*combination, shift, width)
        for *combination, both in np.column_stack([z1, z2, module, helix, total])[keep]
        for shift in shifts
        if -0.5 <= round(both - shift, 9) <= 0.8
        for width in widths
        if width >= 3 * combination[2]
    ]
    names = ("teeth_1", "teeth_2", "module", "helix_angle", "shift_1", "face_width")
    return dict(zip(names, np.array(rows).reshape(-1, 6).T, strict=True))


def _feasible(inputs, pairs, wanted, distance, upstream, hours, shafts):
    """The mass and axial force of each wanted pair that meets every limit."""
    rated = rate_pairs(
        inputs.conditions(),
        **{name: column[wanted] for name, column in pairs.items()},
        centre_distance=distance,
        torque=inputs.torque * upstream,
        speed=inputs.speed / upstream,
        hours=hours,
    )
    feasible = (
        (rated["contact_safety"] >= inputs.min_contact_safety)
        & (rated["root_safety"] >= inputs.min_root_safety)
        & (rated["transverse_contact_ratio"] >= 1.1)
        & (rated["tip_thickness_ratio"] >= 0.3)
        & (rated["undercut_margin"] >= 0)
        & (rated["root_form_clearance"] >= 0)
        & (rated["dynamic_factor"] <= 2)
        & (rated["resonance_margin"] >= 0)
        & (rated["root_diameter_1"] >= shafts[0])
        & (rated["root_diameter_2"] >= shafts[1])
    )
    return rated["mass"][feasible], rated["axial_force"][feasible]


def lightest_mass(inputs, distance):
    """Infinite if there is no box at this centre distance."""
    pairs, shafts = _pairs(inputs, distance), inputs.shaft_diameters
    ratio = pairs["teeth_2"] / pairs["teeth_1"]
    gears = [gear for gear in inputs.gears if gear.ratio != 1]
    max_thrust = math.inf if inputs.max_axial_force is None else inputs.max_axial_force
    lightest = math.inf
    for split in np.unique(ratio[(ratio >= 1) & (ratio <= 3)]):
        hours = sum(gear.hours for gear in gears)
        under = (shafts.input, shafts.layshaft)
        total, thrust = _feasible(inputs, pairs, ratio == split, distance, 1, hours, under)
        for gear in gears:
            error = np.round(100 * np.abs(ratio * split / gear.ratio - 1), 9)
            near, under = error <= inputs.ratio_tolerance, (shafts.layshaft, shafts.output)
            mass, own = _feasible(inputs, pairs, near, distance, split, gear.hours, under)
            allowed = np.abs(thrust[:, None] - own) <= max_thrust
            total = total + np.where(allowed, mass, math.inf).min(axis=1, initial=math.inf)
        lightest = min(lightest, total.min(initial=math.inf))
    return lightest
