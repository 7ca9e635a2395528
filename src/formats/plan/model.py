"""A plan in the planner's own terms: dates, units, shares and an outline. Every planner's format fills one.

Nothing here is checked or converted. `translate` does both, so a reader only says what its file says.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

UNITS = ("seconds", "minutes", "hours", "periods", "days", "weeks", "months", "years")
DAY = 86_400  # seconds

# One day's working times, each from and to in seconds after midnight. A day off has none.
Hours = tuple[tuple[int, int], ...]
Week = tuple[Hours, ...]  # seven days, Monday first
OFFICE_HOURS: Hours = ((8 * 3600, 12 * 3600), (13 * 3600, 17 * 3600))
OFFICE_WEEK: Week = (*[OFFICE_HOURS] * 5, (), ())


class Span(NamedTuple):
    """A length of working time, or of `elapsed` time, which runs through nights and weekends.

    `unit` is one of `UNITS`, or "%" for a lag that is a share of the predecessor's duration. "periods" are
    what a table with no unit counts. Where dates are wanted, each is a day.
    """

    amount: Fraction
    unit: str = "days"
    elapsed: bool = False


NO_TIME = Span(Fraction(0))

# A `datetime` is that moment. A bare `date` is the beginning of the day for a start, and its end for a
# finish. A `Span` counts from the project's start.
When = date | Span


class Rule(StrEnum):
    """The kinds of constraint, by MS Project's names. As Soon As Possible is no constraint."""

    AS_LATE_AS_POSSIBLE = "As Late As Possible"
    MUST_START_ON = "Must Start On"
    MUST_FINISH_ON = "Must Finish On"
    START_NO_EARLIER = "Start No Earlier Than"
    START_NO_LATER = "Start No Later Than"
    FINISH_NO_EARLIER = "Finish No Earlier Than"
    FINISH_NO_LATER = "Finish No Later Than"


class Constraint(NamedTuple):
    rule: Rule
    when: When | None = None  # only As Late As Possible has none


class Way(NamedTuple):
    """One of several ways to do a task. `cells` are its own row, where it has one."""

    duration: Span
    demands: dict[str, Fraction]
    name: str = ""
    cells: Mapping[str, str] = {}


@dataclass
class Task:
    """A row of the plan. It is a summary if another task has it as `parent`."""

    id: str  # unique, and the id of its activity in the project
    name: str = ""
    duration: Span = NO_TIME  # a summary's is not used
    parent: str | None = None
    demands: dict[str, Fraction] = field(default_factory=dict)  # resource's name -> units; 50% is 1/2
    constraints: list[Constraint] = field(default_factory=list)
    deadline: When | None = None
    calendar: str | None = None  # a key of `Plan.calendars`
    ignores_resource_calendars: bool = False
    active: bool = True  # if not, it is left out with its links and the tasks under it
    manual: bool = False  # manually scheduled: `start` is a release
    pinned: bool = False  # Priority 1000: fixed at `start`
    start: date | None = None  # the file's own dates, which are otherwise only a baseline
    finish: date | None = None
    complete: Fraction = Fraction(0)  # from 0 to 1
    remaining: Span | None = None
    actual_start: date | None = None
    actual_finish: date | None = None
    uid: str = ""  # the planning tool's unique id
    place: str = ""  # where the file has it, such as "line 7"
    cells: dict[str, str] = field(default_factory=dict)  # the user's own row, by `Plan.columns`
    ways: list[Way] = field(default_factory=list)  # if it has any, `duration` and `demands` are the first's
    picked: int | None = None  # the way that it has become, once a schedule has chosen

    @property
    def all_ways(self) -> list[Way]:
        return self.ways or [Way(self.duration, self.demands)]

    @property
    def may_need(self) -> list[str]:
        """The resources of any of its ways."""
        return list({name: None for way in self.ways for name in way.demands} or self.demands)

    @property
    def must_need(self) -> list[str]:
        """The resources of all of them."""
        if not self.ways:
            return list(self.demands)
        return [name for name in self.demands if all(name in way.demands for way in self.ways)]

    def done_in(self, index: int) -> Task:
        duration, demands, _, cells = self.ways[index]
        return replace(
            self, duration=duration, demands=demands, cells={**self.cells, **cells}, ways=[], picked=index
        )

    @property
    def label(self) -> str:
        """How messages name it."""
        return f"{self.name} ({self.id})" if self.name and self.name != self.id else self.id


@dataclass
class Dependency:
    """A link between two tasks, summaries included. `kind` is FS, SS, FF or SF."""

    source: str
    target: str
    kind: str = "FS"
    lag: Span = NO_TIME
    max_lag: Span | None = None
    calendar: str | None = None  # the one that a lag in working time counts on; None is the project's
    place: str = ""


class SpecialDays(NamedTuple):
    """From `first` to `last`, both included, these `hours` replace the usual ones. None make a holiday."""

    first: date
    last: date
    hours: Hours = ()
    weekdays: tuple[int, ...] = (0, 1, 2, 3, 4, 5, 6)  # the days that it touches; Monday is 0
    name: str = ""


@dataclass
class WorkCalendar:
    """Complete in itself: one that derives from another repeats what it inherits. Later exceptions win."""

    week: Week = OFFICE_WEEK
    exceptions: list[SpecialDays] = field(default_factory=list)


class Availability(NamedTuple):
    """There are `units` from `first` to `last`. None leaves that end open."""

    first: date | None
    last: date | None
    units: Fraction


@dataclass
class Resource:
    name: str  # unique, and its name in the project
    capacity: Fraction | None = None  # None if the file does not say
    kind: str = "work"  # "material" and "cost" are not levelled, and a "budget" is spent once
    availability: list[Availability] = field(default_factory=list)  # if any, there is none outside them
    calendar: str | None = None  # a key of `Plan.calendars`
    away: list[SpecialDays] = field(default_factory=list)  # days off besides those of its calendar
    column: str = ""  # the header of the table's column that lists it by name
    uid: str = ""
    place: str = ""


class Source(NamedTuple):
    """The document that a plan came from, for a writer that gives it back."""

    format: str  # such as "table" or "mspdi"
    document: bytes = b""


@dataclass
class Plan:
    title: str = ""
    tasks: list[Task] = field(default_factory=list)  # in the file's order
    links: list[Dependency] = field(default_factory=list)
    resources: list[Resource] = field(default_factory=list)
    calendar: WorkCalendar = field(default_factory=WorkCalendar)  # the project's
    calendars: dict[str, WorkCalendar] = field(default_factory=dict)  # those that something names
    start: date | None = None
    status_date: date | None = None  # work resumes then: at that moment, or on the morning of a bare date
    hours_per_day: Fraction = Fraction(8)
    hours_per_week: Fraction | None = None  # None: a day for each working day of the project's week
    days_per_month: Fraction = Fraction(20)
    columns: list[str] = field(default_factory=list)  # the user's own headers, each once
    roles: dict[str, str] = field(default_factory=dict)  # field, such as "duration" -> its header
    notes: list[str] = field(default_factory=list)  # how the file was read, a sentence without a stop each
    ignored: list[str] = field(default_factory=list)  # likewise, for the columns and sheets left out
    source: Source = field(default=Source(""), repr=False)
