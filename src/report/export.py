"""The task table with the levelling written into its predecessors."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

from ..common.activity import Activity
from ..common.project import Project
from ..common.result import Result
from ..common.values import InvalidProject
from ..explanation.links import Links
from ..explanation.network import build_network
from ..formats import read, write_atomic, write_project
from .files import check_output
from .tables import Cell, Table, csv_bytes, xlsx_bytes

EXPORT_SUFFIXES = (".csv", ".xlsx", ".json")


def export(result: Result, path: str | PathLike[str], handovers: bool) -> None:
    path = Path(path)
    check_output(path, EXPORT_SUFFIXES)
    project = _levelled(result, handovers)
    if path.suffix.lower() == ".json":
        write_project(project, path)
        return
    table = task_table(project)
    data = csv_bytes(table) if path.suffix.lower() == ".csv" else xlsx_bytes({"Tasks": table})
    if not _reads_back(data, path.suffix, project):
        raise ValueError(
            f"{path}: a task table cannot hold this project without changing its meaning, most likely "
            "because of an id with a comma in it; export to .json instead"
        )
    write_atomic(path, data)


def task_table(project: Project) -> Table:
    resources = project.resources
    table: list[list[Cell]] = [["id", "name", "duration", "predecessors", "release", *resources]]
    if resources:
        table.append(["capacity", None, None, None, None, *resources.values()])
    for activity in project.activities:
        cells: list[Cell] = [activity.id, activity.name, activity.duration, _predecessors(activity)]
        table.append([*cells, activity.release or None, *map(activity.needs.get, resources)])
    return table


def _predecessors(activity: Activity) -> str:
    return ", ".join(f"{id}FS+{activity.lags[id]}" if id in activity.lags else id for id in activity.after)


def _levelled(result: Result, handovers: bool) -> Project:
    """One extra relation per activity that a resource holds back is enough to fix an active schedule."""
    project = result.project
    links = Links(project, result.starts)
    added: Mapping[str, Sequence[str]]
    if handovers:
        added = build_network(links).added
    else:
        added = {activity.id: links.of(activity.id).extra_predecessors for activity in project.activities}
    return Project(
        project.resources, [replace(a, after=(*a.after, *added[a.id])) for a in project.activities]
    )


def _reads_back(data: bytes, suffix: str, project: Project) -> bool:
    """Ids and resources are any strings, but a table gives some a meaning of their own."""
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        copy = Path(folder, f"tasks{suffix}")
        copy.write_bytes(data)
        try:
            return _meaning(read(copy)) == _meaning(project)
        except InvalidProject:
            return False


def _meaning(project: Project) -> object:
    activities = {a.id: (a.duration, a.release, a.needs, set(a.after), a.lags) for a in project.activities}
    return project.resources, activities
