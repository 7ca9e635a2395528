"""Projects that fall apart into stretches, and windows in long ones."""

import math
from dataclasses import replace

import pytest
from cutset import Project, generate, read, solve
from cutset.kernel.encoding import Encoding
from cutset.solver.request import Parts, Request
from cutset.solver.series import stretches
from cutset.solver.session import solve_with_engines

from tests import naive


def phases(seed):
    return [naive.hard_project(100 * seed + k, 7) for k in range(9)]


def test_every_stretch_wholly_precedes_the_next():
    for seed in range(10):
        net = Encoding(naive.in_series(phases(seed))).network
        parts = stretches(net)
        assert len(parts) > 3 and parts[-1].stop == net.size
        for part in parts[1:]:
            later, earlier = range(part.start, net.size), range(part.start)
            assert all(net.ancestors[j, i // 64] >> i % 64 & 1 for j in later for i in earlier)
    assert not stretches(Encoding(generate(200)).network)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("method", ["hybrid", "bnb"])
def test_the_optima_of_the_stretches_add_up(method, workers):
    for seed in range(5):
        result = solve(naive.in_series(phases(seed)), method, nodes=10**6, workers=workers)
        assert (result.status, result.makespan) == ("optimal", sum(map(naive.optimum, phases(seed))))


def test_a_release_in_a_later_stretch_is_left_to_the_engines_of_the_whole():
    row, last = naive.in_series(phases(0)), naive.optimum(phases(0)[-1])
    late = [replace(a, release=5000) if a.id == "8.open" else a for a in row.activities]
    result = solve(Project(row.resources, late), time_limit=math.inf, workers=1)
    assert (result.status, result.makespan) == ("optimal", 5000 + last)


@pytest.mark.parametrize("workers", [1, 3])
def test_stretches_and_windows_keep_a_budget(workers):
    row = naive.in_series([naive.hard_project(k, 40) for k in range(4)])
    for project in (row, generate(300, resource_factor=1, resource_strength=0.1)):
        for schedules in (1, 5, 40, 2000):
            assert (
                0.9 * schedules - 20
                <= solve(project, schedules=schedules, workers=workers).schedules
                <= schedules
            )
        assert solve(project, nodes=50, workers=workers).nodes <= 50


def test_windows_shorten_a_long_project(data):
    project = read(data / "long" / "j120-overlap.json")
    found = [
        solve_with_engines(
            project, Request("hybrid", math.inf, 10_000, parts=Parts(neighbourhood=used))
        ).makespan
        for used in (True, False)
    ]
    assert found[0] < found[1]
