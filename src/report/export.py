"""The task table with the levelling written into its predecessors."""

from __future__ import annotations

import warnings
from dataclasses import replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

from ..common.activity import Activity
from ..common.project import Project
from ..common.result import Result
from ..common.values import InvalidProject
from ..explanation.links import Links
from ..explanation.network import Network, build_network
from ..formats import read, write_atomic, write_project
from ..relations.features import wider_features
from ..relations.paths import earliest
from ..relations.timing import Arc, Timing
from .files import check_output
from .tables import Cell, Table, csv_bytes, xlsx_bytes

EXPORT_SUFFIXES = (".csv", ".xlsx", ".json")
_NO_COLUMN = ("maximum lags", "changing availability", "calendars")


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
        features = wider_features(project)
        causes = [name for name in features if name in _NO_COLUMN] or [*features, "an id with a comma in it"]
        raise ValueError(
            f"{path}: a task table cannot hold this project without changing its meaning, most likely "
            f"because of {' or '.join(causes)}; export to .json instead"
        )
    write_atomic(path, data)


def task_table(project: Project) -> Table:
    resources, timing = project.resources, Timing(project)
    times = ["release", *["deadline"] * any(a.deadline is not None for a in project.activities)]
    table: list[list[Cell]] = [["id", "name", "duration", "predecessors", *times, *resources]]
    if resources:
        table.append(["capacity", *[None] * (3 + len(times)), *resources.values()])
    for activity in project.activities:
        predecessors = ", ".join(_predecessor(arc) for arc in timing.into[activity.id] if not arc.maximum)
        cells: list[Cell] = [activity.id, activity.name, activity.duration, predecessors]
        cells += [activity.release or None, activity.deadline][: len(times)]
        table.append([*cells, *map(activity.needs.get, resources)])
    return table


def _predecessor(arc: Arc) -> str:
    return arc.source if arc.kind == "FS" and not arc.lag else f"{arc.source}{arc.kind}{arc.lag:+}"


def _levelled(result: Result, handovers: bool) -> Project:
    """One extra relation per activity that a resource holds back is enough to fix an active schedule, but for
    waits that no other activity's end explains. Those become release times."""
    project, starts = result.project, result.starts
    links = Links(project, starts)
    if handovers:
        activities = _handed_over(project, build_network(links))
    else:
        activities = [
            replace(a, after=(*a.after, *links.of(a.id).extra_predecessors)) for a in project.activities
        ]
    activities = [
        replace(a, release=starts[a.id]) if links.of(a.id).kind == "availability" else a for a in activities
    ]
    rebuilt = earliest(Timing(replace(project, activities=tuple(activities))))
    pinned = (a if rebuilt[a.id] == starts[a.id] else replace(a, release=starts[a.id]) for a in activities)
    return replace(project, activities=tuple(pinned))


def _handed_over(project: Project, network: Network) -> list[Activity]:
    return [
        replace(
            a,
            after=(*a.after, *network.added[a.id]),
            release=max(a.release, network.releases.get(a.id, 0)),
            deadline=min(
                (t for t in (a.deadline, network.deadlines.get(a.id)) if t is not None), default=None
            ),
        )
        for a in project.activities
    ]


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
    timing, calendars = Timing(project), project.calendars
    activities = {
        a.id: (a.duration, a.release, a.deadline, a.needs, calendars.get(timing.calendar[a.id] or ""))
        for a in project.activities
    }
    lags = {  # of several alike, the longest
        (arc.source, arc.target, arc.kind, calendars.get(arc.calendar or "") if arc.lag else None): arc.lag
        for arc in sorted(timing.arcs(), key=lambda arc: arc.lag)
    }
    return project.resources, project.availability, activities, lags
