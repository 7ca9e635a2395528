"""The paper's functions on the wider model, against the oracle."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from cutset import (
    Activity,
    Calendar,
    Infeasible,
    InvalidProject,
    Link,
    Project,
    Reachability,
    earliest_starts,
    extra_relations,
    is_active,
    left_justify,
    neighbourhood,
    parallel_schedule,
    serial_schedule,
)
from cutset.common.conflict import only
from cutset.relations.extra import critical_path
from cutset.relations.paths import latest
from cutset.relations.schedules import justified
from cutset.relations.timing import Timing

from tests import brute

ONE_WAY = brute.ALL - {"max_lags", "cycles"}


def unlimited(project):
    return replace(project, activities=[replace(a, needs={}, deadline=None) for a in project.activities])


def feasible_schedules(features, seeds):
    """For each project that has one, a schedule that random moves have taken far from the best."""
    for seed in range(seeds):
        project, random = brute.random_wide_project(seed, features, size=2 + seed % 4), Random(seed)
        if starts := brute.best_schedule(project):
            for _ in range(25):
                step = random.randint(-2, 5)
                moved = {id: start + step * (random.random() < 0.6) for id, start in starts.items()}
                starts = moved if brute.feasible(project, moved) else starts
            yield project, starts


def active(project, starts):
    return not any(brute.feasible(project, starts | {id: t}) for id in starts for t in range(starts[id]))


def stretched_cycle(seed):
    """Long breaks and long working stretches, in which a cycle can gain for many rounds."""
    random = Random(seed)
    calendars = {
        name: Calendar([(t, t + random.randint(1, 15)) for t in random.sample(range(90), 3)]) for name in "cd"
    }
    names = [None, "c", "d"]
    ids = "xyz"[: random.randint(1, 3)]
    activities = [
        Activity(id, random.randint(0, 9), release=random.randint(0, 20), calendar=random.choice(names))
        for id in ids
    ]
    kinds = ["FS", "SS", "FF", "SF"]
    links = [
        Link(i, j, random.choice(kinds), random.randint(-8, 9), None, random.choice(names))
        for i, j in zip(ids, ids[1:] + ids[0], strict=True)
    ]
    return Project({}, activities, links, calendars=calendars)


@pytest.mark.parametrize("make", [brute.random_wide_project, stretched_cycle])
def test_earliest_and_latest_starts_are_the_extremes_and_a_conflict_is_true(make):
    minimal = 0
    for seed in range(400):
        project = make(seed)
        free = unlimited(project)
        if best := brute.best_schedule(free):
            assert earliest_starts(project) == best and critical_path(project) == free.makespan(best), seed
            end = free.makespan(best) + seed % 40
            last = latest(Timing(free), dict.fromkeys(best, end))
            assert brute.feasible(free, last) and free.makespan(last) <= end
            for id in last:
                later = [replace(a, deadline=end) for a in free.activities]
                later = [replace(a, release=last[id] + 1) if a.id == id else a for a in later]
                assert brute.optimum(replace(free, activities=later)) is None, seed
            continue
        with pytest.raises(Infeasible) as caught:
            earliest_starts(project)
        conflict = caught.value.conflict
        assert brute.optimum(unlimited(only(project, conflict))) is None, seed
        for k in range(len(conflict)) if caught.value.minimal else ():
            minimal += 1
            assert brute.optimum(only(project, conflict[:k] + conflict[k + 1 :])) is not None, seed
    assert minimal > 10


@pytest.mark.parametrize("calendar", [None, "site"])
def test_a_cycle_that_gains_is_found_however_far_the_horizon_is(calendar):
    activities = [Activity("a", 3, calendar=calendar), Activity("b", 1, after=["a"]), Activity("c", 10**11)]
    links = [Link("a", "b", "SS", 0, max_lag=2), Link("b", "c")]
    with pytest.raises(Infeasible) as caught:
        critical_path(Project({}, activities, links, calendars={"site": Calendar([(10**11, 10**11 + 5)])}))
    assert {statement.link for statement in caught.value.conflict} == {links[0], Link("a", "b")}


def test_a_cycle_that_fits_only_over_a_distant_break_goes_there_at_once():
    activities = [Activity("a", 1), Activity("b", 1)]
    links = [Link("a", "b", "SS", 3), Link("a", "b", "SS", 0, 2, "site")]
    project = Project({}, activities, links, calendars={"site": Calendar([(10**11, 10**11 + 5)])})
    assert earliest_starts(project) == {"a": 10**11 - 2, "b": 10**11 + 1}


def test_justifying_gives_an_active_schedule_and_leaves_one_alone():
    seen = Counter()
    for project, starts in feasible_schedules(brute.ALL, 400):
        was_active = active(project, starts)
        assert is_active(project, starts) == was_active == (left_justify(project, starts) == starts)
        moved, hurried = left_justify(project, starts, together=True), justified(project, starts, stop_at=0)
        assert brute.feasible(project, moved) and brute.feasible(project, hurried) and active(project, moved)
        assert all(max(moved[id], hurried[id]) <= starts[id] for id in starts)
        seen[was_active, moved == starts] += 1
    assert len(seen) == 3


@pytest.mark.parametrize("late", [10**9, 10**30])
def test_a_tied_pair_does_not_creep_forward(late):
    activities = [Activity(id, 2, {"crew": 1}) for id in "ab"]
    project = Project({"crew": 1}, activities, [Link("a", "b", "FS", 0, 1)])
    assert left_justify(project, {"a": late, "b": late + 2}) == {"a": 0, "b": 2}


def test_theorem_2_holds_for_every_active_schedule_if_no_link_reaches_back():
    for project, starts in feasible_schedules({"links", "deadlines", "calendars", "lag_calendars"}, 250):
        project = replace(project, links=[link for link in project.links if link.kind[1] == "S"])
        starts = left_justify(project, starts)
        assert left_justify(project, starts, together=True) == starts
        assert earliest_starts(project, extra_relations(project, starts)) == starts


@pytest.mark.parametrize("left_out", [{"cycles", "max_lags"}, {"calendars", "lag_calendars"}])
def test_theorem_2_holds_once_tied_activities_have_moved_together(left_out):
    for project, starts in feasible_schedules(brute.ALL - {"availability"} - left_out, 250):
        starts = left_justify(project, starts, together=True)
        relations, paths = extra_relations(project, starts), Reachability(project)
        assert earliest_starts(project, relations) == starts
        assert relations <= set(paths.coordinates())
        assert all(project.finish(i, starts[i]) <= starts[j] for i in starts for j in starts if paths[i, j])


def test_where_theorem_2_fails_the_cause_is_named():
    activities = [Activity(id, 2, {"crew": 1}) for id in "ab"]
    with pytest.raises(ValueError, match=r"hold each other back.*together=True"):
        extra_relations(Project({"crew": 1}, activities, [Link("b", "a", "SS", -2)]), {"a": 1, "b": 3})
    with pytest.raises(ValueError, match="start of 'a', because a change of availability"):
        extra_relations(Project({"crew": 0}, activities, availability={"crew": {5: 1}}), {"a": 5, "b": 7})


def test_a_path_leads_from_a_finish_to_a_start():
    links = [Link("a", "b", "FF"), Link("b", "c"), Link("c", "d", "SS"), Link("d", "e", "FS", -1)]
    paths = Reachability(Project({}, [Activity(id, 2) for id in "abcde"], links))
    assert {i + j for i in "abcde" for j in "abcde" if paths[i, j]} == {"ac", "ad", "bc", "bd"}


@pytest.mark.parametrize("scheme", [serial_schedule, parallel_schedule])
def test_a_scheme_gives_an_active_schedule_or_names_what_stops_it(scheme):
    seen = Counter()
    for seed in range(300):
        project = brute.random_wide_project(seed, ONE_WAY if seed % 3 else brute.ALL)
        try:
            starts = scheme(project, [a.id for a in project.activities])
        except ValueError as error:
            (word,) = (w for w in ("maximum lag", "cycle", "deadline", "availability") if w in str(error))
            seen[word] += 1
            assert "use solve" in str(error)
        else:
            seen["done"] += 1
            assert brute.feasible(project, starts) and active(project, starts), seed
    assert len(seen) == 5 and seen["done"] > 100


def test_a_neighbourhood_takes_links_that_are_plain_in_all_but_form():
    activities = [Activity(id, 2, {"crew": 1}) for id in "abc"]
    project, starts = Project({"crew": 1}, activities, [Link("a", "b", lag=2)]), {"c": 0, "a": 2, "b": 6}
    assert neighbourhood(project, starts).best() == {"a": 0, "c": 2, "b": 4}


@pytest.mark.parametrize(
    "function", [left_justify, is_active, extra_relations, neighbourhood, serial_schedule, parallel_schedule]
)
def test_a_changed_project_is_checked_again(function):
    project = Project({"crew": 3}, [Activity("a", 1, {"crew": 3})])
    project.resources["crew"] = 2
    with pytest.raises(InvalidProject, match="above its capacity"):
        function(project, {"a": 0})
