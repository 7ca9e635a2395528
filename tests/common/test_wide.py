"""The wider model, its calendars and its checker, against the oracle in `tests/brute.py`."""

import copy
import pickle
from dataclasses import replace
from itertools import product
from random import Random

import pytest
from cutset import Activity, Calendar, InvalidProject, Link, Project, check
from cutset.common import project as model
from cutset.common.project import checked, horizon

from tests import brute


def site(**changes):
    fields = {
        "resources": {"crew": 4},
        "activities": [
            Activity("pour", 3, {"crew": 3}, deadline=12, calendar="site"),
            Activity("strip", 2, {"crew": 2}, lags={"pour": 1}),
        ],
        "links": [Link("pour", "strip", "FS", 2, max_lag=6)],
        "availability": {"crew": {10: 2, 15: 4}},
        "calendars": {"site": Calendar([(5, 7), (12, 14)])},
    }
    return Project(**fields | changes)


def test_the_oracle_agrees_with_trying_every_start():
    for seed in range(1, 80):
        project = brute.random_wide_project(seed, size=3 if seed % 40 == 0 else 2)
        ids = [a.id for a in project.activities]
        times = product(range(brute.far_enough(project) + 1), repeat=len(ids))
        schedules = sorted((dict(zip(ids, starts, strict=True)) for starts in times), key=project.makespan)
        best = next((starts for starts in schedules if not check(project, starts)), None)
        assert brute.optimum(project) == (best and project.makespan(best)), seed


def test_the_checker_agrees_with_the_oracle_and_no_optimum_is_past_the_horizon():
    kinds, infeasible = set(), 0
    for seed in range(500):
        project, random = brute.random_wide_project(seed), Random(seed)
        best = brute.best_schedule(project)
        infeasible += best is None
        assert horizon(project) < brute.far_enough(project)
        assert best is None or (not check(project, best) and project.makespan(best) <= horizon(project))
        for _ in range(10):
            starts = dict(best or {a.id: random.randint(0, 12) for a in project.activities})
            starts[random.choice(list(starts))] += random.randint(-3, 4)
            violations = check(project, starts)
            assert brute.feasible(project, starts) == (not violations), (seed, starts)
            kinds |= {violation.kind for violation in violations}
    assert kinds == {"release", "deadline", "calendar", "precedence", "max_lag", "resource"}
    assert 75 < infeasible < 175


def test_a_calendar_moves_time_as_a_walk_does():
    for seed in range(60):
        random = Random(seed)
        begins = [random.randint(-6, 12) for _ in range(random.randint(0, 5))]
        breaks = tuple((begin, begin + random.randint(0, 4)) for begin in begins)
        calendar = Calendar(breaks)
        for time in range(-9, 19):
            assert calendar.worked(time + 1) - calendar.worked(time) == brute.works(breaks, time)
            assert calendar.resume(time) == next(t for t in range(time, 30) if brute.works(breaks, t))
            for periods in range(-5, 6):
                assert calendar.shift(time, periods) == brute.walk(breaks, time, periods)


def test_breaks_that_overlap_touch_or_are_empty_have_their_obvious_meaning():
    assert Calendar([(8, 9), (1, 4), [2, 3], (4, 5), (6, 6)]) == Calendar([(1, 5), (8, 9)])


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Calendar([(7, 5)]), "from 7 to 5 ends before it begins"),
        (lambda: Calendar([5, 7]), "a pair of times"),
        (lambda: Calendar([(1, 2.5)]), "fractional"),
        (lambda: Calendar({1: 2}), "a list of pairs"),
        (lambda: Link("a", "b", lag=3, max_lag=2), "maximum lag 2 is below the lag 3"),
        (lambda: Link("a", "b", "XS"), "FS, SS, FF or SF"),
        (lambda: Link("a", "b", lag=-(10**13)), "outside the limits"),
        (lambda: Link("a", 2), "target must be a non-empty string"),
        (lambda: Activity("a", 1, deadline="soon"), "deadline must be a whole number"),
        (lambda: site(links=[Link("pour", "paint")]), "unknown activity 'paint'"),
        (lambda: site(links=[Link("pour", "strip", calendar="moon")]), "unknown calendar 'moon'"),
        (lambda: site(links=[("pour", "strip")]), "not a Link"),
        (lambda: site(calendars={}), "'pour': unknown calendar 'site'"),
        (lambda: site(calendars={"site": [(5, 7)]}), "not a Calendar"),
        (lambda: site(availability={"crane": {1: 1}}), "'crane': unknown resource"),
        (lambda: site(availability={"crew": {1: -1}}), "negative"),
        (lambda: site(availability={"crew": [(1, 1)]}), "must map times to units"),
        (lambda: site(availability={"crew": {10**12: 1}}), "the limit is 1,000,000,000,000"),
        (lambda: site(links=[], activities=[Activity("a", 1, after=["a"])]), "cycle"),
    ],
)
def test_a_misfit_is_named(build, words):
    with pytest.raises(InvalidProject, match=words):
        build()


@pytest.mark.parametrize(
    ("limit", "words"), [("MAX_LINKS", "links"), ("MAX_BREAKS", "breaks"), ("MAX_CHANGES", "changes")]
)
def test_links_breaks_and_changes_have_limits(monkeypatch, limit, words):
    monkeypatch.setattr(model, limit, 2)
    site()
    monkeypatch.setattr(model, limit, 1)
    with pytest.raises(InvalidProject, match=f"2 .*{words}.*the limit is 1"):
        site()


def test_what_cannot_be_scheduled_is_still_a_project():
    activities = [Activity("a", 5, {"crew": 9}, release=4, deadline=2), Activity("b", 1)]
    project = site(activities=activities, links=[Link("a", "b"), Link("b", "a")])
    assert brute.optimum(project) is None


@pytest.mark.parametrize("clone", [lambda p: pickle.loads(pickle.dumps(p)), copy.deepcopy, replace])
def test_a_copy_is_equal_and_needs_no_second_check(clone):
    project = clone(site())
    assert project == site() and hash(project) == hash(site())
    assert checked(project) is project
    assert project.finish("pour", 4) == 9


def test_replace_keeps_the_other_fields_and_checks_the_new_one():
    assert replace(site(), resources={"crew": 5}) == site(resources={"crew": 5}) != site()
    with pytest.raises(InvalidProject, match="unknown resource"):
        replace(site(), resources={})


PARTS = {
    "resources": lambda p: (p.resources, "crew"),
    "needs": lambda p: (p.activities[0].needs, "crew"),
    "lags": lambda p: (p.activities[1].lags, "pour"),
    "availability": lambda p: (p.availability["crew"], 3),
}


@pytest.mark.parametrize("part", PARTS.values(), ids=PARTS)
def test_a_change_after_construction_is_checked(part):
    project = site()
    mapping, key = part(project)
    mapping[key] = 2.0
    fresh = checked(project)
    assert type(part(fresh)[0][key]) is int and fresh == project
    assert list(fresh.availability["crew"]) == sorted(project.availability["crew"])
    for wrong in (-1, 1.5, "2", None, object()):
        mapping[key] = wrong
        with pytest.raises(InvalidProject):
            checked(project)


@pytest.mark.parametrize("calendars", [{}, {"site": [(5, 7)]}])
def test_a_calendar_that_was_taken_away_or_spoiled_is_noticed(calendars):
    project = site()
    project.calendars.clear()
    project.calendars.update(calendars)
    with pytest.raises(InvalidProject, match="calendar"):
        checked(project)
