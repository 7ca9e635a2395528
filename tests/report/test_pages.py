"""The HTML page in a real browser."""

import re
import shutil
from itertools import pairwise

import pytest
from cutset.report import save

from tests.explanation.cases import TANK, TANK_STARTS, lanes, result_of
from tests.report.cases import NAMES, SITE_RESULT, awkward, levelled, march, office, under_way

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


def names(page):
    return [text.rpartition(" ")[0] for text in page.locator(".task:visible .name").all_text_contents()]


def test_a_planners_page(visit):
    page = visit(levelled(under_way(task8={"deadline": march(5)})), script=False)
    assert page.title() == "Office move: 6 working days"
    cells = task(page, "Wire desks").locator(".label > span").all_inner_texts()
    assert cells == ["Wire desks 7", "0.5 d", "2027-03-05 08:00", "2027-03-05 12:00", "Bo", "1.5 d"]
    for shape in ".progress", ".baseline", ".missed", ".status", ".weekends path", ".summary .bar":
        assert page.locator(f"#gantt {shape}").first.is_visible(), shape
    assert "finishes 1 working day after its deadline, 2027-03-05" in page.inner_text("#late")
    assert "Carry desks\t2027-03-03\t2027-03-04\t+1 d" in page.inner_text("#moved")
    assert "The sheet 'Old' was left out." in page.inner_text("#notes")


def test_summaries_fold(visit):
    page = visit(levelled(office()))
    task(page, "Furniture").locator(".fold").click()
    assert names(page) == ["Prepare", "Survey", "Order desks", "Move", "Furniture", "Open"]
    page.select_option("#levels", "0")
    assert names(page) == ["Prepare", "Move"]
    page.fill("#search", "wire")
    assert names(page) == ["Move", "Furniture", "Wire desks"] and page.inner_text("#shown") == "1 of 5 tasks"
    page.click("#chain a:text('Carry desks')")
    assert names(page) == ["Prepare", "Move", "Furniture", "Carry desks", "Wire desks", "Open"]
    page.focus("#a0")
    page.keyboard.press("ArrowRight")
    assert "Survey" in names(page)


def test_links_join_the_right_ends_of_the_rows_that_are_shown(visit):
    page = visit(levelled(office()))

    def lines():
        return page.get_attribute("#stated-links", "d").split("M")[1:]

    assert not page.get_attribute("#stated-links", "d")
    page.check("#all-links")
    assert len(lines()) == 3
    carry, wire = (page.get_attribute(id, "data-at").split()[0] for id in ("#a5", "#a6"))
    assert lines()[1].startswith(f"{carry} 5.5H") and lines()[1].endswith(f"V6.5H{wire}")
    task(page, "Prepare").locator(".fold").click()
    assert lines()[1].startswith(f"{carry} 3.5H")
    task(page, "Furniture").locator(".fold").click()
    assert len(lines()) == 1


def test_a_wide_project(visit):
    page = visit(SITE_RESULT)
    track = task(page, "pour").locator(".track").bounding_box()
    for shape in ".task .pause path", ".calendar .breaks path":
        box = page.locator(shape).bounding_box()
        assert box["x"] == pytest.approx(track["x"] + track["width"] * 5 / 12, abs=1)
    task(page, "watch").locator(".bar").hover()
    assert "Predecessors: pour SS+1 (at most +2)" in page.inner_text("#tip")


def test_a_title_and_notes_stay_text(visit):
    page = visit(levelled(office(title=NAMES[3], notes=[NAMES[4]], task1={"name": NAMES[1]})))
    assert page.inner_text(".eyebrow") == NAMES[3] and NAMES[4] in page.inner_text("#notes")
    assert not page.locator("b, img").count()
