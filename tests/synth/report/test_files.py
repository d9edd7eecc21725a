import csv
import dataclasses
import io
import math
import zipfile
from xml.etree import ElementTree

import ezdxf
import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth.report.dxf import to_dxf
from synth.report.files import result_files
from synth.report.sheets import Sheet
from synth.report.workbook import to_xlsx
from tests import results
from tests.results import AWKWARD
from tests.studies import STUDIES


def workbook(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def drawing(content):
    return ezdxf.read(io.StringIO(content.decode()))


def test_the_workbook_has_units_in_its_headers_and_numbers_as_numbers():
    result = results.front()
    book = workbook(result_files(result)["results.xlsx"])
    assert {"summary", "designs", "rod", "limits", "inputs", "input loads"} <= set(book.sheetnames)
    head, *rows = book["designs"].values
    assert head[:3] == ("design", "area (mm^2)", "length (mm)")
    assert [row[1:-1] for row in rows] == [tuple(design.values()) for design in result.designs]
    assert list(book["input loads"].values) == [("force (N)",), (15_000,), (5000,)]
    assert book["designs"].freeze_panes == "A2"


@pytest.mark.parametrize("make", results.EVERY_KIND)
def test_no_cell_is_a_formula(make):
    files = result_files(make())
    cells = [cell for sheet in workbook(files["results.xlsx"]) for row in sheet for cell in row]
    assert all(cell.data_type != "f" for cell in cells)
    assert all(cell.quotePrefix for cell in cells if cell.value == AWKWARD)
    for name in filter(lambda name: name.endswith(".csv"), files):
        texts = [text for row in csv_rows(files[name]) for pair in row.items() for text in pair]
        assert not [text for text in texts if text.startswith("=")]


def test_awkward_text_is_kept_whole():
    files = result_files(results.toleranced())
    assert ("title", AWKWARD, None) in workbook(files["results.xlsx"])["summary"].values
    assert csv_rows(files["designs.csv"])[0]["finish"] == "'" + AWKWARD


@given(st.lists(st.text(), min_size=1, max_size=3), st.text() | st.floats() | st.booleans())
def test_any_name_and_value_makes_a_sound_workbook(names, value):
    content = to_xlsx([(name, Sheet([{"v": value, "end": 1}], {})) for name in names * 2])
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.namelist():
            ElementTree.fromstring(archive.read(member))
    book = workbook(content)
    assert len({name.casefold() for name in book.sheetnames}) == 2 * len(names)
    assert all(0 < len(name) <= 31 for name in book.sheetnames)
    read = book.worksheets[0]["A2"].value
    if not isinstance(value, str):
        assert read == (value if math.isfinite(value) else None)
    elif value.isprintable():
        assert read == (value or None)


def test_file_names_are_safe_and_distinct():
    tables = {name: [{"a": 1}] for name in ("../x", "Designs", "CON", "", "t", "T", "y" * 300)}
    files = result_files(dataclasses.replace(results.front(), tables=tables, profiles=[]))
    stems = [name.removesuffix(".csv") for name in files if name.endswith(".csv")]
    assert stems == ["designs", "___x", "Designs_", "CON_", "_", "t", "T_", "y" * 60]


def test_a_sweep_has_a_row_for_each_case():
    files = result_files(results.swept())
    rows = csv_rows(files["cases.csv"])
    assert [row["status"] for row in rows[:3]] == ["crashed", "infeasible", "feasible"]
    assert (rows[-1]["length"], rows[-1]["best.length"], rows[-1]["mass"]) == (
        "20.0",
        "1000.0",
        "0.06",
    )
    head, *sheet = workbook(files["results.xlsx"])["cases"].values
    assert {"force (N)", "best.length (mm)", "mass (kg)"} <= set(head)
    assert len(sheet) == len(rows) == 12


def test_the_drawing_is_the_design_in_millimetres():
    result = results.front()
    read = drawing(result_files(result)["rod.dxf"])
    (outline,) = read.modelspace().query('*[layer=="PROFILE"]')
    assert (read.units, read.header["$MEASUREMENT"], outline.closed) == (ezdxf.units.MM, 1, True)
    x, y = np.array(outline.get_points("xy")).T
    assert (np.ptp(x), np.ptp(y) ** 2) == pytest.approx((1000, result.best["area"]), rel=1e-12)
    assert not read.audit().has_errors


def test_the_variators_ramp_reads_back():
    result = synth.run(STUDIES / "examples" / "baja-launch.toml")
    files = result_files(result)
    assert result.profiles
    for profile in result.profiles:
        (outline,) = drawing(files[f"{profile.name}.dxf"]).modelspace().query("LWPOLYLINE")
        np.testing.assert_allclose(np.transpose(outline.get_points("xy")), [profile.x, profile.y])


def test_a_profile_is_split_at_gaps_and_has_no_repeated_point():
    x, y = [0, 1, 1, 1, 0, math.nan, 5, 6, 6], [0, 0, 0, 1, 0, math.nan, 5, 5, 6]
    read = drawing(to_dxf(synth.Profile("p", x, y, closed=True), ["5%%%d ^J\n0\nEOF Δ"]))
    assert [len(outline) for outline in read.modelspace().query("LWPOLYLINE")] == [3, 3]
    assert [text.plain_text() for text in read.modelspace().query("TEXT")] == ["5% % %d ^J 0 EOF Δ"]


def test_the_drawing_of_an_infeasible_design_says_so():
    notes = drawing(result_files(results.infeasible())["rod.dxf"]).modelspace().query("TEXT")
    assert notes[0].plain_text().startswith("INFEASIBLE")


def test_a_curve_that_cannot_be_drawn_is_refused_where_it_is_made():
    with pytest.raises(ValueError, match="'dotted', not one of"):
        synth.Curve("c", [0], [0], "dotted")
    with pytest.raises(ValueError, match="2 x and 1 y"):
        synth.Curve("c", [0, 1], [0])


def test_a_repeated_profile_is_one_outline_and_its_row_makes_a_sheet_in_which_text_stays_text():
    square = synth.Profile(AWKWARD, [1], [0], closed=True, repeats=4, table="parts")
    tables = {"parts": [{"name": AWKWARD, "finish": AWKWARD, "bore": None}, {"name": "other"}]}
    result = dataclasses.replace(
        results.infeasible(), title=AWKWARD, profiles=[square], tables=tables
    )
    files = result_files(result)
    [name] = (name for name in files if name.endswith(".dxf"))
    (outline,) = drawing(files[name]).modelspace().query("LWPOLYLINE")
    np.testing.assert_allclose(outline.get_points("xy"), [(1, 0), (0, 1), (-1, 0), (0, -1)])
    page = ElementTree.fromstring(files["shop_sheets.html"].split(b"</head>")[1].rstrip()[:-7])
    [sheet] = page.iter("article")
    assert [each.text for each in (*sheet.iter("h1"), *sheet.iter("td"))] == [AWKWARD] * 2
    assert "INFEASIBLE" in "".join(sheet.itertext())


def test_a_drawing_has_a_layer_for_each_curve_and_its_labels_as_text():
    curves = [
        synth.Curve("a/b <c>", [0, 2, 2], [0, 0, 1], "solid"),
        synth.Curve("", [0, 3], [0, 0], "guide"),
        synth.Curve("5%%d", [1], [1], "label"),
    ]
    figure = synth.Figure("Section", "x", "y", curves, caption="One.\nTwo.")
    result = dataclasses.replace(results.front(), drawings={"../cut": figure})
    read = drawing(result_files(result)["___cut.dxf"])
    lines = [(each.dxf.layer, each.closed) for each in read.modelspace().query("LWPOLYLINE")]
    texts = [each.plain_text() for each in read.modelspace().query("TEXT")]
    assert lines == [("A_B_C", True), ("CONSTRUCTION", False)]
    assert (texts[0], texts[-2:]) == ("5% %d", ["One.", "Two."])
    assert not read.audit().has_errors


def test_a_tables_column_has_its_own_unit_in_the_workbook():
    labels = {"planets": {"columns": {"mass": {"unit": "g"}}}}
    result = dataclasses.replace(results.front(), tables={"planets": [{"mass": 5}]}, labels=labels)
    assert next(workbook(result_files(result)["results.xlsx"])["planets"].values) == ("mass (g)",)
