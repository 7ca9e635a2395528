"""The tree of a plan's active tasks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..errors import Faults, shown
from .model import Task

MAX_LEVELS = 100


class Outline:
    """`tasks` has the active ones in the file's order, and `children` those under each, or under None."""

    def __init__(self, tasks: Sequence[Task], faults: Faults) -> None:
        known = _by_id(tasks, faults)
        below: dict[str | None, list[str]] = defaultdict(list)
        for task in known.values():
            if task.parent is not None and task.parent not in known:
                faults.add(f"unknown parent {shown(task.parent)}", task.place, task.id)
            below[task.parent if task.parent in known else None].append(task.id)
        self._levels: dict[str, int] = {}  # parents first
        self.inactive: set[str] = set()
        waiting = [(id, 1) for id in reversed(below[None])]
        while waiting:
            id, level = waiting.pop()
            self._levels[id] = level
            if not known[id].active or known[id].parent in self.inactive:
                self.inactive.add(id)
            waiting += [(child, level + 1) for child in reversed(below.get(id, ()))]
        for id in reversed(self._levels):
            if id in below and self.inactive.issuperset(below[id]):
                self.inactive.add(id)  # a summary of nothing is not work either
        self._check_levels(known, faults)
        self.tasks = {id: task for id, task in known.items() if id not in self.inactive}
        self.children = {
            parent: [id for id in ids if id in self.tasks]
            for parent, ids in below.items()
            if parent not in self.inactive
        }
        self._leaves: dict[str, list[str]] = {}

    def is_summary(self, id: str) -> bool:
        return id in self.children

    def level(self, id: str) -> int:
        """1 for a task that has no parent."""
        return self._levels[id]

    def top_down(self) -> list[Task]:
        return [self.tasks[id] for id in self._levels if id in self.tasks]

    def leaves(self, id: str) -> list[str]:
        """The tasks under a summary that are work, or the task itself."""
        if id not in self.children:
            return [id]
        if id not in self._leaves:
            self._leaves[id] = [leaf for child in self.children[id] for leaf in self.leaves(child)]
        return self._leaves[id]

    def above(self, id: str) -> Iterator[str]:
        """The summaries that hold a task, the nearest first."""
        parent = self.tasks[id].parent
        while parent is not None:
            yield parent
            parent = self.tasks[parent].parent

    def _check_levels(self, known: dict[str, Task], faults: Faults) -> None:
        for id, task in known.items():
            if id not in self._levels:
                faults.add(f"the parents of {shown(task.label)} go round in a circle", task.place, id)
            elif self._levels[id] == MAX_LEVELS + 1:
                faults.add(f"the outline is too deep: the limit is {MAX_LEVELS} levels", task.place, id)


def _by_id(tasks: Sequence[Task], faults: Faults) -> dict[str, Task]:
    known: dict[str, Task] = {}
    for task in tasks:
        if (first := known.setdefault(task.id, task)) is not task:
            also = f", also at {first.place}" if first.place else ""
            faults.add(f"duplicate id {shown(task.id)}{also}", task.place, task.id)
    return known
