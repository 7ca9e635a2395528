"""The dates beside the starts in a schedule table, and whether they agree with those starts.

The calendar is not known: it may skip any days, and a period may be any part of a day. But on every calendar
one period has one date, and a later period has no earlier date. The fewest dates that break this are blamed.
"""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from typing import NamedTuple

from ..common.checker import Violation
from ..common.project import Project
from .headers import header_key
from .plan import translation_of
from .tables import Table

_COLUMNS = {"startdate": "start", "finishdate": "finish", "enddate": "finish"}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAY = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/. ]+(\d{1,2}|[a-z]{3,9})[-/., ]+(\d{1,4})(?![\d:])")
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?\s*([ap]m)?")
_WEEKDAY = re.compile(r"^[a-z]+\W+(?=\w+\W+\w+\W+\d+(?![\d:]))")  # any word before three parts of a date
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?")  # a spreadsheet's date that has lost its format
_EPOCH = datetime(1899, 12, 30)
_LONGEST = 60

Dates = Mapping[tuple[str, str], str]  # (id, "start" or "finish") -> the cell


class _Mark(NamedTuple):
    """A date at a `position`: period p begins at 4p + 1 and ends at 4p + 3, and its milestones are at 4p."""

    position: int
    moment: datetime
    id: str
    point: str
    cell: str

    @property
    def period(self) -> int:
        return self.position // 4

    @property
    def is_milestone(self) -> bool:
        return self.position % 4 == 0

    @property
    def time(self) -> int:
        return (self.position + 1) // 4


def dates_in(table: Table, find_id: Callable[[str], str | None]) -> Dates:
    keys = map(header_key, table.header.cells)
    columns = {
        _COLUMNS[key]: k for k, key in enumerate(keys) if key in _COLUMNS and k != table.roles["start"]
    }
    return {
        (id, point): row.cell(column)
        for row in table.rows
        for point, column in columns.items()
        if row.cell(column) and (id := find_id(table.cell(row, "id")))
    }


def date_faults(project: Project, starts: Mapping[str, int], dates: Dates) -> list[Violation]:
    """Where day and month could be swapped, the reading counts that makes sense of the most cells."""
    readings = [list(_marks(project, starts, dates, day_first)) for day_first in (True, False)]
    most = max(map(len, readings))
    clashes = min((_clashes(marks) for marks in readings if len(marks) == most), key=len)
    return [_violation(mark, other) for mark, other in sorted(clashes)]


def _marks(project: Project, starts: Mapping[str, int], dates: Dates, day_first: bool) -> Iterator[_Mark]:
    """What happened before the status date is no part of the schedule."""
    jobs = translation.jobs if (translation := translation_of(project)) else {}
    for (id, point), cell in dates.items():
        if id in jobs and jobs[id].is_past(point[0].upper()):
            continue
        if isinstance(starts.get(id), int) and (moment := _moment(cell[:_LONGEST].lower(), day_first)):
            position = 4 * starts[id]
            if project.activity(id).duration:
                position = position + 1 if point == "start" else 4 * project.finish(id, starts[id]) - 1
            yield _Mark(position, moment, id, point, cell)


def _moment(text: str, day_first: bool) -> datetime | None:
    """A date as we write it, or as a spreadsheet saves it again. None for anything else."""
    if _SERIAL.fullmatch(text):
        return _EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
    if not (found := _DAY.search(_WEEKDAY.sub("", text))):
        return None
    day, month, year = found.groups()
    if day.isdigit() and len(day) > 2:
        day, year = year, day
    elif day.isalpha() or (month.isdigit() and not day_first):
        day, month = month, day
    clock = _CLOCK.search(text)
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3]) if clock else (0, 0, 0)
    if clock and clock[4]:
        hour = hour % 12 + 12 * (clock[4] == "pm")
    with suppress(ValueError):
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        return datetime(int(year) + 2000 * (len(year) <= 2), number, int(day), hour, minute, second)
    return None


def _clashes(marks: list[_Mark]) -> list[tuple[_Mark, _Mark]]:
    """Each date that is blamed, with one that it contradicts."""
    if all(mark.moment.time() != time() for mark in marks):
        return _out_of_order(marks, lambda mark: (mark.moment - datetime.min).total_seconds())
    clashes = _out_of_order(marks, lambda mark: mark.moment.toordinal())
    if any(mark.moment.time() != time() for mark in marks):
        return clashes
    # If most rows take a day or more for each period, then a row that takes less contradicts them.
    blamed = {mark for mark, _ in clashes}
    rest = [mark for mark in marks if mark not in blamed and not mark.is_milestone]
    crowded = _out_of_order(rest, lambda mark: mark.moment.toordinal() - mark.period)
    doubted = {mark.id for mark, _ in crowded}
    sound = [mark for mark in rest if mark.id not in doubted]
    daily = len({mark.id for mark in sound}) >= len(doubted) and len({mark.moment for mark in sound}) > 1
    return clashes + crowded if daily else clashes


def _out_of_order(marks: Sequence[_Mark], value: Callable[[_Mark], float]) -> list[tuple[_Mark, _Mark]]:
    """Sorted so, the values at one position fall, and only equal ones fit in a run that never does.

    Milestones at one position may differ: some fall on the evening before it, and some on its morning.
    """
    marks = sorted(marks, key=lambda m: (m.position, value(m) if m.is_milestone else -value(m)))
    kept = _longest_rise([value(mark) for mark in marks])
    clashes = []
    for index in set(range(len(marks))).difference(kept):
        after = bisect_left(kept, index)
        is_early = after and value(marks[kept[after - 1]]) > value(marks[index])
        clashes.append((marks[index], marks[kept[after - 1] if is_early else kept[after]]))
    return clashes


def _longest_rise(values: Sequence[float]) -> list[int]:
    """The indices of a longest subsequence that never falls. Built from the end, it favours early ones."""
    heads: list[int] = []  # of the best subsequence of each length
    following: dict[int, int | None] = {}
    for index in reversed(range(len(values))):
        length = bisect_right(heads, -values[index], key=lambda head: -values[head])
        following[index] = heads[length - 1] if length else None
        heads[length : length + 1] = [index]
    kept = heads[-1:]
    while kept and (step := following[kept[-1]]) is not None:
        kept.append(step)
    return kept


def _violation(mark: _Mark, other: _Mark) -> Violation:
    verb = "starts" if other.point == "start" else "finishes"
    message = (
        f"activity {mark.id!r} has the {mark.point} date {mark.cell}, which disagrees with its "
        f"{mark.point} at {mark.time}: {other.id!r} {verb} at {other.time}, on {other.cell}. "
        "Only the column 'start' moves an activity"
    )
    return Violation("date", message, tuple(dict.fromkeys([mark.id, other.id])), time=mark.time)
