from datetime import date, timedelta

import pytest
from cutset import read
from cutset.formats.mspdi import calendars
from cutset.formats.plan import translation_of

from .samples import calendar, dates, document, exception, period, standard, task, week, xml

MORNING = [("09:00", "12:00")]


@pytest.fixture
def hours(save):
    """The hours that the last of these calendars works on each day from 1 March 2027 on."""

    def hours(*listed, days=7):
        project = read(save(document(task(1), calendars=listed, CalendarUID=len(listed))))
        working = translation_of(project).timeline.working
        found = (working.hours(date(2027, 3, 1) + timedelta(day)) for day in range(days))
        return [sum(end - begin for begin, end in day) // 3600 for day in found]

    return hours


def work_week(first, last, **days):
    return xml("WorkWeeks", xml("WorkWeek", period(first, last), week(**days)))


def test_a_calendar_inherits_what_it_does_not_state(hours):
    base = standard(exceptions=[exception("2027-03-02", "2027-03-03")])
    own = calendar(
        2, week(tue=MORNING, fri=MORNING), base=1, exceptions=[exception("2027-03-03", times=MORNING)]
    )
    assert hours(base, own) == [8, 0, 3, 8, 3, 0, 0]


def test_a_work_week_holds_for_its_time_and_gives_way_to_exceptions(hours):
    summer = work_week("2027-03-01", "2027-03-07", mon=MORNING, tue=MORNING, sat=MORNING)
    assert hours(standard(summer, exceptions=[exception("2027-03-02")]), days=8) == [3, 0, 8, 8, 8, 3, 0, 8]
    assert hours(standard(summer), calendar(2, week(mon=()), base=1)) == [0, 3, 8, 8, 8, 3, 0]


def test_exceptions_as_project_2003_lists_them(hours):
    old = xml("WeekDays", xml("WeekDay", period("2027-03-04", "2027-03-05"), DayType=0, DayWorking=0))
    assert hours(calendar(1, old)) == [8, 8, 8, 0, 0, 0, 0]


def test_a_single_exception_beats_a_recurring_one(hours):
    fridays = exception("2027-03-01", "2027-12-31", Type=6, DaysOfWeek=32)
    assert hours(standard(exceptions=[exception("2027-03-05", times=MORNING), fridays]), days=12)[4::7] == [
        3,
        0,
    ]


def test_shifts_run_to_midnight(save, hours):
    night = calendar(1, week(mon=[("22:00", "00:00")], tue=[("00:00", "00:00")]))
    assert hours(night)[:2] == [2, 24]
    assert dates(save(document(task(1, 5), calendars=[night])))["1"] == ("03-01 22:00", "03-02 03:00")


@pytest.mark.parametrize(
    ("fields", "days"),
    [
        ({"Type": 7, "Period": 10}, "27-03-01 27-03-11 27-03-21"),
        ({"Type": 8, "Period": 3}, "27-03-01 27-03-04 27-03-09"),
        ({"Type": 6, "Period": 2, "DaysOfWeek": 1 + 8}, "27-03-03 27-03-14 27-03-17"),
        ({"Type": 4, "Period": 1, "MonthDay": 31}, "27-03-31 27-04-30 27-05-31"),
        ({"Type": 5, "Period": 2, "MonthItem": 5, "MonthPosition": 1}, "27-03-09 27-05-11 27-07-13"),
        ({"Type": 5, "MonthItem": 1, "MonthPosition": 4}, "27-03-31 27-04-30 27-05-31"),
        ({"Type": 5, "MonthItem": 2, "MonthPosition": 0}, "27-03-06 27-04-03 27-05-01"),
        ({"Type": 2, "Month": 0, "MonthDay": 1}, "28-01-01 29-01-01 30-01-01"),
        ({"Type": 3, "Month": 10, "MonthItem": 7, "MonthPosition": 3}, "27-11-25 28-11-23 29-11-22"),
    ],
)
def test_recurring_exceptions(save, fields, days):
    recurring = exception("2027-03-01", "2040-12-31", EnteredByOccurrences=1, Occurrences=3, **fields)
    plan = translation_of(read(save(document(task(1), calendars=[standard(exceptions=[recurring])])))).plan
    assert " ".join(f"{special.first:%y-%m-%d}" for special in plan.calendar.exceptions) == days


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        ([calendar(1, base=2), calendar(2, base=1)], "it is its own base calendar"),
        ([calendar(1, base=2)], "no calendar with the UID 2"),
        (
            [calendar(1, week(mon=[("22:00", "06:00")]))],
            "calendar 'C1': a working time ends before it begins",
        ),
        ([calendar(1, week(mon=[("8 am", "12:00")]))], "<FromTime> must be a time"),
        ([standard(exceptions=[exception("2027-03-02", "2027-03-01")])], "end before they begin"),
        ([standard(exceptions=[exception("2027-03-02", Type=6)])], "needs <DaysOfWeek>"),
        (
            [standard(exceptions=[exception("2027-03-02", "2028-03-02", Type=7, Period=2)])],
            "too many exceptions",
        ),
    ],
)
def test_refusals(refusal, monkeypatch, listed, message):
    monkeypatch.setattr(calendars, "MAX_EXCEPTIONS", 100)
    assert message in refusal(document(task(1), calendars=listed))
