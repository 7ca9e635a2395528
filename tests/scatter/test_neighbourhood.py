from itertools import islice, pairwise
from random import Random

import pytest
from cutset import Activity, Project, check, extra_relations, generate, neighbourhood, solve
from cutset.relations.extra import with_relations

from tests import naive

QUEUE = Project({"crane": 1}, [Activity(id, 2, {"crane": 1}) for id in "abcd"])
IN_LINE = {"a": 0, "b": 2, "c": 4, "d": 6}


def cases(count):
    for seed in range(count):
        project = naive.random_project(seed, 6)
        yield project, Random(seed).choice(naive.active_schedules(project))


def canonical(schedules):
    return sorted(sorted(starts.items()) for starts in schedules)


def test_the_four_steps():
    node = neighbourhood(QUEUE, IN_LINE, drop=2)
    assert (node.t_min, node.t_near) == (4, 2)
    assert node.kept == {("a", "b")}
    assert node.added == {("a", "c"), ("a", "d")}
    assert len(list(node)) == 6


def test_the_worked_example_of_the_docs():
    table = {"a": (2, 2), "b": (2, 1), "c": (3, 1), "d": (1, 2), "e": (3, 1)}
    activities = [Activity(id, d, {"crew": q}, ["b"] if id == "e" else []) for id, (d, q) in table.items()]
    project, starts = Project({"crew": 2}, activities), {"a": 0, "b": 2, "c": 2, "d": 5, "e": 6}
    node = neighbourhood(project, starts, drop=2)
    assert extra_relations(project, starts) == {("a", "b"), ("a", "c"), ("c", "d"), ("d", "e")}
    assert (node.t_min, node.t_near, node.added) == (5, 2, {("a", "d")})
    assert node.best() == {"a": 0, "b": 3, "c": 3, "d": 2, "e": 5}
    assert extra_relations(project, node.best()) == {("a", "d"), ("d", "b"), ("d", "c")}


def test_dropping_nothing_leaves_the_schedule_and_dropping_all_gives_the_root():
    none, every = neighbourhood(QUEUE, IN_LINE, drop=0), neighbourhood(QUEUE, IN_LINE, drop=99)
    assert none.t_min is None and list(none) == [IN_LINE]
    assert (every.t_near, every.kept, every.added, len(list(every))) == (0, set(), set(), 24)


@pytest.mark.parametrize("drop", [1, 3, 99])
def test_it_yields_exactly_the_active_schedules_under_the_node(drop):
    for project, starts in cases(80):
        node = neighbourhood(project, starts, drop=drop)
        expected = naive.active_schedules(with_relations(project, node.kept | node.added))
        found = list(node)
        assert starts in found
        assert canonical(found) == canonical(expected)
        assert project.makespan(node.best(None)) == min(map(project.makespan, expected))


def test_a_larger_drop_allows_every_schedule_of_a_smaller_one():
    grew = 0
    for project, starts in cases(60):
        drops = range(len(extra_relations(project, starts)) + 1)
        for small, large in pairwise(neighbourhood(project, starts, drop=drop) for drop in drops):
            looser = with_relations(project, large.kept | large.added)
            assert large.kept <= small.kept
            assert all(check(looser, schedule) == [] for schedule in small)
            assert project.makespan(large.best(None)) <= project.makespan(small.best(None))
            grew += len(list(large)) > len(list(small))
    assert grew > 20


def test_it_is_lazy_and_keeps_to_a_node_budget_on_a_large_project():
    project = generate(100, resource_factor=1, resource_strength=0.2)
    starts = solve(project, schedules=1).starts
    node = neighbourhood(project, starts, drop=60)
    assert [check(project, schedule) for schedule in islice(node, 5)] == [[]] * 5
    assert node.best(0) == starts
    assert project.makespan(node.best(50_000)) < project.makespan(starts)


@pytest.mark.parametrize("drop", [-1, 1.5, "2"])
def test_a_bad_drop_is_refused(drop):
    with pytest.raises(ValueError, match="drop"):
        neighbourhood(QUEUE, IN_LINE, drop=drop)


def test_a_window_keeps_the_relations_on_both_sides():
    row = Project({"crane": 1}, [Activity(id, 2, {"crane": 1}) for id in "abcdef"])
    node = neighbourhood(row, {id: 2 * k for k, id in enumerate("abcdef")}, drop=2, at=3)
    assert (node.t_min, node.t_near) == (4, 2)
    assert (node.kept, node.added) == ({("a", "b"), ("d", "e"), ("e", "f")}, {("a", "c"), ("a", "d")})


def test_a_window_yields_exactly_the_active_schedules_under_its_node():
    for project, starts in cases(60):
        node = neighbourhood(project, starts, drop=2, at=project.makespan(starts) // 3)
        found = list(node)
        assert starts in found
        assert canonical(found) == canonical(
            naive.active_schedules(with_relations(project, node.kept | node.added))
        )
