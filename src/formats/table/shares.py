"""Amounts of a resource, and cells that list resources by name, such as `Crew[300%], Crane`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ...common.values import MAX_RESOURCES
from ..cells import as_number, is_nothing, trim
from ..errors import FormatError, check_limit, shown
from .spans import fraction_of

_ENTRY = re.compile(r"((?:[^,;\[\]()\n]|\([^()\n]{0,80}\))+)(?:\[([^\[\]]*)\])?")
_AMOUNT = r"(?P<amount>\d{1,9}(?:[.,]\d{1,6})?\s?%?)"
_WITH_AMOUNT = [
    re.compile(rf"(?P<name>.{{1,200}}?)\s*(?:\({_AMOUNT}\))"),
    re.compile(rf"(?P<name>.{{1,200}}?)(?:\s*[:=*\u00d7]\s*|\s+x\s?){_AMOUNT}"),
    re.compile(rf"{_AMOUNT}\s?[x*\u00d7]\s+(?P<name>.+)"),
]
_PRINTED_LIST = re.compile(r"""\[\s*['"].*['"]\s*\]""", re.DOTALL)
_CURRENCY = re.compile(r"^(?:[$\u20ac\u00a3\u00a5]|[A-Z]{3} )|(?:[$\u20ac\u00a3\u00a5]| [A-Z]{3})$")
_NOBODY = {"tbd", "tba", "tbc", "unassigned", "?"}


class Assignment(NamedTuple):
    name: str
    units: Fraction = Fraction(1)
    kind: str = "work"


def as_share(text: str) -> object:
    """None unless the text is a number or a percentage."""
    return as_number(text.removesuffix("%"))


def without_currency(text: str) -> str:
    """A budget is often money."""
    return _CURRENCY.sub("", text).strip() or text


@lru_cache(maxsize=1024)
def share_of(text: str, what: str) -> Fraction:
    units = fraction_of(text.removesuffix("%").rstrip(), what)
    if units < 0:
        raise FormatError(f"{what} is negative: {text}")
    return units / 100 if text.endswith("%") else units


@lru_cache(maxsize=1024)
def assignments(cell: str) -> tuple[Assignment, ...]:
    if _PRINTED_LIST.fullmatch(cell):
        cell = re.sub(r"""['"]""", "", cell[1:-1])
    entries = _ENTRY.findall(cell)
    check_limit(len(entries), MAX_RESOURCES, "resources in one cell")
    return tuple(found for name, amount in entries for found in _assignment(trim(name), trim(amount)))


def _assignment(name: str, amount: str) -> Iterator[Assignment]:
    """An amount is 1 unless stated. One with a label or a currency is of a material or a cost."""
    if not amount and (match := next(filter(None, (form.fullmatch(name) for form in _WITH_AMOUNT)), None)):
        name, amount = match["name"], match["amount"]
    if is_nothing(name) or name.lower() in _NOBODY:
        return
    if amount and as_share(amount) is None and re.search(r"\d", amount) and "%" not in amount:
        yield Assignment(name, kind="cost" if re.search(r"[$\u20ac\u00a3\u00a5]", amount) else "material")
    else:
        yield Assignment(name, share_of(amount or "1", f"the demand for {shown(name)}"))
