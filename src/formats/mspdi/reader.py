"""From MS Project's XML to a plan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from xml.etree.ElementTree import Element

from ..errors import Faults, FormatError, shown
from ..plan.clock import Clock
from ..plan.model import Constraint, Plan, Resource, Rule, Source, Task
from ..plan.words import labels
from .calendars import Calendars
from .document import parse
from .fields import Lengths, amount, flag, integer, moment, text, unit
from .links import as_constraint, read_links
from .resources import EDITED_CONTOUR, assignment_rows, is_even, read_resources
from .tasks import Row, fill, outlined, stated_duration, task_rows

FORMAT = "mspdi"

_FIXED_DURATION = 1
_DELAYED = "the delays of an earlier levelling were cleared"
_SPLIT = "split tasks, and those whose work was spread by hand, are scheduled in one piece"
_UNEVEN = "a resource that works on part of a task, or unevenly, is held at its units for all of it"
_FROM_DATES = "tasks without a duration last from their start to their finish"
_EARLY = "the plan counts from the tasks that are dated before the project's start"
_EXTERNAL = "tasks of other projects keep their dates, and links to them were left out"


def parse_mspdi(document: bytes, ids: Mapping[int, str] | None = None) -> Plan:
    """`document` is UTF-8. `ids` (UID -> id) names tasks otherwise than by their IDs."""
    return _Reader(parse(document), Source(FORMAT, document)).read(ids or {})


class _Reader:
    def __init__(self, root: Element, source: Source) -> None:
        self.root, self.faults = root, Faults()
        self.calendars = Calendars(root)
        self.plan = _settings(root, source)
        self.lengths = Lengths(self.plan)
        self.noted: dict[str, dict[str, Task]] = defaultdict(dict)
        uid = self.calendars.project_uid
        self.own_calendar = None if uid is None else self.calendars.name(uid)
        self.plan.calendars = self.calendars.used
        if self.own_calendar is not None:
            self.plan.calendar = self.calendars.used[self.own_calendar]

    def read(self, ids: Mapping[int, str]) -> Plan:
        plan, faults = self.plan, self.faults
        resources = read_resources(self.root, self.calendars, faults)
        found = outlined(task_rows(self.root), ids, faults)
        usual = unit(self.root, "DurationFormat")[0], False
        for row in found.values():
            with faults.at(row.task.place):
                fill(row, self.calendars, self.lengths, usual)
        plan.resources, plan.tasks = list(resources.values()), [row.task for row in found.values()]
        plan.links = list(read_links(found, self.lengths, faults))
        faults.refuse()
        if not plan.tasks:
            raise FormatError("the project has no tasks")
        plan.start = plan.start or min(filter(None, (task.start for task in plan.tasks)), default=None)
        clock, assignments = Clock(plan), assignment_rows(self.root)
        summaries = {task.parent for task in plan.tasks}
        for uid, row in found.items():
            with faults.at(row.task.place):
                self._assign(row, assignments.get(uid, []), resources)
                if row.task.id not in summaries and row.task.active and not flag(row.element, "ExternalTask"):
                    self._check_work(row, clock)
        self._leave_out({task.id: task for task, row in found.values() if flag(row, "ExternalTask")}, clock)
        faults.refuse()
        self._start_early([task for task in plan.tasks if task.id not in summaries and task.active])
        plan.notes += [f"{note}: {labels(list(tasks.values()))}" for note, tasks in self.noted.items()]
        return plan

    def _assign(self, row: Row, assignments: list[Element], resources: Mapping[int, Resource]) -> None:
        task, element = row
        duration, is_open = stated_duration(element) or 0, task.complete != 1
        for assignment in assignments:
            uid = integer(assignment, "ResourceUID", -1)
            if integer(assignment, "WorkContour") == EDITED_CONTOUR and is_open:
                self.noted[_SPLIT][task.id] = task
            if uid not in resources and uid > 0:
                raise FormatError(f"it is assigned to the UID {uid}, which no resource has")
            if uid in resources:
                name, works = resources[uid].name, resources[uid].kind == "work"
                units = amount(assignment, "Units", 1) if works else Fraction(1)
                if units:
                    task.demands[name] = units + task.demands[name] if name in task.demands else units
                if works and duration and is_open and not is_even(assignment, duration):
                    self.noted[_UNEVEN][task.id] = task
        if task.calendar is None and integer(element, "Type") == _FIXED_DURATION:
            task.calendar = self.own_calendar  # its resources' longer hours do not make it shorter

    def _check_work(self, row: Row, clock: Clock) -> None:
        task, element = row
        if flag(element, "IsSubproject"):
            name = shown(text(element, "SubprojectName") or task.name)
            raise FormatError(
                f"the tasks of the subproject {name} are not in this file; "
                "in MS Project, clear its 'Link to project' and save again"
            )
        if integer(element, "LevelingDelay"):
            self.noted[_DELAYED][task.id] = task
        if stated_duration(element) is None and not flag(element, "Milestone"):
            if not (task.start and task.finish and task.start <= task.finish):
                raise FormatError(f"{shown(task.label)} has neither a <Duration> nor a start and a finish")
            worked = clock.calendar_of(task).worked
            task.duration = self.lengths.span(worked(task.finish) - worked(task.start), *task.duration[1:])
            self.noted[_FROM_DATES][task.id] = task

    def _start_early(self, work: list[Task]) -> None:
        """A date of its own lets a task start before the project does. The plan then starts with it."""
        plan, stated = self.plan, self.plan.start
        if stated is None or (plan.status_date and plan.status_date >= stated):
            return
        dated = (task for task in work if task.manual or any(when for _, when in task.constraints))
        if early := {task.id: task for task in dated if task.start and task.start < stated}:
            plan.start = min(filter(None, (task.start for task in early.values())))
            self.noted[_EARLY] = early
            for task in work:
                if task.id not in early:
                    task.constraints.append(Constraint(Rule.START_NO_EARLIER, stated))

    def _leave_out(self, external: dict[str, Task], clock: Clock) -> None:
        if not external:
            return
        plan = self.plan
        own = {task.id: task for task in plan.tasks if task.id not in external}
        for link in plan.links:
            if link.source in external and link.target in own and external[link.source].active:
                with self.faults.at(link.place):
                    own[link.target].constraints.append(as_constraint(link, external[link.source], clock))
        plan.tasks = list(own.values())
        plan.links = [link for link in plan.links if link.source in own and link.target in own]
        self.noted[_EXTERNAL] = external


def _settings(root: Element, source: Source) -> Plan:
    day = amount(root, "MinutesPerDay") or 480
    plan = Plan(
        title=text(root, "Title") or text(root, "Name").removesuffix(".xml"),
        start=moment(root, "StartDate"),
        status_date=moment(root, "StatusDate"),
        hours_per_day=Fraction(day, 60),
        hours_per_week=Fraction(amount(root, "MinutesPerWeek") or 5 * day, 60),
        days_per_month=amount(root, "DaysPerMonth") or Fraction(20),
        source=source,
    )
    if min(day, plan.days_per_month, amount(root, "MinutesPerWeek") or 1) < 1:
        raise FormatError("<MinutesPerDay>, <MinutesPerWeek> and <DaysPerMonth> must be 1 or more")
    if not flag(root, "ScheduleFromStart", True):
        finish = moment(root, "FinishDate")
        plan.notes.append(
            f"the plan is scheduled backwards from its finish{f', {finish.date()}' if finish else ''}; "
            "it was levelled forwards from its start, which --start-date moves"
        )
    return plan
