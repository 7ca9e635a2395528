from dataclasses import replace

import pytest
from cutset import (
    Activity,
    InfeasibleSchedule,
    Link,
    Mode,
    Project,
    earliest_starts,
    explain,
    extra_relations,
    is_active,
    left_justify,
    serial_schedule,
)
from cutset.relations.extra import critical_path

from tests import brute
from tests.formats.test_multi_mode import SMALL


def test_the_critical_path_bounds_every_choice_of_modes():
    tight = 0
    for seed in range(150):
        project = brute.random_wide_project(seed, brute.WIDEST - {"deadlines", "availability", "budgets"})
        free = replace(project, resources=dict.fromkeys(project.resources, 999))
        if (optimum := brute.optimum(free)) is not None:
            assert critical_path(project) <= optimum, seed
            tight += critical_path(project) == optimum
    assert tight > 90


def test_a_longer_mode_may_give_a_shorter_critical_path():
    activities = [Activity("a", 5), Activity("b", modes=[Mode(1), Mode(5)]), Activity("c", 5)]
    assert critical_path(Project({}, activities, [Link("a", "b", "FF"), Link("b", "c", "SS")])) == 5


def test_schedules_keep_their_modes():
    project, modes = replace(SMALL, resources={"R1": 3}), {"2": 0, "3": 2}
    starts = serial_schedule(project, ["1", "2", "3", "4"], modes=modes)
    assert starts == {"1": 0, "2": 0, "3": 2, "4": 8} and is_active(project, starts, modes=modes)
    assert left_justify(project, starts | {"4": 11}, modes=modes) == starts
    assert extra_relations(project, starts, modes=modes) == {("2", "3")}
    assert earliest_starts(project, {("2", "3")}, modes=modes) == starts
    with pytest.raises(InfeasibleSchedule, match="overspent"):
        serial_schedule(project, ["1", "2", "3", "4"], modes={"3": 1})


def test_any_schedule_with_modes_is_explained_and_drawn():
    for seed in range(40):
        project = brute.random_wide_project(seed, brute.WIDEST)
        starts, modes = brute.best_with_modes(project)
        if starts:
            found = explain(project, starts, modes=modes, savings=False)
            assert brute.feasible(project, found.result.starts, found.result.modes), seed
            assert found.excess >= 0 and "Critical chain" in str(found) and "<svg" in found._repr_html_()
