import csv

import pytest
from cutset import Activity, Project
from cutset.explanation import explain
from cutset.formats import read
from cutset.relations.extra import extra_relations

from tests.explanation.cases import CLINIC, TANK, TANK_STARTS, forward_pass, random_project, serial
from tests.report.cases import levelled, office


def plain_tool(path):
    """A critical-path pass over the file's own text, with none of our code."""
    with open(path, newline="") as file:
        tasks = {row["id"]: row for row in csv.DictReader(file) if row["id"] != "capacity"}
    starts = {id: int(row["release"] or 0) for id, row in tasks.items()}
    for _ in tasks:
        for id, row in tasks.items():
            for link in filter(None, row["predecessors"].split(", ")):
                other, _, lag = link.partition("FS+")
                starts[id] = max(starts[id], starts[other] + int(tasks[other]["duration"]) + int(lag or 0))
    return starts


def pairs(project):
    return {(other, activity.id) for activity in project.activities for other in activity.after}


@pytest.mark.parametrize("handovers", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_a_plain_critical_path_tool_gives_the_levelled_plan(tmp_path, seed, handovers):
    project = random_project(seed) if seed else read(CLINIC)
    starts = serial(project)
    explain(project, starts, savings=False).export(tmp_path / "tasks.csv", handovers=handovers)
    assert plain_tool(tmp_path / "tasks.csv") == starts
    exported = pairs(read(tmp_path / "tasks.csv"))
    assert exported >= pairs(project)
    assert handovers or exported - pairs(project) <= extra_relations(project, starts)


@pytest.mark.parametrize("suffix", [".csv", ".XLSX", ".json"])
def test_the_export_is_a_project_again(tmp_path, suffix):
    path = tmp_path / f"tasks{suffix}"
    explain(TANK, TANK_STARTS, savings=False).export(path)
    project = read(path)
    assert forward_pass(project) == TANK_STARTS != forward_pass(TANK)
    assert project.resources == TANK.resources
    assert [(a.name, a.needs) for a in project.activities] == [(a.name, a.needs) for a in TANK.activities]


def test_handovers_keep_the_plan_levelled_when_something_slips(tmp_path):
    project = Project(
        {"crew": 1}, [Activity("early", 2, {"crew": 1}), Activity("late", 5, {"crew": 1}, release=5)]
    )
    explain(project, {"early": 0, "late": 5}, savings=False).export(tmp_path / "t.csv", handovers=True)
    assert forward_pass(read(tmp_path / "t.csv"), {"early": 4}) == {"early": 4, "late": 6}


def test_a_table_that_would_mean_something_else_is_not_written(tmp_path):
    project = Project(
        {}, [*(Activity(id, 1) for id in ("a", "b", "a, b")), Activity("c", 1, after=["a", "b"])]
    )
    explanation = explain(project, serial(project), savings=False)
    with pytest.raises(ValueError, match=r"export to \.json instead"):
        explanation.export(tmp_path / "tasks.csv")
    assert not list(tmp_path.iterdir())
    explanation.export(tmp_path / "tasks.json")
    assert read(tmp_path / "tasks.json") == project


def test_a_planners_file_is_exported_in_hours_and_shares(tmp_path):
    result = levelled(office())
    explain(result.project, result.starts, savings=False).export(tmp_path / "tasks.csv")
    lines = (tmp_path / "tasks.csv").read_text().splitlines()
    assert lines[0].startswith("id,name,duration (hours),predecessors,release (hours),deadline (hours),Ann")
    assert lines[3] == "3,Order desks,16,2,,,0.5,,," and lines[5].startswith("7,Wire desks,4,6SS+8 hours")
