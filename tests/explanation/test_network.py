import random
from dataclasses import replace

import pytest
from cutset import Activity, Project, check
from cutset.explanation.links import Links
from cutset.explanation.network import build_network

from tests.explanation.cases import TANK, TANK_STARTS, forward_pass, random_project, serial


def test_floats_of_a_small_plan():
    network = build_network(Links(TANK, TANK_STARTS))
    assert network.floats == {"dig": 0, "lift": 0, "test": 0, "sign": 7, "done": 0}


def test_a_float_ends_where_the_resource_is_wanted_again():
    """By precedences alone, and by the extra relations too, "early" could slip by 8."""
    project = Project(
        {"crew": 1}, [Activity("early", 2, {"crew": 1}), Activity("late", 5, {"crew": 1}, release=5)]
    )
    assert build_network(Links(project, {"early": 0, "late": 5})).floats == {"early": 3, "late": 0}


def test_a_resource_with_room_for_all_costs_no_float():
    activities = [Activity("early", 2, {"crew": 1}), Activity("late", 5, {"crew": 1}, release=5)]
    network = build_network(Links(Project({"crew": 2}, activities), {"early": 0, "late": 5}))
    assert network.floats["early"] == 8


def test_units_come_from_a_predecessor_before_anyone_else():
    activities = [
        Activity("a", 1, {"crew": 1}),
        Activity("b", 3, {"crew": 1}),
        Activity("c", 4, {"crew": 1}, ["b"]),
    ]
    network = build_network(Links(Project({"crew": 2}, activities), {"a": 0, "b": 0, "c": 3}))
    assert network.floats["a"] == 6


@pytest.mark.parametrize("seed", range(80))
def test_every_float_can_be_used(seed):
    project, rng = random_project(seed), random.Random(seed)
    starts = serial(project, delay=lambda: rng.randint(0, seed % 2))
    links = Links(project, starts)
    network, makespan = build_network(links), project.makespan(starts)
    linked = Project(
        project.resources, [replace(a, after=[*a.after, *network.added[a.id]]) for a in project.activities]
    )
    for id, start in starts.items():
        assert 0 <= network.free_floats[id] <= network.floats[id]
        for slip in range(network.floats[id] + 1):
            pushed = forward_pass(linked, {**starts, id: start + slip})
            assert not check(project, pushed) and project.makespan(pushed) == makespan
            assert (pushed == {**starts, id: start + slip}) == (slip <= network.free_floats[id])
        assert (
            project.makespan(forward_pass(linked, {**starts, id: start + network.floats[id] + 1})) > makespan
        )
    together = {id: start + network.floats[id] for id, start in starts.items()}
    assert not check(project, together)
    assert all(network.floats[link.activity] == 0 for link in links.chain())
