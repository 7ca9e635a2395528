from dataclasses import replace
from datetime import date
from fractions import Fraction

from cutset import Activity, Calendar, Link, Project, serial_schedule
from cutset.formats.plan import translate, translation_of
from cutset.formats.plan.model import (
    Dependency,
    Plan,
    Resource,
    Source,
    Span,
    SpecialDays,
    Task,
    WorkCalendar,
)
from cutset.formats.plan.options import options_from

from tests.explanation.cases import result_of, serial

NAMES = [
    "=1+1",
    "<b>bold</b>",
    "[red]x[/red] :smile:",
    "</script><script>document.title='run'</script>",
    '"><img src=x> &amp; {{ 7 * 7 }}',
    "-2",
    "@SUM(A1)",
    "'quoted",
    "#N/A",
    "Béton 基礎",
]


def awkward(names=NAMES):
    """Each of `names` is an id, a name and a resource, and waits for the one before it."""
    needs = dict.fromkeys(names, 1)
    project = Project(needs, [Activity(name, 2, needs, name=name) for name in names])
    return result_of(project, serial(project))


# The pour pauses from 5 to 7, and the crew is halved from 9 to 11.
SITE = Project(
    {"crew": 4},
    [
        Activity("dig", 3, {"crew": 4}),
        Activity("pour", 4, {"crew": 2}, ["dig"], calendar="site", deadline=10),
        Activity("watch", 2),
        Activity("strip", 1, {"crew": 3}, ["pour"]),
    ],
    [Link("pour", "watch", "SS", 1, max_lag=2)],
    {"crew": {9: 2, 11: 4}},
    {"site": Calendar([(5, 7)])},
)
SITE_RESULT = result_of(SITE, {"dig": 0, "pour": 3, "watch": 4, "strip": 11})


def days(amount):
    return Span(Fraction(amount))


def march(day):
    """The 1st is a Monday."""
    return date(2027, 3, day)


def office(**changes):
    """A planner's file. Its dates overload Ann, so levelling moves the order and all that follows it."""
    one, half = Fraction(1), Fraction(1, 2)
    tasks = [
        Task("1", "Prepare"),
        Task("2", "Survey", days(2), "1", {"Ann": one}, start=march(1), finish=march(2)),
        Task("3", "Order desks", days(2), "1", {"Ann": half}, start=march(1), finish=march(2)),
        Task("4", "Move"),
        Task("5", "Furniture", parent="4"),
        Task("6", "Carry desks", days(3), "5", {"porters": 2 * one}, start=march(3), finish=march(5)),
        Task("7", "Wire desks", days(half), "5", {"Bo": one}, start=march(4), finish=march(4)),
        Task("8", "Open", parent="4", deadline=march(12), start=march(5), finish=march(5)),
    ]
    plan = Plan(
        "Office move",
        tasks,
        [Dependency("1", "6"), Dependency("6", "7", "SS", days(1)), Dependency("5", "8")],
        [Resource("Ann", one), Resource("Bo", one), Resource("porters", 2 * one), Resource("spare", one)],
        WorkCalendar(exceptions=[SpecialDays(march(9), march(9))]),
        start=march(1),
        notes=["the sheet 'Old' was left out"],
        source=Source("mspdi"),
    )
    plan.tasks = [replace(task, **changes.pop(f"task{task.id}", {})) for task in tasks]
    return replace(plan, **changes)


def levelled(plan, **options):
    """Each task in the file's order, as early as it fits, whatever its deadline."""
    project = translate(plan, options_from(**options))
    translation = translation_of(project)
    free = translation.with_allowance(project, None)
    starts = serial_schedule(free, [activity.id for activity in free.in_order()])
    return result_of(translation.with_allowance(project, translation.allowance_for(starts)), starts)


def under_way(**changes):
    """On the 3rd, the survey is finished and the order is half done."""
    done = {"complete": Fraction(1), "actual_start": march(1), "actual_finish": march(1)}
    begun = {"complete": Fraction(1, 2), "actual_start": march(2)}
    return office(task2=done, task3=begun, status_date=march(3), **changes)
