"""What the readers raise, and how a fault learns its place in the file."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike

from ..common.phrases import first_few
from ..common.values import InvalidProject

_LISTED = 12
_SCREENFUL = 20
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


class ManyFaults(FormatError):
    """Several faults of one file. As a `FormatError` it is the first of them."""

    def __init__(self, faults: list[FormatError], count: int) -> None:
        super().__init__(str(faults[0]), faults[0].place, faults[0].activity)
        self.faults, self.count = faults, count


class Faults:
    """Collects a file's faults, so that one refusal lists them all and one edit mends the file."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, str], FormatError] = {}
        self._unlisted = 0

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, cause: str, place: str = "", activity: str | None = None) -> None:
        if len(self._found) < _SCREENFUL:
            self._found.setdefault((place, cause), FormatError(cause, place, activity))
        else:
            self._unlisted += 1

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Keep a fault of the block, with this place unless it knows its own, and go on after the block."""
        try:
            yield
        except ManyFaults as error:
            for fault in error.faults:
                self.add(str(fault), fault.place or place, fault.activity)
            self._unlisted += error.count - len(error.faults)
        except InvalidProject as error:
            self.add(str(error), getattr(error, "place", "") or place, error.activity)

    def refuse(self) -> None:
        """Raise what was collected, if anything."""
        faults = list(self._found.values())
        if faults:
            raise ManyFaults(faults, len(faults) + self._unlisted) if faults[1:] else faults[0]


@contextmanager
def at(place: str) -> Iterator[None]:
    """Give this place to any fault that does not know its own."""
    try:
        yield
    except ManyFaults:
        raise
    except InvalidProject as error:
        raise FormatError(str(error), getattr(error, "place", "") or place, error.activity) from None


def describe(error: InvalidProject, path: str | PathLike[str]) -> str:
    if isinstance(error, ManyFaults):
        lines = [f"{fault.place}: {fault}" if fault.place else str(fault) for fault in error.faults]
        if error.count > len(lines):
            lines.append(f"and {error.count - len(lines):,} more")
        return "\n  ".join([f"{path} has {error.count:,} faults:", *lines])
    place = getattr(error, "place", "")
    return f"{path}, {place}: {error}" if place else f"{path}: {error}"


def shown(value: object) -> str:
    """A value from a file, quoted and cut to fit in a message."""
    return _short.repr(value)


def listed(values: Iterable[object]) -> str:
    return first_few(list(values), _LISTED, shown)


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise FormatError(f"too many {what}: the limit is {limit:,}")
