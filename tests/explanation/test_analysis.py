import pytest
from cutset import Activity, InfeasibleSchedule, Project
from cutset.explanation import explain
from cutset.formats import read

from tests.explanation.cases import CLINIC, TANK, TANK_STARTS

ORDERED_BADLY = Project(
    {"crew": 1}, [Activity("a", 3, {"crew": 1}), Activity("b", 1, {"crew": 1}), Activity("c", 4, after=["b"])]
)


def test_a_given_plan_is_explained_without_solving(monkeypatch):
    monkeypatch.delattr("cutset.solver.solve")
    explanation = explain(TANK, TANK_STARTS, savings=False)
    assert (explanation.critical_path, explanation.excess, explanation.savings) == (7, 2, ())
    assert explanation.result.status == "feasible" and not explanation.moved
    assert "lift waits for dig: the crew is fully booked" in str(explanation)
    assert "2 periods longer than the critical path of 7" in str(explanation)


def test_an_infeasible_plan_is_refused():
    with pytest.raises(InfeasibleSchedule, match="'crew' is overloaded"):
        explain(TANK, {**TANK_STARTS, "lift": 3})


def test_needless_waits_are_removed_and_reported():
    explanation = explain(TANK, {**TANK_STARTS, "test": 10, "done": 11}, savings=False)
    assert explanation.result.starts == TANK_STARTS
    assert explanation.moved == {"test": 10, "done": 11}
    assert "2 activities could start earlier" in str(explanation)
    assert "shortens it from 11 to 9" in str(explanation)


def test_a_poor_plan_is_explained_as_it_is_but_savings_start_from_the_best():
    starts = {"a": 0, "b": 3, "c": 4}
    explanation = explain(ORDERED_BADLY, starts, workers=1)
    assert explanation.result.starts == starts and explanation.result.status == "feasible"
    assert explanation.best_makespan == 5
    assert [(saving.periods, saving.proved) for saving in explanation.savings] == [(0, True)]
    assert "Another plan with the same resources takes 5 periods, and is optimal" in str(explanation)


def test_a_lone_milestone():
    explanation = explain(Project({}, [Activity("m", 0)]), workers=1)
    assert [str(link) for link in explanation.chain] == ["m starts with the project"]
    assert explanation.floats == {"m": 0} and explanation.excess == 0


@pytest.mark.parametrize("options", [{"time_limit": -1}, {"method": "magic"}, {"schedules": 0}])
def test_bad_options_are_refused_as_by_solve(options):
    with pytest.raises(ValueError):
        explain(TANK, **options)


def test_the_bundled_workbook_is_the_bundled_table():
    assert read(CLINIC.with_suffix(".xlsx")) == read(CLINIC)
