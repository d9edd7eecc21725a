"""Tables whose columns are not known beforehand, as for the cases of a sweep."""

import pytest

from synth import InputError
from synth.parsing.tables.headers import Header
from synth.parsing.tables.reader import read_table
from tests.synth.parsing.tables.cells import rows_of


def test_cells_come_as_a_study_would_have_them():
    table = read_table(
        b"Cases for May\n\n"
        b"name;vehicle.mass (lb);gears[2].ratio;modules[1];radius [in];cam.kind;\n"
        b"a, b;1.450,5;1,125;2;1 1/2;free;\n"
        b"\n"
        b"c;300 kg;;-;11;;\n"
    )
    assert table.headers == (
        Header("name"),
        Header("vehicle.mass", "lb"),
        Header("gears[2].ratio"),
        Header("modules[1]"),
        Header("radius", "in"),
        Header("cam.kind"),
    )
    assert rows_of(table) == (
        ("a, b", "1.450,5 lb", "1.125", "2", "1 1/2 in", "free"),
        ("c", "300 kg", None, None, "11 in", None),
    )
    assert table.lines == (4, 6)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("torque\n407,5\n300\n", [("407,5",), ("300",)]),
        ("Cases\ntorque\nNm\n407\n", [("407 Nm",)]),
        ("face,pressure\ndisc,worn-in\ncone,uniform\n", [("disc", "worn-in"), ("cone", "uniform")]),
        ("name,torque\nbase,\nhigh,500\n", [("base", None), ("high", "500")]),
        ("name,torque\nA,\nN,5\n#3,6\n", [("A", None), ("N", "5"), ("#3", "6")]),
        ('modules\n"[2, 3]"\n4\n', [("[2, 3]",), ("4",)]),
        ("torque\n1 450\n300 Nm\n", [("1 450",), ("300 Nm",)]),
        ("torque,speed\n1 450,2 400\n", [("1 450", "2 400")]),
        ("name,torque\nrun 1 of 2,300\n", [("run 1 of 2", "300")]),
        ("name   torque  ratio\nrun 1  300     2\n", [("run 1", "300", "2")]),
        ("name,teeth\n1st,17\n2 m,18\n", [("1st", "17"), ("2 m", "18")]),
    ],
)
def test_narrow_and_wordy_tables(text, rows):
    assert list(rows_of(read_table(text.encode()))) == rows


def test_a_length_over_a_hundred_may_be_in_hundredths():
    with pytest.raises(InputError, match="multiplied, or divided"):
        read_table(b"travel (mm/100)\n250\n").column(0)


def test_known_names_decide_where_a_unit_starts():
    content = b"Date,May,by,us\nspeed_min,torque_Nm\n1,2\n"
    table = read_table(content, lambda header: header.name in ("speed_min", "speed", "torque"))
    assert table.headers == (Header("speed_min"), Header("torque", "Nm"))


@pytest.mark.parametrize("text", ["speed (60 rpm)\n3\n", 'name,modules (in)\na,"[0.1, 0.2]"\n'])
def test_a_headers_unit_is_never_lost_or_run_into_the_number(text):
    with pytest.raises(InputError, match="unit"):
        list(rows_of(read_table(text.encode())))
