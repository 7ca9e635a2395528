"""One line of a report: a task or a summary, with its dates."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property

from ..explanation.terms import Terms, number
from ..formats.plan import Timing
from ..formats.plan.jobs import FINISHED
from ..formats.plan.model import Span, Task
from ..formats.plan.words import figure
from ..formats.plan.worktime import moment_of

_SHORT = {
    "seconds": "s",
    "minutes": "min",
    "hours": "h",
    "days": "d",
    "weeks": "w",
    "months": "mo",
    "years": "y",
}


@dataclass(frozen=True)
class Row:
    """`begins`, `ends` and `deadline` are moments, which a plan without dates has too.

    `level` counts from 0. `critical` is whether it is on the critical chain.
    """

    task: Task
    timing: Timing
    begins: int
    ends: int
    deadline: int | None
    level: int
    summary: bool
    critical: bool

    @property
    def id(self) -> str:
        return self.task.id

    @property
    def title(self) -> str:
        return self.task.name or self.task.id

    @property
    def milestone(self) -> bool:
        return self.begins >= self.ends

    @property
    def finished(self) -> bool:
        return self.timing.state == FINISHED

    @property
    def late(self) -> bool:
        return self.deadline is not None and self.ends > self.deadline

    @cached_property
    def demands(self) -> dict[str, Fraction]:
        """What it holds, in the user's units, whether or not that is levelled."""
        held = {} if self.summary or self.milestone else self.task.demands
        return {resource: units for resource, units in held.items() if units}

    @property
    def uses(self) -> str:
        return ", ".join(f"{resource}: {figure(units)}" for resource, units in self.demands.items())

    def dates(self, timed: bool) -> tuple[date | None, date | None]:
        """Its first and last day of work, or those moments."""
        timing = self.timing
        return (timing.begins, timing.ends) if timed else (timing.first_day, timing.last_day)


def row_of(terms: Terms, task: Task, timing: Timing, critical: bool) -> Row:
    timeline, outline = terms.timeline, terms.translation.outline
    if terms.dated and timing.begins and timing.ends:
        begins, ends = moment_of(timing.begins), moment_of(timing.ends)
    else:
        ends = timeline.finish_moment(timing.finish)
        begins = timeline.start_moment(timing.start) if timing.start < timing.finish else ends
    summary, level = outline.is_summary(task.id), outline.level(task.id) - 1
    return Row(task, timing, begins, ends, _deadline(terms, task, ends), level, summary, critical)


def _deadline(terms: Terms, task: Task, ends: int) -> int | None:
    """A summary's deadline is shown on the summary, and only on those of its tasks that miss it."""
    job = terms.translation.jobs.get(task.id)
    if job and job.deadline is not None:
        own = task.deadline is not None or task.constraints or task.pinned
        return job.deadline if own or ends > job.deadline else None
    return None if task.deadline is None else terms.timeline.clock.moment(task.deadline, finish=True)


def brief(span: Span) -> str:
    """A length for a narrow column, such as "2.5 d". Periods need no unit."""
    return f"{number(span.amount)} {'e' * span.elapsed}{_SHORT.get(span.unit, span.unit)}".removesuffix(
        " periods"
    )
