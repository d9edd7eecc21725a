"""Measure gear outlines from their points alone. Points are complex numbers."""

import io

import ezdxf
import numpy as np
from hypothesis import strategies as st

from problems.gears.geometry import Rack
from problems.gears.shop.teeth import Teeth

RACKS = [
    Rack(),
    Rack(20, 1.0, 1.4, 0.39),
    Rack(25, 1.0, 1.25, 0.32),
    Rack(14.5, 1.0, 1.157, 0.2),
    Rack(20, 1.0, 1.25, 0.05),
]


@st.composite
def any_teeth(draw, counts, shifts):
    count, shift, rack = draw(counts), draw(shifts), draw(st.sampled_from(RACKS))
    module, helix = draw(st.sampled_from([0.5, 2, 5, 20])), draw(st.sampled_from([0, 12, 30, 45]))
    rack = rack._replace(thickness_allowance=-module * draw(st.sampled_from([0, 0.04])))
    tip = abs(count * module / np.cos(np.radians(helix)) + 2 * module * (shift + 0.9))
    return Teeth(rack, count, module, helix, shift, tip, 12 * module)


def read_outline(content):
    drawing = ezdxf.read(io.StringIO(content.decode()))
    (outline,) = drawing.modelspace().query('*[layer=="PROFILE"]')
    assert (outline.closed, outline.has_arc, drawing.units) == (True, False, ezdxf.units.MM)
    return np.array(outline.get_points("xy")) @ [1, 1j]


def with_middles(points):
    """Of the chords, which lie furthest from the true outline."""
    return np.ravel([points, (points + np.roll(points, -1)) / 2], order="F")


def play(points, outline, count):
    """How far the points could turn about the outline's axis, each way, before they touch it.

    `outline` is not turned, and a ring's `count` is negative. Overlap gives a negative angle.
    """
    pitch = 2 * np.pi / abs(count)
    flank = outline[(np.angle(outline) > 1e-9) & (np.angle(outline) < pitch / 2 - 1e-9)]
    radii = np.abs(flank)
    inner, outer = radii.min() + 1e-6, radii.max() - 1e-6
    flank = np.concatenate([flank[radii > outer][-1:], flank[(inner <= radii) & (radii <= outer)]])
    flank = np.append(flank, outline[np.flatnonzero(outline == flank[-1])[0] + 1])[::-1]
    assert np.abs(points).min() > inner if count > 0 else np.abs(points).max() < outer
    points = points[(inner < np.abs(points)) & (np.abs(points) < outer)]
    angles = (np.angle(points) + pitch / 2) % pitch - pitch / 2
    gaps = np.abs(angles) - np.interp(np.abs(points), np.abs(flank), np.angle(flank))
    return [np.min(np.sign(count) * gaps[side]) for side in (angles > 0, angles < 0)]
