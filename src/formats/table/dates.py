"""The dates of one table, in any of the ways in which they are written."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from ..errors import FormatError, shown
from ..vocabulary import words

ORDERS = ("dmy", "mdy")

_MONTHS = [
    "jan ene gen",
    "feb fev",
    "mar mrz",
    "apr avr abr",
    "may mai mag",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt out ott",
    "nov",
    "dec dez dic",
]
_WEEKDAYS = [
    "mo lu seg",
    "tu di mar ter",
    "we mi me qua",
    "th do je ju gi qui",
    "fr ve vi sex",
    "sa",
    "su so di do",
]
_CLOCK = re.compile(
    r"[T\s,]+(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*(?:([ap])\.?m\.?|Z|Uhr)?$", re.IGNORECASE
)
_ACTUAL = re.compile(r"( A|\s?\*)$")  # Primavera's marks
_FILLERS = {"de", "of", "st", "nd", "rd", "er"}
_LONGEST = 60


@lru_cache(maxsize=4096)
def readings(text: str) -> dict[str, date]:
    """The date under each order of day and month that gives one. Midnight is taken as no time of day."""
    text = _ACTUAL.sub("", text) if len(text) < _LONGEST else ""
    clock = _CLOCK.search(text)
    day = text[: clock.start()] if clock else text
    said = [word for word in words(re.sub(r"(?<=\d)th\b", "", day)) if word not in _FILLERS]
    weekday = said.pop(0) if len(said) == 4 and said[0].isalpha() else ""
    found = {}
    for order, (year, month, number) in _candidates(said, day).items():
        with suppress(ValueError):
            when = date(year + (2000 if year < 70 else 1900) * (year < 100), month, number)
            found[order] = datetime.combine(when, at) if clock and (at := _time(clock)) != time() else when
    named = {order: when for order, when in found.items() if _is_weekday(weekday, when)}
    return named or found


def _candidates(said: list[str], text: str) -> dict[str, tuple[int, int, int]]:
    numbers = [int(word) for word in said if word.isdecimal() and len(word) < 5]
    names = [word for word in said if word.isalpha()]
    if len(said) != 3 or len(numbers) + len(names) != 3 or len(names) > 1:
        return {}
    if names:
        month = next(
            (k for k, starts in enumerate(_MONTHS, 1) if names[0].startswith(tuple(starts.split()))), 0
        )
        day, year = numbers[::-1] if len(said[0]) == 4 and said[0].isdigit() else numbers
        return dict.fromkeys(ORDERS, (year, month, day))
    first, second, third = numbers
    if len(said[0]) == 4:
        return dict.fromkeys(ORDERS, (first, second, third))
    if len(said[2]) not in (2, 4):
        return {}
    dotted = {"dmy": (third, second, first)}  # nobody who writes dots puts the month first
    return dotted if re.search(r"\d\.\s?\d", text) else dotted | {"mdy": (third, first, second)}


def _time(clock: re.Match[str]) -> time:
    hour = int(clock[1]) % 12 + 12 * (clock[4] in "pP") if clock[4] else int(clock[1])
    return time(hour, int(clock[2]), int(clock[3] or 0))


def _is_weekday(name: str, day: date) -> bool:
    return name.startswith(tuple(_WEEKDAYS[day.weekday()].split()))


def days_between(first: date, last: date, weekdays: Iterable[int]) -> int:
    """Both included."""
    weeks, rest = divmod(last.toordinal() - first.toordinal() + 1, 7)
    return sum(weeks + ((weekday - first.weekday()) % 7 < rest) for weekday in weekdays)


def from_serial(text: str) -> date | None:
    """The date that a spreadsheet counts as this number, if it is one of our time."""
    return date(1899, 12, 30) + timedelta(int(text)) if re.fullmatch(r"[3-6][0-9]{4}", text) else None


class Dates:
    """Whether days or months come first is settled once, by all the table's dates together."""

    def __init__(self, cells: Iterable[str], spans: list[tuple[str, str, str]], order: str | None) -> None:
        """`spans` are each task's start, finish and number of days, which agree only in the right order."""
        self._given = order
        possible = {order} if order else set(ORDERS)
        for found in map(readings, set(cells) if not order else ()):
            possible &= found.keys() or possible
        if len(possible) > 1:
            agreeing = {order: sum(_agrees(order, *span) for span in spans) for order in ORDERS}
            possible = {order for order, count in agreeing.items() if count == max(agreeing.values())}
        self._orders = possible or set(ORDERS)

    def parse(self, text: str, what: str) -> date | None:
        """None if the text is no date. Raises if it could be two."""
        found = readings(text)
        days = {found[order] for order in self._orders if order in found}
        if len(days) > 1:
            either = " or ".join(sorted(f"{day:%Y-%m-%d}" for day in days))
            raise FormatError(f"{what}, {shown(text)}, could be {either}; give --date-order dmy or mdy")
        if found and not days:
            raise FormatError(f"{what}, {shown(text)}, is no date in the order {self._given}")
        return next(iter(days), None)

    def if_plain(self, text: str) -> date | None:
        """For a date that the schedule does not depend on."""
        try:
            return self.parse(text, "")
        except FormatError:
            return None


def _agrees(order: str, start: str, finish: str, days: str) -> bool:
    first, last = readings(start).get(order), readings(finish).get(order)
    if not (first and last):
        return False
    return days in (str(days_between(first, last, range(week))) for week in (5, 7))
