"""Lists of resources that leave a choice, such as `Crane, P1|P2`, and the crews that they allow."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from ...common.values import MAX_MODES, MAX_RESOURCES
from ..cells import trim
from ..errors import FormatError, check_limit
from .shares import Assignment, assignments

Demands = dict[str, Fraction]
Choice = tuple[tuple[str, Fraction], ...]  # resources with their units, of which one is picked

_ENTRY = re.compile(r"(?:\[[^\[\]]{0,80}\]|\([^()]{0,80}\)|[^,;\n])+")
_SEVERAL = re.compile(r"([1-9]\d?) of (?=.*\|)", re.IGNORECASE)


@lru_cache(maxsize=1024)
def entries(cell: str) -> tuple[tuple[Assignment, ...], ...]:
    """Each entry of a list, as its alternatives. `2 of A|B|C` is short for `A|B|C, A|B|C`."""
    found: list[tuple[Assignment, ...]] = []
    for entry in filter(None, map(trim, _ENTRY.findall(cell))):
        several = _SEVERAL.match(entry)
        parts = [assignments(trim(part)) for part in entry[several.end() if several else 0 :].split("|")]
        alternatives = tuple(one for part in parts for one in part)
        found += [alternatives] * int(several[1] if several else 1) if alternatives else []
        check_limit(max(len(found), len(parts)), MAX_RESOURCES, "resources in one cell")
    return tuple(found)


def crews(fixed: Demands, choices: Sequence[Choice]) -> list[tuple[Demands, str]]:
    """The demands of each different way to pick, and who is picked. What is picked twice adds up."""
    return [
        (
            fixed | {name: fixed.get(name, 0) + units for name, units in crew},
            ", ".join(name for name, _ in crew),
        )
        for crew in _picks(tuple(choices))
    ]


@lru_cache(maxsize=64)
def _picks(choices: tuple[Choice, ...]) -> list[Choice]:
    """Picks that differ only in their order are merged at each step, so two from ten never count as 100."""
    picks: list[Demands] = [{}]
    for choice in choices:
        grown: dict[frozenset[tuple[str, Fraction]], Demands] = {}
        for pick in picks:
            for name, units in choice:
                crew = pick | {name: pick.get(name, 0) + units}
                grown.setdefault(frozenset(crew.items()), crew)
            if len(grown) > MAX_MODES:
                raise FormatError(
                    f"its resources can be picked in more than {MAX_MODES:,} ways, which is the limit; make "
                    "people who can stand in for each other one resource, with their number as its capacity"
                )
        picks = list(grown.values())
    return [tuple(pick.items()) for pick in picks]
