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
from cutset.scatter import windows
from cutset.scatter.window import Window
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


def test_a_window_that_overruns_still_gives_a_list_in_the_order_of_the_links():
    _, run = sampled(generate(80, resource_strength=0.1))
    net, random = run.net, Random(0)
    for begin in range(0, run.upper, 10):
        window = Window(net, run.best, run.best, begin, begin + 40, 5)
        merged = window.merged(np.array([random.randrange(200) for _ in range(window.net.size)], np.int64))
        assert (merged[net.links.source] <= merged[net.links.target]).all()


def test_the_neighbourhood_earns_in_a_short_budget():
    projects = [generate(120, resource_factor=0.75, resource_strength=0.1, seed=seed) for seed in range(40)]
    totals = [
        sum(solve_with_engines(p, Request("hybrid", math.inf, 1000, parts=parts)).makespan for p in projects)
        for parts in (Parts(), Parts(neighbourhood=False))
    ]
    assert totals[0] < totals[1]
