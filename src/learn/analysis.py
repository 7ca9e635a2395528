"""From a conflict to a clause: resolve back to the first unique implication point, then shorten it.

Each step replaces a literal by literals that imply it in every schedule that meets the deadline. Only as
much of a bound is explained as the conflict needs, which makes the clause apply more widely.
"""

from __future__ import annotations

import numpy as np

from ..kernel.general.rules import supply_row
from ..kernel.jit import (
    GENERAL,
    LANES,
    Array,
    State,
    at_least,
    function,
    inline,
    load,
    lowest_bit,
    part,
    scalar,
    vector,
)
from ..kernel.network import Network
from ..kernel.packing import copy
from .amounts import Amounts, amount_under, overspent_without, variable
from .arcs import Arcs, causes
from .bounds import (
    ARC,
    CLAUSE,
    CYCLE,
    DECISION,
    KIND,
    PRECEDENCE,
    REASON_SHIFT,
    SUM,
    VIEW_SHIFT,
    Bounds,
    entry_of,
    finish_offset,
    negation,
    starts_by,
    starts_from,
    time_of,
    undo_entry,
)
from .branching import Scores, bump
from .clauses import FIRST, SIZE, USED, Clauses
from .timetable import Timetable

_EVEN = 0x55555555


class Analysis(State):
    net: Network = part(Network)
    bounds: Bounds = part(Bounds)
    clauses: Clauses = part(Clauses)
    scores: Scores = part(Scores)
    arcs: Arcs = part(Arcs)
    amounts: Amounts = part(Amounts)  # in the general form
    conflicts: int = scalar()
    table: Timetable = part(Timetable)
    needed: Array = vector()  # per trail entry: the part of it that the conflict needs, or 0
    open: int = scalar()  # needed entries of the current level
    earlier: Array = vector()  # needed entries of earlier levels
    count: int = scalar()
    assumed: Array = vector()  # per view: the strongest literal that the clause, or the root, supplies
    covering: Array = vector()
    seen: Array = vector()  # per level: the last conflict whose clause had a literal of it
    size: int = scalar()  # of the new clause
    glue: int = scalar()  # its number of levels
    backjump: int = scalar()

    def __init__(self, net: Network, scores: Scores, table: Timetable) -> None:
        super().__init__(net.form)
        self.net, self.scores, self.clauses, self.table = net, scores, scores.clauses, table
        self.bounds = bounds = scores.clauses.bounds
        self.needed, self.earlier, self.seen = np.zeros((3, len(bounds.literal)), np.int64)
        self.assumed, self.covering = np.empty_like(bounds.root), np.zeros(net.size, np.int64)


@inline
def analyse(analysis: Analysis) -> bool:
    """Write the clause after the stored ones, its one literal of the conflict's level first.

    False if the conflict rests on no decision, which refutes the deadline.
    """
    bounds = analysis.bounds
    analysis.conflicts += 1
    while not _explain_conflict(analysis):  # it could have been noticed at an earlier level
        bounds.level -= 1
        if bounds.level == 0:
            return False
        while bounds.top > bounds.level_start[bounds.level]:
            undo_entry(bounds)
    while True:
        undo_entry(bounds)
        entry = bounds.top
        literal, analysis.needed[entry] = analysis.needed[entry], 0
        if literal:
            analysis.open -= 1
            if not analysis.open:
                _write_clause(analysis, literal)
                return True
            _explain(analysis, literal, bounds.reason[entry], bounds.detail[entry])


@inline
def _explain_conflict(analysis: Analysis) -> bool:
    """Need both sides of the conflict. False, with nothing needed, if the current level plays no part."""
    bounds, literal = analysis.bounds, analysis.bounds.failed
    analysis.open = analysis.count = 0
    kind = bounds.failed_reason & KIND
    if (kind == PRECEDENCE) | (kind == ARC):  # ask no more of the source than the conflict takes
        literal = negation(bounds.bound[literal >> VIEW_SHIFT ^ 1])
    _need(analysis, negation(literal))
    _explain(analysis, literal, bounds.failed_reason, bounds.failed_detail)
    if not analysis.open:
        for k in range(analysis.count):
            analysis.needed[analysis.earlier[k]] = 0
        copy(bounds.root, analysis.assumed)
    return analysis.open > 0


@function
def _need(analysis: Analysis, literal: int) -> None:
    bounds, view = analysis.bounds, literal >> VIEW_SHIFT
    if analysis.assumed[view] >= literal:
        return
    entry = entry_of(bounds, literal)
    current = bounds.depth[entry] == bounds.level
    if not analysis.needed[entry]:
        bump(analysis.scores, literal)
        analysis.earlier[analysis.count] = entry
        analysis.open += current
        analysis.count += not current
    analysis.needed[entry] = max(analysis.needed[entry], literal)
    if not current:
        analysis.assumed[view] = literal


@function
def _explain(analysis: Analysis, literal: int, reason: int, detail: int) -> None:
    """Need what implied `literal`. The bounds are back at what they were just before."""
    if reason & KIND == PRECEDENCE:
        _need(analysis, literal - detail)
    elif reason & KIND == CLAUSE:
        words, clause = analysis.clauses.words, reason >> REASON_SHIFT
        words[clause + USED] = analysis.conflicts
        for k in range(clause + FIRST, clause + FIRST + words[clause + SIZE]):
            if words[k] >> VIEW_SHIFT != literal >> VIEW_SHIFT:
                _need(analysis, negation(words[k]))
    elif GENERAL and reason & KIND == SUM:
        _explain_sum(analysis, literal, reason >> REASON_SHIFT, detail)
    elif GENERAL and reason == CYCLE:
        for k in range(analysis.arcs.begin, analysis.arcs.count):
            _need(analysis, analysis.arcs.conditions[k])
    elif reason & KIND >= ARC:
        for cause in causes(analysis.arcs, literal, reason, detail):
            _need(analysis, cause)
    else:
        _explain_timetable(analysis, literal, detail)


@inline
def _explain_sum(analysis: Analysis, literal: int, quantity: int, j: int) -> None:
    spare = overspent_without(analysis.amounts, analysis.bounds.bound, literal, quantity) - 1
    for i in range(analysis.net.size):
        if i != j:
            spare = _need_amount(analysis, i, quantity, spare)


@function
def _need_amount(analysis: Analysis, j: int, quantity: int, spare: int) -> int:
    """Need j's least amount, or up to `spare` less. Returns what is left of that."""
    amounts = analysis.amounts
    own, first = variable(amounts, j, quantity), amounts.first[j]
    rank = analysis.bounds.edge[2 * own]
    least, assumed = amounts.value[first + rank, quantity] - spare, time_of(analysis.assumed[2 * own])
    while rank > assumed and amounts.value[first + rank - 1, quantity] >= least:
        rank -= 1
    _need(analysis, starts_from(own, rank))
    return amounts.value[first + rank, quantity] - least


@inline
def _demand(analysis: Analysis, literals: Array, j: int, resource: int) -> int:
    if GENERAL and analysis.amounts.resources:
        return amount_under(analysis.amounts, literals, j, resource)
    return analysis.net.demand[j, resource]


@inline
def _pushed(analysis: Analysis, literal: int) -> int:
    """The activity whose earliest start or latest finish the timetable has moved."""
    return (literal >> VIEW_SHIFT + 1) - (literal >> VIEW_SHIFT & 1) * finish_offset(analysis.bounds)


@inline
def _ends_after(analysis: Analysis, j: int, time: int) -> int:
    return starts_from(j + finish_offset(analysis.bounds), time + 1 - analysis.table.span[2 * j])


@inline
def _supply(analysis: Analysis, time: int) -> Array:
    if GENERAL:
        return analysis.net.rules.supply[supply_row(analysis.net.rules, time)]
    return analysis.net.capacity


@inline
def _blocked_span(analysis: Analysis, literal: int, time: int) -> tuple[int, int, int]:
    """The periods that had no room for the literal's activity, and its own bound that led it there."""
    j = _pushed(analysis, literal)
    if literal >> VIEW_SHIFT & 1:
        return min(time, time_of(literal) + analysis.table.span[2 * j]), time, starts_by(j, time)
    return time, max(time, time_of(literal) - 1), _ends_after(analysis, j, time)


@inline
def _find_covering(analysis: Analysis, j: int, first: int, last: int) -> int:
    """List the activities other than j whose compulsory parts hold the periods `first` to `last`."""
    edge, count = analysis.bounds.edge, 0
    for half in range(2 * analysis.table.word_count):
        block = 2 * analysis.table.words[half >> 1] + (half & 1)
        times = load(edge, block * LANES)
        finishes = load(edge, 2 * finish_offset(analysis.bounds) + block * LANES)
        ends_after = at_least(finishes + load(analysis.table.span, block * LANES), last + 1)
        views = ends_after & ~at_least(times, first + 1) >> 1 & _EVEN
        while views:
            other = block * LANES + lowest_bit(views) >> 1
            analysis.covering[count] = other
            count += other != j
            views &= views - 1
    return count


@inline
def _is_assumed(analysis: Analysis, i: int, first: int, last: int) -> bool:
    ends_after, assumed = _ends_after(analysis, i, last), analysis.assumed
    return (assumed[ends_after >> VIEW_SHIFT] >= ends_after) & (assumed[2 * i + 1] >= starts_by(i, first))


@inline
def _explain_timetable(analysis: Analysis, literal: int, time: int) -> None:
    """Others covered some periods and left too little of one resource. Name just enough of them."""
    net, j, supply = analysis.net, _pushed(analysis, literal), _supply(analysis, time)
    first, last, own = _blocked_span(analysis, literal, time)
    _need(analysis, own)
    count = _find_covering(analysis, j, first, last)
    resource, spare, best, now = 0, 0, -1.0, analysis.bounds.bound
    for other in range(len(net.capacity)):
        own = _demand(analysis, now, j, other)
        excess = own - supply[other]
        for k in range(count):
            excess += _demand(analysis, now, analysis.covering[k], other)
        if excess > 0 and own and excess / net.capacity[other] > best:
            resource, spare, best = other, excess - 1, excess / net.capacity[other]
    for k in range(count):
        i = analysis.covering[k]
        demand = _demand(analysis, now, i, resource)
        if not _is_assumed(analysis, i, first, last):
            if demand <= spare:
                spare -= demand
                continue
            _need(analysis, starts_by(i, first))
            _need(analysis, _ends_after(analysis, i, last))
        if GENERAL and analysis.amounts.resources:
            spare = _need_amount(analysis, i, resource, spare)
    if GENERAL and analysis.amounts.resources:
        _need_amount(analysis, j, resource, spare)


@inline
def _is_redundant(analysis: Analysis, literal: int, entry: int) -> bool:
    """Whether the literals that are still in the clause imply this one, by the rule that first did."""
    net, assumed, reason = analysis.net, analysis.assumed, analysis.bounds.reason[entry]
    if reason & KIND == DECISION:
        return False
    if reason & KIND == PRECEDENCE:
        cause = literal - analysis.bounds.detail[entry]
        return assumed[cause >> VIEW_SHIFT] >= cause
    if reason & KIND == CLAUSE:
        words, clause = analysis.clauses.words, reason >> REASON_SHIFT
        for k in range(clause + FIRST, clause + FIRST + words[clause + SIZE]):
            cause = negation(words[k])
            if words[k] >> VIEW_SHIFT != literal >> VIEW_SHIFT and assumed[cause >> VIEW_SHIFT] < cause:
                return False
        return True
    if GENERAL and reason & KIND == SUM:
        return overspent_without(analysis.amounts, assumed, literal, reason >> REASON_SHIFT) > 0
    if reason & KIND >= ARC:
        one, other = causes(analysis.arcs, literal, reason, analysis.bounds.detail[entry])
        return (assumed[one >> VIEW_SHIFT] >= one) & (assumed[other >> VIEW_SHIFT] >= other)
    first, last, own = _blocked_span(analysis, literal, analysis.bounds.detail[entry])
    if assumed[own >> VIEW_SHIFT] < own:
        return False
    j, supply = _pushed(analysis, literal), _supply(analysis, first)
    count = _find_covering(analysis, j, first, last)
    for resource in range(len(net.capacity)):
        excess = _demand(analysis, assumed, j, resource) - supply[resource]
        for k in range(count):
            i = analysis.covering[k]
            excess += _demand(analysis, assumed, i, resource) * _is_assumed(analysis, i, first, last)
        if excess > 0:
            return True
    return False


@function
def _write_clause(analysis: Analysis, pivot: int) -> None:
    bounds, words, assumed = analysis.bounds, analysis.clauses.words, analysis.assumed
    first = analysis.clauses.top + FIRST
    words[first], size, analysis.glue, analysis.backjump = negation(pivot), 1, 1, 0
    assumed[pivot >> VIEW_SHIFT] = max(pivot, assumed[pivot >> VIEW_SHIFT])
    for k in range(analysis.count):
        entry = analysis.earlier[k]
        literal, analysis.needed[entry] = analysis.needed[entry], 0
        view, depth = literal >> VIEW_SHIFT, bounds.depth[entry]
        if assumed[view] != literal:  # a stronger literal of its view stands in for it
            continue
        assumed[view] = bounds.root[view]
        if _is_redundant(analysis, literal, entry):
            continue
        assumed[view], words[first + size] = literal, negation(literal)
        if depth > analysis.backjump:
            analysis.backjump, words[first + size], words[first + 1] = (
                depth,
                words[first + 1],
                negation(literal),
            )
        size += 1
        analysis.glue += analysis.seen[depth] != analysis.conflicts
        analysis.seen[depth] = analysis.conflicts
    for k in range(first, first + size):
        view = words[k] >> VIEW_SHIFT ^ 1
        assumed[view] = bounds.root[view]
    analysis.size = size
