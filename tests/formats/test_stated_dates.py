"""Dates in a schedule table that disagree with its starts."""

import random
from datetime import date, datetime, timedelta

import cutset
import openpyxl
import pytest
from cutset import Activity, Project, Result
from cutset.formats.claim import misstatements
from cutset.formats.schedule_file import read_claim

from tests.cli.running import call, write

PROJECT = Project({}, [Activity("a", 2), Activity("b", 3), Activity("c", 3), Activity("m", 0)])
ROWS = {"a": (0, 1, 2), "b": (2, 3, 5), "c": (5, 8, 10), "m": (5, 5, 5)}  # start, first and last day of March


def table(form="%Y-%m-%d", **edits):
    rows = [
        f'{id},{start},"{date(2027, 3, first):{form}}","{date(2027, 3, last):{form}}"'
        for id, (start, first, last) in (ROWS | edits).items()
    ]
    return "\n".join(["id,start,start_date,finish_date", *rows])


def blamed(path, project=PROJECT):
    return {fault.activities[0] for fault in misstatements(project, read_claim(path, project), feasible=True)}


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d",
        "%d/%m/%Y",
        "%m/%d/%y",
        "%d.%m.%Y",
        "%d-%b-%y",
        "%a %m/%d/%y",
        "%B %d, %Y",
        "%b %d, %Y 9:00 AM",
    ],
)
def test_dates_as_spreadsheets_save_them(save, form):
    assert blamed(save(table(form))) == set()
    assert blamed(save(table(form, b=(2, 1, 3)))) == {"b"}


@pytest.mark.parametrize(
    ("edit", "wrong"),
    [
        ({"b": (2, 2, 4)}, {"b"}),  # on the day on which a finishes
        ({"b": (2, 15, 17)}, {"b"}),
        ({"c": (5, 8, 9)}, {"c"}),  # three periods in two days
        ({"c": (2, 8, 10)}, {"b", "c"}),
        ({"m": (5, 9, 9)}, {"c", "m"}),
        ({"m": (5, 8, 8)}, set()),  # a milestone in the morning
        ({"c": (5, 15, 19)}, set()),  # holidays could explain it
    ],
)
def test_edits(save, edit, wrong):
    found = blamed(save(table(**edit)))
    assert found <= wrong and bool(found) == bool(wrong)


@pytest.mark.parametrize("seed", range(30))
def test_any_calendar_and_period_is_believed(save, seed):
    rng = random.Random(seed)
    hours = [[8], [8, 13], range(8, 16), range(24)][seed % 4]
    days = [datetime(2027, 3, 1) + timedelta(day) for day in range(200) if rng.random() < 0.7]
    begins = [day + timedelta(hours=hour) for day in days for hour in hours]
    project = Project({}, [Activity(str(k), rng.randrange(6)) for k in range(rng.randint(1, 12))])
    lines = ["id,start,start_date,finish_date"]
    for activity in project.activities:
        start = rng.randint(1, 20)
        last = begins[start + activity.duration - 1] + timedelta(hours=1)
        first = begins[start] if activity.duration else last
        lines.append(f"{activity.id},{start},{first:%Y-%m-%d %H:%M},{last:%Y-%m-%d %H:%M}")
    assert blamed(save("\n".join(lines)), project) == set()


def test_serial_numbers_are_dates(save):
    text = "id,start,start_date,finish_date\na,0,46447,46448\nb,2,{},\nc,5,,\nm,5,,\n"
    assert blamed(save(text.format("2027-03-03"))) == set()
    assert blamed(save(text.format("2027-03-01"))) == {"b"}


def test_times_of_day_count(save):
    text = "id,start,start_date,finish_date\na,0,2027-03-01T08:00,2027-03-01T10:00\nb,2,2027-03-01T{}:00,\n"
    text += "c,5,,\nm,5,,\n"
    assert blamed(save(text.format(10))) == set()
    assert blamed(save(text.format("09"))) == {"b"}


def test_a_saved_workbook_passes_until_it_is_edited(tmp_path):
    starts = {id: row[0] for id, row in ROWS.items()}
    result = Result(project=PROJECT, starts=starts, makespan=8, lower_bound=3)
    cutset.save(result, path := tmp_path / "result.xlsx", start_date="2027-03-01")
    assert blamed(path) == set()
    book = openpyxl.load_workbook(path)
    column = [cell.value for cell in book.active[1]].index("start_date")
    book.active[3][column].value = date(2027, 3, 1)
    book.save(path)
    assert blamed(path) == {"b"}


def test_check_fails_and_other_readers_warn(save, tmp_path):
    path = save(table(b=(2, 1, 3)))
    run = call("check", write(tmp_path / "project.json", PROJECT), path)
    assert run.status == 1 and "Feasible" not in run.out
    assert "'b' has the start date 2027-03-01, which disagrees with its start at 2" in run.out
    with pytest.warns(UserWarning, match="disagrees"):
        cutset.read_schedule(path, PROJECT)
