import random
from itertools import pairwise

import pytest
from cutset import Activity, Project, check
from cutset.explanation.links import Link, Links
from cutset.relations.extra import extra_relations

from tests.explanation.cases import TANK, TANK_STARTS, lanes, load, random_project, serial


def test_the_chain_in_words():
    assert [str(link) for link in Links(TANK, TANK_STARTS).chain()] == [
        "dig waits for its release time, 1",
        "lift waits for dig: the crew is fully booked",
        "test follows its predecessor lift, with a lag of 2",
        "done follows its predecessor test",
    ]


def test_a_resource_with_units_to_spare_is_not_called_fully_booked():
    project = Project({"crew": 4}, [Activity("a", 1, {"crew": 3}), Activity("b", 1, {"crew": 2})])
    link = Links(project, {"a": 0, "b": 1}).of("b")
    assert str(link) == "b waits for a: it needs 2 of the crew, and only 1 is free"


@pytest.mark.parametrize("words", ["the plumbers are", "the press is", "the bus is", "R1 is"])
def test_the_verb_agrees_with_the_resource(words):
    assert f": {words} fully" in str(Link("b", "resource", 1, "a", 0, words.split()[-2], 1, 0))


def test_a_shared_resource_that_does_not_block_is_not_blamed():
    project = Project(
        {"van": 9, "crew": 1},
        [
            Activity("bystander", 2, {"van": 5}),
            Activity("milestone", 0, {"crew": 7}, release=2),
            Activity("holder", 2, {"crew": 1}),
            Activity("waiter", 1, {"van": 1, "crew": 1}),
        ],
    )
    link = Links(project, {"bystander": 0, "milestone": 2, "holder": 0, "waiter": 2}).of("waiter")
    assert (link.waits_for, link.resource) == ("holder", "crew")


@pytest.mark.parametrize("seed", range(60))
def test_the_checker_agrees_with_every_link(seed):
    """Odd seeds have needless waits. One period earlier, an activity breaks just what its link says."""
    project, rng = random_project(seed), random.Random(seed)
    starts = serial(project, delay=lambda: rng.randint(0, seed % 2))
    links = Links(project, starts)
    for id, start in starts.items():
        link = links.of(id)
        broken = check(project, {**starts, id: start - 1})
        if link.kind == "idle":
            assert seed % 2 and not broken
        elif link.kind == "resource":
            assert {violation.kind for violation in broken} == {"resource"}
            assert any(v.resource == link.resource and link.waits_for in v.activities for v in broken)
            assert links.finishes[link.waits_for] == start
            assert link.free == project.resources[link.resource] - load(
                project, starts, link.resource, start - 1
            )
        elif link.kind == "precedence":
            assert any(v.kind == "precedence" and v.activities == (link.waits_for, id) for v in broken)
        else:
            assert any(violation.kind == "release" for violation in broken)
            assert (link.kind == "start") == (start == 0)


@pytest.mark.parametrize("seed", range(30))
def test_the_chain_adds_up_to_the_makespan_and_its_waits_are_extra_relations(seed):
    project = random_project(seed)
    starts = serial(project)
    chain = Links(project, starts).chain()
    assert chain[0].kind in ("start", "release")
    assert all(link.waits_for == before.activity for before, link in pairwise(chain))
    length = sum(link.lag + project.activity(link.activity).duration for link in chain)
    assert chain[0].time + length == project.makespan(starts)
    assert {(k.waits_for, k.activity) for k in chain if k.resource} <= extra_relations(project, starts)


def test_a_chain_may_hold_thousands_of_activities():
    result = lanes(3000, width=1)
    assert len(Links(result.project, result.starts).chain()) == 3000
