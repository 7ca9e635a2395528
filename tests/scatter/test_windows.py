import math
from random import Random

import numpy as np
import pytest
from cutset import generate
from cutset.kernel.budget import Budget, Limits
from cutset.kernel.encoding import Encoding, Impossible
from cutset.kernel.jit import Stopwatch
from cutset.kernel.run import Run
from cutset.kernel.sampling import SamplingEngine
from cutset.learn import search as learning
from cutset.scatter import windows
from cutset.scatter.window import FREE, open_window
from cutset.scatter.windows import WindowEngine
from cutset.solver.request import Parts, Request
from cutset.solver.session import solve_with_engines

from tests import brute, naive


def sampled(project):
    encoding = Encoding(project)
    run = Run(encoding.network, Budget(Limits(), encoding.network, Stopwatch()))
    run.turn(SamplingEngine(run, 0), 1)
    return encoding, run


def improved(project, turns):
    """Each schedule that the windows alone offer must be feasible. Returns the periods gained."""
    encoding, run = sampled(project)
    if run.best is None:
        return 0
    engine, first = WindowEngine(run, 0), run.upper
    run.budget.placements = 10**5
    for _ in range(turns):
        run.turn(engine, 1)
        assert brute.feasible(project, encoding.schedule(run.best), encoding.modes(run.best))
        assert run.net.makespan(run.best) == run.upper
    return first - run.upper


@pytest.mark.parametrize("long", [0, 10**6], ids=["both solvers", "exact"])
def test_windows_keep_a_textbook_schedule_feasible(long, monkeypatch):
    monkeypatch.setattr(windows, "LONG", long)
    assert sum(improved(naive.random_project(seed, 25), 8) > 0 for seed in range(40)) > 5


@pytest.mark.parametrize("features", [brute.ALL, brute.CHOICES, brute.WIDEST], ids=["wide", "modes", "all"])
def test_windows_shorten_schedules_of_the_wider_model(features):
    gains = 0
    for seed in range(150):
        try:
            gains += improved(brute.random_wide_project(seed, features, 10), 6) > 0
        except Impossible:
            continue
    assert gains > 3


def solution(window, begin, end, changes=2**60):
    if not open_window(window, begin, end, end):
        return None
    search = window.search
    search.bounds.limit = search.bounds.changes + changes
    return search.starts() if learning.run(search, 2**61, 2**61) == learning.SOLVED else None


def following(run):
    """A new window on the run's best schedule."""
    engine = WindowEngine(run, 0)
    engine._keep(run.best)
    return engine._window


@pytest.mark.parametrize("features", [None, brute.ALL, brute.WIDEST], ids=["textbook", "wide", "all"])
def test_a_window_over_everything_has_a_solution_exactly_if_a_shorter_schedule_exists(features):
    verdicts = []
    for seed in range(400):
        project = brute.random_wide_project(seed, features, 4) if features else naive.random_project(seed)
        try:
            encoding, run = sampled(project)
        except Impossible:
            continue
        if run.best is None or run.over:
            continue
        window = following(run)
        solution(window, run.upper // 3, run.upper // 2 + 1)
        solution(window, 0, 10**6, changes=3)  # whatever an earlier window has left behind
        found = solution(window, 0, 10**6)
        optimum = (brute if features else naive).optimum(project)
        assert (found is not None) == (optimum < run.upper * encoding.unit), seed
        assert found is None or brute.feasible(project, encoding.schedule(found), encoding.modes(found))
        verdicts.append(found is None)
    assert set(verdicts) == {False, True}


@pytest.mark.parametrize("max_duration", [10, 3000])
def test_a_used_search_solves_a_window_as_a_new_one_does(max_duration):
    solved = 0
    for seed in range(6):
        _, run = sampled(generate(100, resource_strength=0.2, max_duration=max_duration, seed=seed))
        used, random = following(run), Random(seed)
        for _ in range(15):
            begin = random.randrange(run.upper)
            span = begin, begin + run.upper // 5, random.choice([20, 3000])
            found, expected = solution(used, *span), solution(following(run), *span)
            assert np.array_equal(found, expected), seed
            if found is not None:
                solved, free = solved + 1, used.role == FREE
                assert (found[~free] == used.start[~free]).all() and (found[free] >= begin).all()
                assert run.net.makespan(found) < run.upper
    assert solved > 5


def test_the_neighbourhood_earns_in_a_short_budget():
    projects = [generate(120, resource_factor=0.75, resource_strength=0.1, seed=seed) for seed in range(40)]
    totals = [
        sum(solve_with_engines(p, Request("hybrid", math.inf, 1000, parts=parts)).makespan for p in projects)
        for parts in (Parts(), Parts(neighbourhood=False))
    ]
    assert totals[0] < totals[1]
