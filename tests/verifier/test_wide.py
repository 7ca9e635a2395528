"""CP-SAT on the wider model, against the oracle."""

import pytest
from cutset import Activity, Calendar, Infeasible, Link, NoSchedule, Project, verify
from cutset.verifier import cpsat
from cutset.verifier.cpsat import solve_cpsat
from cutset.verifier.model import IntervalModel

from tests import brute

pytest.importorskip("ortools")

FEATURES = {feature: {feature, "links"} for feature in sorted(brute.ALL)} | {"all": brute.ALL}


def decided(project):
    try:
        result = solve_cpsat(project, workers=1)
    except Infeasible as proof:
        assert (proof.method, proof.project) == ("cpsat", project) and proof.seconds > 0
        return None
    assert brute.feasible(project, result.starts) and result.status == "optimal"
    return result.makespan


@pytest.mark.parametrize("name", FEATURES)
def test_it_finds_the_optimum_or_that_there_is_none(name):
    for seed in range(250 if name == "all" else 20):
        project = brute.random_wide_project(seed, FEATURES[name])
        assert decided(project) == brute.optimum(project), seed


def test_verdicts_turn_exactly_at_the_truth():
    for seed in range(300, 360):
        project = brute.random_wide_project(seed)
        best, none_exists = brute.best_schedule(project), verify(project, None, workers=1)
        assert none_exists.lower_bound is None
        assert none_exists.verdict == ("refuted" if best else "confirmed"), seed
        if best:
            assert brute.feasible(project, none_exists.starts)
            assert verify(project, best, workers=1).verdict == "confirmed"
            too_high = project.makespan(best) + 1
            assert verify(project, None, lower_bound=too_high, workers=1).makespan == too_high - 1


def test_a_project_that_cannot_be_infeasible_gets_a_schedule_in_no_time():
    for seed in range(60):
        project = brute.random_wide_project(seed, brute.ALL - {"max_lags", "cycles", "deadlines"}, size=12)
        last = {r: [*steps.values()][-1] for r, steps in project.availability.items()}
        if all(a.needs.get(r, 0) <= units for a in project.activities for r, units in last.items()):
            assert brute.feasible(project, solve_cpsat(project, time_limit=0, workers=1).starts)


def tied():
    """Its activities cannot run in turn."""
    activities = [Activity(id, 2, {"crew": 1}) for id in "abc"]
    return Project({"crew": 2}, activities, [Link("a", "b", "SS", 0, 0)])


def test_with_no_time_nothing_is_claimed():
    with pytest.raises(NoSchedule) as caught:
        solve_cpsat(tied(), time_limit=0, workers=1)
    assert caught.value.method == "cpsat" and 0 <= caught.value.lower_bound <= 4
    assert verify(tied(), None, time_limit=0, workers=1).verdict == "undecided"


def test_a_start_far_past_the_horizon_is_kept_and_improved():
    late = {"a": 100, "b": 100, "c": 200}
    assert solve_cpsat(tied(), time_limit=0, workers=1, start_from=late).makespan == 202
    assert solve_cpsat(tied(), workers=1, start_from=late).makespan == 4


def test_an_interrupt_before_any_schedule_is_a_plain_one(monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(cpsat.Search, "run", interrupt)
    with pytest.raises(KeyboardInterrupt) as caught:
        solve_cpsat(tied(), workers=1)
    assert caught.type is KeyboardInterrupt


def test_five_years_in_minutes_make_a_small_model():
    day = 24 * 60
    nights = [(d * day + 480, (d + 1) * day) for d in range(5 * 365)]
    activities = [
        Activity(id, 480 * 2 + 60, {"crew": 1}, release=1500 * day, calendar="site") for id in "abc"
    ]
    links = [Link("a", "b", "FS", 90, 600, "site")]
    project = Project({"crew": 1}, activities, links, calendars={"site": Calendar(nights)})
    assert len(IntervalModel(project, 5 * 365 * day).model.proto.variables) < 50
    assert solve_cpsat(project, workers=1).makespan == 1506 * day + 270
