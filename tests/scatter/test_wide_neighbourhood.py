from itertools import islice, permutations, product
from operator import le

import pytest
from cutset import (
    Activity,
    Calendar,
    InfeasibleSchedule,
    Link,
    Mode,
    Project,
    check,
    generate,
    neighbourhood,
    solve,
)
from cutset.learn import clauses
from cutset.relations.extra import with_relations

from tests import brute


def nodes(count, features, size, **where):
    for seed in range(count):
        project = brute.random_wide_project(seed, features, size)
        if found := brute.best_schedule(project):
            yield seed, project, neighbourhood(project, found, **where)


def rows(project, schedules):
    return sorted(tuple(starts[a.id] for a in project.activities) for starts in schedules)


def minimal_by_brute_force(project):
    ids, found = [a.id for a in project.activities], []
    for times in product(range(brute.far_enough(project)), repeat=len(ids)):
        beaten = any(all(map(le, other, times)) for other in found)
        if not beaten and brute.feasible(project, dict(zip(ids, times, strict=True))):
            found.append(times)
    return found


def test_it_yields_exactly_the_schedules_that_none_beats_in_every_start():
    several = 0
    for seed, project, node in nodes(60, brute.ALL, 3, drop=99):
        if brute.far_enough(project) < 40:
            assert rows(project, node) == minimal_by_brute_force(project), seed
            several += len(list(node)) > 1
    assert several > 5


@pytest.mark.parametrize("where", [{"drop": 1}, {"drop": 99}, {"drop": 2, "at": 2}], ids=str)
def test_its_best_is_the_optimum_under_the_node(where):
    for seed, project, node in nodes(150, brute.ALL, None, **where):
        under, found = with_relations(project, node.kept | node.added), list(node)
        assert all(brute.feasible(under, starts) for starts in (node.starts, node.best(None), *found)), seed
        assert not any(all(map(le, *pair)) for pair in permutations(rows(project, found), 2)), seed
        assert min(map(project.makespan, found)) == project.makespan(node.best(None)) == brute.optimum(under)


def test_it_shortens_a_schedule_with_a_lead_and_a_maximum_lag():
    activities = [Activity(id, 2, {"crew": 1}) for id in "abc"]
    project = Project({"crew": 1}, activities, [Link("a", "b", "SS", 4, 5), Link("a", "c", "FS", -4)])
    node = neighbourhood(project, {"c": 0, "a": 2, "b": 6})
    assert node.best(0) == node.starts == {"a": 2, "b": 6, "c": 0}
    assert node.best() == {"a": 0, "b": 4, "c": 2}


def test_a_relation_across_a_break_holds_back_what_was_delayed_there():
    activities = [Activity(id, 2, {"crew": 1}, calendar="week") for id in "abcd"]
    project = Project({"crew": 1}, activities, calendars={"week": Calendar([(2, 4)])})
    node = neighbourhood(project, {"a": 0, "b": 4, "c": 6, "d": 8}, drop=2)
    assert (node.t_near, node.kept, node.added) == (4, {("a", "b")}, {("a", "c"), ("a", "d")})
    assert len(list(node)) == 6


def test_it_keeps_the_modes():
    either = Activity("a", modes=[Mode(1, {"crew": 2, "cash": 9}), Mode(3, {"crew": 1})])
    project = Project({"crew": 2}, [either, Activity("b", 2, {"crew": 2})], budgets={"cash": 5})
    node = neighbourhood(project, {"a": 0, "b": 3}, modes={"a": 1})
    assert rows(project, node) == [(0, 3), (2, 0)]
    with pytest.raises(InfeasibleSchedule, match="cash"):
        neighbourhood(project, {"a": 0, "b": 3})


def test_it_lists_more_schedules_than_its_first_store_holds(monkeypatch):
    monkeypatch.setattr(clauses, "_CLAUSE_WORDS", 1000)
    queue = Project(
        {"crane": 1}, [Activity(id, 2, {"crane": 1}) for id in "abcdef"], (), {"crane": {2: 0, 3: 1}}
    )
    found = rows(queue, neighbourhood(queue, solve(queue).starts, drop=99))
    assert len(set(found)) == len(found) == 720


def test_it_is_lazy_and_keeps_to_a_node_budget_on_a_large_project():
    plain = generate(100, resource_factor=1, resource_strength=0.2)
    project = Project(
        plain.resources, plain.activities, (), {r: {9: 0, 11: n} for r, n in plain.resources.items()}
    )
    starts = solve(project, schedules=1).starts
    node = neighbourhood(project, starts, drop=60)
    assert [check(project, schedule) for schedule in islice(node, 5)] == [[]] * 5
    assert project.makespan(node.best(5000)) < project.makespan(starts)
