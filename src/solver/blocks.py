"""A first schedule, or a proof that there is none, from the cycles of a project one by one.

If nothing ties a project to fixed times, it has a schedule exactly when each strongly connected component has
one alone: they can run one after the other (Bartusch, Moehring and Radermacher).
"""

from __future__ import annotations

from collections import deque
from dataclasses import replace

import numpy as np

from ..kernel.general.network import GeneralNetwork, Timed
from ..kernel.general.paths import Paths
from ..kernel.general.problem import Problem
from ..kernel.jit import Array
from ..kernel.run import Run
from ..kernel.side import Side
from ..learn.question import Question


def cycles(paths: Paths) -> list[Array]:
    """The components of more than one activity."""
    groups = np.split(paths.order, np.flatnonzero(np.diff(paths.component[paths.order])) + 1)
    return [group for group in groups if len(group) > 1]


def pinned(problem: Problem) -> Problem:
    """A component whose first activity is fixed in time, which loses nothing and bounds all the others."""
    nothing = np.zeros(problem.size, np.int64)
    free = replace(problem, release=nothing, cooldown=nothing)
    release, deadline = nothing.copy(), problem.deadline.copy()
    release[0], deadline[0] = free.horizon, free.horizon + problem.duration[0]
    return replace(free, release=release, deadline=deadline)


class BlocksEngine:
    """The components take turns, so that a hard one does not hide one that has no schedule."""

    def __init__(self, run: Run, net: GeneralNetwork) -> None:
        self._run, self._net = run, net
        self._groups = np.split(np.arange(net.size), np.flatnonzero(np.diff(net.component)) + 1)
        tied = sorted((group for group in self._groups if len(group) > 1), key=len)
        self._open: deque[tuple[Array, Question | None]] = deque((group, None) for group in tied)
        self._starts = np.zeros(net.size, np.int64)  # within each component

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        if not self._open:
            return Side(self._run, False).offer(self._in_series(), placements // self._net.size), 0
        group, question = self._open.popleft()
        question = question or Question(Timed(pinned(self._net.problem.take(group)).scarce()))
        used = question.work(effort, placements, nodes)
        if question.starts is not None:
            self._starts[group] = question.starts - question.starts.min()
        elif question.refuted:
            self._run.suspects = group
            self._run.raise_bound(self._net.horizon + 1)
        else:
            self._open.append((group, question))
        return used

    def _in_series(self) -> Array:
        net, starts, clock = self._net, self._starts.copy(), 0
        for group in self._groups:
            first, end = group[0], group[-1] + 1
            arcs = net.rules.arcs_in[net.rules.first_in[first] : net.rules.first_in[end]]
            source, target, from_end, to_end, lag = arcs[arcs[:, 0] < first].T[:5]
            waits = starts[source] + from_end * net.duration[source] + lag - to_end * net.duration[target]
            shift = max(
                clock, (waits - starts[target]).max(initial=0), (net.release[group] - starts[group]).max()
            )
            starts[group] += shift
            clock = (starts[group] + net.duration[group]).max()
        return starts
