from itertools import islice

import pytest
from cutset import check, generate, solve
from cutset.bnb.path import Rule
from cutset.bnb.tree import Tree
from cutset.kernel.encoding import Encoding
from cutset.learn.search import PAUSED, REFUTED, SOLVED, STUCK, Search, run

from tests import naive


def descend(project, mirrored=False, prepare=lambda search: None):
    """Tighten the deadline until it is refuted, with no help from any heuristic."""
    encoding = Encoding(project)
    net = encoding.network.mirror if mirrored else encoding.network
    search, best = Search(net, net.horizon), None
    search.bounds.limit = 2**60
    prepare(search)
    while (outcome := run(search, search.bounds.changes + 500, 2**60)) != REFUTED:
        assert outcome in (PAUSED, SOLVED)
        if outcome == SOLVED:
            starts = search.bounds.edge[: 2 * net.size : 2]
            search.deadline = net.makespan(starts) - 1
            best = encoding.schedule(net.reflect(starts) if mirrored else starts)
            assert check(project, best) == []
    return project.makespan(best), search


@pytest.mark.parametrize("mirrored", [False, True])
def test_it_finds_and_proves_the_brute_force_optimum(mirrored):
    for seed in range(300):
        project = naive.random_project(seed)
        assert descend(project, mirrored)[0] == naive.optimum(project), seed


def test_long_durations_and_large_capacities():
    for seed in range(60):
        project = naive.with_odd_times(naive.random_project(seed, 6), seed)
        assert descend(naive.rescaled(project, amount=10**10))[0] == naive.optimum(project), seed


def test_learned_clauses_hold_in_the_schedules_that_meet_the_deadline():
    checked = 0
    for seed in range(60):
        project = naive.hard_project(seed, 13)
        encoding = Encoding(project)
        deadline = solve(project, "bnb", nodes=10**9, workers=1).lower_bound // encoding.unit
        search = Search(encoding.network, deadline)
        search.bounds.limit = 2**60
        assert run(search, 2**60, 2**60) == SOLVED
        for starts in islice(leaves(encoding.network, deadline), 30):
            values = search.variables.values(starts).tolist()
            for clause in clauses_of(search):
                checked += 1
                assert any(satisfies(values, literal) for literal in clause), seed
    assert checked > 5000


def leaves(net, deadline):
    tree = Tree(net, rules=Rule.ALL & ~Rule.CUTSET)
    tree.tighten(deadline + 1)
    while not tree.exhausted:
        if (starts := tree.advance(10**6)) is not None:
            yield starts


def clauses_of(search):
    words, at = search.clauses.words[: search.clauses.top].tolist(), 0
    while at < len(words):
        yield words[at + 3 : at + 3 + words[at]]
        at += 3 + words[at]


def satisfies(starts, literal):
    view, value = divmod(literal, 2**44)
    start = starts[view // 2] + 2**42
    return (2**44 - 2 - start if view % 2 else start) >= value


@pytest.mark.parametrize("max_duration", [10, 3000])
def test_it_agrees_with_the_tree_through_restarts_and_forgetting(max_duration):
    def forgetful(search):
        search.clause_limit = search.next_restart = search.restart_unit = 10
        search.guided_until = 0

    restarts = 0
    for seed in range(25):
        project = naive.hard_project(seed, 16 if max_duration == 10 else 13, max_duration)
        makespan, search = descend(project, bool(seed % 2), forgetful)
        assert makespan == solve(project, "bnb", nodes=10**9, workers=1).lower_bound, seed
        restarts += search.restarts
    assert restarts > 10


def test_too_little_room_for_watches_only_loses_strength():
    def cramped(search):
        search.clauses.watches = search.clauses.watches[:1500]

    for seed in range(12):
        project = naive.hard_project(seed, 11)
        assert descend(project, prepare=cramped)[0] == descend(project)[0], seed


def test_it_stops_at_its_limit_without_a_verdict():
    net = Encoding(generate(40, resource_factor=1, resource_strength=0.2)).network
    search = Search(net, net.horizon)
    search.bounds.limit = 25
    assert run(search, 2**60, 2**60) == STUCK
    assert search.bounds.changes == 25
