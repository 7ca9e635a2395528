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
_COUNTS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5}
_SEVERAL = re.compile(
    rf"(?=.*\|)(?:(?:any |either )?(?:([1-9]\d?|{'|'.join(_COUNTS)}) )?(?:out )?of|either|any):? ",
    re.IGNORECASE,
)
_GROUP = re.compile(r"\(([^()]*\|[^()]*)\)\s*(\[[^\[\]]*\])?")


@lru_cache(maxsize=1024)
def entries(cell: str) -> tuple[tuple[Assignment, ...], ...]:
    """Each entry of a list, as its alternatives. `2 of A|B|C` is short for `A|B|C, A|B|C`."""
    found: list[tuple[Assignment, ...]] = []
    for entry in filter(None, map(trim, _ENTRY.findall(cell))):
        several = _SEVERAL.match(entry)
        count = ((several and several[1]) or "1").lower()
        parts = [assignments(part) for part in _alternatives(entry[several.end() if several else 0 :])]
        alternatives = tuple(one for part in parts for one in part)
        found += [alternatives] * (_COUNTS.get(count) or int(count)) if alternatives else []
        check_limit(max(len(found), len(parts)), MAX_RESOURCES, "resources in one cell")
    return tuple(found)


def _alternatives(text: str) -> list[str]:
    """An amount after a bracket, as in `(A|B)[50%]`, holds for each."""
    group = _GROUP.fullmatch(text)
    names, amount = (group[1], group[2] or "") if group else (text, "")
    return [trim(name) + amount for name in names.split("|")]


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
