"""The trial of one deadline: weights for the activities and a scale for each interval, until they refute it.

If no set that can run in an interval outweighs its scale, a schedule gets at most length times scale of
weighted work done there. The scales are put as high as still leaves too little for all the work. So the
search for a heavier set either gives the linear program a column or, by finding none, completes the proof.
"""

from __future__ import annotations

from operator import mul

import numpy as np

from ...kernel.jit import (
    Array,
    Form,
    State,
    function,
    inline,
    kernel,
    part,
    scalar,
    vector,
)
from .master import POOL, Master, add, improve, place, undone
from .relaxation import INTERVALS, Relaxation
from .sets import MAX_WEIGHT, Sets, offer, search

OPEN, REFUTED, FAILED = range(3)
LONGEST_SEARCH = 2**19  # steps
_SHORTEST_SEARCH = 256
_ENOUGH_SETS, _ENOUGH_STEPS = 100, 20_000  # to go back to pivoting, once there is any new set
_MAX_SCALE = 2**30
_LEAST_UNDONE = 4e-6  # below this, rounding the weights takes all the margin
_PIVOT_GAIN = 0.5  # of the margin: when no set at hand gains so much, it is time to search


class Trial(State):
    """A *task* searches one interval for the sets whose first newcomer is one activity, the leader."""

    master: Master = part(Master)
    sets: Sets = part(Sets)
    scale: Array = vector()
    tasks: Array = vector()  # interval * size + leader; those before `left` are not finished
    left: int = scalar()
    searching: int = scalar()
    patience: int = scalar()  # steps for each task
    turn: int = scalar()  # the task that is next
    tried: int = scalar()  # tasks that ran out of patience since it last grew
    found: int = scalar()  # sets under these weights
    began: int = scalar()  # the steps of the search when they were set
    pivots: int = scalar()  # likewise

    def __init__(self, relaxation: Relaxation) -> None:
        super().__init__(Form.PLAIN)
        self._relaxation, self.master, self.sets = relaxation, Master(relaxation), Sets(relaxation)
        self.tasks = np.zeros(INTERVALS * relaxation.size, np.int64)

    @property
    def steps(self) -> int:
        return self.master.steps + self.sets.steps

    def start(self, deadline: int, intervals: int = INTERVALS) -> None:
        self.deadline, self.windows = deadline, self._relaxation.windows(deadline, intervals)
        self.scale = np.zeros_like(self.windows.length)
        self.searching, self.patience, self.pivots = False, _SHORTEST_SEARCH, -1
        self.master.start(self.windows)
        _place_pool(self)

    def advance(self, steps: int) -> int:
        """Work for this many steps, and to the end of a task. The last word is with unbounded integers."""
        outcome = _advance(self, self.steps + steps)
        if outcome != REFUTED:
            return outcome
        work = sum(map(mul, self.sets.weight.tolist(), self._relaxation.duration.tolist()))
        return REFUTED if work > sum(map(mul, self.scale.tolist(), self.windows.length.tolist())) else FAILED


@kernel
def _place_pool(trial: Trial) -> None:
    for slot in range(POOL):
        place(trial.master, slot)


@kernel
def _advance(trial: Trial, limit: int) -> int:
    master = trial.master
    while master.steps + trial.sets.steps < limit:
        if trial.searching:
            if not trial.left:
                return REFUTED
            _do_task(trial)
            if trial.patience > LONGEST_SEARCH:
                return FAILED
            continue
        margin = undone(master)
        if not _LEAST_UNDONE < margin < master.size:  # also if the numbers have gone wrong
            return FAILED
        if not improve(master, _PIVOT_GAIN * margin):
            if master.pivots == trial.pivots:
                return FAILED
            _propose(trial)
            _list_tasks(trial)
    return OPEN


@function
def _propose(trial: Trial) -> None:
    """Round the duals, and share out the margin among the intervals."""
    master, margin = trial.master, -0.01
    for j in range(master.size):
        trial.sets.weight[j] = _whole(master.dual[j] * MAX_WEIGHT + 0.5, MAX_WEIGHT)
        margin += trial.sets.weight[j] * master.wanted[j]
    for row in range(master.size, len(master.dual)):
        margin += master.dual[row] * MAX_WEIGHT * master.wanted[row]
    for interval in range(len(trial.scale)):
        trial.scale[interval] = _whole(margin - master.dual[master.size + interval] * MAX_WEIGHT, _MAX_SCALE)
    trial.searching, trial.found, trial.tried = True, 0, 0
    trial.began, trial.pivots = trial.sets.steps, master.pivots
    trial.patience = max(_SHORTEST_SEARCH, trial.patience // 2)


@function
def _whole(number: float, most: int) -> int:
    return int(min(number, most)) if number > 0 else 0


@function
def _list_tasks(trial: Trial) -> None:
    master = trial.master
    trial.left = 0
    for j in range(master.size):
        for interval in range(master.first[j], master.last[j] + 1):
            if trial.sets.weight[j] and _is_newcomer(trial, interval, j):
                trial.tasks[trial.left] = interval * master.size + j
                trial.left += 1
    trial.sets.steps += len(trial.scale) * master.size // 16 + 1


@inline
def _is_newcomer(trial: Trial, interval: int, j: int) -> bool:
    """A set without one can also run in a neighbouring interval with a lower scale, and is left to that.

    Of equal scales the earlier counts as lower, so no set is passed round in a circle.
    """
    scale = trial.scale
    if interval and scale[interval - 1] <= scale[interval]:
        return trial.master.first[j] == interval
    if interval + 1 < len(scale) and scale[interval + 1] < scale[interval]:
        return trial.master.last[j] == interval
    return True


@function
def _do_task(trial: Trial) -> None:
    sets = trial.sets
    trial.turn = turn = (trial.turn + 1) % trial.left
    interval, leader = trial.tasks[turn] // trial.master.size, trial.tasks[turn] % trial.master.size
    _offer_candidates(trial, interval, leader)
    finished = search(sets, leader, trial.scale[interval], trial.patience)
    if sets.count:
        add(trial.master, sets.heaviest, sets.count)
        trial.found += 1
    elif not finished:
        trial.tried += 1
    if finished or sets.count:
        trial.left -= 1
        trial.tasks[turn] = trial.tasks[trial.left]
    _steer(trial)


@function
def _steer(trial: Trial) -> None:
    """Go back to the linear program with new sets, or give the tasks longer if all have had their turn."""
    if trial.found:
        enough = trial.found >= _ENOUGH_SETS or trial.sets.steps - trial.began > _ENOUGH_STEPS
        trial.searching = trial.tried < trial.left and not enough
    elif 0 < trial.left <= trial.tried:
        trial.patience, trial.tried = 4 * trial.patience, 0


@function
def _offer_candidates(trial: Trial, interval: int, leader: int) -> None:
    """All that can run in the interval with the leader, but for the newcomers that come before it."""
    sets, master = trial.sets, trial.master
    sets.ranked = 0
    for j in range(master.size):
        present = sets.weight[j] > 0 and master.first[j] <= interval <= master.last[j]
        if present and sets.overlap[leader, j] and not (j < leader and _is_newcomer(trial, interval, j)):
            offer(sets, j)
    sets.steps += master.size // 8
