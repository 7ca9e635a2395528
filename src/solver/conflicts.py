"""From "there is no schedule" to the few statements that are at fault.

Statements are left out in ever smaller groups, for as long as the rest still has no schedule. What remains
is at every moment a true conflict, so the work can stop at any time.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import compress

import numpy as np

from ..common.conflict import Statement, statement
from ..common.project import Project, all_links
from ..kernel.budget import UNLIMITED
from ..kernel.general.calendars import NEVER
from ..kernel.general.network import Timed
from ..kernel.general.problem import LINK, SOURCE, TARGET, Problem
from ..kernel.general.reading import problem_of
from ..kernel.jit import Array, Stopwatch
from ..learn.question import Question
from .blocks import cycles, pinned

_TURN = 20_000  # effort between two looks at the clock
_FIRST_TURNS = 4  # for one question. Those left open are asked again with four times as many


def shrink(project: Project, seconds: float, suspects: Iterable[str] = ()) -> tuple[list[Statement], bool]:
    """A conflict of a project that has no schedule, and whether it is minimal. Ctrl-C ends the work early.

    `suspects`, if any are given, are activities that have no schedule even alone.
    """
    with Stopwatch().timing() as watch:
        conflict, minimal = _Conflict(project, watch, seconds), False
        with suppress(KeyboardInterrupt, TimeoutError):
            conflict.narrow_to(set(suspects))
            conflict.leave_out(conflict.resources, conflict.windows, conflict.links)
            minimal = True
            conflict.leave_out(conflict.users)  # only now, so that it is minimal with every demand in place
        return conflict.statements(), minimal


class _Conflict:
    """`kept` has a flag for each link, release, deadline, capacity and budget, and for each activity's
    demands."""

    def __init__(self, project: Project, watch: Stopwatch, seconds: float) -> None:
        self._project, self._watch, self._seconds = project, watch, seconds
        self._problem = problem = problem_of(project)[0]
        links = np.ones(problem.arcs[:, LINK].max(initial=-1) + 1, bool)
        modes = problem.modes
        self._used = used = (
            problem.demand if modes is None else modes.most(np.column_stack([modes.demand, modes.cost]))
        ) > 0
        flags = (
            links,
            problem.release > 0,
            problem.deadline < NEVER,
            used.sum(axis=0) > 0,
            used.sum(axis=1) > 0,
        )
        self.kept = np.concatenate(flags)
        parts = np.split(np.arange(len(self.kept)), np.cumsum([len(part) for part in flags[:-1]]))
        self.links, self._releases, self._deadlines, self.resources, self.users = parts
        self.windows = np.append(self._releases, self._deadlines)

    def narrow_to(self, suspects: set[str]) -> None:
        inside = np.array([activity.id in suspects for activity in self._project.activities])
        if suspects:
            self.kept = self._within(self.kept, inside)
        else:
            self._try(self.kept, 0)

    def leave_out(self, *groups: Array) -> None:
        """Go on until each of these that stays is shown to be needed."""
        turns = _FIRST_TURNS
        while groups:
            stack, undecided = list(groups[::-1]), []
            while stack:
                group = stack.pop()
                group, trial = group[self.kept[group]], self.kept.copy()
                trial[group] = False
                if not len(group) or (gone := self._try(trial, turns)):
                    continue
                if len(group) > 1:
                    stack += group[len(group) // 2 :], group[: len(group) // 2]
                elif gone is None:
                    undecided.append(group)
            groups, turns = tuple(undecided), 4 * turns

    def _try(self, trial: Array, turns: int) -> bool | None:
        """Whether these statements have no schedule, or None if that is left open. If so, they are kept."""
        if self._watch.seconds > self._seconds:
            raise TimeoutError
        problem, activities = self._only(trial)
        if not len(activities):
            return False
        timed = Timed(problem.with_useful_modes().scarce())
        if not timed.possible:
            self.kept = trial
            self._focus(timed, activities)
            return True
        verdict: bool | None = False
        whole = not problem.separable
        for group in [np.arange(problem.size)] if whole else cycles(timed.paths):
            question = Question(
                timed if whole else Timed(pinned(problem.take(group)).scarce()),
                overloads=problem.anchored,
            )
            for _ in range(turns):
                if question.settled or self._watch.seconds > self._seconds:
                    break
                question.work(_TURN, UNLIMITED, UNLIMITED)
            if question.refuted:
                self.kept = trial if whole else self._within(trial, self._flags(activities[group]))
                return True
            verdict = verdict if question.settled else None
        return verdict

    def _focus(self, timed: Timed, activities: Array) -> None:
        """A failure that took no search mostly lies in one component, or along one path."""
        paths = timed.paths
        if paths.culprit < 0:
            return
        if paths.rules.problem.anchored or self._problem.modes is not None or not timed.deduced:
            trial = self.kept.copy()
            trial[self.links] &= np.isin(self.links, list(paths.links_at_fault()))
            problem, activities = self._only(trial)
            if len(activities) and not Timed(problem.with_useful_modes().scarce()).possible:
                self.kept = trial
        else:
            inside = paths.component == paths.component[paths.culprit]
            self.kept = self._within(self.kept, self._flags(activities[inside]))

    def _flags(self, activities: Array) -> Array:
        inside = np.zeros(self._problem.size, bool)
        inside[activities] = True
        return inside

    def _within(self, kept: Array, inside: Array) -> Array:
        """Without the links that leave a set of activities."""
        arcs, kept = self._problem.arcs, kept.copy()
        kept[arcs[~(inside[arcs[:, SOURCE]] & inside[arcs[:, TARGET]]), LINK]] = False
        return kept

    def _only(self, kept: Array) -> tuple[Problem, Array]:
        """The problem with these statements, and its activities: those that cannot simply go last."""
        whole = self._problem
        resources, budgets = np.split(kept[self.resources], [whole.demand.shape[1]])
        problem = replace(
            whole,
            release=whole.release * kept[self._releases],
            deadline=np.where(kept[self._deadlines], whole.deadline, NEVER),
            demand=whole.demand[:, resources] * kept[self.users, None],
            supply=np.ascontiguousarray(whole.supply[:, resources]),
            arcs=whole.arcs[kept[whole.arcs[:, LINK]]],
        )
        tied = kept[self._deadlines] | (problem.demand > problem.supply[-1]).any(axis=1)
        if (modes := whole.modes) is not None:
            users = kept[self.users][modes.owner, None]
            demand, cost = (
                np.ascontiguousarray(table * users)
                for table in (modes.demand[:, resources], modes.cost[:, budgets])
            )
            problem = problem.with_modes(
                replace(modes, demand=demand, cost=cost, budget=modes.budget[budgets])
            )
            tied |= modes.least((demand > problem.supply[-1]).any(axis=1) | cost.any(axis=1))
        tied[problem.arcs[:, :2]] = True
        activities = np.flatnonzero(tied)
        return problem.take(activities) if len(activities) else problem, activities

    def statements(self) -> list[Statement]:
        project, kept = self._project, self.kept
        ids = np.array([activity.id for activity in project.activities], object)
        found = [statement(project, "deadline", [id]) for id in ids[kept[self._deadlines]]]
        found += (statement(project, "release", [id]) for id in ids[kept[self._releases]])
        for link in compress(all_links(project), kept[self.links].tolist()):
            found.append(statement(project, "link", [link.source, link.target], link=link))
        users = np.zeros(len(ids), bool)
        users[self._only(kept)[1]] = True
        for column, resource in enumerate([*project.resources, *project.budgets]):
            named = ids[users & kept[self.users] & self._used[:, column]]
            if kept[self.resources[column]] and len(named):
                found.append(
                    statement(
                        project,
                        "budget" if resource in project.budgets else "capacity",
                        named.tolist(),
                        resource,
                    )
                )
        return found
