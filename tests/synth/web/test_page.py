"""The page, used in a real browser as a new user would."""

import re
import tomllib

import ezdxf
import pytest
from playwright.sync_api import expect

import synth
from tests.commands import AREAS, rod_study
from tests.problems.conformance import PROBLEMS
from tests.results import AWKWARD
from tests.synth.web.served import served

PATIENCE = 200_000  # ms; a model may have to be compiled
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
}"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    rod_study(folder := tmp_path_factory.mktemp("served"), AREAS + "# kept\n")
    with served(folder, "--load", "rod.py") as running:
        yield running


@pytest.fixture(scope="module")
def common_server(common_folder):
    with served(common_folder) as running:
        yield running


@pytest.fixture
def page(browser, server):
    """The test fails on any error of a script, and on any request to another server."""
    page, faults = browser.new_page(viewport={"width": 1280, "height": 900}), []
    page.set_default_timeout(PATIENCE)
    expect.set_options(timeout=PATIENCE)
    own = (f"http://127.0.0.1:{server.port}/", "data:")
    page.on("pageerror", faults.append)
    page.on("console", lambda m: "Content Security Policy" in m.text and faults.append(m.text))
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    yield page
    page.close()
    assert faults == []


def at(page, key):
    return page.locator(f'[id="{key}"]')


def report(page):
    """Once the solve has ended."""
    page.locator("iframe, .errors p").first.wait_for()
    assert page.locator(".errors p").all_inner_texts() == []
    frame = page.frame_locator("iframe")
    frame.locator("body[data-drawn]").wait_for()
    return frame


def saved(server, name):
    return tomllib.loads((server.folder / name).read_text(encoding="utf-8"))


def test_a_gearbox_from_the_first_page_to_a_drawing(page, server):
    page.goto(server.link)
    pictures = page.locator(".problem img")
    expect(pictures).to_have_count(len(PROBLEMS))
    page.wait_for_function("() => [...document.images].every((image) => image.naturalWidth)")
    page.get_by_role("link", name="two-shaft-gearbox").click()
    page.get_by_label("Torque").first.fill("74 lbf*ft")
    page.get_by_label("Remove row 4").click()
    expect(page.get_by_label("Remove row 4")).to_have_count(0)
    at(page, "inputs.gears[1].ratio").fill("2.9")
    at(page, "use-inputs.shafts").uncheck()
    page.get_by_label("File", exact=True).fill("box")
    page.reload()
    expect(page.locator("#file")).to_have_value("box")
    page.keyboard.press("Control+Enter")
    expect(report(page).locator(".headline")).to_contain_text("centre distance is")

    inputs = saved(server, "box.toml")["inputs"]
    assert (inputs["torque"], inputs["gears"][0]["ratio"], len(inputs["gears"])) == (
        "74 lbf*ft",
        2.9,
        3,
    )
    with page.expect_download() as download:
        page.get_by_role("link", name="gear_1_output.dxf").click()
    (outline,) = ezdxf.readfile(download.value.path()).modelspace().query('*[layer=="PROFILE"]')
    tip = synth.run(server.folder / "box.toml").tables["meshes"][0]["tip_diameter_2"]
    assert 2 * max(abs(complex(*point)) for point in outline.get_points("xy")) == pytest.approx(tip)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_each_problems_form_solves_as_it_opens(browser, common_server, problem):
    """The conformance tests solve the same study into the same folder, so one is reused."""
    page = browser.new_page()
    page.set_default_timeout(PATIENCE)
    page.goto(f"{common_server.link}#study?problem={problem}")
    page.fill("#file", problem)
    unnamed = "(all) => all.filter((e) => !e.hidden && !e.labels.length && !e.ariaLabel).length"
    assert page.locator("input, select").evaluate_all(unnamed) == 0
    assert page.locator('[id^="variables."]').count() > 0
    page.click("#solve")
    expect(report(page).locator(".badge").first).to_have_text(re.compile("^(optimal|feasible)$"))
    page.close()


def test_a_wrong_unit_is_shown_at_its_field_and_survives_a_reload(page, server):
    before = (server.folder / "s.toml").read_text()
    page.goto(f"{server.link}#study?path=s.toml")
    at(page, "inputs.load").fill("5 mm")
    page.reload()
    expect(at(page, "inputs.load")).to_have_value("5 mm")
    expect(at(page, "message-inputs.load")).to_contain_text("mm")
    page.click("#solve")
    expect(at(page, "inputs.load")).to_be_focused()
    assert at(page, "inputs.load").get_attribute("aria-invalid") == "true"
    assert (server.folder / "s.toml").read_text() == before

    at(page, "inputs.load").fill("0.2 kN")
    at(page, "title").fill(AWKWARD)
    page.keyboard.press("Control+s")
    expect(page.get_by_text("Saved", exact=True)).to_be_visible()
    assert saved(server, "s.toml")["inputs"] == {"load": "0.2 kN"}
    assert "# kept" in (server.folder / "s.toml").read_text()

    (server.folder / "s.toml").write_text(before)
    at(page, "inputs.load").fill("300")
    page.click("#solve")
    expect(page.locator(".errors")).to_contain_text("has changed on disk")
    assert (server.folder / "s.toml").read_text() == before


def test_cancelling_even_after_a_reload(page, server):
    rod_study(server.folder, AREAS, "load = 100\npause = 600\n", name="slow.toml")
    page.goto(f"{server.link}#study?path=slow.toml")
    page.click("#solve")
    page.locator("progress").wait_for()
    page.reload()
    page.click("#cancel")
    expect(page.locator("footer")).to_contain_text("Cancelled")
    at(page, "inputs.pause").fill("")
    page.click("#solve")
    expect(report(page).locator(".headline")).to_contain_text("10 kg")


def test_a_pasted_curve_is_read_by_the_table_reader_and_plotted(page, server):
    page.goto(f"{server.link}#study?example=baja-launch")
    cells = "Engine RPM\tTorque (lb-ft)\r\n1500\t10\r\n2500\t20\r\n4200\t15\r\n"
    at(page, "paste-inputs.engine.curve").evaluate(PASTE, cells)
    expect(page.get_by_text("3 rows were read")).to_be_visible()
    assert page.locator("figure .series.line path").first.get_attribute("d").count("L") == 2
    page.get_by_role("button", name="Edit its rows here").first.click()
    expect(at(page, "inputs.engine.curve[2].torque")).to_have_value("27.1163589666 N*m")

    at(page, "inputs.engine.curve[3].speed").evaluate(PASTE, "3000\t21,5\r\n4400\t9\r\n")
    expect(at(page, "inputs.engine.curve[4].torque")).to_have_value("9")
    expect(at(page, "inputs.engine.curve[2].speed")).to_have_value("2500 rpm")
    at(page, "paste-inputs.engine.curve").evaluate(PASTE, "1500\t10\n2500\tten\n")
    expect(at(page, "message-inputs.engine.curve")).to_contain_text("line 3")
    table = {"name": "dyno.csv", "mimeType": "text/csv", "buffer": b"rpm;Nm\n1000;5\n5000;6\n"}
    at(page, "upload-inputs.engine.curve").set_input_files(table)
    expect(at(page, "inputs.engine.curve")).to_have_value("dyno.csv")


def test_goals_are_set_a_design_is_picked_and_runs_are_compared(page, server):
    rod_study(server.folder, name="front.toml")
    page.goto(f"{server.link}#study?path=front.toml")
    for section in ("variables", "objectives", "limits", "sweep"):
        at(page, f"fold-{section}").click()
    at(page, "variables.area").fill("10, 20, 40")
    at(page, "limits.stress.max").fill("8 MPa")
    at(page, "add-objectives.minimise").select_option("stress")
    page.keyboard.press("Tab")
    at(page, "add-objectives.minimise").locator("+ button").click()
    page.click("#solve")
    report(page)
    written = saved(server, "front.toml")
    assert written["objectives"] == {"minimise": ["mass", "stress"]}
    assert written["limits"] == {"stress": {"max": "8 MPa"}}
    page.select_option("#pick", "2")
    page.get_by_role("button", name="Pick").click()
    page.wait_for_url("**/*design-2")
    expect(report(page).locator(".headline")).to_contain_text("mass is 40 kg")

    page.get_by_role("link", name="Change the study").click()
    at(page, "fold-sweep").click()
    at(page, "add-sweep").select_option("load")
    at(page, "add-sweep").locator("+ button").click()
    page.keyboard.type("50, 0.1 kN")
    page.click("#solve")
    expect(report(page).locator("#cases")).to_contain_text("2 cases")
    page.select_option("#other", "results/runs/front-1")
    page.get_by_role("button", name="Compare").click()
    expect(page.frame_locator("iframe").locator("h1")).to_have_text("Two results compared")
