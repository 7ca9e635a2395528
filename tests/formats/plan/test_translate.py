"""What a plan means, and its results in its own terms."""

import pickle
from datetime import date, datetime
from fractions import Fraction

import cutset
import pytest
from cutset.formats import result_to_dict
from cutset.formats.plan import network, translate, translation_for, translation_of
from cutset.formats.plan.model import (
    Availability,
    Dependency,
    Plan,
    Resource,
    Span,
    SpecialDays,
    Task,
    WorkCalendar,
)

from ..levelling import MONDAY, answer, days, notes_of, project_of, refusal_of, solved, timings

START = date.fromisoformat(MONDAY)
ONE = Fraction(1)


def dates(project):
    return {id: f"{t.first_day:%d}-{t.last_day:%d}" for id, t in timings(project).items()}


def length(count, unit="days"):
    return Span(Fraction(count), unit)


def test_one_calendar_leaves_a_plain_project():
    text = "id,duration,predecessors,release / a,4 / b,3,a+1 / c,1,,2027-03-10"
    project = project_of(text, start_date=MONDAY, holidays=["2027-03-03..2027-03-04"])
    assert project.plain and project.activity("c").release == 5
    assert dates(project) == {"a": "01-08", "b": "10-12", "c": "10-10"}


def test_public_holidays_and_the_working_week():
    pytest.importorskip("holidays")
    text = "id,duration / a,3"
    assert answer(text, start_date="2027-03-25", holidays="DE")["finish_date"] == "2027-03-31"
    assert answer(text, start_date="2027-03-25", workweek="sun-thu")["finish_date"] == "2027-03-29"
    assert "no public holidays are known for 'XX'" in refusal_of(text, start_date=MONDAY, holidays="XX")


@pytest.mark.parametrize(
    ("rule", "window"),
    [
        ("Start No Earlier Than", (7, None)),
        ("Finish No Earlier Than", (6, None)),
        ("Start No Later Than", (0, 9)),
        ("Finish No Later Than", (0, 8)),
        ("Must Start On", (7, 9)),
        ("Must Finish On", (6, 8)),
        ("As Late As Possible", (0, None)),
    ],
)
def test_constraints(rule, window):
    text = f"id,duration,Constraint Type,Constraint Date / a,2,{rule},2027-03-10"
    activity = project_of(text, start_date=MONDAY).activity("a")
    assert (activity.release, activity.deadline) == window


def test_a_milestone_is_on_the_evening_before_unless_something_puts_it_later():
    text = "id,duration,predecessors,release / a,5 / m,0,a / n,0,,2027-03-08 / o,0,n / b,1,a / p,0,bSS / z,0"
    found = dates(project_of(text, start_date=MONDAY))
    assert [found[id] for id in "mnopz"] == ["05-05", "08-08", "08-08", "08-08", "01-01"]
    assert answer("id,duration,predecessors / a,5 / m,0,a", start_date=MONDAY)["finish_date"] == "2027-03-05"


def test_a_start_on_a_day_off_moves_to_the_next_working_day():
    assert dates(project_of("id,duration / m,0 / a,1", start_date="2027-03-06")) == {
        "m": "08-08",
        "a": "08-08",
    }


def test_elapsed_time_runs_through_nights_and_weekends():
    text = "id,duration,predecessors / pour,4d / cure,3 edays,pour / strip,4h,cure / fit,4h,strip+20 ehrs"
    found = timings(project_of(text, start_date=MONDAY))
    assert (found["cure"].begins, found["cure"].ends) == (datetime(2027, 3, 4, 17), datetime(2027, 3, 7, 17))
    assert found["fit"].begins == datetime(2027, 3, 9, 8)
    assert "--start-date" in refusal_of(text)


def test_a_lag_in_per_cent_is_of_the_predecessor():
    assert days("id,duration,predecessors / a,3 / b,10,aSS+50%") == 11.5


def test_tasks_pause_while_a_resource_is_away():
    text = "id,duration,Resources / a,3,Ana;Crane / b,3,Crane"
    options = {"start_date": MONDAY, "capacities": {"*": 1}, "away": {"ana": "2027-03-02..2027-03-05"}}
    assert dates(project_of(text, **options)) == {"a": "08-10", "b": "01-03"}
    assert "keep the others meanwhile: a" in notes_of(text, **options)


def test_calendars_of_tasks_resources_and_lags():
    weekends = WorkCalendar(((),) * 5 + (((8 * 3600, 16 * 3600),),) * 2)
    short = WorkCalendar(
        exceptions=[SpecialDays(date(2027, 3, 8), date(2027, 3, 8), ((8 * 3600, 10 * 3600),))]
    )
    plan = Plan(
        start=START,
        calendars={"weekends": weekends, "short": short},
        resources=[Resource("Ana", ONE, calendar="short")],
        tasks=[Task("a", "", length(1), calendar="weekends"), Task("b", "", length(1), demands={"Ana": ONE})],
        links=[Dependency("a", "b", lag=length(1), calendar="weekends")],
    )
    assert timings(translate(plan))["b"].ends == datetime(2027, 3, 9, 15)
    plan.tasks[1].calendar = "weekends"
    with pytest.raises(cutset.InvalidProject, match="'b' can never work"):
        translate(plan)


def test_availability():
    periods = [
        Availability(date(2027, 3, 3), date(2027, 3, 4), ONE / 2),
        Availability(date(2027, 3, 8), None, ONE),
    ]
    tasks = [
        Task("a", "", length(2), demands={"Ana": ONE / 2}),
        Task("b", "", length(1), demands={"Ana": ONE}),
    ]
    project = translate(Plan(start=START, tasks=tasks, resources=[Resource("Ana", availability=periods)]))
    assert (project.resources, project.availability) == ({"Ana": 0}, {"Ana": {2: 1, 4: 0, 5: 2}})
    assert dates(project) == {"a": "03-04", "b": "08-08"}


def test_a_summary_hands_down_its_links_and_dates_but_not_its_resources():
    text = "id,duration,predecessors,parent,release,deadline,crew / capacity,,,,,,1 / x,1 / s,9,x,,2,8,1"
    text += " / a,2,,s / b,3,,s / y,1,s"
    project = project_of(text, start_date=MONDAY)
    assert [(a.id, a.after, a.release, a.deadline) for a in project.activities[1:]] == [
        ("a", ("x",), 2, 8),
        ("b", ("x",), 2, 8),
        ("y", ("a", "b"), 0, None),
    ]
    assert dates(project)["s"] == "03-05"
    assert "the resources of summaries were left out: s" in notes_of(text)


def phases(count, size):
    tasks = [Task(f"p{phase}") for phase in range(count)]
    tasks += [
        Task(f"{phase}.{k}", "", length(1 + k % 3), f"p{phase}")
        for phase in range(count)
        for k in range(size)
    ]
    return Plan(tasks=tasks, links=[Dependency(f"p{phase}", f"p{phase + 1}") for phase in range(count - 1)])


def test_links_between_large_summaries_stay_linear(monkeypatch):
    project = translate(phases(4, 500))
    assert project.plain and sum(len(activity.after) for activity in project.activities) < 2 * 2000
    monkeypatch.setattr(network, "MOST_HANDED_DOWN", 0)
    assert solved(translate(phases(3, 4))).makespan == 9


PROGRESS = (
    "id,duration,predecessors,% Complete,Actual Start,Actual Finish,Deadline,crew / capacity,,,,,,,1 / "
)


def with_status(rows):
    return project_of(PROGRESS + rows, start_date=MONDAY, status_date="2027-03-10")


def test_finished_tasks_stay_and_hold_nothing():
    project = with_status(
        "a,9,,100%,2027-03-02,2027-03-09,2027-03-03,1 / b,1,a+2,,,,,1 / c,2,,100%,,,,1 / d,1"
    )
    assert dates(project) == {"a": "02-09", "b": "12-12", "c": "01-02", "d": "10-10"}
    assert "finished tasks missed their deadlines: a" in translation_of(project).notes


def test_a_started_task_goes_on_at_once():
    project = with_status("a,4,,50%,2027-03-02,,,1 / b,1,,,,,,1 / c,9,b / d,1,aSS+8")
    assert dates(project) == {"a": "02-11", "b": "12-12", "c": "15-25", "d": "12-12"}


def test_a_started_task_waits_for_a_predecessor_or_another_started_one():
    assert dates(with_status("a,2 / b,4,a,50%,2027-03-02"))["b"] == "02-15"
    assert result_to_dict(solved(with_status("a,4,,50%,,,,1 / b,4,,75%,,,,1")))["working_days"] == 10


def test_without_a_status_date_progress_is_not_used():
    assert days(PROGRESS + "a,4,,100%") == 4
    assert "progress was not used" in notes_of(PROGRESS + "a,4,,100%")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"holidays": [MONDAY]}, "--holiday needs the project's start"),
        ({"status_date": MONDAY}, "a status date needs the project's start"),
        ({"start_date": "1 March"}, "expected a date"),
        ({"start_date": MONDAY, "holidays": ["2027-03-05..2027-03-01"]}, "end before they begin"),
        ({"start_date": MONDAY, "away": {"Bo": MONDAY}}, "time away is given for 'Bo', an unknown resource"),
        ({"workweek": "mon-xyz"}, "expected a working week"),
        ({"hours_per_day": 25}, "at most 24"),
        ({"capacities": {"crew": -1}}, "must be a number from 0"),
    ],
)
def test_faulty_options(options, message):
    assert message in refusal_of("id,duration / a,1", **options)


def test_a_project_keeps_its_plan_when_pickled():
    project = pickle.loads(pickle.dumps(project_of("id,duration / a,4h", start_date=MONDAY)))
    assert result_to_dict(solved(project))["working_days"] == 0.5


def test_any_project_can_be_given_dates():
    project = cutset.Project({}, [cutset.Activity("a", 6)])
    assert translation_for(project, MONDAY).facts({"a": 0})["finish_date"] == "2027-03-08"
    assert (
        translation_for(project_of("id,duration / a,2w"), MONDAY).facts({"a": 0})["finish_date"]
        == "2027-03-12"
    )
    with pytest.raises(ValueError, match="solve it again"):
        translation_for(project_of("id,duration,release / a,1,2027-03-10", start_date=MONDAY), "2027-03-02")
