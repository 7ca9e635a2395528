"""Arcs that count on a calendar or hold only under a condition, with their explanations.

Each says that a literal on one view implies a literal on another, and has a twin that says the same
backwards.
"""

from __future__ import annotations

import numpy as np

from ..kernel.general.calendars import BOUNDLESS, NO_CALENDAR, Calendars, advance, least_on
from ..kernel.general.rules import grouped
from ..kernel.jit import GENERAL, Array, State, function, inline, matrix, part, scalar, vector
from .bounds import (
    ARC,
    CYCLE,
    GUARD,
    KIND,
    PRECEDENCE,
    REASON_SHIFT,
    VIEW_SHIFT,
    Bounds,
    assert_literal,
    at_value,
    entry_of,
    fails,
    holds,
    negation,
    value_of,
)

# If CONDITION holds, a clock on CALENDAR reads at least LAG more at TARGET + AFTER than at SOURCE - BEFORE.
# With no calendar, STEP is what to add to a literal of the source.
SOURCE, TARGET, CONDITION, CALENDAR, LAG, BEFORE, AFTER, STEP = range(8)
ALWAYS = 0  # a literal that holds in any case


class Arcs(State):
    bounds: Bounds = part(Bounds)
    calendars: Calendars = part(Calendars)  # in the general form
    first: Array = vector()  # per view, the arcs to look at when it moves: as their source or their condition
    rows: Array = matrix()
    seen: Array = vector()  # per view, the last walk along the trail that met it
    walks: int = scalar()
    met_at: Array = vector()  # and how many steps that walk had taken by then
    route: Array = vector()  # the entries of the last walk
    conditions: Array = vector()  # those from `begin` to `count` explain the cycle that was last found
    begin: int = scalar()
    count: int = scalar()

    def __init__(self, bounds: Bounds, rows: Array) -> None:
        super().__init__(bounds.form)
        self.bounds, views = bounds, len(bounds.bound)
        guarded = rows[rows[:, CONDITION] != ALWAYS]
        watched = np.concatenate([rows[:, SOURCE], guarded[:, CONDITION] >> VIEW_SHIFT])
        self.first, self.rows = grouped(np.concatenate([rows, guarded]), watched, views)
        self.seen, self.met_at, self.route, self.conditions = np.zeros((4, views + 1), np.int64)


@inline
def _image(arcs: Arcs, arc: Array, literal: int) -> int:
    if GENERAL and arc[CALENDAR] >= 0:
        return _image_on_calendar(arcs, arc, literal)
    return literal + arc[STEP]


@function
def _image_on_calendar(arcs: Arcs, arc: Array, literal: int) -> int:
    time = advance(arcs.calendars, arc[CALENDAR], value_of(literal) - arc[BEFORE], arc[LAG])
    return at_value(arc[TARGET], time - arc[AFTER])


@inline
def _origin(arcs: Arcs, arc: Array, literal: int) -> int:
    """The weakest literal of the source that implies this one of the target. The twin refutes all weaker."""
    if GENERAL and arc[CALENDAR] >= 0:
        time = advance(arcs.calendars, arc[CALENDAR] ^ 1, 1 - value_of(literal) - arc[AFTER], arc[LAG])
        return at_value(arc[SOURCE], 1 - time + arc[BEFORE])
    return literal - arc[STEP]


@function
def propagate_arcs(arcs: Arcs, view: int) -> bool:
    """An arc moves its target if its condition holds. If the target cannot move so far, the condition
    fails."""
    bounds = arcs.bounds
    for index in range(arcs.first[view], arcs.first[view + 1]):
        arc = arcs.rows[index]
        if fails(bounds, arc[CONDITION]):
            continue
        literal = _image(arcs, arc, bounds.bound[arc[SOURCE]])
        if holds(bounds, arc[CONDITION]):
            if not holds(bounds, literal) and not assert_literal(
                bounds, literal, index << REASON_SHIFT | ARC, 0
            ):
                return False
        elif fails(bounds, literal):
            cause = _origin(arcs, arc, negation(bounds.bound[arc[TARGET] ^ 1]))
            if not assert_literal(bounds, negation(arc[CONDITION]), index << REASON_SHIFT | GUARD, cause):
                return False
    return True


@function
def causes(arcs: Arcs, literal: int, reason: int, detail: int) -> tuple[int, int]:
    """The two literals from which an arc gives this one."""
    arc = arcs.rows[reason >> REASON_SHIFT]
    if reason & KIND == GUARD:
        return detail, negation(_image(arcs, arc, detail))
    return _origin(arcs, arc, literal), arc[CONDITION]


@function
def refute_cycle(arcs: Arcs, entry: int) -> bool:
    """False, with a conflict, if arcs led from a view back to itself and on to this entry, and that cycle
    gains time wherever it lies.

    Then its conditions cannot all hold. Left alone, it would creep on until a window is empty, and teach only
    what is true at those times.
    """
    bounds, steps = arcs.bounds, 0
    first = bounds.level_start[bounds.level - 1] if bounds.level else 0
    arcs.walks += 1
    while entry >= first:
        view, reason = bounds.literal[entry] >> VIEW_SHIFT, bounds.reason[entry]
        if arcs.seen[view] == arcs.walks:
            arcs.begin = arcs.met_at[view]
            return not _always_gains(arcs, steps) or _refute_conditions(arcs, steps)
        arcs.seen[view], arcs.met_at[view], arcs.route[steps], steps = arcs.walks, steps, entry, steps + 1
        if reason & KIND == PRECEDENCE:
            cause = bounds.literal[entry] - bounds.detail[entry]
        elif reason & KIND == ARC:
            cause = _origin(arcs, arcs.rows[reason >> REASON_SHIFT], bounds.literal[entry])
        else:
            return True
        if cause <= bounds.root[cause >> VIEW_SHIFT]:
            return True
        entry = entry_of(bounds, cause)
    return True


@inline
def _always_gains(arcs: Arcs, end: int) -> bool:
    """Whether the route from `begin` to `end` has a positive length on the clock that its steps back use."""
    bounds, clock, gain = arcs.bounds, NO_CALENDAR, 0
    for k in range(arcs.begin, end):
        reason = bounds.reason[arcs.route[k]]
        if reason & KIND == ARC and arcs.rows[reason >> REASON_SHIFT, LAG] <= 0:
            clock = max(clock, arcs.rows[reason >> REASON_SHIFT, CALENDAR])
    for k in range(arcs.begin, end):
        entry = arcs.route[k]
        if bounds.reason[entry] & KIND == ARC:
            arc = arcs.rows[bounds.reason[entry] >> REASON_SHIFT]
            gain += least_on(clock, NO_CALENDAR, -arc[BEFORE]) + least_on(clock, NO_CALENDAR, -arc[AFTER])
            gain = max(gain + least_on(clock, arc[CALENDAR], arc[LAG]), BOUNDLESS)
        else:
            literal = bounds.literal[entry]
            gain += least_on(clock, NO_CALENDAR, value_of(literal) - value_of(literal - bounds.detail[entry]))
    return gain > 0


@inline
def _refute_conditions(arcs: Arcs, end: int) -> bool:
    """Assert that the last condition on that part of the route fails, because the others hold."""
    bounds, arcs.count = arcs.bounds, arcs.begin
    for k in range(arcs.begin, end):
        reason = bounds.reason[arcs.route[k]]
        if reason & KIND == ARC and arcs.rows[reason >> REASON_SHIFT, CONDITION] != ALWAYS:
            arcs.conditions[arcs.count] = arcs.rows[reason >> REASON_SHIFT, CONDITION]
            arcs.count += 1
    if arcs.begin == arcs.count:
        return True
    arcs.count -= 1
    return assert_literal(bounds, negation(arcs.conditions[arcs.count]), CYCLE, 0)
