from datetime import date, datetime, timedelta

import pytest
from cutset import Activity, Project
from cutset.report.plan import Plan
from cutset.report.workdays import workdays_from

from tests.explanation.cases import TANK, TANK_STARTS, lanes, result_of


@pytest.mark.parametrize("first", [date(2028, 2, 21) + timedelta(days) for days in range(7)])
def test_working_days_against_a_walk_through_the_calendar(first):
    days = [day for k in range(60) if (day := first + timedelta(k)).weekday() < 5]
    assert [workdays_from(first, 100).day(period) for period in range(len(days))] == days


def test_a_date_may_come_as_text_or_with_a_time():
    assert workdays_from("2027-03-01", 1) == workdays_from(datetime(2027, 3, 1, 9), 1)


def test_a_plan_too_long_for_dates_keeps_its_periods():
    result = result_of(Project({}, [Activity("a", 10**9)]), {"a": 0})
    with pytest.warns(UserWarning, match="after the year 9999"):
        assert Plan(result, "2027-03-01").rows["a"].span == ("0", "1000000000")


def test_a_finish_is_the_last_day_worked():
    plan = Plan(result_of(TANK, TANK_STARTS), "2027-03-02")
    assert plan.rows["dig"].span == ("2027-03-03", "2027-03-05")
    assert plan.rows["lift"].span == ("2027-03-08", "2027-03-09")
    assert plan.rows["done"].span == plan.rows["test"].span == ("2027-03-12", "2027-03-12")
    assert plan.dates == (date(2027, 3, 2), date(2027, 3, 12))


def test_a_milestone_is_never_dated_before_its_release_or_its_predecessor():
    project = Project({}, [Activity("permit", 0, release=5), Activity("go", 0, after=["permit"])])
    plan = Plan(result_of(project, {"permit": 5, "go": 5}), "2027-03-01")
    assert plan.rows["permit"].span == plan.rows["go"].span == ("2027-03-08", "2027-03-08")


def test_the_axis_marks_mondays():
    plan = Plan(lanes(300), "2027-03-03")
    assert {plan.workdays.day(time).weekday() for time in plan.ticks(10)} == {0}
    assert 3 < len(plan.ticks(10)) <= 11
