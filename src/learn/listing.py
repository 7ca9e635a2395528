"""Every schedule of a general network without modes that no other matches or beats in all its starts.

The search decides only upper bounds on starts. A schedule that is nowhere later than its solution obeys those
decisions too, and they imply the solution, so it is that solution. A clause then asks for an earlier start
somewhere, which rules out that schedule and no other of this kind.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..kernel.budget import UNLIMITED
from ..kernel.jit import Array
from ..kernel.network import Network
from .bounds import at_most_all
from .clauses import FIRST, GIVEN, GLUE, SIZE
from .search import REFUTED, SOLVED, STUCK, Search, run

_CHANGES = 100_000  # between two returns to Python, so that Ctrl-C gets through


def minimal_schedules(net: Network) -> Iterator[Array]:
    search = Search(net, net.horizon)
    search.bounds.limit, search.bounds.awake_count, search.scores.guide[:] = UNLIMITED, net.size, -1
    while (outcome := run(search, search.bounds.changes + _CHANGES, UNLIMITED)) != REFUTED:
        if outcome == STUCK:
            raise RuntimeError("these schedules cannot be listed: the time unit is too fine for the links")
        if outcome == SOLVED:
            starts = search.starts()
            _ask_for_one(search, at_most_all(np.arange(net.size), starts - 1))
            yield starts


def _ask_for_one(search: Search, literals: Array) -> None:
    """The search takes the clause in when it restarts, and never forgets it."""
    search.clauses.make_room()
    search.mail.inbox = clause = np.append(np.zeros(FIRST, np.int64), literals)
    clause[SIZE], clause[GLUE] = len(literals), GIVEN
    search.mail.received, search.next_restart = len(search.mail.inbox), 0
