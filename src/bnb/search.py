"""The depth-first loop of the Demeulemeester-Herroelen procedure. It can pause between any two steps."""

from __future__ import annotations

from ..kernel.jit import Array, add_member, has_member, inline, kernel, load, members, remove_member, store
from ..kernel.packing import copy
from .branching import NONE_LEFT, REJECTED, is_empty, next_alternative, without
from .path import CRITICAL_PATH, CUTSET, FORCED, FRESH, LEFT_SHIFT, REMAINING_WORK, Path
from .pruning import critical_path_cuts, left_shift_cuts, remaining_work_cuts
from .store import cutset_dominates, has_room, remember

PAUSED, EXHAUSTED, LEAF, STORE_FULL, UNDO_FULL = range(5)


@kernel
def search(path: Path, nodes: int, placements: int) -> int:
    """Go on until a complete schedule shorter than `upper`, or until a counter would pass its limit."""
    size = path.plan.size
    if path.version != path.weights.version:
        _weigh_path(path)
    while path.level >= 0:
        if path.nodes >= nodes or path.placements + size > placements:
            return PAUSED
        if not has_room(path.store, size):
            return STORE_FULL
        if path.undo_top + size > len(path.undo):
            return UNDO_FULL
        level = path.level
        outcome = next_alternative(path, level)
        if outcome == NONE_LEFT:
            _close_node(path, level)
            continue
        path.nodes += 1
        if outcome == REJECTED:  # it counts too, or a budget would not bound the work
            path.placements += 1
        elif _try_alternative(path, level):
            return LEAF
    return EXHAUSTED


@inline
def _try_alternative(path: Path, level: int) -> bool:
    """Descend to the child unless a rule cuts it. True if it is a complete schedule that is wanted."""
    time, latest = 1 << 62, path.time[level]
    for j in members(path.kept[level]):
        time, latest = min(time, path.finish[j]), max(latest, path.finish[j])
        path.placements += not has_member(path.running[level], j)
    if path.stage[level] == FORCED:
        time = latest  # nothing else can run beside an activity that was scheduled immediately
    if is_empty(without(path, path.plan.everything, _started(path, level, path.kept[level]))):
        if latest < path.upper:
            path.makespan = latest
            copy(path.finish, path.leaf)
        return latest < path.upper
    if path.rules & CRITICAL_PATH and critical_path_cuts(path, level, time):
        return False
    if path.rules & REMAINING_WORK and remaining_work_cuts(path, level, time):
        return False
    if path.rules & CUTSET and cutset_dominates(
        path.store, _started(path, level, path.kept[level]), path.finish, time, path.upper
    ):
        return False
    if path.rules & LEFT_SHIFT and left_shift_cuts(path, level):
        path.shifted[level] = True
        return False
    _descend(path, level, time)
    return False


@inline
def _started(path: Path, level: int, active: Array) -> Array:
    for word in range(len(active)):
        path.scratch[word] = path.done[level, word] | active[word]
    return path.scratch


@inline
def _descend(path: Path, level: int, time: int) -> None:
    plan, child = path.plan, level + 1
    done, running, candidates = path.done[child], path.running[child], path.candidates[child]
    for j in members(without(path, path.running[level], path.kept[level])):
        path.undo[path.undo_top] = path.finish[j]
        path.undo_top += 1
    for word in range(len(done)):
        done[word], running[word] = path.done[level, word], path.kept[level, word]
        candidates[word], path.scratch[word] = path.candidates[level, word], 0
    work = load(path.work[level], 0)
    for j in members(path.kept[level]):
        if path.finish[j] <= time:
            add_member(done, j)
            remove_member(running, j)
            remove_member(candidates, j)
            work = work - load(path.weights.weight[j], 0) * plan.duration[j]
            for word in range(len(done)):
                path.scratch[word] |= plan.after[plan.origin[j], word]
    store(path.work[child], 0, work)
    _open_node(path, child, time)


@inline
def _open_node(path: Path, level: int, time: int) -> None:
    """Finish setting up a node. `scratch` holds the activities that may have become eligible."""
    plan, candidates = path.plan, path.candidates[level]
    for j in members(path.scratch):
        waiting = 0
        for word in range(len(candidates)):
            waiting |= plan.before[plan.origin[j], word] & ~path.done[level, word]
        if not waiting:
            add_member(candidates, j)
    soonest = 1 << 62
    for j in members(candidates):
        path.finish[j] = path.finish[j] if has_member(path.running[level], j) else time + plan.duration[j]
        soonest = min(soonest, path.finish[j], time + plan.duration[j])
    path.time[level], path.soonest[level] = time, soonest
    path.level, path.stage[level], path.shifted[level] = level, FRESH, False


@inline
def _close_node(path: Path, level: int) -> None:
    """Store the exhausted node and return to its parent.

    A child cut by left shift is covered by the node's sibling, not by the node. Nothing is then known
    of the node's own state, so it stays out of the store, whose entries must hold by themselves.
    """
    if path.rules & CUTSET and not path.shifted[level]:
        running = path.running[level]
        remember(
            path.store, _started(path, level, running), running, path.finish, path.time[level], path.upper
        )
    path.level = parent = level - 1
    path.shallowest = min(path.shallowest, level)
    if parent < 0:
        return
    for _ in members(without(path, path.running[parent], path.kept[parent])):
        path.undo_top -= 1
    saved = path.undo_top
    for j in members(without(path, path.candidates[parent], path.kept[parent])):
        was_running = has_member(path.running[parent], j)
        path.finish[j] = path.undo[saved] if was_running else path.time[parent] + path.plan.duration[j]
        saved += was_running


@inline
def _weigh_path(path: Path) -> None:
    """Work out each level's unfinished work afresh, from the deepest up."""
    work, counted = load(path.weights.scale, 0) * 0, path.plan.everything
    for level in range(path.level, -1, -1):
        for j in members(without(path, counted, path.done[level])):
            work = work + load(path.weights.weight[j], 0) * path.plan.duration[j]
        store(path.work[level], 0, work)
        counted = path.done[level]
    path.version = path.weights.version


@kernel
def set_root(path: Path, time: int) -> None:
    """Start again from the state that the schedule in `finish` is in at `time`."""
    plan, done, running = path.plan, path.done[0], path.running[0]
    for word in range(len(done)):
        done[word] = running[word] = path.candidates[0, word] = 0
    for j in range(plan.size):
        if path.finish[j] <= time:
            add_member(done, j)
        elif path.finish[j] - plan.duration[j] < time:
            add_member(running, j)
    without(path, plan.everything, done)
    _open_node(path, 0, time)
    path.undo_top, path.version, path.shallowest = 0, -1, plan.size
