"""The time axis of a chart: calendar days where the plan has dates, and else the file's unit."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache, reduce
from itertools import groupby
from math import ceil, floor
from operator import or_

from ..explanation.terms import Terms
from ..formats.plan.model import DAY
from ..formats.plan.worktime import ALWAYS
from .scales import percent, round_step

Tick = tuple[float, str]  # per cent along the axis, and a label
Stretch = tuple[float, float]

_LAST_DAY = date.max.toordinal() - 1
_MOST_DAYS = 7500  # on a longer axis no zoom shows a single day


class Axis(ABC):
    """It runs over `length` units from `first`, and has `detail` points worth telling apart in each."""

    first: float
    length: float
    detail = 1
    label_cells: int

    def __init__(self, terms: Terms) -> None:
        self._terms, self._timeline = terms, terms.timeline
        self.at = cache(self._at)

    @abstractmethod
    def place(self, moment: int) -> float:
        """In the axis's units."""

    @abstractmethod
    def ticks(self, most: int) -> list[Tick]:
        """Round places that cut it into about `most` parts, and no more."""

    def days_off(self) -> tuple[list[Stretch], list[Stretch]]:
        """Those of every week, and the others."""
        return [], []

    def _at(self, moment: int) -> float:
        return percent(self.place(moment) - self.first, self.length)

    def start(self, time: int) -> float:
        """Where something is that starts in this period. `finish` is before any time off."""
        return self.at(self._timeline.start_moment(time))

    def finish(self, time: int) -> float:
        return self.at(self._timeline.finish_moment(time))

    def _cover(self, moments: Iterable[int], wanted: Iterable[int]) -> tuple[float, float]:
        """All of `moments`, and of `wanted` what lies within half as much again."""
        places = [self.place(moment) for moment in moments]
        low, high = min(places), max(places)
        reach = (high - low) / 2
        near = [place for place in map(self.place, wanted) if low - reach <= place <= high + reach]
        return min([low, *near]), max([high, *near])


class CountedAxis(Axis):
    def __init__(self, terms: Terms, moments: Iterable[int], wanted: Iterable[int]) -> None:
        super().__init__(terms)
        self.first, self.length = 0, self._cover(moments, wanted)[1]
        self.detail = max(round(1 / terms.amount(0, 1)), 1) if terms.amount(0, 1) else 1
        self.label_cells = len(str(floor(self.length)))

    def place(self, moment: int) -> float:
        return float(self._terms.between(self._timeline.clock.origin, moment))

    def ticks(self, most: int) -> list[Tick]:
        counts = range(0, floor(self.length) + 1, round_step(ceil(self.length), most))
        return [(percent(count, self.length), str(count)) for count in counts]


class DatedAxis(Axis):
    """Every day is as wide as the next, and its working hours fill it. So nights take no room."""

    label_cells = len("30 Mar 2027")

    def __init__(self, terms: Terms, moments: Iterable[int], wanted: Iterable[int]) -> None:
        super().__init__(terms)
        calendars = {job.calendar for job in terms.translation.jobs.values() if job.work} - {ALWAYS}
        self._hours = reduce(or_, calendars - {terms.timeline.working}, terms.timeline.working)
        self._day = cache(self._worked_on)
        low, high = self._cover(moments, wanted)
        self.first = self._first = max(floor(low), 0)
        self.length = self._days = max(min(ceil(high), _LAST_DAY) - self._first, 1)
        self.detail = 8 if terms.timed else 1

    def place(self, moment: int) -> float:
        day, second = divmod(moment, DAY)
        before, seconds = self._day(day)
        return day + ((self._hours.worked(moment) - before) / seconds if seconds else second / DAY)

    def ticks(self, most: int) -> list[Tick]:
        ticks, year = [], None
        monthly = self._days > 14 * most
        for day in self._months(most) if monthly else self._every_few_days(most):
            label = f"{day:%b} {day.year}" if monthly else f"{day.day} {day:%b}"
            label += f" {day.year}" * (not monthly and day.year != year)
            ticks.append((percent(day.toordinal() - 1 - self._first, self._days), label))
            ticks += self._hour_ticks(day, most // self._days)
            year = day.year
        return ticks

    def days_off(self) -> tuple[list[Stretch], list[Stretch]]:
        week, working = self._terms.translation.plan.calendar.week, self._timeline.working

        def kind(number: int) -> int | None:
            return None if working.hours(self._date(number)) else bool(week[(self._first + number) % 7])

        found: tuple[list[Stretch], list[Stretch]] = [], []
        for key, group in groupby(range(self._days if self._days <= _MOST_DAYS else 0), kind):
            if key is not None and (days := list(group)):
                found[key].append((percent(days[0], self._days), percent(days[-1] + 1, self._days)))
        return found

    def _worked_on(self, day: int) -> tuple[int, int]:
        before = self._hours.worked(day * DAY)
        return before, self._hours.worked((day + 1) * DAY) - before

    def _date(self, number: int) -> date:
        return date.fromordinal(self._first + number + 1)

    def _every_few_days(self, most: int) -> Iterator[date]:
        """Mondays, unless days fit."""
        step = next((step for step in (1, 2, 7) if self._days <= step * most), 14)
        return map(self._date, range(-self._first % 7 if step >= 7 else 0, self._days, step))

    def _months(self, most: int) -> Iterator[date]:
        first, last = self._date(0), self._date(self._days)
        begin, end = 12 * first.year + first.month - (first.day == 1), 12 * last.year + last.month
        steps = (step for step in (1, 2, 3, 6) if self._days <= 30 * step * most)
        step = next(steps, 12 * round_step(self._days // 365 + 1, most))
        return (date(month // 12, month % 12 + 1, 1) for month in range(begin + -begin % step, end, step))

    def _hour_ticks(self, day: date, most: int) -> list[Tick]:
        hours = [hour for a, b in self._hours.hours(day) for hour in range(-(-a // 3600), -(-b // 3600))]
        if most < 2 or not hours or not self._terms.timed:
            return []
        step, midnight = -(-len(hours) // most), (day.toordinal() - 1) * DAY
        return [
            (self.at(midnight + 3600 * hour), f"{hour}:00")
            for hour in hours[step : len(hours) - step + 1 : step]
        ]


def axis_of(terms: Terms, moments: Iterable[int], wanted: Iterable[int] = ()) -> Axis:
    """One that holds the project's start and these `moments`, and those `wanted` unless they are far off."""
    moments = [terms.timeline.clock.origin, *moments]
    return (DatedAxis if terms.dated else CountedAxis)(terms, moments, wanted)
