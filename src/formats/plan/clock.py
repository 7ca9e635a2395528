"""A plan's spans and dates as seconds, and its calendars as working time."""

from __future__ import annotations

from collections import Counter
from datetime import date, datetime
from fractions import Fraction
from functools import reduce
from operator import and_

from ..errors import FormatError, listed, shown
from .model import DAY, Plan, Span, SpecialDays, Task, When, WorkCalendar
from .worktime import ALWAYS, WorkingTime, moment_of

_NO_START = date(2001, 1, 1)  # stands in for the start of a plan without dates, in which all weeks are alike
_CLOCK_UNITS = {"seconds": 1, "minutes": 60, "hours": 3600}
_ELAPSED_DAYS = {"periods": 1, "days": 1, "weeks": 7, "months": 30, "years": 365}


class Clock:
    """`origin` is the project's start, `working` its calendar, and `unit` that of most durations."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._resources = {resource.name: resource for resource in plan.resources}
        self._by_content: dict[object, WorkingTime] = {}
        self._shared: dict[tuple[WorkingTime, ...], WorkingTime] = {}
        self._by_name: dict[tuple[str | None, str], WorkingTime] = {}
        self.names = {ALWAYS: "elapsed time"}
        self.working = self.calendar(None)
        self.dated = plan.start is not None
        day = plan.hours_per_day * 3600
        week = plan.hours_per_week * 3600 if plan.hours_per_week else day * sum(map(bool, plan.calendar.week))
        month = day * plan.days_per_month
        if min(day, week, month) < 1:
            raise FormatError("the plan's days, weeks and months must have working hours")
        longer = {"periods": day, "days": day, "weeks": week, "months": month, "years": 12 * month}
        self._units = _CLOCK_UNITS | {unit: round(seconds) for unit, seconds in longer.items()}
        self.origin = self._edge(plan.start or _NO_START, finish=False)
        used = Counter(task.duration[1:] for task in plan.tasks if task.duration.amount)
        self.unit = Span(Fraction(1), *max(used, key=used.__getitem__, default=("days", False)))
        self.largest_unit = max((self.seconds(Span(Fraction(1), *unit)) for unit in used), default=round(day))

    def seconds(self, span: Span) -> int:
        """To the nearest one."""
        elapsed = span.elapsed and span.unit in _ELAPSED_DAYS
        unit = _ELAPSED_DAYS[span.unit] * DAY if elapsed else self._units[span.unit]
        amount = span.amount
        return (2 * amount.numerator * unit + amount.denominator) // (2 * amount.denominator)

    def moment(self, when: When, *, finish: bool) -> int:
        if isinstance(when, Span):
            working = ALWAYS if when.elapsed else self.working
            moment = working.shift(self.origin, self.seconds(when))
            return moment if finish or moment == self.origin else working.resume(moment)
        if not self.dated:
            raise FormatError(f"the date {when} needs the project's start; give it with --start-date")
        return self._edge(when, finish=finish)

    def calendar(self, name: str | None, resource: str = "") -> WorkingTime:
        """The calendar of that name or else the project's, less the days on which the resource is away."""
        if (name, resource) not in self._by_name:
            if name is not None and name not in self._plan.calendars:
                raise FormatError(f"unknown calendar {shown(name)}")
            calendar = self._plan.calendar if name is None else self._plan.calendars[name]
            away = self._resources[resource].away if resource else []
            label = resource if away else name or "the project"
            self._by_name[name, resource] = self._working_time(calendar, away, label)
        return self._by_name[name, resource]

    def lag(self, lag: Span, source: Task, calendar: str | None) -> tuple[int, WorkingTime]:
        """The seconds of a lag after this task, and the calendar on which they count."""
        if lag.unit == "%":
            whole = source.duration
            lag = Span(whole.amount * lag.amount / Fraction(100), whole.unit, whole.elapsed or lag.elapsed)
        return self.seconds(lag), ALWAYS if lag.elapsed else self.calendar(calendar)

    def calendar_of(self, task: Task) -> WorkingTime:
        """When the task's own calendar and those of all its resources work."""
        if task.duration.elapsed:
            return ALWAYS
        parts = self.resource_calendars(task)
        if task.calendar is not None:
            parts.append(self.calendar(task.calendar))
        distinct = tuple(sorted(set(parts), key=self.names.__getitem__)) or (self.working,)
        if distinct not in self._shared:
            shared, names = reduce(and_, distinct), [self.names[part] for part in distinct]
            if not shared.endless:
                raise FormatError(
                    f"{shown(task.label)} can never work: {listed(names)} share no working time"
                )
            self.names.setdefault(shared, " and ".join(names))
            self._shared[distinct] = shared
        return self._shared[distinct]

    def resource_calendars(self, task: Task) -> list[WorkingTime]:
        """Days away hold even for a task that ignores its resources' calendars."""
        ignores = task.ignores_resource_calendars
        return [
            self.calendar((None if ignores else resource.calendar) or task.calendar, resource.name)
            for resource in filter(None, map(self._resources.get, task.must_need))
            if resource.kind == "work" and (resource.away or not ignores)
        ]

    def has_days_off(self, task: Task) -> bool:
        return any(resource.away for resource in filter(None, map(self._resources.get, task.must_need)))

    def _working_time(self, calendar: WorkCalendar, away: list[SpecialDays], name: str) -> WorkingTime:
        """Calendars that say the same are one object."""
        exceptions = [*calendar.exceptions, *away]
        content = calendar.week, tuple(special[:4] for special in exceptions)
        if content not in self._by_content:
            working = WorkingTime.of(WorkCalendar(calendar.week, exceptions))
            if not working.endless:
                raise FormatError(f"the calendar of {name} has no working time in its ordinary week")
            self._by_content[content], self.names[working] = working, name
        return self._by_content[content]

    def _edge(self, day: date, *, finish: bool) -> int:
        """A bare date is the beginning or the end of that day's work."""
        if isinstance(day, datetime):
            return moment_of(day)
        hours = self.working.hours(day) or ((0, DAY),)
        return moment_of(day) + (hours[-1][1] if finish else hours[0][0])
