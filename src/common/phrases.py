"""Counts, lists and names as messages write them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def first_few(items: Sequence[Item], most: int, worded: Callable[[Item], str]) -> str:
    """Such as "a, b, c and 12 more"."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(worded, items[:most])) + more


def distinct(names: Iterable[str]) -> list[str]:
    """With "(2)" and so on after a name that is taken. An empty one stays so."""
    taken: dict[str, int] = {}  # each with the last number that it was given
    found = []
    for name in names:
        new = name
        while new and new in taken:
            taken[name] += 1
            new = f"{name} ({taken[name]})"
        taken[new] = 1
        found.append(new)
    return found
