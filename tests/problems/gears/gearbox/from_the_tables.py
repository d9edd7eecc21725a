"""The shafts of a result, loaded again from its tables alone, with vectors and finite elements.

x runs rearwards, and y from the driving shaft to the output.
"""

import numpy as np

from tests.problems.shafts import finite_elements


def tooth_force(pair, teeth, axes, spin, torque):
    """The force on the driven gear, and where it acts. `spin` is the driver's, about x."""
    beta = np.radians(pair["helix_angle"])
    alpha = np.arctan(np.tan(np.radians(20)) / np.cos(beta))
    base = teeth[0] * pair["module"] / np.cos(beta) / 2 * np.cos(alpha)
    arm = (axes[1] - axes[0]) * teeth[0] / sum(teeth)
    radius = np.linalg.norm(arm)
    tangential = 1000 * torque / radius
    force = tangential * spin * np.cross([1, 0, 0], arm / radius)
    force = force + tangential * np.sqrt(radius**2 - base**2) / base * arm / radius
    thrust = tangential * np.tan(beta) * np.cos(alpha) * radius / base
    return force + np.array([thrust, 0, 0]), axes[0] + arm


def bend(result, shaft, loads, asked):
    """For loads of (position, force, arm): deflections and slopes in y and z, and the reactions."""
    rows = [row for row in result.tables["shafts"] if row["shaft"] == shaft]
    held = [row["position"] for row in result.tables["bearings"] if row["shaft"] == shaft]
    ends = [row["start"] + share * row["length"] for row in rows for share in (0, 1)]
    stations = np.unique(np.round([*ends, *held, *asked, *(load[0] for load in loads)], 6))
    starts = [row["start"] for row in rows]
    diameters = [rows[np.searchsorted(starts, x + 1e-3) - 1]["diameter"] for x in stations[:-1]]

    def station(position):
        return np.abs(stations - position).argmin()

    forces, moments = np.zeros((2, len(stations), 3))
    for position, force, arm in loads:
        forces[station(position)] += force
        moments[station(position)] += np.cross(arm, force)
    planes = [
        finite_elements.solve(stations, diameters, [*map(station, held)], forces[:, axis], couples)
        for axis, couples in ((1, moments[:, 2]), (2, -moments[:, 1]))
    ]
    deflections, slopes, reactions = (np.transpose(each) for each in zip(*planes, strict=True))
    places = [*map(station, asked)]
    return deflections[places], slopes[places], reactions, held


def in_gear(result, name):
    """Of a layshaft box: the deflections at the loaded gears, two misalignments, and reactions."""
    pairs = {row["name"]: row for row in result.tables["meshes"]}
    constant, pair, torque = pairs["constant"], pairs[name], result.inputs["torque"]
    distance, places = result.best["centre_distance"], [constant["position"], pair["position"]]
    lower, upper = np.zeros(3), np.array([0.0, distance, 0.0])
    first, at_first = tooth_force(
        constant, [constant["teeth_1"], constant["teeth_2"]], (upper, lower), -1, torque
    )
    teeth, torque = [pair["teeth_1"], pair["teeth_2"]], torque * constant["ratio"]
    driving = driven = (
        tooth_force(pair, teeth, (lower, upper), 1, torque) if pair["ratio"] > 0 else None
    )
    if pair["ratio"] < 0:
        [idler] = result.tables["idler"]
        near, far, count = (
            idler["distance_to_pinion"],
            idler["distance_to_wheel"],
            idler["idler_teeth"],
        )
        angle = np.arccos((near**2 + distance**2 - far**2) / (2 * near * distance))
        axis = near * np.array([0, np.cos(angle), -np.sin(angle)])
        driving = tooth_force(pair, [teeth[0], count], (lower, axis), 1, torque)
        driven = tooth_force(pair, [count, teeth[1]], (axis, upper), -1, torque * count / teeth[0])

    loads = [(places[0], first, at_first), (places[1], -driving[0], driving[1])]
    lay, lay_slopes, lay_reactions, _ = bend(result, "layshaft", loads, places)
    [out], [out_slope], out_reactions, (pilot, rear) = bend(
        result, "output", [(places[1], driven[0], driven[1] - upper)], places[1:]
    )
    loads = [(places[0], -first, at_first - upper), (pilot, np.append(0, -out_reactions[0]), lower)]
    [end], [end_slope], in_reactions, _ = bend(result, "input", loads, [pilot])
    out, out_slope = (
        out + end * (rear - places[1]) / (rear - pilot),
        out_slope - end / (rear - pilot),
    )

    def along(slope, force):
        return abs(slope @ force[1:]) / np.linalg.norm(force[1:])

    own = along(out_slope - lay_slopes[1], driven[0])
    if pair["ratio"] < 0:
        own = max(along(out_slope, driven[0]), along(lay_slopes[1], driving[0]))
    return {
        "deflection": np.linalg.norm([*lay, out, end], axis=1).max(),
        "slope": np.linalg.norm([*lay_slopes, out_slope, end_slope], axis=1).max(),
        "misalignment": own,
        "constant": along(end_slope - lay_slopes[0], first),
        "reactions": np.linalg.norm([*in_reactions, *lay_reactions, *out_reactions], axis=1),
    }
