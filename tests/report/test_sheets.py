"""The tables of a planner's file, and of wide projects."""

import json
from dataclasses import replace
from datetime import datetime
from xml.etree import ElementTree

import openpyxl
import pytest
from cutset import save
from cutset.explanation import explain
from cutset.formats.claim import misstatements
from cutset.formats.plan import network
from cutset.formats.plan.model import Dependency, Span
from cutset.formats.schedule_file import read_claim
from cutset.report.files import SUFFIXES

from tests import brute
from tests.explanation.cases import result_of
from tests.report.cases import SITE_RESULT, days, levelled, march, office, under_way
from tests.report.test_files import csv_rows
from tests.report.test_terminal import printed


def with_cells(**columns):
    plan = office(columns=list(columns))
    for number, task in enumerate(plan.tasks):
        task.cells = {header: cells[number] for header, cells in columns.items()}
    return plan


def reads_back(result, path, **options):
    save(result, path, **options)
    claim = read_claim(path, result.project)
    return claim.starts == result.starts and not misstatements(result.project, claim, feasible=True)


OWN = {
    "ID": "12345678",
    "WBS": ["1", "1.1", "1.2", "2", "2.1", "2.10", "2.2", "3"],
    "Start": ["x"] * 8,
    "Start Date": ["2031-01-01", *["2020-01-01"] * 7],
    "Predecessors": ["", "", "", "", "", "1", "6SS+1d", "5"],
    "Cost": ["", "100", "=A1", "", "", "", "", ""],
    "Ann": ["", "1", "0.5", "", "", "", "", ""],
}
PLANS = {
    "outline": lambda: levelled(office()),
    "own columns": lambda: levelled(with_cells(**OWN)),
    "no dates": lambda: levelled(office(start=None, task8={"deadline": None})),
    "progress": lambda: levelled(under_way(), away={"porters": march(5)}),
    "elapsed": lambda: levelled(office(task3={"duration": Span(days(4).amount, "days", elapsed=True)})),
    "a task named as a summary's id": lambda: levelled(office(task2={"name": "4"})),
}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("kind", PLANS)
def test_a_plans_table_reads_back(tmp_path, kind, suffix):
    assert reads_back(PLANS[kind](), tmp_path / f"plan{suffix}")


def test_the_users_columns_follow_ours(tmp_path):
    save(PLANS["own columns"](), tmp_path / "plan.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule"].values
    assert header[:5] == ("id", "name", "start", "finish", "duration")
    assert header[-6:] == ("WBS", "Start in file", "Start Date in file", "Predecessors", "Cost", "Ann")
    assert rows[2][-6:] == ("1.2", "x", datetime(2020, 1, 1), None, "=A1", 0.5)
    assert rows[6][-3] == "6SS+1d" and rows[5][-6] == "2.10"


def test_the_workbook_keeps_the_outline_the_moves_and_the_notes(tmp_path):
    save(levelled(office()), tmp_path / "plan.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    sheet = workbook["Schedule"]
    assert [sheet.row_dimensions[row].outlineLevel for row in range(2, 10)] == [0, 1, 1, 0, 1, 2, 2, 1]
    assert sheet["B2"].font.bold and not sheet["B3"].font.bold
    assert workbook.sheetnames == ["Schedule", "Critical chain", "Summary", "Moved", "Notes"]
    assert [row[5] for row in workbook["Moved"].values] == ["working days later", 2, 2, 2, 2]
    assert ("The sheet 'Old' was left out.",) in workbook["Notes"].values


def test_a_file_without_columns_gets_its_links_and_dates(tmp_path):
    save(levelled(office()), tmp_path / "plan.csv")
    wire = csv_rows(tmp_path / "plan.csv")[6]
    wanted = {
        "predecessors": "6SS+1d",
        "finish_date": "2027-03-08 12:00",
        "float_days": "1.5",
        "start_in_file": "2027-03-04",
    }
    assert wanted.items() <= wire.items()


def test_a_finish_includes_its_pauses(tmp_path):
    save(SITE_RESULT, tmp_path / "plan.csv", start_date="2027-03-01")
    pour = csv_rows(tmp_path / "plan.csv")[1]
    assert [pour[key] for key in ("finish", "duration", "finish_date", "deadline")] == [
        "9",
        "4",
        "2027-03-11",
        "2027-03-12",
    ]


def test_milestones_that_only_gather_links_are_kept_out_of_sight(tmp_path, monkeypatch):
    monkeypatch.setattr(network, "MOST_HANDED_DOWN", 0)
    plan = office()
    result = levelled(replace(plan, links=[Dependency("1", "5", "FS", days(1)), *plan.links[1:]]))
    assert "finish of 1" in result.starts and reads_back(result, tmp_path / "plan.csv")
    assert (
        csv_rows(tmp_path / "plan.csv")[5]["reason"]
        == "follows its predecessor Order desks (3), with a lag of 1 day"
    )
    save(result, tmp_path / "plan.html")
    assert "finish of" not in (tmp_path / "plan.html").read_text() + printed(result)


def test_shifts_in_json(tmp_path):
    result = levelled(office())
    save(explain(result.project, result.starts, savings=False), tmp_path / "why.json")
    data = json.loads((tmp_path / "why.json").read_text())
    assert data["chain"][1]["needed"] == 0.5
    assert data["shifts"][0] == {
        "activity": "3",
        "point": "start",
        "was": "2027-03-01",
        "now": "2027-03-03",
        "amount": 2,
        "unit": "days",
        "reason": "waits for Survey (2): Ann is fully booked",
    }


@pytest.mark.parametrize("seed", range(30))
def test_every_output_takes_any_wide_project(tmp_path, seed):
    project = next(
        p for k in range(99) if brute.best_schedule(p := brute.random_wide_project(100 * seed + k))
    )
    result, start_date = result_of(project, brute.best_schedule(project)), "2027-03-03" if seed % 2 else None
    for suffix in SUFFIXES:
        save(result, tmp_path / f"plan{suffix}", start_date=start_date)
    assert reads_back(result, tmp_path / "plan.csv", start_date=start_date)
    finishes = {row["id"]: int(row["finish"]) for row in csv_rows(tmp_path / "plan.csv")}
    assert finishes == {id: project.finish(id, start) for id, start in result.starts.items()}
    assert f"Makespan {result.makespan}," in printed(result, start_date=start_date)
    assert len(ElementTree.fromstring(result._repr_html_()).findall(".//*[@class='activity']")) == len(
        finishes
    )
