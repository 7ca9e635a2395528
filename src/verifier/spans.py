"""How long some working periods take on a calendar, pauses included, by the time at which they start."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict

from ..common.calendar import Calendar


def starts_by_span(calendar: Calendar, periods: int, first: int, last: int) -> dict[int, list[list[int]]]:
    """Span -> the ranges, ends included, of the working periods from `first` to `last` that give it.

    The span changes only where the first or the last period of the work meets a break.
    """
    begins = [begin for begin, _ in calendar.breaks]
    ranges: dict[int, list[list[int]]] = defaultdict(list)
    start = calendar.resume(first)
    while start <= last:
        finish, room = calendar.shift(start, periods), last - start
        for period in (start, finish - 1):
            if (following := bisect_right(begins, period)) < len(begins):
                room = min(room, begins[following] - 1 - period)
        ranges[finish - start].append([start, start + room])
        start = calendar.resume(start + room + 1)
    return ranges
