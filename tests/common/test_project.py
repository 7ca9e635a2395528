import copy
import dataclasses
import gc
import pickle
from fractions import Fraction
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from cutset import Activity, InvalidProject, Project
from cutset.common.memory import no_collection
from cutset.common.values import MAX_ACTIVITIES, MAX_LINKS, MAX_NUMBER, MAX_RESOURCES

# Each builds a project with the given value in one numeric place.
PLACES = {
    "duration": lambda value: Project({}, [Activity("a", value)]),
    "release time": lambda value: Project({}, [Activity("a", 0, release=value)]),
    "demand for 'r'": lambda value: Project({"r": MAX_NUMBER}, [Activity("a", 1, {"r": value})]),
    "lag after 'b'": lambda value: Project({}, [Activity("b", 0), Activity("a", 0, lags={"b": value})]),
    "capacity of 'r'": lambda value: Project({"r": value}, [Activity("a", 1)]),
}


def chain(length):
    return [Activity(str(k), 1, after=[str(k - 1)] if k else []) for k in range(length)]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (-1, "negative"),
        (1.5, "fractional"),
        (Fraction(1, 3), "fractional"),
        ("3", "whole number"),
        (None, "whole number"),
        (True, "whole number"),
        (float("nan"), "whole number"),
        (float("inf"), "outside the limits"),
        (MAX_NUMBER + 1, "outside the limits"),
        pytest.param(10**5000, "outside the limits", id="5000 digits"),
    ],
)
def test_a_bad_number_is_refused_with_its_place_and_cause(place, value, cause):
    with pytest.raises(InvalidProject, match=f"{place} .*{cause}"):
        PLACES[place](value)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("value", [3.0, np.int8(3), np.float32(3), Fraction(6, 2)])
def test_whole_numbers_of_any_type_become_plain_integers(place, value):
    assert repr(PLACES[place](value)) == repr(PLACES[place](3))


@pytest.mark.parametrize("place", PLACES)
def test_the_limit_itself_is_allowed(place):
    assert str(MAX_NUMBER) in repr(PLACES[place](MAX_NUMBER))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Activity("", 1), "id must be a non-empty string"),
        (lambda: Activity(7, 1), "id must be a non-empty string"),
        (lambda: Activity("a", 1, name=None), "name must be a string"),
        (lambda: Activity("a", 1, after="dig"), "'after' must be a list"),
        (lambda: Activity("a", 1, after=3), "'after' must be a list"),
        (lambda: Activity("a", 1, after=[3]), "predecessor 3 must be a string"),
        (lambda: Activity("a", 1, needs=[3]), "mapping"),
        (lambda: Activity("a", 1, needs={1: 1}), "name must be a non-empty string"),
        (lambda: Project([4], [Activity("a", 1)]), "mapping"),
        (lambda: Project({}, []), "no activities"),
        (lambda: Project({}, 5), "list of Activity"),
        (lambda: Project({}, [Activity("a", 1), "b"]), "item 2 .* not an Activity"),
    ],
)
def test_a_wrong_shape_is_an_invalid_project(build, message):
    with pytest.raises(InvalidProject, match=message):
        build()


@pytest.mark.parametrize(
    ("culprit", "message"),
    [
        (Activity("a", 2), "duplicate id 'a'"),
        (Activity("b", 1, after=["ghost"]), "'b': unknown predecessor 'ghost'"),
        (Activity("b", 1, lags={"ghost": 1}), "'b': unknown predecessor 'ghost'"),
        (Activity("b", 1, {"drill": 1}), "'b': unknown resource 'drill'"),
        (Activity("b", 1, {"crew": 3}), "'b' needs 3 of 'crew', above its capacity of 2"),
        (Activity("b", 0, after=["b"]), "cycle: b -> b"),
    ],
)
def test_a_fault_names_its_activity(culprit, message):
    with pytest.raises(InvalidProject, match=message) as caught:
        Project({"crew": 2}, [Activity("a", 1), culprit])
    assert caught.value.activity == culprit.id
    assert isinstance(caught.value, ValueError)


def test_a_cycle_is_printed_along_its_links_and_without_its_tail():
    after = {"tail": ["x"], "x": ["z", "head"], "y": ["x"], "z": ["y"], "head": []}
    with pytest.raises(InvalidProject, match="cycle") as caught:
        Project({}, [Activity(id, 1, after=before) for id, before in after.items()])
    cycle = str(caught.value).split(": ")[1].split(" -> ")
    assert (len(cycle), cycle[0], set(cycle)) == (4, cycle[-1], {"x", "y", "z"})
    assert all(first in after[second] for first, second in pairwise(cycle))


def test_a_milestone_may_list_a_demand_above_the_capacity():
    assert Project({"r": 0}, [Activity("m", 0, {"r": 5})]).makespan({"m": 4}) == 4


def test_lags_add_predecessors_and_repeats_and_zeros_are_dropped():
    activity = Activity("a", 1, {"r": 0, "s": 2}, iter(["x", "y", "x"]), lags={"y": 2, "z": 0})
    assert (activity.after, activity.lags, activity.needs) == (("x", "y", "z"), {"y": 2}, {"s": 2})


def test_later_changes_to_the_arguments_do_not_reach_the_project():
    capacities, needs, after = {"r": 2}, {"r": 1}, ["a"]
    activities = [Activity("a", 1), Activity("b", 1, needs, after)]
    project = Project(capacities, activities)
    before = copy.deepcopy(project)
    for argument in (capacities, needs, after, activities):
        argument.clear()
    assert project == before
    with pytest.raises(dataclasses.FrozenInstanceError):
        project.activities = ()


def test_projects_are_values_that_survive_pickling():
    project = Project({"r": 1}, chain(3))
    twin = pickle.loads(pickle.dumps(project))
    assert twin == project != Project({"r": 2}, chain(3))
    assert hash(twin) == hash(project)
    assert twin.activity("2").after == ("1",)


def test_an_activity_can_be_replaced_and_is_checked_again():
    activity = Activity("a", 1, lags={"b": 2}, name="A")
    assert dataclasses.replace(activity, duration=2) == Activity("a", 2, lags={"b": 2}, name="A")
    with pytest.raises(InvalidProject, match="negative"):
        dataclasses.replace(activity, duration=-2)


@pytest.mark.parametrize("seed", range(10))
def test_in_order_puts_predecessors_first_whatever_the_given_order(seed):
    random = Random(seed)
    activities = [
        Activity(str(k), 1, after=[str(other) for other in range(k) if random.random() < 0.2])
        for k in range(25)
    ]
    assert Project({}, activities).in_order() == activities
    random.shuffle(activities)
    project = Project({}, activities)
    position = {activity.id: k for k, activity in enumerate(project.in_order())}
    assert list(project.activities) == activities and len(position) == 25
    assert all(position[other] < position[a.id] for a in activities for other in a.after)


def test_the_longest_chain_given_backwards_needs_no_recursion():
    activities = chain(MAX_ACTIVITIES)
    assert Project({}, reversed(activities)).in_order() == activities


def test_the_makespan_is_the_last_end_and_not_the_last_activity():
    project = Project({}, [Activity("long", 9), Activity("short", 1)])
    assert project.makespan({"long": 1, "short": 5}) == 10


def too_many_links():
    ids = [str(k) for k in range(1000)]
    later = [Activity(f"later {k}", 1, after=ids) for k in range(MAX_LINKS // 1000 + 1)]
    return Project({}, [Activity(id, 1) for id in ids] + later)


@pytest.mark.parametrize(
    ("build", "what"),
    [
        (lambda: Project({}, chain(MAX_ACTIVITIES + 1)), "activities"),
        (lambda: Project({str(k): 1 for k in range(MAX_RESOURCES + 1)}, chain(1)), "resources"),
        (too_many_links, "precedence links"),
        (lambda: Project({}, [Activity("a", MAX_NUMBER), Activity("b", 1)]), "periods"),
        (lambda: Project({}, [Activity("a", 1), Activity("b", 0, lags={"a": MAX_NUMBER})]), "periods"),
        (lambda: Project({}, [Activity("a", 1, release=MAX_NUMBER)]), "periods"),
    ],
)
def test_a_project_past_a_limit_is_refused(build, what):
    with pytest.raises(InvalidProject, match=f"{what}.*the limit is"):
        build()


@pytest.mark.parametrize("running", [True, False])
def test_a_pause_leaves_the_collector_as_it_was(running):
    (gc.enable if running else gc.disable)()
    try:
        with pytest.raises(KeyError), no_collection(), no_collection():
            raise KeyError(gc.isenabled())
        assert gc.isenabled() == running
    finally:
        gc.enable()
