"""Ids, periods and whole units as the planner knows them: names, dates and the file's own units."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import partial

from ..common.activity import Link as StatedLink
from ..common.project import Modes, Project
from ..formats.plan import translation_for, translation_of
from ..formats.plan.jobs import FINISHED, STARTED, status_moment
from ..formats.plan.model import DAY, Span
from ..formats.plan.words import figure
from ..formats.plan.worktime import ALWAYS, datetime_of, moment_of
from .reason import Link
from .savings import Saving


class Terms:
    """A project that came from no planner's file is a plan too: its unit is the period, and it has no dates
    unless `start_date` gives it some. A plan whose `end` is too late for dates loses them, with a warning.
    With `modes`, its tasks are done in those ways."""

    def __init__(
        self, project: Project, end: int = 0, start_date: date | str | None = None, modes: Modes | None = None
    ) -> None:
        translation = translation_for(project, _start_day(project, start_date))
        self.translation = translation = translation if modes is None else translation.choosing(modes)
        self.timeline = timeline = translation.timeline
        self.from_file = bool(translation.plan.source.format)
        self._wording = translation.wording
        self.dated = timeline.dated and timeline.finish(end + 1) is not None
        if timeline.dated and not self.dated and end:
            late = f"{end:,} periods from {translation.plan.start} end after the year 9999"
            warnings.warn(f"dates are left out: {late}", stacklevel=2)
        self.unit = timeline.unit if self.dated else timeline.clock.unit.unit
        self._elapsed = timeline.clock.unit.elapsed
        self.units_name = ("elapsed " if self._elapsed else "working " * self.dated) + self.unit
        self._clock = (ALWAYS if self._elapsed else timeline.working) if timeline.dated else timeline.axis
        self._seconds = timeline.seconds(Span(Fraction(1), self.unit, self._elapsed))
        # Whether a time is also a count of the file's unit, and whether dates need a time of day.
        self.counts_periods = timeline.period == self._seconds and self._clock is timeline.axis
        self.timed = self.dated and (timeline.axis is ALWAYS or not self._in_whole_days())
        self.status = status_moment(translation.plan, timeline.clock)

    def name(self, id: str) -> str:
        return self._wording.activity(id)

    def start(self, time: int) -> str:
        """When something starts, for a sentence."""
        return str(time) if self._in_periods() else self._wording.start(time)

    def finish(self, time: int) -> str:
        return str(time) if self._in_periods() else self._wording.finish(time)

    def end_at(self, moment: int) -> str:
        """The same for a moment, which may lie outside the periods. A bare date where that says it all."""
        exact, eve = datetime_of(moment), datetime_of(moment - 1)
        if not (self.dated and exact and eve):
            count = self.between(self.timeline.clock.origin, moment)
            return str(count) if self._in_periods() else f"{self.spelled(count)} from the start"
        working = self.timeline.working
        over = working.worked(moment) == working.worked(moment_of(eve.date()) + DAY)
        return str(eve.date()) if over else exact.isoformat(" ", "minutes")

    def units(self, resource: str, amount: int) -> str:
        return self._wording.units(resource, amount)

    def amount(self, time: int, later: int) -> Fraction:
        """The project's working time between two times, in the file's unit."""
        if self.counts_periods:
            return Fraction(later - time)
        return self.between(*map(self.timeline.finish_moment, (time, later)))

    def between(self, moment: int, later: int) -> Fraction:
        """Likewise between two moments."""
        return Fraction(self._clock.worked(later) - self._clock.worked(moment), self._seconds)

    def length(self, time: int, later: int) -> str:
        return self.spelled(self.amount(time, later))

    def makespan(self, time: int) -> str:
        """A bare number where that is what the file counts in. Beside dates, only for days."""
        plain = self.counts_periods and (self.unit == "days" or not self.dated)
        return str(time) if plain else self.length(0, time)

    def spelled(self, amount: Fraction) -> str:
        """An amount of the file's unit, for a sentence."""
        return f"{number(amount)} {self.units_name[:-1] if abs(amount) == 1 else self.units_name}"

    def reason(self, link: Link) -> str:
        """Why an activity starts when it does, without the subject."""
        job = self.translation.jobs[link.activity]
        if job.state == FINISHED:
            return "is finished"
        if link.kind in ("start", "release") and self.status is not None:
            if job.state == STARTED:
                return f"is under way, and goes on from {self.start(link.time)}"
            if link.kind == "release" and job.release == self.status:
                return f"waits for the status date, {self.translation.plan.status_date:%Y-%m-%d}"
        words = partial(link.reason, self.name, self.start, lag=self._lag(link), units=self.units)
        if not (job.task and self.dated and self.from_file):
            return words()
        return words(release="is manually scheduled for" if job.task.manual else "may not start before")

    def sentence(self, link: Link) -> str:
        """The same with its subject. Only a planner's file goes by names."""
        if self.from_file:
            return f"{self.name(link.activity)} {self.reason(link)}"
        return f"{link.activity} {link.reason(moment=self.start)}"

    def outcome(self, saving: Saving, makespan: int) -> str:
        """A saving comes off the end of a plan of that `makespan`."""
        return saving.outcome(lambda periods: self.length(makespan - periods, makespan))

    def _in_periods(self) -> bool:
        return not self.dated and (self.unit == "periods" or self.timeline.dated)

    def _in_whole_days(self) -> bool:
        """Whether every period begins and ends with a working day."""
        timeline = self.timeline
        first = timeline.start(0)
        assert first
        days = (timeline.axis.hours(first.date() + timedelta(k)) for k in range(7))
        lengths = {sum(end - begin for begin, end in hours) for hours in days if hours}
        in_the_morning = timeline.clock.moment(first.date(), finish=False) == timeline.start_moment(0)
        return in_the_morning and len(lengths) == 1 and timeline.period % lengths.pop() == 0

    def _lag(self, link: Link) -> str:
        """Nothing where the link's own count of periods says it."""
        if self.timeline.clock.unit.unit == "periods" and self.counts_periods:
            return ""
        stated = StatedLink(link.activity, link.activity, calendar=link.lag_calendar)
        return self._wording.lag(stated, abs(link.lag))


def makespan_wording(project: Project) -> Callable[[int], str]:
    return Terms(project).makespan if translation_of(project) else str


def number(amount: Fraction) -> str:
    """With two decimals at most, unless that would make it nothing."""
    if amount.denominator == 1:
        return f"{amount.numerator:,}"
    whole, point, decimals = figure(abs(round(amount, 2) or amount)).partition(".")
    return f"{'-' * (amount < 0)}{int(whole):,}{point}{decimals}"


def _start_day(project: Project, given: date | str | None) -> date | None:
    """Where a period is a day, a time of day would only push it into two."""
    if isinstance(given, str):
        try:
            given = (datetime if ":" in given else date).fromisoformat(given)
        except ValueError:
            raise ValueError(f"the start date must be a day such as 2027-03-01, not {given!r}") from None
    if not isinstance(given, date | None):
        raise TypeError(f"the start date must be a date or a string, not {given!r}")
    known = translation_of(project)
    return given.date() if isinstance(given, datetime) and not (known and known.plan.start) else given
