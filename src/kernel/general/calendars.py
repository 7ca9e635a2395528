"""Calendars for kernels. Each step is a binary search over the breaks, whatever the time unit."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..jit import Array, Form, State, function, inline, matrix, vector

NEVER = 2**60
BOUNDLESS = -(2**58)  # a step back that outweighs all other steps of a cycle
NO_CALENDAR = -1
# Columns of a break: its times, the time in earlier breaks, and the working clock's reading in it.
BEGIN, END, LOST, CLOCK = range(4)


class Calendars(State):
    """The kth calendar given has the number 2k. Number `c ^ 1` is calendar c with time negated."""

    first: Array = vector()  # calendar c has the rows from first[c] on, and the last of them is endless
    breaks: Array = matrix()

    def __init__(self, calendars: Sequence[Array]) -> None:
        super().__init__(Form.GENERAL | Form.NARROW)
        tables = [_table(breaks) for given in calendars for breaks in (given, -given[::-1, ::-1])]
        self.first = np.cumsum([0, *map(len, tables)])
        self.breaks = np.concatenate([np.empty((0, 4), np.int64), *tables])

    def of(self, calendar: int) -> Array:
        return self.breaks[self.first[calendar] : self.first[calendar + 1] - 1]

    def worked(self, calendar: int, times: Array) -> Array:
        """The readings of a clock that stops in breaks."""
        if calendar < 0:
            return times
        rows = self.breaks[self.first[calendar] : self.first[calendar + 1]]
        following = rows[rows[:-1, END].searchsorted(times, "right")]
        return np.minimum(times, following[..., BEGIN]) - following[..., LOST]

    def rests_whenever(self, calendar: int, other: int) -> bool:
        """Whether a calendar has all the breaks of another."""
        begin, end = self.of(other)[:, BEGIN], self.of(other)[:, END]
        return bool((self.worked(calendar, begin) == self.worked(calendar, end)).all())

    def reaches(self, calendar: int, readings: Array) -> Array:
        """When that clock first gives these readings."""
        if calendar < 0:
            return readings
        rows = self.breaks[self.first[calendar] : self.first[calendar + 1]]
        return readings + rows[rows[:-1, CLOCK].searchsorted(readings), LOST]

    def shift_all(self, calendars: Array, times: Array, periods: Array) -> Array:
        """Each time moved on its own calendar. Those that have one move by a positive count."""
        moved = times + periods
        for calendar in set(calendars.tolist()) - {NO_CALENDAR} if len(self.breaks) else ():
            own = calendars == calendar
            moved[own] = self.reaches(calendar, self.worked(calendar, times[own]) + periods[own])
        return moved


def _table(breaks: Array) -> Array:
    begin, end = np.append(breaks, [[NEVER, NEVER]], axis=0).T
    lost = (end - begin).cumsum() - (end - begin)
    return np.column_stack([begin, end, lost, begin - lost])


@inline
def _first_reaching(calendars: Calendars, calendar: int, column: int, value: int) -> Array:
    low, width = calendars.first[calendar], calendars.first[calendar + 1] - calendars.first[calendar]
    while width > 1:
        half = width >> 1
        low, width = low + half if calendars.breaks[low + half - 1, column] < value else low, width - half
    return calendars.breaks[low]


@function
def advance(calendars: Calendars, calendar: int, time: int, periods: int) -> int:
    """The first time at which a clock that stops in breaks reads `periods` more than at `time`."""
    following = _first_reaching(calendars, calendar, END, time + 1)
    reading = min(time, following[BEGIN]) - following[LOST] + periods
    return reading + _first_reaching(calendars, calendar, CLOCK, reading)[LOST]


@inline
def shift(calendars: Calendars, calendar: int, time: int, periods: int) -> int:
    """As the model defines it.

    A lead counts its target's own period as worked. In the mirror that period is the one before the source.
    """
    if calendar < 0 or not periods:
        return time + periods
    lead, mirrored = int(periods < 0), calendar & 1
    return advance(calendars, calendar, time - lead * mirrored, periods + lead) - lead * (1 - mirrored)


@inline
def resume(calendars: Calendars, calendar: int, time: int) -> int:
    """The first working period from `time` on."""
    return time if calendar < 0 else max(time, _resumed(calendars, calendar, time))


@function
def _resumed(calendars: Calendars, calendar: int, time: int) -> int:
    following = _first_reaching(calendars, calendar, END, time + 1)
    return following[END] if following[BEGIN] <= time else time


@inline
def start_to_finish_from(calendars: Calendars, calendar: int, time: int, duration: int) -> int:
    """The first start of an activity that finishes no earlier than `time`."""
    return time - duration if calendar < 0 else advance(calendars, calendar, time - 1, 2 - duration) - 1


@function
def clear_ahead(calendars: Calendars, calendar: int, time: int) -> int:
    """How far `time` can rise with working periods on both sides of it all the way."""
    return (
        NEVER if calendar < 0 else max(0, _first_reaching(calendars, calendar, END, time)[BEGIN] - time - 1)
    )


@inline
def least_on(clock: int, calendar: int, periods: int) -> int:
    """The least by which one calendar's clock moves, anywhere in time, while another's moves by `periods`."""
    if calendar == clock or (calendar < 0 and periods <= 0):
        return periods
    return BOUNDLESS if periods <= 0 else periods if clock < 0 else 0
