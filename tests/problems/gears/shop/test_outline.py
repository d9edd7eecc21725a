"""The outlines, against their tools rolled by brute force, STplus, and each other."""

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from pytest import approx

from problems.gears.geometry import Rack
from problems.gears.shop.outline import can_be_drawn, profile
from problems.gears.shop.teeth import Teeth
from synth.report.files import result_files
from tests.problems.gears.pairs import DUTY, rated
from tests.problems.gears.shop.outlines import any_teeth, play, read_outline, with_middles

MICRON = 0.001


def least_over(function, reach):
    """For each row, the least of a function of the tool's roll, by ever finer scans."""
    scan, middle = np.linspace(-1, 1, 1501)[None], 0.0
    for _ in range(3):
        rolls = middle + reach * scan
        values = function(rolls)
        best = values.argmin(axis=1)[:, None]
        middle = np.take_along_axis(np.broadcast_to(rolls, values.shape), best, axis=1)
        reach, scan = 2 * reach * (scan[0, 1] - scan[0, 0]), np.linspace(-1, 1, 61)[None]
    return values.min(axis=1)


def distance_to_the_rack(teeth, points):
    """The least, over the whole cut, and negative inside the tool."""
    rack, module, alpha = teeth.rack, teeth.module, np.radians(teeth.rack.pressure_angle)
    stretch = 1 / np.cos(np.radians(teeth.helix_angle))
    radius, rounding = teeth.count * module * stretch / 2, rack.root_radius * module
    datum = radius + teeth.shift * module + rack.thickness_allowance / 2 / np.tan(alpha)
    # The tool is a sharp one, grown by its rounding. This is the sharp one's corner.
    depth = rack.dedendum * module - rounding
    corner = np.pi * module / 4 - depth * np.tan(alpha) - rounding / np.cos(alpha) - 1j * depth

    def distance(roll):
        turned = points[:, None] * np.exp(1j * roll)
        along = (turned.imag - radius * roll) / stretch % (np.pi * module) - np.pi * module / 2
        offset = np.abs(along) + 1j * (turned.real - datum) - corner
        by_the_corner = (-np.pi / 2 < np.angle(offset)) & (np.angle(offset) < -alpha)
        is_below = -offset.imag > (offset * np.exp(1j * alpha)).real
        side = np.where(is_below, -1j, np.exp(-1j * alpha))
        normal = np.where(by_the_corner, np.exp(1j * np.angle(offset)), side)
        in_the_normal_section = (offset / normal).real - rounding
        return in_the_normal_section / np.hypot(normal.real / stretch, normal.imag)

    return least_over(distance, min(8 * module / radius, 2.5))


def one_pitch(teeth):
    drawn = profile(teeth)
    return with_middles(drawn.points())[: 2 * len(drawn.x)]


@settings(max_examples=25)
@given(any_teeth(st.integers(7, 150), st.floats(-0.5, 0.8)))
@example(Teeth(Rack(), 8, 3, 0, 0.0, 30.0, 20))  # undercut
@example(Teeth(Rack(), 9, 3, 25, -0.3, 33.5, 20))
@example(Teeth(Rack(), 40, 2, 0, 1.2, 88.0, 20))  # the rounding is outside the reference circle
def test_an_outline_is_what_its_rack_leaves_within_a_micron(teeth):
    points = one_pitch(teeth)
    distances, radii = distance_to_the_rack(teeth, points), np.abs(points)
    on_the_tip = radii > teeth.tip_diameter / 2 - MICRON
    assert distances.min() > -MICRON
    assert distances[~on_the_tip].max() < MICRON
    assert 2 * radii.max() <= teeth.tip_diameter + 1e-6
    assert np.abs(np.diff(points)).max() < 2 * teeth.module  # so nothing was skipped


@settings(max_examples=15)
@given(any_teeth(st.integers(-150, -40), st.floats(-0.8, 0.1)))
def test_a_ring_is_what_its_shaper_leaves_within_a_micron(teeth):
    assume(can_be_drawn(teeth))
    points, cutter = one_pitch(teeth), teeth.shaper
    scale = teeth.module / np.cos(np.radians(teeth.helix_angle))
    points = points[np.angle(points) < -np.pi / teeth.count]
    radii = np.abs(points)
    assert 2 * radii.max() == approx(teeth.root_diameter, abs=1e-6)

    def from_the_corner(roll):
        corner = cutter.corner_radius * np.exp(1j * (roll + cutter.corner_angle))
        seen = (cutter.centre_distance + corner) * np.exp(1j * roll * cutter.teeth / teeth.count)
        return np.abs(fillet[:, None] - scale * seen)

    fillet = points[(2 * radii > teeth.form_diameter) & (radii < radii.max() - MICRON)]
    fillet = fillet[fillet.imag > 0]
    assert least_over(from_the_corner, 0.8) == approx(scale * cutter.tip_radius, abs=MICRON)

    # Along the normal, an involute is as far from the middle of its space at every radius.
    alpha = np.arctan(np.tan(np.radians(teeth.rack.pressure_angle)) * scale / teeth.module)
    base = -teeth.count * scale / 2 * np.cos(alpha)
    tan_alpha_n = np.tan(np.radians(teeth.rack.pressure_angle))
    space = (
        teeth.module * (np.pi / 2 - 2 * teeth.shift * tan_alpha_n) - teeth.rack.thickness_allowance
    )
    on_it = (max(teeth.tip_diameter / 2, base) + MICRON < radii) & (2 * radii < teeth.form_diameter)
    flank = points[on_it & (points.imag > 0)]
    roll = np.sqrt((np.abs(flank) / base) ** 2 - 1)
    half = np.angle(flank) + roll - np.arctan(roll) - np.tan(alpha) + alpha
    assert base * half == approx(base * space / teeth.module / -teeth.count, abs=MICRON)


@pytest.mark.parametrize(
    ("count", "shift", "allowance", "tip", "root", "form"),
    [(25, 0.3, -0.085, 94.403, 80.669, 82.843), (40, -0.1, -0.115, 143.964, 130.148, 132.673)],
)
def test_the_root_is_that_of_stplus(count, shift, allowance, tip, root, form):
    """FVA's STplus 11.1F, as listed in tkuhn39/semesterthesis."""
    teeth = Teeth(Rack(thickness_allowance=allowance), count, 3, 30, shift, tip, 30)
    drawn = profile(teeth)
    diameters = 2 * np.abs(drawn.points()[list(drawn.corners)])
    assert sorted(diameters) == approx([root, root, form, form, tip, tip], abs=0.0006)


PAIRS = {
    "spur": ({"teeth_1": 19, "teeth_2": 52, "module": 2}, 0.1),
    "helical": (
        {"teeth_1": 25, "teeth_2": 40, "module": 3, "helix_angle": 30, "shift_1": 0.5},
        0.2,
    ),
    "undercut": ({"teeth_1": 12, "teeth_2": 31, "module": 4}, 0.15),
    "ring": ({"teeth_1": 21, "teeth_2": -64, "module": 2, "shift_1": 0.3, "shift_2": -0.4}, 0.1),
    "helical ring": ({"teeth_1": 24, "teeth_2": -71, "module": 5, "helix_angle": 20}, 0.25),
    "tight": ({"teeth_1": 23, "teeth_2": 23, "module": 1}, None),
}


@pytest.mark.parametrize(("sizes", "backlash"), PAIRS.values(), ids=PAIRS)
def test_two_drawings_roll_through_a_pitch_with_the_stated_backlash(sizes, backlash):
    result = rated(DUTY | {"backlash": backlash}, face_width=20, **sizes)
    files, best = result_files(result), result.best
    pinion, mate = (read_outline(files[f"gear_{gear}.dxf"]) for gear in (1, 2))
    z_1, z_2 = best["teeth_1"], best["teeth_2"]
    for gear, points in enumerate((pinion, mate), 1):
        diameters = sorted(best[f"{name}_diameter_{gear}"] for name in ("root", "tip"))
        assert [2 * np.abs(points).min(), 2 * np.abs(points).max()] == approx(diameters, abs=1e-6)

    centre, start = np.sign(z_2) * best["centre_distance"], (np.pi + np.pi / z_2) * (z_2 > 0)
    for angle in np.linspace(0, 2 * np.pi / z_1, 24, endpoint=False):
        seen = (with_middles(pinion) * np.exp(1j * angle) - centre) * np.exp(
            -1j * (start - angle * z_1 / z_2)
        )
        normal = np.array(play(seen, mate, z_2)) * abs(z_2) * best["module"] / 2
        assert normal == approx([(backlash or 0) / 2] * 2, abs=2 * MICRON)  # one for each outline


def test_teeth_that_come_to_a_point_end_there():
    teeth = Teeth(Rack(), 10, 2, 0, 1.0, 28.0, 20)
    points = one_pitch(teeth)
    assert 26 < 2 * np.abs(points).max() < 27.9
    assert np.abs(distance_to_the_rack(teeth, points)).max() < MICRON
