"""A workbook means what a spreadsheet shows of it."""

import io
import zipfile

import pytest
import xlsxwriter

from synth import InputError
from synth.parsing.quantities import read_quantity
from synth.parsing.tables.reader import read_table
from tests.synth.parsing.tables.cells import rows_of

HEAD = ["torque (Nm)", "ratio"]


def workbook(rows, merged=(), number_format="General", hidden=()):
    """A formula is its text, or that with its saved value. `merged` maps ranges to their cells."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        style = book.add_format({"num_format": number_format})
        sheet, other = book.add_worksheet(), book.add_worksheet()
        other.hide()
        other.write_row(0, 0, hidden)
        for place, cell in dict(merged).items():
            sheet.merge_range(place, cell)
        for number, row in enumerate(rows):
            for at, cell in enumerate(row):
                if isinstance(cell, tuple):
                    sheet.write_formula(number, at, cell[0], None, cell[1])
                elif cell is not None:
                    sheet.write(number, at, cell, style)
    return stream.getvalue()


def read(content):
    return read_table(content, lambda header: header.name in ("torque", "ratio", "low", "high"))


def as_excel_saves(content):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b' fullCalcOnLoad="1"', b""))
    return stream.getvalue()


MERGES = {
    "down": ([HEAD, [None, 2], [None, 3]], {"A2:A3": 800}),
    "over a hidden value": ([HEAD, [None, 2], [5, 3]], {"A2:A3": 800}),
    "a title and a remark": (
        [[], HEAD, [800, 2], [800, 3]],
        {"A1:B1": "Cases for May", "A5:B5": "Checked in June"},
    ),
    "a name beside a group": (
        [[], [None, "ratio"], [800, 2], [800, 3]],
        {"A1:A2": "torque (Nm)", "B1:C1": "First gear"},
    ),
    "a name beside a unit": ([["torque"], ["Nm"], [800, 2], [800, 3]], {"B1:B2": "ratio"}),
    "every cell two wide": (
        [[None, None, "ratio"], [None, None, 2], [None, None, 3]],
        {"A1:B1": "torque (Nm)", "A2:B2": 800, "A3:B3": 800},
    ),
    "every cell two high": ([HEAD], {"A2:A3": 800, "B2:B3": 2, "A4:A5": 800, "B4:B5": 3}),
}


@pytest.mark.parametrize("layout", MERGES)
def test_merged_cells(layout):
    assert rows_of(read(workbook(*MERGES[layout]))) == (("800 Nm", "2"), ("800 Nm", "3"))


@pytest.mark.parametrize(
    ("head", "merged"),
    [([["low", "high"], []], {"A2:B2": "in"}), ([[], ["low", "high"]], {"A1:B1": "Travel (in)"})],
)
def test_a_unit_or_a_number_merged_across_is_in_each_column(head, merged):
    table = read(workbook([*head, [1, 2]], merged | {"A4:B4": 3}))
    assert rows_of(table) == (("1 in", "2 in"), ("3 in", "3 in"))


def test_a_cell_merged_downwards_is_remarked():
    table = read(workbook(*MERGES["down"]))
    table.column(0)
    assert table.notes == ['under "torque (Nm)", a merged cell counts in each of its rows.']


@pytest.mark.parametrize(
    ("value", "number_format", "unit", "meant"),
    [
        (1200, '0.0," kNm"', "N*m", 1200),
        (1200, "#,##0.0,\\ \\k\\N\\m", "N*m", 1200),
        (4_200_000, '0.00,," MNm"', "N*m", 4_200_000),
        (1200, "0.0,", "kN*m", 1.2),
        (1200, '0.0,"k"', "N*m", 1200),
        (4_200_000, '0.0,,"M"', "N*m", 4_200_000),
        (1200, "#,##0.00", "N*m", 1200),
        (1200, '[>=1000]0.0," kW";0" W"', "W", 1200),
        (800, '[>=1000]0.0," kW";0" W"', "W", 800),
        (-2, '[Blue]0.0" in"_);[Red](0.0" in")', "mm", -50.8),
        (2, 'General" in"', "mm", 50.8),
        (2, '0.0E+00" in"', "mm", 50.8),
        (90, "0.0°", "rev", 0.25),
        (0.3, "0.0_%", "", 0.3),
        (0.3, "0.0*%", "", 0.3),
        (0.3, "0.0%_)", "%", 30),
        (0.3, '0.0" %"', "%", 0.3),
        (0.3, "0.0\\%", "%", 0.3),
        (1.5, "[h]:mm:ss", "h", 36),
    ],
)
def test_number_formats(value, number_format, unit, meant):
    ((cell,),) = rows_of(read(workbook([["torque"], [value]], number_format=number_format)))
    assert read_quantity(cell, unit) == pytest.approx(meant)


@pytest.mark.parametrize("saved", [0, ""])
def test_an_uncalculated_formula_is_refused_only_where_it_is_read(saved):
    rows = [["=TODAY()"], HEAD, [800, 2], [900, ("=B3+1", saved)], ["Total", "=SUM(B3:B4)"]]
    table = read(workbook(rows, hidden=["=1+1"]))
    assert table.column(0) == ["800 Nm", "900 Nm"]
    with pytest.raises(InputError, match=r'line 4, column "ratio".*never calculated'):
        table.column(1)


def test_an_uncalculated_name_is_refused():
    with pytest.raises(InputError, match=r"line 1.*never calculated"):
        read(workbook([["torque", '="ratio"'], [800, 2]]))


def test_saved_values_are_read_with_a_remark_if_they_may_be_stale():
    table = read(workbook([HEAD, [800, ("=1+1", 2)]]))
    assert (rows_of(table), "out of date" in table.notes[0]) == ((("800 Nm", "2"),), True)
    table = read(as_excel_saves(workbook([HEAD, [800, ("=1-1", 0)]])))
    assert (rows_of(table), table.notes) == ((("800 Nm", "0"),), [])
