"""A levelled plan as MS Project's XML: the planner's own document with new dates, or else a new one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from xml.etree.ElementTree import Element, indent

from ...common.project import Modes, Project
from ..errors import FormatError
from ..plan.clock import Clock
from ..plan.jobs import FINISHED, PLANNED, STARTED
from ..plan.model import Plan, Rule, Task
from ..plan.projects import translation_for
from ..plan.spelled_out import spelled_out
from ..plan.timings import Timing
from ..plan.translation import Translation, translation_of
from ..plan.worktime import moment_of
from .anchors import Anchors, Place
from .dates import close, complete, move, resume, span_summary
from .document import parse, rows, serialise
from .editing import put, supply, update
from .fields import check_year, flag, integer, moment_at
from .fresh import Fresh, numbered, task_uids
from .reader import FORMAT
from .resources import assignment_rows, is_even
from .settings import state_calendars, state_capacities
from .tasks import is_project_summary

_SETTINGS = ("calendar", "calendars", "resources")


def levelled_xml(
    project: Project,
    starts: Mapping[str, int],
    start_date: date | str | None = None,
    modes: Modes | None = None,
) -> bytes:
    """A plan without a start begins on `start_date`, or today. Any failure is a `ValueError`."""
    known = translation_of(project)
    translation = translation_for(
        project, start_date or (known and known.plan.start) or date.today()
    ).choosing(modes)
    timings = translation.timings(starts)
    check_year(max(timing.ends or datetime.max for timing in timings.values()))
    try:
        return serialise(_levelled(translation, timings))
    except FormatError as error:
        raise ValueError(f"the plan cannot be written as MS Project's XML: {error}") from None


def uids_of(translation: Translation) -> dict[str, int]:
    """The UID that each task has in the written file, by its id."""
    plan = translation.plan
    return {t.id: int(t.uid) for t in plan.tasks} if plan.source.format == FORMAT else task_uids(plan.tasks)


def _levelled(translation: Translation, timings: Mapping[str, Timing]) -> Element:
    plan, before = translation.plan, translation.original
    own = plan.source.format == FORMAT
    if own:
        root = parse(plan.source.document)
    else:
        plan = numbered(spelled_out(translation))
        fresh = Fresh(plan, translation, timings)
        root, plan = fresh.root, replace(plan, links=fresh.links())
    if not own or any(getattr(plan, part) != getattr(before, part) for part in _SETTINGS):
        state_calendars(root, plan)
        state_capacities(root, plan)
    clock = Clock(plan)
    put(root, ScheduleFromStart=1)
    (put if plan.start != before.start else supply)(root, StartDate=moment_at(clock.origin))
    if plan.status_date:
        put(root, StatusDate=moment_at(clock.moment(plan.status_date, finish=False)))
    _Levelling(root, plan, clock, translation).run(timings)
    if not own:
        indent(root)
    return root


class _Levelling:
    def __init__(self, root: Element, plan: Plan, clock: Clock, translation: Translation) -> None:
        self._root, self._plan, self._clock = root, plan, clock
        self._outline, self._uids = translation.outline, uids_of(translation)
        self._elements = {integer(row, "UID"): row for row in rows(root, "Task") if not flag(row, "IsNull")}
        self._assignments = assignment_rows(root)
        self._workers = {int(resource.uid) for resource in plan.resources if resource.kind == "work"}

    def run(self, timings: Mapping[str, Timing]) -> None:
        tasks = [task for task in self._plan.tasks if task.id in timings]
        places = {task.id: self._place(task, timings[task.id]) for task in tasks}
        anchors = Anchors(self._plan, self._outline, self._clock, places)
        for task in tasks:
            element = self._elements[self._uids[task.id]]
            fixed = self._outline.is_summary(task.id) or flag(element, "Manual")
            if (
                not fixed
                and timings[task.id].state == PLANNED
                and anchors.hold(task, element) is Rule.MUST_START_ON
            ):
                put(self._root, HonorConstraints=1)
        self._span_project(min(p.begins for p in places.values()), max(p.ends for p in places.values()))

    def _place(self, task: Task, timing: Timing) -> Place:
        """Writes the task's dates."""
        uid, clock = self._uids[task.id], self._clock
        element, assignments = self._elements[uid], self._assignments[uid]
        begins, ends = timing.begins or datetime.max, timing.ends or datetime.max
        length = clock.seconds(task.duration)
        complete(element, assignments, length, task.complete)
        if self._outline.is_summary(task.id):
            span_summary(element, begins, ends, clock.working)
            for assignment in assignments:
                update(assignment, Start=begins, Finish=ends)
        elif timing.state == FINISHED:
            close(element, assignments, begins, ends)
        elif timing.state == STARTED:
            resume(element, assignments, (begins, timing.resumes or begins, ends), clock.calendar_of(task))
        else:
            move(element, assignments, begins, ends, clock.calendar_of(task) if length else clock.working)
        works = (a for a in assignments if integer(a, "ResourceUID", -1) in self._workers)
        steady = timing.state != STARTED and all(is_even(assignment, length) for assignment in works)
        return Place(moment_of(begins), moment_of(ends), steady)

    def _span_project(self, first: int, last: int) -> None:
        put(self._root, FinishDate=moment_at(last))
        if 0 in self._elements and is_project_summary(0, self._elements[0]):
            span_summary(self._elements[0], moment_at(first), moment_at(last), self._clock.working)
        for resource in rows(self._root, "Resource"):
            update(resource, OverAllocated=0)
