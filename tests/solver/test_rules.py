"""Rules of the wider model that random projects seldom reach, each aimed at and compared with brute force."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from cutset import Activity, Calendar, Infeasible, Link, Project, solve
from cutset.kernel.budget import Budget, Limits
from cutset.kernel.encoding import Encoding, Impossible
from cutset.kernel.general.energy import Energy
from cutset.kernel.general.reading import problem_of
from cutset.kernel.jit import Stopwatch
from cutset.kernel.run import Run
from cutset.solver import series
from cutset.solver.blocks import BlocksEngine

from tests import brute
from tests.learn.test_general import network


def optimum(project):
    try:
        result = solve(project, schedules=200_000, workers=1)
    except Infeasible:
        return None
    assert result.status == "optimal"
    return result.makespan


def scaled(project, time, amount, random):
    """Deadlines get a little more, which is no multiple of the time unit."""

    def amounts(needs):
        return {name: units * amount for name, units in needs.items()}

    activities = [
        replace(
            a,
            duration=a.duration and a.duration * time,
            needs=amounts(a.needs),
            modes=[replace(m, duration=m.duration * time, needs=amounts(m.needs)) for m in a.modes],
            release=a.release * time,
            deadline=None if a.deadline is None else a.deadline * time + random.randrange(time),
            lags={id: lag * time for id, lag in a.lags.items()},
        )
        for a in project.activities
    ]
    return Project(
        amounts(project.resources),
        activities,
        [replace(k, lag=k.lag * time, max_lag=k.max_lag and k.max_lag * time) for k in project.links],
        {r: {t * time: u * amount for t, u in at.items()} for r, at in project.availability.items()},
        {n: Calendar([(a * time, b * time) for a, b in c.breaks]) for n, c in project.calendars.items()},
        amounts(project.budgets),
    )


def test_bounds_from_work_hold_with_modes():
    tight = 0
    for seed in range(300):
        project = brute.random_wide_project(seed, brute.WIDEST if seed % 2 else brute.CHOICES, 2 + seed % 3)
        if (best := brute.optimum(project)) is not None:
            net, best = network(project)[0], best // problem_of(project)[1]
            assert net.first_bound <= best and not Energy(net).overloaded(best), seed
            tight += net.critical_path < net.first_bound
    assert tight > 5


def test_a_coarser_time_unit_with_deadlines_between_its_steps():
    for seed in range(100):
        project = brute.random_wide_project(seed, brute.WIDEST if seed % 2 else brute.ALL, 2 + seed % 2)
        project = scaled(project, 2, 1, Random(seed))
        assert optimum(project) == brute.optimum(project), seed


def test_times_and_amounts_near_their_limits():
    for seed in range(80):
        small = brute.random_wide_project(seed, brute.WIDEST - {"calendars"}, 2 + seed % 3)
        project, best = scaled(small, 10**9 + 7, 10**10 - 3, Random(seed)), brute.optimum(small)
        project = replace(project, activities=[*project.activities, Activity("odd", 1)])
        assert optimum(project) == (None if best is None else max(1, best * (10**9 + 7))), seed


def two_rings(random):
    activities, links = [], [Link("a0", "b1", random.choice(["SS", "FF", "FS"]), random.randint(-2, 2))]
    for ring in "ab":
        ids = [f"{ring}{k}" for k in range(3)]
        activities += [
            Activity(id, random.randint(1, 4), {"r": 1}, release=random.randint(0, 2)) for id in ids
        ]
        links += [
            Link(ids[k], ids[k - 1], random.choice(["SS", "FF"]), -random.randint(0, 2)) for k in range(3)
        ]
    return Project({"r": 2}, activities, links)


def test_blocks_find_a_schedule_exactly_when_there_is_one():
    verdicts = Counter()
    for seed in range(150):
        project = two_rings(Random(seed))
        try:
            encoding = Encoding(project)
        except Impossible:
            continue
        run = Run(encoding.network, Budget(Limits(), encoding.network, Stopwatch()))
        engine = BlocksEngine(run, run.net)
        while run.best is None and not run.over:
            run.turn(engine, 20_000)
        if run.best is None:
            assert brute.optimum(project) is None, seed
        else:
            assert brute.feasible(project, encoding.schedule(run.best)), seed
        verdicts[run.best is None] += 1
    assert min(verdicts[True], verdicts[False]) > 3


@pytest.mark.parametrize("waits", [0.0, 0.12])
def test_stretches_with_lags_and_releases_across_their_cuts(waits, monkeypatch):
    monkeypatch.setattr(series, "SMALLEST_PROJECT", 1)
    monkeypatch.setattr(series, "SMALL_STRETCH", 3)
    for seed in range(50):
        random, activities, before = Random(seed), [], []
        for phase in "abc":
            ids = [f"{phase}{k}" for k in range(3)]
            for id in ids:
                lags = {other: random.randint(1, 4) for other in before if random.random() < waits}
                release, needs = (
                    random.randint(1, 20) * (random.random() < waits),
                    {"r": random.randint(1, 3)},
                )
                activities.append(Activity(id, random.randint(0, 4), needs, before, release, lags=lags))
            before = ids
        project = Project({"r": 4}, activities)
        assert series.stretches(Encoding(project).network)
        assert optimum(project) == brute.optimum(project), seed
