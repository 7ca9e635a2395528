"""Huang's representation of a schedule by its extra relations, in plain Python.

An extra relation i -> j says that j starts exactly when i ends, though no precedence path joins the two.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ..common.activity import Activity
from ..common.project import Project
from ..common.values import InvalidProject
from .schedules import left_justify, ready_time

Relation = tuple[str, str]


class Reachability:
    """The matrix L of the paper: `matrix[i, j]` is true if a precedence path leads from i to j."""

    def __init__(self, project: Project) -> None:
        self._number = {activity.id: k for k, activity in enumerate(project.activities)}
        self._ancestors: dict[str, int] = {}
        for activity in project.in_order():
            ancestors = 0
            for other in activity.after:
                ancestors |= self._ancestors[other] | 1 << self._number[other]
            self._ancestors[activity.id] = ancestors

    def __getitem__(self, pair: Relation) -> bool:
        return bool(self._ancestors[pair[1]] >> self._number[pair[0]] & 1)

    def coordinates(self) -> Iterator[Relation]:
        """The ordered pairs that no path joins either way: every extra relation is one of them."""
        ids = self._number
        return ((i, j) for i in ids for j in ids if i != j and not self[i, j] and not self[j, i])


def extra_relations(project: Project, starts: Mapping[str, int]) -> set[Relation]:
    """The extra relations of a feasible schedule, which is left-justified first if it is not active.

    Milestones take no part. They hold no resource, so they neither wait for one nor free one, and two at
    the same instant would get relations both ways.
    """
    starts = left_justify(project, starts)
    paths = Reachability(project)
    working = [activity for activity in project.activities if activity.duration]
    ending = defaultdict(list)
    for activity in working:
        ending[starts[activity.id] + activity.duration].append(activity.id)
    return {(i, j.id) for j in working for i in ending[starts[j.id]] if not paths[i, j.id]}


def with_relations(project: Project, relations: Iterable[Relation]) -> Project:
    """The project with these relations as further precedences. A cycle raises `InvalidProject`."""
    added: dict[str, list[str]] = {activity.id: [] for activity in project.activities}
    for i, j in sorted(relations):
        if i not in added or j not in added:
            raise InvalidProject(f"the relation {i!r} -> {j!r} names an unknown activity")
        added[j].append(i)
    if not any(added.values()):
        return project

    def extended(activity: Activity) -> Activity:
        more = added[activity.id]
        return replace(activity, after=[*activity.after, *more]) if more else activity

    return Project(project.resources, map(extended, project.activities))


def earliest_starts(project: Project, relations: Iterable[Relation] = ()) -> dict[str, int]:
    """The earliest-start schedule with these relations added, resources ignored.

    The relations of an active schedule give that schedule back. Any other set may leave resource
    conflicts, which `check` finds, or close a cycle, which raises `InvalidProject`.
    """
    extended = with_relations(project, relations)
    starts: dict[str, int] = {}
    for activity in extended.in_order():
        starts[activity.id] = ready_time(extended, activity, starts)
    return {activity.id: starts[activity.id] for activity in project.activities}


def critical_path(project: Project) -> int:
    """The makespan that unlimited resources would allow."""
    return project.makespan(earliest_starts(project))


def distance(relations: Iterable[Relation], other_relations: Iterable[Relation]) -> int:
    """The number of relations that only one of the two schedules has."""
    return len(set(relations) ^ set(other_relations))
