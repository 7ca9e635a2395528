"""A file's calendars, each made complete with what it inherits from its base."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ..errors import FormatError, at, check_limit, shown
from ..plan.model import DAY, OFFICE_HOURS, OFFICE_WEEK, Hours, SpecialDays, Week, WorkCalendar
from .document import rows
from .fields import NO_DATE, choice, flag, integer, moment, text, time_of_day
from .recurrence import occurrences, rank, recurs

MAX_EXCEPTIONS = 1_000_000  # days or runs of days, in all the calendars that are used
MAX_BASES = 20

_DAY_TYPES = {0: None} | {code: (code - 2) % 7 for code in range(1, 8)}  # 1 is Sunday, and 0 an exception


class _Layers(NamedTuple):
    """Work weeks replace the usual week for a time, and exceptions replace both."""

    week: Week
    work_weeks: list[SpecialDays]
    exceptions: list[SpecialDays]


class Calendars:
    """Only those that something uses are read. `used` has them by a name that is unique."""

    def __init__(self, root: Element) -> None:
        self.elements = {integer(row, "UID", -1): row for row in rows(root, "Calendar")}
        self.names = unique(
            {uid: text(row, "Name") or f"Calendar {uid}" for uid, row in self.elements.items()}
        )
        self.used: dict[str, WorkCalendar] = {}
        self._layers: dict[int, _Layers] = {}
        self._count = 0
        self.project_uid = self._project_uid(root)

    def cited_by(self, element: Element) -> str | None:
        """The name of the calendar of a task or a resource, if it has one."""
        uid = integer(element, "CalendarUID", -1)
        return self.name(uid) if uid > 0 or (uid == 0 and uid in self.elements) else None

    def name(self, uid: int) -> str:
        week, work_weeks, exceptions = self._read(uid, ())
        if self.names[uid] not in self.used:
            self.used[self.names[uid]] = WorkCalendar(week, work_weeks + exceptions)
        return self.names[uid]

    def _project_uid(self, root: Element) -> int | None:
        """Without a word from the file, it is the first base calendar, or else office hours."""
        uid = integer(root, "CalendarUID", -1)
        if self.elements and (uid > 0 or uid in self.elements):
            return uid
        return next((uid for uid, row in self.elements.items() if self._base_uid(row) is None), None)

    def _base_uid(self, row: Element) -> int | None:
        uid = integer(row, "BaseCalendarUID", -1)
        return uid if uid > 0 or (uid == 0 and 0 in self.elements and self.elements[0] is not row) else None

    def _read(self, uid: int, derived: tuple[int, ...]) -> _Layers:
        if uid not in self.elements:
            raise FormatError(f"the file has no calendar with the UID {uid}")
        if uid not in self._layers:
            with at(f"calendar {shown(self.names[uid])}"):
                if uid in derived:
                    raise FormatError("it is its own base calendar")
                check_limit(len(derived), MAX_BASES, "calendars that derive from one another")
                base = self._base_uid(self.elements[uid])
                below = _Layers(OFFICE_WEEK, [], []) if base is None else self._read(base, (*derived, uid))
                self._layers[uid] = self._on_top(self.elements[uid], below)
        return self._layers[uid]

    def _on_top(self, row: Element, base: _Layers) -> _Layers:
        own = dict(_week_days(row, base.week))
        week = tuple(own.get(day, hours) for day, hours in enumerate(base.week))
        inherited = (
            special._replace(weekdays=tuple(day for day in special.weekdays if day not in own))
            for special in base.work_weeks
        )
        work_weeks = self._counted(inherited, _work_weeks(row, week))
        return _Layers(week, work_weeks, self._counted(base.exceptions, _exceptions(row)))

    def _counted(self, *sources: Iterable[SpecialDays]) -> list[SpecialDays]:
        found = []
        for source in sources:
            for special in source:
                found.append(special)
                self._count += 1
                check_limit(self._count, MAX_EXCEPTIONS, "exceptions in the calendars")
        return found


def unique(names: dict[int, str]) -> dict[int, str]:
    """By UID. A name that is taken gets the UID added."""
    taken: dict[str, int] = {}
    for uid, name in names.items():
        while name in taken:
            name = f"{name} (UID {uid})"
        taken[name] = uid
    return {uid: name for name, uid in taken.items()}


def _week_days(holder: Element, usual: Week) -> Iterator[tuple[int, Hours]]:
    """The days that it states. One that works, but does not say when, has the usual hours."""
    for row in rows(holder, "WeekDay") + holder.findall("WeekDay"):
        day = choice(row, "DayType", _DAY_TYPES, -1)
        if day is not None and (text(row, "DayWorking") or rows(row, "WorkingTime")):
            yield day, _hours(row, usual[day] or OFFICE_HOURS)


def _work_weeks(calendar: Element, usual: Week) -> Iterator[SpecialDays]:
    for row in rows(calendar, "WorkWeek"):
        first, last = _period(row)
        for day, hours in _week_days(row, usual):
            yield SpecialDays(first, last, hours, (day,), text(row, "Name"))


def _exceptions(calendar: Element) -> Iterator[SpecialDays]:
    """Project 2003 lists them among the week's days. Later versions repeat their own list there."""
    listed = sorted(rows(calendar, "Exception"), key=rank)
    for row in listed or [row for row in rows(calendar, "WeekDay") if not integer(row, "DayType")]:
        first, last = _period(row)
        hours, name = _hours(row, OFFICE_HOURS), text(row, "Name")
        if recurs(row):
            yield from (SpecialDays(day, day, hours, name=name) for day in occurrences(row, first, last))
        else:
            yield SpecialDays(first, last, hours, name=name)


def _period(row: Element) -> tuple[date, date]:
    period = row.find("TimePeriod")
    if period is None or not (text(period, "FromDate") and text(period, "ToDate")):
        raise FormatError(f"<{row.tag}> needs a <TimePeriod> with <FromDate> and <ToDate>")
    first, last = ((moment(period, name) or NO_DATE).date() for name in ("FromDate", "ToDate"))
    if last < first:
        raise FormatError(f"the days from {first} to {last} end before they begin")
    return first, last


def _hours(row: Element, usual: Hours) -> Hours:
    times = [time for time in rows(row, "WorkingTime") if text(time, "FromTime") or text(time, "ToTime")]
    if not flag(row, "DayWorking", bool(times)):
        return ()
    hours = sorted((time_of_day(time, "FromTime"), time_of_day(time, "ToTime") or DAY) for time in times)
    if any(end < begin for begin, end in hours):
        raise FormatError("a working time ends before it begins; divide a night shift at midnight")
    return tuple(hours) or usual
