"""STEP files, read back by the kernel and measured."""

import dataclasses
import sys

import numpy as np
import pytest
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from pytest import approx

import synth
from synth.authoring import Place, Segment, Solid
from synth.execution.step_export import export_step
from synth.report.step import step_files
from tests.commands import command
from tests.problems.gears.shop.gearboxes import gearbox
from tests.results import AWKWARD
from tests.studies import run_text

PAIR = """problem = "gear-pair"
[inputs]
torque = 20
speed = 1000
life = 100
backlash = 0.1
[variables]
teeth_1 = 13
teeth_2 = 18
module = 3
helix_angle = 30
face_width = 30
shift_1 = 0.1
shift_2 = 0
"""


def members(shape, kind):
    explorer, found = TopExp_Explorer(shape, kind), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def solids_in(path):
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return members(reader.OneShape(), TopAbs_ShapeEnum.TopAbs_SOLID)


def volume_and_centre(shape):
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties, 1e-6)
    return [properties.Mass(), *properties.CentreOfMass().Coord()]


def expected(result, solid, place):
    """From the areas of its sections, which a twist does not change."""
    outlines = {each.name: each.points() for each in result.profiles}

    def area(side):
        if not isinstance(side, str):
            return np.pi / 4 * side**2
        return (outlines[side].conj() * np.roll(outlines[side], -1)).imag.sum() / 2

    volumes = [(area(s.outside) - area(s.inside)) * (s.end - s.start) for s in solid.segments]
    middle = np.average([(s.start + s.end) / 2 for s in solid.segments], weights=volumes)
    return [sum(volumes), place.x, place.y, place.z + middle]


def test_the_command_writes_a_helical_gear_whose_flanks_are_true_across_the_face(tmp_path):
    result = run_text(tmp_path, PAIR, out=tmp_path / "out")
    done = command(tmp_path, "step", "out")
    names = ["gear_1.step", "gear_2.step", "assembly.step"]
    assert (done.returncode, done.stderr) == (0, "")
    assert [line[4:] for line in done.stdout.splitlines()] == names
    [gear] = solids_in(tmp_path / "out" / "gear_1.step")
    assert BRepCheck_Analyzer(gear).IsValid()

    [shell] = members(gear, TopAbs_ShapeEnum.TopAbs_SHELL)
    points, rng = result.profiles[0].points(), np.random.default_rng(0)
    per_mm = np.sin(np.radians(30)) * 2 / (13 * 3)
    for z in rng.uniform(1, 29, 6):
        point = rng.choice(points) * np.exp(1j * per_mm * (z - 15))
        vertex = BRepBuilderAPI_MakeVertex(gp_Pnt(point.real, point.imag, z)).Vertex()
        assert BRepExtrema_DistShapeShape(vertex, shell).Value() < 2e-4

    run_text(tmp_path, PAIR.replace("module = 3", "module = 4"), out=tmp_path / "out")
    assert not list((tmp_path / "out").glob("*.step"))


@pytest.mark.parametrize("kind", ["stepped", "coaxial"])
def test_an_assembly_has_each_part_whole_and_in_its_place(kind, tmp_path):
    result = gearbox(kind)
    if kind == "coaxial":  # the input shaft with its pinion, and the bearings
        solids = [each for each in result.solids if each.bought or each.name == "shaft_1"]
    else:
        solids = [each for each in result.solids if each.name.endswith("ring")]
    files = step_files(dataclasses.replace(result, solids=solids, title=AWKWARD))
    assert len(files) == 2
    (tmp_path / "all.step").write_bytes(files["assembly.step"])
    read = solids_in(tmp_path / "all.step")
    assert all(BRepCheck_Analyzer(each).IsValid() for each in read)
    wanted = [expected(result, solid, place) for solid in solids for place in solid.places]
    for found, (volume, *centre) in zip(map(volume_and_centre, read), wanted, strict=True):
        assert found[0] == approx(volume, rel=2e-4)
        assert found[1:] == approx(centre, abs=1e-3)


def test_a_part_that_cannot_be_made_is_named():
    tube = Solid("tube", [Segment(0, 10, 20, 20)], [Place(0, 0, 0)])
    with pytest.raises(synth.InputError, match="tube cannot be made: its bore breaks through"):
        step_files(dataclasses.replace(gearbox("stepped"), solids=[tube]))


def test_without_the_extra_the_message_says_how_to_install_it(tmp_path, monkeypatch):
    run_text(tmp_path, PAIR, out=tmp_path / "out")
    for name in [name for name in sys.modules if name.startswith("synth.report.step")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "OCP.gp", None)
    with pytest.raises(synth.InputError, match=r'pip install "\.\[cad\]"'):
        export_step(tmp_path / "out")


def test_a_result_with_no_solids_says_what_to_do(tmp_path):
    run_text(tmp_path, PAIR + "[sweep]\ntorque = [10, 20]", out=tmp_path / "out", jobs=1)
    with pytest.raises(synth.InputError, match=r"no solids.*--case N"):
        export_step(tmp_path / "out")
