"""A new document for a plan that came from no MS Project file. `writer` then gives it its dates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from xml.etree.ElementTree import Element

from ..errors import Faults
from ..plan.clock import Clock
from ..plan.jobs import FINISHED, ON_FINISH, STARTED
from ..plan.model import Dependency, Plan, Rule, Span, Task
from ..plan.outline import Outline
from ..plan.timings import Timing
from ..plan.translation import Translation
from ..plan.words import span_text
from .editing import add, append, put
from .fields import KINDS, LAG_TICK, RULE_CODES, UNIT_CODES, duration_text, moment_at
from .settings import new_calendar

MODE_FIELD = "Mode index"  # the alias of the custom field that has the mode that was picked

_KIND_CODES = {kind: code for code, kind in KINDS.items()}
_LISTS = ("Task", "Resource", "Assignment")
_KEPT = (  # of a task's constraints, the first of these
    *(Rule.MUST_START_ON, Rule.MUST_FINISH_ON, Rule.START_NO_EARLIER, Rule.FINISH_NO_EARLIER),
    *(Rule.START_NO_LATER, Rule.FINISH_NO_LATER, Rule.AS_LATE_AS_POSSIBLE),
)
# The ids of the custom fields Text1 to Text30.
_TEXT_FIELDS = (*range(188743731, 188743747, 3), *range(188743747, 188743751), *range(188743997, 188744017))


def task_uids(tasks: Sequence[Task]) -> dict[str, int]:
    """By id: the tasks' own unique ids, or else their ids, if those are numbers that the format can take."""
    for given in ([task.uid for task in tasks], [task.id for task in tasks]):
        numbers = [int(uid) for uid in given if uid.isascii() and uid.isdigit() and len(uid) < 10]
        if len(set(numbers) - {0}) == len(tasks):
            return {task.id: uid for task, uid in zip(tasks, numbers, strict=True)}
    return {task.id: uid for uid, task in enumerate(tasks, 1)}


def numbered(plan: Plan) -> Plan:
    """The plan with the UIDs that its resources get."""
    return replace(plan, resources=[replace(r, uid=str(uid)) for uid, r in enumerate(plan.resources, 1)])


class Fresh:
    """`root` has everything but the dates, the working times and the availability."""

    def __init__(self, plan: Plan, translation: Translation, timings: Mapping[str, Timing]) -> None:
        self._plan, self._jobs, self._clock = plan, translation.jobs, Clock(plan)
        self._uids = task_uids(plan.tasks)
        self._calendars: dict[str | None, int] = {None: 1}
        self._calendars |= {name: uid for uid, name in enumerate(plan.calendars, 2)}
        self._resources = {resource.name: resource for resource in plan.resources}
        self._links, self._remarks = _links_and_remarks(plan, timings)
        used = {*plan.roles.values(), *self._resources}
        columns = ["", *(column for column in plan.columns if column not in used)]  # "" stands for the id
        columns[1:1] = [MODE_FIELD] * any(task.picked is not None for task in plan.tasks)
        self._columns = dict(zip(_TEXT_FIELDS, columns, strict=False))
        self.root = self._header()
        self._tasks, resources, self._assignments = (add(self.root, f"{n}s") for n in _LISTS)
        self._add_resources(resources)
        outline = Outline([replace(task, active=True) for task in plan.tasks], Faults())
        for task in outline.top_down():
            active = task.id in translation.outline.tasks
            self._add_task(task, outline.level(task.id), summary=outline.is_summary(task.id), active=active)

    def links(self) -> list[Dependency]:
        """Those that were written."""
        return [link for links in self._links.values() for link in links]

    def _header(self) -> Element:
        plan, seconds = self._plan, self._clock.seconds
        day, week = (seconds(Span(Fraction(1), unit)) for unit in ("days", "weeks"))
        root = append(Element("Project"), SaveVersion=14, Title=plan.title or None, ScheduleFromStart=1)
        append(root, CalendarUID=1, MinutesPerDay=round(day / 60) or 1, MinutesPerWeek=round(week / 60) or 1)
        append(root, DaysPerMonth=round(plan.days_per_month), DurationFormat=_unit_code(self._clock.unit))
        append(root, WorkFormat=2, NewTasksAreManual=0, ProjectExternallyEdited=0)
        fields = add(root, "ExtendedAttributes")
        for count, (id, column) in enumerate(self._columns.items(), 1):
            add(
                fields, "ExtendedAttribute", FieldID=id, FieldName=f"Text{count}", Alias=column or "Source id"
            )
        for name, uid in self._calendars.items():
            new_calendar(root, uid, name or "Standard" + "'" * ("Standard" in plan.calendars))
        return root

    def _add_resources(self, holder: Element) -> None:
        for count, resource in enumerate(self._plan.resources, len(self._calendars) + 1):
            uid, works = int(resource.uid), resource.kind == "work"
            row = add(holder, "Resource", UID=uid, ID=uid, Name=resource.name, Type=works, IsNull=0)
            if works:
                base = self._calendars[resource.calendar]
                append(row, MaxUnits=1, CalendarUID=new_calendar(self.root, count, resource.name, base))
            append(row, IsCostResource=resource.kind == "cost")

    def _add_task(self, task: Task, level: int, *, summary: bool, active: bool) -> None:
        length = 0 if summary else self._clock.seconds(task.duration)
        job = self._jobs.get(task.id)
        left = length if job is None else {FINISHED: 0, STARTED: job.work}.get(job.state, length)
        length = max(length, left)
        row = add(self._tasks, "Task", UID=self._uids[task.id], ID=len(self._tasks) + 1)
        append(row, Name=task.name or task.id, Active=active, Manual=task.manual and bool(task.start), Type=0)
        append(row, IsNull=0, OutlineLevel=level, Priority=1000 if task.pinned else 500)
        append(row, Duration=duration_text(length), DurationFormat=_unit_code(task.duration), EffortDriven=0)
        append(row, Estimated=0, Milestone=not (summary or length), Summary=summary)
        finished = job is not None and job.state == FINISHED
        append(row, PercentComplete=100 if finished else (length - left) * 100 // (length or 1))
        append(row, ActualDuration=duration_text(length - left), RemainingDuration=duration_text(left))
        append(row, ConstraintType=0, CalendarUID=self._calendars[task.calendar] if task.calendar else -1)
        self._add_constraints(row, task, length)
        append(row, IgnoreResourceCalendar=task.ignores_resource_calendars)
        append(row, Notes="\n".join(self._remarks[task.id]) or None)
        for link in self._links[task.id]:
            self._add_link(row, link)
        cells = {**task.cells, "": task.id} | ({} if task.picked is None else {MODE_FIELD: str(task.picked)})
        for id, column in self._columns.items():
            if value := cells.get(column):
                add(row, "ExtendedAttribute", FieldID=id, Value=value)
        self._add_assignments(task, length, left)

    def _add_constraints(self, row: Element, task: Task, length: int) -> None:
        """A task can have only one. Any other that is a latest date joins its deadline."""
        clock = self._clock
        deadlines = [] if task.deadline is None else [clock.moment(task.deadline, finish=True)]
        for count, (rule, when) in enumerate(sorted(task.constraints, key=lambda c: _KEPT.index(c.rule))):
            at = None if when is None else clock.moment(when, finish=rule in ON_FINISH)
            if not count:
                put(row, ConstraintType=RULE_CODES[rule])
                append(row, ConstraintDate=None if at is None else moment_at(at))
            elif at is not None and rule in (Rule.START_NO_LATER, Rule.FINISH_NO_LATER):
                deadlines.append(at if rule in ON_FINISH else clock.calendar_of(task).shift(at, length))
        append(row, Deadline=moment_at(min(deadlines)) if deadlines else None)

    def _add_link(self, row: Element, link: Dependency) -> None:
        lag = link.lag
        if lag.unit == "%" and lag.amount.denominator > 1:  # the format has only whole per cents
            source = next(task for task in self._plan.tasks if task.id == link.source)
            lag = source.duration._replace(
                amount=source.duration.amount * lag.amount / 100, elapsed=lag.elapsed
            )
        stated = int(lag.amount) if lag.unit == "%" else self._clock.seconds(lag) // LAG_TICK
        row = add(row, "PredecessorLink", PredecessorUID=self._uids[link.source], Type=_KIND_CODES[link.kind])
        append(row, CrossProject=0, LinkLag=stated, LagFormat=_unit_code(lag))

    def _add_assignments(self, task: Task, length: int, left: int) -> None:
        for name, units in task.demands.items():
            resource = self._resources[name]
            if units:
                hours = (length, left) if resource.kind == "work" else (3600, 3600 * (left == length))
                work, remaining = (round(units * seconds) for seconds in hours)
                row = add(self._assignments, "Assignment", UID=len(self._assignments) + 1)
                append(row, TaskUID=self._uids[task.id], ResourceUID=resource.uid)
                append(
                    row, ActualWork=duration_text(work - remaining), RemainingWork=duration_text(remaining)
                )
                append(row, Units=units, Work=duration_text(work))


def _unit_code(span: Span) -> int:
    nearest = {"seconds": "minutes", "periods": "days", "years": "months"}
    return UNIT_CODES[nearest.get(span.unit, span.unit)] + span.elapsed


def _links_and_remarks(
    plan: Plan, timings: Mapping[str, Timing]
) -> tuple[dict[str, list[Dependency]], dict[str, list[str]]]:
    """Both by the later task. Maximum lags and circles of links, which MS Project lacks, become remarks."""
    order = {
        task.id: (timings[task.id][:2] if task.id in timings else (), n) for n, task in enumerate(plan.tasks)
    }
    circles, names = _has_circle(plan.links), {task.id: task.label for task in plan.tasks}
    links, remarks = defaultdict(list), defaultdict(list)
    for link in plan.links:
        about = f"{link.kind} link from {names[link.source]}"
        if circles and order[link.source] >= order[link.target]:
            remarks[link.target].append(
                f"The dates also keep an {about}, with a lag of {span_text(link.lag)}."
            )
        else:
            links[link.target].append(link)
        if link.max_lag is not None:
            remarks[link.target].append(f"The {about} has a maximum lag of {span_text(link.max_lag)}.")
    return links, remarks


def _has_circle(links: Iterable[Dependency]) -> bool:
    graph: TopologicalSorter[str] = TopologicalSorter()
    for link in links:
        graph.add(link.target, link.source)
    try:
        graph.prepare()
    except CycleError:
        return True
    return False
