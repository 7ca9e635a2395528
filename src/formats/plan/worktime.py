"""Arithmetic on a calendar of weeks and exceptions. A moment is a count of seconds: see `moment_of`."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import accumulate, pairwise

from .model import DAY, Hours, Week, WorkCalendar

WEEK = 7 * DAY


def moment_of(when: date) -> int:
    """Seconds since the first day of the year 1, which is a Monday. A bare date gives its midnight."""
    clock = when.hour * 3600 + when.minute * 60 + when.second if isinstance(when, datetime) else 0
    return (when.toordinal() - 1) * DAY + clock


def datetime_of(moment: int) -> datetime | None:
    """None outside the years 1 to 9999."""
    try:
        return datetime.min + timedelta(seconds=moment)
    except OverflowError:
        return None


class _Pattern:
    """One week's working times, repeated for ever."""

    def __init__(self, week: Week) -> None:
        self.times = [(day * DAY + a, day * DAY + b) for day, hours in enumerate(week) for a, b in hours]
        self._before = [0, *accumulate(end - begin for begin, end in self.times)]
        self.total = self._before[-1]

    def worked(self, moment: int) -> int:
        weeks, rest = divmod(moment, WEEK)
        begun = bisect_left(self.times, (rest,))
        ahead = max(self.times[begun - 1][1] - rest, 0) if begun else 0
        return weeks * self.total + self._before[begun] - ahead

    def second(self, count: int) -> int:
        """The moment at which the working second with this number begins."""
        weeks, rest = divmod(count, self.total)
        index = bisect_right(self._before, rest) - 1
        return weeks * WEEK + self.times[index][0] + rest - self._before[index]


_pattern = lru_cache(maxsize=1024)(_Pattern)


class WorkingTime:
    """`weeks[k]` holds from the moment `changes[k]` on, and the first of them also before."""

    def __init__(self, changes: Sequence[int], weeks: Sequence[Week]) -> None:
        kept = [k for k in range(len(weeks)) if not k or weeks[k] != weeks[k - 1]]
        self._changes, self._weeks = [changes[k] for k in kept], [weeks[k] for k in kept]
        self._patterns = [_pattern(week) for week in self._weeks]
        spans = zip(self._patterns, pairwise(self._changes), strict=False)
        self._before = [0, *accumulate(p.worked(end) - p.worked(begin) for p, (begin, end) in spans)]
        starts = zip(self._before, self._patterns, self._changes, strict=True)
        self._offsets = [before - pattern.worked(change) for before, pattern, change in starts]
        self.worked = lru_cache(maxsize=4096)(self._worked)  # many tasks meet at few moments

    def __reduce__(self) -> str | tuple[object, ...]:
        """There is only one `ALWAYS`, also after pickling."""
        return "ALWAYS" if self is ALWAYS else (WorkingTime, (self._changes, self._weeks))

    @classmethod
    def of(cls, calendar: WorkCalendar) -> WorkingTime:
        spans = [(e.first.toordinal() - 1, e.last.toordinal(), e) for e in calendar.exceptions]
        days = sorted({-1, *(day for first, end, _ in spans for day in (first, end))})
        weeks = [[_merged(hours) for hours in calendar.week] for _ in days]
        for first, end, special in spans:
            hours = _merged(special.hours)
            touched = {(first + k) % 7 for k in range(min(end - first, 7))}.intersection(special.weekdays)
            for week in weeks[bisect_left(days, first) : bisect_left(days, end)]:
                for weekday in touched:
                    week[weekday] = hours
        return cls([day * DAY for day in days], [tuple(week) for week in weeks])

    @property
    def endless(self) -> bool:
        """Whether its ordinary week has working time. Only then can `shift` reach any distance."""
        return self._patterns[-1].total > 0

    @property
    def regular_from(self) -> int:
        """The moment at which its last exception is over."""
        return self._changes[-1]

    def hours(self, day: date) -> Hours:
        return self._weeks[self._piece(moment_of(day))][day.weekday()]

    def _worked(self, moment: int | date) -> int:
        """A clock in seconds that stands still outside working time."""
        if isinstance(moment, date):
            moment = moment_of(moment)
        piece = self._piece(moment)
        return self._offsets[piece] + self._patterns[piece].worked(moment)

    def start(self, worked: int) -> int:
        """The last moment at which that clock shows `worked`: work resumes then."""
        piece = max(bisect_right(self._before, worked) - 1, 0)
        return self._patterns[piece].second(worked - self._offsets[piece])

    def finish(self, worked: int) -> int:
        """The first moment at which it does."""
        return self.start(worked - 1) + 1

    def resume(self, moment: int) -> int:
        return self.start(self.worked(moment))

    def shift(self, moment: int, seconds: int) -> int:
        """As `Calendar.shift`."""
        if not seconds:
            return moment
        return (self.finish if seconds > 0 else self.start)(self.worked(moment) + seconds)

    def times(self, begin: int, end: int) -> Iterator[tuple[int, int]]:
        """The working times between two moments."""
        limits = [begin, *(change for change in self._changes if begin < change < end), end]
        for since, until in pairwise(limits):
            times = self._patterns[self._piece(since)].times
            for monday in range(since - since % WEEK, until, WEEK) if times else ():
                for a, b in times:
                    if monday + b > since and monday + a < until:
                        yield max(monday + a, since), min(monday + b, until)

    def works_after(self, moment: int) -> bool:
        return self.endless or self._before[-1] > self.worked(moment)

    def __or__(self, other: WorkingTime) -> WorkingTime:
        return self._combined(other, _either)

    def __and__(self, other: WorkingTime) -> WorkingTime:
        return self._combined(other, _both)

    def __sub__(self, other: WorkingTime) -> WorkingTime:
        return self._combined(other, _only_first)

    def _combined(self, other: WorkingTime, rule: Callable[[bool, bool], bool]) -> WorkingTime:
        changes = sorted({*self._changes, *other._changes})
        pairs = ((self._weeks[self._piece(at)], other._weeks[other._piece(at)]) for at in changes)
        return WorkingTime(changes, [_combined_week(mine, theirs, rule) for mine, theirs in pairs])

    def _piece(self, moment: int) -> int:
        return max(bisect_right(self._changes, moment) - 1, 0)


def _either(first: bool, second: bool) -> bool:
    return first or second


def _both(first: bool, second: bool) -> bool:
    return first and second


def _only_first(first: bool, second: bool) -> bool:
    return first and not second


@lru_cache(maxsize=4096)
def _combined_week(first: Week, second: Week, rule: Callable[[bool, bool], bool]) -> Week:
    def day(one: Hours, other: Hours) -> Hours:
        edges = sorted({edge for times in (*one, *other) for edge in times})
        return _merged([(a, b) for a, b in pairwise(edges) if rule(_covers(one, a), _covers(other, a))])

    return tuple(map(day, first, second))


def _covers(hours: Hours, second: int) -> bool:
    return any(begin <= second < end for begin, end in hours)


def _merged(hours: Sequence[tuple[int, int]]) -> Hours:
    merged: list[tuple[int, int]] = []
    for begin, end in sorted((max(begin, 0), min(end, DAY)) for begin, end in hours):
        if merged and begin <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif begin < end:
            merged.append((begin, end))
    return tuple(merged)


ALWAYS = WorkingTime([-DAY], [(((0, DAY),),) * 7])
