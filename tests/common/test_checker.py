import pickle
from random import Random

import numpy as np
import pytest
from cutset import Activity, InfeasibleSchedule, Project, check
from cutset.common.checker import require_feasible

PROJECT = Project(
    {"crane": 1, "crew": 4},
    [
        Activity("dig", 3, {"crew": 3}),
        Activity("lift", 2, {"crane": 1, "crew": 2}, release=4, lags={"dig": 1}),
        Activity("fence", 4, {"crew": 2}),
        Activity("sign", 0, {"crew": 99}, ["dig"]),
    ],
)
GOOD = {"dig": 0, "lift": 4, "fence": 3, "sign": 5}


def facts(starts):
    return [(v.kind, set(v.activities), v.resource, v.time, v.amount) for v in check(PROJECT, starts)]


def test_a_schedule_that_touches_every_limit_is_feasible():
    assert check(PROJECT, GOOD) == []


def test_an_overload_says_who_where_when_and_how_much():
    starts = GOOD | {"fence": 1}
    assert facts(starts) == [("resource", {"dig", "fence"}, "crew", 1, 1)]
    assert str(check(PROJECT, starts)[0]) == (
        "resource 'crew' is overloaded by 1 from time 1 to 3: 'dig', 'fence' need 5, and the capacity is 4"
    )


def test_a_release_and_a_lag_are_both_reported():
    starts = GOOD | {"lift": 3}
    assert facts(starts) == [("release", {"lift"}, None, 3, 1), ("precedence", {"dig", "lift"}, None, 3, 1)]
    release, precedence = map(str, check(PROJECT, starts))
    assert "1 before its release time 4" in release
    assert "'dig' ends at 3 and a lag of 1 follows" in precedence


def test_a_milestone_waits_for_its_predecessors():
    assert facts(GOOD | {"sign": 1}) == [("precedence", {"dig", "sign"}, None, 1, 2)]


def test_nothing_starts_before_time_zero():
    assert facts(GOOD | {"dig": -2}) == [("release", {"dig"}, None, -2, 2)]


def test_missing_and_unknown_activities_do_not_hide_other_faults():
    kinds = [(v.kind, v.activities) for v in check(PROJECT, {"lift": 0, "fence": 9, "sign": 0, 7: 0})]
    assert kinds == [("unknown", (7,)), ("missing", ("dig",)), ("release", ("lift",))]


@pytest.mark.parametrize("start", [3.5, "3", None, True, float("nan"), float("inf"), [3], 3j])
def test_a_start_that_is_no_whole_number_is_a_violation(start):
    assert facts(GOOD | {"fence": start}) == [("start", {"fence"}, None, None, None)]


@pytest.mark.parametrize("kind", [float, np.int8, np.uint64, np.float64])
def test_whole_starts_of_any_type_come_back_as_integers_in_project_order(kind):
    starts = require_feasible(PROJECT, {id: kind(start) for id, start in reversed(GOOD.items())})
    assert repr(starts) == repr(GOOD)


def test_small_integer_types_do_not_wrap_around():
    project = Project({}, [Activity("a", 100), Activity("b", 1, after=["a"])])
    assert [v.amount for v in check(project, {"a": np.int8(100), "b": np.int8(0)})] == [200]


def test_an_overlap_of_one_period_is_found_at_any_scale():
    long, far = 10**11, 10**30
    project = Project({"r": 1}, [Activity("a", long, {"r": 1}), Activity("b", long, {"r": 1})])
    assert check(project, {"a": far, "b": far + long}) == []
    assert [v.time for v in check(project, {"a": far, "b": far + long - 1})] == [far + long - 1]


def test_a_crowd_is_named_in_part_and_listed_in_full():
    ids = [f"task {k}" for k in range(50)]
    project = Project({"r": 1}, [Activity(id, 1, {"r": 1}) for id in ids])
    (violation,) = check(project, dict.fromkeys(ids, 0))
    assert (set(violation.activities), violation.amount) == (set(ids), 49)
    assert "and 38 more" in str(violation)


def test_a_list_is_not_a_schedule():
    with pytest.raises(TypeError, match="mapping"):
        check(PROJECT, [0, 4, 3, 5])


def test_an_infeasible_schedule_carries_its_violations_through_pickling():
    with pytest.raises(InfeasibleSchedule) as caught:
        require_feasible(PROJECT, GOOD | {"lift": 3})
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.violations == check(PROJECT, GOOD | {"lift": 3})
    assert all(str(violation) in str(error) for violation in error.violations)


@pytest.mark.parametrize("seed", range(40))
def test_overloads_agree_with_counting_period_by_period(seed):
    random = Random(seed)
    capacities = {"a": random.randint(3, 7), "b": 3}
    activities = [
        Activity(str(k), random.randint(0, 4), {name: random.randint(0, 3) for name in capacities})
        for k in range(8)
    ]
    starts = {activity.id: random.randint(0, 8) for activity in activities}
    violations = check(Project(capacities, activities), starts)
    for name, capacity in capacities.items():
        expected, previous = [], None
        for time in range(13):
            users = [a for a in activities if name in a.needs and 0 <= time - starts[a.id] < a.duration]
            excess = sum(user.needs[name] for user in users) - capacity
            if excess > 0 and users != previous:
                expected.append((time, excess, {user.id for user in users}))
            previous = users
        assert [(v.time, v.amount, set(v.activities)) for v in violations if v.resource == name] == expected
