"""The loop of conflict-driven search: propagate, then decide or learn. It can pause between any two turns."""

from __future__ import annotations

import numpy as np

from ..kernel.jit import Array, State, bit_length, function, inline, kernel, part, scalar, vector
from ..kernel.network import Network
from ..kernel.packing import copy
from .analysis import Analysis, analyse
from .bounds import (
    CLAUSE,
    DECISION,
    PRECEDENCE,
    VIEW_SHIFT,
    Bounds,
    assert_literal,
    holds,
    starts_by,
    undo_entry,
)
from .branching import Scores, age_scores, next_decision
from .clauses import FIRST, Clauses, attach, forget_half, is_crowded, propagate_clauses
from .timetable import Timetable, propagate_timetable, rewind_timetable

PAUSED, REFUTED, SOLVED, STUCK = range(4)
_RESTART_UNIT = 100  # conflicts, times the Luby sequence
_FIRST_CLAUSE_LIMIT = 3000
_CLAUSE_LIMIT_STEP = 150


class Search(State):
    net: Network = part(Network)
    bounds: Bounds = part(Bounds)
    clauses: Clauses = part(Clauses)
    table: Timetable = part(Timetable)
    scores: Scores = part(Scores)
    analysis: Analysis = part(Analysis)
    first_arc: Array = vector()  # a bound on a view, plus one of its arcs, is a bound on another
    arcs: Array = vector()
    head: int = scalar()  # the trail has been propagated up to here
    deadline: int = scalar()  # the latest makespan that is wanted
    applied: int = scalar()  # the deadline that the root bounds reflect
    decisions: int = scalar()
    restarts: int = scalar()
    next_restart: int = scalar()
    clause_limit: int = scalar()

    def __init__(self, net: Network, deadline: int) -> None:
        """The deadline must be no shorter than the critical path."""
        super().__init__(net.form)
        self.net, self.deadline, self.applied = net, deadline, deadline
        self.bounds = Bounds(net, deadline)
        self.clauses = Clauses(self.bounds)
        self.table, self.scores = Timetable(net, self.bounds, deadline), Scores(self.clauses)
        self.analysis = Analysis(net, self.scores, self.table.span)
        source, target, lag = net.links
        tails, heads = (
            np.concatenate([2 * source, 2 * target + 1]),
            np.concatenate([2 * target, 2 * source + 1]),
        )
        order = tails.argsort(kind="stable")
        self.first_arc = tails[order].searchsorted(np.arange(2 * net.size + 1))
        self.arcs = ((heads - tails << VIEW_SHIFT) + np.tile(net.duration[source] + lag, 2))[order]
        self.clause_limit, self.next_restart = _FIRST_CLAUSE_LIMIT, _RESTART_UNIT


@kernel
def run(search: Search, changes: int, decisions: int) -> int:
    """Look for a schedule that meets the deadline, until about `changes` or exactly `decisions`."""
    bounds = search.bounds
    if search.deadline < search.applied and not _apply_deadline(search):
        return STUCK if bounds.overflow else REFUTED
    while True:
        if not _propagate(search):
            if bounds.overflow or bounds.level == 0 or not _learn(search):
                return STUCK if bounds.overflow else REFUTED
            continue
        if bounds.level == 0:
            _settle_root(search)
        if bounds.changes >= changes or search.decisions >= decisions:
            return PAUSED
        if search.analysis.conflicts >= search.next_restart or is_crowded(search.clauses):
            _restart(search)
        literal = next_decision(search.scores)
        if literal < 0:
            return SOLVED
        search.decisions += 1
        bounds.level_start[bounds.level] = bounds.top
        bounds.level += 1
        if not assert_literal(bounds, literal, DECISION, 0):
            return STUCK


@function
def _propagate(search: Search) -> bool:
    """Precedences and clauses first, since they are cheap, and then the timetable, until nothing moves."""
    bounds = search.bounds
    while True:
        while search.head < bounds.top:
            entry = search.head
            search.head += 1
            if not (
                _propagate_precedences(search, bounds.literal[entry])
                and propagate_clauses(search.clauses, entry)
            ):
                return False
        if not propagate_timetable(search.table):
            return False
        if search.head == bounds.top:
            return True


@inline
def _propagate_precedences(search: Search, literal: int) -> bool:
    bounds, view = search.bounds, literal >> VIEW_SHIFT
    if bounds.bound[view] == literal:  # otherwise a later entry has more to say
        for index in range(search.first_arc[view], search.first_arc[view + 1]):
            arc = search.arcs[index]
            if not holds(bounds, literal + arc) and not assert_literal(
                bounds, literal + arc, PRECEDENCE, arc
            ):
                return False
    return True


@function
def _learn(search: Search) -> bool:
    analysis, clauses = search.analysis, search.clauses
    search.bounds.overflow = clauses.top + FIRST + 2 * search.net.size >= len(clauses.words)
    if search.bounds.overflow or not analyse(analysis):
        return False
    age_scores(search.scores)
    _backjump(search, analysis.backjump)
    clause = attach(clauses, analysis.size, analysis.glue, analysis.conflicts)
    return assert_literal(search.bounds, clauses.words[clause + FIRST], clause << 2 | CLAUSE, 0)


@function
def _backjump(search: Search, level: int) -> None:
    bounds = search.bounds
    if level < bounds.level:
        while bounds.top > bounds.level_start[level]:
            undo_entry(bounds)
        bounds.level, search.head = level, bounds.top
        rewind_timetable(search.table)


@inline
def _settle_root(search: Search) -> None:
    """What holds at the root needs no explanation, so it leaves the trail."""
    copy(search.bounds.bound, search.bounds.root)
    copy(search.bounds.bound, search.analysis.assumed)
    search.bounds.top = search.head = 0


@inline
def _restart(search: Search) -> None:
    _backjump(search, 0)
    search.restarts += 1
    term = search.restarts
    while term & term + 1:  # the Luby sequence
        term -= (1 << bit_length(term) - 1) - 1
    search.next_restart = search.analysis.conflicts + _RESTART_UNIT * min((term + 1) // 2, 32)
    clauses = search.clauses
    if clauses.count > search.clause_limit or is_crowded(clauses):
        forget_half(clauses, search.analysis.conflicts)
        search.clause_limit += _CLAUSE_LIMIT_STEP


@inline
def _apply_deadline(search: Search) -> bool:
    """A tighter deadline only removes schedules, so all that was learned stays true."""
    _backjump(search, 0)
    search.applied = search.deadline
    for j in range(search.net.size):
        literal = starts_by(j, search.deadline - search.net.tail[j])
        if not holds(search.bounds, literal) and not assert_literal(search.bounds, literal, DECISION, 0):
            return False
    return True
