"""Huang's representation of a schedule by its extra relations, in plain Python.

An extra relation i -> j says that j starts exactly when i ends, though no precedence path joins the two.
On a calendar, that is in the first working period of j from then on.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from ..common.activity import Activity
from ..common.checker import require_modes
from ..common.project import Modes, Project, checked, has_modes, with_modes
from ..common.values import InvalidProject
from .components import components
from .paths import earliest
from .quickest import quickest
from .schedules import justified, left_justify
from .timing import Relation, Timing


class Reachability:
    """The matrix L of the paper: `matrix[i, j]` is true if a precedence path leads from i to j.

    Such a path leads from the finish of i to the start of j, along links of any kind that have no lead.
    """

    def __init__(self, project: Project) -> None:
        project = with_modes(checked(project), None)
        self._number = number = {activity.id: k for k, activity in enumerate(project.activities)}
        sources: dict[tuple[str, str], list[tuple[str, str]]] = {(id, "S"): [] for id in number}
        sources |= {(id, "F"): [(id, "S")] for id in number}
        for arc in Timing(project).arcs():
            if arc.lag >= 0:
                sources[arc.target, arc.kind[1]].append((arc.source, arc.kind[0]))
        self._finished: dict[tuple[str, str], int] = {}  # by each point, as a bit mask
        for group in components(sources):
            finished = sum(1 << number[id] for id, letter in group if letter == "F")
            for source in (source for point in group for source in sources[point]):
                finished |= self._finished.get(source, 0)
            self._finished |= dict.fromkeys(group, finished)

    def __getitem__(self, pair: Relation) -> bool:
        return bool(self._finished[pair[1], "S"] >> self._number[pair[0]] & 1)

    def coordinates(self) -> Iterator[Relation]:
        """The ordered pairs that no path joins either way: every extra relation is one of them."""
        ids = self._number
        return ((i, j) for i in ids for j in ids if i != j and not self[i, j] and not self[j, i])


def extra_relations(
    project: Project, starts: Mapping[str, int], *, modes: Modes | None = None
) -> set[Relation]:
    """The extra relations of a feasible schedule, which is left-justified first if it is not active.

    Milestones take no part. They hold no resource, so they neither wait for one nor free one, and two at
    the same instant would get relations both ways.

    Raises `ValueError` if they do not give the schedule back, which takes changing availability, or links
    that let activities hold each other back.
    """
    starts = left_justify(project, starts, modes=modes)
    project = require_modes(checked(project), modes)
    relations = relations_in(project, starts)
    if not project.plain:
        _require_represented(project, starts, earliest(Timing(project, relations)))
    return relations


def relations_in(project: Project, starts: Mapping[str, int]) -> set[Relation]:
    """Of an active schedule of a project without modes, whether or not they give it back."""
    timing, paths = Timing(project), Reachability(project)
    working = [activity.id for activity in project.activities if activity.duration]
    ending = sorted(working, key=lambda id: project.finish(id, starts[id]))
    ends = [project.finish(id, starts[id]) for id in ending]
    relations = set()
    for j in working:
        before = timing.last_start(j, "S", starts[j] - 1)
        just_ended = ending[bisect_right(ends, before) : bisect_right(ends, starts[j])]
        relations |= {(i, j) for i in just_ended if not paths[i, j]}
    return relations


def _require_represented(project: Project, starts: Mapping[str, int], rebuilt: Mapping[str, int]) -> None:
    loose = sorted((id for id in starts if rebuilt[id] != starts[id]), key=starts.__getitem__)
    if not loose:
        return
    advice = "keep the starts themselves"
    if justified(project, starts) != starts:
        obstacle = "leads, maximum lags or cycles let activities hold each other back"
        advice = "use left_justify(project, starts, together=True) first"
    elif any(project.activity(id).needs.keys() & project.availability.keys() for id in loose):
        obstacle = "a change of availability is not the end of an activity"
    else:
        obstacle = "a cycle of links on calendars fits only at some times"
    raise ValueError(f"extra relations cannot fix the start of {loose[0]!r}, because {obstacle}; {advice}")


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

    return replace(project, activities=tuple(map(extended, project.activities)))


def earliest_starts(
    project: Project, relations: Iterable[Relation] = (), *, modes: Modes | None = None
) -> dict[str, int]:
    """The earliest-start schedule with these relations added, resources ignored.

    The relations of an active schedule give that schedule back. Any other set may leave resource
    conflicts or missed deadlines, which `check` finds, or close a cycle with `after`, which raises
    `InvalidProject`. Links that form a cycle of positive length raise `Infeasible`.
    """
    return earliest(
        Timing(require_modes(with_relations(checked(project), relations), modes, affordable=False))
    )


def critical_path(project: Project) -> int:
    """The makespan that unlimited resources and budgets would allow, or with modes a bound on that."""
    project = quickest(project) if has_modes(project) else project
    return project.makespan(earliest_starts(project))


def distance(relations: Iterable[Relation], other_relations: Iterable[Relation]) -> int:
    """The number of relations that only one of the two schedules has."""
    return len(set(relations) ^ set(other_relations))
