"""Working time: the periods in which nobody works, and how a number of working periods moves a time."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

from .values import InvalidProject, whole


@dataclass(frozen=True)
class Calendar:
    """`breaks` are pairs of times, from inclusive to exclusive. Every other period is a working one.

    They may come in any order and may overlap. They are kept sorted and merged.
    """

    breaks: Sequence[tuple[int, int]] = ()

    def __post_init__(self) -> None:
        if isinstance(self.breaks, str | Mapping) or not isinstance(self.breaks, Iterable):
            raise InvalidProject(f"a calendar's breaks must be a list of pairs of times, not {self.breaks!r}")
        merged: list[tuple[int, int]] = []
        for begin, end in sorted(map(_break, self.breaks)):
            if merged and begin <= merged[-1][1]:
                merged[-1] = merged[-1][0], max(end, merged[-1][1])
            elif begin < end:
                merged.append((begin, end))
        vars(self)["breaks"] = tuple(merged)

    def shift(self, time: int, periods: int) -> int:
        """The end of that many working periods from `time` on, or with a negative count the start of as many
        before it."""
        if not periods:
            return time
        goal = self.worked(time) + periods
        return goal + self._lost[(bisect_left if periods > 0 else bisect_right)(self._worked_at_break, goal)]

    def worked(self, time: int) -> int:
        """A clock that stands still in breaks: the difference of two readings counts working periods."""
        passed = bisect_left(self.breaks, (time + 1,))
        return max(time, self.breaks[passed - 1][1]) - self._lost[passed] if passed else time

    def resume(self, time: int) -> int:
        """The first working period from `time` on."""
        return self.shift(time, 1) - 1

    @cached_property
    def _lost(self) -> list[int]:
        return [0, *accumulate(end - begin for begin, end in self.breaks)]

    @cached_property
    def _worked_at_break(self) -> list[int]:
        return [begin - lost for (begin, _), lost in zip(self.breaks, self._lost, strict=False)]


def _break(pair: Any) -> tuple[int, int]:
    times = list(pair) if isinstance(pair, Iterable) and not isinstance(pair, str | Mapping | set) else []
    if len(times) != 2:
        raise InvalidProject(f"a break must be a pair of times, not {pair!r}")
    begin, end = (whole(time, "a time of a break", signed=True) for time in times)
    if end < begin:
        raise InvalidProject(f"the break from {begin} to {end} ends before it begins")
    return begin, end
