"""Round numbers for the axes of charts."""

from __future__ import annotations

from itertools import count


def round_step(span: int, most: int) -> int:
    """The least of 1, 2, 5, 10, 20, 50... that cuts `span` into at most `most` parts."""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return next(step for step in steps if step * most >= span)


def percent(part: float, whole: float) -> float:
    return round(100 * part / (whole or 1), 4)


def inside(place: float) -> float:
    """A per cent, or the edge that it is beyond."""
    return min(max(place, 0), 100)
