"""What a project keeps of the plan that it was made from, and its results in that plan's terms."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from fractions import Fraction
from numbers import Integral
from typing import Any, NamedTuple

from ...common.activity import Link
from ...common.checker import known_modes
from ...common.conflict import Statement, reworded, with_duration
from ...common.phrases import counted
from ...common.project import Modes, Project, has_modes, with_modes
from ..errors import Faults
from .arcs import Arc
from .model import Plan, Rule
from .options import Options
from .outline import Outline
from .phrasing import Phrasing, day_of
from .timings import Timing, moments_of, timings_of
from .words import json_number


class Late(NamedTuple):
    """A task that ends after its deadline. Both are dates, or times in the file's unit if it has none."""

    id: str
    name: str
    deadline: str
    finish: str
    working_days: Fraction


@dataclass(eq=False, repr=False)
class Translation(Phrasing):
    """`plan` has the `options` applied, and `original` has not. `project` is what they became."""

    original: Plan
    options: Options
    plan: Plan
    project: Project
    arcs: list[Arc]
    notes: list[str]
    deadlines: dict[str, int]  # activity -> the time by which the plan wants it finished
    held: dict[str, int] = field(default_factory=dict)  # likewise for started tasks that may not wait
    guessed: frozenset[Link] = frozenset()  # links of summaries that another task might serve as well
    floors: dict[str, int] = field(default_factory=dict)  # the releases that those imply, whichever does

    @property
    def reading(self) -> str:
        """What was read, in one line."""
        summaries = sum(map(self.outline.is_summary, self.outline.tasks))
        links = sum(
            k.source in self.outline.tasks and k.target in self.outline.tasks for k in self.plan.links
        )
        parts = [
            counted(len(self.outline.tasks) - summaries, "task"),
            *[counted(summaries, "summary", "summaries")] * bool(summaries),
            counted(links, "link"),
        ]
        unit, period = self.timeline.unit, self.length(1)
        budgets = sum(resource.kind == "budget" for resource in self.plan.resources)
        parts += [counted(budgets, "budget")] * bool(budgets)
        resources = counted(len(self.scales) - budgets, "resource")
        text = f"{', '.join(parts)} and {resources}, with durations in {unit}"
        if self.timeline.calendars or period != f"1 {unit[:-1]}":
            text += f"; a period is {self._span(self.timeline.period, self._period_unit())}"
        return text

    def choosing(self, modes: Modes | None) -> Translation:
        """With each task done in the way that is picked for it, which timings and facts depend on."""
        if not has_modes(self.project):
            return self
        picked = known_modes(self.project, modes)
        jobs = dict(self.jobs)
        for id, job in self.jobs.items():
            if job.task and job.works and self.project.activity(id).modes:
                index = picked.get(id, 0)
                jobs[id] = replace(job, task=job.task.done_in(index), work=job.works[index], works=())
        tasks = [(jobs[t.id].task or t) if t.id in jobs else t for t in self.plan.tasks]
        return replace(
            self,
            outline=Outline(tasks, Faults()),
            jobs=jobs,
            plan=replace(self.plan, tasks=tasks),
            project=with_modes(self.project, picked),
            arcs=[arc._replace(source=jobs[arc.source.id], target=jobs[arc.target.id]) for arc in self.arcs],
        )

    def timings(self, starts: Mapping[str, int]) -> dict[str, Timing]:
        """For every active task and summary, in the file's order."""
        return timings_of(self.outline, self.jobs, self._moments(starts), self.timeline, self.project, starts)

    def facts(self, starts: Mapping[str, int] | None) -> dict[str, Any]:
        """The keys that a result's JSON has for a plan, also of a run without a schedule."""
        if starts is None:
            return {"working_days": None, "notes": list(self.notes)}
        begins, ends = max(self._moments(starts).values(), key=lambda span: span[::-1])
        facts: dict[str, Any] = {
            "working_days": json_number(max(self.timeline.days_until(ends), Fraction(0)))
        }
        if self.timeline.dated and (day := day_of(ends - (ends > begins))):
            facts["finish_date"] = day.isoformat()
        facts["notes"] = list(self.notes)
        if (late := self.late(starts)) or self.options.allow_late:
            facts["late"] = [
                task._asdict() | {"working_days": json_number(task.working_days)} for task in late
            ]
        return facts

    def late(self, starts: Mapping[str, int]) -> list[Late]:
        found, days = [], self.timeline.working_days
        for id, deadline in self.deadlines.items():
            if (finish := self.project.finish(id, starts[id])) > deadline:
                name, by = self.project.activity(id).name, days(finish) - days(deadline)
                found.append(Late(id, name, self._finish_text(deadline), self._finish_text(finish), by))
        return found

    def reworded(self, project: Project, statements: Iterable[Statement]) -> list[Statement]:
        """A conflict in names, dates and units. A deadline is told as the constraint that it came from."""
        return [
            Statement(self._as_stated(project, s.activities[0]) or s, s.kind, s.activities)
            if s.kind == "deadline"
            else s
            for s in reworded(project, statements, self.wording)
        ]

    def relaxed(self, project: Project) -> Project | None:
        """The project without its guessed links, if it has any. Only this one's bounds hold for the plan."""
        links = [link for link in project.links if link not in self.guessed]
        if len(links) == len(project.links):
            return None
        activities = [
            replace(a, release=self.floors[a.id]) if self.floors.get(a.id, 0) > a.release else a
            for a in project.activities
        ]
        return replace(project, activities=tuple(activities), links=tuple(links))

    def with_allowance(self, project: Project, allowance: int | None) -> Project:
        """The project with that many working periods added to the plan's deadlines, or without them."""
        timeline = self.timeline
        working = timeline.working if timeline.dated else timeline.axis

        def later(id: str) -> int | None:
            moved = []
            if allowance is not None:
                moment = working.shift(
                    timeline.finish_moment(self.deadlines[id]), allowance * timeline.period
                )
                moved.append(timeline.periods(moment))
            return min([*moved, self.held[id]] if id in self.held else moved, default=None)

        activities = [
            replace(a, deadline=later(a.id)) if a.id in self.deadlines else a for a in project.activities
        ]
        return carry(replace(project, activities=tuple(activities)), self)

    def admitting(
        self, project: Project, starts: Mapping[str, int] | None, modes: Modes | None = None
    ) -> Project:
        """The project that a schedule is judged by: if tasks may be late, with the allowance it takes."""
        if not (self.options.allow_late and self.deadlines):
            return project
        timed = isinstance(starts, Mapping) and all(
            isinstance(starts.get(id), Integral) for id in self.deadlines
        )
        allowance = self.choosing(modes).allowance_for(starts) if starts and timed else None
        return self.with_allowance(project, allowance)

    def allowance_for(self, starts: Mapping[str, int]) -> int:
        """The least allowance with which this schedule meets every deadline."""
        timeline, most = self.timeline, 0
        working = timeline.working if timeline.dated else timeline.axis
        for id, deadline in self.deadlines.items():
            if (finish := self.project.finish(id, starts[id])) > deadline:
                due, ends = timeline.finish_moment(deadline), timeline.finish_moment(finish)
                seconds = working.worked(ends - 1) + 1 - working.worked(due)
                most = max(most, -(-seconds // timeline.period))
        return most

    def _as_stated(self, project: Project, id: str) -> str | None:
        activity, job = project.activity(id), self.jobs[id]
        who = with_duration(project, id, self.wording)
        if activity.deadline == self.held.get(id):
            return f"{who} is under way, and must go on from {self._start_text(activity.release)}"
        if activity.deadline != self.deadlines.get(id) or job.due is None:
            return None
        time = self.timeline.periods(job.due.moment)
        early = ", before the project starts" * (time < 0)
        return {
            Rule.MUST_START_ON: f"{who} must start on {self._start_text(time)}{early}",
            Rule.START_NO_LATER: f"{who} must start by {self._start_text(time)}{early}",
            Rule.MUST_FINISH_ON: f"{who} must finish on {self._finish_text(time)}",
        }.get(job.due.rule)

    def _moments(self, starts: Mapping[str, int]) -> dict[str, tuple[int, int]]:
        return moments_of(list(self.jobs.values()), self.arcs, self.timeline, self.project, starts)


def translation_of(project: Project) -> Translation | None:
    """What the project was translated by, if it was read from a planner's file or with a planner's option."""
    return vars(project).get("_translation")


def carry(project: Project, like: Project | Translation) -> Project:
    """Lets a project with the same ids and periods carry this translation too, and returns it."""
    translation = like if isinstance(like, Translation) else translation_of(like)
    if translation is not None:
        vars(project)["_translation"] = translation
    return project


def without_translation(project: Project) -> Project:
    """A copy that is only what it states."""
    bare = copy(project)
    vars(bare).pop("_translation", None)
    return bare
