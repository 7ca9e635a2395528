from dataclasses import replace

from cutset import Activity, Project
from cutset.common.result import Progress
from cutset.report.charts import bounds_chart, load_charts
from cutset.report.plan import Plan

from tests.explanation.cases import TANK, TANK_STARTS, result_of


def test_a_load_is_drawn_against_its_capacity():
    project = Project({"crew": 4}, [Activity("a", 2, {"crew": 4}), Activity("b", 6, {"crew": 1}, release=4)])
    (crew,) = load_charts(Plan(result_of(project, {"a": 0, "b": 4})))
    assert (crew.peak, crew.use) == (4, 35)
    assert crew.area == "M0 100V0H20V100H40V75H100V100"
    assert crew.full == "M0 100V0H20V100"


def test_a_brief_peak_survives_in_a_load_with_too_many_steps_to_draw():
    activities = [Activity(f"t{k}", 1, {"crew": 2 if k == 4000 else 1}, release=2 * k) for k in range(8000)]
    result = result_of(Project({"crew": 2}, activities), {a.id: a.release for a in activities})
    (crew,) = load_charts(Plan(result))
    assert crew.full.startswith("M50 100V0H50.05") and crew.area.count("H") <= 2000


def test_the_bounds_meet_in_a_proof():
    chart = bounds_chart(result_of(TANK, TANK_STARTS))
    assert chart.makespan.rpartition("H")[2] == chart.lower_bound.rpartition("H")[2]
    assert chart.logarithmic and [label for _, label in chart.x_ticks] == ["1 ms", "10 ms", "100 ms"]


def test_a_run_with_no_history_or_no_length():
    result = replace(result_of(TANK, TANK_STARTS), seconds=0.0, history=())
    assert bounds_chart(result) is None
    instant = replace(result, history=(Progress(seconds=0.0, makespan=9, lower_bound=9),))
    assert not bounds_chart(instant).logarithmic
