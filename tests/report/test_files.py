import csv
import json
import subprocess
import sys
from datetime import date, datetime
from xml.etree import ElementTree

import openpyxl
import pytest
from cutset import Activity, Project
from cutset.explanation import explain
from cutset.formats import read_schedule
from cutset.report import check_output, save
from cutset.report.files import SUFFIXES

from tests.explanation.cases import TANK, TANK_STARTS, lanes, result_of
from tests.report.cases import NAMES, awkward

RESULT = result_of(TANK, TANK_STARTS)
SVG = "{http://www.w3.org/2000/svg}"


def csv_rows(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx", ".CSV"])
@pytest.mark.parametrize("start_date", [None, date(2027, 3, 1)])
@pytest.mark.parametrize("result", [RESULT, awkward()], ids=["plain", "awkward"])
def test_a_saved_result_reads_back(tmp_path, result, start_date, suffix):
    save(result, tmp_path / f"plan{suffix}", start_date=start_date)
    assert read_schedule(tmp_path / f"plan{suffix}", result.project).starts == result.starts


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_saved_explanation_reads_back(tmp_path, suffix):
    save(explain(TANK, TANK_STARTS, savings=False), tmp_path / f"plan{suffix}")
    assert read_schedule(tmp_path / f"plan{suffix}", TANK).starts == TANK_STARTS


def test_the_table(tmp_path):
    save(RESULT, tmp_path / "plan.csv", start_date="2027-03-01")
    assert list(csv_rows(tmp_path / "plan.csv")[1].items()) == [
        ("id", "lift"),
        ("name", "Lift the tank"),
        ("start", "4"),
        ("finish", "6"),
        ("duration", "2"),
        ("start_date", "2027-03-05"),
        ("finish_date", "2027-03-08"),
        ("float", "0"),
        ("free_float", "0"),
        ("critical_chain", "yes"),
        ("resources", "crew: 2, crane: 1"),
        ("reason", "waits for Dig the pit (dig): the crew is fully booked"),
    ]


def test_the_workbook_has_real_numbers_and_dates(tmp_path):
    save(RESULT, tmp_path / "plan.xlsx", start_date="2027-03-01")
    workbook = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert workbook.sheetnames == ["Schedule", "Critical chain", "Summary"]
    assert list(workbook["Schedule"].values)[2][2:6] == (4, 6, 2, datetime(2027, 3, 5))
    assert dict(workbook["Summary"].values)["makespan"] == 9


def test_no_cell_of_the_workbook_is_a_formula(tmp_path):
    save(awkward(), tmp_path / "plan.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [cell.value for cell in workbook["Schedule"]["B"][1:]] == NAMES
    assert not {cell.data_type for sheet in workbook for row in sheet for cell in row} & {"f", "e"}


def test_no_cell_of_the_csv_is_a_formula(tmp_path):
    save(awkward(), tmp_path / "plan.csv")
    rows = csv_rows(tmp_path / "plan.csv")
    assert rows[0]["name"] == "'=1+1" and rows[-1]["name"] == "Béton 基礎"
    assert not [cell for row in rows for cell in row.values() if cell.startswith(("=", "+", "-", "@"))]


def test_the_svg_draws_to_scale(tmp_path):
    save(RESULT, tmp_path / "plan.svg")
    groups = ElementTree.parse(tmp_path / "plan.svg").findall(f"{SVG}g[@class='activity']")
    bars = {group.find(f"{SVG}text").text: group.find(f"{SVG}rect") for group in groups}
    sign, lift = bars["Paint the sign"], bars["Lift the tank"]
    period = float(sign.get("width")) / 2
    assert (float(lift.get("x")) - float(sign.get("x"))) / period == pytest.approx(4, abs=0.01)
    assert lift.get("fill") != sign.get("fill")


def test_names_stay_text_in_the_svg(tmp_path):
    save(awkward(), tmp_path / "plan.svg")
    root = ElementTree.parse(tmp_path / "plan.svg").getroot()
    assert {node.tag.removeprefix(SVG) for node in root.iter()} == {
        "svg",
        "g",
        "rect",
        "path",
        "text",
        "title",
    }
    assert all(name in "".join(root.itertext()) for name in NAMES)


def test_characters_that_no_file_can_hold_are_spelled_out(tmp_path):
    for suffix in SUFFIXES:
        save(awkward(["a\x1b[2J\x00", "b\ud800\uffff"]), tmp_path / f"plan{suffix}")
    assert r"a\x1b[2J\x00" in "".join(ElementTree.parse(tmp_path / "plan.svg").getroot().itertext())
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule"]["A3"].value == r"b\ud800\uffff"


@pytest.mark.parametrize(
    ("length", "suffix"), [(n, s) for n in (0, 10**12) for s in SUFFIXES if not (n and s == ".xml")]
)  # MS Project's dates end long before that
def test_the_shortest_and_the_longest_plan(tmp_path, suffix, length):
    project = Project({"idle": 0, "crew": 10**12}, [Activity("only", length, {"crew": 10**12})])
    save(result_of(project, {"only": 0}), tmp_path / f"plan{suffix}")
    assert 0 < (tmp_path / f"plan{suffix}").stat().st_size < 200_000


def test_json_keeps_periods(tmp_path):
    save(RESULT, tmp_path / "plan.json", start_date="2027-03-01")
    assert json.loads((tmp_path / "plan.json").read_text())["starts"] == TANK_STARTS


def test_a_bad_path_is_refused(tmp_path):
    with pytest.raises(ValueError, match=r"plan\.pdf: .*\.json, \.csv, \.xlsx, \.svg, \.html or \.xml"):
        check_output(tmp_path / "plan.pdf")
    with pytest.raises(OSError, match="missing"):
        check_output(tmp_path / "missing" / "plan.csv")
    check_output(tmp_path / "plan.csv")
    assert not list(tmp_path.iterdir())


def test_a_failure_leaves_the_old_file(tmp_path):
    (tmp_path / "plan.csv").write_text("old")
    with pytest.raises(ValueError, match="start date"):
        save(RESULT, tmp_path / "plan.csv", start_date="tomorrow")
    assert (tmp_path / "plan.csv").read_text() == "old"


def test_a_notebook_shows_the_chart_without_script_or_style():
    page = ElementTree.fromstring(explain(awkward().project, awkward().starts, savings=False)._repr_html_())
    assert len(page.findall(f".//{SVG}g[@class='activity']")) == len(page.findall("ol/li")) == len(NAMES)
    assert not [node for node in page.iter() if node.tag.endswith(("script", "style", "img"))]
    assert "Lift the tank" in RESULT._repr_html_()


def test_a_notebook_is_not_flooded():
    page = lanes(400)._repr_html_()
    assert page.count('class="activity"') == 300 and "first 300 of 400 activities" in page


def test_importing_the_reports_loads_nothing_heavy():
    code = "import sys, cutset.report.terminal; print({'jinja2', 'openpyxl', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
