"""A row's duration, dates, constraints and progress."""

from __future__ import annotations

import re
from datetime import date
from fractions import Fraction

from ..cells import as_number, is_nothing
from ..errors import FormatError, shown
from ..headers import ESTIMATES, rule_of
from ..plan.model import NO_TIME, Constraint, Rule, Span, Task, When
from ..plan.options import Options
from ..tables import Row, Table
from ..vocabulary import is_no, is_yes, notions
from .dates import Dates, days_between, from_serial, readings
from .rows import length_cells
from .shares import as_share, share_of
from .spans import Spans, Unit, header_unit, parts_of, unit_of

_DATED = ("start", "finish", "release", "deadline", "constraint-date", "actual-start", "actual-finish")
_ABBREVIATIONS = ("asap", "alap", "mso", "mfo", "snet", "snlt", "fnet", "fnlt")  # in MS Project's order
_CODES = dict(zip([*_ABBREVIATIONS, *"01234567"], [None, *Rule] * 2, strict=True))
_RULE_AND_DATE = re.compile(r"(\D+?)[\s:(]+((?:\w{3} )?\d[^)]*)\)?")
FIXED_PRIORITY = 1000


class Timing:
    """`table` has the roles that are read. `weekdays` are those that durations from dates count."""

    def __init__(self, table: Table, rules: dict[int, Rule], options: Options, status_date: bool) -> None:
        self._table, self._rules, self._uses_progress = table, rules, status_date
        rows, roles = table.rows, table.roles
        self.weekdays = options.workweek or tuple(range(5))
        self.by_dates = "duration" not in roles and not all(field in roles for field in ESTIMATES)
        self._fields = ["duration"] if "duration" in roles else [] if self.by_dates else list(ESTIMATES)
        self._units = {role: header_unit(table.header.cell(column)) for role, column in roles.items()}
        shared = next(filter(None, map(self._units.get, self._fields)), None)
        # A table in calendar days has a week of seven days, so that a day is the same in every cell.
        self.seven_days = shared == ("days", True)
        self._units |= {
            role: ("days", False) for role, unit in self._units.items() if self.seven_days and unit == shared
        }
        self._unit = ("days", False) if self.seven_days or self.by_dates else shared
        cells = [(table.cell(row, field), self._unit_of(row)) for row in rows for field in self._fields]
        self.spans = Spans(
            cells or [("1", self._unit)], options.hours_per_day or Fraction(8), len(self.weekdays)
        )
        columns = [*rules, *(roles[role] for role in _DATED if role in roles)]
        ends = [[table.cell(row, role) for role in ("start", "finish", "duration")] for row in rows]
        spans = [
            (start, end, parts[0][0]) for start, end, days in ends if start and (parts := parts_of(days))
        ]
        self.dates = Dates(
            (row.cell(column) for row in rows for column in columns), spans, options.date_order
        )
        if self.by_dates and not options.workweek:
            days = (self.dates.if_plain(cell) for start, end, _ in ends for cell in (start, end))
            self.seven_days = any(day and day.weekday() not in self.weekdays for day in days)
        if self.seven_days and not options.workweek:
            self.weekdays = tuple(range(7))
        self._serial_starts = all(from_serial(start) for start, _, _ in ends if start)
        shares = [as_number(table.cell(row, "complete")) for row in rows]
        self._out_of = 100 if any(share and share > 1 for share in shares) else 1
        named = (table.cell(row, "constraint") for row in rows)
        self.has_constraints = any(map(_names_constraint, named)) or "constraint-date" in roles

    def duration(self, row: Row, label: str) -> Span | None:
        """None if the row states none."""
        cells, what = length_cells(self._table, row), f"the duration of {shown(label)}"
        if all(map(is_nothing, cells)):
            return NO_TIME if self._is_milestone(row) else None
        if self.by_dates:
            return self._between(row, cells, label)
        spans = [self.spans.parse(cell, what, self._unit_of(row)) for cell in cells]
        if len(spans) == 1:
            return spans[0]
        if len({span[1:] for span in spans if span.amount}) > 1:
            raise FormatError(f"the three estimates of {shown(label)} must have one unit")
        return max(spans)._replace(amount=(spans[0].amount + 4 * spans[1].amount + spans[2].amount) / 6)

    def lag(self, text: str, role: str = "") -> Span:
        what = f"the lag {shown(text)}"
        if percent := re.fullmatch(r"(.*\d)\s*(e?)%\??", text):
            return Span(
                self.spans.parse(percent[1], what, ("days", False), signed=True).amount, "%", bool(percent[2])
            )
        return self.spans.parse(text.removeprefix("+"), what, self._units.get(role), signed=True)

    def fill(self, task: Task, row: Row) -> None:
        """All but the duration."""
        cell = self._table.cell
        task.active = not is_no(cell(row, "active"))
        task.manual = "manual" in notions(cell(row, "mode"))
        task.pinned = as_number(cell(row, "priority")) == FIXED_PRIORITY and "start" in self._table.roles
        task.start, task.finish = (self._own_date(cell(row, role)) for role in ("start", "finish"))
        if (task.manual or task.pinned) and not is_nothing(cell(row, "start")):
            task.start = self._date(cell(row, "start"), f"the start of {shown(task.id)}")
        task.deadline = self._when(
            row, self._table.roles.get("deadline"), f"the deadline of {shown(task.id)}"
        )
        release = self._when(row, self._table.roles.get("release"), f"the release time of {shown(task.id)}")
        stated = [(Rule.START_NO_EARLIER, release)]
        stated += [
            (rule, self._when(row, column, f"{rule} of {shown(task.id)}"))
            for column, rule in self._rules.items()
        ]
        task.constraints = [Constraint(rule, when) for rule, when in stated if when is not None]
        if self.has_constraints:
            task.constraints += self._constraint(row, task.id)
        try:
            self._progress(task, row)
        except FormatError:
            if self._uses_progress:
                raise

    def _unit_of(self, row: Row) -> Unit | None:
        cell = self._table.cell(row, "unit")
        return (unit_of(cell) if len(cell) > 1 or cell in ("d", "h", "w") else None) or self._unit

    def _own_date(self, cell: str) -> date | None:
        return self.dates.if_plain(cell) or (from_serial(cell) if self._serial_starts else None)

    def _is_milestone(self, row: Row) -> bool:
        cell = self._table.cell
        return is_yes(cell(row, "milestone")) or "milestone" in notions(cell(row, "type"))

    def _between(self, row: Row, cells: list[str], label: str) -> Span:
        if self._is_milestone(row) and len(set(filter(None, cells))) == 1:
            return NO_TIME
        ends = zip(cells, ("start", "finish"), strict=True)
        first, last = (self._date(cell, f"the {end} of {shown(label)}") for cell, end in ends)
        if last.toordinal() < first.toordinal():
            raise FormatError(f"{shown(label)} finishes before it starts")
        return Span(Fraction(days_between(first, last, self.weekdays)))

    def _date(self, cell: str, what: str) -> date:
        if day := self.dates.parse(cell, what) or from_serial(cell):
            return day
        raise FormatError(f"{what} must be a date such as 2027-03-01, not {shown(cell)}")

    def _when(self, row: Row, column: int | None, what: str, cell: str = "") -> When | None:
        """A date, or a time from the project's start."""
        cell, header = cell or row.cell(column), self._table.header.cell(column)
        if is_nothing(cell):
            return None
        serial = (
            "date" in notions(header) and column != self._table.roles.get("release") and from_serial(cell)
        )
        if serial or not (parts_of(cell) or cell.startswith("=")):
            return self._date(cell, what)
        unit = header_unit(header)
        return self.spans.parse(
            cell, what, ("days", False) if self.seven_days and unit == ("days", True) else unit
        )

    def _constraint(self, row: Row, id: str) -> list[Constraint]:
        named, column = self._table.cell(row, "constraint"), self._table.roles.get("constraint-date")
        stated = row.cell(column)
        if is_nothing(stated) and (both := _RULE_AND_DATE.fullmatch(named[:100])):
            named, stated = both[1], both[2]
        if is_nothing(named) and is_nothing(stated):
            return []
        rule = _CODES.get(named.lower()) or rule_of(named)
        if rule is Rule.AS_LATE_AS_POSSIBLE:
            return [Constraint(rule)]
        if rule:
            return [Constraint(rule, self._when(row, column, f"the constraint date of {shown(id)}", stated))]
        if named.lower() in _CODES or "possible" in notions(named):
            return []
        cause = f"unknown kind of constraint {shown(named)}" if named else "a constraint date has no kind"
        raise FormatError(f"{cause}; write one such as Start No Earlier Than or Must Finish On")

    def _progress(self, task: Task, row: Row) -> None:
        cell, who = self._table.cell, shown(task.id)
        share, left = cell(row, "complete"), cell(row, "remaining")
        if not is_nothing(left):
            task.remaining = self.spans.parse(
                left, f"the remaining duration of {who}", self._units["remaining"] or self._unit
            )
        if as_share(share) is None and (is_yes(share) or is_no(share)):
            task.complete = Fraction(is_yes(share))
        elif not is_nothing(share):
            task.complete = share_of(share, f"the progress of {who}") / (1 if "%" in share else self._out_of)
        elif notions(cell(row, "status")) == {"complete"}:
            task.complete = Fraction(1)
        elif (
            task.remaining
            and task.duration.amount
            and (task.remaining[1:] == task.duration[1:] or not task.remaining.amount)
        ):
            task.complete = max(1 - task.remaining.amount / task.duration.amount, Fraction(0))
        if task.complete > 1:
            raise FormatError(f"the progress of {who} is above 100%")
        task.actual_start, task.actual_finish = (
            None
            if is_nothing(text := cell(row, f"actual-{end}"))
            else self._date(text, f"the actual {end} of {who}")
            for end in ("start", "finish")
        )


def _names_constraint(cell: str) -> bool:
    """A column headed "Constraints" may hold only remarks."""
    both = _RULE_AND_DATE.fullmatch(cell[:100])
    return bool(cell and (_CODES.get((both[1] if both else cell).lower()) or rule_of(cell) or readings(cell)))
