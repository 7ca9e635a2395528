"""The days on which a calendar's recurring exception falls."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from itertools import islice
from xml.etree.ElementTree import Element

from ..errors import FormatError
from .fields import choice, flag, integer

_EVERY_DAY, _WEEKDAYS, _WEEKEND = range(7), range(5), (5, 6)
_MONTH_ITEMS = {0: _EVERY_DAY, 1: _WEEKDAYS, 2: _WEEKEND} | {3 + k: ((k - 1) % 7,) for k in range(7)}
_POSITIONS = {0: 0, 1: 1, 2: 2, 3: 3, 4: -1}
_MONTHS = {code: code + 1 for code in range(12)}
_MONTH_DAYS = {day: day for day in range(1, 32)}

Pattern = Callable[[Element, date, date], Iterator[date]]


def recurs(exception: Element) -> bool:
    """If not, it holds for every day of its period."""
    pattern = _pattern(exception)
    return pattern is not _daily or _interval(exception) > 1


def rank(exception: Element) -> int:
    """Where two exceptions meet, the one of higher rank holds."""
    return _RANKED.index(_pattern(exception)) if recurs(exception) else len(_RANKED)


def occurrences(exception: Element, first: date, last: date) -> Iterator[date]:
    days = (day for day in _pattern(exception)(exception, first, last) if first <= day <= last)
    count = integer(exception, "Occurrences") if flag(exception, "EnteredByOccurrences") else 0
    return islice(days, min(count, (last - first).days + 1)) if count > 0 else days


def _pattern(exception: Element) -> Pattern:
    return choice(exception, "Type", _PATTERNS, 1)


def _interval(exception: Element) -> int:
    return max(integer(exception, "Period", 1), 1)


def _days(first: date, last: date, step: int = 1) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1, step))


def _daily(exception: Element, first: date, last: date) -> Iterator[date]:
    return _days(first, last, _interval(exception))


def _on_weekdays(exception: Element, first: date, last: date) -> Iterator[date]:
    days = [day for day in _days(first, last) if day.weekday() in _WEEKDAYS]
    return iter(days[:: _interval(exception)])


def _weekly(exception: Element, first: date, last: date) -> Iterator[date]:
    """Weeks begin on Sunday, which is the lowest bit."""
    bits = integer(exception, "DaysOfWeek")
    if not 0 < bits < 128:
        raise FormatError("a weekly exception needs <DaysOfWeek>, from 1 to 127")
    sundays = _days(first - timedelta(first.isoweekday() % 7), last, 7 * _interval(exception))
    return (sunday + timedelta(day) for sunday in sundays for day in range(7) if bits >> day & 1)


def _monthly_by_date(exception: Element, first: date, last: date) -> Iterator[date]:
    passed = _by_date(exception, first.year, first.month) < first
    return (_by_date(exception, *month) for month in _months(first, last, _interval(exception), passed))


def _monthly_by_position(exception: Element, first: date, last: date) -> Iterator[date]:
    return (_by_position(exception, *month) for month in _months(first, last, _interval(exception)))


def _yearly_by_date(exception: Element, first: date, last: date) -> Iterator[date]:
    month = choice(exception, "Month", _MONTHS, first.month - 1)
    return (_by_date(exception, year, month) for year in range(first.year, last.year + 1))


def _yearly_by_position(exception: Element, first: date, last: date) -> Iterator[date]:
    month = choice(exception, "Month", _MONTHS, first.month - 1)
    return (_by_position(exception, year, month) for year in range(first.year, last.year + 1))


def _months(first: date, last: date, step: int, skip: int = 0) -> Iterator[tuple[int, int]]:
    counts = range(first.year * 12 + first.month - 1 + skip, last.year * 12 + last.month, step)
    return ((count // 12, count % 12 + 1) for count in counts)


def _by_date(exception: Element, year: int, month: int) -> date:
    """A month that is too short has it on its last day."""
    return date(year, month, min(choice(exception, "MonthDay", _MONTH_DAYS, 0), monthrange(year, month)[1]))


def _by_position(exception: Element, year: int, month: int) -> date:
    """Such as the second Tuesday, or the last weekday."""
    weekdays = choice(exception, "MonthItem", _MONTH_ITEMS, 0)
    begins_on, length = monthrange(year, month)
    days = [day + 1 for day in range(length) if (begins_on + day) % 7 in weekdays]
    return date(year, month, days[choice(exception, "MonthPosition", _POSITIONS, 0)])


_RANKED = (
    *(_weekly, _monthly_by_date, _monthly_by_position),
    *(_yearly_by_date, _yearly_by_position, _on_weekdays, _daily),
)
_PATTERNS: dict[int, Pattern] = {
    1: _daily,
    2: _yearly_by_date,
    3: _yearly_by_position,
    4: _monthly_by_date,
    5: _monthly_by_position,
    6: _weekly,
    7: _daily,
    8: _on_weekdays,
    9: _daily,
}
