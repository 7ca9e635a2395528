"""The task table with the levelling written into its predecessors."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

from ..common.activity import Activity
from ..common.project import Project, with_modes
from ..common.result import Result
from ..common.values import InvalidProject
from ..explanation.links import Links
from ..explanation.network import Network, build_network
from ..explanation.terms import Terms
from ..formats import read, write_atomic, write_project
from ..formats.plan import translation_for, translation_of
from ..relations.features import wider_features
from ..relations.paths import earliest
from ..relations.timing import Arc, Timing
from .columns import number_cell
from .files import check_output
from .tables import Cell, Table, csv_bytes, xlsx_bytes

EXPORT_SUFFIXES = (".csv", ".xlsx", ".json")
_NO_COLUMN = ("maximum lags", "changing availability", "calendars")
_SECONDS = {"hours": 3600, "minutes": 60, "seconds": 1}
_DECIMALS = 10_000


def export(result: Result, path: str | PathLike[str], handovers: bool) -> None:
    path = Path(path)
    check_output(path, EXPORT_SUFFIXES)
    project = _levelled(result, handovers)
    if path.suffix.lower() == ".json":
        write_project(project, path)
        return
    measures = _measures_of(result.project)
    table = _task_table(project, measures)
    data = csv_bytes(table) if path.suffix.lower() == ".csv" else xlsx_bytes({"Tasks": table})
    if not _reads_back(data, path.suffix, project, measures):
        features = wider_features(project)
        causes = [name for name in features if name in _NO_COLUMN] or [*features, "an id with a comma in it"]
        raise ValueError(
            f"{path}: a task table cannot hold this project without changing its meaning, most likely "
            f"because of {' or '.join(causes)}; export to .json instead"
        )
    write_atomic(path, data)


@dataclass(frozen=True)
class _Measures:
    """How a table writes a project's numbers: a period is `times` of `unit`, and shares lose `scales`."""

    unit: str = ""
    times: int = 1
    scales: Mapping[str, int] = field(default_factory=dict)

    def header(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit else name

    def time(self, periods: int | None) -> int | None:
        return periods and periods * self.times

    def share(self, resource: str, units: int) -> Fraction:
        return Fraction(units, self.scales.get(resource, 1))


def _measures_of(project: Project) -> _Measures:
    """The user's own, as far as whole times and decimals can hold them."""
    if not (translation := translation_of(project)):
        return _Measures()
    scales = {name: scale for name, scale in translation.scales.items() if _DECIMALS % scale == 0}
    if Terms(project).counts_periods:
        return _Measures(scales=scales)
    period = translation.timeline.period
    unit = next(unit for unit, seconds in _SECONDS.items() if period % seconds == 0)
    return _Measures(unit, period // _SECONDS[unit], scales)


def _task_table(project: Project, measures: _Measures) -> Table:
    def shares(amounts: Mapping[str, int]) -> list[Cell]:
        return [number_cell(measures.share(r, amounts[r])) if r in amounts else None for r in resources]

    resources, timing = project.resources, Timing(project)
    times = ["release", *["deadline"] * any(a.deadline is not None for a in project.activities)]
    headers = ["id", "name", measures.header("duration"), "predecessors", *map(measures.header, times)]
    table: list[list[Cell]] = [[*headers, *resources]]
    if resources:
        table.append(["capacity", *[None] * (len(headers) - 1), *shares(resources)])
    for a in project.activities:
        predecessors = ", ".join(_predecessor(arc, measures) for arc in timing.into[a.id] if not arc.maximum)
        window = [measures.time(a.release or None), measures.time(a.deadline)][: len(times)]
        table.append([a.id, a.name, measures.time(a.duration), predecessors, *window, *shares(a.needs)])
    return table


def _predecessor(arc: Arc, measures: _Measures) -> str:
    if arc.kind == "FS" and not arc.lag:
        return arc.source
    return f"{arc.source}{arc.kind}{arc.lag * measures.times:+} {measures.unit}".rstrip()


def _levelled(result: Result, handovers: bool) -> Project:
    """One extra relation per activity that a resource holds back is enough to fix an active schedule, but for
    waits that no other activity's end explains. Those become release times."""
    project, starts = with_modes(result.project, result.modes), result.starts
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


def _reads_back(data: bytes, suffix: str, project: Project, measures: _Measures) -> bool:
    """Ids and resources are any strings, but a table gives some a meaning of their own."""
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, f"tasks{suffix}")
        path.write_bytes(data)
        try:
            copy = read(path)
        except InvalidProject:
            return False
    translation = translation_for(copy)
    times = translation.timeline.period // _SECONDS[measures.unit] if measures.unit else 1
    return _meaning(copy, _Measures(measures.unit, times, translation.scales)) == _meaning(project, measures)


def _meaning(project: Project, measures: _Measures) -> object:
    def shares(amounts: Mapping[str, int]) -> dict[str, Fraction]:
        return {resource: measures.share(resource, units) for resource, units in amounts.items()}

    timing, calendars = Timing(project), project.calendars
    activities = {
        a.id: (
            *map(measures.time, (a.duration, a.release, a.deadline)),
            shares(a.needs),
            calendars.get(timing.calendar[a.id] or ""),
        )
        for a in project.activities
    }
    lags = {  # of several alike, the longest
        (arc.source, arc.target, arc.kind, calendars.get(arc.calendar or "") if arc.lag else None): (
            measures.time(arc.lag)
        )
        for arc in sorted(timing.arcs(), key=lambda arc: arc.lag)
    }
    return shares(project.resources), project.availability, activities, lags
