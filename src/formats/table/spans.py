"""Durations, lags and times from the start, with the units that their cells and headers give them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from ..cells import as_number, is_ambiguous, parse_number
from ..errors import FormatError, shown
from ..plan.model import UNITS, Span
from ..vocabulary import UNKNOWN, notions, pieces, words

Unit = tuple[str, bool]  # one of `UNITS`, and whether it is elapsed time

_LETTERS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days", "w": "weeks", "y": "years"}
_IN_CELLS = _LETTERS | {"j": "days", "t": "days", "g": "days", "std": "hours", "o": "hours"}
_ELAPSED = re.compile(r"[ef](\w+)|(\w+)[etd]")  # edays, fTage, jé, díast, diasd
_PART = re.compile(
    r"([+\-\u2212]?[\d.,][\d.,'\u2019 ]*(?:[eE][+-]?\d+)?)\s*([^\W\d_][^\d?*+]{0,24}|)[?*]?\s*"
)
_ISO = re.compile(r"(-?)P(?:(-?[\d.]+)W)?(?:(-?[\d.]+)D)?(?:T(?:(-?[\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?")
_LONGEST = 80
_ROUNDED = 10**6  # a number with finer decimals than this is a fraction that a spreadsheet has cut short


@lru_cache(maxsize=256)
def unit_of(text: str) -> Unit | None:
    """The unit that follows a number: "d", "Tage", "edays" or "calendar days"."""
    said = words(re.sub(r"\(\w{1,2}\)", "", text.lower()))
    found = notions(" ".join(said))
    if len(said) == 1 and said[0] in _IN_CELLS:
        return _IN_CELLS[said[0]], False
    if len(units := found.intersection(UNITS)) == 1 and found - units <= {"elapsed", "working", "effort"}:
        return next(iter(units)), "elapsed" in found
    if len(said) == 1 and UNKNOWN in found and (marked := _ELAPSED.fullmatch(said[0])):
        unit = unit_of(marked[1] or marked[2])
        return (unit[0], True) if unit and not unit[1] else None
    return None


def header_unit(header: str) -> Unit | None:
    """The unit in a header such as "Duration (weeks)". "Min" before the rest is a minimum."""
    said = pieces(header.replace("(s)", ""))
    for word in said[said[:1] == ["min"] :]:
        if units := notions(word).intersection(UNITS):
            return next(iter(units)), "elapsed" in notions(header)
    return unit_of(said[-1]) if len(said) > 1 and said[-1] in (*_LETTERS, "j", "edays") else None


@lru_cache(maxsize=4096)
def parts_of(text: str) -> tuple[tuple[str, Unit | None], ...]:
    """The numbers and units of "3", "2 days?", "1w 2d" or "PT8H". None if it is no such quantity."""
    if len(text) > _LONGEST:
        return ()
    if as_number(text) is not None:
        return ((text, None),)
    if (iso := _ISO.fullmatch(text)) and any(iso.groups()[1:]):
        stated = zip(iso.groups()[1:], ("weeks", "days", "hours", "minutes", "seconds"), strict=True)
        return tuple((iso[1] + number, (unit, False)) for number, unit in stated if number)
    parts, position = [], 0
    while match := _PART.match(text, position):
        number, unit, position = match[1].strip(), unit_of(match[2]) if match[2] else None, match.end()
        if as_number(number) is None or (match[2] and not unit):
            return ()
        parts.append((number, unit))
    complete = position == len(text) and (len(parts) == 1 or all(unit for _, unit in parts))
    return tuple(parts) if complete else ()


def fraction_of(text: str, what: str, *, decimal: bool = False) -> Fraction:
    if len(text) < 10 and text.isascii() and text.isdigit():
        return Fraction(int(text))
    number = Fraction(parse_number(text, what, whole=False, decimal=decimal))
    return number.limit_denominator(10_000) if number.denominator > _ROUNDED else number


class Spans:
    """Reads the lengths of time of one table. A bare number has the unit that its durations have."""

    def __init__(
        self, durations: Iterable[tuple[str, Unit | None]], hours_per_day: Fraction, week: int
    ) -> None:
        """`durations` are their cells, each with the unit that its header or row gives it, if any."""
        self._hours = {"seconds": Fraction(1, 3600), "minutes": Fraction(1, 60), "hours": Fraction(1)}
        self._hours |= {"days": hours_per_day, "weeks": week * hours_per_day, "months": 20 * hours_per_day}
        self._stated: dict[Unit, str] = {}  # each with a cell that has it
        self._bare = ""
        numbers = []
        for cell, default in dict.fromkeys(durations):
            for number, unit in parts_of(cell):
                numbers.append(number)
                if not as_number(number):  # zero is the same in every unit
                    continue
                if known := unit or default:
                    self._stated.setdefault(known, cell)
                else:
                    self._bare = cell
        self._decimal = _shows_decimals(numbers)

    def parse(self, text: str, what: str, default: Unit | None = None, *, signed: bool = False) -> Span:
        parts = parts_of(text) or ((text, None),)
        amounts = [(fraction_of(number, what, decimal=self._decimal), unit) for number, unit in parts]
        amounts = [(amount, unit) for amount, unit in amounts if amount] or amounts[:1]
        amount, unit = amounts[0] if len(amounts) == 1 else self._sum(amounts, what)
        if amount < 0 and not signed:
            raise FormatError(f"{what} is negative: {text}")
        unit = unit or default
        if amount and unit and self._bare and unit[0] not in ("days", "periods"):
            raise FormatError(
                f"possibly mixed units: {shown(text)} is in {unit[0]}, but the duration "
                f"{shown(self._bare)} has no unit; give it one, or put one in the header"
            )
        return Span(amount, *(unit or self._usual(text if amount else "")))

    def _usual(self, text: str) -> Unit:
        if len(self._stated) < 2:
            return next(iter(self._stated), ("periods", False))
        if text and ("days", False) not in self._stated:
            raise FormatError(f"{shown(text)} has no unit, and the table has mixed units; give it one")
        return "days", False

    def _sum(self, amounts: list[tuple[Fraction, Unit | None]], what: str) -> tuple[Fraction, Unit]:
        """In the last and smallest unit."""
        units = [unit[0] for _, unit in amounts if unit and not unit[1] and unit[0] in self._hours]
        if len(set(units)) < len(amounts) or any(amount < 0 for amount, _ in amounts):
            raise FormatError(f"{what} cannot be added up; write it in one unit")
        hours = sum(amount * self._hours[unit] for (amount, _), unit in zip(amounts, units, strict=True))
        return hours / self._hours[units[-1]], (units[-1], False)


def _shows_decimals(numbers: list[str]) -> bool:
    """Whether 4.167 is a fraction: its neighbours are, or they are small and nobody would round so."""
    doubtful = [number for number in numbers if is_ambiguous(number)]
    plain = [number for number in numbers if not is_ambiguous(number)]
    marks = {number[-4] for number in doubtful}
    if any(re.fullmatch(r"\d*[.,]\d+", number) and marks <= set(number) for number in plain):
        return True
    small = bool(plain) and all((as_number(number) or 0) < 100 for number in plain)
    return small and all(number.endswith(("125", "375", "625", "875", "33", "67")) for number in doubtful)
