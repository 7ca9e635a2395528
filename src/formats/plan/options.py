"""What a planner says besides the file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from fractions import Fraction
from numbers import Real
from typing import Any

from ...common.values import MAX_NUMBER
from ..errors import FormatError, listed, shown
from .model import SpecialDays

EVERY_NAME = "*"
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `read`, checked."""

    capacities: Mapping[str, Fraction] = field(default_factory=dict)
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    start_date: date | None = None
    status_date: date | None = None
    workweek: tuple[int, ...] = ()
    hours_per_day: Fraction | None = None
    holidays: tuple[SpecialDays, ...] = ()
    countries: tuple[str, ...] = ()
    away: Mapping[str, tuple[SpecialDays, ...]] = field(default_factory=dict)
    allow_late: bool = False
    links_cite: str | None = None
    date_order: str | None = None


def parse_date(value: Any) -> date:
    if isinstance(value, date):
        return value
    try:
        return datetime.fromisoformat(value) if ":" in value else date.fromisoformat(value.strip())
    except (TypeError, ValueError, AttributeError):
        raise FormatError(f"expected a date such as 2027-03-01, not {shown(value)}") from None


def parse_days(value: Any) -> SpecialDays:
    """A date, "D..D", or a pair of dates."""
    if isinstance(value, SpecialDays):
        return value
    ends = (
        value.split("..") if isinstance(value, str) else value if isinstance(value, tuple | list) else [value]
    )
    if len(ends) not in (1, 2):
        raise FormatError(f"expected a date or a range such as 2027-12-24..2028-01-03, not {shown(value)}")
    first, last = (date.fromordinal(parse_date(end).toordinal()) for end in (ends[0], ends[-1]))
    if last < first:
        raise FormatError(f"the days from {first} to {last} end before they begin")
    return SpecialDays(first, last)


def parse_workweek(text: Any) -> tuple[int, ...]:
    """The weekdays of "mon-sat", "sun-thu" or "mon,wed-fri". Monday is 0."""

    def weekday(word: str) -> int:
        found = [day for day, name in enumerate(WEEKDAYS) if name.startswith(word.strip())]
        if len(found) != 1:
            raise FormatError(f"expected a working week such as mon-sat or mon,wed-fri, not {shown(text)}")
        return found[0]

    days: set[int] = set()
    for part in str(text).lower().split(","):
        first, last = weekday(part.partition("-")[0]), weekday(part.split("-", 1)[-1])
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return tuple(sorted(days))


def parse_units(value: Any, what: str) -> Fraction:
    """A number from 0 up, such as 2, 0.5 or "150%"."""
    text = str(value).strip()
    if isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= MAX_NUMBER:
        return Fraction(text).limit_denominator(10**6)
    if isinstance(value, str) and re.fullmatch(r"(\d{1,13}\.?\d{0,6}|\.\d{1,6})%?", text, re.ASCII):
        return Fraction(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    raise FormatError(f"{what} must be a number from 0 to {MAX_NUMBER:,}, not {shown(value)}")


def parse_hours(value: Any) -> Fraction:
    hours = parse_units(value, "the hours per day")
    if not 0 < hours <= 24 or hours * 3600 % 1:
        raise FormatError(f"the hours per day must be above 0 and at most 24, in whole seconds, not {value}")
    return hours


def options_from(**given: Any) -> Options:
    """The options from `read`'s arguments, which may be text as on the command line."""
    given = {name: value for name, value in given.items() if value is not None}
    capacities, columns, away = (_by_name(given, name) for name in ("capacities", "columns", "away"))
    given["capacities"] = {k: parse_units(v, f"the capacity of {shown(k)}") for k, v in capacities.items()}
    given["columns"] = {
        name.lower().replace("_", "-"): tuple(map(str, _several(headers)))
        for name, headers in columns.items()
        if headers
    }
    given["away"] = {name: tuple(map(parse_days, _several(days))) for name, days in away.items()}
    holidays = _several(given.get("holidays", ()))
    given["countries"] = tuple(day for day in holidays if isinstance(day, str) and day[:1].isalpha())
    given["holidays"] = tuple(parse_days(day) for day in holidays if day not in given["countries"])
    parsers = {"start_date": parse_date, "status_date": parse_date}
    for name, parse in (parsers | {"workweek": parse_workweek, "hours_per_day": parse_hours}).items():
        if name in given:
            given[name] = parse(given[name])
    for name, choices in (("links_cite", ("rows", "ids")), ("date_order", ("dmy", "mdy"))):
        if given.get(name, choices[0]) not in choices:
            raise FormatError(f"{name} must be one of {listed(choices)}, not {shown(given[name])}")
    return Options(**given)


def _by_name(given: Mapping[str, Any], option: str) -> dict[str, Any]:
    try:
        mapping = dict(given.get(option, {}))
        if all(isinstance(name, str) for name in mapping):
            return mapping
    except (TypeError, ValueError):
        pass
    raise FormatError(f"{option!r} must map {'field' if option == 'columns' else 'resource'} names to values")


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
