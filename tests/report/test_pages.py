"""The HTML page in a real browser."""

import re
import shutil
from itertools import pairwise

import pytest
from cutset.report import save

from tests.explanation.cases import TANK, TANK_STARTS, lanes, result_of
from tests.report.cases import NAMES, awkward

RESULT = result_of(TANK, TANK_STARTS)


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="the browser tests need playwright")
    found = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not found:
        pytest.skip("the browser tests need chromium on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=found)


@pytest.fixture
def visit(browser, tmp_path):
    """Open a result's page offline. The test fails if the page asks for anything or logs an error."""
    path, problems = tmp_path / "plan.html", []

    def open_page(result, script=True, **options):
        save(result, path, **options)
        page = browser.new_page(
            offline=True, java_script_enabled=script, viewport={"width": 1280, "height": 800}
        )
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: problems.append(error))
        page.on("console", lambda message: problems.append(message.text))
        page.on("request", lambda request: request.url == path.as_uri() or problems.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in browser.contexts:
        context.close()
    assert not problems


def task(page, name):
    return page.locator(".task", has_text=name)


def test_the_page_is_complete_without_its_script(visit):
    page = visit(RESULT, script=False, start_date="2027-03-01")
    assert page.inner_text("h1") == "9 working days Mon 2027-03-01 to Thu 2027-03-11"
    assert page.locator(".task.critical").count() == page.locator("#chain tbody tr").count() == 4
    assert "waits for Dig the pit (dig): the crew is fully booked" in page.inner_text("#chain")
    assert "capacity 4, peak 4, 44% used" in page.inner_text("#resources")
    assert page.locator("#bounds path.upper").is_visible()
    assert not page.locator("#search").is_visible()


def test_bars_and_loads_share_one_scale(visit):
    page = visit(RESULT)
    track = task(page, "Lift").locator(".track").bounding_box()
    for shape in task(page, "Lift").locator(".bar"), page.locator("[data-name=crane] path.full"):
        box = shape.bounding_box()
        assert box["x"] == pytest.approx(track["x"] + track["width"] * 4 / 9, abs=1)
        assert box["width"] == pytest.approx(track["width"] * 2 / 9, abs=1)


def test_the_dates_on_the_axis_never_overlap(visit):
    page = visit(lanes(120), start_date="2027-03-01")
    for width in 400, 820, 1260:
        page.set_viewport_size({"width": width, "height": 800})
        boxes = [label.bounding_box() for label in page.locator("#gantt .ticks span:visible").all()]
        assert len(boxes) > 1 and all(a["x"] + a["width"] <= b["x"] for a, b in pairwise(boxes))


def test_pointing_shows_what_an_activity_waits_for(visit):
    page = visit(RESULT)
    task(page, "Lift").locator(".bar").hover()
    assert "Waits for Dig the pit (dig): the crew is fully booked." in page.inner_text("#tip")
    assert page.locator(".cause .name").all_text_contents() == ["Dig the pit dig", "crew"]
    page.hover("h1")
    assert page.locator("#tip").is_hidden() and not page.locator(".cause").count()


def test_the_keyboard_alone_follows_the_chain(visit):
    page = visit(RESULT)
    page.focus("#only-chain")
    for key, words in [
        ("Tab", "Float 7, free float 7"),
        ("End", "Predecessors: Test the seals; Paint the sign"),
        ("ArrowUp", "with a lag of 2"),
        ("Enter", "the crew is fully booked"),
        ("Enter", "Waits for its release time, 1."),
    ]:
        page.keyboard.press(key)
        assert words in page.inner_text("#tip")
    page.keyboard.press("Escape")
    assert page.locator("#tip").is_hidden()


def test_filters(visit):
    page = visit(RESULT)
    page.check("#only-chain")
    assert page.inner_text("#shown") == "4 of 5 activities" and task(page, "Paint").is_hidden()
    page.fill("#search", "CRANE")
    assert page.locator(".task:visible .name").all_text_contents() == ["Lift the tank lift"]
    page.click("#chain a:text('Dig the pit')")
    assert page.inner_text("#shown") == "5 activities" and "Dig the pit" in page.inner_text("#tip")


def test_names_stay_text(visit):
    page = visit(awkward())
    assert page.locator("#chain a").all_text_contents() == NAMES
    assert page.locator(".resource .name").all_text_contents() == NAMES
    for number, name in enumerate(NAMES):
        page.focus(f"#a{number}")
        assert page.inner_text("#tip p:first-child") == name
        assert not page.locator("b, img").count()
    assert page.locator("script").count() == 1 and page.title() == "plan: 20 periods"


def test_300_activities_keep_their_size_and_all_print(visit):
    page = visit(lanes(300))
    assert page.locator("#a0").bounding_box()["height"] >= 20
    page.select_option("#zoom", "4")
    page.emulate_media(media="print")
    assert page.evaluate("gantt.scrollHeight <= gantt.clientHeight && gantt.scrollWidth <= gantt.clientWidth")
    assert page.locator("#search").is_hidden()
    assert 7 <= len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) <= 12


def test_10000_activities_can_be_searched_and_zoomed(visit):
    page = visit(lanes(10_000))
    page.select_option("#zoom", "64")
    page.evaluate("gantt.scrollTop = 5000 * tasks[0].offsetHeight")
    page.wait_for_function("() => gantt.scrollLeft > 0")
    assert 400 < page.locator("#a5005 .bar").bounding_box()["x"] < 1280
    page.fill("#search", "number 9876")
    assert page.inner_text("#shown") == "1 of 10,000 activities"
    bar = page.locator(".task:not([hidden]) .bar")
    assert 400 < bar.bounding_box()["x"] < 1280 and bar.bounding_box()["width"] > 8
    bar.hover()
    assert "Task number 9868" in page.inner_text("#tip")
