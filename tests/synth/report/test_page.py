"""The report in a real browser, with no network."""

import dataclasses
import re

import numpy as np
import pytest
from pytest import approx

import synth
from synth import Curve, Figure
from synth.report.comparison.differences import Comparison
from synth.report.comparison.page import page as comparison_page
from tests import results
from tests.results import AWKWARD

PHONE, DESKTOP = {"width": 360, "height": 740}, {"width": 1200, "height": 900}


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a result's report. The test fails on any error, and on any request for more."""
    faults = []
    page = browser.new_page(viewport=DESKTOP, offline=True)
    page.set_default_timeout(120_000)
    path = tmp_path / "report.html"
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url != path.as_uri() and faults.append(request.url))

    def open_report(result):
        """Or any page, as bytes."""
        path.write_bytes(result) if isinstance(result, bytes) else result.write_report(path)
        assert path.stat().st_size < 2_000_000
        page.set_viewport_size(DESKTOP)
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-drawn]")
        for plot in page.locator(".plot").all():
            assert plot.locator(".series path").count() > 0
        return page

    yield open_report
    page.close()
    assert faults == []


def panel(page):
    keys = page.locator("#design .key").all_inner_texts()
    values = page.locator("#design td:last-child").all_inner_texts()
    return int(page.input_value("#design input")), dict(zip(keys, values, strict=True))


def ticks(plot, side):
    """The place on the screen of each tick, by its text."""
    return dict(
        plot.evaluate(
            """(plot, side) => [...plot.querySelectorAll(`.${side}-tick`)].map((tick) => [
                tick.textContent,
                plot.getBoundingClientRect()[side]
                    + Number((tick.querySelector("tspan") ?? tick).getAttribute(side)),
            ])""",
            side,
        )
    )


def place_of(plot, x, y, scale=float):
    """Where a reader would look for a point, by the axes' ticks. `scale` is that of the y axis."""
    plot.scroll_into_view_if_needed()
    place = []
    for side, value, along in (("x", x, float), ("y", y, scale)):
        marks = ticks(plot, side)
        line = np.polyfit([along(float(text)) for text in marks], list(marks.values()), 1)
        place.append(float(np.polyval(line, along(value))))
    return place


def pixels_per_unit(plot):
    origin, across = place_of(plot, 0, 0), place_of(plot, 1, 1)
    return across[0] - origin[0], origin[1] - across[1]


def go_to_phone(page):
    page.set_viewport_size(PHONE)
    page.wait_for_function("() => document.querySelector('.plot svg').getAttribute('width') < 360")


def with_figures(*figures, **changes):
    return dataclasses.replace(results.infeasible(), figures=list(figures), **changes)


def test_the_sections_are_in_order_and_text_stays_text(visit):
    page = visit(results.toleranced())
    sections = [section.get_attribute("id") for section in page.locator("section").all()]
    assert sections == ["answer", "why", "safety", "shop", "checks"]
    assert page.title() == page.inner_text("h1") == AWKWARD
    for part in (".legend", ".x-label", ".series.label", "figcaption", "h3"):
        assert page.locator(f".opening figure {part}").first.text_content() == AWKWARD
    assert page.locator("b", has_text=re.compile("^x$")).count() == 0
    assert "0.00777 kg in mass (0.99 %)" in page.inner_text("#why")
    assert "samples meet every limit" in page.inner_text("#safety")
    checks = page.inner_text("#checks")
    for words in ("The 2 runs agree", "corrected", "failed", "unchecked", "200 MPa", "numpy"):
        assert words in checks

    drawing = page.locator(".plot").first
    along, across = pixels_per_unit(drawing)
    assert along == approx(across)
    go_to_phone(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    along, across = pixels_per_unit(drawing)
    assert along == approx(across)


def test_the_first_screen_has_the_answer_the_picture_and_what_was_not_checked(visit):
    notes = ["Warning: it is hot.", "Buckling is not checked.", "It is round."]
    result = dataclasses.replace(results.front(), notes=notes, unchecked=notes[1:2])
    page = visit(result)
    assert "mass is 2.355 kg, 50.0 % more than the baseline's 1.57 kg" in " ".join(
        page.inner_text(".headline").split()
    )
    assert (page.inner_text(".warning"), page.inner_text("#answer li")) == (notes[0], notes[2])
    assert page.locator("div.unchecked li").first.inner_text() == notes[1]
    for part in (".headline", ".warning", ".opening figure", "div.unchecked"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] < 700
    tools, plot = (page.locator(part).first.bounding_box() for part in (".tools", ".plot"))
    assert tools["y"] + tools["height"] <= plot["y"]
    assert "does not list what was left unchecked" in visit(results.front()).inner_text(".opening")


def test_safety_factors_and_margins_are_bars_to_scale(visit):
    problem = synth.Problem(
        {"x": synth.Choice([1.8])},
        lambda design: {"root_safety": design["x"], "gap": 0 * design["x"]},
        limits={"gap": synth.Limit(min=0), "root_safety": synth.Limit(min=1.2)},
    )
    page = visit(synth.solve(problem))
    for section, share in (("#answer", 1.8 / 2.4), ("#why", 0.5)):
        bar, filled = (page.locator(f"{section} {p}").bounding_box() for p in (".bar", ".bar i"))
        assert filled["width"] / bar["width"] == approx(share, abs=0.01)
    assert page.locator("#why .key").all_inner_texts() == ["root_safety", "gap"]


def test_a_chart_shows_values_zooms_hides_a_curve_and_is_saved(visit):
    curves = [Curve("life", [1, 2, 3], [10, 3456, 1e6]), Curve("far", [1, 30], [10, 10])]
    figure = Figure("Lives", "Speed (m/s)", "Life (h)", curves, log_y=True)
    page = visit(with_figures(figure, unit_system="imperial"))
    plot, mph = page.locator(".plot").first, 3600 / 1609.344
    page.mouse.move(*place_of(plot, 2 * mph, 3456, np.log10))
    assert page.inner_text(".tip") == f"life\nSpeed (mph): {2 * mph:.6g}\nLife (h): 3456"

    corners = [place_of(plot, *corner, np.log10) for corner in ((19, 50), (41, 2e5))]
    page.mouse.move(*corners[0])
    page.mouse.down()
    page.mouse.move(*corners[1])
    page.mouse.up()
    assert [*ticks(plot, "x")][:: len(ticks(plot, "x")) - 1] == ["20", "40"]
    page.get_by_title("Show all").click()
    assert "60" in ticks(plot, "x")
    plot.locator(".legend", has_text="far").click()
    assert max(map(float, ticks(plot, "x"))) < 7
    with page.expect_download() as download:
        page.get_by_title("Save as a picture").first.click()
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_paper_has_the_charts_at_its_width_and_every_table_that_is_whole(visit):
    tables = {name: [{"step": n} for n in range(rows)] for name, rows in (("a", 30), ("b", 300))}
    page = visit(dataclasses.replace(results.front(), tables=tables))
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".plot svg").first.get_attribute("width") == "680"
    assert page.locator("details[open] summary").all_inner_texts() == ["A, 30 rows"]
    assert page.pdf().startswith(b"%PDF")


def test_the_front_shows_the_design_that_is_pointed_at_or_clicked(visit):
    result = results.front()
    page = visit(result)
    assert (panel(page)[0], page.is_visible(".knee")) == (5, True)
    plot = page.locator("#trade-off .plot")
    second, last = (place_of(plot, d["mass"], d["stretch"]) for d in result.designs[1::5])
    page.mouse.click(*second)
    ring = plot.locator(".series.ring path").bounding_box()
    assert [ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2] == approx(second, abs=1)
    page.mouse.move(*last)
    assert panel(page)[0] == 7
    page.mouse.move(0, 0)
    number, shown = panel(page)
    assert (number, shown["area"], shown["mass"], shown["finish"]) == (2, "120", "0.942", "rod")
    assert not page.is_visible(".knee")
    assert page.inner_text("#design .command").endswith("--design 2")


def test_a_front_of_10_000_designs_in_three_objectives(visit):
    result = results.wide_front()
    page = visit(result)
    assert page.locator("#trade-off h3").first.inner_text() == "Parallel coordinates"
    assert AWKWARD in page.locator("#trade-off .x-tick").all_text_contents()
    page.fill("#design input", "9876")
    a, b = (result.designs[9875][name] for name in "ab")
    assert panel(page)[1]["b"] == str(b)
    heights = page.evaluate("charts[0].spec.series.at(-1).y")
    expected = [1 - (a - 1) / 99, 1 - (b**0.5 - 1) / 9, ((a * b) ** 0.5 - 1) / 99]
    assert heights == approx(expected, abs=1e-4)


def test_long_curves_and_a_wide_front_keep_the_page_small_and_their_peaks(visit):
    x = np.arange(200_000) / 7
    log = Curve("log", x, np.sin(x) + 50 * (x == x[123_457]))
    wide = results.wide_front()
    designs = [row | {f"v{n}": row["r"] * 1e3 / (n + 3) for n in range(20)} for row in wide.designs]
    page = visit(dataclasses.replace(wide, designs=designs, figures=[Figure("f", "t", "y", [log])]))
    assert "50" in ticks(page.locator(".plot").first, "y")
    assert "thinned" in page.inner_text(".opening figcaption")
    assert "shown in part" in page.inner_text("#design")


def test_a_sweep_is_drawn_against_each_input_that_changes(visit):
    result = results.swept()
    grades = [c | {"inputs": c["inputs"] | {"grade": "AB"[c["case"] % 2]}} for c in result.cases]
    swept = result.swept | {"grade": ""}
    page = visit(dataclasses.replace(result, cases=grades, swept=swept, unit_system="imperial"))
    titles = page.locator("#cases figure h3").all_inner_texts()
    assert titles == [f"Mass against {key}" for key in ("force", "length", "grade")]
    assert page.locator("#cases .x-label").first.text_content() == "Force (lbf)"
    assert set(ticks(page.locator("#cases .plot").last, "x")) == {"A", "B"}
    assert f"Case 1: {AWKWARD}" in page.inner_text("#cases")


def test_an_infeasible_study_names_the_conflict(visit):
    page = visit(with_figures())
    assert "No design was found" in page.inner_text(".headline")
    assert "conflict" in page.inner_text(".alert")
    assert "stress at most 250 MPa (25 % from 200)" in page.inner_text(".alert")


def test_a_comparison_draws_like_figures_together_and_text_stays_text(visit):
    first = results.toleranced()
    second = dataclasses.replace(results.front(), figures=first.figures)
    page = visit(comparison_page(Comparison((first, second), (AWKWARD, "b"))))
    assert page.locator("figure h3").all_inner_texts() == [AWKWARD]
    assert page.locator(".legend").all_text_contents() == ["A", "B"]
    assert page.locator(".series.solid").count() == 2
    assert AWKWARD in page.inner_text("#inputs")
    assert page.locator("b", has_text=re.compile("^x$")).count() == 0
    go_to_phone(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_a_page_with_no_plot_is_small(visit, tmp_path):
    assert "No design could be evaluated" in visit(results.unrated()).inner_text("#answer")
    assert (tmp_path / "report.html").stat().st_size < 50_000


@pytest.mark.parametrize("make", results.EVERY_KIND)
def test_a_notebook_gets_small_tables_and_no_script(make):
    html = make()._repr_html_()
    assert make().status in html
    assert "<table" in html
    assert not re.search("<script|<b>x|<!--", html)
    assert len(html) < 20_000
