"""The loop of conflict-driven search: propagate, then decide or learn. It can pause between any two turns."""

from __future__ import annotations

import numpy as np

from ..kernel.jit import GENERAL, Array, State, bit_length, function, inline, kernel, part, scalar, vector
from ..kernel.network import Network
from ..kernel.packing import copy, pack
from .amounts import Amounts, propagate_sums, set_deadline
from .analysis import Analysis, analyse
from .arcs import Arcs, propagate_arcs, refute_cycle
from .bounds import (
    CLAUSE,
    DECISION,
    PRECEDENCE,
    REASON_SHIFT,
    VIEW_SHIFT,
    Bounds,
    assert_literal,
    finish_offset,
    holds,
    starts_by,
    undo_entry,
)
from .branching import Scores, age_scores, clear_scores, next_decision
from .clauses import (
    FIRST,
    Clauses,
    attach,
    attach_given,
    detach_all,
    forget_half,
    is_crowded,
    lay_out_lists,
    propagate_clauses,
)
from .sharing import Mail, receive, send
from .timetable import Timetable, clear_timetable, propagate_timetable, rewind_timetable
from .variables import Variables

PAUSED, REFUTED, SOLVED, STUCK = range(4)
_RESTART_UNIT = 300
_GUIDED_CONFLICTS = 1000
_GUIDED_ODDS = 8  # one restart in so many still looks near the guide
_FIRST_CLAUSE_LIMIT = 5000
_CLAUSE_LIMIT_STEP = 400


class Search(State):
    net: Network = part(Network)
    bounds: Bounds = part(Bounds)
    clauses: Clauses = part(Clauses)
    table: Timetable = part(Timetable)
    scores: Scores = part(Scores)
    analysis: Analysis = part(Analysis)
    mail: Mail = part(Mail)
    arcs: Arcs = part(Arcs)
    amounts: Amounts = part(Amounts)  # in the general form
    first_step: Array = vector()  # a bound on a view, plus one of its steps, is a bound on another
    steps: Array = vector()
    fresh: int = scalar()  # the arcs have not yet seen the first bounds
    hopeless: int = scalar()  # those leave some activity no window
    head: int = scalar()  # the trail has been propagated up to here
    deadline: int = scalar()  # the latest makespan that is wanted
    first_deadline: int = scalar()  # that the first bounds reflect
    applied: int = scalar()  # the deadline that the root bounds reflect
    decisions: int = scalar()
    restarts: int = scalar()
    next_restart: int = scalar()
    clause_limit: int = scalar()
    restart_unit: int = scalar()  # conflicts, times the Luby sequence
    guided_until: int = scalar()  # conflicts; after that, most restarts decide against the guide

    def __init__(self, net: Network, deadline: int, *, pairs: bool = True) -> None:
        """The deadline must be no shorter than the critical path. The wider model always has `pairs`."""
        super().__init__(net.form)
        self.net = net
        self.deadline = self.applied = self.first_deadline = deadline
        self.variables = variables = Variables(net, deadline, pairs)
        self.bounds = Bounds(net.form, variables.earliest, variables.latest, variables.ends)
        self.clauses = Clauses(self.bounds)
        self.mail = Mail(self.clauses)
        self.table, self.scores = Timetable(net, self.bounds, deadline), Scores(self.clauses, net.size)
        self.analysis = Analysis(net, self.scores, self.table)
        self.first_step, self.steps = variables.steps()
        self.arcs = self.analysis.arcs = Arcs(self.bounds, variables.arcs())
        self.fresh = True
        if net.general:
            self._add_general_parts()
        self.clause_limit = _FIRST_CLAUSE_LIMIT
        self.next_restart = self.restart_unit = _RESTART_UNIT

    def vary(self, rank: int) -> None:
        """So that searches which share their clauses learn different ones. Rank 0 changes nothing."""
        self.scores.growth = self.scores.growth * (2, 1, 3, 5)[rank % 4] // 2
        self.next_restart = self.restart_unit = 2 * _RESTART_UNIT // (2 + 3 * rank)

    def _add_general_parts(self) -> None:
        net, channels, guide = self.net, self.variables.channels, self.net.head
        self.arcs.calendars = net.rules.calendars
        self.amounts = self.analysis.amounts = self.table.amounts = Amounts(self.bounds)
        if channels is not None:
            unit = pack(net.capacity.tolist(), np.eye(len(net.capacity), dtype=np.int64))[0]
            self.amounts.fill(channels.modes.first, channels.value, unit, channels.fixed, channels.rate)
            self.clauses.give(*channels.clauses())
            self.scores.index_base, guide = channels.index_base, np.append(guide, channels.cheapest)
        self.steer(guide)
        self.hopeless = self.variables.hopeless
        self.scores.unguided = True

    def steer(self, starts: Array) -> None:
        """Decide as this schedule does, where there is a choice."""
        self.scores.guide[:], self.scores.unguided = self.variables.values(starts), False
        self.scores.contrary, self.guided_until = False, self.analysis.conflicts + _GUIDED_CONFLICTS

    def starts(self) -> Array:
        """The schedule, after a run that has solved."""
        values, size, modes = self.bounds.edge[::2], self.net.size, self.scores.index_base
        return np.append(values[:size], values[modes : modes + size * (modes > 0)])


@kernel
def run(search: Search, changes: int, decisions: int) -> int:
    """Look for a schedule that meets the deadline, until about `changes` or exactly `decisions`."""
    bounds = search.bounds
    if (search.fresh and not _begin(search)) or (
        search.deadline < search.applied and not _apply_deadline(search)
    ):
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
            if not receive(search.mail, search.analysis.conflicts):
                return STUCK if bounds.overflow else REFUTED
            if search.head < bounds.top:
                continue
        literal = next_decision(search.scores)
        if literal < 0:
            return SOLVED
        search.decisions += 1
        bounds.level_start[bounds.level] = bounds.top
        bounds.level += 1
        if not assert_literal(bounds, literal, DECISION, 0):
            return STUCK


@inline
def begin_again(search: Search, deadline: int) -> None:
    """Forget all that was learned. The caller then gives every variable its root, within its first bounds,
    and names those that are awake and the activities that take part in the timetable."""
    bounds, conflicts = search.bounds, search.analysis.conflicts
    clear_scores(search.scores)
    detach_all(search.clauses)
    clear_timetable(search.table)
    bounds.top = bounds.level = bounds.overflow = bounds.awake_count = search.head = search.restarts = 0
    search.fresh, search.deadline, search.applied = True, deadline, search.first_deadline
    search.next_restart, search.guided_until = conflicts + search.restart_unit, conflicts + _GUIDED_CONFLICTS
    search.clause_limit = _FIRST_CLAUSE_LIMIT


@function
def _propagate(search: Search) -> bool:
    """Precedences and clauses first, since they are cheap, and then the timetable, until nothing moves."""
    bounds = search.bounds
    while True:
        while search.head < bounds.top:
            entry = search.head
            search.head += 1
            if not (_propagate_precedences(search, entry) and propagate_clauses(search.clauses, entry)):
                return False
        if GENERAL and not propagate_sums(search.amounts):
            return False
        if GENERAL and search.head < bounds.top:
            continue
        if not propagate_timetable(search.table):
            return False
        if search.head == bounds.top:
            return True


@inline
def _propagate_precedences(search: Search, entry: int) -> bool:
    bounds, literal = search.bounds, search.bounds.literal[entry]
    view = literal >> VIEW_SHIFT
    if bounds.bound[view] != literal:  # a later entry has more to say
        return True
    if not (_take_steps(search, literal) and propagate_arcs(search.arcs, view)):
        return False
    if GENERAL and _is_creeping(bounds, entry):
        return refute_cycle(search.arcs, entry)
    return True


@inline
def _take_steps(search: Search, literal: int) -> bool:
    bounds, view = search.bounds, literal >> VIEW_SHIFT
    for index in range(search.first_step[view], search.first_step[view + 1]):
        step = search.steps[index]
        if not holds(bounds, literal + step) and not assert_literal(bounds, literal + step, PRECEDENCE, step):
            return False
    return True


@inline
def _is_creeping(bounds: Bounds, entry: int) -> bool:
    """Whether this entry's view had already moved twice since the last decision."""
    view = bounds.literal[entry] >> VIEW_SHIFT
    for _ in range(2):
        if bounds.replaced[entry] <= bounds.root[view]:
            return False
        entry = bounds.previous[entry]
    return bounds.depth[entry] == bounds.level


@inline
def _begin(search: Search) -> bool:
    if search.hopeless:
        return False
    search.fresh = False
    lay_out_lists(search.clauses)
    copy(search.bounds.root, search.analysis.assumed)
    if GENERAL:
        attach_given(search.clauses)
        set_deadline(search.amounts, search.applied)
    view, bound = 0, search.bounds.bound
    while view < len(bound) and _take_steps(search, bound[view]) and propagate_arcs(search.arcs, view):
        view += 1
    return view == len(search.bounds.bound)


@function
def _learn(search: Search) -> bool:
    analysis, clauses = search.analysis, search.clauses
    search.bounds.overflow = clauses.top + FIRST + len(search.bounds.bound) >= len(clauses.words)
    if search.bounds.overflow or not analyse(analysis):
        return False
    age_scores(search.scores)
    _backjump(search, analysis.backjump)
    clause = attach(clauses, analysis.size, analysis.glue, analysis.conflicts)
    send(search.mail, clause)
    return assert_literal(search.bounds, clauses.words[clause + FIRST], clause << REASON_SHIFT | CLAUSE, 0)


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
    refuting = (search.analysis.conflicts > search.guided_until) & (search.restarts % _GUIDED_ODDS != 0)
    search.scores.contrary = refuting and not search.scores.unguided
    term = search.restarts
    while term & term + 1:  # the Luby sequence
        term -= (1 << bit_length(term) - 1) - 1
    search.next_restart = search.analysis.conflicts + search.restart_unit * min((term + 1) // 2, 32)
    clauses = search.clauses
    if clauses.count > search.clause_limit or is_crowded(clauses):
        forget_half(clauses, search.analysis.conflicts)
        search.clause_limit += _CLAUSE_LIMIT_STEP


@inline
def _apply_deadline(search: Search) -> bool:
    """A tighter deadline only removes schedules, so all that was learned stays true."""
    _backjump(search, 0)
    search.applied = search.deadline
    if GENERAL:
        set_deadline(search.amounts, search.deadline)
    for j in range(search.net.size):
        literal = starts_by(j, search.deadline - search.net.tail[j])
        if GENERAL:
            ends, latest = finish_offset(search.bounds), search.deadline - search.net.cooldown[j]
            literal = starts_by(j + ends, latest if ends else latest - search.net.duration[j])
        if not holds(search.bounds, literal) and not assert_literal(search.bounds, literal, DECISION, 0):
            return False
    return True
