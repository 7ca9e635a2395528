"""Subset generation and combination: from two members of a reference set to a child's activity list."""

from __future__ import annotations

from ..kernel.decoder import Decoder
from ..kernel.general.choices import change_modes
from ..kernel.jit import GENERAL, Array, has_member, inline
from ..kernel.rng import below
from .reference import ReferenceSet

_SHORTEST_WINDOW, _LONGEST_WINDOW = 20, 65  # per cent of the list
_WINDOW_DRAWS = 4
_MEMBERS_PER_DRAW, _MOST_DRAWS = 24, 3  # in a large set, a near mate keeps more of what two have in common
_MOST_SHIFTS = 2
_MOST_MODE_CHANGES = 2
_FEWEST_FREE = 4  # a child that differs from a parent in no more positions may be shifted anywhere
_INSIDE_ODDS = 4  # one child in so many keeps the window; the others keep the ends, and cost less


@inline
def combine(members: ReferenceSet, turn: int, rng: Array) -> None:
    """Leave a child's list in the set's decoder. Members take turns: favouring the best costs diversity."""
    size, one = members.decoder.net.size, turn % members.count
    length = size * (_SHORTEST_WINDOW + below(rng, _LONGEST_WINDOW - _SHORTEST_WINDOW)) // 100
    mate = _pick_mate(members, one, rng)
    inside = below(rng, _INSIDE_ODDS) == 0
    first = _pick_window(members, one if inside else mate, mate if inside else one, length, rng)
    _cross(members, one, mate, max(0, first), first + length, inside)
    same = max(_common_head(members, one), _common_head(members, mate))
    for _ in range(below(rng, _MOST_SHIFTS + 1)):
        _shift(members.decoder, rng, same if same < size - _FEWEST_FREE else 0)
    if GENERAL and members.decoder.placer.choices.size:
        change_modes(members.decoder.placer.choices, rng, below(rng, _MOST_MODE_CHANGES + 1))


@inline
def _pick_mate(members: ReferenceSet, one: int, rng: Array) -> int:
    mate = -1
    for _ in range(min(_MOST_DRAWS, 1 + members.count // _MEMBERS_PER_DRAW)):
        other = (one + 1 + below(rng, members.count - 1)) % members.count
        if mate < 0 or members.distance[one, other] < members.distance[one, mate]:
            mate = other
    return mate


@inline
def _pick_window(members: ReferenceSet, giver: int, taker: int, length: int, rng: Array) -> int:
    """Where a window begins in which `giver` keeps the resources busier than `taker` does."""
    size, chosen, best = members.decoder.net.size, 0, 0.0
    for draw in range(_WINDOW_DRAWS):
        first = below(rng, size + length // 2) - length * 3 // 4  # it may overhang, for the ends' sake
        low = min(max(0, first), size - 1)
        high = max(low, min(size, first + length) - 1)
        lead = _pace(members, giver, low, high) - _pace(members, taker, low, high)
        if not draw or lead > best:
            chosen, best = first, lead
    return chosen


@inline
def _pace(members: ReferenceSet, member: int, low: int, high: int) -> float:
    """The work that a member starts per period, between two positions of its list."""
    start, order, work = members.start[member], members.order[member], members.work[member]
    return (work[high] - work[low]) / (start[order[high]] - start[order[low]] + 1)


@inline
def _common_head(members: ReferenceSet, member: int) -> int:
    order, same = members.decoder.order, 0
    while same < members.decoder.net.size and order[same] == members.order[member, same]:
        same += 1
    return same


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
        if GENERAL and decoder.placer.choices.size:  # an activity's mode comes with its place
            j = size + decoder.order[position]
            decoder.schedule[j] = members.start[one if own else other, j]


@inline
def _shift(decoder: Decoder, rng: Array, first: int) -> None:
    """Move a random activity along the list from position `first` on, but not past a relative."""
    order, net = decoder.order, decoder.net
    position, step = first + below(rng, net.size - first), 2 * below(rng, 2) - 1
    j, room = order[position], 0
    while first <= position + (room + 1) * step < net.size:
        other = order[position + (room + 1) * step]
        if has_member(net.ancestors[max(j, other)], min(j, other)):
            break
        room += 1
    for _ in range(1 + below(rng, room) if room else 0):
        order[position] = order[position + step]
        position += step
    order[position] = j
