from random import Random

import numpy as np
import pytest
from cutset import check, distance, extra_relations, generate, solve
from cutset.kernel.encoding import Encoding
from cutset.kernel.rng import new_rng
from cutset.scatter.descent import Descent
from cutset.scatter.reference import resize
from cutset.scatter.search import NOTHING, Scatter, evolve

from tests import naive


def evolved(project, passes, radius=0, size=8):
    encoding = Encoding(project)
    scatter = Scatter(encoding.network, 40, new_rng(0))
    scatter.forward.size = scatter.backward.size = size
    scatter.radius, scatter.fresh = radius, 4 * size
    placements = passes * encoding.network.size
    evolve(scatter, placements, placements, -1, NOTHING)
    return encoding, scatter


def schedules(encoding, members):
    return [encoding.schedule(members.start[k]) for k in range(members.count)]


@pytest.mark.parametrize("odd_times", [False, True])
def test_members_of_both_directions_are_feasible_and_the_best_is_active(odd_times):
    for seed in range(60):
        project = naive.random_project(seed, 1 + seed % 20)
        project = naive.with_odd_times(project, seed) if odd_times else project
        encoding, scatter = evolved(project, 300, radius=800)
        assert scatter.passes <= 300
        assert naive.is_active(project, encoding.schedule(scatter.best))
        mirrored = scatter.backward.start[: scatter.backward.count]
        for starts in [
            *schedules(encoding, scatter.forward),
            *(encoding.schedule(encoding.network.mirror.reflect(s)) for s in mirrored),
        ]:
            assert check(project, starts) == []
            assert project.makespan(starts) >= scatter.makespan * encoding.unit


@pytest.mark.parametrize("seed", range(10))
def test_the_kernel_measures_the_distance_of_the_paper(seed):
    project = naive.random_project(seed, 25) if seed % 2 else naive.hard_project(seed, 40)
    encoding, scatter = evolved(project, 1500, size=36)
    codes = [extra_relations(project, starts) for starts in schedules(encoding, scatter.forward)]
    for one, code in enumerate(codes):
        for other in range(one):
            assert scatter.forward.distance[one, other] == distance(code, codes[other]) > 0


def test_the_radius_keeps_members_apart():
    def spread(radius):
        members = evolved(naive.hard_project(0, 40), 20_000, radius)[1].forward
        return members.distance[: members.count, : members.count].mean()

    assert spread(1400) > 2 * spread(0)


@pytest.mark.parametrize("size", [1, 7, 29, 30])
def test_a_smaller_set_keeps_its_best_members_whole(size):
    members = evolved(naive.hard_project(0, 40), 1500, size=30)[1].forward
    by_row = members.score, members.makespan, members.relations, members.order, members.start, members.work
    tables = (*by_row, members.starts.T, members.finishes.T, members.times.T)
    assert members.count == 30
    kept = np.sort(members.score[:30].argsort(kind="stable")[:size])
    expected, distances = [table[kept] for table in tables], members.distance[np.ix_(kept, kept)]
    resize(members, size)
    assert members.count == members.size == size
    assert all(np.array_equal(table[:size], rows) for table, rows in zip(tables, expected, strict=True))
    assert np.array_equal(members.distance[:size, :size], distances)
    assert members.score[members.worst] == members.score[:size].max()


def test_the_tree_shortens_members():
    project = naive.hard_project(1, 30)
    encoding, scatter = evolved(project, 70)
    descent = Descent(scatter.forward, Random(0))
    found = [starts for _ in range(40) if (starts := descent.attempt(10**9, 10**9)) is not None]
    assert len(found) > 5
    for starts in map(encoding.schedule, found):
        assert check(project, starts) == []
        assert project.makespan(starts) < scatter.forward.makespan.max()


def test_the_search_uses_the_tree_and_beats_its_first_schedules():
    project = generate(60, resource_factor=1, resource_strength=0.2)
    result = solve(project, "scatter", schedules=20_000, workers=1)
    assert result.nodes > 0
    assert result.makespan < solve(project, "scatter", schedules=100, workers=1).makespan
