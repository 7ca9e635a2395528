import threading
from itertools import pairwise

import pytest
from cutset import Activity, InfeasibleSchedule, Interrupted, Project, check
from cutset.common.generator import generate
from cutset.verifier.cpsat import solve_cpsat
from cutset.verifier.model import IntervalModel

from tests.verifier.cases import TANK_BEST, awkward, best_by_enumeration, hard, serial_schedule, tank

pytest.importorskip("ortools")


@pytest.mark.parametrize("seed", range(100, 120))
def test_it_proves_the_enumerated_optimum(seed):
    project = awkward(seed)
    result = solve_cpsat(project, workers=1 + seed % 2, seed=seed)
    assert check(project, result.starts) == []
    assert (result.status, result.makespan) == ("optimal", project.makespan(best_by_enumeration(project)))


@pytest.mark.parametrize("duration", [0, 4])
def test_a_project_of_one_activity(duration):
    result = solve_cpsat(Project({}, [Activity("only", duration)]), workers=1)
    assert (result.status, result.starts, result.makespan) == ("optimal", {"only": 0}, duration)


def test_with_no_time_it_still_has_a_schedule():
    result = solve_cpsat(hard(), time_limit=0, workers=1)
    assert check(hard(), result.starts) == []
    assert result.status == "feasible"


def test_the_result_is_never_worse_than_the_start():
    project = generate(25, seed=2)
    start = serial_schedule(project, project.activities)
    assert solve_cpsat(project, time_limit=0, workers=1, start_from=start).makespan == project.makespan(start)
    assert solve_cpsat(tank(), workers=1, start_from=TANK_BEST).status == "optimal"


def test_an_infeasible_start_is_refused():
    with pytest.raises(InfeasibleSchedule):
        solve_cpsat(tank(), workers=1, start_from=TANK_BEST | {"lift": 0})


def test_each_report_is_an_improvement_and_is_kept_in_the_history():
    reports = []
    result = solve_cpsat(tank(), workers=1, report=reports.append)
    assert tuple(reports) == result.history
    assert (reports[-1].makespan, reports[-1].lower_bound) == (7, 7)
    for old, new in pairwise(reports):
        assert old.lower_bound <= new.lower_bound and new.makespan <= old.makespan
        assert new.makespan - new.lower_bound < old.makespan - old.lower_bound


def test_a_report_stops_the_run():
    result = solve_cpsat(hard(), workers=1, report=lambda progress: progress.schedules >= 1)
    assert (result.schedules, result.status) == (1, "feasible")


def raise_at_first_schedule(error):
    def report(progress):
        if progress.schedules:
            raise error

    return report


def test_an_error_in_a_report_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve_cpsat(hard(), workers=1, report=raise_at_first_schedule(ZeroDivisionError))


def test_an_interrupt_carries_the_best_schedule():
    with pytest.raises(Interrupted) as caught:
        solve_cpsat(hard(), workers=1, report=raise_at_first_schedule(KeyboardInterrupt))
    result = caught.value.result
    assert check(hard(), result.starts) == []
    assert result.makespan < result.history[0].makespan


def test_a_huge_seed_is_accepted():
    assert solve_cpsat(tank(), workers=1, seed=2**70).makespan == 7


def test_with_no_time_no_model_is_built(monkeypatch):
    monkeypatch.delattr(IntervalModel, "_new_work")
    assert solve_cpsat(tank(), time_limit=0, workers=1).status == "feasible"


def test_a_solver_that_ignores_its_limit_is_left_behind(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr("ortools.sat.python.cp_model.CpSolver.solve", lambda *_: released.wait(60))
    monkeypatch.setattr("ortools.sat.python.cp_model.CpSolver.status_name", lambda *_: "INFEASIBLE")
    result = solve_cpsat(tank(), time_limit=0.05, workers=1)
    released.set()
    assert (result.lower_bound, check(tank(), result.starts)) == (0, [])
