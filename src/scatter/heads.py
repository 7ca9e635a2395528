"""A list that begins like a member's gives that member's starts, so its head needs no decoding."""

from __future__ import annotations

from ..kernel.decoder import set_start
from ..kernel.jit import LANES, at_least, equal, function, inline, load, lowest_bit
from .reference import ReferenceSet


@function
def inherit(members: ReferenceSet) -> int:
    """Let the candidate keep the starts of the member whose list begins most like its own. Returns it."""
    decoder, kept = members.decoder, 0
    limit = decoder.net.size - 1 if members.count else 0
    donor = _most_alike(members, limit)
    start, order = members.start[donor], members.order[donor]
    while kept < limit and start[decoder.order[kept]] == start[order[kept]]:
        set_start(decoder, decoder.order[kept], start[order[kept]])
        kept += 1
    decoder.kept = kept
    return donor


@inline
def _most_alike(members: ReferenceSet, limit: int) -> int:
    """The member in whose starts the list stays sorted longest, judging by their low bits."""
    donor = most = 0
    for first in range(0, members.count, LANES):
        alike = (1 << min(LANES, members.count - first)) - 1
        for position in range(limit):
            starts = load(members.starts[members.decoder.order[position]], first)
            alike &= at_least(equal(starts, load(members.times[position], first)), 1)
            if not alike:
                break
            if position >= most:
                donor, most = first + lowest_bit(alike), position + 1
    return donor


@inline
def repeats(members: ReferenceSet, member: int) -> bool:
    """Whether the candidate is that member over again."""
    decoder, j = members.decoder, 0
    while j < decoder.net.size and decoder.start[j] == members.start[member, j]:
        j += 1
    return j == decoder.net.size
