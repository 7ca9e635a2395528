from dataclasses import replace
from random import Random

import cutset
import numpy as np
import pytest
from cutset import Activity, Project, Reachability
from cutset.bnb.energy.engine import EnergyEngine
from cutset.bnb.energy.relaxation import Relaxation
from cutset.bnb.energy.sets import MAX_WEIGHT, Sets, offer, search
from cutset.bnb.energy.trial import OPEN, REFUTED, Trial
from cutset.kernel.budget import Budget, Limits
from cutset.kernel.encoding import Encoding
from cutset.kernel.jit import Stopwatch, kernel
from cutset.kernel.run import Run
from cutset.solver import shares

from tests import naive


def new_run(encoding):
    """It knows only the critical path, and no schedule that would keep a false deadline from being tried."""
    net = encoding.network
    run = Run(net, Budget(Limits(), net, Stopwatch()))
    run.lower = net.critical_path
    return run


def bound(project):
    encoding = Encoding(project)
    run = new_run(encoding)
    if EnergyEngine.suits(run.net):
        engine = EnergyEngine(run)
        while not (engine.finished or run.over):
            run.turn(engine, 1000)
    return run.lower * encoding.unit


def verdict(trial, deadline, *intervals):
    trial.start(deadline, *intervals)
    while (outcome := trial.advance(1000)) == OPEN:
        pass
    return outcome


VARIANTS = {
    "plain": lambda project, seed: project,
    "huge amounts": lambda project, seed: naive.rescaled(project, amount=8 * 10**10),
    "odd times": naive.with_odd_times,
    "huge times": lambda project, seed: naive.with_odd_times(naive.rescaled(project, time=10**7), seed),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_bound_is_never_above_the_optimum_and_mostly_meets_it(variant):
    above_the_path = met = 0
    for seed in range(150):
        project = VARIANTS[variant](naive.random_project(seed), seed)
        encoding, found, optimum = Encoding(project), bound(project), naive.optimum(project)
        assert found <= optimum, seed
        if optimum > encoding.network.critical_path * encoding.unit:
            above_the_path += 1
            met += found >= 0.999 * optimum
    assert met > above_the_path / 2 > 10


def test_no_deadline_that_the_tree_can_meet_is_refuted():
    for seed in range(40):
        project = naive.hard_project(seed, 14)
        encoding, result = Encoding(project), cutset.solve(project, "bnb", workers=1)
        assert result.lower_bound == result.makespan
        trial = Trial(Relaxation(encoding.network))
        for extra, intervals in ((3, 100), (0, 100), (1, 2), (0, 1), (0, 5)):
            assert verdict(trial, result.makespan // encoding.unit + extra, intervals) != REFUTED, seed


def feasible_sets(project, activities):
    """The positions of activities, in rising order."""
    paths = Reachability(project)

    def grow(chosen, free):
        for k in range(chosen[-1] + 1 if chosen else 0, len(activities)):
            new, left = activities[k], {r: c - activities[k].needs.get(r, 0) for r, c in free.items()}
            linked = any(paths[activities[i].id, new.id] or paths[new.id, activities[i].id] for i in chosen)
            if min(left.values()) >= 0 and not linked:
                yield [*chosen, k]
                yield from grow([*chosen, k], left)

    return list(grow([], project.resources))


def crowded(seed, size, resources):
    """Two to four at a time, some of them released late."""
    random = Random(seed)
    project = naive.hard_project(seed, size)
    names = [f"r{k}" for k in range(resources)]
    return Project(
        dict.fromkeys(names, 1009 if seed % 2 else 17),
        [
            replace(
                a,
                needs={r: random.randint(3, 10) * (59 if seed % 2 else 1) + seed % 2 * k for r in names},
                release=random.choice([0, 0, size]),
            )
            for k, a in enumerate(project.activities)
        ],
    )


@pytest.mark.parametrize(("size", "resources"), [(12, 1), (25, 2), (64, 3), (70, 3), (135, 10)])
def test_a_refutation_holds_for_every_set_that_can_run_together(size, resources):
    checked = 0
    for seed in range(2):
        project = crowded(seed, size, resources)
        encoding = Encoding(project)
        net, deadline = encoding.network, bound(project) // encoding.unit - 1
        if deadline < net.critical_path:
            continue
        checked += 1
        trial = Trial(Relaxation(net))
        assert verdict(trial, deadline) == REFUTED
        weight, (length, first, last) = trial.sets.weight, trial.windows
        assert weight @ net.duration > trial.scale @ length
        for chosen in feasible_sets(project, sorted(project.activities, key=lambda a: encoding.number[a.id])):
            scales = trial.scale[first[chosen].max() : last[chosen].min() + 1]
            assert np.all(weight[chosen].sum() <= scales), seed
    assert checked


@pytest.mark.parametrize("intervals", [1, 3, 100])
def test_every_schedule_keeps_to_the_windows(intervals):
    for seed in range(150):
        project = naive.random_project(seed)
        encoding, timed = Encoding(project), [a for a in project.activities if a.duration]
        if not (timed and EnergyEngine.suits(encoding.network)):
            continue
        relaxation = Relaxation(encoding.network)
        timed.sort(key=lambda a: encoding.number[a.id])
        for starts in naive.active_schedules(project)[:20]:
            length, first, last = relaxation.windows(project.makespan(starts) // encoding.unit, intervals)
            cuts = (relaxation.head.min() + np.concatenate([[0], length.cumsum()])) * encoding.unit
            assert len(length) <= intervals
            for a, opens, closes in zip(timed, cuts[first], cuts[last + 1], strict=True):
                assert opens <= starts[a.id] <= closes - a.duration, seed


def test_windows_show_time_that_is_lost_at_both_ends():
    """Six need 30 periods, two at a time, and only a seventh can use the 5 before them and the 4 after."""
    six = [Activity(str(k), 10, {"crew": 4}, ["open"]) for k in range(6)]
    ends = [Activity("open", 5), Activity("close", 4, after=[a.id for a in six])]
    assert bound(Project({"crew": 11}, [*six, *ends, Activity("free", 13, {"crew": 4})])) == 41


def test_a_turn_stays_within_its_placements():
    run = new_run(Encoding(cutset.generate(100, resource_factor=1, resource_strength=0.3, seed=1)))
    engine, least = EnergyEngine(run), EnergyEngine.least(run.net).placements
    for placements in [least, least + 1000, 2 * least] * 10:
        used, nodes = engine.step(10**9, placements, 0)
        assert 0 < used <= placements and not nodes


def test_the_default_method_has_it_only_in_long_runs_and_repeats_itself(monkeypatch):
    project = cutset.generate(100, resource_factor=1, resource_strength=0.1, seed=0)
    monkeypatch.setattr(shares, "ENERGY_AFTER", 20_000)
    without = cutset.solve(project, schedules=20_000, workers=1)
    monkeypatch.setattr(shares, "ENERGY_AFTER", 100)
    monkeypatch.setattr(shares, "ENERGY", 10)
    first, second = (cutset.solve(project, schedules=40_000, workers=1) for _ in range(2))
    assert without.lower_bound < first.lower_bound <= bound(project)
    assert (first.starts, first.schedules) == (second.starts, second.schedules)
    assert first.schedules <= 40_000


@pytest.mark.parametrize("name", ["j6013_1", "j12056_1"])
def test_published_bounds_are_nearly_reached_and_not_passed(data, name):
    rows = (line.split(",") for line in (data / "bounds.csv").read_text().splitlines())
    folder, _, _, lower, upper = next(row for row in rows if row[1] == f"{name}.sm")
    assert 0.95 * int(lower) <= bound(cutset.read(data / folder / f"{name}.sm")) <= int(upper)


@kernel
def search_among_all(sets, leader, scale, steps):
    sets.ranked = 0
    for j in range(len(sets.weight)):
        if sets.weight[j] and sets.overlap[leader, j]:
            offer(sets, j)
    return search(sets, leader, scale, steps)


@pytest.mark.parametrize(("size", "resources"), [(10, 1), (30, 4), (100, 2)])
def test_the_search_finds_the_heaviest_set_under_any_weights(size, resources):
    project, random = crowded(0, size, resources), np.random.default_rng(0)
    encoding = Encoding(project)
    sets = Sets(Relaxation(encoding.network))
    activities = sorted(project.activities, key=lambda a: encoding.number[a.id])
    every = [chosen for chosen in feasible_sets(project, activities) if 0 in chosen]
    for most in [1, 3, 100, MAX_WEIGHT] * 5:
        sets.weight[:] = random.integers(0, most + 1, size)
        heaviest = max(sets.weight[chosen].sum() for chosen in every)
        assert search_among_all(sets, 0, int(heaviest), 10**6) and not sets.count
        assert search_among_all(sets, 0, int(heaviest) // 2 - 1, 10**6)
        found = sorted(sets.heaviest[: sets.count])
        assert found in every and sets.weight[found].sum() == heaviest
