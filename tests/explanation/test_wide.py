"""`explain` on the wider model, against the oracle."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest
from cutset import Activity, Calendar, Infeasible, Link, Project, earliest_starts, explain, read
from cutset.explanation.links import Links
from cutset.explanation.network import build_network

from tests import brute


def explained(seeds, features=brute.ALL):
    for seed in range(seeds):
        project = brute.random_wide_project(seed, features, size=2 + seed % 4)
        if starts := brute.best_schedule(project):
            late = {id: start + 3 for id, start in starts.items()}
            yield project, explain(project, late if brute.feasible(project, late) else starts, savings=False)


def test_each_reason_is_true():
    seen = Counter()
    for project, why in explained(500):
        starts, chain = why.result.starts, why.chain
        assert project.finish(chain[-1].activity, chain[-1].time) == why.result.makespan
        assert all(link.waits_for == before.activity for before, link in pairwise(chain))
        for link in map(Links(project, starts).of, starts):
            seen.update([link.kind, link.points, "break" if link.calendar else "no break"])
            activity = project.activity(link.activity)
            breaks = project.calendars[activity.calendar].breaks if activity.calendar else ()
            earlier = starts | {link.activity: brute.walk(breaks if activity.duration else (), link.time, -1)}
            alone = _only_what_is_named(project, link)
            assert brute.feasible(alone, starts) and not brute.feasible(alone, earlier), link
    kinds = {"start", "release", "precedence", "max_lag", "resource", "availability"}
    assert kinds | {"FS", "SS", "FF", "SF", "break"} <= set(seen) and "idle" not in seen


def _only_what_is_named(project, link):
    id, other = link.activity, link.waits_for
    activities = [
        replace(
            a,
            needs={r: units for r, units in a.needs.items() if r == link.resource},
            after=(),
            lags={},
            release=a.release * (link.kind == "release" and a.id == id),
        )
        for a in project.activities
    ]
    links = [own for own in project.links if link.kind == "own_link" and own.source == own.target == id]
    if link.kind == "precedence":
        links = [Link(other, id, link.points, link.lag, None, link.lag_calendar)]
    if link.kind == "max_lag":
        links = [Link(id, other, link.points, -99, link.lag, link.lag_calendar)]
    return replace(project, activities=activities, links=links or [Link(id, id, "SS")])


def test_every_float_can_be_used_and_no_more():
    slipped = 0
    for project, why in explained(300):
        starts, makespan = why.result.starts, why.result.makespan
        network = build_network(Links(project, starts))
        for id, start in starts.items():
            assert 0 <= why.free_floats[id] <= why.floats[id]
            alone = starts | {id: start + why.free_floats[id]}
            assert brute.feasible(project, alone) and project.makespan(alone) == makespan
            for slip in range(why.floats[id] + 2):
                pushed = brute.best_schedule(_linked(project, network, starts | {id: start + slip}))
                kept = bool(pushed) and project.makespan(pushed) == makespan
                assert kept == (slip <= why.floats[id])
                assert not kept or brute.feasible(project, pushed)
                slipped += kept and slip > 0
    assert slipped > 300


def _linked(project, network, releases):
    """The network alone, without resources."""
    activities = [
        replace(
            a,
            needs={},
            after=[*a.after, *network.added[a.id]],
            release=releases[a.id],
            deadline=min(network.deadlines.get(a.id, 999), 999 if a.deadline is None else a.deadline),
        )
        for a in project.activities
    ]
    return replace(project, activities=activities)


def site():
    return Project(
        {"crew": 1},
        [
            Activity("dig", 2, {"crew": 2}),
            Activity("pour", 2, after=["dig"], calendar="site"),
            Activity("mix", 1),
            Activity("cure", 4),
        ],
        [Link("mix", "pour", "FF", 0, max_lag=3), Link("mix", "cure", "SS", 2, calendar="site")],
        {"crew": {3: 2}},
        {"site": Calendar([(5, 7)])},
    )


def test_the_chain_in_words():
    why = explain(site(), {"dig": 3, "pour": 7, "mix": 5, "cure": 9}, savings=False)
    assert [str(link) for link in why.chain] == [
        "dig waits for the availability to rise at 3: it needs 2 of the crew, and only 1 is free",
        "pour follows its predecessor dig; a break of site then puts its start at 7",
        "mix is held back by a maximum lag: pour finishes at most 3 after it finishes",
        "cure starts after its predecessor mix starts, with a lag of 2 on the calendar site",
    ]
    assert str(why.chain[2]) in str(why)


def test_a_ring_ends_the_chain_and_is_exported_with_release_times(tmp_path):
    activities = [Activity(id, 2, {"crew": 1}) for id in "ab"]
    why = explain(
        Project({"crew": 1}, activities, [Link("b", "a", "SS", -2)]), {"a": 1, "b": 3}, savings=False
    )
    assert [(link.activity, link.waits_for) for link in why.chain] == [("a", "b"), ("b", "a")]
    why.export(tmp_path / "plan.json")
    assert earliest_starts(read(tmp_path / "plan.json")) == {"a": 1, "b": 3}


@pytest.mark.parametrize("suffix", [".json", ".csv"])
@pytest.mark.parametrize("handovers", [False, True])
def test_an_export_keeps_the_meaning_or_is_refused(tmp_path, suffix, handovers):
    features, written = brute.ALL if suffix == ".json" else {"links", "leads", "deadlines"}, 0
    for number, (project, why) in enumerate(explained(60, features)):
        path = tmp_path / f"{number}{suffix}"
        try:
            why.export(path, handovers=handovers)
        except ValueError:
            assert suffix == ".csv" and not path.exists()
            continue
        written += 1
        copy, starts = read(path), why.result.starts
        assert earliest_starts(copy) == starts and brute.feasible(copy, starts)
        for moved in (starts | {id: starts[id] + step} for id in starts for step in (-1, 1, 3)):
            assert brute.feasible(project, moved) or not brute.feasible(copy, moved)
    assert written > 5


def test_a_table_refuses_by_name_what_it_has_no_column_for(tmp_path):
    why = explain(site(), {"dig": 3, "pour": 7, "mix": 5, "cure": 9}, savings=False)
    with pytest.raises(
        ValueError, match=r"maximum lags or changing availability or calendars; export to \.json"
    ):
        why.export(tmp_path / "plan.xlsx")


def test_savings_are_those_of_one_more_unit_at_all_times():
    pytest.importorskip("ortools")
    saved = 0
    for seed in range(50):
        project = brute.random_wide_project(seed, size=4)
        if (best := brute.optimum(project)) is None:
            with pytest.raises(Infeasible):
                explain(project, method="cpsat", workers=1)
            continue
        for saving in explain(project, method="cpsat", workers=1).savings:
            name = saving.resource
            steps = {time: units + 1 for time, units in project.availability.get(name, {}).items()}
            more = replace(
                project,
                resources=project.resources | {name: saving.capacity + 1},
                availability=project.availability | {name: steps},
            )
            assert saving.proved and saving.periods == best - brute.optimum(more), seed
            assert ("at all times" in str(saving)) == bool(steps)
            saved += bool(saving.periods and steps)
    assert saved
