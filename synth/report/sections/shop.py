"""What goes to the shop: the files, and the figures of the parts' data sheets."""

from functools import partial

from synth.model.result import Result
from synth.report.display import Display
from synth.report.markup import Html, bullets, join, tag
from synth.report.sections.detail_tables import detail_table
from synth.report.shop_sheets import SHOP_SHEETS, sheets_of
from synth.report.words import listed

_LONGEST_TEXT = 24  # characters; a column with longer texts is left to the sheets


def shop(result: Result) -> Html:
    drawn = [*(profile.name for profile in result.profiles), *result.drawings]
    files = [f"A DXF drawing of {listed(drawn)}."] * bool(drawn)
    files += [f"{SHOP_SHEETS}, with a page to print for each part."] * any(sheets_of(result))
    files += ['STEP solids, once you run "drivesynth step FOLDER".'] * bool(result.solids)
    if not files:
        return Html()
    tables = dict.fromkeys(profile.table for profile, _ in sheets_of(result))
    lead = tag("p", "The result folder has these files. They are in millimetres.")
    return join([lead, bullets(files), *(_figures(result, name) for name in tables)])


def _figures(result: Result, name: str) -> Html:
    display, rows = Display(result, metric=True), result.tables[name]
    long = {
        key
        for row in rows
        for key, value in row.items()
        if isinstance(value, str) and len(value) > _LONGEST_TEXT and key != "name"
    }
    short = [{key: row[key] for key in row if key not in long} for row in rows]
    return detail_table(display[name].label, short, partial(display.column, name), fold=True)
