from dataclasses import replace
from datetime import date, timedelta

import pytest
from cutset import Activity, Calendar, Project
from cutset.common.result import Progress
from cutset.report.bars import Gantt
from cutset.report.bounds_chart import bounds_chart
from cutset.report.layout import Layout
from cutset.report.load_charts import load_charts

from tests.explanation.cases import TANK, TANK_STARTS, lanes, result_of
from tests.report.cases import SITE_RESULT, levelled, march, office, under_way


def loads_of(result):
    layout = Layout(result)
    return load_charts(layout, Gantt(layout, []).axis)


def test_a_load_is_drawn_against_its_capacity():
    project = Project({"crew": 4}, [Activity("a", 2, {"crew": 4}), Activity("b", 6, {"crew": 1}, release=4)])
    (crew,) = loads_of(result_of(project, {"a": 0, "b": 4}))
    assert (crew.peak, crew.use) == ("4", 35)
    assert crew.area == "M0 100V0H20V100M40 100V75H100V100"
    assert crew.full == "M0 100V0H20V100"


def test_a_brief_peak_survives_in_a_load_with_too_many_steps_to_draw():
    activities = [Activity(f"t{k}", 1, {"crew": 2 if k == 4000 else 1}, release=2 * k) for k in range(8000)]
    result = result_of(Project({"crew": 2}, activities), {a.id: a.release for a in activities})
    (crew,) = loads_of(result)
    assert crew.full == "M49.9969 100V0H50.0469V100" and crew.area.count("H") <= 2000


def test_the_bounds_meet_in_a_proof():
    chart = bounds_chart(result_of(TANK, TANK_STARTS))
    assert chart.makespan.rpartition("H")[2] == chart.lower_bound.rpartition("H")[2]
    assert chart.logarithmic and [label for _, label in chart.x_ticks] == ["1 ms", "10 ms", "100 ms"]


def test_a_run_with_no_history_or_no_length():
    result = replace(result_of(TANK, TANK_STARTS), seconds=0.0, history=())
    assert bounds_chart(result) is None
    instant = replace(result, history=(Progress(seconds=0.0, makespan=9, lower_bound=9),))
    assert not bounds_chart(instant).logarithmic


def chart_of(result, start_date=None):
    layout = Layout(result, start_date)
    gantt = Gantt(layout, layout.shown)
    return gantt, {bar.row.id: bar for bar in gantt.bars}


def in_units(gantt, *places):
    return [round(place * gantt.axis.length / 100, 2) for place in places]


def test_the_capacity_line_follows_availability():
    (crew,) = loads_of(SITE_RESULT)
    assert (crew.capacity, crew.line) == ("2 to 4", "M0 0H75V50H91.6667V0H100")
    assert crew.use == 100 * (12 + 12 + 3) // (10 * 4 + 2 * 2)


def test_a_load_is_full_at_what_is_there_then():
    project = Project({"crew": 4}, [Activity("a", 4, {"crew": 2})], availability={"crew": {1: 2, 2: 8}})
    (crew,) = loads_of(result_of(project, {"a": 0}))
    assert crew.full == "M25 100V75H50V100"


def test_loads_are_in_the_users_units_and_idle_resources_are_left_out():
    loads = loads_of(levelled(under_way()))
    assert [(c.resource, c.capacity, c.peak) for c in loads] == [
        ("Ann", "1", "0.5"),
        ("Bo", "1", "1"),
        ("porters", "2", "2"),
    ]


def test_a_bar_spans_its_pauses():
    gantt, bars = chart_of(SITE_RESULT)
    pour = bars["pour"]
    assert in_units(gantt, pour.left, *pour.pauses[0], pour.right, pour.deadline) == [3, 5, 7, 9, 10]
    assert not bars["watch"].pauses


def test_a_dated_chart_is_drawn_in_calendar_days():
    gantt, bars = chart_of(levelled(office()))
    carry, wire = bars["6"], bars["7"]
    assert in_units(gantt, carry.left, carry.right, *carry.baseline) == [4, 10, 2, 5]
    assert in_units(gantt, wire.left, wire.right, wire.latest, bars["8"].deadline) == [7, 7.5, 10, 12]
    assert in_units(gantt, *gantt.weekends[0], *gantt.holidays[0]) == [5, 7, 8, 9]


def test_progress_and_time_away():
    gantt, bars = chart_of(levelled(under_way(), away={"porters": march(5)}))
    assert bars["2"].kind == "finished"
    assert in_units(gantt, bars["3"].left, bars["3"].done, gantt.status, bars["3"].right) == [1, 2, 2, 3]
    assert in_units(gantt, *bars["6"].pauses[0]) == [4, 5]


def test_dates_far_from_the_plan_do_not_squeeze_it():
    far = date(2030, 1, 1)
    gantt, bars = chart_of(levelled(office(task8={"deadline": far, "start": far, "finish": far})))
    assert gantt.axis.length == 10 and bars["8"].deadline is bars["8"].baseline is None


def test_a_summarys_deadline_is_marked_on_it_and_on_the_tasks_that_miss_it():
    _, bars = chart_of(levelled(office(task4={"deadline": march(8)})))
    assert [id for id, bar in bars.items() if bar.deadline is not None] == ["4", "6", "8"]


def test_many_breaks_under_many_bars_stay_small():
    calendar = Calendar([(3 * k + 2, 3 * k + 3) for k in range(20_000)])
    activities = [Activity(str(k), 39_000, calendar="c") for k in range(200)]
    project = Project({}, activities, calendars={"c": calendar})
    _, bars = chart_of(result_of(project, {a.id: 0 for a in activities}))
    assert 10_000 < sum(len(bar.pauses) for bar in bars.values()) <= 50_000


def test_the_axis_marks_mondays():
    gantt, _ = chart_of(lanes(80), "2027-03-03")
    days = [march(3) + timedelta(in_units(gantt, place)[0]) for place, _ in gantt.axis.ticks(10)]
    assert {day.weekday() for day in days} == {0} and gantt.axis.ticks(10)[0][1] == "8 Mar 2027"


@pytest.mark.parametrize("days", [1, 4, 11, 60, 100, 400, 3000, 1_000_000])
def test_an_axis_of_any_length_has_a_few_ticks(days):
    gantt, _ = chart_of(result_of(Project({}, [Activity("a", days)]), {"a": 0}), "2027-03-03")
    places = [place for place, _ in gantt.axis.ticks(8)]
    assert (
        min(days, 2) <= len(places) <= 9
        and places == sorted(set(places))
        and 0 <= places[0] <= places[-1] <= 100
    )
