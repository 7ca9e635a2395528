"""What the readers raise, and how a fault learns its place in the file."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike

from ..common.values import InvalidProject

_LISTED = 12
_short = reprlib.Repr()
_short.maxstring = 80
_short.maxlevel = 2


class InvalidSchedule(ValueError):
    """A schedule file that cannot be read, or that could mean more than one schedule."""


class IgnoredColumn(UserWarning):
    """A task table has a column, or its workbook a sheet, that plays no part in the project."""


class FormatError(InvalidProject):
    """A fault at `place` in a file. The public readers add the file's name and raise their own type."""

    def __init__(self, cause: str, place: str = "", activity: str | None = None) -> None:
        super().__init__(cause, activity)
        self.place = place


@contextmanager
def at(place: str) -> Iterator[None]:
    """Give this place to any fault that does not know its own."""
    try:
        yield
    except InvalidProject as error:
        raise FormatError(str(error), getattr(error, "place", "") or place, error.activity) from None


def describe(error: InvalidProject, path: str | PathLike[str]) -> str:
    place = getattr(error, "place", "")
    return f"{path}, {place}: {error}" if place else f"{path}: {error}"


def shown(value: object) -> str:
    """A value from a file, quoted and cut to fit in a message."""
    return _short.repr(value)


def listed(values: Iterable[object]) -> str:
    items = list(values)
    more = f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    return ", ".join(map(shown, items[:_LISTED])) + more


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise FormatError(f"too many {what}: the limit is {limit:,}")
