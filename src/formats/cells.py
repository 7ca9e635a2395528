"""The text of one cell: escapes, numbers as people type them, and names in any letter case."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal

from ..common.values import MAX_NUMBER
from .errors import FormatError, listed, shown

_ESCAPED = ("=", "+", "-", "@", "\t", "\r", "\n", "'")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_NOTHING = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "none", "n/a", "na", "nan", "null", "nil"}
_NOTHING |= {"[]", "---", "nv", "nc", "nd", "nod", "n.a.", "keine", "aucun", "aucune", "ninguno", "ninguna"}
_NOTHING |= {"nenhum", "nenhuma", "nessuno", "nessuna"}
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., '\u2019])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{1,4}|\d:\d\d|[A-Za-z]{3}.{0,10} \d{4}\b")
_INTEGER_ID = re.compile(r"(\d{1,30})(?:\.0+)?", re.ASCII)
_TO_ASCII = {0x2212: "-"} | {0xFF10 + digit: str(digit) for digit in range(10)}  # minus, full-width digits
_LONGEST_NUMBER = 60


def escape_cell(text: str) -> str:
    """Text for a CSV cell that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.startswith(_ESCAPED) else text


def unescape_cell(text: str) -> str:
    """Undo `escape_cell`. Any other leading apostrophe is part of the text."""
    return text[1:] if text.startswith("'") and text.startswith(_ESCAPED, 1) else text


def trim(text: str) -> str:
    return text.strip().strip(_INVISIBLE).strip()


def indent_of(text: str) -> int:
    """The spaces before the text, of which a tab is four."""
    return len(text[: len(text) - len(text.lstrip())].expandtabs(4)) if text.strip() else 0


def is_nothing(text: str) -> bool:
    """Whether the cell is empty, or holds one of the usual ways to say so."""
    return text.lower() in _NOTHING


def fold(text: str) -> str:
    """The same for two spellings of a name: in any case or spacing, and 7 as 007 or 7.0."""
    text = " ".join(unicodedata.normalize("NFKC", trim(text)).casefold().split())
    number = _INTEGER_ID.fullmatch(text)
    return str(int(number[1])) if number else text


def as_number(text: str) -> Decimal | None:
    """The number in the text, with a decimal point or comma and any grouping, or None."""
    if len(text) > _LONGEST_NUMBER:
        return None
    text = " ".join(text.split()).translate(_TO_ASCII)
    if _PLAIN.fullmatch(text):
        return Decimal(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return Decimal(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    return None


def is_ambiguous(text: str) -> bool:
    """As 1.200, in which the separator may mark thousands or a fractional part."""
    return bool(_AMBIGUOUS.fullmatch(text.translate(_TO_ASCII)))


def parse_number(text: str, what: str, *, whole: bool = True, decimal: bool = False) -> Decimal:
    """`whole` is what a refusal asks for. With `decimal`, the separator in 1.200 is known to be that."""
    number = as_number(text)
    if number is None:
        raise FormatError(f"{what} {_not_a_number(text, whole)}")
    if not decimal and is_ambiguous(text):
        raise FormatError(
            f"{what} is ambiguous: in {shown(text)} the separator may mark thousands or a fractional "
            "part; write a whole number without one"
        )
    if abs(number) > MAX_NUMBER:
        raise FormatError(f"{what} is {text}, past the limit of {MAX_NUMBER:,}")
    return number


def parse_whole(text: str, what: str) -> int:
    """A whole number from 0 to the limit."""
    if len(text) < 10 and text.isascii() and text.isdigit():
        return int(text)
    number = parse_number(text, what)
    if number < 0:
        raise FormatError(f"{what} is negative: {text}")
    if number != int(number):
        raise FormatError(f"{what} is fractional: {text}; use a finer unit")
    return int(number)


def _not_a_number(text: str, whole: bool) -> str:
    if not text:
        return "is empty"
    if text.startswith("="):
        return f"is a formula with no saved value, {shown(text)}; open and save the file in a spreadsheet"
    if _DATE.search(text[:_LONGEST_NUMBER]):
        return f"is a date or time, {shown(text)}; write a number of periods, counting from 0"
    return f"must be a {'whole ' * whole}number, not {shown(text)}"


class Names:
    """Finds what a citation means: the exact id, else the one id, or the one alias, spelled like it."""

    def __init__(self, ids: Iterable[str], aliases: Mapping[str, str] | None = None) -> None:
        self.ids = dict.fromkeys(ids)
        self._alike = _by_spelling((id, id) for id in self.ids)
        self._aliased = _by_spelling((aliases or {}).items())

    def spellings(self) -> list[str]:
        return [*self.ids, *self._aliased]

    def find(self, text: str) -> str | None:
        if text in self.ids:
            return text
        key = fold(text)
        matches = self._alike.get(key) or self._aliased.get(key, [])
        if len(matches) > 1:
            raise FormatError(f"{shown(text)} is ambiguous: it could mean any of {listed(matches)}")
        return matches[0] if matches else None


def _by_spelling(spellings: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    ids = defaultdict(list)
    for id, spelling in spellings:
        if spelling:
            ids[fold(spelling)].append(id)
    return ids
