"""A window of a textbook schedule as a small network, for one round of a scatter search.

One network and one search serve every window. They have room for the whole project, and a kernel writes each
window over the last. What reaches into the window is pinned there by a release time and a cooldown, so the
search may move it, at the price of a longer makespan.
"""

from __future__ import annotations

import numpy as np

from ..kernel.budget import UNLIMITED, Budget
from ..kernel.jit import Array, State, inline, kernel, part, vector
from ..kernel.network import Network, trace_paths
from ..kernel.packing import copy
from .reference import weigh
from .rounds import Round
from .search import NOTHING, PASSES_PER_CHILD, Scatter, evolve
from .window import FREE, Window, overlap, share_roles

_MOST_MEMBERS = 128


class Cutout(State):
    window: Window = part(Window)
    net: Network = part(Network)
    mirror: Network = part(Network)
    scatter: Scatter = part(Scatter)
    number: Array = vector()  # per activity of the project: its number here, if it has one
    merged: Array = vector()

    def __init__(self, window: Window, rng: Array) -> None:
        super().__init__(window.form)
        whole = window.search.net
        self.window, self.net = window, _room_for(whole)
        self.mirror = self.net.mirror = _room_for(whole)
        self.scatter = Scatter(self.net, _MOST_MEMBERS, rng)
        for members in (self.scatter.forward, self.scatter.backward):
            members.decoder.skips.used = False  # they would go by the ranks of the whole project
        self.number, self.merged = np.zeros((2, whole.size), np.int64)

    def open(self, begin: int, end: int, lead: int) -> int:
        """Take the stretch from `begin` to `end`, with `lead` as for `share_roles`. Returns the size."""
        if size := _cut(self, begin, end, lead):
            for members in (self.scatter.forward, self.scatter.backward):
                members.decoder.net.critical_path = trace_paths(members.decoder.net)
                weigh(members)
        return size

    def solve(self, schedules: int, budget: Budget) -> Array | None:
        """Times for the whole project, in whose order it is to be decoded. The budget gives the clock."""
        scatter, size, bound = self.scatter, self.net.size, self.net.critical_path
        scatter.placements, scatter.makespan = 0, UNLIMITED
        stages, most, child = Round(scatter, schedules), schedules * size, PASSES_PER_CHILD * size
        while scatter.placements + child <= most and scatter.makespan > bound and budget.seconds_left > 0:
            wanted = max(child, size * stages.begin_stage(1 - scatter.placements / most))
            evolve(scatter, min(most, scatter.placements + wanted), most, bound, NOTHING)
        if scatter.makespan == UNLIMITED:
            return None
        _merge(self)
        return self.merged


def _room_for(whole: Network) -> Network:
    duration, release, cooldown, demand = map(
        np.copy, (whole.duration, whole.release, whole.cooldown, whole.demand)
    )
    net = Network(duration, release, cooldown, whole.links, whole.capacity, demand)
    net.horizon, net.patience = 2 * whole.horizon, whole.patience  # a release may be as late as a makespan
    return net


@kernel
def _cut(cutout: Cutout, begin: int, end: int, lead: int) -> int:
    window, net = cutout.window, cutout.net
    share_roles(window, begin, end, end - 1 - lead, lead)
    if not window.free:
        return 0
    net.size = 0
    for j in range(len(window.role)):
        inside = window.role[j] == FREE or overlap(window, j) > 0
        cutout.number[j] = net.size if inside else -1
        net.size += inside
    for j in range(len(window.role)):
        if cutout.number[j] >= 0:
            _write_activity(cutout, j)
            _write_predecessors(cutout, j)
            _write_successors(cutout, j)
    _reflect(net, cutout.mirror)
    return net.size


@inline
def _write_activity(cutout: Cutout, j: int) -> None:
    window, whole, net, k = cutout.window, cutout.window.search.net, cutout.net, cutout.number[j]
    copy(whole.demand[j], net.demand[k])
    copy(whole.need[j], net.need[k])
    if window.role[j] == FREE:
        net.duration[k], net.release[k] = whole.duration[j], max(whole.release[j] - window.begin, 0)
        net.cooldown[k] = 0
    else:
        net.duration[k], net.release[k] = overlap(window, j), max(window.start[j] - window.begin, 0)
        net.cooldown[k] = max(window.due - window.finish[j], 0)


@inline
def _write_predecessors(cutout: Cutout, j: int) -> None:
    """Only free activities keep links. One from a fixed activity becomes a release time."""
    window, whole, net, k = cutout.window, cutout.window.search.net, cutout.net, cutout.number[j]
    count = net.first_before[k]
    for link in range(whole.first_before[j], whole.first_before[j + 1] if window.role[j] == FREE else 0):
        i, lag = whole.before[link], whole.lag_before[link]
        if window.role[i] == FREE:
            net.before[count], net.lag_before[count], count = cutout.number[i], lag, count + 1
        else:
            net.release[k] = max(net.release[k], window.finish[i] + lag - window.begin)
    net.first_before[k + 1] = count


@inline
def _write_successors(cutout: Cutout, j: int) -> None:
    """Likewise, a link to a fixed activity becomes a cooldown."""
    window, whole, net, k = cutout.window, cutout.window.search.net, cutout.net, cutout.number[j]
    count = net.first_after[k]
    for link in range(whole.first_after[j], whole.first_after[j + 1] if window.role[j] == FREE else 0):
        i, lag = whole.after[link], whole.lag_after[link]
        if window.role[i] == FREE:
            net.after[count], net.lag_after[count], count = cutout.number[i], lag, count + 1
        else:
            net.cooldown[k] = max(net.cooldown[k], window.due - window.start[i] + lag)
    net.first_after[k + 1] = count


@inline
def _reflect(net: Network, mirror: Network) -> None:
    mirror.size, last, links = net.size, net.size - 1, net.first_before[net.size]
    for j in range(net.size):
        mirror.duration[last - j] = net.duration[j]
        mirror.release[last - j], mirror.cooldown[last - j] = net.cooldown[j], net.release[j]
        copy(net.demand[j], mirror.demand[last - j])
        copy(net.need[j], mirror.need[last - j])
        mirror.first_before[net.size - j] = links - net.first_after[j]
        mirror.first_after[net.size - j] = links - net.first_before[j]
    for link in range(links):
        other = links - 1 - link
        mirror.before[other], mirror.lag_before[other] = last - net.after[link], net.lag_after[link]
        mirror.after[other], mirror.lag_after[other] = last - net.before[link], net.lag_before[link]


@kernel
def _merge(cutout: Cutout) -> None:
    """The window may have overrun, and the decoder relies on a list in the order of the links."""
    window, whole = cutout.window, cutout.window.search.net
    for j in range(whole.size):
        time = window.start[j] + (cutout.scatter.best[cutout.number[j]] if window.role[j] == FREE else 0)
        for link in range(whole.first_before[j], whole.first_before[j + 1]):
            time = max(time, cutout.merged[whole.before[link]])
        cutout.merged[j] = time
