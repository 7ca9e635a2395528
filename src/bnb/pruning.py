"""The bounds and the left-shift rule, each asked of the child that a node's alternative leads to.

docs/soundness.md shows why they hold together with the cutset store and immediate scheduling.
"""

from __future__ import annotations

from ..kernel.jit import at_least, inline, load, lowest_bit, members
from ..kernel.packing import copy, fits, give_back
from .branching import is_empty, without
from .path import Path


@inline
def critical_path_cuts(path: Path, level: int, time: int) -> bool:
    """Nothing kept ends sooner than planned, and nothing delayed starts before `time`."""
    plan, bound = path.plan, 0
    for j in members(path.kept[level]):
        bound = max(bound, path.finish[j] - plan.duration[j] + plan.tail[j])
    for j in members(without(path, path.candidates[level], path.kept[level])):
        bound = max(bound, time + plan.tail[j])
        break  # the first has the longest tail
    return bound >= path.upper


@inline
def remaining_work_cuts(path: Path, level: int, time: int) -> bool:
    """Some lane's weighted work does not fit between `time` and the upper bound; see `weights`."""
    weights, work = path.weights, load(path.work[level], 0)
    for j in members(path.kept[level]):
        elapsed = min(0, time - path.finish[j]) + path.plan.duration[j]
        work = work - load(weights.weight[j], 0) * elapsed
    excess = work + (load(weights.rest, 0) + (time + 1 - path.upper)) * load(weights.scale, 0)
    lanes = at_least(excess, 1) & at_least(work, 1)
    if lanes:
        weights.cuts[lowest_bit(lanes)] += 1
    return lanes != 0


@inline
def left_shift_cuts(path: Path, level: int) -> bool:
    """The alternative starts an activity that could have started at the previous decision point.

    That happens when it delays running activities, which frees what they held since then. An
    alternative of the parent that keeps this activity instead of those does at least as well.
    """
    plan, kept, room = path.plan, path.kept[level], path.room
    delayed = without(path, path.running[level], kept)
    if level == 0 or is_empty(delayed):
        return False
    copy(path.free[level - 1], room)
    for j in members(delayed):
        give_back(plan.need[j], room)
    for word in range(len(kept)):
        path.scratch[word] = kept[word] & path.candidates[level - 1, word] & ~path.kept[level - 1, word]
    shifts = False
    for j in members(path.scratch):
        shifts |= fits(plan.need[j], room, plan.net.guard)
    return shifts
