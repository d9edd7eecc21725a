"""A gearbox's parts, put together from the result alone."""

import io
import itertools
import re
from collections import Counter

import ezdxf
import numpy as np
import pytest
from pytest import approx

import synth
from synth.report.files import result_files
from tests.problems.gears.shop.gearboxes import KINDS, gearbox
from tests.problems.gears.shop.outlines import play, with_middles


@pytest.fixture(scope="module", params=KINDS)
def box(request):
    return gearbox(request.param)


def placed(result):
    """Each segment of the assembly, with its solid's name and its place."""
    return [
        (solid.name, segment._replace(start=segment.start + at.z, end=segment.end + at.z), at)
        for solid in result.solids
        for at in solid.places
        for segment in solid.segments
    ]


def gear_of(segment):
    return next((side for side in (segment.outside, segment.inside) if isinstance(side, str)), None)


def turn_at(segment, place, z):
    share = (z - segment.start) / (segment.end - segment.start) - 0.5
    return np.exp(1j * np.radians(place.angle + segment.angle + share * segment.twist))


def side_by_side(result):
    """Pairs of segments of two parts that share a length, with its ends."""
    for one, two in itertools.combinations(placed(result), 2):
        ends = max(one[1].start, two[1].start), min(one[1].end, two[1].end)
        if (one[0], one[2]) != (two[0], two[2]) and ends[1] - ends[0] > 1e-6:
            yield one[1:], two[1:], ends


def mates_of(rows):
    return {
        (name, mate) for name, row in rows.items() for mate in re.findall(r"(\w+) at", row["mates"])
    }


def test_mating_teeth_have_the_backlash_on_both_flanks_across_the_face(box):
    rows = {row["name"]: row for row in box.tables["shop_data"]}
    outlines, met = {each.name: each.points() for each in box.profiles}, set()
    for *both, ends in side_by_side(box):
        (one, here), (two, there) = sorted(both, key=lambda each: isinstance(each[0].inside, str))
        if (names := (gear_of(one), gear_of(two))) not in mates_of(rows):
            continue
        met |= {names, names[::-1]}
        row, offset = rows[names[1]], complex(here.x - there.x, here.y - there.y)
        assert f"{names[0]} at {abs(offset):.3f} mm" in row["mates"]
        for z in ends:
            points = offset + with_middles(outlines[names[0]]) * turn_at(one, here, z)
            count = row["teeth"] * (-1 if row["kind"] == "internal" else 1)
            angles = play(points / turn_at(two, there, z), outlines[names[1]], count)
            assert np.array(angles) * row["teeth"] * row["module"] / 2 == approx(0.05, abs=0.002)
    assert met == mates_of(rows)


def test_no_other_parts_run_into_each_other(box):
    rows = {row["name"]: row for row in box.tables["shop_data"]}

    def radius(side):
        return (rows[side]["tip_diameter"] if isinstance(side, str) else side) / 2

    for (one, here), (two, there), _ in side_by_side(box):
        if (gear_of(one), gear_of(two)) not in mates_of(rows):
            apart = np.hypot(here.x - there.x, here.y - there.y)
            room = max(
                apart - radius(one.outside) - radius(two.outside),
                radius(one.inside) - radius(two.outside) - apart,
                radius(two.inside) - radius(one.outside) - apart,
            )
            assert room > -1e-6, (one, two)


def test_a_right_hand_turns_anticlockwise_by_its_lead(box):
    rows = {row["name"]: row for row in box.tables["shop_data"]}
    for _, segment, _ in placed(box):
        if row := rows.get(gear_of(segment)):
            lead = (
                np.pi
                * row["teeth"]
                * row["module"]
                / np.sin(np.radians(row["helix_angle"]) + 1e-30)
            )
            sense = {"right": 1, "left": -1, "none": 0}[row["hand"]]
            assert segment.twist == approx(sense * 360 * row["face_width"] / lead)


@pytest.mark.parametrize(("kind", "hand"), [("layshaft", "left"), ("two shafts", "right")])
def test_the_hands_push_the_output_shaft_rearwards(kind, hand):
    """A driven gear is pushed against its own spin if its hand is right, and with it if left."""
    rows = {row["name"]: row["hand"] for row in gearbox(kind).tables["shop_data"]}
    assert rows["gear_1_output"] == hand != rows["gear_3_output"]


@pytest.mark.parametrize(("kind", "spin"), [("layshaft", -1), ("two shafts", 1)])
def test_the_pinions_teeth_pass_the_idler_before_the_plane_of_the_shafts(kind, spin):
    [idler] = next(each.places for each in gearbox(kind).solids if each.name == "gear_3_idler")
    assert np.sign(idler.x) == spin


def test_the_list_has_every_part_as_often_as_the_assembly(box):
    listed = {row["part"]: row for row in box.tables["parts"]}
    assembled = Counter(solid.name for solid in box.solids for _ in solid.places)
    assert {name: listed[name]["quantity"] for name in assembled} == assembled
    for name in listed.keys() - assembled.keys():
        assert listed[name]["supply"].startswith("cut on") or "planet_bearing" in name
    bearings = [*box.tables.get("bearings", ()), *box.tables.get("needle_bearings", ())]
    for row in bearings:
        assert listed[row["designation"].removeprefix("2 x ")]["supply"] == "bought"


def test_the_section_is_at_full_size_with_a_number_on_each_part(box):
    files = result_files(box)
    drawing = ezdxf.read(io.StringIO(files["section.dxf"].decode()))
    assert not drawing.audit().has_errors
    space = drawing.modelspace()
    points = np.vstack([line.get_points("xy") for line in space.query("LWPOLYLINE") if line.closed])
    in_plane = [segment for _, segment, at in placed(box) if at.x == 0]
    length = max(each.end for each in in_plane) - min(each.start for each in in_plane)
    assert np.ptp(points[:, 0]) == approx(length, abs=1e-3)
    if "width" in box.best and "planet_timing" not in box.tables:  # those planets sweep more
        assert np.ptp(points[:, 1]) == approx(box.best["width"], abs=1e-3)
    unseen = ("idler", "planet_bearing", "K")
    numbered = {
        str(r["item"]) for r in box.tables["parts"] if not any(w in r["part"] for w in unseen)
    }
    assert numbered <= {text.dxf.text for text in space.query('TEXT[layer=="LABELS"]')}
    assert {f"{row['name']}.dxf" for row in box.tables["shop_data"]} <= files.keys()


def test_the_result_is_stored_whole(box):
    again = synth.Result.from_json(box.to_json())
    assert (again.solids, again.profiles) == (box.solids, box.profiles)
    assert again.to_json() == box.to_json()
