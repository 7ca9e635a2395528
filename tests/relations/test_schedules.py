from random import Random

import pytest
from cutset import (
    Activity,
    Project,
    check,
    earliest_starts,
    extra_relations,
    is_active,
    left_justify,
    parallel_schedule,
    serial_schedule,
)

from tests import naive

FORK = Project(
    {"crane": 1},
    [Activity("dig", 1), Activity("lift", 2, {"crane": 1}, ["dig"]), Activity("unload", 3, {"crane": 1})],
)


def test_one_list_means_two_schedules_but_a_set_of_relations_means_one():
    order = ["dig", "lift", "unload"]
    serial, parallel = serial_schedule(FORK, order), parallel_schedule(FORK, order)
    assert serial == {"dig": 0, "lift": 1, "unload": 3}
    assert parallel == {"dig": 0, "lift": 3, "unload": 0}
    for starts in (serial, parallel):
        assert earliest_starts(FORK, extra_relations(FORK, starts)) == starts


@pytest.mark.parametrize("scheme", [serial_schedule, parallel_schedule])
def test_random_keys_decode_as_their_list_does_to_an_active_schedule(scheme):
    for seed in range(150):
        project, random = naive.random_project(seed), Random(seed)
        keys = {activity.id: random.random() for activity in project.activities}
        starts = scheme(project, keys)
        assert starts == scheme(project, sorted(keys, key=keys.get, reverse=True))
        assert starts in naive.active_schedules(project)


@pytest.mark.parametrize("order", [["dig", "lift"], ["dig", "lift", "lift"], ["dig", "lift", "other"]])
def test_a_list_must_name_every_activity_once(order):
    with pytest.raises(ValueError, match="every activity once"):
        serial_schedule(FORK, order)


def test_left_justification_and_the_test_for_active_agree_with_the_definition():
    inactive = 0
    for seed in range(150):
        project, random = naive.random_project(seed), Random(seed)
        starts = dict(random.choice(naive.active_schedules(project)))
        for _ in range(5):
            id = random.choice(list(starts))
            moved = starts | {id: starts[id] + random.randint(1, 4)}
            starts = starts if check(project, moved) else moved
        justified = left_justify(project, starts)
        assert naive.is_active(project, justified) and all(justified[id] <= starts[id] for id in starts)
        assert is_active(project, starts) == naive.is_active(project, starts)
        inactive += not is_active(project, starts)
    assert 50 < inactive < 150
