"""The bound as an engine of a run."""

from __future__ import annotations

from ...kernel.budget import UNLIMITED, Work
from ...kernel.network import Network
from ...kernel.run import Run
from .relaxation import INTERVALS, Relaxation
from .trial import FAILED, LONGEST_SEARCH, REFUTED, Trial

MAX_SIZE = 500  # activities; a pivot costs the square of this
STEPS_PER_PLACEMENT = 3  # which take about as long
_COARSE = 48  # intervals at first, which gathers good sets at a fraction of the cost
_PRECISION = 4096  # deadlines that differ by less than one part in so many are not told apart
_LONGEST_OVERRUN = 2 * LONGEST_SEARCH // STEPS_PER_PLACEMENT  # a task with its preparation, in placements


class EnergyEngine:
    """Tries the lower bound as a deadline, and if that is refuted, bisects for the longest that can be.

    It does so twice, the second time with finer intervals.
    """

    def __init__(self, run: Run) -> None:
        self._run, self._trial = run, Trial(Relaxation(run.net))
        self._begin(_COARSE)
        self.idle = 0  # placements since it last raised the bound

    @staticmethod
    def suits(net: Network) -> bool:
        return not net.general and net.size <= MAX_SIZE and len(net.capacity) > 0

    @staticmethod
    def least(net: Network) -> Work:
        return Work(_LONGEST_OVERRUN + 1)

    @property
    def finished(self) -> bool:
        return self._intervals == INTERVALS and self._is_narrowed

    @property
    def _is_narrowed(self) -> bool:
        return self._failed - self._run.lower <= self._run.lower // _PRECISION

    def _begin(self, intervals: int) -> None:
        self._intervals, self._trying, self._has_refuted = intervals, False, False
        self._failed = UNLIMITED  # the shortest deadline that was not refuted

    def _next_deadline(self) -> int:
        """Nearer the lower end, since a deadline at the limit of what can be refuted takes longest."""
        lower = self._run.lower
        gap = min(self._failed, self._run.ceiling) - lower if self._has_refuted else 0
        return lower + max(0, gap - 1) // 3

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        run, trial = self._run, self._trial
        if self._is_narrowed:
            self._begin(INTERVALS)
        if not (self._trying and run.lower <= trial.deadline < run.ceiling):
            trial.start(self._next_deadline(), self._intervals)
            self._trying = True
        steps = trial.steps
        outcome = trial.advance(min(effort, placements - _LONGEST_OVERRUN) * STEPS_PER_PLACEMENT)
        used = (trial.steps - steps) // STEPS_PER_PLACEMENT + 1
        self.idle += used
        if outcome == REFUTED:
            run.raise_bound(trial.deadline + 1)
            self._has_refuted, self.idle = True, 0
        elif outcome == FAILED:
            self._failed, self._trying = trial.deadline, False
        return used, 0
