"""Durations, lags and release times with their unit, which must be the same throughout a table."""

from __future__ import annotations

import re

from .cells import as_number, parse_whole
from .errors import FormatError, shown

_SPELLINGS = {
    "seconds": "s sec secs second seconds",
    "minutes": "m min mins minute minutes",
    "hours": "h hr hrs hour hours",
    "days": "d dy dys day days wd workday workdays workingday workingdays",
    "weeks": "w wk wks week weeks",
    "months": "mo mos mon mons month months",
    "years": "y yr yrs year years",
    "periods": "period periods",
    "elapsed hours": "eh ehr ehrs",
    "elapsed days": "ed eday edays calendardays",
    "elapsed weeks": "ew ewk ewks",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_QUANTITY = re.compile(
    r"(.{0,60}\d)\s*([a-z][a-z ]{0,20})?\.?\??", re.IGNORECASE
)  # "?": MS Project's estimate


def split_unit(text: str) -> tuple[str, str | None]:
    """The number's text and the unit, or the whole text if it is not such a quantity."""
    if (match := _QUANTITY.fullmatch(text)) and as_number(match[1]) is not None:
        unit = _UNITS.get((match[2] or "").lower().replace(" ", ""))
        if unit or not match[2]:
            return match[1], unit
    return text, None


class Periods:
    """Parses the times of one table and remembers their unit."""

    def __init__(self) -> None:
        self._unit: str | None = None
        self._stated_by = ""
        self._bare_duration: str | None = None
        self._duration_header_has_unit = False

    def read_header(self, header: str, *, of_durations: bool) -> None:
        """Take note of the unit in a header such as "Duration (weeks)"."""
        words = re.findall(r"[a-z]+", header.lower().replace("(s)", ""))
        if unit := next((_UNITS[word] for word in words if word in _UNITS), None):
            self._use(unit, header)
            self._duration_header_has_unit |= of_durations

    def parse(self, text: str, what: str, *, is_duration: bool = False) -> int:
        number, unit = split_unit(text)
        periods = parse_whole(number, what)
        if periods and unit:  # zero is the same in every unit
            self._use(unit, text)
        elif periods and is_duration and not self._duration_header_has_unit:
            self._bare_duration = text
        if self._bare_duration and self._unit not in (None, "days", "periods"):
            raise FormatError(
                f"possibly mixed units: {shown(self._stated_by)} is in {self._unit}, but the duration "
                f"{shown(self._bare_duration)} has no unit; give it one, or put one in the header"
            )
        return periods

    def _use(self, unit: str, text: str) -> None:
        if self._unit is None:
            self._unit, self._stated_by = unit, text
        elif unit != self._unit:
            raise FormatError(
                f"mixed units: {shown(text)} is in {unit}, but {shown(self._stated_by)} is in {self._unit}; "
                "use one unit throughout"
            )
