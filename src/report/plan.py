"""A result laid out for reading: what every table and chart is drawn from."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from ..common.activity import Activity
from ..common.result import Result
from ..explanation.explanation import Explanation
from ..explanation.links import Links
from ..explanation.loads import held
from ..explanation.network import Network, build_network
from ..explanation.reason import Link
from ..relations.extra import critical_path
from .scales import round_step
from .text import count
from .workdays import WEEK, workdays_from


@dataclass(frozen=True)
class Row:
    """One activity in the plan. `dates` are its first and last working day."""

    activity: Activity
    start: int
    finish: int
    dates: tuple[date, date] | None
    critical: bool

    @property
    def id(self) -> str:
        return self.activity.id

    @property
    def span(self) -> tuple[str, str]:
        """Start and finish as they are shown."""
        first, last = self.dates or (self.start, self.finish)
        return str(first), str(last)

    @property
    def uses(self) -> str:
        return ", ".join(f"{resource}: {units}" for resource, units in held(self.activity).items())


class Plan:
    """Everything that takes time to work out is left until a report asks for it."""

    def __init__(self, source: Result | Explanation, start_date: date | str | None = None) -> None:
        self.explanation = source if isinstance(source, Explanation) else None
        self.savings = self.explanation.savings if self.explanation else ()
        self.result = result = source.result if isinstance(source, Explanation) else source
        self.project = result.project
        self.workdays = workdays_from(start_date, result.makespan)
        self.links = Links(result.project, result.starts)
        self.chain = self.links.chain()
        self.named = any(activity.name for activity in self.project.activities)
        critical = {link.activity for link in self.chain}
        self._mornings = {
            a.release for a in self.project.activities if not a.duration and result.starts[a.id] == a.release
        }
        self.rows = {a.id: self._row(a, a.id in critical) for a in self.project.activities}

    @cached_property
    def by_start(self) -> list[Row]:
        rows = (self.rows[activity.id] for activity in self.project.in_order())
        return sorted(rows, key=lambda row: (row.start, row.finish))

    @cached_property
    def critical_path(self) -> int:
        return critical_path(self.project)

    @cached_property
    def network(self) -> Network:
        return build_network(self.links)

    @cached_property
    def dates(self) -> tuple[date, date] | None:
        """The first and the last working day of the whole plan."""
        if not self.workdays:
            return None
        return self.workdays.day(0), max(row.dates[1] for row in self.rows.values() if row.dates)

    def periods(self, number: int) -> str:
        return count(number, "working day" if self.workdays else "period")

    def moment(self, time: int) -> str:
        return str(self.workdays.day(time) if self.workdays else time)

    def ticks(self, most: int) -> range:
        """Round times that cut the plan into at most `most` parts. With dates, Mondays unless days fit."""
        makespan = self.result.makespan
        step = round_step(makespan, most)
        if not self.workdays or step == 1:
            return range(0, makespan + 1, step)
        weeks = round_step(makespan, most * WEEK)
        return range(-self.workdays.day(0).weekday() % WEEK, makespan + 1, weeks * WEEK)

    def label(self, id: str) -> str:
        name = self.project.activity(id).name
        return f"{name} ({id})" if name and name != id else id

    def reason(self, link: Link) -> str:
        return link.reason(self.label, self.moment)

    def _row(self, activity: Activity, critical: bool) -> Row:
        start = self.result.starts[activity.id]
        finish = self.links.finishes[activity.id]
        return Row(activity, start, finish, self._days(start, finish), critical)

    def _days(self, start: int, finish: int) -> tuple[date, date] | None:
        """A milestone falls on the evening of the day before, unless a release time puts one at that time."""
        if not self.workdays:
            return None
        if start < finish:
            return self.workdays.day(start), self.workdays.day(finish - 1)
        day = self.workdays.day(start if start in self._mornings or not start else start - 1)
        return day, day
