"""A window of a schedule as a small network: the paper's parent node, with relations kept on both sides.

What starts before the window stays where it is. What can end after it is justified to the right, and then
moved a little earlier. A schedule of the small network that fits between the two shortens the whole.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..kernel.general.network import GeneralNetwork, Timed
from ..kernel.general.problem import CALENDAR, FROM_END, LAG, SOURCE, TARGET, TO_END
from ..kernel.jit import Array
from ..kernel.network import Network


class Window:
    """Frees what lies from `begin` to `end`. `early` and `late` are one schedule, justified each way."""

    def __init__(self, net: Network, early: Array, late: Array, begin: int, end: int, gain: int) -> None:
        after = late + net.duration > end
        self.free = free = ~after & (early >= begin)
        self._starts = starts = np.where(after, late - gain, early)
        finishes = starts + net.duration
        end = min(int((late + net.duration)[free].max(initial=end)), end + (end - begin) // 2) - gain
        self.length, self._begin = end - begin, begin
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
        self.starts = np.where(free, early, release)[inside] - begin

    def merged(self, starts: Array) -> Array:
        """Times for the whole project, in whose order it is to be decoded."""
        merged, free = self._starts.copy(), self.free[self._inside]
        merged[self._inside[free]] = starts[free] + self._begin
        source, target, _ = self._links
        while (merged[source] > merged[target]).any():  # the decoder relies on a list in the links' order
            np.maximum.at(merged, target, merged[source])
        return merged


class GeneralWindow:
    """The same in the wider model, where times cannot be moved: `late` is justified to the makespan `aim`.

    The others keep their modes, and leave the rest of each budget. `net` is None if nothing fits.
    """

    def __init__(
        self, net: GeneralNetwork, early: Array, late: Array, begin: int, end: int, aim: int
    ) -> None:
        size, problem = net.size, net.problem
        after = net.finishes(late) > min(end, aim - 1)
        self.free = free = (~after | (end > aim)) & (early[:size] >= begin)
        self._schedule = schedule = np.append(np.where(after, late[:size], early[:size]), early[size:])
        starts, finishes = schedule[:size], net.finishes(schedule)
        end = min(end + (end - begin) // 4, aim)
        arcs = problem.arcs[free[problem.arcs[:, SOURCE]] | free[problem.arcs[:, TARGET]]]
        arcs = _gathered(arcs, free, starts, finishes)
        near = free | ((finishes > begin) & (starts < end))
        near[arcs[:, :2]] = True
        problem = replace(
            problem,
            arcs=arcs,
            release=np.where(free, np.maximum(net.head, begin), np.maximum(starts, 0)),
            deadline=np.where(free, np.minimum(problem.deadline, end), finishes),
        )
        if (modes := net.modes) is not None:
            picked = modes.first[:-1] + early[size:]
            kept, own = free[modes.owner], np.arange(len(modes.owner)) - modes.first[modes.owner]
            kept[picked] = True
            left = modes.budget - modes.cost[picked[~near]].sum(axis=0)
            problem = problem.with_modes(replace(modes, label=own, budget=left).rows(kept))
        self.net: GeneralNetwork | None = None
        if free.any() and (timed := Timed(problem.take(np.flatnonzero(near)))).possible:
            self.net, order = timed.network()
            self._inside, self.length = np.flatnonzero(near)[order], int(problem.deadline[near].max())
            self.starts = early[self._inside]
            if modes is not None:
                self.starts = np.append(self.starts, early[size + self._inside] * free[self._inside])

    def merged(self, schedule: Array) -> Array:
        merged, size, inside = self._schedule.copy(), len(self.free), self._inside
        merged[inside] = schedule[: len(inside)]
        if self.net is not None and (modes := self.net.modes) is not None:
            merged[size + inside] = modes.label[modes.first[:-1] + schedule[len(inside) :]]
        return merged


def _gathered(arcs: Array, free: Array, starts: Array, finishes: Array) -> Array:
    """One fixed activity stands in for all those at the far end of an arc without a calendar."""
    anchor = int(free.argmin())
    for end, point, sign in ((SOURCE, FROM_END, 1), (TARGET, TO_END, -1)):
        far = ~free[arcs[:, end]] & (arcs[:, CALENDAR] < 0)
        times = np.where(arcs[far, point], finishes[arcs[far, end]], starts[arcs[far, end]])
        arcs[far, LAG] += sign * (times - starts[anchor])
        arcs[far, end], arcs[far, point] = anchor, 0
    return arcs
