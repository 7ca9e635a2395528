from datetime import date, datetime, timedelta

import pytest
from cutset import Activity, Project
from cutset.report.layout import Layout

from tests.explanation.cases import TANK, TANK_STARTS, result_of


def span(layout, id):
    return layout.span(layout.rows[id])


@pytest.mark.parametrize("first", [date(2028, 2, 21) + timedelta(days) for days in range(7)])
def test_working_days_against_a_walk_through_the_calendar(first):
    days = [day for k in range(60) if (day := first + timedelta(k)).weekday() < 5]
    starts = {str(k): k for k in range(len(days))}
    layout = Layout(result_of(Project({}, [Activity(id, 1) for id in starts]), starts), first)
    assert [span(layout, id) for id in starts] == [(str(day), str(day)) for day in days]
    assert layout.dates == (days[0], days[-1])


def test_a_date_may_come_as_text_or_with_a_time():
    as_text, timed = (
        Layout(result_of(TANK, TANK_STARTS), d) for d in ("2027-03-01", datetime(2027, 3, 1, 9))
    )
    assert as_text.rows == timed.rows


def test_a_plan_too_long_for_dates_keeps_its_periods():
    result = result_of(Project({}, [Activity("a", 10**9)]), {"a": 0})
    with pytest.warns(UserWarning, match="after the year 9999"):
        layout = Layout(result, "2027-03-01")
    assert span(layout, "a") == ("0", "1000000000") and layout.length == "1,000,000,000 periods"


def test_a_finish_is_the_last_day_worked():
    layout = Layout(result_of(TANK, TANK_STARTS), "2027-03-02")
    assert span(layout, "dig") == ("2027-03-03", "2027-03-05")
    assert span(layout, "lift") == ("2027-03-08", "2027-03-09")
    assert span(layout, "done") == span(layout, "test") == ("2027-03-12", "2027-03-12")
    assert layout.dates == (date(2027, 3, 2), date(2027, 3, 12))


def test_a_milestone_is_never_dated_before_its_release_or_its_predecessor():
    project = Project({}, [Activity("permit", 0, release=5), Activity("go", 0, after=["permit"])])
    layout = Layout(result_of(project, {"permit": 5, "go": 5}), "2027-03-01")
    assert span(layout, "permit") == span(layout, "go") == ("2027-03-08", "2027-03-08")
