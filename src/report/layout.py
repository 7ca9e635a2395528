"""A result laid out for reading: what every table and chart is drawn from."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import cached_property

from ..common.project import with_modes
from ..common.result import Result
from ..explanation.analysis import network_bound
from ..explanation.explanation import Explanation
from ..explanation.links import Links
from ..explanation.network import Network, build_network
from ..explanation.reason import Link
from ..explanation.savings import spent
from ..explanation.shifts import Shift, shifts
from ..explanation.terms import Terms, number
from ..formats.plan.model import Dependency, Span
from .rows import Row, brief, row_of
from .text import stamp

_TIMES_UNTIL = 15  # working days: a longer plan leaves times of day out of its columns


class Layout:
    """`rows` are in the file's order. Whatever takes time to work out waits until a report asks for it."""

    def __init__(self, source: Result | Explanation, start_date: date | str | None = None) -> None:
        self.explanation = source if isinstance(source, Explanation) else None
        self.savings = (*source.savings, *source.budget_savings) if isinstance(source, Explanation) else ()
        self.result = result = source.result if isinstance(source, Explanation) else source
        self.project = with_modes(result.project, result.modes)
        self.terms = terms = Terms(result.project, result.makespan, start_date, result.modes)
        self.translation = terms.translation
        self.file = self.translation.plan
        self.links = Links(self.project, result.starts)
        tasks, self._timings = self.translation.outline.tasks, self.translation.timings(result.starts)
        self.chain = [self.link(link.activity) for link in self.links.chain() if link.activity in tasks]
        critical = {link.activity for link in self.chain}
        self.rows = {id: row_of(terms, task, self._timings[id], id in critical) for id, task in tasks.items()}
        self.tasks = [row for row in self.rows.values() if not row.summary]
        self.outlined = len(self.tasks) < len(self.rows)
        self.named = any(task.name for task in tasks.values())
        self.from_file = terms.from_file
        self.last = max(self.tasks, key=lambda row: (row.ends, row.begins))
        self.working_days = max(terms.timeline.days_until(self.last.ends), Fraction(0))
        self._timed = terms.timed and self.working_days <= _TIMES_UNTIL

    @cached_property
    def shown(self) -> list[Row]:
        """As the outline has them. With no outline, by start."""
        if self.outlined:
            return [self.rows[task.id] for task in self.translation.outline.top_down()]
        rows = (self.rows[a.id] for a in self.project.in_order() if a.id in self.rows)
        return sorted(rows, key=lambda row: (row.timing.start, row.timing.finish))

    @cached_property
    def critical_path(self) -> int:
        return self.explanation.critical_path if self.explanation else network_bound(self.result.project)

    @cached_property
    def network(self) -> Network | Explanation:
        """Whichever has the `floats` and `free_floats`."""
        return self.explanation or build_network(self.links)

    @cached_property
    def shifts(self) -> dict[str, Shift]:
        return {shift.activity: shift for shift in shifts(self.terms, self._timings)}

    @cached_property
    def predecessors(self) -> dict[str, list[Dependency]]:
        """The links into each row, as the file states them."""
        into = defaultdict(list)
        for link in self.file.links:
            if link.source in self.rows:
                into[link.target].append(link)
        return into

    @cached_property
    def dates(self) -> tuple[date, date] | None:
        """The first and the last working day of the whole plan."""
        first, last = self.terms.timeline.start(0), self.last.timing.last_day
        if not (self.terms.dated and first and last):
            return None
        return min(first.date(), *(row.timing.first_day or last for row in self.tasks)), last

    @property
    def notes(self) -> list[str]:
        """How the file was read."""
        notes = [self.translation.reading] * self.from_file + self.translation.notes
        return [f"{note[:1].upper()}{note[1:]}." for note in notes]

    @property
    def late(self) -> list[Row]:
        return [row for row in self.tasks if row.late and not row.finished]

    @property
    def length(self) -> str:
        return self.terms.spelled(self.terms.amount(0, self.result.makespan))

    @property
    def nouns(self) -> tuple[str, str]:
        """What one row of work is called, and several."""
        return ("task", "tasks") if self.from_file else ("activity", "activities")

    def mode_name(self, row: Row) -> str:
        """What the mode that was picked is called, if anything."""
        picked = row.task.picked
        return "" if picked is None else self.result.project.activity(row.id).modes[picked].name

    def mode(self, row: Row) -> str:
        """Its name, or else its index. Nothing for a row that had no choice."""
        return "" if row.task.picked is None else self.mode_name(row) or str(row.task.picked)

    def caption(self, row: Row) -> str:
        """Its title and its mode, for a chart that has no columns."""
        mode = self.mode_name(row) or (self.mode(row) and f"mode {self.mode(row)}")
        return f"{row.title} ({mode})" if mode else row.title

    @cached_property
    def spent(self) -> list[tuple[str, Fraction, Fraction]]:
        """Each budget, with what the plan spends of it and its total, in the user's units."""
        units, budgets = self.translation.units, self.result.project.budgets
        return [
            (name, units(name, spent(self.result, name)), units(name, total))
            for name, total in budgets.items()
        ]

    def link(self, id: str) -> Link:
        """What a task waits for, looking through the milestones that only gather a summary's links."""
        link = self.links.of(id)
        while link.waits_for is not None and link.waits_for not in self._timings:
            behind = self.links.of(link.waits_for)
            link = replace(behind, activity=id, time=link.time, lag=link.lag + behind.lag)
        return link

    def reason(self, id: str) -> str:
        return self.terms.reason(self.link(id))

    def is_passed_on(self, shift: Shift) -> bool:
        """Whether a task only follows a predecessor that moved the same way."""
        link = self.link(shift.activity)
        before = self.shifts.get(link.waits_for or "") if link.kind == "precedence" else None
        return before is not None and (before.amount > 0) == (shift.amount > 0)

    def span(self, row: Row, *, exact: bool = False) -> tuple[str, str]:
        """Start and finish as they are shown: dates, or else the file's units from the start."""
        if self.terms.dated:
            first, last = row.dates(self.terms.timed if exact else self._timed)
            return stamp(first), stamp(last)
        return self._count(row.timing.start), self._count(row.timing.finish)

    def duration(self, row: Row) -> str:
        stated = row.task.duration
        if row.summary:
            return self.brief(self.terms.between(row.begins, row.ends))
        return self.brief(stated.amount) if stated.unit == "periods" or not stated.amount else brief(stated)

    def floats(self, row: Row) -> tuple[Fraction, Fraction] | None:
        """Total and free, in the file's unit. A summary has none, and nor has what is finished."""
        return self._floats.get(row.id)

    def brief(self, amount: Fraction) -> str:
        return brief(Span(amount, self.terms.unit, self.terms.timeline.clock.unit.elapsed))

    @cached_property
    def _floats(self) -> dict[str, tuple[Fraction, Fraction]]:
        amount, total, free = self.terms.amount, self.network.floats, self.network.free_floats
        starts = {row.id: row.timing.start for row in self.tasks if not row.finished}
        return {id: (amount(t, t + total[id]), amount(t, t + free[id])) for id, t in starts.items()}

    def _count(self, time: int) -> str:
        return str(time) if self.terms.counts_periods else number(self.terms.amount(0, time))
