"""Durations, units and dates as tables write them."""

from datetime import date, datetime

import pytest
from cutset.formats.plan.model import Constraint, Rule

from ..levelling import MONDAY, answer, days, notes_of, plan_of, project_of, refusal_of


@pytest.mark.parametrize(
    ("cell", "length"),
    [
        *(
            (cell, 3)
            for cell in ("3 Tage", "3 Tag(e)", "3 jours?", "3 días", "3 dias", "3 giorni", "3j", "P3D")
        ),
        *((cell, 10) for cell in ("2 Wochen", "2 sem.", "2 settimane", "2 wks", "1w 5d")),
        *((cell, 1.5) for cell in ("1,5 Tage", "12 Std.", "12 heures", "PT12H0M0S", "720 min", "1d 4h")),
        ("1 mon", 20),
        ("4.16666666666667 days", 25 / 6),
    ],
)
def test_durations_in_any_unit(cell, length):
    assert days(f"id;duration / a;{cell}") == length


@pytest.mark.parametrize(
    "cell", ["2 edays", "2 ed", "2 fTage", "2 jours écoulés", "2 díast", "2 calendar days"]
)
def test_elapsed_units(cell):
    assert plan_of(f"id;duration / a;{cell}").tasks[0].duration == (2, "days", True)


@pytest.mark.parametrize(
    ("text", "periods"),
    [
        ("id,duration / a,2 / b,4", [2, 4]),
        ("id,duration / a,8 hrs / b,16 hrs", [8, 16]),
        ("id,Duration (weeks) / a,2 / b,4", [2, 4]),
        ("id,duration / a,2 days / b,8 hrs", [2, 1]),
        ("id,duration / a,1 wk / b,2 days", [5, 2]),
        ("id,duration / a,0.5 / b,2", [1, 4]),
        ("id,duration,predecessors / a,1d / b,2d,a+2h", [4, 8]),
        ("id,duration,unit / a,1,weeks / b,2,days", [5, 2]),
        ("id,Duration (hours) / a,16 / b,1 day", [2, 1]),
    ],
)
def test_the_period_is_the_largest_unit_that_makes_all_whole(text, periods):
    assert [activity.duration for activity in project_of(text).activities] == periods


def test_a_day_and_a_week_are_as_long_as_the_options_say():
    text = "id,duration,predecessors / a,15 h / b,1 week,a"
    found = answer(text, hours_per_day=7.5, workweek="mon-sat", start_date=MONDAY)
    assert (found["working_days"], found["finish_date"]) == (8, "2027-03-09")


def test_three_decimals_are_a_fraction_only_if_the_table_shows_it():
    assert days("id,duration / a,4.125 / b,2.5") == 4.125
    assert "ambiguous" in refusal_of("id,duration / a,4.200 / b,300")


@pytest.mark.parametrize(
    "headers", ["Optimistic,Most Likely,Pessimistic", "a,m,b", "Optimiste,Probable,Pessimiste"]
)
def test_three_estimates_give_the_pert_mean(headers):
    assert days(text := f"id,{headers} / x,1,2,6") == 2.5
    assert "PERT mean" in notes_of(text)
    assert days(f"id,{headers},Expected time / x,1,2,6,3") == 3


def test_dates_stand_in_for_durations():
    text = "Task,Start,End,Depends on / a,2027-03-04,2027-03-08, / b,2027-04-01,2027-04-02,a"
    text += " / c,2027-03-15,2027-03-15"
    assert [(a.duration, a.release) for a in project_of(text).activities] == [(3, 0), (2, 0), (1, 7)]
    assert days("Task,Start,End / a,2027-03-04,2027-03-07") == 4


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-15", "2027/3/15", "15.03.2027", "15.3.27", "3/15/27", "15/03/2027", "Mon 3/15/27"),
        *("15-Mar-27", "15-Mar-27*", "March 15th, 2027", "15. März 2027", "lundi 15 mars 2027", "46461"),
        *("15 de marzo de 2027", "2027-03-15 00:00:00"),
    ],
)
def test_dates(cell):
    assert plan_of(f"id;duration;Due date / a;1;{cell}", start_date=MONDAY).tasks[0].deadline == date(
        2027, 3, 15
    )


@pytest.mark.parametrize("cell", ["2027-03-15T13:30:00", "March 15, 2027 1:30 PM", "Mo 15.03.27 13:30"])
def test_times_of_day(cell):
    plan = plan_of(f"id;duration;Deadline / a;1;{cell}", start_date=MONDAY)
    assert plan.tasks[0].deadline == datetime(2027, 3, 15, 13, 30)


def test_day_and_month_are_never_guessed():
    def deadline(text, **options):
        return str(plan_of(text, start_date=MONDAY, **options).tasks[0].deadline)

    text = "id,duration,Deadline,Start,Finish / a,3,04/05/27"
    assert "could be 2027-04-05 or 2027-05-04; give --date-order" in refusal_of(text, start_date=MONDAY)
    assert deadline(text, date_order="mdy") == "2027-04-05"
    assert deadline(text + " / b,1,25/05/27") == "2027-05-04"
    assert deadline(text + ",Mon 03/01/27") == "2027-04-05"
    assert deadline(text + ",01/03/27,03/03/27") == "2027-05-04"
    assert "could be" in refusal_of(text + " / b,1,25/05/27 / c,1,05/25/27", start_date=MONDAY)


@pytest.mark.parametrize(
    "columns",
    [
        "Constraint Type,Constraint Date / a,1,Finish No Later Than,2027-03-15",
        "Constraint,Constraint Date / a,1,FNLT,2027-03-15",
        "Constraint / a,1,Finish No Later Than 2027-03-15",
        "Finish No Later Than / a,1,2027-03-15",
        "Finish by / a,1,2027-03-15",
    ],
)
def test_ways_to_state_a_constraint(columns):
    [task] = plan_of(f"id,duration,{columns}", start_date=MONDAY).tasks
    assert task.constraints == [Constraint(Rule.FINISH_NO_LATER, date(2027, 3, 15))]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("Whenever,2027-03-15", "unknown kind of constraint 'Whenever'"),
        (",2027-03-15", "a constraint date has no kind"),
        ("Must Start On,NA", "has the constraint Must Start On but no date"),
        ("Must Start On,soon", "must be a date such as 2027-03-01, not 'soon'"),
    ],
)
def test_faulty_constraints(cells, message):
    assert message in refusal_of(
        f"id,duration,Constraint Type,Constraint Date / a,1,{cells}", start_date=MONDAY
    )


def test_a_second_constraint_is_not_dropped():
    text = "id,duration,Secondary Constraint,Secondary Constraint Date / a,1,Finish On,2027-03-15"
    assert "holds further constraints" in refusal_of(text, start_date=MONDAY)


@pytest.mark.parametrize(
    ("status", "share"), [("Done", 1), ("erledigt", 1), ("in_progress", 0), ("Not done", 0)]
)
def test_a_status_may_say_that_a_task_is_finished(status, share):
    assert plan_of(f"id,duration,Status / a,1,{status}").tasks[0].complete == share


def test_the_start_comes_from_the_file():
    assert answer("Tank / Project start:,2027-03-04 / id,duration / a,3")["finish_date"] == "2027-03-08"
    assert answer("id,duration,Start / a,3,2027-03-04 / b,1,2027-04-01")["finish_date"] == "2027-03-08"
    assert answer("id,duration,Start / a,3,46450")["finish_date"] == "2027-03-08"
    assert "finish_date" not in answer("id,duration,Start / a,3,03/04/27")
    assert plan_of("Tank / id,duration / a,3").title == "Tank"


def test_manual_and_pinned_rows_keep_their_start():
    text = "id,duration,Task Mode,Priority,Start / a,1,Auto Scheduled,500,2027-03-01"
    text += " / b,1,Manually Scheduled,500,2027-03-03 / c,2,Auto Scheduled,1000,2027-03-04"
    assert [(a.release, a.deadline) for a in project_of(text).activities] == [(0, None), (2, None), (3, 5)]


@pytest.mark.parametrize(
    "columns", ["% Complete / a,4,25%", "Progress / a,4,25", "Progress / a,4,0.25", "Remaining / a,4,3"]
)
def test_ways_to_state_progress(columns):
    assert days(f"id,duration,{columns}", start_date=MONDAY, status_date="2027-03-08") == 8
    assert days(f"id,duration,{columns}", start_date=MONDAY) == 4


def test_a_maximum_lag_that_fits_only_across_a_far_holiday_is_no_conflict():
    text = "id,duration,predecessors,Max lag / a,1,, / b,1,aFS+5 edays,1 day"
    found = answer(text, start_date=MONDAY, holidays=["2027-09-06..2027-09-17"])
    assert (found["status"], found["finish_date"][:10]) == ("optimal", "2027-09-20")


@pytest.mark.parametrize("header", ["Deadline", "Release", "Start No Earlier Than", "Must Finish On"])
@pytest.mark.parametrize(("serial", "day"), [("46458", "2027-03-12"), ("46458.5", "2027-03-12 12:00")])
def test_a_date_that_lost_its_format_is_still_a_date(header, serial, day):
    text = f"id,duration,{header} / a,2,{{}}"
    assert project_of(text.format(serial), start_date=MONDAY) == project_of(
        text.format(day), start_date=MONDAY
    )
    assert "spreadsheet's dates: that is 2027-03-12" in notes_of(text.format(serial), start_date=MONDAY)


@pytest.mark.parametrize(("unit", "options"), [("", {}), (" (minutes)", {"start_date": MONDAY})])
def test_such_a_number_stays_a_time_where_it_may_be_one(unit, options):
    text = f"id,duration{unit},release / a,1,46458"
    assert project_of(text, **options).activities[0].release == 46458
    assert "if they are a spreadsheet's dates, write them as 2027-03-12" in notes_of(text, **options)
