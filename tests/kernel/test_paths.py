"""Earliest times on graphs with cycles: exact, and in little work however the graph is laid out."""

from random import Random

import pytest
from cutset import Activity, Calendar, Link, Project
from cutset.kernel.general.paths import Paths
from cutset.kernel.general.reading import problem_of
from cutset.kernel.general.rules import Rules

from tests import brute

SIZE = 1000
DAYS = {"days": Calendar([(t + 480, t + 1440) for t in range(0, 5 * 365 * 1440, 1440)])}
KINDS = ("FS", "SS", "FF", "SF")


def traced(activities, links, calendars=None):
    """The earliest makespan or None, and how often each activity was looked at on average."""
    problem, unit = problem_of(Project({}, activities, links, None, calendars))
    paths = Paths(Rules(problem))
    possible = paths.trace(0, problem.horizon)
    return unit * paths.finish.max() if possible else None, paths.steps / problem.size


def chain(*link):
    return [Link(str(j - 1), str(j), *link) for j in range(1, SIZE)]


@pytest.mark.parametrize("late", [0, SIZE - 1])
def test_a_release_passes_along_a_chain_of_maximum_lags_in_either_direction(late):
    activities = [Activity(str(j), 1, release=10**6 * (j == late)) for j in range(SIZE)]
    makespan, looks = traced(activities, chain("SS", -5, 5))
    assert makespan == 10**6 + 1 and looks < 10


def test_a_dense_component_takes_few_sweeps():
    random = Random(0)
    links = [
        Link(str(max(0, j - random.randint(1, 30))), str(j), random.choice(KINDS), random.randint(-3, 3), 999)
        for j in range(1, SIZE)
        for _ in range(10)
    ]
    makespan, looks = traced([Activity(str(j), random.randint(1, 9)) for j in range(SIZE)], links)
    assert makespan and looks < 20


@pytest.mark.parametrize("calendar", [None, "days"])
def test_a_long_cycle_that_gains_a_working_minute_is_found_at_once(calendar):
    activities = [Activity(str(j), 20, calendar="days") for j in range(SIZE)]
    whole = Link("0", str(SIZE - 1), "SF", 0, 20 * SIZE - 1, calendar)
    makespan, looks = traced(activities, [*chain(), whole], DAYS)
    assert makespan is None and looks < 10


def test_a_short_cycle_on_two_calendars_does_not_drag_its_component_over_every_break():
    activities = [Activity(str(j), 20) for j in range(SIZE)]
    cycle = [Link("5", "6", "SS", 2, calendar="days"), Link("6", "5", "SS", -1, calendar="the same")]
    makespan, looks = traced(activities, [*chain("SS", -9, 9), *cycle], DAYS | {"the same": DAYS["days"]})
    assert makespan is None and looks < 50


def test_cycles_on_calendars_agree_with_brute_force():
    for seed in range(600):
        random = Random(seed)
        size, names = random.randint(1, 3), random.choice([["c"], ["c", None], ["c", "d", None]])
        begins = {name: random.sample(range(-3, 25), 5) for name in "cd"}
        calendars = {name: Calendar([(t, t + random.randint(1, 4)) for t in begins[name]]) for name in "cd"}
        activities = [
            Activity(str(j), random.randint(0, 4), calendar=random.choice(names)) for j in range(size)
        ]
        links = [
            Link(
                str(j),
                str((j + 1) % size),
                random.choice(KINDS),
                random.randint(-5, 3),
                None,
                random.choice(names),
            )
            for j in range(size)
        ]
        best = brute.optimum(Project({}, activities, links, None, calendars))
        assert traced(activities, links, calendars)[0] == best, seed
