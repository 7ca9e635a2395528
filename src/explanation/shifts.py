"""What a schedule moves against the dates in the planner's own file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction

from ..formats.plan import Timing
from ..formats.plan.worktime import moment_of
from .terms import Terms


@dataclass(frozen=True)
class Shift:
    """A task whose start, or else only whose finish, is not when its file has it.

    `point` is "start" or "finish". `amount` is working time in the file's unit, and negative for earlier.
    """

    activity: str
    point: str
    was: date
    now: date
    amount: Fraction


def shifts(terms: Terms, timings: Mapping[str, Timing]) -> Iterator[Shift]:
    """In the file's order, and without summaries. A move over nothing but time off is none."""
    for id, job in terms.translation.jobs.items() if terms.dated else ():
        if not job.task:
            continue
        timing = timings[id]
        for point, was, now, day in (
            ("start", job.task.start, timing.begins, timing.first_day),
            ("finish", job.task.finish, timing.ends, timing.last_day),
        ):
            if was and now and day and was != day:
                evening = point == "finish" or (not job.work and now == terms.timeline.finish(timing.start))
                stated, moment = terms.timeline.clock.moment(was, finish=evening), moment_of(now)
                if job.calendar.worked(stated) != job.calendar.worked(moment):
                    shown = now if isinstance(was, datetime) and terms.timed else day
                    yield Shift(id, point, _like(was, shown), shown, terms.between(stated, moment))
                    break


def _like(when: date, other: date) -> date:
    return when.date() if isinstance(when, datetime) and not isinstance(other, datetime) else when
