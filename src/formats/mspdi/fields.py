"""The values of the format: each function reads one field of an element, or spells one."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar
from xml.etree.ElementTree import Element

from ..errors import FormatError, shown
from ..plan.model import DAY, Plan, Rule, Span
from ..plan.worktime import datetime_of

T = TypeVar("T")

YEARS = range(1900, 2200)
NO_DATE = datetime(1984, 1, 1)  # how MS Project writes "NA"
LAG_TICK = 6  # seconds: lags and delays count tenths of a minute
ESTIMATED = 32  # added to the format of a duration that is shown with a question mark
# The code of a unit, plus one if it is elapsed time.
UNIT_CODES = {"minutes": 3, "hours": 5, "days": 7, "weeks": 9, "months": 11, "%": 19}
UNITS = {code + elapsed: (unit, bool(elapsed)) for unit, code in UNIT_CODES.items() for elapsed in (0, 1)}
KINDS = {0: "FF", 1: "FS", 2: "SF", 3: "SS"}
RULES = {
    0: None,
    1: Rule.AS_LATE_AS_POSSIBLE,
    2: Rule.MUST_START_ON,
    3: Rule.MUST_FINISH_ON,
    4: Rule.START_NO_EARLIER,
    5: Rule.START_NO_LATER,
    6: Rule.FINISH_NO_EARLIER,
    7: Rule.FINISH_NO_LATER,
}
RULE_CODES = {rule: code for code, rule in RULES.items()}

_UNSET_FORMAT = 21
_FLAGS = {"0": False, "false": False, "1": True, "true": True}
_DECIMAL = r"\d{1,15}(?:\.\d{0,30})?"
_NUMBER = re.compile(rf"[-+]?(?:{_DECIMAL}|\.\d{{1,30}})(?:[eE][-+]?\d)?", re.ASCII)
_DURATION = re.compile(
    rf"P(?:0Y)?(?:0M)?(?:({_DECIMAL})D)?(?:T(?:({_DECIMAL})H)?(?:({_DECIMAL})M)?(?:({_DECIMAL})S)?)?",
    re.ASCII,
)
_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?(?:Z|[-+]\d\d:\d\d)?", re.ASCII)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def text(element: Element, name: str) -> str:
    return element.findtext(name, "").strip()


def flag(element: Element, name: str, default: bool = False) -> bool:
    value = element.findtext(name, "").strip()
    found = _FLAGS.get(value.lower()) if value else default
    if found is None:
        raise _wrong(name, "0 or 1", value)
    return found


def number(element: Element, name: str, default: int = 0) -> Fraction:
    value = text(element, name)
    if (found := _number(value or str(default))) is None:
        raise _wrong(name, "a number", value)
    return found


def amount(element: Element, name: str, default: int = 0) -> Fraction:
    """A number from 0 up. A third is written as 0.3333, and read as a third again."""
    found = number(element, name, default)
    if found.numerator < 0:
        raise _wrong(name, "0 or more", text(element, name))
    if found.denominator <= 1000:
        return found
    simple = found.limit_denominator(100)
    return simple if abs(simple - found) <= Fraction(1, 20_000) else found.limit_denominator(10_000)


def integer(element: Element, name: str, default: int = 0) -> int:
    value = element.findtext(name)
    if not value:
        return default
    if value.isdecimal() and value.isascii() and len(value) < 16:  # as nearly all are
        return int(value)
    found = number(element, name, default)
    if found.denominator != 1:
        raise _wrong(name, "a whole number", text(element, name))
    return found.numerator


def choice(element: Element, name: str, meanings: Mapping[int, T], default: int) -> T:
    code = integer(element, name, default)
    if code not in meanings:
        raise _wrong(name, f"one of {', '.join(map(str, meanings))}", text(element, name))
    return meanings[code]


def moment(element: Element, name: str) -> datetime | None:
    """MS Project knows no time zones, so a time is taken as it is written."""
    value = element.findtext(name)
    return _moment(name, value.strip()) if value else None


@lru_cache(maxsize=16_384)
def _moment(name: str, value: str) -> datetime | None:
    if value in ("", "NA"):
        return None
    try:
        found = datetime.fromisoformat(value)
    except ValueError:
        raise _wrong(name, "a date such as 2027-03-01T08:00:00", value) from None
    if found.year not in YEARS:
        raise _wrong(name, f"in the years {YEARS[0]} to {YEARS[-1]}", value)
    found = found.replace(tzinfo=None, microsecond=0)
    return None if found == NO_DATE else found


def time_of_day(element: Element, name: str) -> int:
    """In seconds after midnight."""
    match = _TIME.fullmatch(text(element, name))
    found = int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0) if match else DAY + 1
    if found > DAY:
        raise _wrong(name, "a time such as 08:00:00", text(element, name))
    return found


def seconds(element: Element, name: str) -> int | None:
    """A duration or an amount of work."""
    value = text(element, name)
    if value and (found := _seconds(value)) is not None:
        return found
    if value:
        raise _wrong(name, "hours, minutes and seconds such as PT8H0M0S", value)
    return None


def unit(element: Element, name: str, default: tuple[str, bool] = ("days", False)) -> tuple[str, bool]:
    """The unit in which a length is shown, and whether it is elapsed time."""
    code = integer(element, name, _UNSET_FORMAT)
    code -= ESTIMATED * (code > ESTIMATED)
    if code != _UNSET_FORMAT and code not in UNITS:
        raise _wrong(name, "the code of a unit of time", text(element, name))
    return UNITS.get(code, default)


class Lengths:
    """Turns seconds into the units of a plan."""

    def __init__(self, plan: Plan) -> None:
        day = plan.hours_per_day * 3600
        week = (plan.hours_per_week or 5 * plan.hours_per_day) * 3600
        working = {"days": day, "weeks": week, "months": day * plan.days_per_month}
        elapsed = {"days": DAY, "weeks": 7 * DAY, "months": 30 * DAY}
        clock = {"minutes": 60, "hours": 3600}
        self._spans: dict[tuple[int, str, bool], Span] = {}
        self._seconds = {False: clock | {k: round(v) for k, v in working.items()}, True: clock | elapsed}

    def span(self, length: int, name: str, elapsed: bool) -> Span:
        if name == "%":
            raise FormatError("a duration cannot be in per cent")
        if (key := (length, name, elapsed)) not in self._spans:
            self._spans[key] = Span(Fraction(length, self._seconds[elapsed][name]), name, elapsed)
        return self._spans[key]


def duration_text(length: int) -> str:
    return f"PT{length // 3600}H{length // 60 % 60}M{length % 60}S"


def number_text(value: Fraction) -> str:
    return f"{float(value):.10f}".rstrip("0").rstrip(".")


def moment_at(count: int) -> datetime:
    """A moment of `worktime` as a date. One past all dates is left for `moment_text` to refuse."""
    return datetime_of(count) or datetime.max


def check_year(when: datetime) -> None:
    if when.year not in YEARS:
        raise ValueError(f"MS Project's XML cannot hold dates outside the years {YEARS[0]} to {YEARS[-1]}")


@lru_cache(maxsize=16_384)
def moment_text(when: datetime) -> str:
    check_year(when)
    return when.isoformat()


def plain_text(value: str) -> str:
    """Without the control characters that XML cannot hold."""
    return _NOT_XML.sub(" ", value)


@lru_cache(maxsize=4096)
def _number(value: str) -> Fraction | None:
    return Fraction(value) if _NUMBER.fullmatch(value) else None


@lru_cache(maxsize=4096)
def _seconds(value: str) -> int | None:
    """Days are refused: the format does not say whether one has 8 hours or 24."""
    match = _DURATION.fullmatch(value)
    if not match or not any(match.groups()) or Fraction(match[1] or 0):
        return None
    return round(Fraction(match[2] or 0) * 3600 + Fraction(match[3] or 0) * 60 + Fraction(match[4] or 0))


def _wrong(name: str, expected: str, value: str) -> FormatError:
    return FormatError(f"<{name}> must be {expected}, not {shown(value)}")
