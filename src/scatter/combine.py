"""Making a child's activity list from two members of a reference set."""

from __future__ import annotations

from ..common.decoder import Decoder
from ..common.jit import Array, has_member, inline
from ..common.rng import below
from .reference import ReferenceSet


@inline
def busiest_window(members: ReferenceSet, member: int, length: int, usage: Array) -> int:
    """Where in a member's list `length` activities in a row do the most work in the least time."""
    order, start, size = members.order[member], members.start[member], members.decoder.net.size
    work, best, best_work, best_span = 0.0, 0, 0.0, 1.0
    for position in range(length):
        work += usage[order[position]]
    for first in range(size - length):
        span = start[order[first + length]] - start[order[first]] + 1.0
        if work * best_span > best_work * span:
            best, best_work, best_span = first, work, span
        work += usage[order[first + length]] - usage[order[first]]
    return best


@inline
def cross(members: ReferenceSet, one: int, other: int, first: int, end: int, inside: bool) -> None:
    """Cut `one`'s list into three at `first` and `end`. The middle part, or else the two outer ones, keeps
    its order, and the rest takes `other`'s. Both lists respect precedence, so the child does too."""
    decoder = members.decoder
    size, part = decoder.net.size, decoder.key
    for position in range(size):
        part[members.order[one, position]] = (position >= first) + (position >= end)
    early, middle, late = 0, first, end
    for position in range(size):
        j = members.order[other, position]
        decoder.order[early if part[j] == 0 else middle if part[j] == 1 else late] = j
        early, middle, late = early + (part[j] == 0), middle + (part[j] == 1), late + (part[j] == 2)
    for position in range(size):
        own = ((first <= position) & (position < end)) == inside
        decoder.order[position] = members.order[one, position] if own else decoder.order[position]


@inline
def shift(decoder: Decoder, rng: Array, reach: int) -> None:
    """Move a random activity up to `reach` places along the list, but not past a relative."""
    order, net = decoder.order, decoder.net
    position, step = below(rng, net.size), 2 * below(rng, 2) - 1
    j, room = order[position], 0
    while room < reach and 0 <= position + (room + 1) * step < net.size:
        other = order[position + (room + 1) * step]
        if has_member(net.ancestors[max(j, other)], min(j, other)):
            break
        room += 1
    for _ in range(1 + below(rng, room) if room else 0):
        order[position] = order[position + step]
        position += step
    order[position] = j
