"""One search of one network: the two bounds and the budget, shared by all engines and threads."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Protocol

from ..common.result import Progress
from .budget import UNLIMITED, Budget, Work
from .jit import Array
from .network import Network

Listener = Callable[[Progress], object]
_MONITOR_SECONDS = 0.1
_WORDS_A_SECOND = 3e8  # of a profile, that a slow machine looks at
_PASS_SHARE, _LEAST_PASS_SECONDS = 0.25, 0.2  # of the time left, for one pass of the serial scheme


class Engine(Protocol):
    """Anything that works on the bounds of a run, a turn at a time."""

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        """Do about `effort` placements' worth of work, within the two hard limits; return what it used."""


class Run:
    """Bounds are in the network's time, of which one period is `unit` periods of the project."""

    def __init__(
        self,
        net: Network,
        budget: Budget,
        unit: int = 1,
        callback: Listener | None = None,
        monitor: Listener | None = None,
    ) -> None:
        self.net, self.budget, self._unit = net, budget, unit
        self.best: Array | None = None
        self.rival: Array | None = None  # another schedule, lately seen, that may be as short
        self.upper, self.lower = UNLIMITED, net.first_bound
        self.history: list[Progress] = []
        self.stopped = False
        self.suspects: Array | None = None  # activities that were shown to have no schedule even alone
        self._callback, self._monitor, self._next_monitor = callback, monitor, 0.0
        self._lock = threading.RLock()

    @property
    def seconds(self) -> float:
        return self.budget.watch.seconds

    @property
    def ceiling(self) -> int:
        """Only a makespan below this is of interest. A lower bound past the horizon says that there is
        none."""
        return min(self.upper, self.net.horizon + 1)

    @property
    def over(self) -> bool:
        return self.stopped or self.lower >= self.ceiling

    def progress(self) -> Progress:
        return Progress(
            seconds=self.seconds,
            makespan=self.upper * self._unit,
            lower_bound=self.lower * self._unit,
            schedules=-(-self.budget.placements // self.net.size),
            nodes=self.budget.nodes,
        )

    def snapshot(self) -> tuple[Array | None, Progress, tuple[Progress, ...]]:
        """The best schedule, the bounds and their history at one moment, though threads may still run."""
        with self._lock:
            return self.best, self.progress(), tuple(self.history)

    def turn(self, engine: Engine, effort: int, grant: Work | None = None) -> int:
        """Let an engine work, by default with all that is left. Returns its placements and nodes together."""
        grant = grant or self.budget.set_aside(Work(0))
        seconds = max(_LEAST_PASS_SECONDS, _PASS_SHARE * self.budget.seconds_left)
        self.net.patience[0] = min(seconds * _WORDS_A_SECOND / (len(self.net.full) + 2), UNLIMITED)
        used = Work(*engine.step(effort, *grant))
        self.budget.settle(grant, used)
        if self._monitor and self.best is not None:
            with self._lock:
                if self.seconds >= self._next_monitor:
                    self._next_monitor = self.seconds + _MONITOR_SECONDS
                    self._monitor(self.progress())
        return sum(used)

    def offer(self, starts: Array, makespan: int) -> None:
        """A feasible schedule of the network."""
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
