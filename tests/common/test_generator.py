import pytest
from cutset import check
from cutset.common.generator import generate


def earliest(project):
    starts = {}
    for activity in project.in_order():
        ends = (starts[other] + project.activity(other).duration for other in activity.after)
        starts[activity.id] = max(ends, default=0)
    return starts


def test_the_seed_fixes_the_project():
    assert generate(40, seed=3) == generate(40, seed=3) != generate(40, seed=4)


@pytest.mark.parametrize("size", [1, 2, 3, 30, 10_000])
def test_it_has_the_size_and_the_durations_asked_for(size):
    project = generate(size, max_duration=4, resources=3)
    assert [activity.id for activity in project.activities] == [str(k + 1) for k in range(size)]
    assert {activity.duration for activity in project.activities} <= {1, 2, 3, 4}
    assert len(project.resources) == 3


@pytest.mark.parametrize("factor", [0, 0.1, 0.25, 0.5, 0.75, 1])
def test_the_resource_factor_is_met_exactly(factor):
    counts = [len(activity.needs) for activity in generate(60, resource_factor=factor).activities]
    assert sum(counts) == round(factor * 60 * 4)
    assert min(counts) >= (factor >= 0.25)


def test_strength_zero_is_the_largest_demand():
    project = generate(50, resource_strength=0)
    assert project.resources == {
        name: max(activity.needs.get(name, 0) for activity in project.activities)
        for name in project.resources
    }


@pytest.mark.parametrize("seed", range(5))
def test_strength_one_is_just_enough_for_the_earliest_starts(seed):
    ample = generate(50, resource_strength=1, seed=seed)
    assert check(ample, earliest(ample)) == []
    less = type(ample)({name: units - 1 for name, units in ample.resources.items()}, ample.activities)
    assert {violation.resource for violation in check(less, earliest(less))} == set(ample.resources)


@pytest.mark.parametrize("complexity", [0, 1.5, 2.1, 4])
def test_the_network_has_the_links_asked_for_and_none_is_implied(complexity):
    project = generate(200, network_complexity=complexity)
    assert sum(len(a.after) for a in project.activities) == pytest.approx(200 * complexity, abs=3)
    ancestors = {}
    for activity in project.in_order():
        implied = set().union(*(ancestors[other] for other in activity.after))
        assert implied.isdisjoint(activity.after)
        ancestors[activity.id] = implied | set(activity.after)


def test_a_project_may_have_no_resources():
    assert generate(5, resources=0).resources == {}


@pytest.mark.parametrize(
    "arguments",
    [
        {"size": 0},
        {"size": 10**9},
        {"size": 2.5},
        {"resource_factor": 1.1},
        {"resource_strength": float("nan")},
        {"resources": -1},
        {"max_duration": 10**12},
        {"network_complexity": -1},
        {"seed": -1},
    ],
)
def test_a_bad_argument_is_named(arguments):
    with pytest.raises(ValueError, match=f"^{next(iter(arguments))} must be"):
        generate(**{"size": 10} | arguments)
