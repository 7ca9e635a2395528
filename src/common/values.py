"""The limits of a project, and the checks of single numbers and names."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any

MAX_ACTIVITIES = 20_000
MAX_RESOURCES = 200  # and as many budgets
MAX_MODES = 1_000  # of one activity
MAX_ALL_MODES = 200_000  # of all activities together
MAX_LINKS = 1_000_000
MAX_BREAKS = 1_000_000  # of all calendars together
MAX_CHANGES = 100_000  # of availability, over all resources
# Caps every number and the horizon. The kernels multiply these by at most 2**20, which stays inside int64.
MAX_NUMBER = 10**12


class InvalidProject(ValueError):
    """A fault in a project or in its file. `activity` is the id of the activity at fault, if there is one."""

    def __init__(self, message: str, activity: str | None = None) -> None:
        super().__init__(message)
        self.activity = activity


def whole(value: Any, what: str, activity: str | None = None, *, signed: bool = False) -> int:
    if type(value) is int and 0 <= value <= MAX_NUMBER:
        return value
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InvalidProject(f"{what} must be a whole number, not {value!r}", activity)
    number: Any = value
    if abs(number) > MAX_NUMBER:
        least = -MAX_NUMBER if signed else 0
        raise InvalidProject(f"{what} is outside the limits of {least:,} and {MAX_NUMBER:,}", activity)
    if number < 0 and not signed:
        raise InvalidProject(f"{what} is negative: {number}", activity)
    if number != int(number):
        raise InvalidProject(f"{what} is fractional: {number}; use a finer unit", activity)
    return int(number)


def name_of(value: Any, what: str, activity: str | None = None) -> str:
    if not isinstance(value, str) or not value:
        raise InvalidProject(f"{what} must be a non-empty string, not {value!r}", activity)
    return value


def amounts(given: Any, what: str, activity: str | None = None) -> dict[str, int]:
    if not isinstance(given, Mapping):
        raise InvalidProject(f"{what} each name must come as a mapping of names to numbers", activity)
    for name in given:
        if not isinstance(name, str) or not name:
            raise InvalidProject(f"{what} {name!r}: the name must be a non-empty string", activity)
    return {name: whole(amount, f"{what} {name!r}", activity) for name, amount in given.items()}
