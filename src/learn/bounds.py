"""The bounds on every start time, and the trail of how they came about.

Variable j, which up to the number of activities is a start, has two *views*: 2j is the variable and
2j + 1 its negation. A *literal* says "this view is
at least this value" in one integer, view in the high bits. So a bound is the strongest literal that holds,
adding to a literal strengthens it, and flipping the low bits negates it, in any time unit.
"""

from __future__ import annotations

import numpy as np

from ..kernel.jit import GENERAL, LANES, Array, Form, State, add_member, inline, scalar, vector

VIEW_SHIFT = 44
_BIAS = 1 << 42  # keeps every value, also one outside the horizon, inside its view's range
_FLIP = (2 << VIEW_SHIFT) - 1
# Why a literal holds: one of these in the low bits of a reason, and a clause or an arc above them.
DECISION, PRECEDENCE, CLAUSE, TIMETABLE, ARC, GUARD, CYCLE, SUM = range(8)
REASON_SHIFT, KIND = 3, 7
MAX_VARIABLES = 2 ** (62 - VIEW_SHIFT)
_MAX_TRAIL = 2**21


class Bounds(State):
    bound: Array = vector()  # per view
    root: Array = vector()  # the bounds that hold before any decision
    edge: Array = vector()  # per view: the earliest or the latest start, as a time
    last: Array = vector()  # per view: its latest entry on the trail
    moved: Array = vector()  # the set of views that the timetable has yet to look at
    stale: Array = vector(np.uint8)  # per variable: its branching score must be worked out again

    awake: Array = vector()  # the variables that may be decided, in rising order
    awake_count: int = scalar()
    ends: int = scalar()  # activity j's finish is variable j + ends; 0 if durations alone give the finishes

    top: int = scalar()
    literal: Array = vector()  # the trail, entry by entry
    replaced: Array = vector()
    previous: Array = vector()
    reason: Array = vector()
    detail: Array = vector()
    depth: Array = vector()
    level: int = scalar()
    level_start: Array = vector()
    overflow: int = scalar()  # the trail was full, so the search must stop

    failed: int = scalar()  # the literal that could not be made to hold
    failed_reason: int = scalar()
    failed_detail: int = scalar()
    changes: int = scalar()  # bounds moved so far: the measure of effort
    limit: int = scalar()  # of `changes`

    def __init__(self, form: Form, earliest: Array, latest: Array, ends: int = 0) -> None:
        super().__init__(form)
        views, self.ends = 2 * len(earliest), ends
        self.edge = np.zeros(-(-views // (2 * LANES)) * 2 * LANES, np.int64)
        self.edge[0:views:2], self.edge[1:views:2] = earliest, latest
        code = self.edge[:views] + _BIAS + (np.arange(views) // 2 << VIEW_SHIFT + 1)
        code[1::2] = (code[1::2] + 1) ^ _FLIP
        self.bound, self.root, self.last = code, code.copy(), np.zeros(views, np.int64)
        self.moved, self.stale = np.zeros(len(self.edge) // 64, np.int64), np.ones(len(latest), np.uint8)
        self.awake, self.awake_count = np.arange(len(latest)), len(latest)
        entries = min(_MAX_TRAIL, int(np.abs(latest - earliest).sum()) + 1)  # each entry shrinks a window
        trail = np.empty((7, entries + 2), np.int64)
        self.literal, self.replaced, self.previous, self.reason, self.detail, self.depth = trail[:6]
        self.level_start = trail[6]


def at_least_all(variables: Array, values: Array | int) -> Array:
    """`starts_from` for arrays."""
    return (variables << VIEW_SHIFT + 1) + _BIAS + values


def at_most_all(variables: Array, values: Array | int) -> Array:
    return at_least_all(variables, values + 1) ^ _FLIP


@inline
def starts_from(j: int, time: int) -> int:
    return (j << VIEW_SHIFT + 1) + _BIAS + time


@inline
def starts_by(j: int, time: int) -> int:
    return starts_from(j, time + 1) ^ _FLIP


@inline
def negation(literal: int) -> int:
    return literal ^ _FLIP


@inline
def time_of(literal: int) -> int:
    """The time in `starts_from` or `starts_by`."""
    upper = literal >> VIEW_SHIFT & 1
    return ((literal ^ -upper) & _FLIP >> 1) - _BIAS - upper


@inline
def at_value(view: int, value: int) -> int:
    """The literal "this view is at least `value`"."""
    return starts_by(view >> 1, -value) if view & 1 else starts_from(view >> 1, value)


@inline
def value_of(literal: int) -> int:
    return -time_of(literal) if literal >> VIEW_SHIFT & 1 else time_of(literal)


@inline
def finish_offset(bounds: Bounds) -> int:
    return bounds.ends if GENERAL else 0


@inline
def entry_of(bounds: Bounds, literal: int) -> int:
    """The entry that made a literal hold, which does not hold at the root."""
    entry = bounds.last[literal >> VIEW_SHIFT]
    while bounds.replaced[entry] >= literal:
        entry = bounds.previous[entry]
    return entry


@inline
def holds(bounds: Bounds, literal: int) -> bool:
    return bounds.bound[literal >> VIEW_SHIFT] >= literal


@inline
def fails(bounds: Bounds, literal: int) -> bool:
    return holds(bounds, negation(literal))


@inline
def assert_literal(bounds: Bounds, literal: int, reason: int, detail: int) -> bool:
    """Make a literal hold that does not yet. False on a conflict, or when the search must pause."""
    entry, view = bounds.top, literal >> VIEW_SHIFT
    if fails(bounds, literal) or entry + 2 >= len(bounds.literal) or bounds.changes >= bounds.limit:
        bounds.failed, bounds.failed_reason, bounds.failed_detail = literal, reason, detail
        bounds.overflow = not fails(bounds, literal)
        return False
    bounds.literal[entry], bounds.reason[entry], bounds.detail[entry] = literal, reason, detail
    bounds.replaced[entry], bounds.previous[entry] = bounds.bound[view], bounds.last[view]
    bounds.depth[entry], bounds.last[view], bounds.top = bounds.level, entry, entry + 1
    bounds.changes += 1
    _set_bound(bounds, view, literal)
    return True


@inline
def undo_entry(bounds: Bounds) -> None:
    bounds.top = entry = bounds.top - 1
    view = bounds.literal[entry] >> VIEW_SHIFT
    bounds.last[view] = bounds.previous[entry]
    _set_bound(bounds, view, bounds.replaced[entry])


@inline
def set_root(bounds: Bounds, j: int, low: int, high: int) -> None:
    """Give a variable new first bounds, for a search that begins again."""
    for view, literal, time in ((2 * j, starts_from(j, low), low), (2 * j + 1, starts_by(j, high), high)):
        bounds.bound[view], bounds.root[view], bounds.edge[view] = literal, literal, time


@inline
def _set_bound(bounds: Bounds, view: int, literal: int) -> None:
    bounds.bound[view], bounds.edge[view], bounds.stale[view >> 1] = literal, time_of(literal), 1
    add_member(bounds.moved, view)
