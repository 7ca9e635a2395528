"""Subset generation and combination: from two members of a reference set to a child's activity list."""

from __future__ import annotations

from ..kernel.decoder import Decoder
from ..kernel.jit import Array, has_member, inline
from ..kernel.rng import below
from .reference import ReferenceSet

_MATE_DRAWS = 3  # a near mate makes a child that keeps more of what the two have in common
_SHORTEST_WINDOW, _LONGEST_WINDOW = 20, 65  # per cent of the list
_MOST_SHIFTS = 2


@inline
def combine(members: ReferenceSet, turn: int, rng: Array) -> None:
    """Leave a child's list in the set's decoder. Members take turns: favouring the best costs diversity."""
    size, one = members.decoder.net.size, turn % members.count
    length = size * (_SHORTEST_WINDOW + below(rng, _LONGEST_WINDOW - _SHORTEST_WINDOW)) // 100
    first = below(rng, size + length // 2) - length * 3 // 4  # it may overhang, so the ends get their share
    _cross(members, one, _pick_mate(members, one, rng), max(0, first), first + length, below(rng, 2) == 0)
    for _ in range(below(rng, _MOST_SHIFTS + 1)):
        _shift(members.decoder, rng)


@inline
def _pick_mate(members: ReferenceSet, one: int, rng: Array) -> int:
    mate = -1
    for _ in range(_MATE_DRAWS):
        other = (one + 1 + below(rng, members.count - 1)) % members.count
        if mate < 0 or members.distance[one, other] < members.distance[one, mate]:
            mate = other
    return mate


@inline
def _cross(members: ReferenceSet, one: int, other: int, first: int, end: int, inside: bool) -> None:
    """Cut `one`'s list into three at `first` and `end`. The middle part, or else the two outer ones, keeps
    its order, and the rest takes `other`'s. Both lists respect precedence, so the child does too."""
    decoder = members.decoder
    size, part = decoder.net.size, decoder.key
    for position in range(size):
        part[members.order[one, position]] = (position >= first) + (position >= end)
    early, middle, late = 0, first, end
    for position in range(size):
        j = members.order[other, position]
        is_early, is_late = part[j] == 0, part[j] == 2
        decoder.order[middle + is_early * (early - middle) + is_late * (late - middle)] = j
        early, middle, late = early + is_early, middle + (part[j] == 1), late + is_late
    for position in range(size):
        own = ((first <= position) & (position < end)) == inside
        decoder.order[position] = members.order[one, position] if own else decoder.order[position]


@inline
def _shift(decoder: Decoder, rng: Array) -> None:
    """Move a random activity along the list, but not past a relative."""
    order, net = decoder.order, decoder.net
    position, step = below(rng, net.size), 2 * below(rng, 2) - 1
    j, room = order[position], 0
    while 0 <= position + (room + 1) * step < net.size:
        other = order[position + (room + 1) * step]
        if has_member(net.ancestors[max(j, other)], min(j, other)):
            break
        room += 1
    for _ in range(1 + below(rng, room) if room else 0):
        order[position] = order[position + step]
        position += step
    order[position] = j
