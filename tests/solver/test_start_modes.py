import pytest
from cutset import Activity, InfeasibleSchedule, Mode, Project, solve

from tests.common.test_modes import site

pytest.importorskip("ortools")
OPTIONS = {"method": "cpsat", "workers": 1, "time_limit": 0}


def test_a_start_keeps_its_modes():
    result = solve(site(9), start_from={"pour": 2, "strip": 0}, modes={"strip": 1}, **OPTIONS)
    assert (result.makespan, result.modes) == (5, {"strip": 1})
    assert solve(site(9), start_from=result, **OPTIONS).modes == {"strip": 1}


def test_starts_without_modes_get_those_that_fit():
    project = site(9)
    project.resources["crew"] = 3
    assert solve(project, start_from={"pour": 2, "strip": 0}, **OPTIONS).modes == {"strip": 1}


def test_starts_that_no_modes_fit_are_refused():
    project = site(8)
    project.resources["crew"] = 3
    with pytest.raises(InfeasibleSchedule, match="gives no modes, and none make it feasible"):
        solve(project, start_from={"pour": 2, "strip": 0}, **OPTIONS)
    with pytest.raises(InfeasibleSchedule, match="'strip' has no start"):
        solve(project, start_from={"pour": 2}, **OPTIONS)


def test_modes_need_a_schedule():
    with pytest.raises(ValueError, match="to start from"):
        solve(site(), modes={"strip": 1})


def test_starts_without_modes_may_be_as_late_and_as_many_as_the_limits_allow(monkeypatch):
    ways = [Mode(2 * 10**10, {"crew": 1}), Mode(10**10, {"crew": 1})]
    project = Project({"crew": 1}, [Activity(str(k), modes=ways) for k in range(20)])
    starts = {str(k): k * 10**10 for k in range(20)}
    assert set(solve(project, start_from=starts, time_limit=0).modes.values()) == {1}
    monkeypatch.setattr("cutset.common.project.MAX_ACTIVITIES", 20)
    assert solve(project, start_from={id: 2 * start for id, start in starts.items()}, time_limit=0).starts
    with pytest.raises(InfeasibleSchedule, match="too large to search"):
        solve(project, start_from=starts, time_limit=0)
