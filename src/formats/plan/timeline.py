"""The periods of a plan's project, and the moments that they stand for.

Periods run only through time in which something works. Where everything shares one calendar, that leaves no
breaks, and the project needs no calendar at all.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from functools import reduce
from math import gcd
from operator import or_

from ...common.calendar import Calendar
from ...common.phrases import distinct
from ...common.values import MAX_BREAKS
from ..errors import FormatError, check_limit
from .arcs import Arc, earliest, in_order
from .clock import Clock
from .jobs import FINISHED, Job
from .model import Span, When
from .worktime import ALWAYS, WEEK, WorkingTime, datetime_of


@dataclass
class Timeline:
    """`period` is in seconds of `axis`. `calendars` has the breaks of those that work less than it does.

    Their breaks are known up to the time `reach`, and a schedule that ends later cannot be trusted.
    """

    clock: Clock
    axis: WorkingTime
    period: int
    calendars: dict[WorkingTime, tuple[str, Calendar]]
    reach: int | None = None

    def __post_init__(self) -> None:
        self._zero = self.axis.worked(self.clock.origin)
        self.dated, self.working, self.seconds = self.clock.dated, self.clock.working, self.clock.seconds
        self.unit = "days" if self.dated and self.clock.unit.unit == "periods" else self.clock.unit.unit
        self.continuous = (self.axis - self.working).works_after(self.clock.origin)

    def start(self, time: int) -> datetime | None:
        """When something that starts at this time does. None if the plan has no dates."""
        return datetime_of(self.start_moment(time)) if self.dated else None

    def finish(self, time: int) -> datetime | None:
        return datetime_of(self.finish_moment(time)) if self.dated else None

    def time(self, when: When, finish: bool = False) -> Fraction:
        return Fraction(self.axis.worked(self.clock.moment(when, finish=finish)) - self._zero, self.period)

    def working_days(self, time: int) -> Fraction:
        """From the project's start until then."""
        return self.days_until(self.finish_moment(time))

    def start_moment(self, time: int) -> int:
        return self.axis.start(self._zero + time * self.period)

    def finish_moment(self, time: int) -> int:
        return self.axis.finish(self._zero + time * self.period) if time else self.clock.origin

    def periods(self, moment: int) -> int:
        """The time of a moment, rounded down."""
        return (self.axis.worked(moment) - self._zero) // self.period

    def days_until(self, moment: int) -> Fraction:
        """Without dates there is one calendar, which may be that of elapsed time."""
        counted = self.working if self.dated else self.axis
        day = self.seconds(Span(Fraction(1), "days", counted is ALWAYS))
        return Fraction(counted.worked(moment) - counted.worked(self.clock.origin), day)

    def calendar_name(self, calendar: WorkingTime) -> str | None:
        return self.calendars[calendar][0] if calendar in self.calendars else None


def timeline_of(
    clock: Clock, jobs: Sequence[Job], arcs: Sequence[Arc], changes: Sequence[tuple[int, bool]]
) -> Timeline:
    """`changes` are the moments at which a capacity changes, each with whether it rises."""
    open_jobs = [job for job in jobs if job.state != FINISHED]
    used = [job.calendar for job in open_jobs if job.work]
    used += [arc.calendar for arc in arcs if arc.lag or arc.max_lag is not None]
    calendars = list(dict.fromkeys(used)) or [clock.working]
    if len(calendars) > 1 and not clock.dated:
        raise FormatError(
            "the plan mixes elapsed and working time, or several calendars, so its length depends on the "
            "day on which it starts; give that with --start-date"
        )
    axis = ALWAYS if ALWAYS in calendars else reduce(or_, calendars)
    idle = {c: gaps for c in calendars if (gaps := axis - c).works_after(clock.origin)}
    end = _far_enough(clock.origin, jobs, arcs, changes, calendars) if idle else clock.origin
    zero = axis.worked(clock.origin)
    breaks = _breaks(axis, idle, clock.origin, end)
    moments = {job.release for job in open_jobs} | {moment for moment, _ in changes}
    moments |= {job.deadline for job in open_jobs if job.deadline is not None}
    period = gcd(
        clock.largest_unit,
        *(work for job in open_jobs for work in job.works or [job.work]),
        *(lag for arc in arcs for lag in (arc.lag, arc.max_lag or 0)),
        *(axis.worked(moment) - zero for moment in moments),
        *(edge for pairs in breaks.values() for pair in pairs for edge in pair),
    )
    names = distinct(clock.names[calendar] for calendar in breaks)
    made = (Calendar([(a // period, b // period) for a, b in pairs]) for pairs in breaks.values())
    reach = (axis.worked(end) - zero) // period if idle else None
    return Timeline(clock, axis, period, dict(zip(breaks, zip(names, made, strict=True), strict=True)), reach)


def _far_enough(
    origin: int,
    jobs: Sequence[Job],
    arcs: Sequence[Arc],
    changes: Sequence[tuple[int, bool]],
    calendars: Sequence[WorkingTime],
) -> int:
    """A Monday by which a shortest schedule is over, with as much again to spare.

    Whatever is left after the last release and rise of a capacity can be done with each resource on one job
    at a time. So can whatever is left after a deadline or a drop. A maximum lag or a cycle may wait for its
    weekday, or fit only around some exception of a calendar, however late that is.
    """
    dates = earliest(jobs, arcs, origin, levelled=True)
    closing = len(arcs) - sum(len(incoming) for _, incoming in in_order(jobs, arcs))
    waits = closing + sum(arc.max_lag is not None for arc in arcs)
    regular = [calendar.regular_from for calendar in calendars if waits]
    length = 2 * (max(ends["F"] for ends in dates.values()) - origin) + (4 + waits) * WEEK
    end = max([origin, *regular, *(moment for moment, rises in changes if rises)]) + length
    limits = [job.deadline for job in jobs if job.deadline is not None] + [moment for moment, _ in changes]
    for limit in sorted(limits):
        if limit <= end:
            end = max(end, limit + length)
    return end + -end % WEEK


def _breaks(
    axis: WorkingTime, idle: dict[WorkingTime, WorkingTime], begin: int, end: int
) -> dict[WorkingTime, list[tuple[int, int]]]:
    """For each calendar that has any, its idle times in seconds of the axis."""
    zero, count = axis.worked(begin), 0
    found = {}
    for calendar, gaps in idle.items():
        pairs: list[tuple[int, int]] = []
        for since, until in gaps.times(begin, end):
            first = axis.worked(since) - zero
            joined = pairs.pop()[0] if pairs and pairs[-1][1] == first else first
            pairs.append((joined, first + until - since))
            check_limit(count + len(pairs), MAX_BREAKS, "breaks in the calendars over the plan's length")
        if pairs:
            found[calendar], count = pairs, count + len(pairs)
    return found
