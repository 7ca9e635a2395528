from itertools import combinations

import pytest
from cutset import (
    Activity,
    InfeasibleSchedule,
    InvalidProject,
    Project,
    Reachability,
    check,
    distance,
    earliest_starts,
    extra_relations,
)

from tests import naive

PROJECTS = [naive.random_project(seed) for seed in range(150)]
PAIR = Project({"crew": 1}, [Activity("a", 2, {"crew": 1}), Activity("b", 3, {"crew": 1})])


def test_theorem_1_what_ends_before_the_first_conflict_never_moves():
    fixed = 0
    for project in PROJECTS:
        early = earliest_starts(project)
        conflict = min((violation.time for violation in check(project, early)), default=10**9)
        for activity in project.activities:
            if early[activity.id] + activity.duration <= conflict:
                fixed += conflict < 10**9
                assert {s[activity.id] for s in naive.active_schedules(project)} == {early[activity.id]}
    assert fixed > 20


def test_lemma_1_each_start_is_the_earliest_or_follows_an_end():
    """With lags, an activity may also start when its lag after a predecessor runs out."""
    for project in PROJECTS:
        early = earliest_starts(project)
        for starts in naive.active_schedules(project)[:40]:
            ends = {a.id: starts[a.id] + a.duration for a in project.activities}
            for activity in project.activities:
                moments = [end + activity.lags.get(id, 0) for id, end in ends.items() if id != activity.id]
                assert starts[activity.id] in [early[activity.id], *moments]


def test_theorem_2_the_relations_give_the_schedule_back():
    for project in PROJECTS:
        coordinates = set(Reachability(project).coordinates())
        for starts in naive.active_schedules(project)[:40]:
            relations = extra_relations(project, starts)
            assert relations <= coordinates
            assert earliest_starts(project, relations) == starts


def test_different_active_schedules_are_at_a_distance():
    for project in PROJECTS[:60]:
        codes = [extra_relations(project, starts) for starts in naive.active_schedules(project)[:12]]
        assert all(distance(one, other) == distance(other, one) > 0 for one, other in combinations(codes, 2))


def test_distance_counts_the_relations_that_only_one_has():
    assert distance({("a", "b"), ("b", "c")}, {("b", "c"), ("b", "a"), ("c", "d")}) == 3


def test_reachability_follows_paths_and_leaves_the_coordinates():
    chain = [Activity("c", 1, after=["b"]), Activity("b", 0, after=["a"]), Activity("a", 1), Activity("x", 1)]
    paths = Reachability(Project({}, chain))
    assert paths["a", "c"] and not paths["c", "a"]
    assert set(paths.coordinates()) == {pair for id in "abc" for pair in [(id, "x"), ("x", id)]}


def test_milestones_at_one_instant_get_no_relations():
    project = Project({}, [Activity("m", 0), Activity("n", 0), Activity("a", 1)])
    assert extra_relations(project, {"m": 0, "n": 0, "a": 0}) == set()


def test_a_schedule_that_is_not_active_is_left_justified_first():
    assert extra_relations(PAIR, {"a": 1, "b": 7}) == {("a", "b")}


def test_an_infeasible_schedule_has_no_relations():
    with pytest.raises(InfeasibleSchedule, match="overloaded"):
        extra_relations(PAIR, {"a": 0, "b": 0})


def test_arbitrary_relations_may_conflict_or_close_a_cycle():
    assert check(PAIR, earliest_starts(PAIR, set()))
    with pytest.raises(InvalidProject, match="cycle"):
        earliest_starts(PAIR, {("a", "b"), ("b", "a")})
    with pytest.raises(InvalidProject, match="unknown"):
        earliest_starts(PAIR, {("a", "z")})
