"""The CP-SAT model: an interval for each activity and a cumulative constraint for each resource."""

from __future__ import annotations

import math
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from ..common.activity import Activity, Link
from ..common.checker import Schedule
from ..common.project import Project, modes_of
from .spans import starts_by_span

Item = TypeVar("Item")


class OutOfTime(Exception):
    """The time ran out while the model was being built."""


class _Work(NamedTuple):
    """A start variable, and the span and the end that follow from it."""

    start: Any
    span: Any
    end: Any


class IntervalModel:
    """All schedules that end by `deadline`, with the makespan as the objective.

    The makespan is a variable of its own that follows every activity, so no sink is trusted. An activity with
    modes has a Boolean for each, which sets the length and the demands of its interval.
    Building it raises `OutOfTime` after `seconds`.
    """

    def __init__(self, project: Project, deadline: int, seconds: float | None = None) -> None:
        from ortools.sat.python import cp_model

        self.project, self.deadline = project, deadline
        self._stop_at = math.inf if seconds is None else time.monotonic() + seconds
        self.model: Any = cp_model.CpModel()
        self._domain = cp_model.Domain.from_intervals
        self._spans = cache(self._domains_by_span)
        self._picks = {a.id: self._new_picks(a) for a in self._in_time(project.activities) if a.modes}
        self._works = {a.id: self._work_of(a) for a in self._in_time(project.activities)}
        self.makespan = self.model.new_int_var(0, deadline, "makespan")
        self._add_times()
        self._add_deadlines()
        self._add_links()
        self._add_resources()
        self._add_budgets()
        self.model.minimize(self.makespan)

    def _in_time(self, items: Iterable[Item]) -> Iterator[Item]:
        for item in items:
            if time.monotonic() >= self._stop_at:
                raise OutOfTime
            yield item

    def _new_picks(self, activity: Activity) -> list[Any]:
        picks = [self.model.new_bool_var("") for _ in activity.modes]
        self.model.add_exactly_one(picks)
        return picks

    def _by_mode(self, activity: Activity, values: Sequence[int]) -> Any:
        """The value that goes with the picked mode: a variable, or a number if all are alike."""
        if len(set(values)) == 1:
            return values[0]
        picks, least = self._picks[activity.id], min(values)
        variable = self.model.new_int_var_from_domain(self._domain([[value, value] for value in values]), "")
        self.model.add(variable == least + sum((v - least) * p for v, p in zip(values, picks, strict=True)))
        for value, pick in zip(values, picks, strict=True):
            self.model.add(variable == value).only_enforce_if(pick)
        return variable

    def _work_of(self, activity: Activity) -> _Work:
        durations = [mode.duration for mode in modes_of(activity)]
        if len(set(durations)) == 1:
            return self._new_work(activity.calendar, durations[0])
        model = self.model
        start, end = (model.new_int_var(0, self.deadline, "") for _ in range(2))
        if activity.calendar is None:
            span = self._by_mode(activity, durations)
        else:
            span = model.new_int_var(0, self.deadline, "")
            for pick, duration in self._in_time(zip(self._picks[activity.id], durations, strict=True)):
                self._add_spans(_Work(start, span, end), activity.calendar, duration, pick)
        model.add(start + span == end)
        return _Work(start, span, end)

    def _add_spans(self, work: _Work, calendar: str, periods: int, pick: Any) -> None:
        """If this mode is picked, so is one of the spans that it can have, and a start that gives it."""
        by_span = self._spans(calendar, periods, 0)[2] if periods else {0: self._domain([[0, self.deadline]])}
        flags = [self.model.new_bool_var("") for _ in by_span]
        self.model.add_exactly_one(~pick, *flags)
        for flag, (length, domain) in zip(flags, by_span.items(), strict=True):
            self.model.add(work.span == length).only_enforce_if(flag)
            self.model.add_linear_expression_in_domain(work.start, domain).only_enforce_if(flag)

    def _new_work(self, calendar: str | None, periods: int, first: int = 0) -> _Work:
        """On a calendar, a Boolean for each span that the work can have confines the start to match."""
        model = self.model
        start = model.new_int_var(first, self.deadline, "")
        if calendar is None or not periods:
            return _Work(start, periods, start + periods)
        starts, ends, by_span = self._spans(calendar, periods, first)
        if not by_span:
            model.add_bool_or([])  # the calendar does not work before the deadline
            return _Work(start, periods, start + periods)
        model.add_linear_expression_in_domain(start, starts)
        span = model.new_int_var_from_domain(self._domain([[length, length] for length in by_span]), "")
        end = model.new_int_var_from_domain(ends, "")
        model.add(start + span == end)
        for length, domain in by_span.items():
            chosen = model.new_bool_var("")
            model.add(span == length).only_enforce_if(chosen)
            model.add(span != length).only_enforce_if(~chosen)
            model.add_linear_expression_in_domain(start, domain).only_enforce_if(chosen)
            model.add_linear_expression_in_domain(start, domain.complement()).only_enforce_if(~chosen)
        return _Work(start, span, end)

    def _domains_by_span(self, calendar: str, periods: int, first: int) -> tuple[Any, Any, dict[int, Any]]:
        """All starts, all ends, and the starts that give each span."""
        ranges = starts_by_span(self.project.calendars[calendar], periods, first, self.deadline)
        ends = [[low + span, high + span] for span, pairs in ranges.items() for low, high in pairs]
        by_span = {span: self._domain(pairs) for span, pairs in ranges.items()}
        return self._domain(list(chain(*ranges.values()))), self._domain(ends), by_span

    def _add_times(self) -> None:
        followed = {other for activity in self.project.activities for other in activity.after}
        for activity in self._in_time(self.project.activities):
            start, _, end = self._works[activity.id]
            if activity.release:
                self.model.add(start >= activity.release)
            for other in activity.after:
                self.model.add(start >= self._works[other].end + activity.lags.get(other, 0))
            if activity.id not in followed:  # any other activity ends before one of these starts
                self.model.add(self.makespan >= end)

    def _add_deadlines(self) -> None:
        for activity in self.project.activities:
            if activity.deadline is not None:
                self.model.add(self._works[activity.id].end <= activity.deadline)

    def _add_links(self) -> None:
        for link in chain.from_iterable(link.minimum_lags() for link in self._in_time(self.project.links)):
            source, target = self._point(link.source, link.kind[0]), self._point(link.target, link.kind[1])
            if link.calendar is None or not link.lag:
                self.model.add(target >= source + link.lag)
            else:
                self._add_working_lag(link, link.calendar, source, target)

    def _point(self, id: str, point: str) -> Any:
        return self._works[id].start if point == "S" else self._works[id].end

    def _add_working_lag(self, link: Link, calendar: str, source: Any, target: Any) -> None:
        """A lag is work that fits between the two points.

        A lead of k holds if k + 1 working periods can begin by the target's point, and the last of them not
        before the source's.
        """
        if link.lag > 0:
            wait = self._new_work(calendar, link.lag)
            self.model.add(wait.start >= source)
            self.model.add(target >= wait.end)
        else:
            lead = self._new_work(calendar, 1 - link.lag, self.project.calendars[calendar].shift(1, -1))
            self.model.add(lead.start <= target)
            self.model.add(source < lead.end)

    def _add_resources(self) -> None:
        users: dict[str, list[tuple[Any, Any]]] = defaultdict(list)
        for activity in self._in_time(self.project.activities):
            # A milestone holds nothing, whatever demand it lists.
            held = [mode.needs if mode.duration else {} for mode in modes_of(activity)]
            if resources := [r for r in dict.fromkeys(chain(*held)) if r in self.project.resources]:
                interval = self._interval(activity)
                for resource in resources:
                    units = self._by_mode(activity, [needs.get(resource, 0) for needs in held])
                    users[resource].append((interval, units))
        for resource in filter(users.__contains__, self._in_time(self.project.resources)):
            capacity, absences = self._availability(resource)
            self.model.add_cumulative(*zip(*users[resource], *absences, strict=True), capacity)

    def _add_budgets(self) -> None:
        for budget, total in self._in_time(self.project.budgets.items()):
            spent: list[Any] = []
            for activity in self.project.activities:
                ways = zip(modes_of(activity), self._picks.get(activity.id, [1]), strict=True)
                spent += (mode.needs[budget] * pick for mode, pick in ways if budget in mode.needs)
            self.model.add(sum(spent) <= total)

    def _interval(self, activity: Activity) -> Any:
        start, span, end = self._works[activity.id]
        if isinstance(span, int):
            return self.model.new_fixed_size_interval_var(start, span, "")
        return self.model.new_interval_var(start, span, end, "")

    def _availability(self, resource: str) -> tuple[int, list[tuple[Any, int]]]:
        """The most that there ever is, and fixed intervals that take up what is missing at other times."""
        changes = self.project.availability.get(resource, {})
        steps = {0: self.project.resources[resource]} | {
            t: u for t, u in changes.items() if t < self.deadline
        }
        most, ends = max(steps.values()), [*steps, self.deadline][1:]
        return most, [
            (self.model.new_fixed_size_interval_var(begin, end - begin, ""), most - units)
            for (begin, units), end in zip(steps.items(), ends, strict=True)
            if units < most
        ]

    def hint(self, schedule: Schedule) -> None:
        for id, work in self._works.items():
            self.model.add_hint(work.start, schedule.starts[id])
        for id, picks in self._picks.items():
            for index, pick in enumerate(picks):
                self.model.add_hint(pick, index == schedule.modes[id])
        self.model.add_hint(self.makespan, self.project.makespan(*schedule))

    def schedule(self, solution: Any) -> Schedule:
        """The schedule in `solution`, which is a solver or a solution callback."""
        starts = {id: solution.value(work.start) for id, work in self._works.items()}
        return Schedule(starts, {id: list(map(solution.value, p)).index(1) for id, p in self._picks.items()})
