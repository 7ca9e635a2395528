"""One suite of behaviours, run over the methods."""

import csv
import math
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import cutset
import pytest
from cutset import Activity, InfeasibleSchedule, Interrupted, Project, check, generate, is_active, solve
from cutset.solver import METHODS, lower_bound

from tests import naive

OURS = ["hybrid", "bnb", "scatter"]
HARD = generate(120, resource_factor=1, resource_strength=0.1, seed=1)


@pytest.fixture(params=METHODS)
def method(request):
    if request.param == "cpsat":
        pytest.importorskip("ortools")
    return request.param


def test_small_projects_get_the_brute_force_optimum(method):
    for seed in range(40 if method == "cpsat" else 300):
        project = naive.random_project(seed)
        limit = {"schedules": 2000} if method == "scatter" else {}
        result = solve(project, method, workers=1 + seed % 2, **limit)
        assert result.lower_bound <= result.makespan == naive.optimum(project), seed
        assert result.status == "optimal" or method == "scatter"
        assert naive.is_active(project, result.starts)
        assert (
            cutset.earliest_starts(project, cutset.extra_relations(project, result.starts)) == result.starts
        )


@pytest.mark.parametrize(
    ("project", "makespan"),
    [
        (Project({}, [Activity("only", 4, release=3)]), 7),
        (Project({"crew": 1}, [Activity("m", 0, {"crew": 9})]), 0),
        (Project({"crew": 0}, [Activity("m", 0, {"crew": 9}, release=5), Activity("a", 2)]), 5),
        (
            Project({"crew": 3}, [Activity(id, 3 * 10**11 + k, {"crew": 2}) for k, id in enumerate("abc")]),
            9 * 10**11 + 3,
        ),
    ],
)
def test_edge_cases(method, project, makespan):
    result = solve(project, method)
    assert (result.status, result.makespan) == ("optimal", makespan)


def test_the_quick_bound_is_valid():
    for seed in range(200):
        project = naive.random_project(seed)
        assert lower_bound(project) <= naive.optimum(project), seed


def test_a_stopped_run_has_a_schedule_and_a_valid_bound():
    for seed in range(30):
        project = naive.hard_project(seed, 14)
        best = solve(project, "bnb", time_limit=math.inf).makespan
        for method in OURS:
            for limit in ({"nodes": seed * 7}, {"schedules": 1 + seed * 9}, {"time_limit": 0}):
                result = solve(project, method, **limit)
                assert result.lower_bound <= best <= result.makespan
                assert (result.status == "optimal") == (result.lower_bound == result.makespan)


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("method", OURS)
def test_no_budget_is_exceeded_and_most_of_it_is_used(method, workers):
    for schedules in (1, 2, 3, 4, 5, 17, 60, 100, 1000, 5000):
        used = solve(HARD, method, schedules=schedules, workers=workers).schedules
        assert 0.9 * schedules - 4 <= used <= schedules
    for nodes in (0, 1, 2, 50, 3000):
        assert solve(HARD, method, nodes=nodes, workers=workers).nodes <= nodes


@pytest.mark.parametrize("limit", [{"schedules": 3000}, {"nodes": 5000}])
@pytest.mark.parametrize("method", OURS)
def test_a_seed_and_a_budget_fix_the_result(method, limit):
    def outcome(seed):
        result = solve(HARD, method, seed=seed, workers=1, **limit)
        return result.starts, result.lower_bound, result.schedules, result.nodes

    assert outcome(5) == outcome(5) != outcome(6)


def test_the_result_is_never_worse_than_the_start(method):
    good = solve(HARD, schedules=5000, workers=1)
    limit = {"time_limit": 0.2} if method == "cpsat" else {"schedules": 1}
    assert solve(HARD, method, start_from=good.starts, **limit).makespan <= good.makespan
    late = {id: start + 10**15 for id, start in good.starts.items()}
    result = solve(HARD, method, start_from=late, **limit)
    assert result.makespan <= good.makespan and is_active(HARD, result.starts)


def test_an_infeasible_start_is_refused_with_its_violations(method):
    starts = cutset.earliest_starts(HARD)
    with pytest.raises(InfeasibleSchedule) as refusal:
        solve(HARD, method, start_from=starts)
    assert refusal.value.violations == check(HARD, starts)


def test_the_callback_hears_each_improvement_and_the_history_keeps_them(method):
    heard = []
    result = solve(naive.hard_project(3, 12), method, schedules=20_000, callback=heard.append, workers=1)
    assert heard and heard == list(result.history)[: len(heard)]
    assert (result.history[-1].makespan, result.history[-1].lower_bound) == (
        result.makespan,
        result.lower_bound,
    )
    for before, after in pairwise(result.history):
        assert (after.makespan, -after.lower_bound) < (before.makespan, -before.lower_bound)
        assert after.lower_bound >= before.lower_bound


@pytest.mark.parametrize("workers", [1, 2])
def test_the_callback_can_stop_the_run(method, workers):
    heard = []
    result = solve(
        HARD, method, math.inf, workers=workers, callback=lambda p: heard.append(p) or len(heard) == 3
    )
    assert len(heard) == 3 and result.status == "feasible"


@pytest.mark.parametrize("method", OURS)
def test_an_error_in_the_monitor_reaches_the_caller(method):
    def monitor(progress):
        if progress.seconds > 0.05:
            raise LookupError

    with pytest.raises(LookupError):
        solve(HARD, method, math.inf, workers=2, monitor=monitor)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("method", OURS)
def test_ctrl_c_carries_the_best_schedule(method, workers):
    sent = []

    def monitor(progress):
        if progress.seconds > 0.05 and not sent:
            sent.append(progress.makespan)
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(Interrupted) as interrupt:
        solve(HARD, method, math.inf, workers=workers, monitor=monitor)
    assert interrupt.value.result.makespan <= sent[0]
    assert check(HARD, interrupt.value.result.starts) == []


def test_concurrent_calls_do_not_disturb_each_other():
    def starts(seed):
        return solve(HARD, schedules=3000, seed=seed, workers=1).starts

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(starts, range(8))) == [starts(seed) for seed in range(8)]


@pytest.mark.parametrize("method", ["hybrid", "bnb"])
def test_a_large_project_whose_optimum_is_known_by_construction(method):
    parts = [naive.random_project(seed) for seed in range(25)]
    result = solve(naive.in_series(parts), method, time_limit=math.inf)
    assert (result.status, result.makespan) == ("optimal", sum(map(naive.optimum, parts)))


@pytest.mark.parametrize("method", OURS)
def test_the_stated_limits(method):
    project = generate(10_000, resources=100, resource_factor=0.03, max_duration=10**6)
    assert solve(project, method, schedules=40, nodes=20_000).makespan > 10**7


@pytest.mark.parametrize(
    "arguments",
    [
        {"method": "best"},
        {"time_limit": -1},
        {"time_limit": math.nan},
        {"schedules": 0},
        {"nodes": 1.5},
        {"workers": 0},
        {"seed": "x"},
    ],
)
def test_a_bad_argument_is_named(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        solve(HARD, **arguments)


def published(data, name, step=1):
    with open(data / "bounds.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["set"] == name][::step]
    return [
        (cutset.read(data / name / r["instance"]), int(r["lower_bound"]), int(r["upper_bound"])) for r in rows
    ]


@pytest.mark.parametrize("method", ["bnb", "hybrid"])
@pytest.mark.parametrize(("name", "count"), [("j30", 480), ("patterson", 110)])
def test_the_published_optima_are_proved(data, name, count, method):
    instances = published(data, name)
    assert len(instances) == count
    for project, _, optimum in instances:
        result = solve(project, method, time_limit=math.inf)
        assert (result.status, result.makespan) == ("optimal", optimum)


@pytest.mark.parametrize("name", ["j60", "j120", "cv", "rg300"])
def test_no_published_bound_is_contradicted(data, name):
    for project, lower, upper in published(data, name, 7):
        result = solve(project, schedules=2000, workers=1)
        assert result.lower_bound <= upper and result.makespan >= lower


@pytest.mark.parametrize("workers", [2, 4])
def test_threads_use_up_a_budget_in_nodes(workers):
    assert 199_000 < solve(naive.hard_project(1, 60), "bnb", nodes=200_000, workers=workers).nodes <= 200_000


def test_a_tree_that_rejects_most_of_its_alternatives_goes_on():
    activities = [Activity(f"a{k}", 11, {"crew": 1}) for k in range(14)]
    activities += [Activity(f"b{k}", 10, {"crew": 5, "crane": 1}) for k in range(5)]
    result = solve(Project({"crew": 24, "crane": 2}, activities), "bnb", nodes=10**6, workers=1)
    assert result.status == "optimal" or result.nodes == 10**6


def test_a_tree_with_far_more_lags_than_activities_gets_its_turn():
    lags = {str(k): 1 + k % 3 for k in range(100)}
    activities = [
        Activity(str(k), 1 + k % 9, {"x": 3 + k % 5}, lags=lags if k >= 100 else {}) for k in range(200)
    ]
    assert solve(Project({"x": 10}, activities), "bnb", nodes=100, workers=1).nodes == 100


def test_a_change_to_a_project_is_checked_before_it_is_solved(method):
    project = Project({"crew": 6}, [Activity(id, 2, {"crew": 3}) for id in "ab"])
    project.resources["crew"] = 2
    with pytest.raises(cutset.InvalidProject, match="above its capacity"):
        solve(project, method)
    project.resources["crew"] = 3
    project.activity("b").lags["a"] = 5
    assert solve(project, method, schedules=100).makespan == 9


@pytest.mark.parametrize("method", OURS)
def test_a_decoding_with_no_time_left_hurries_and_the_bound_counts_the_work(method, monkeypatch):
    project = generate(400, resource_factor=0.5, resource_strength=0, network_complexity=0, max_duration=999)
    careful = solve(project, method, time_limit=0)
    monkeypatch.setattr("cutset.kernel.run._WORDS_A_SECOND", 1000)
    hurried = solve(project, method, time_limit=0)
    assert is_active(project, careful.starts) and not is_active(project, hurried.starts)
    assert solve(project, method, time_limit=0, start_from=careful.starts).makespan <= careful.makespan
    work = {r: sum(a.duration * a.needs.get(r, 0) for a in project.activities) for r in project.resources}
    assert hurried.lower_bound >= max(work[r] / units for r, units in project.resources.items())
