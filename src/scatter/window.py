"""A window of a schedule as a small network: the paper's parent node, with relations kept on both sides.

What starts before the window stays where it is. What ends after it is justified to the right, and then moved
one period earlier. A schedule of the small network that fits between the two shortens the whole.
"""

from __future__ import annotations

import numpy as np

from ..kernel.jit import Array
from ..kernel.network import Network


class Window:
    """`early` and `late` are one schedule, justified each way. The window frees what lies from `begin` to
    `end`."""

    def __init__(self, net: Network, early: Array, late: Array, begin: int, end: int, gain: int) -> None:
        after = late + net.duration > end
        self.free = free = ~after & (early >= begin)
        self._starts = starts = np.where(after, late - gain, early)
        finishes = starts + net.duration
        end = min(int((late + net.duration)[free].max(initial=end)), end + (end - begin) // 2) - gain
        self.length, self._begin = end - begin, begin
        source, target, lag = net.links
        release, due = np.maximum(net.release, begin), np.full(net.size, end)
        into, out = free[target] & ~free[source], free[source] & ~free[target]
        np.maximum.at(release, target[into], finishes[source[into]] + lag[into])
        np.minimum.at(due, source[out], starts[target[out]] - lag[out])
        # Of the others, the part that reaches into the window is pinned there.
        release, due = (
            np.where(free, release, np.maximum(starts, begin)),
            np.where(free, due, np.minimum(finishes, end)),
        )
        self._inside = inside = np.flatnonzero(free | (release < due))
        duration = np.where(free, net.duration, due - release)[inside]
        self.net = net.among(inside, release[inside] - begin, end - due[inside], duration, linked=free)
        self.starts = np.where(free, early, release)[inside] - begin

    def merged(self, starts: Array) -> Array:
        """Times for the whole project, in whose order it is to be decoded."""
        merged, free = self._starts.copy(), self.free[self._inside]
        merged[self._inside[free]] = starts[free] + self._begin
        return merged
