"""A levelled plan as MS Project's XML: the planner's own document with new dates, or else a new one."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, datetime
from xml.etree.ElementTree import Element, indent

from ...common.project import Project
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
from .fields import integer, moment_at
from .fresh import Fresh, numbered, task_uids
from .reader import FORMAT, plan_in
from .resources import assignment_rows, is_even
from .settings import state_calendars, state_capacities
from .tasks import is_project_summary, task_rows

_SETTINGS = ("calendar", "calendars", "resources")


def levelled_xml(project: Project, starts: Mapping[str, int], start_date: date | str | None = None) -> bytes:
    """A plan without a start begins on `start_date`, or today. Any failure is a `ValueError`."""
    known = translation_of(project)
    translation = translation_for(project, start_date or (known and known.plan.start) or date.today())
    timings = translation.timings(starts)
    try:
        root = _document(translation, timings)
        uids = uids_of(translation)
        _Levelling(root, {uids[id]: timing for id, timing in timings.items()}).run()
    except FormatError as error:
        raise ValueError(f"the plan cannot be written as MS Project's XML: {error}") from None
    if translation.plan.source.format != FORMAT:
        indent(root)
    return serialise(root)


def uids_of(translation: Translation) -> dict[str, int]:
    """The UID that each task has in the written file, by its id."""
    plan = translation.plan
    return {t.id: int(t.uid) for t in plan.tasks} if plan.source.format == FORMAT else task_uids(plan.tasks)


def _document(translation: Translation, timings: Mapping[str, Timing]) -> Element:
    """With all that the options changed, and without the new dates."""
    plan, before = translation.plan, translation.original
    own = plan.source.format == FORMAT
    if own:
        root = parse(plan.source.document)
    else:
        plan = numbered(spelled_out(translation))
        root = Fresh(plan, translation, timings).root
    if not own or any(getattr(plan, part) != getattr(before, part) for part in _SETTINGS):
        state_calendars(root, plan)
        state_capacities(root, plan)
    clock = translation.timeline.clock
    put(root, ScheduleFromStart=1)
    (put if plan.start != before.start else supply)(root, StartDate=moment_at(clock.origin))
    if plan.status_date:
        put(root, StatusDate=moment_at(clock.moment(plan.status_date, finish=False)))
    return root


class _Levelling:
    """`timings` go by UID."""

    def __init__(self, root: Element, timings: Mapping[int, Timing]) -> None:
        self._root, self._timings = root, timings
        self._elements, self._assignments = task_rows(root), assignment_rows(root)
        self._plan: Plan = plan_in(root)
        self._clock = Clock(self._plan)
        self._workers = {int(r.uid) for r in self._plan.resources if r.kind == "work"}

    def run(self) -> None:
        tasks = [task for task in self._plan.tasks if int(task.uid) in self._timings]
        summaries = {task.parent for task in tasks}
        places = {task.id: self._place(task, summary=task.id in summaries) for task in tasks}
        anchors = Anchors(self._plan, self._clock, places)
        for task in tasks:
            uid = int(task.uid)
            floats = task.id not in summaries and not task.manual and self._timings[uid].state == PLANNED
            if floats and anchors.hold(task, self._elements[uid]) is Rule.MUST_START_ON:
                put(self._root, HonorConstraints=1)
        self._span_project(min(p.begins for p in places.values()), max(p.ends for p in places.values()))

    def _place(self, task: Task, *, summary: bool) -> Place:
        """Writes the task's dates."""
        uid, clock = int(task.uid), self._clock
        element, assignments, timing = self._elements[uid], self._assignments[uid], self._timings[uid]
        begins, ends = timing.begins or datetime.max, timing.ends or datetime.max
        length = clock.seconds(task.duration)
        complete(element, assignments, length, task.complete)
        if summary:
            span_summary(element, begins, ends, clock.working)
            for assignment in assignments:
                update(assignment, Start=begins, Finish=ends)
        elif timing.state == FINISHED:
            close(element, assignments, begins, ends)
        elif timing.state == STARTED:
            resume(element, assignments, (begins, timing.resumes or begins, ends), clock.calendar_of(task))
        else:
            move(
                element,
                assignments,
                begins,
                ends,
                clock.calendar_of(task) if begins < ends else clock.working,
            )
        works = (a for a in assignments if integer(a, "ResourceUID", -1) in self._workers)
        steady = timing.state != STARTED and all(is_even(assignment, length) for assignment in works)
        return Place(moment_of(begins), moment_of(ends), steady)

    def _span_project(self, first: int, last: int) -> None:
        put(self._root, FinishDate=moment_at(last))
        if 0 in self._elements and is_project_summary(0, self._elements[0]):
            span_summary(self._elements[0], moment_at(first), moment_at(last), self._clock.working)
        for resource in rows(self._root, "Resource"):
            update(resource, OverAllocated=0)
