"""A window of a schedule, for the learning search: a parent node with relations kept on both sides.

What starts before the window stays where it is. What can end after it is justified to the right, to a
makespan that is one shorter. One search serves every window: a kernel fixes those activities, and the search
begins again. A solution is only a promising order, since two fixed activities may clash outside the window.
"""

from __future__ import annotations

import numpy as np

from ..kernel.jit import Array, State, inline, kernel, matrix, part, scalar, vector
from ..kernel.network import Network
from ..learn.bounds import finish_offset, set_root
from ..learn.search import Search, begin_again
from ..learn.timetable import take_part

FREE, NEAR, FAR = range(3)  # a fixed activity is near if it reaches into the window


class Window(State):
    search: Search = part(Search)
    lowest: Array = vector()  # per variable, as are the next four: its first bounds
    highest: Array = vector()
    early: Array = vector()
    late: Array = vector()
    owners: Array = matrix()
    span: Array = vector()  # the timetable's, with every activity taking part
    role: Array = vector()  # per activity, as are the next two
    start: Array = vector()  # of a free one, the beginning of the window
    finish: Array = vector()
    aim: int = scalar()
    begin: int = scalar()
    due: int = scalar()  # when the free ones must have ended
    free: int = scalar()  # their number

    def __init__(self, net: Network, aim: int) -> None:
        """No later schedule may aim higher."""
        super().__init__(net.form)
        self.search = search = Search(net, max(aim, net.critical_path), pairs=False)
        self.lowest, self.highest = search.variables.earliest, search.variables.latest
        self.owners, self.span = search.variables.owners(), search.table.span.copy()
        self.role, self.start, self.finish = np.zeros((3, net.size), np.int64)

    def follow(self, early: Array, late: Array, aim: int) -> None:
        """One schedule justified to the left, and to the right so that it ends at `aim`."""
        self.search.steer(early)
        self.early, self.late, self.aim = self.search.scores.guide, self.search.variables.values(late), aim


@kernel
def open_window(window: Window, begin: int, end: int, due: int) -> bool:
    """Make the search ready for the stretch from `begin` to `end`. False if it plainly has no solution."""
    share_roles(window, begin, end, min(due, window.aim), 0)
    if not window.free or _is_overworked(window):
        return False
    begin_again(window.search, window.aim)
    for j in range(len(window.role)):
        if window.role[j] != FAR:
            take_part(window.search.table, j, window.span[2 * j])
    return _set_roots(window)


@inline
def _finish_in(window: Window, values: Array, j: int) -> int:
    ends = finish_offset(window.search.bounds)
    return values[j + ends] if ends else values[j] + window.search.net.duration[j]


@inline
def share_roles(window: Window, begin: int, end: int, due: int, lead: int) -> None:
    """What follows the window is fixed `lead` periods earlier still than the aim asks."""
    window.begin, window.due, window.free = begin, due, 0
    for j in range(len(window.role)):
        after = _finish_in(window, window.late, j) >= end
        if after or window.early[j] < window.begin:
            values, shift = (window.late, lead) if after else (window.early, 0)
            window.start[j], window.finish[j] = values[j] - shift, _finish_in(window, values, j) - shift
            window.role[j] = NEAR if window.finish[j] > window.begin and window.start[j] < window.due else FAR
        else:
            window.role[j], window.start[j] = FREE, window.begin
            window.finish[j] = window.begin + window.search.net.duration[j]
            window.free += 1


@inline
def overlap(window: Window, j: int) -> int:
    """The periods that an activity spends in the window. For a far one it is zero or less."""
    return min(window.finish[j], window.due) - max(window.start[j], window.begin)


@inline
def _is_overworked(window: Window) -> bool:
    """The search would take long to see that the work does not fit."""
    net = window.search.net
    for resource in range(len(net.capacity)):
        spare = float(net.capacity[resource]) * (window.due - window.begin)
        for j in range(net.size):
            if window.role[j] != FAR:
                spare -= float(net.demand[j, resource]) * overlap(window, j)
        if spare < 0:
            return True
    return False


@inline
def _set_roots(window: Window) -> bool:
    bounds = window.search.bounds
    for variable in range(len(window.lowest)):
        one, other = window.owners[variable, 0], window.owners[variable, 1]
        if window.role[one] + window.role[other] <= NEAR:
            low, high = _range_of(window, variable, one)
            bounds.awake[bounds.awake_count] = variable
            bounds.awake_count += 1
        else:
            low = high = _value_of(window, variable, one, other)
        if not window.lowest[variable] <= low <= high <= window.highest[variable]:
            return False
        set_root(bounds, variable, low, high)
    return True


@inline
def _range_of(window: Window, variable: int, j: int) -> tuple[int, int]:
    low, high = window.lowest[variable], window.highest[variable]
    if variable == j:
        return max(low, window.begin), min(high, window.due - window.search.net.duration[j])
    return low, min(high, window.due) if variable == j + finish_offset(window.search.bounds) else high


@inline
def _value_of(window: Window, variable: int, one: int, other: int) -> int:
    if one != other:
        return window.start[one] <= window.start[other]
    if variable == one:
        return window.start[one]
    return (
        window.finish[one]
        if variable == one + finish_offset(window.search.bounds)
        else window.early[variable]
    )
