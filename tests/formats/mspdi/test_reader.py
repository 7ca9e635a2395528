from fractions import Fraction

import pytest
from cutset import read
from cutset.formats.plan import translation_of

from .samples import (
    ALAP,
    DAY,
    FNET,
    FNLT,
    MFO,
    MSO,
    OFFICE_WEEK,
    SNET,
    SNLT,
    after,
    assign,
    calendar,
    dates,
    document,
    exception,
    march,
    resource,
    rivals,
    standard,
    task,
    week,
    xml,
)


def notes(path, **options):
    return "\n".join(translation_of(read(path, **options)).notes)


def test_the_outline_follows_ids_and_levels(save):
    path = save(
        document(
            task(0, 99, OutlineLevel=0, Summary=1),
            task(30, 8, after(7), ID=5),
            task(7, 99, ID=1, Summary=1),
            task(8, 16, ID=2, OutlineLevel=2),
            xml("Task", UID=9, ID=3, IsNull=1),
            task(10, 24, ID=4, OutlineLevel=2),
            Title="Shed",
        )
    )
    translation = translation_of(read(path))
    assert translation.plan.title == "Shed"
    assert translation.outline.children == {None: ["1", "5"], "1": ["2", "4"]}
    assert dates(path)["5"] == ("03-04 08:00", "03-04 17:00")


def test_the_deadline_of_the_whole_project_holds_for_every_task(save):
    project = read(save(document(task(0, OutlineLevel=0, Deadline=march(3, "17:00")), task(1), task(2))))
    assert [(a.id, a.deadline) for a in project.activities] == [("1", 3), ("2", 3)]


@pytest.mark.parametrize(
    ("link", "start"),
    [
        (after(1), "03-05 08:00"),
        (after(1, "SS", DAY), "03-02 08:00"),
        (after(1, "FF"), "03-04 08:00"),
        (after(1, "SF", 3 * DAY), "03-03 08:00"),
        (after(1, "FS", 300, 3), "03-05 08:30"),
        (after(1, "FS", -1200, 5), "03-04 15:00"),
        (after(1, "FS", 5 * DAY, 9), "03-12 08:00"),
        (after(1, "FS", 20 * DAY, 11), "04-02 08:00"),
        (after(1, "FS", 2 * DAY, 39), "03-09 08:00"),
        (after(1, "FS", 6 * DAY, 8), "03-08 08:00"),
        (after(1, "FS", 10_800, 6), "03-05 11:00"),
        (after(1, "FS", -50, 19), "03-03 08:00"),
        (after(1, "SS", 75, 20), "03-04 08:00"),
    ],
)
def test_links_and_lags_of_every_unit(save, link, start):
    assert dates(save(document(task(1, 32), task(2, 8, link))))["2"][0] == start


def test_a_lag_counts_on_the_calendar_of_the_later_task(save):
    six_days = calendar(2, week(**OFFICE_WEEK | {"sat": OFFICE_WEEK["mon"]}))
    later = [task(2, 8, after(1, "FS", DAY), CalendarUID=2), task(3, 8, after(1, "FS", DAY))]
    found = dates(save(document(task(1, 40), *later, calendars=[standard(), six_days])))
    assert (found["2"][0], found["3"][0]) == ("03-08 08:00", "03-09 08:00")


@pytest.mark.parametrize(
    ("fields", "finish"),
    [
        ({"Duration": "PT48H0M0S"}, "03-08 17:00"),
        ({"Duration": "PT144H0M0S", "DurationFormat": 8}, "03-07 08:00"),
        ({"Duration": "PT1H30M0S", "DurationFormat": 53}, "03-01 09:30"),
        ({"Duration": "P0Y0M0DT2.5H", "DurationFormat": None}, "03-01 10:30"),
        ({"Duration": None, "ManualDuration": "PT16H0M0S"}, "03-02 17:00"),
        ({"Duration": None, "Start": march(5), "Finish": march(8, "12:00")}, "03-02 12:00"),
    ],
)
def test_durations(save, fields, finish):
    assert dates(save(document(task(1, **fields))))["1"][1] == finish


@pytest.mark.parametrize(
    ("fields", "window"),
    [
        ({"ConstraintType": SNET, "ConstraintDate": march(3)}, (2, None)),
        ({"ConstraintType": FNET, "ConstraintDate": march(3, "17:00")}, (1, None)),
        ({"ConstraintType": SNLT, "ConstraintDate": march(3)}, (0, 4)),
        ({"ConstraintType": FNLT, "ConstraintDate": march(3, "17:00")}, (0, 3)),
        ({"ConstraintType": MSO, "ConstraintDate": march(3)}, (2, 4)),
        ({"ConstraintType": MFO, "ConstraintDate": march(3, "17:00")}, (1, 3)),
        ({"ConstraintType": ALAP}, (0, None)),
        ({"Deadline": march(8, "17:00")}, (0, 6)),
        ({"Deadline": "1984-01-01T00:00:00"}, (0, None)),
        ({"Priority": 1000, "Start": march(4)}, (3, 5)),
        ({"Manual": 1, "Start": march(4)}, (3, None)),
        ({"LevelingDelay": DAY, "Start": march(2), "LevelAssignments": 0}, (0, None)),
    ],
)
def test_constraints(save, fields, window):
    (activity,) = read(save(document(task(1, 16, **fields)))).activities
    assert (activity.release, activity.deadline) == window


def test_inactive_tasks_go_with_their_links(save):
    path = save(document(task(1, Active=0), task(2, 8, after(1))))
    assert dates(path) == {"2": ("03-01 08:00", "03-01 17:00")}
    assert "inactive" in notes(path)


def test_a_task_of_another_project_keeps_its_dates(save):
    ghost = {"ExternalTask": 1, "Start": march(1), "Finish": march(3, "17:00")}
    tasks = [
        task(1, **ghost),
        task(2, 8, after(1, "FS", DAY, CrossProject=1)),
        task(3, 800, after(2), **ghost),
    ]
    assert dates(save(document(*tasks))) == {"2": ("03-05 08:00", "03-05 17:00")}


def test_a_task_may_be_dated_before_the_projects_start(save):
    early = task(1, ConstraintType=SNET, ConstraintDate=march(2), Start=march(2))
    path = save(document(early, task(2, Start=march(1)), StartDate=march(8)))
    assert [start for start, _ in dates(path).values()] == ["03-02 08:00", "03-08 08:00"]
    assert "before the project's start: Task 1 (1)" in notes(path)


def test_a_plan_scheduled_from_its_finish_is_levelled_from_its_start(save):
    tasks = [task(1, ConstraintType=ALAP, Start=march(9))]
    path = save(document(*tasks, ScheduleFromStart=0, StartDate=None, FinishDate=march(9, "17:00")))
    assert dates(path)["1"][0] == "03-09 08:00"
    assert "backwards from its finish, 2027-03-09" in notes(path)


def test_only_work_resources_are_levelled_and_shares_are_exact(save):
    resources = [
        resource(0, Name=None),
        resource(1, MaxUnits="2.00"),
        resource(2, Name="R1"),
        resource(3, Type=0),
        resource(4, Type=0, IsCostResource=1),
    ]
    shares = {1: 0.5, 2: 0.3333, 3: 500, 4: 1, -65535: 1}
    assignments = [assign(1, uid, units=units) for uid, units in shares.items()]
    project = read(save(document(task(1), resources=resources, assignments=assignments)))
    assert project.resources == {"R1": 4, "R1 (UID 2)": 3}
    assert project.activities[0].needs == {"R1": 1, "R1 (UID 2)": 1}


def test_availability_has_nothing_between_its_periods(save):
    periods = [
        xml("AvailabilityPeriod", AvailableFrom=first, AvailableTo=last, AvailableUnits=units)
        for first, last, units in [
            ("1984-01-01T00:00:00", march(2, "23:59"), 1),
            (march(8, "00:00"), "2049-12-31T23:59:00", 3),
        ]
    ]
    project = read(
        save(rivals(task(1), lengths=[8], resources=[resource(1, xml("AvailabilityPeriods", *periods))]))
    )
    assert (project.resources, project.availability) == ({"R1": 1}, {"R1": {2: 0, 5: 3}})


@pytest.mark.parametrize(
    ("fields", "finish"),
    [({}, "03-03 17:00"), ({"CalendarUID": 1, "IgnoreResourceCalendar": 1}, "03-02 17:00")],
)
def test_a_task_pauses_while_its_resource_is_away(save, fields, finish):
    calendars = [standard(), calendar(2, base=1, exceptions=[exception("2027-03-02")])]
    text = rivals(
        task(1, 16, **fields), lengths=[16], resources=[resource(1, CalendarUID=2)], calendars=calendars
    )
    assert dates(save(text))["1"][1] == finish


def test_progress_counts_from_the_files_status_date(save):
    tasks = [
        task(1, 8, PercentComplete=100, ActualStart=march(1), ActualFinish=march(2, "17:00")),
        task(2, 32, after(1), PercentComplete=25, ActualStart=march(3), RemainingDuration="PT16H0M0S"),
        task(3, 8),
    ]
    assert dates(save(document(*tasks, StatusDate=march(5, "17:00")))) == {
        "1": ("03-01 08:00", "03-02 17:00"),
        "2": ("03-03 08:00", "03-09 17:00"),
        "3": ("03-08 08:00", "03-08 17:00"),
    }
    assert "progress was not used" in notes(save(document(*tasks)))


def test_the_files_own_lengths_of_a_day_and_a_week(save):
    project = read(save(document(task(1, 15, DurationFormat=9), MinutesPerDay=450, MinutesPerWeek=1800)))
    assert translation_of(project).plan.tasks[0].duration[:2] == (Fraction(1, 2), "weeks")


@pytest.mark.parametrize(
    ("fields", "note"),
    [
        ({"WorkContour": 8}, "in one piece"),
        ({"Delay": DAY}, "part of a task"),
        ({"Work": "PT4H"}, "part of a task"),
    ],
)
def test_uneven_work_is_noted(save, fields, note):
    assert note in notes(save(rivals(task(1, 16), assignments=[assign(1, **fields)])))
    assert not notes(save(rivals(task(1, 16), lengths=[16])))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document(task(0, OutlineLevel=0)), "the project has no tasks"),
        (document(task(1), task(1)), "two tasks have the UID 1"),
        (document(task(1, UID=None)), "task row 1: the task has no <UID>"),
        (document(task(1, Duration="3 days")), "task 1: <Duration> must be hours, minutes and seconds"),
        (document(task(1, Duration="P2D")), "<Duration> must be"),
        (document(task(1, Duration=None)), "neither a <Duration> nor a start and a finish"),
        (document(task(1, DurationFormat=19)), "cannot be in per cent"),
        (document(task(1, Deadline="01/03/2027")), "<Deadline> must be a date such as"),
        (document(task(1, ConstraintType=9)), "<ConstraintType> must be one of"),
        (document(task(1, ConstraintType=MSO)), "Must Start On but no date"),
        (document(task(1, Active="maybe")), "<Active> must be 0 or 1"),
        (document(task(1, 8, after(5))), "the UID '5', is not a task"),
        (document(task(1, 8, after(1, CrossProject=1, CrossProjectName="b.mpp"))), "a task of 'b.mpp'"),
        (document(task(1, IsSubproject=1, SubprojectName="wing.mpp")), "the subproject 'wing.mpp'"),
        (document(task(1, CalendarUID=4)), "no calendar with the UID 4"),
        (document(task(1), assignments=[assign(1, 4)]), "the UID 4"),
        (rivals(task(1), assignments=[assign(1, units="0,5")]), "<Units> must be a number"),
        (rivals(task(1), assignments=[assign(1, units=2)]), "--capacity R1=2"),
        (rivals(task(1), resources=[resource(1, MaxUnits=-1)]), "resource R1: <MaxUnits> must be 0 or more"),
        (document(task(1, Duration="x"), task(2, Start="y")), "has 2 faults"),
    ],
    ids=lambda value: "" if value.startswith("<?") else value,
)
def test_refusals(refusal, text, message):
    assert message in refusal(text, "plan.xml")
