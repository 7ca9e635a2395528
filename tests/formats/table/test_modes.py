import math

import pytest
from cutset import Infeasible, Mode

from tests.formats.levelling import MONDAY, answer, days, notes_of, project_of, refusal_of, solved

EACH = {"capacities": {"*": 1}}
AWAY = {**EACH, "start_date": MONDAY, "away": {"Ann": "2027-03-02..2027-03-03"}}


def either(count):
    return "|".join(f"P{k}" for k in range(count))


def crews(cell, **options):
    return [
        mode.needs
        for mode in project_of(f'id,duration,Resources / a,1,"{cell}"', **options).activities[0].modes
    ]


def test_each_alternative_is_a_mode_beside_what_is_fixed():
    assert crews("Crane, Ann | Bob[50%]", **EACH) == [{"Crane": 1, "Ann": 1}, {"Crane": 1, "Bob": 1}]
    assert crews("A|B, A|B", **EACH) == crews("2 of A|B", **EACH) == [{"A": 2}, {"A": 1, "B": 1}, {"B": 2}]


def test_a_bar_is_no_choice_in_a_name_with_a_capacity_or_where_nothing_is_levelled():
    assert crews("A|B", capacities={"A|B": 1}) == crews("A|B") == crews("A|TBD", **EACH) == []


def test_large_choices_stay_small_and_the_limit_is_stated():
    assert len(crews(either(50), **EACH)) == 50
    assert len(crews(f"{either(10)}, {either(10)}", **EACH)) == 45 + 10  # ten have one person twice
    assert "more than 1,000 ways" in refusal_of(f"id,duration,Resources / a,1,20 of {either(50)}", **EACH)
    rows = " / ".join(f"t{k},1,2 of {either(4)}" for k in range(5))
    assert days(f"id,duration,Resources / {rows}", **EACH) == 3


@pytest.mark.parametrize("id", ["a", "A", ""])
def test_rows_under_a_mode_column_are_modes(id):
    text = "id,Mode,duration,predecessors,crew,hoist / capacity,,,,2,1"
    text += f" / a,manual,2d,,1, / {id},lift,4h,,,1 / b,,1d,a,,"
    first, second = project_of(text).activities
    assert first.modes == (Mode(4, {"crew": 1}, "manual"), Mode(1, {"hoist": 1}, "lift"))
    assert (second.after, days(text)) == (("a",), 1.5)


@pytest.mark.parametrize(
    "supply", ["Cost / budget,,,{}", "Cost budget / capacity,,,{}", "Non renewable / capacity,,,{}"]
)
def test_a_budget_limits_the_choice(supply):
    text = f"id,Mode,duration,{supply} / a,1,5,1 / a,2,2,2.5 / done,,0,0.5"
    assert (days(text.format(3)), days(text.format(2.9))) == (2, 5)
    with pytest.raises(Infeasible, match=r"1 or 2\.5 and 0\.5 of the budget .* which is 1\.4"):
        solved(project_of(text.format(1.4)))
    assert "was read as a budget" in notes_of(text.format(3))


def test_a_budget_can_be_overridden_and_a_finished_task_has_spent_its_share():
    text = "id,Mode,duration,% Complete,cash / budget,,,,9 / a,,1,100%,3 / b,1,5,,1 / b,2,2,,4"
    dates = {"start_date": MONDAY, "status_date": "2027-03-02"}
    assert (days(text, **dates), days(text, **dates, capacities={"cash": 6})) == (3, 6)


@pytest.mark.parametrize("supply", ["Cost / budget", "Budget / capacity"])
def test_a_budget_in_money_is_read_or_refused_but_never_dropped(supply):
    text = f"id,duration,{supply},,{{}} / a,1,$2"
    assert (
        project_of(text.format("$5")).budgets.popitem()[1]
        == project_of(text.format("5 EUR")).budgets.popitem()[1]
        == 5
    )
    assert all("must be a number" in refusal_of(text.format(total)) for total in ("5k", "#REF!"))


def test_a_heading_called_budget_and_a_total_of_all_modes_are_neither_budget_nor_task():
    text = "Name,Mode,duration,Outline Level,crew / capacity,,,,1 / Budget,,,1,"
    text += " / a,1,3,2,1 / a,2,2,2,1 / Total,,5,,2"
    project = project_of(text)
    assert (project.budgets, [a.id for a in project.activities]) == ({}, ["a"])


def test_time_away_is_no_pause_for_a_task_with_a_choice():
    text = "id,duration,Resources / a,2,Ann|Bob / b,9,Bob"
    assert answer(text, **AWAY)["starts"]["a"] == 3
    assert answer(text, **AWAY | {"away": {"Ann": "2027-03-06..2027-03-07"}})["starts"]["a"] == 0


def test_time_away_still_pauses_a_task_that_has_none():
    found = answer(
        "id,duration,Resources / a,2,Ann|Bob / b,9,Bob / c,2,Ann",
        **AWAY | {"away": {"Ann": "2027-03-02..2027-03-08"}},
    )
    assert (found["starts"]["c"], found["starts"]["a"], found["working_days"]) == (0, 7, 9)


@pytest.mark.parametrize("away", [{}, {"Ann": "2027-03-03..2027-03-04"}])
@pytest.mark.parametrize("day", ["2027-03-03", "2027-03-06", "2027-03-09"])
@pytest.mark.parametrize(
    "rule", ["Must Start On", "Must Finish On", "Start No Later Than", "Finish No Earlier Than"]
)
def test_a_date_holds_in_each_mode_as_it_would_with_that_mode_alone(rule, day, away):
    def outcome(*modes):
        rows = " / ".join(f"a,{length},{length},,Ann,{day}" for length in modes)
        text = f"id,Mode,duration,predecessors,Resources,{rule} / {rows} / b,,4,aSS,, / c,,3,,Ann,"
        try:
            return days(text, **EACH, start_date=MONDAY, away=away)
        except Infeasible:
            return math.inf

    assert outcome(1, 5) == min(outcome(1), outcome(5))


def test_the_least_allowance_takes_the_modes_in():
    text = "id,Mode,duration,deadline,cash / budget,,,,1 / a,1,6,2,0 / a,2,4,,1 / a,3,1,,2"
    found = answer(text, allow_late=True)
    assert (found["modes"], [late["working_days"] for late in found["late"]]) == ({"a": 1}, [2])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,Mode,duration / a,1,3 / a,1,2", "duplicate id"),
        ("id,Task Mode,duration / a,Auto,3 / a,Manual,2", "duplicate id"),
        ("id,Mode,duration / a,1,3 / a,2, / b,,1", "line 3: this mode of 'a' has no duration"),
        ("id,Mode,duration,predecessors / b,,1, / a,1,3, / a,2,2,b", "line 4: 'predecessors' differs"),
        ("Name,Mode,duration,predecessors / dig,1,3, / dig,2,2, / fill,,1,1", "add an ID column"),
        ("id,Mode,duration / a,1,3d / a,2,2ed", "mix elapsed and working time"),
        ("id,Mode,duration,predecessors / a,1,3, / a,2,2, / b,,1,aFS+50%", "depends on its mode"),
        ("id,duration,Resources / a,1,A[2]|B[3]", "no other mode of it fits; --capacity A=2 would do"),
        ("id,duration,Resources,% Complete / a,4,A|B,50%", "is started, but still has a choice"),
        ("id,duration,x / capacity,,1 / budget,,2 / a,1,1", "both a capacity and a budget"),
    ],
)
def test_what_cannot_be_read_right_is_refused(text, cause):
    assert cause in refusal_of(text, **EACH, start_date=MONDAY, status_date=MONDAY)


def test_a_total_with_words_before_it_is_refused_and_not_dropped():
    assert "must be a number, not 'max 15'" in refusal_of("id,duration,Cost / budget,,max 15 / a,1,20")
    assert not project_of("id,duration,Notes / Budget,,for phase 2 / a,1,soon").budgets


def test_a_conflict_sums_up_a_budget_that_many_share():
    rows = " / ".join(f"t{k},1,2" for k in range(12))
    with pytest.raises(
        Infeasible, match="share the budget 'Cost', which is 23, and need together at least 24"
    ):
        solved(project_of(f"id,duration,Cost / budget,,23 / {rows}"))


@pytest.mark.parametrize(
    ("cell", "same"),
    [
        ("(A|B)[50%], A", "A[50%]|B[50%], A"),
        ("any 2 of A|B|C", "2 of A|B|C"),
        ("Two of (A|B|C)", "2 of A|B|C"),
        ("either A|B", "A|B"),
        ("one of: A|B", "A|B"),
    ],
)
def test_the_words_around_a_choice_make_no_resource(cell, same):
    assert crews(cell, capacities={"*": 2}) == crews(same, capacities={"*": 2})


def test_a_name_that_joins_others_gets_a_note():
    text = "id,duration,Resources / a,1,Ann or Bob / b,1,{}"
    assert "'Ann, Bob' for all of them, or 'Ann|Bob' for any one" in notes_of(text.format("Ann"), **EACH)
    assert not notes_of(text.format("R&D"), **EACH)


@pytest.mark.parametrize("header", ["Execution mode", "Mode name"])
def test_other_headers_of_modes(header):
    assert days(f"Task,{header},duration / dig,slow,3 / dig,fast,2 / dig,slower,4") == 2


@pytest.mark.parametrize("label", ["Budget limit", "Max budget", "Available budget", "Project budget"])
def test_other_labels_of_the_budget_row(label):
    assert project_of(f"id,duration,Cost / {label},,5 / a,1,3").budgets == {"Cost": 5}
