"""Tables, from a file's bytes to checked rows."""

import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from synth import InputError, InputModel, field
from synth.model.validation import ColumnNames
from synth.studies.rows import read_rows


class Point(InputModel):
    speed: float = field(
        "", "rpm", min=0, typical=(100, 20_000), aliases=("engine speed", "engine rpm", "обороты")
    )
    torque: float | None = field("", "N*m", default=None, aliases=("trq", "момент"))
    power: float | None = field("", "kW", default=None, aliases=("engine hp",))


class Duty(InputModel):
    name: str = field("", default="")
    load: float = field("", "N*m")
    share: float = field("", "%")
    reversed: bool = field("", default=False)


CURVE = [(1000, 18.5), (2400, 24.405), (3600, -1.25)]
CLEAN = "speed (rpm),torque (N*m)\n1000,18.5\n2400,24.405\n3600,-1.25\n"
BODY = CLEAN.partition("\n")[2]


def read(content, model=Point):
    return read_rows(model, content.encode() if isinstance(content, str) else content)


def curve(content):
    return [(row.speed, row.torque) for row in read(content).rows]


def refusal(content, model=Point):
    with pytest.raises(InputError) as caught:
        read(content, model)
    return str(caught.value)


def workbook(formats=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, shape in (formats or {}).items():
            sheet[cell].number_format = shape
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


LAYOUTS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": 'speed (rpm),torque (Nm)\n1000,"18,5"\n2400,"24,405"\n3600,"-1,25"',
    "commas in the header": "speed, rpm;torque, Nm\n1000;18,5\n2400;24,405\n3600;-1,25",
    "grouped by spaces": "speed (rpm);torque (Nm)\n1 000;18,5\n2\xa0400;24,405\n3 600;−1,25",
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "spaces": CLEAN.replace(",", " , "),
    "titles": f"Dyno run; 3 May\n2024 engine\n\nSpeed,3000\nOperator,Team 7,shift,B\n\n{CLEAN}",
    "group names": f"Input,Measured\n{CLEAN}",
    "comments": "# exported\n# speed (rpm),torque (Nm)\n1000,18.5\n# warm\n2400,24.405\n3600,-1.25",
    "blank rows": CLEAN.replace("\n", "\n\n , \n"),
    "trailing columns": CLEAN.replace("\n", ",,,\n") + ",,,,\n" * 100,
    "leading column": "," + CLEAN.replace("\n", "\n,"),
    "row of units": f"speed,torque\nrpm,Nm\n{BODY}",
    "bracketed row of units": f"Speed,Torque (corrected)\n[1/min],(N·m)\n{BODY}",
    "row of units with 1/min": f"speed,torque\n1/min,Nm\n{BODY}",
    "unit twice": f"speed (rpm),torque (Nm)\n1/min,N·m\n{BODY}",
    "units in cells": "speed,torque\n1000 rpm,18.5Nm\n40 Hz,24.405 Nm\n3600 rpm,-1250 N·mm",
    "a cell's own unit": CLEAN.replace("2400", "40 Hz"),
    "other order": "note,Torque [Nm],t,SPEED [rpm]\nok; fine,18.5,1,1000\n"
    "ok; fine,24.405,n/a,2400\nok; fine,-1.25,#N/A,3600",
    "suffixes": f"engine_speed_rpm,torque_N_m\n{BODY}",
    "words": f"Engine Speed in 1/min,Torque / Nm\n{BODY}",
    "two-line cells": f'"Speed\n(rpm)","Torque\nNm"\n{BODY}',
    "symbols": f"ω [1/min],Md [Nm]\n{BODY}",
    "run together": f"SpeedRPM,TorqueNm\n{BODY}",
    "idle words": f"Measured speed (rpm),Torque (SAE) Nm\n{BODY}",
    "units above the names": f"rpm,Nm\nSpeed,Torque\n{BODY}",
    "units alone": f"RPM,Nm\n{BODY}",
    "single spaces": "Speed_(rpm) Torque_(N.m)\n" + BODY.replace(",", " "),
    "spaces in names": "Run 3\nEngine speed (rpm) Torque (Nm)\n" + BODY.replace(",", " "),
    "spaces before units": "Engine RPM Torque Nm\n" + BODY.replace(",", " "),
    "spaces and a comment": "# speed (rpm) torque (Nm)\n# warm\n" + BODY.replace(",", " "),
    "spaces and decimal commas": "speed torque\nrpm Nm\n1000,0 18,5\n2400,0 24,405\n3600,0 -1,25",
    "lined up": "  Engine Speed   Torque\n  (rpm)   (Nm)\n  -----   ----\n"
    "  1 000    18.5\n  2 400  24.405\n  3 600   -1.25",
    "spaces and units": "speed torque\n1000 rpm 18.5 Nm\n40 Hz 24.405 Nm\n3600 rpm -1.25 Nm",
    "rig names": f"[Dyno 1] Engine RPM,(SF-902) Torque (Nm)\n{BODY}",
    "a rig like a multiplier": f"(Dyno X100) Speed (rpm),[Dyno X100] Torque [Nm]\n{BODY}",
    "Cyrillic": "Обороты, об/мин;Момент, Н·м\n1000;18,5\n2400;24,405\n3600;-1,25",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_rows_and_needs_no_remark(layout):
    assert curve(LAYOUTS[layout]) == CURVE
    assert read(LAYOUTS[layout]).notes == ()


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1251"]
)
def test_encodings_and_line_ends(encoding, end):
    text = LAYOUTS["Cyrillic" if encoding == "cp1251" else "bracketed row of units"]
    assert curve(text.replace("\n", end).encode(encoding)) == CURVE


@pytest.mark.parametrize(
    "name",
    [
        *("Engine RPM (x1000)", "RPM x 1,000", "RPMx1000", "RPM/1000", "rpm*1000", "speed_x1000"),
        *("Speed (×10³ rpm)", "Speed [10^3 1/min]", "Speed (1000 rpm)", "Speed (rpm x 1e3)"),
        *("Speed (rpm) (x1000)", "Speed / 1000 rpm", "Speed in 1000 rpm", "Speed (1000/min)"),
        *("Speed (1000 x rpm)", "RPM (thousands)", "Speed (krpm)", "kRPM", "(x1000) RPM"),
        *("Speed (min⁻¹ ×1000)", "[Dyno 2] RPM (x1000)", "Speed;\nx1000 rpm", "RPM;\n(x1000)"),
    ],
)
def test_a_multiplier_in_a_header(name):
    upper, _, lower = name.partition(";\n")
    head = f"{upper};Torque\n{lower};Nm\n" if lower else f"{name};Torque (Nm)\n"
    text = head + "1;18,5\n2,4;24,405\n3,600;-1,25"
    assert curve(text) == CURVE
    assert "krpm" in name.lower() or "multiplied by 1,000" in read(text).notes[0]


def test_a_number_in_a_header_need_not_be_a_multiplier():
    assert read("speed,torque (1000 rpm) (Nm),power\n1,2,3").rows[0].torque is None
    assert read("speed,torque (10⁻³ N·m)\n1,2500").rows[0].torque == 2.5


def test_tabs_that_line_columns_up_are_told_from_blank_cells():
    assert curve("speed (rpm)\ttorque (Nm)\n" + BODY.replace(",", "\t\t")) == CURVE
    assert curve("speed\t\ttorque\nrpm\t\t\tNm\n" + BODY.replace(",", "\t")) == CURVE
    assert curve("speed\ttorque\tpower\n1000\t\t5\n2000\t\t6") == [(1000, None), (2000, None)]


def test_a_column_with_no_unit_takes_the_documented_one_and_says_so():
    found = read("speed,torque\n16,18500\n")
    assert (found.rows[0].speed, found.rows[0].torque) == (16, 18500)
    assert found.notes == (
        'the column "speed" gives no unit, so rpm is used.',
        'the column "torque" gives no unit, so N*m is used.',
    )


@pytest.mark.parametrize(
    "name",
    [
        *("HP", "Horsepower", "Engine HP", "EngineHP", "Power (hp)", "power_hp", "P [hp]"),
        *("Power (hp) corrected", "Power [hp] (SAE)", "Power (SAE) (hp)", "Corrected power / hp"),
    ],
)
def test_a_unit_in_a_name_is_the_unit(name):
    assert read(f"RPM,{name}\n3000,10\n").rows[0].power == pytest.approx(7.45699872)


@pytest.mark.parametrize("road", ["Speed (mph)", "Speed"])
def test_the_road_speed_is_not_taken_for_the_engines(road):
    found = read(f"{road},Engine RPM,Trq (lb-ft)\n25,3000,10\n")
    assert (found.rows[0].speed, found.rows[0].torque) == (3000, pytest.approx(13.5581795))
    assert "Engine" in found.notes[0]


def test_a_near_miss_of_an_optional_column_is_remarked():
    assert "Torqe" in read("speed (rpm),Torqe (Nm),power (kW)\n1000,5,2\n").notes[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('speed,torque\n"1,000",18.5\n"2,400",20', [(1000, 18.5), (2400, 20)]),
        ("speed;torque\n1.000;18,5\n2.400;20", [(1000, 18.5), (2400, 20)]),
        ("speed;torque\n1000;18,500\n2400;24,405", [(1000, 18.5), (2400, 24.405)]),
        ("speed;torque\n100;0,500\n240;24,405", [(100, 0.5), (240, 24.405)]),
        ("speed;torque\n1000;18.5\n2400;24.405", [(1000, 18.5), (2400, 24.405)]),
        ("speed,torque\n100,18.500\n240,24.405", [(100, 18.5), (240, 24.405)]),
    ],
)
def test_the_rest_of_the_table_settles_an_ambiguous_mark(text, expected):
    assert curve(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        'speed,torque\n"1,450",18\n"2,400",20',
        "speed;torque\n1,450;18\n2,400;20",
        "speed;torque\n1.450;18\n2.400;20",
        "speed;torque\n1,450;18\n2,4;20\n3.5;20",
    ],
)
def test_an_unsettled_mark_gives_both_readings(text):
    message = refusal(text)
    assert all(part in message for part in ("line 2", "speed", "1450", "1.450", "ambiguous"))


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("", ["is empty"]),
        ("speed,torque\n", ["no rows"]),
        (BODY, ["no header"]),
        ("spead,torque\n1,2", ['no column "speed"', '"spead"']),
        ("a,b\n1,2", ['no column "speed"', '"a", "b"']),
        ("speed (mph),torque\n1,2", ["mph", "rpm"]),
        ("speed (RPM x60),torque\n1,2", ["x60"]),
        ("speed,torque (lbx) corrected\n1,2", ["lbx"]),
        ("speed (x60),torque\nrpm,Nm\n1,2", ["x60"]),
        ("speed (rpm) (x60),torque\n1,2", ["x60"]),
        ("speed,torque (Nm x10)\n1,2", ["x10", "multiplied, or divided"]),
        ("speed (x1000),torque\n1 rpm,2", ["line 2", "multiplier"]),
        ("speed (x1000),torque\nx1000 rpm,Nm\n1,2", ["second unit"]),
        ("1500.5,22.1\n2400.2,25.3\n", ["no header"]),
        ("1500.5  22.1\n2400.2  25.3\n", ["no header"]),
        ("Run four\n1500,22\n2400,25\n", ["header"]),
        ("t  speed  torque\n0  1000  5\n1         6\n2  3000  7", ["line 3", "each name"]),
        ("speed torque\n0 1000 5\n1 2000 6", ["each name"]),
        ("speed\ttorque\tpower\n1000\t\t5\t1\n2000\t\t6", ["line 2", "single tabs"]),
        ("speed,torque (Nm),torque (Nm)\n1,2,3", ["two columns"]),
        ("speed,torque (Nm)\nrpm,lb-ft\n1,2", ["second unit"]),
        ("speed,torque\n1000,18,5\n", ["line 2", "comma"]),
        ("speed,torque,\n1,000,18.5,\n", ["line 2", "comma"]),
        ('speed,torque,note\n1,2,"a\n3,4,b\n5,6,c\n', ["line 2", "quote"]),
        ("speed,torque\n1,2\n,4\n", ["line 3", '"speed"', "blank"]),
        ("speed,torque\n1,2\n#DIV/0!,4\n", ["line 3", "#DIV/0!"]),
        ("speed,torque\n1,NaN\n2,inf\n-3,4\n", ["line 2", "line 3", "finite", "line 4", "range"]),
        ("speed,torque\n1,about 2\n", ["line 2", "about 2"]),
        ("speed,torque\n1,(2)\n", ["line 2", "(2)"]),
        (b"\xd0\xcf\x11\xe0" + bytes(99), [".xlsx"]),
        (b"PK\x03\x04 cut short", [".xlsx"]),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", ["not plain text"]),
    ],
)
def test_a_bad_table_is_refused_with_its_place_and_cause(text, parts):
    message = refusal(text)
    assert all(part in message for part in parts), message


def test_a_total_is_left_out_with_a_remark_but_a_case_named_max_is_not():
    table = "name,load (Nm),share (%),reversed\nidle,10,60,FALSE\nmax,90,40,yes\n"
    found = read(table + "Total,100,100,\n", Duty)
    assert [(row.name, row.reversed) for row in found.rows] == [("idle", False), ("max", True)]
    assert found.notes == ("the data end before line 4 (Total).",)
    assert read(table, Duty).rows == found.rows


def test_statistics_and_remarks_below_the_numbers_are_left_out():
    text = "t,speed,torque\n0,1000,5\n1,2000,7\nAverage,1500,6\nEnd of run\n"
    assert curve(text) == [(1000, 5), (2000, 7)]


def test_a_long_text_below_the_numbers_does_not_hide_the_delimiter():
    assert curve(LAYOUTS["decimal commas"] + "small print, of many lines\n" * 60) == CURVE


def test_an_implausible_column_draws_one_warning():
    (warning,) = read("speed,torque\n1.8,5\n2.4,6\n").warnings
    assert "line 2" in warning
    assert "1.8 rpm" in warning


def test_a_workbook_is_searched_for_the_sheet_and_the_header():
    rows = [["Run 4"], [], [None, "Speed", "Torque"], [None, "rpm", "Nm"]]
    content = workbook(
        Notes=[["Read me", "first"], [1, 2]], Data=rows + [[None, *r] for r in CURVE]
    )
    assert curve(content) == CURVE
    assert read(content).notes == ()


def test_a_second_sheet_with_such_a_table_is_remarked():
    rows = [["speed (rpm)", "torque (Nm)"], *CURVE]
    assert '"Second"' in read(workbook(First=rows, Second=rows)).notes[0]


def test_a_workbooks_numbers_keep_their_point_beside_text_with_commas():
    rows = [["speed", "torque"], [1000, "18,5"], ["2400", 24.405], [3600, "1,250"]]
    assert curve(workbook(Data=rows)) == [(1000, 18.5), (2400, 24.405), (3600, 1.25)]


def test_a_workbooks_cell_means_what_its_format_shows():
    rows = [["load", "share"], [1.5, 0.07], [20, 93]]
    content = workbook({"A2": '0.0 "kNm"', "B2": "0%", "B3": '0"%"'}, Data=rows)
    assert [(r.load, r.share) for r in read(content, Duty).rows] == [(1500, 7), (20, 93)]


def test_dates_and_uncalculated_formulas_are_not_numbers():
    head = ["speed", "torque"]
    assert "2026-05-01" in refusal(workbook(Data=[head, [1000, datetime.date(2026, 5, 1)]]))
    assert "never calculated" in refusal(workbook(Data=[head, [1000, "=2*9"]]))


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (lambda: "speed,torque\n" + "1,2\n" * 100_001, "100,000 rows"),
        (lambda: "speed,torque\n" + "1,2\n" * 2_000_000, "100,000 rows"),
        (lambda: "speed" + ",x" * 1000 + "\n1,2", "1,000 columns"),
        (lambda: "speed,torque\n" + ("1" + "," * 999 + "\n") * 3001, "3,000,000 cells"),
    ],
)
def test_size_limits(content, limit):
    assert limit in refusal(content())


@pytest.mark.parametrize(
    ("piece", "count", "limit"),
    [
        (b" ", 31_000_000, "30 MB"),
        (b"<c/>", 3_000_000, "1,000,000 cells"),
        (b"<c/>", 20_000, "1,000 columns"),
        (b"<row><c></c></row>", 110_000, "100,000 rows"),
    ],
)
def test_too_large_a_workbook_is_refused_unread(piece, count, limit):
    stream = io.BytesIO(workbook(Data=[["speed"], [1]]))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", piece * count)
    assert limit in refusal(stream.getvalue())


@given(
    st.lists(
        st.tuples(st.integers(0, 20_000), st.integers(-(10**6), 10**6)), min_size=1, max_size=6
    ),
    st.integers(0, 4),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ",")]),
    st.booleans(),
)
@settings(max_examples=150)
def test_a_table_reads_back_the_same_or_is_called_ambiguous(points, places, marks, grouped):
    delimiter, point = marks
    group = "" if not grouped else "." if point == "," else ","

    def spelt(text):
        return '"' + text.translate({ord(","): group, ord("."): point}) + '"'

    expected = [(speed, torque / 10**places) for speed, torque in points]
    lines = [spelt(f"{s:,}") + delimiter + spelt(f"{t:,.{places}f}") for s, t in expected]
    text = "\n".join([f"speed{delimiter}torque", *lines])
    try:
        # Between tabs, a lone "1.450" is a decimal by convention, and a remark says so.
        assert curve(text) == expected or (group == "." and "decimal mark" in read(text).notes[0])
    except InputError as error:
        assert "ambiguous" in str(error)


PIECES = ["speed", "torque", "rpm", "(Nm)", "Total", "1", "2.5", "1,450", "sep=", *',;\t\n\n"# -[/']


@given(st.binary() | st.text() | st.lists(st.sampled_from(PIECES)).map("".join))
@settings(max_examples=200)
def test_any_content_gives_rows_or_our_error(content):
    content = content if isinstance(content, bytes) else content.encode()
    for start in (b"", b"speed,torque\n", b"speed;torque\n1;2\n", b"\xff\xfe", b"PK\x03\x04"):
        try:
            assert read(start + content).rows
        except InputError as error:
            assert all(line.isprintable() for line in str(error).split("\n"))


@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_loggers_header_gives_names_and_units(delimiter):
    header = ['"Engine RPM"|"krpm"|0|8|50', '"Lap"|""|0|0|1', '"Trq"|"N*m"|-10.5|1e3|10']
    rows = [header, *([str(speed / 1000), "1", str(torque)] for speed, torque in CURVE)]
    assert curve("\n".join(map(delimiter.join, rows))) == CURVE


def test_a_column_that_the_study_names_wins_over_the_usual_names():
    text = b"speed (rpm),Ch 2 (rpm),torque (N*m)\n1,1000,NaN\n2,2400,24\n"
    rows = read_rows(Point, text, ColumnNames("channels", (("speed", "ch 2"),))).rows
    assert [(row.speed, row.torque) for row in rows] == [(1000, None), (2400, 24)]
    with pytest.raises(InputError, match=r'no column "Ch 3" among .*"Ch 2".* channels\.torque'):
        read_rows(Point, text, ColumnNames("channels", (("torque", "Ch 3"),)))
