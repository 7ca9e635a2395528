import csv
from pathlib import Path

import pytest

from .running import call, write

CASES = Path(__file__).parents[1] / "formats" / "table" / "cases"
ANSWERS = list(csv.DictReader((CASES / "answers.csv").read_text().splitlines()))
MARCH = ("--start-date", "2027-03-01")


def solve(name, *options):
    return call("solve", CASES / name, "--workers", 1, *options)


@pytest.mark.parametrize("case", ANSWERS, ids=lambda case: case["file"])
def test_each_case_gives_its_answer_and_passes_the_check(case, tmp_path):
    options = case["options"].split()
    method = ["--method", "cpsat"] * (case["file"] == "either-person.csv")
    found = solve(case["file"], *options, *method, "--json", "-o", tmp_path / "plan.csv").json
    assert (found["status"], found["working_days"]) == ("optimal", int(case["working_days"]))
    assert case["finish_date"] in ("", found.get("finish_date"))
    assert call("check", CASES / case["file"], tmp_path / "plan.csv", *options).status == 0


def test_links_that_fit_rows_and_ids_are_refused():
    run = solve("links-cite-rows-or-ids.csv", "--capacity", "*=1")
    assert (run.status, run.out) == (2, "") and "--links-cite" in run.err


def test_a_budget_that_is_too_small_is_the_conflict():
    run = solve("over-budget.csv", "--method", "cpsat", "--json")
    budget = "dig and fill need 3 and 3 of the budget 'Budget (non-renewable)', which is 5"
    assert (run.status, run.json["conflict"]) == (3, [budget])


def test_fixed_tasks_that_clash():
    run = solve("fixed-tasks-clash.csv", *MARCH)
    assert run.status == 3
    for part in ("audit (2 days) must start on 2027-03-01", "demo (2 days)", "fitter", "--allow-late"):
        assert part in run.out
    assert solve("fixed-tasks-clash.csv", *MARCH, "--json").json["notes"] == []


def test_a_late_plan_passes_the_check_only_if_that_is_allowed(tmp_path):
    case, saved = CASES / "fixed-tasks-clash.csv", tmp_path / "late.json"
    run = solve(case, *MARCH, "--allow-late", "-o", saved)
    assert run.status == 0 and "allowance of 2 days" in run.out
    assert call("check", case, saved, *MARCH).status == 1
    run = call("check", case, saved, *MARCH, "--allow-late", "--json")
    assert (run.status, [task["working_days"] for task in run.json["late"]]) == (0, [2])


def test_the_output_begins_with_how_the_file_was_read():
    lines = " ".join(solve("summary-indented.csv").out.split())
    assert lines.startswith(
        "Read summary-indented.csv: 3 tasks, 1 summary, 1 link and 0 resources, with durations in days."
    )
    assert "No resource was levelled: column 'Resource Names' was ignored" in lines


def test_dates_are_checked_against_a_known_calendar(tmp_path):
    project = CASES / "date-edited-project.csv"
    shifted = write(
        tmp_path / "s.csv",
        "id,start,start_date,finish_date\na,0,2027-03-01,2027-03-02\nb,2,2027-03-04,2027-03-08\n",
    )
    assert call("check", project, shifted).status == 0
    assert call("check", project, shifted, *MARCH, "--holiday", "2027-03-03").status == 0
    run = call("check", project, shifted, *MARCH)
    assert run.status == 1 and "that is 2027-03-03" in " ".join(run.out.split())


def test_any_format_takes_the_calendar(tmp_path):
    project = write(tmp_path / "p.json", {"activities": [{"id": "a", "duration": 6}]})
    assert solve(project, *MARCH, "--workweek", "mon-sat", "--json").json["finish_date"] == "2027-03-06"
    assert "working_days" not in solve(project, "--json").json


@pytest.mark.parametrize(
    "option",
    [
        ("--workweek", "x"),
        ("--holiday", "1.3."),
        ("--holidays", "2027-03-01"),
        ("--away", "Ana"),
        ("--column", "id"),
    ],
)
def test_faulty_options(option):
    run = solve("weeks.csv", *option)
    assert run.status == 2 and f"argument {option[0]}: expected" in run.err
