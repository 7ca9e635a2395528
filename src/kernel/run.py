"""One call of `solve`: the two bounds, the budgets and the clock, shared by all engines and threads."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from ..common.result import Progress
from .jit import Array, clock
from .network import Encoding

Listener = Callable[[Progress], object]
UNLIMITED = 2**61
_MONITOR_SECONDS = 0.1


@dataclass(frozen=True)
class Limits:
    seconds: float = math.inf
    schedules: int | None = None
    nodes: int | None = None


class Engine(Protocol):
    """Anything that works on the bounds of a run, a turn at a time."""

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        """Do about `effort` placements' worth of work, within the two hard limits; return what it used."""


class Run:
    """Bounds are in the network's time unit. Work is counted in placements: `size` make one schedule."""

    def __init__(
        self,
        encoding: Encoding,
        limits: Limits,
        began: float,
        callback: Listener | None,
        monitor: Listener | None,
    ) -> None:
        self.encoding, self.net, self.limits = encoding, encoding.network, limits
        self.best: Array | None = None
        self.upper, self.lower = UNLIMITED, self.net.critical_path
        self.placements = self.nodes = 0
        self.history: list[Progress] = []
        self.stopped = False
        self._began, self._callback, self._monitor = began, callback, monitor
        self._next_monitor = 0.0
        self._size = self.net.size
        self._least_grant = 4 * self.net.size_with_waits  # enough for any engine to take a step
        self._placements_left = (
            UNLIMITED if limits.schedules is None else min(limits.schedules * self._size, UNLIMITED)
        )
        self._nodes_left = UNLIMITED if limits.nodes is None else min(limits.nodes, UNLIMITED)
        self._lock = threading.RLock()

    @property
    def seconds(self) -> float:
        return clock() - self._began

    @property
    def over(self) -> bool:
        return (
            self.stopped
            or self.lower >= self.upper
            or self.seconds >= self.limits.seconds
            or (self.limits.nodes is not None and 0 < self.limits.nodes <= self.nodes)
        )

    @property
    def paced_by_clock(self) -> bool:
        """With a budget in schedules or nodes no decision looks at the clock, so that runs repeat."""
        return self.limits.schedules is None and self.limits.nodes is None

    @property
    def spent(self) -> float:
        """The share of the budget that has gone."""
        if self.paced_by_clock:
            return self.seconds / max(self.limits.seconds, 1e-9)
        schedules, nodes = self.limits.schedules, self.limits.nodes
        return max(
            self.placements / self._size / schedules if schedules else 0, self.nodes / nodes if nodes else 0
        )

    def progress(self) -> Progress:
        unit = self.encoding.unit
        return Progress(
            seconds=self.seconds,
            makespan=self.upper * unit,
            lower_bound=self.lower * unit,
            schedules=-(-self.placements // self._size),
            nodes=self.nodes,
        )

    def snapshot(self) -> tuple[Array, Progress, tuple[Progress, ...]]:
        """The best schedule, the bounds and their history at one moment, though threads may still run."""
        with self._lock:
            assert self.best is not None
            return self.best, self.progress(), tuple(self.history)

    def turn(self, engine: Engine, effort: int, threads: int = 1) -> int:
        """Let an engine work, and return its placements and nodes together; 0 if the budget allowed none.

        Its limits are set aside first, so that threads together cannot overspend. They are a portion of
        what is left, so that one thread does not starve the others.
        """
        portion = 2 * threads - 1
        with self._lock:
            placements = min(self._placements_left, max(self._least_grant, self._placements_left // portion))
            nodes = -(-self._nodes_left // portion)
            self._placements_left -= placements
            self._nodes_left -= nodes
        used_placements, used_nodes = engine.step(effort, placements, nodes)
        with self._lock:
            self._placements_left += placements - used_placements
            self._nodes_left += nodes - used_nodes
            self.placements += used_placements
            self.nodes += used_nodes
            if self._monitor and self.best is not None and self.seconds >= self._next_monitor:
                self._next_monitor = self.seconds + _MONITOR_SECONDS
                self._monitor(self.progress())
        return used_placements + used_nodes

    def offer(self, starts: Array, makespan: int) -> None:
        """An active schedule of the network."""
        with self._lock:
            if makespan < self.upper:
                self.best, self.upper = starts.copy(), makespan
                self._record()

    def raise_bound(self, lower: int) -> None:
        """It is proved that no schedule is shorter than `lower`."""
        with self._lock:
            if lower > self.lower:
                self.lower = lower
                self._record()

    def _record(self) -> None:
        if self.lower > self.upper:
            raise RuntimeError(
                f"a bug in cutset: the lower bound {self.lower} is above a makespan of {self.upper}"
            )
        if self.best is not None:
            self.history.append(self.progress())
            if self._callback and not self.stopped and self._callback(self.history[-1]):
                self.stopped = True
