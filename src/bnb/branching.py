"""A node's alternatives, one at a time.

A minimal delaying alternative is the complement of a maximal set of candidates that fit together. The
sets come in lexicographic order, longest tails kept first, and each follows from the last alone. So a
node with millions of alternatives needs no more memory than one with two.
"""

from __future__ import annotations

from ..kernel.jit import Array, add_member, bit_length, function, has_member, inline, members, remove_member
from ..kernel.packing import copy, fits, give_back, take
from .path import BRANCHING, CRITICAL_PATH, FORCED, FRESH, IMMEDIATE, Path
from .plan import can_overlap

READY, REJECTED, NONE_LEFT = range(3)


@inline
def is_empty(row: Array) -> bool:
    union = 0
    for word in range(len(row)):
        union |= row[word]
    return union == 0


@inline
def without(path: Path, row: Array, other: Array) -> Array:
    """The difference of two sets, valid until `scratch` is next used."""
    for word in range(len(row)):
        path.scratch[word] = row[word] & ~other[word]
    return path.scratch


@inline
def next_alternative(path: Path, level: int) -> int:
    """Move `kept` on by one step, and say whether it now holds an alternative."""
    kept, free, plan = path.kept[level], path.free[level], path.plan
    if path.stage[level] == FORCED:
        return NONE_LEFT
    if path.stage[level] == FRESH:
        for word in range(len(kept)):
            kept[word] = 0
        copy(plan.net.full, free)
        if path.rules & IMMEDIATE and is_empty(path.running[level]) and _schedule_immediately(path, level):
            path.stage[level] = FORCED
            return READY
        path.stage[level], last = BRANCHING, -1
    else:
        last = _delay_last(path, level)
        if last < 0:
            return NONE_LEFT
    for j in members(_candidates_after(path, level, last)):
        if fits(plan.need[j], free, plan.net.guard):
            add_member(kept, j)
            take(plan.need[j], free)
    maximal = True
    for j in members(without(path, path.candidates[level], kept)):
        maximal &= not fits(plan.need[j], free, plan.net.guard)
    return READY if maximal else REJECTED


@inline
def _delay_last(path: Path, level: int) -> int:
    """Drop kept activities from the back up to one that a maximal set can do without, or return -1."""
    kept, plan = path.kept[level], path.plan
    for word in range(len(kept) - 1, -1, -1):
        while kept[word]:
            j = word * 64 + bit_length(kept[word]) - 1
            if path.rules & CRITICAL_PATH and path.soonest[level] + plan.tail[j] >= path.upper:
                return -1  # too late for j, and so for all before it, whose tails are no shorter
            remove_member(kept, j)
            crowded = _can_be_crowded_out(path, level, j)
            give_back(plan.need[j], path.free[level])
            if crowded:
                return j
    return -1


@inline
def _can_be_crowded_out(path: Path, level: int, j: int) -> bool:
    """Whether all later candidates together would leave j no room. If not, j is in every maximal set."""
    plan, room, guard = path.plan, path.room, path.plan.net.guard
    copy(path.free[level], room)
    for other in members(_candidates_after(path, level, j)):
        for word in range(len(room)):
            room[word] -= plan.need[other, word] & plan.fields[j, word]
            if room[word] & guard[word] != guard[word]:
                return True
    return False


@inline
def _candidates_after(path: Path, level: int, j: int) -> Array:
    for word in range(len(path.scratch)):
        skipped = j + 1 - 64 * word
        path.scratch[word] = 0 if skipped >= 64 else path.candidates[level, word] & -1 << max(0, skipped)
    return path.scratch


@function
def _schedule_immediately(path: Path, level: int) -> bool:
    """The two theorems of Demeulemeester and Herroelen, for a node at which nothing runs.

    If an eligible activity can overlap no unfinished one, or only one that is eligible and no longer,
    then any schedule can have its stretch of time cut out and put first, with that partner inside it.
    What came before it moves back by as much, and the makespan stays. So that is the only child.
    """
    plan, candidates = path.plan, path.candidates[level]
    for i in members(candidates):
        partner, alone = -1, True
        for j in members(without(path, plan.everything, path.done[level])):
            if j != i and can_overlap(plan, i, j):
                alone = partner < 0 and has_member(candidates, j) and plan.duration[j] <= plan.duration[i]
                partner = j
                if not alone:
                    break
        if alone:
            add_member(path.kept[level], i)
            if partner >= 0:
                add_member(path.kept[level], partner)
            return True
    return False
