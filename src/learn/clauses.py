"""Learned clauses, of which at least one literal holds in every schedule that meets the deadline."""

from __future__ import annotations

import numpy as np

from ..kernel.jit import Array, State, bit_length, function, inline, matrix, part, scalar, vector
from .bounds import CLAUSE, REASON_SHIFT, VIEW_SHIFT, Bounds, assert_literal, fails, holds, negation

# A clause is a run of words: these three, then its literals, the two watched ones first.
SIZE, GLUE, USED, FIRST = range(4)
_BUCKETS = 256  # per view at most; with a wider window, neighbouring values share a watch list
_CLAUSE_WORDS = 2**22
_WATCHES = 2**21
_KEPT_GLUE = 2
GIVEN = 0  # the glue of a clause of the model. It is not counted
_AGES = 64


class Clauses(State):
    bounds: Bounds = part(Bounds)
    words: Array = vector()
    top: int = scalar()
    count: int = scalar()
    shift: int = scalar()
    base: Array = vector()  # per view: its bound at the outset
    first_list: Array = vector()  # per view
    lists: Array = matrix(np.int32)  # start, length and room of each watch list in `watches`
    watches: Array = matrix()  # a clause, and one of its literals that settles it if it holds
    watch_top: int = scalar()
    crowded: int = scalar()  # a watch was left out for lack of room, which only loses strength
    tally: Array = vector()
    given: Array = vector()  # the literals of the clauses that are part of the model, in the general form
    given_sizes: Array = vector()

    def __init__(self, bounds: Bounds) -> None:
        super().__init__(bounds.form)
        views = len(bounds.bound)
        widths = np.maximum(0, bounds.edge[1:views:2] - bounds.edge[0:views:2])
        self.bounds, self.base = bounds, np.empty_like(bounds.bound)
        self.first_list = np.zeros(views + 1, np.int64)
        self.lists = np.zeros((2 * int(np.minimum(widths + 1, _BUCKETS).sum()), 3), np.int32)
        self.words, self.watches = np.empty(_CLAUSE_WORDS, np.int64), np.empty((_WATCHES, 2), np.int64)
        self.tally = np.zeros(_AGES, np.int64)

    def give(self, literals: Array, sizes: Array) -> None:
        """Clauses that are never forgotten. At the outset each holds, or has no literal that is settled."""
        self.given, self.given_sizes = literals, sizes
        self.words = np.empty(len(self.words) + 2 * (len(literals) + FIRST * len(sizes)), np.int64)
        self.watches = np.empty((len(self.watches) + 16 * len(sizes), 2), np.int64)

    def make_room(self) -> None:
        """For a search that is given clauses as it goes."""
        if 2 * self.top > len(self.words) or 2 * self.watch_top > len(self.watches):
            self.words, self.watches = np.tile(self.words, 2), np.tile(self.watches, (2, 1))


@inline
def lay_out_lists(clauses: Clauses) -> None:
    """At the outset: share the empty lists out, by the widths of the bounds."""
    bounds, widest = clauses.bounds, 0
    for j in range(len(bounds.stale)):
        widest = max(widest, bounds.edge[2 * j + 1] - bounds.edge[2 * j])
    clauses.shift = bit_length(widest // _BUCKETS)
    for view in range(len(bounds.bound)):
        lists = (max(0, bounds.edge[view | 1] - bounds.edge[view & ~1]) >> clauses.shift) + 1
        clauses.base[view], clauses.first_list[view + 1] = (
            bounds.bound[view],
            clauses.first_list[view] + lists,
        )


@inline
def lists_in_use(clauses: Clauses) -> int:
    return clauses.first_list[len(clauses.base)]


@inline
def detach_all(clauses: Clauses) -> None:
    for index in range(lists_in_use(clauses)):
        clauses.lists[index, 1] = clauses.lists[index, 2] = 0
    clauses.top = clauses.count = clauses.watch_top = clauses.crowded = 0


@inline
def attach_given(clauses: Clauses) -> None:
    at = 0
    for index in range(len(clauses.given_sizes)):
        settled = False
        for k in range(clauses.given_sizes[index]):
            clauses.words[clauses.top + FIRST + k] = clauses.given[at + k]
            settled |= holds(clauses.bounds, clauses.given[at + k])
        if not settled:
            attach(clauses, clauses.given_sizes[index], GIVEN, 0)
        at += clauses.given_sizes[index]


@inline
def bucket(clauses: Clauses, literal: int) -> int:
    """The list of the clauses to visit when this literal comes to hold."""
    view = literal >> VIEW_SHIFT
    return clauses.first_list[view] + (literal - clauses.base[view] >> clauses.shift)


@inline
def _watch(clauses: Clauses, literal: int, clause: int, blocker: int) -> None:
    watching = clauses.lists[bucket(clauses, negation(literal))]
    if watching[1] < watching[2] or _move_list(clauses, watching):
        place = watching[0] + watching[1]
        clauses.watches[place, 0], clauses.watches[place, 1] = clause, blocker
        watching[1] += 1


@function
def _move_list(clauses: Clauses, watching: Array) -> bool:
    room, start = 2 * watching[2] + 4, clauses.watch_top
    if start + room > len(clauses.watches):
        clauses.crowded = True
        return False
    for k in range(watching[1]):
        clauses.watches[start + k, 0] = clauses.watches[watching[0] + k, 0]
        clauses.watches[start + k, 1] = clauses.watches[watching[0] + k, 1]
    watching[0], watching[2], clauses.watch_top = start, room, start + room
    return True


@function
def attach(clauses: Clauses, size: int, glue: int, used: int) -> int:
    """Make a clause of the literals that stand after `top`. No two may be of one activity's same view."""
    words, clause = clauses.words, clauses.top
    words[clause + SIZE], words[clause + GLUE], words[clause + USED] = size, glue, used
    clauses.top += FIRST + size
    clauses.count += glue != GIVEN
    if size > 1:
        for k in range(2):
            _watch(clauses, words[clause + FIRST + k], clause, words[clause + FIRST + 1 - k])
    return clause


@inline
def propagate_clauses(clauses: Clauses, entry: int) -> bool:
    """Visit the clauses that watch a literal which this trail entry has made fail."""
    bounds = clauses.bounds
    literal = bounds.literal[entry]
    for index in range(bucket(clauses, bounds.replaced[entry] + 1), bucket(clauses, literal) + 1):
        if clauses.lists[index, 1] and not _visit_list(clauses, clauses.lists[index], literal >> VIEW_SHIFT):
            return False
    return True


@inline
def _visit_list(clauses: Clauses, watching: Array, view: int) -> bool:
    bounds, words, watches = clauses.bounds, clauses.words, clauses.watches
    place, end, consistent = watching[0], watching[0] + watching[1], True
    while place < end and consistent:
        if holds(bounds, watches[place, 1]):
            place += 1
            continue
        clause = watches[place, 0]
        one, two = words[clause + FIRST], words[clause + FIRST + 1]
        watched, other = (one, two) if one >> VIEW_SHIFT == view ^ 1 else (two, one)
        watches[place, 1] = other
        if holds(bounds, other) or not fails(bounds, watched):
            place += 1
            continue
        k, stop = clause + FIRST + 2, clause + FIRST + words[clause + SIZE]
        while k < stop and fails(bounds, words[k]):
            k += 1
        if k == stop:
            consistent = assert_literal(bounds, other, clause << REASON_SHIFT | CLAUSE, 0)
            place += 1
        elif holds(bounds, words[k]):
            watches[place, 1] = words[k]
            place += 1
        else:
            words[clause + FIRST], words[clause + FIRST + 1], words[k] = other, words[k], watched
            _watch(clauses, words[clause + FIRST + 1], clause, other)
            end -= 1
            watches[place, 0], watches[place, 1] = watches[end, 0], watches[end, 1]
    watching[1] = end - watching[0]
    return consistent


@inline
def is_crowded(clauses: Clauses) -> bool:
    return clauses.crowded != 0 or 4 * clauses.top > 3 * len(clauses.words)


@function
def forget_half(clauses: Clauses, now: int) -> None:
    """At the root: drop the half of the clauses that has been of least use, and what the root settles."""
    words, end, span = clauses.words, clauses.top, clauses.count
    for rank in range(_AGES):
        clauses.tally[rank] = 0
    clause = 0
    while clause < end:
        clauses.tally[_rank(clauses, clause, now, span)] += words[clause + GLUE] != GIVEN
        clause += FIRST + words[clause + SIZE]
    worst, quota = 0, clauses.count // 2
    while quota > clauses.tally[worst]:
        quota -= clauses.tally[worst]
        worst += 1
    detach_all(clauses)
    clause = 0
    while clause < end:
        rank, following = _rank(clauses, clause, now, span), clause + FIRST + words[clause + SIZE]
        given = words[clause + GLUE] == GIVEN
        quota -= (rank == worst) & (not given)
        if given or rank < worst or (rank == worst and quota >= 0):
            restate(clauses, words, clause)
        clause = following


@inline
def _rank(clauses: Clauses, clause: int, now: int, span: int) -> int:
    glue = clauses.words[clause + GLUE]
    idle = (now - clauses.words[clause + USED]) * 16 // (span + 1)
    return 0 if glue <= _KEPT_GLUE else min(_AGES - 1, glue + idle)


@function
def restate(clauses: Clauses, words: Array, clause: int) -> int:
    """At the root: attach a clause of `words` without the literals that fail. Returns how many are left, or
    -1 if one holds."""
    size, glue, used = 0, words[clause + GLUE], words[clause + USED]
    for k in range(clause + FIRST, clause + FIRST + words[clause + SIZE]):
        if holds(clauses.bounds, words[k]):
            return -1
        if not fails(clauses.bounds, words[k]):
            clauses.words[clauses.top + FIRST + size] = words[k]
            size += 1
    attach(clauses, size, glue, used)
    return size
