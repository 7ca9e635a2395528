"""A window of a textbook schedule as a small network of its own, for a scatter search to solve."""

from __future__ import annotations

import numpy as np

from ..kernel.jit import Array
from ..kernel.network import Network


class Cutout:
    """Frees what lies from `begin` to `end`. `early` and `late` are one schedule, justified each way, and
    what follows the window moves earlier by `gain`."""

    def __init__(self, net: Network, early: Array, late: Array, begin: int, end: int, gain: int) -> None:
        after = late + net.duration > end
        self.free = free = ~after & (early >= begin)
        self._starts = starts = np.where(after, late - gain, early)
        finishes = starts + net.duration
        end, self._begin = end - gain, begin
        source, target, lag = self._links = net.links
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

    def merged(self, starts: Array) -> Array:
        """Times for the whole project, in whose order it is to be decoded."""
        merged, free = self._starts.copy(), self.free[self._inside]
        merged[self._inside[free]] = starts[free] + self._begin
        source, target, _ = self._links
        while (merged[source] > merged[target]).any():  # the decoder relies on a list in the links' order
            np.maximum.at(merged, target, merged[source])
        return merged
