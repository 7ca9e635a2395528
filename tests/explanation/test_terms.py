"""Explanations and violations of a planner's file."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from cutset import check, explain
from cutset.explanation.violations import in_planners_terms
from cutset.formats.plan import translate
from cutset.formats.plan.model import Dependency, Plan, Source, Task
from cutset.formats.plan.options import Options

from tests.explanation.cases import TANK, TANK_STARTS
from tests.report.cases import days, levelled, march, office


def test_one_more_unit_is_one_of_the_users():
    """Half a unit more would not let these two run together."""
    share = {"demands": {"Ann": Fraction(9, 10)}}
    why = explain(translate(office(task2=share, task3=share)), workers=1, method="cpsat")
    assert "Ann, 1 -> 2: saves 2 working days (proved)" in str(why)


def test_a_guessed_link_of_a_summary_proves_nothing():
    """The link is given to b, which then ends at 10 and delays c. Given to a, it would cost nothing."""
    tasks = [
        Task("x", "", days(10)),
        Task("s"),
        Task("a", "", days(1), "s"),
        Task("b", "", days(2), "s"),
        Task("c", "", days(5)),
    ]
    links = [Dependency("x", "s", "FF"), Dependency("b", "c")]
    result = levelled(Plan(tasks=tasks, links=links, source=Source("mspdi")))
    why = explain(result.project, result.starts, savings=False)
    assert (why.result.makespan, why.result.lower_bound) == (15, 10)


def test_a_late_schedule_is_explained_when_that_is_allowed():
    plan = office(task8={"deadline": march(8)})
    why = explain(translate(plan, Options(allow_late=True)), levelled(plan).starts, savings=False)
    assert "Late: Open (8)" in str(why)


def test_a_move_over_a_night_is_none():
    evening, later = datetime(2027, 2, 26, 17), datetime(2027, 3, 4, 17)
    result = levelled(office(task2={"start": evening}, task3={"start": march(3), "finish": later}))
    shifts = explain(result.project, result.starts, savings=False).shifts
    assert [(shift.activity, shift.amount) for shift in shifts] == [("6", 2), ("7", 2), ("8", 2)]


def test_violations_use_names_dates_and_units():
    result = levelled(office())
    violations = check(result.project, {**result.starts, "3": 2, "7": 9, "8": 20})
    assert sorted(map(str, in_planners_terms(result.project, violations))) == [
        "Ann is overloaded by 0.5 from 2027-03-02: Survey (2), Order desks (3) need 1.5, "
        "and the capacity is 1",
        "Open (8) (0 days) must finish by 2027-03-12, but is 1 working day too late",
        "Wire desks (7) must start no earlier than 1 day after the start of Carry desks (6), "
        "but is 0.5 working days too early",
    ]
    assert [replace(v, message="") for v in violations] == [
        replace(v, message="") for v in in_planners_terms(result.project, violations)
    ]


def test_other_projects_keep_their_messages():
    violations = check(TANK, {**TANK_STARTS, "lift": 0})
    assert violations and in_planners_terms(TANK, violations) == violations
