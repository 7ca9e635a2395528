"""A project's ids, periods and whole numbers, told in the plan's names, dates and units."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from ...common.activity import Link
from ...common.conflict import Wording
from .jobs import FINISHED, Job
from .model import DAY, Span
from .outline import Outline
from .timeline import Timeline
from .words import figure, span_text
from .worktime import ALWAYS, datetime_of


@dataclass(eq=False, repr=False)
class Phrasing:
    outline: Outline
    timeline: Timeline
    jobs: dict[str, Job]
    scales: dict[str, int]  # resource -> the project's units to one of the user's

    def units(self, resource: str, amount: int) -> Fraction:
        """An amount of the project's in the user's units."""
        return Fraction(amount, self.scales.get(resource, 1))

    def length(self, periods: int) -> str:
        """That many working periods, in the file's unit."""
        return self._span(periods * self.timeline.period, self._unit())

    def between(self, time: int, later: int) -> str:
        """The project's working time between two times, in the file's unit."""
        timeline, unit = self.timeline, self._unit()
        worked = (ALWAYS if unit.elapsed else timeline.working).worked
        return self._span(worked(timeline.finish_moment(later)) - worked(timeline.finish_moment(time)), unit)

    @property
    def wording(self) -> Wording:
        return Wording(
            activity=self._name,
            start=self._start_text,
            finish=self._finish_text,
            duration=self._duration_text,
            lag=self._lag_text,
            units=lambda resource, amount: figure(self.units(resource, amount)),
        )

    def _unit(self) -> Span:
        """Elapsed time is the unit only of a plan that has nothing else."""
        timeline = self.timeline
        return Span(Fraction(1), timeline.unit, timeline.clock.unit.elapsed and not timeline.calendars)

    def _period_unit(self) -> Span:
        units = (Span(Fraction(1), unit, self._unit().elapsed) for unit in ("days", "hours", "minutes"))
        whole = (unit for unit in units if self.timeline.period % self.timeline.seconds(unit) == 0)
        return next(whole, Span(Fraction(1), "seconds"))

    def _span(self, seconds: int, unit: Span) -> str:
        one = unit._replace(
            amount=Fraction(1), unit=self.timeline.unit if unit.unit == "periods" else unit.unit
        )
        return span_text(one._replace(amount=Fraction(seconds, self.timeline.seconds(one))))

    def _name(self, id: str) -> str:
        task = self.outline.tasks.get(id)
        return task.label if task else id

    def _duration_text(self, id: str, periods: int) -> str:
        job = self.jobs[id]
        text = self._span(periods * self.timeline.period, job.task.duration if job.task else self._unit())
        return f"{text} left" if job.began is not None and job.state != FINISHED else text

    def _lag_text(self, link: Link, periods: int) -> str:
        elapsed = self.timeline.axis is ALWAYS and link.calendar is None
        return self._span(periods * self.timeline.period, self._unit()._replace(elapsed=elapsed))

    def _start_text(self, time: int) -> str:
        return self._moment_text(self.timeline.start_moment(time), time, finish=False)

    def _finish_text(self, time: int) -> str:
        return self._moment_text(self.timeline.finish_moment(time), time, finish=True)

    def _moment_text(self, moment: int, time: int, *, finish: bool) -> str:
        """A bare date where that says it all."""
        exact, day = datetime_of(moment), day_of(moment - finish)
        if not (self.timeline.dated and exact and day):
            return str(time) if self.length(1) == "1 period" else f"{self.length(time)} from the start"
        bare = self.timeline.clock.moment(day, finish=finish) == moment
        return day.isoformat() if bare else exact.isoformat(" ", "minutes")


def day_of(moment: int) -> date | None:
    midnight = datetime_of(moment - moment % DAY)
    return midnight and midnight.date()
