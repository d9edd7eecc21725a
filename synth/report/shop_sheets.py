"""shop_sheets.html: a page to print for each profile that has a row of data. It is all metric."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from synth.model.figures import Profile
from synth.model.result import Result
from synth.model.variables import Array
from synth.report.display import Display
from synth.report.markup import Html, html_file, join, tag

SHOP_SHEETS = "shop_sheets.html"
_ENLARGED_PITCHES = 3
_SCALE_BARS = np.outer(10.0 ** np.arange(-2, 5), (1, 2, 5)).ravel()  # mm


def sheets_of(result: Result) -> Iterator[tuple[Profile, dict[str, Any]]]:
    for profile in result.profiles:
        rows = result.tables.get(profile.table, ())
        yield from ((profile, row) for row in rows if row.get("name") == profile.name)


def shop_sheets(result: Result, warning: str, title: str) -> bytes:
    """Each page has the `title` of the design, and the `warning` if there is one."""
    heading = join([tag("p", title, class_="aside"), tag("p", warning, class_="warning")])
    display = Display(result, metric=True)
    pages = [
        tag(
            "article",
            tag("h1", profile.name),
            heading,
            _sheet(profile, row, display),
            id=f"sheet-{n}",
        )
        for n, (profile, row) in enumerate(sheets_of(result), 1)
    ]
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return html_file(f"Sheets for the shop: {title}", policy, "sheet.css", join(pages))


def _sheet(profile: Profile, row: Mapping[str, Any], display: Display) -> Html:
    lines = []
    for key, value in row.items():
        if key != "name" and value not in (None, ""):
            shown = display.column(profile.table, key)
            text = shown.with_unit(shown.number(value))
            lines.append(tag("tr", tag("th", shown.label), tag("td", text)))
    points, count = profile.points(), len(profile.x)
    pictures = [_picture(points, profile.closed, "The outline")]
    if profile.repeats > _ENLARGED_PITCHES:
        middle, reach = np.abs(np.angle(points[:count])).argmin(), _ENLARGED_PITCHES * count // 2
        around = points[np.arange(middle - reach, middle + reach + 1)]
        pictures.append(_picture(1j * around, False, "Enlarged"))
    return tag("div", tag("table", *lines), tag("div", *pictures, tag("p", profile.note)))


def _picture(points: Array, closed: bool, caption: str) -> Html:
    """With a bar for scale, as a printer may shrink the page."""
    points = points[np.isfinite(points)].conj()
    if len(points) < 2 or not (size := max(np.ptp(points.real), np.ptp(points.imag))):
        return Html()
    points = (points - complex(points.real.min(), points.imag.min())) * 1000 / size
    steps = np.diff(points.round(), prepend=0)
    path = " ".join(f"{step.real:.0f} {step.imag:.0f}" for step in steps[1:][steps[1:] != 0])
    bar = _SCALE_BARS[max(np.searchsorted(_SCALE_BARS, size / 3) - 1, 0)]
    bottom = points.imag.max() + 50
    path = f"M{steps[0].real:.0f} {steps[0].imag:.0f}l{path}{'z' * closed}"
    path += f"M0 {bottom - 10:.0f}v10h{1000 * bar / size:.0f}v-10"
    drawing = tag("svg", tag("path", d=path), viewBox=f"-5 -5 1010 {bottom + 15:.0f}", role="img")
    return tag("figure", drawing, tag("figcaption", join([caption, f". The bar is {bar:g} mm."])))
