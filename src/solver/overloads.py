"""A destructive lower bound for a general network, from the overload checks."""

from __future__ import annotations

from ..kernel.general.energy import Energy
from ..kernel.general.network import GeneralNetwork
from ..kernel.run import Run


class OverloadEngine:
    """Bisects for the least makespan whose windows pass. It places nothing, so it counts nothing."""

    def __init__(self, run: Run, net: GeneralNetwork) -> None:
        self._run, self._energy = run, Energy(net)
        self.passed = net.horizon + 1  # the least makespan known to pass
        self._checks = 0

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        run = self._run
        lower, highest = run.lower, min(self.passed, run.ceiling) - 1
        # Most often either nothing is gained, or all.
        makespan = max(lower, (lower, highest, (lower + highest) // 2)[min(self._checks, 2)])
        self._checks += 1
        if self._energy.overloaded(makespan):
            run.raise_bound(makespan + 1)
        else:
            self.passed = makespan
        return 0, 0
