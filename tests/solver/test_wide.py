"""The wider model through `solve`, against a brute force that shares no code with it."""

import csv
import math
from dataclasses import replace
from random import Random

import pytest
from cutset import Activity, Calendar, Infeasible, Link, Mode, NoSchedule, Project, is_active, read, solve
from cutset.common.conflict import only
from cutset.common.project import modes_of, with_modes

from tests import brute

FEATURES = {"all": brute.ALL, "choices": brute.CHOICES, "widest": brute.WIDEST} | {
    name: frozenset({name}) for name in sorted(brute.WIDEST)
}


def outcome(project, **options):
    try:
        return solve(project, **{"time_limit": math.inf, "workers": 1} | options)
    except Infeasible as proof:
        return proof


def small(seed):
    """Every other one has modes and budgets."""
    return brute.random_wide_project(seed, brute.WIDEST, 4) if seed % 2 else brute.random_wide_project(seed)


def with_every_demand(project, conflict):
    """The conflict's capacities, with all their users and not only those that they name."""
    widened = []
    for statement in conflict:
        if statement.resource:
            users = [
                a.id
                for a in project.activities
                if any(statement.resource in mode.needs for mode in modes_of(a))
            ]
            statement = type(statement)(statement, statement.kind, users, statement.resource)
        widened.append(statement)
    return widened


def assert_minimal(project, proof):
    assert proof.minimal and brute.optimum(only(project, proof.conflict)) is None
    conflict = with_every_demand(project, proof.conflict)
    for k in range(len(conflict)):
        assert brute.optimum(only(project, conflict[:k] + conflict[k + 1 :])) is not None


@pytest.mark.parametrize("features", FEATURES)
def test_optimum_infeasibility_and_conflict_are_those_of_brute_force(features):
    for seed in range(400 if len(FEATURES[features]) > 1 else 60):
        size = (
            1 + seed % 4 if FEATURES[features] & brute.CHOICES else None
        )  # the brute force is slow with modes
        project = brute.random_wide_project(seed, FEATURES[features], size)
        result, best = outcome(project, workers=1 + seed % 2), brute.optimum(project)
        if best is None:
            assert isinstance(result, Infeasible), seed
            assert_minimal(project, result)
        else:
            assert (result.status, result.makespan) == ("optimal", best), seed
            assert brute.feasible(project, result.starts, result.modes)
            assert is_active(with_modes(project, result.modes), result.starts), seed


@pytest.mark.parametrize("method", ["hybrid", "scatter"])
def test_a_stopped_run_claims_nothing_false_and_keeps_its_budget(method):
    for seed in range(300):
        project = small(seed)
        best, budget = brute.optimum(project), 1 + seed % 40
        try:
            result = solve(project, method, schedules=budget, workers=1)
            assert result.lower_bound <= best <= result.makespan, seed
        except Infeasible as proof:
            result = proof
            assert best is None, seed
        except NoSchedule as error:
            result = error
            assert best is None or error.lower_bound <= best, seed
        assert result.schedules <= budget


def test_without_cycles_deadlines_or_drops_there_is_always_a_schedule():
    features = frozenset({"links", "leads", "calendars", "lag_calendars"})
    for seed in range(100):
        project = brute.random_wide_project(seed, features, 12)
        if all(
            a.needs.get(r, 0) <= units for a in project.activities for r, units in project.resources.items()
        ):
            assert brute.feasible(project, solve(project, time_limit=0).starts), seed


@pytest.mark.parametrize("method", ["hybrid", "scatter"])
def test_the_result_is_never_worse_than_the_start(method):
    for seed in range(200):
        project = small(seed)
        starts, modes = brute.best_with_modes(project)
        if starts:
            result = solve(project, method, schedules=1, start_from=starts, modes=modes)
            assert result.makespan == project.makespan(starts, modes), seed


def in_finer_unit(project, factor):
    """Every time multiplied, and one activity more whose odd length leaves them no common divisor."""

    def times(value):
        return value and value * factor

    return Project(
        project.resources,
        [
            *(
                replace(
                    a,
                    duration=a.duration * factor,
                    release=a.release * factor,
                    deadline=times(a.deadline),
                    lags={id: lag * factor for id, lag in a.lags.items()},
                )
                for a in project.activities
            ),
            Activity("odd", 1),
        ],
        [replace(link, lag=link.lag * factor, max_lag=times(link.max_lag)) for link in project.links],
        {
            r: {t * factor: units for t, units in changes.items()}
            for r, changes in project.availability.items()
        },
        {
            name: Calendar([(a * factor, b * factor) for a, b in c.breaks])
            for name, c in project.calendars.items()
        },
    )


def test_a_far_finer_time_unit_takes_no_more_work():
    for seed in range(150):
        project = brute.random_wide_project(seed, brute.ALL - {"calendars"})
        best, result = brute.optimum(project), outcome(in_finer_unit(project, 10**6), schedules=200_000)
        if best is None:
            assert isinstance(result, Infeasible), seed
        else:
            assert (result.status, result.makespan) == ("optimal", max(1, best * 10**6)), seed


def test_a_cycle_that_gains_one_period_in_a_long_horizon_is_found_at_once():
    nights = {"days": Calendar([(t + 480, t + 1440) for t in range(0, 5 * 365 * 1440, 1440)])}
    for calendar in (None, "days"):
        links = [Link("a", "b", "SS", 2, calendar=calendar), Link("b", "a", "SS", -1, calendar=calendar)]
        project = Project(
            {}, [Activity("a", 5), Activity("b", 5), Activity("c", 10**11)], links, None, nights
        )
        proof = outcome(project, schedules=1)
        assert [statement.link for statement in proof.conflict] == links and proof.minimal


def test_the_conflict_is_in_the_users_words():
    project = Project(
        {"crane": 1, "crew": 9},
        [
            Activity("dig", 7, {"crane": 1, "crew": 5}, deadline=12),
            Activity("pour", 6, {"crane": 1, "crew": 4}, deadline=12),
            Activity("tidy", 1, {"crane": 1, "crew": 9}, after=["pour"]),
        ],
    )
    assert str(outcome(project)) == (
        "there is no schedule: dig (7) must finish by 12, and pour (6) must finish by 12, "
        "but dig (7) and pour (6) both need the only crane"
    )


def test_too_much_work_before_a_deadline_takes_no_enumeration():
    activities = [Activity(str(k), 3 + k, {"crew": 1}, deadline=400) for k in range(40)]
    proof = outcome(Project({"crew": 2}, activities), schedules=5000)
    assert sum(3 + int(id) for id in proof.conflict[-1].activities) > 800


def test_the_tree_takes_links_that_say_no_more_than_precedences_and_names_the_rest():
    activities = [Activity(id, 2, {"crew": 1}) for id in "abc"]
    assert solve(Project({"crew": 1}, activities, [Link("a", "b", "SS", 5)]), "bnb").lower_bound == 7
    with pytest.raises(ValueError, match=r"'bnb' cannot take maximum lags.*'hybrid'"):
        solve(Project({"crew": 1}, activities, [Link("a", "b", max_lag=5)]), "bnb")


@pytest.mark.parametrize(
    ("folder", "name", "step"),
    [
        *(
            ("max", name, step)
            for name, step in [("j10", 1), ("j30", 3), ("ubo50", 2), ("ubo100", 5), ("ubo200", 6)]
        ),
        *(("mm", name, step) for name, step in [("j10", 2), ("j20", 9), ("j30", 17), ("mmlib50", 29)]),
    ],
)
def test_no_published_bound_is_contradicted(data, folder, name, step):
    with open(data / folder / "bounds.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["set"] == name][::step]
    for row in rows:
        result = outcome(read(data / folder / name / row["instance"]), schedules=20_000)
        assert isinstance(result, Infeasible) == (row["status"] == "infeasible"), row
        if row["upper_bound"]:
            assert result.lower_bound <= int(row["upper_bound"]) and result.makespan >= int(
                row["lower_bound"]
            )


def test_a_choice_among_fifty_people_is_proved():
    people = {f"P{k}": 1 for k in range(50)}
    tasks = [Activity(str(k), modes=[Mode(5, {person: 1}) for person in people]) for k in range(100)]
    result = outcome(Project(people, tasks), schedules=3000)
    assert (result.status, result.makespan) == ("optimal", 10)


def test_a_conflict_names_the_budget():
    ways = [Mode(4, {"cash": 2}), Mode(2, {"cash": 5})]
    activities = [Activity("a", modes=ways), Activity("b", after=["a"], modes=ways, deadline=5)]
    proof = outcome(Project({}, activities, budgets={"cash": 9}))
    assert [statement.kind for statement in proof.conflict] == [
        "deadline",
        "link",
        "budget",
    ] and proof.minimal


def test_two_orders_that_each_gain_a_working_minute_are_refuted_at_once():
    days = {"days": Calendar([(t + 480, t + 1440) for t in range(0, 5 * 365 * 1440, 1440)])}
    activities = [Activity(id, 61, {"crane": 1}, calendar="days") for id in "ab"]
    project = Project({"crane": 1}, activities, [Link("a", "b", "SS", -60, 60, "days")], None, days)
    assert outcome(project, schedules=50_000).minimal


def test_a_choice_among_fifty_people_is_shared_out_evenly():
    people, random = [f"P{k}" for k in range(50)], Random(0)
    lengths = [random.randint(1, 10) for _ in range(120)]
    tasks = [Activity(f"t{k}", modes=[Mode(d, {name: 1}) for name in people]) for k, d in enumerate(lengths)]
    result = outcome(Project(dict.fromkeys(people, 1), tasks), schedules=500)
    assert (result.status, result.makespan) == ("optimal", -(-sum(lengths) // 50))
