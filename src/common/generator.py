"""Seeded random projects, controlled by the three measures of Kolisch, Sprecher and Drexl's ProGen."""

from __future__ import annotations

from itertools import accumulate
from math import inf, isqrt
from numbers import Integral, Real
from random import Random
from typing import Any

from .activity import Activity
from .project import Project
from .values import MAX_ACTIVITIES, MAX_NUMBER, MAX_RESOURCES

_MAX_DEMAND = 10  # as in PSPLIB
_MAX_COMPLEXITY = 20
_DRAWS_PER_LINK = 8  # candidates tried for each wanted predecessor; many are implied by the others


def generate(
    size: int,
    *,
    resource_factor: float = 0.5,
    resource_strength: float = 0.3,
    resources: int = 4,
    max_duration: int = 10,
    network_complexity: float = 1.5,
    seed: int = 0,
) -> Project:
    """A random project of `size` activities, "1" and up, with no dummies. The arguments fix it.

    `resource_factor` is the share of the resources that an activity uses on average. `resource_strength`
    puts each capacity between the largest single demand (0) and the peak load of the earliest-start
    schedule (1). `network_complexity` is the mean number of predecessors. No link is implied by others,
    so a small project may have fewer than were asked for.
    """
    _require("size", size, Integral, 1, MAX_ACTIVITIES)
    _require("resource_factor", resource_factor, Real, 0, 1)
    _require("resource_strength", resource_strength, Real, 0, 1)
    _require("resources", resources, Integral, 0, MAX_RESOURCES)
    _require("max_duration", max_duration, Integral, 1, MAX_NUMBER // size)
    _require("network_complexity", network_complexity, Real, 0, _MAX_COMPLEXITY)
    _require("seed", seed, Integral, 0, inf)
    random = Random(int(seed))
    predecessors = _network(random, size, network_complexity)
    durations = [random.randint(1, max_duration) for _ in range(size)]
    names = [f"R{number + 1}" for number in range(resources)]
    needs = _demands(random, size, names, resource_factor)
    spans = _earliest_spans(predecessors, durations)
    return Project(
        {name: _capacity([need.get(name, 0) for need in needs], spans, resource_strength) for name in names},
        [
            Activity(str(k + 1), durations[k], needs[k], [str(other + 1) for other in predecessors[k]])
            for k in range(size)
        ],
    )


def _require(name: str, value: Any, kind: type, low: float, high: float) -> None:
    if isinstance(value, kind) and not isinstance(value, bool):
        number: Any = value
        if low <= number <= high:
            return
    what = "a whole number" if kind is Integral else "a number"
    limits = f"from {low} up" if high == inf else f"from {low} to {high:,}"
    raise ValueError(f"{name} must be {what} {limits}, not {value!r}")


def _network(random: Random, size: int, complexity: float) -> list[list[int]]:
    """Each activity's predecessors, from a window behind it that lets depth and width both grow with size."""
    window = max(4 * isqrt(size), round(8 * complexity))
    openers = max(1, isqrt(size) // 2)
    links_left = round(complexity * size)
    predecessors: list[list[int]] = []
    ancestors: list[int] = []  # bit sets, each with the activity itself
    for activity in range(size):
        mean = max(links_left, 0) / (size - activity)
        wanted = int(mean * random.uniform(0.5, 1.5) + random.random()) if activity >= openers else 0
        chosen = _unrelated(random, range(max(0, activity - window), activity), wanted, ancestors)
        reach = 1 << activity
        for other in chosen:
            reach |= ancestors[other]
        predecessors.append(chosen)
        ancestors.append(reach)
        links_left -= len(chosen)
    return predecessors


def _unrelated(random: Random, candidates: range, wanted: int, ancestors: list[int]) -> list[int]:
    """Up to `wanted` candidates, none of which comes after another, so that no link to them is implied."""
    chosen: list[int] = []
    members = behind = 0
    for other in random.sample(candidates, min(len(candidates), _DRAWS_PER_LINK * wanted)):
        if len(chosen) < wanted and not behind >> other & 1 and not ancestors[other] & members:
            chosen.append(other)
            members |= 1 << other
            behind |= ancestors[other]
    return sorted(chosen)


def _demands(random: Random, size: int, names: list[str], factor: float) -> list[dict[str, int]]:
    """Exactly the asked share of (activity, resource) pairs, with one for every activity if that fits."""
    total = round(factor * size * len(names))
    first = {activity: random.randrange(len(names)) for activity in range(size)} if total >= size else {}
    used = {activity * len(names) + resource for activity, resource in first.items()}
    free = [pair for pair in range(size * len(names)) if pair not in used]
    needs: list[dict[str, int]] = [{} for _ in range(size)]
    for pair in sorted([*used, *random.sample(free, total - len(used))]):
        activity, resource = divmod(pair, len(names))
        needs[activity][names[resource]] = random.randint(1, _MAX_DEMAND)
    return needs


def _earliest_spans(predecessors: list[list[int]], durations: list[int]) -> list[tuple[int, int]]:
    spans: list[tuple[int, int]] = []
    for before, duration in zip(predecessors, durations, strict=True):
        start = max((spans[other][1] for other in before), default=0)
        spans.append((start, start + duration))
    return spans


def _capacity(demands: list[int], spans: list[tuple[int, int]], strength: float) -> int:
    changes = sorted(
        change
        for units, (start, end) in zip(demands, spans, strict=True)
        if units
        for change in ((start, units), (end, -units))
    )
    least = max(1, *demands)
    peak = max(accumulate(units for _, units in changes), default=least)
    return least + round(strength * (peak - least))
