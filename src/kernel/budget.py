"""The limits of a run, and the one rule for their end: an engine gets a turn while its smallest step fits."""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass
from typing import NamedTuple

from .jit import Stopwatch
from .network import Network

UNLIMITED = 2**61
FEWEST_SCHEDULES = 1000  # that a budget in nodes alone stands for


@dataclass(frozen=True)
class Limits:
    seconds: float = math.inf
    schedules: int | None = None
    nodes: int | None = None


class Work(NamedTuple):
    """A placement gives one activity a start, so as many as there are activities make a schedule."""

    placements: int
    nodes: int = 0


class Budget:
    """Work is set aside before a turn and settled after it, so threads together cannot overspend."""

    def __init__(self, limits: Limits, net: Network, watch: Stopwatch) -> None:
        self.limits, self.watch = limits, watch
        self.placements = self.nodes = 0
        # With a budget in schedules or nodes no decision looks at the clock, so that runs repeat.
        self.paced_by_clock = limits.schedules is None and limits.nodes is None
        placements, nodes = UNLIMITED, UNLIMITED if limits.nodes is None else limits.nodes
        if limits.schedules is not None:
            placements = limits.schedules * net.size
        elif limits.nodes is not None and limits.seconds == math.inf:  # some engines use no nodes at all
            placements = max(FEWEST_SCHEDULES, limits.nodes) * net.size_with_waits
        self.whole = self._left = Work(min(placements, UNLIMITED), min(nodes, UNLIMITED))
        self._lock = threading.Lock()

    @property
    def seconds_left(self) -> float:
        return self.limits.seconds - self.watch.seconds

    @property
    def spent(self) -> float:
        """The share that has gone."""
        if self.paced_by_clock:
            return self.watch.seconds / max(self.limits.seconds, 1e-9)
        return max(self.placements / self.whole.placements, self.nodes / max(self.whole.nodes, 1))

    def allows(self, least: Work, seconds: float = 0.0) -> bool:
        """Whether a step of this size fits. Once any limit is reached, none does."""
        return (
            least.placements <= self._left.placements
            and least.nodes <= self._left.nodes
            and seconds < self.seconds_left
            and not 0 < self.whole.nodes <= self.nodes
        )

    def set_aside(self, least: Work, threads: int = 1) -> Work:
        """A portion of what is left, so that one thread does not starve the others."""
        with self._lock:
            (placements, nodes), portion = self._left, 2 * threads - 1
            grant = Work(min(placements, max(least.placements, placements // portion)), -(-nodes // portion))
            self._left = Work(placements - grant.placements, nodes - grant.nodes)
            return grant

    def settle(self, grant: Work, used: Work) -> None:
        with self._lock:
            placements, nodes = self._left
            self._left = Work(
                placements + grant.placements - used.placements, nodes + grant.nodes - used.nodes
            )
            self.placements += used.placements
            self.nodes += used.nodes


class Allowance(Budget):
    """The budget of a run inside another's turns. It expects a `share` of the whole, and ends with it."""

    def __init__(self, whole: Budget, share: float) -> None:
        vars(self).update(vars(whole), placements=0, nodes=0, _lock=threading.Lock())
        self.whole, self._owner = Work(int(whole.whole.placements * share) + 1, whole.whole.nodes), whole

    @property
    def spent(self) -> float:
        return self._owner.spent

    def allow(self, work: Work) -> None:
        self._left = work
