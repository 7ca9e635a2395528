"""Clauses passed between searches that have the same variables, so that they work on one proof.

A clause holds in every schedule that meets its writer's deadline. The reader's must be no later.
"""

from __future__ import annotations

import threading

import numpy as np

from ..kernel.jit import Array, State, function, inline, part, scalar, vector
from .bounds import DECISION, assert_literal
from .clauses import FIRST, GLUE, SIZE, USED, Clauses, is_crowded, restate

SHARED_GLUE = 7
_WORDS, _MOST_PARCELS = 2**17, 64  # a clause that finds no room is not passed on


class Mail(State):
    """Both boxes hold clauses as `Clauses.words` does."""

    clauses: Clauses = part(Clauses)
    most_glue: int = scalar()  # of a clause that is sent
    outbox: Array = vector()
    sent: int = scalar()
    inbox: Array = vector()
    received: int = scalar()

    def __init__(self, clauses: Clauses) -> None:
        super().__init__(clauses.form)
        self.clauses = clauses


class Exchange:
    """Only searches that were laid out for the same deadline have the same variables."""

    def __init__(self) -> None:
        self._lock, self._layout = threading.Lock(), -1
        self._waiting: dict[int, tuple[int, list[Array]]] = {}  # by rank: its layout and its parcels

    def join(self, rank: int, deadline: int) -> int:
        """The deadline to lay a new search out for: the others', unless this one is far shorter."""
        with self._lock:
            if self._layout < deadline or is_outdated(self._layout, deadline):
                self._layout = deadline
            self._waiting[rank] = self._layout, []
            return self._layout

    def swap(self, rank: int, mail: Mail) -> None:
        """Between two turns of its search."""
        if not mail.most_glue:
            mail.most_glue, (mail.outbox, mail.inbox) = SHARED_GLUE, np.empty((2, _WORDS), np.int64)
        sent, mail.sent = mail.outbox[: mail.sent].copy(), 0
        with self._lock:
            layout, received = self._waiting.pop(rank)
            for other, parcels in self._waiting.values():
                if other == layout and len(parcels) < _MOST_PARCELS:
                    parcels.append(sent)
            self._waiting[rank] = layout, []
        for parcel in received:
            if (end := mail.received + len(parcel)) <= len(mail.inbox):
                mail.inbox[mail.received : end], mail.received = parcel, end


def is_outdated(layout: int, deadline: int) -> bool:
    """Whether a search's tables were laid out for a far longer schedule, such as the horizon allows."""
    return 3 * deadline < 2 * layout


@inline
def send(mail: Mail, clause: int) -> None:
    words = mail.clauses.words
    length = FIRST + words[clause + SIZE]
    if words[clause + GLUE] <= mail.most_glue and mail.sent + length <= len(mail.outbox):
        for k in range(length):
            mail.outbox[mail.sent + k] = words[clause + k]
        mail.sent += length


@function
def receive(mail: Mail, now: int) -> bool:
    """At the root. False if a clause cannot hold there, or the search must pause."""
    clauses, inbox, clause, end = mail.clauses, mail.inbox, 0, mail.received
    mail.received = 0
    while clause < end and not is_crowded(clauses):
        inbox[clause + USED], first = now, clauses.top + FIRST
        size = restate(clauses, inbox, clause)
        if size == 0 or (size == 1 and not assert_literal(clauses.bounds, clauses.words[first], DECISION, 0)):
            return False
        clause += FIRST + inbox[clause + SIZE]
    return True
