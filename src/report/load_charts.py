"""Each resource's load under its capacity. Places are per cent of a chart's size, from its top left."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from math import ceil, floor
from typing import NamedTuple

from ..explanation.loads import supply
from .axis import Axis
from .layout import Layout
from .scales import percent

_MAX_STEPS = 2000  # a chart with more is drawn as the fullest moment of each of this many slices


class _Step(NamedTuple):
    since: float
    until: float
    load: int
    capacity: int


@dataclass(frozen=True)
class LoadChart:
    """SVG paths: the `area` of the load, the part of it that is `full`, and the `line` of the capacity.

    `capacity` and `peak` are in the user's units.
    """

    resource: str
    capacity: str
    peak: str
    use: int  # per cent, rounded down so that 100 means that it is never idle
    area: str
    full: str
    line: str


def load_charts(layout: Layout, axis: Axis) -> list[LoadChart]:
    """One for each resource that holds any work."""
    return [_chart(layout, axis, resource) for resource, load in layout.links.loads.items() if load.times]


def _chart(layout: Layout, axis: Axis, resource: str) -> LoadChart:
    load, there, makespan = (
        layout.links.loads[resource],
        supply(layout.project, resource),
        layout.result.makespan,
    )
    times = sorted({makespan, *load.times, *(time for time in there.times if time < makespan)})
    steps = [_Step(since, until, load.at(since), there.at(since)) for since, until in pairwise(times)]
    least, most = min(step.capacity for step in steps), max(step.capacity for step in steps)
    drawn = _sliced(steps, makespan) if len(steps) > _MAX_STEPS else steps
    placed, units = _placed(drawn, axis), layout.terms.units
    return LoadChart(
        resource,
        capacity=" to ".join(dict.fromkeys([units(resource, least), units(resource, most)])),
        peak=units(resource, max(load.units)),
        use=_use(layout, steps),
        area=_area(placed, most),
        full=_area((step for step in placed if step.load == step.capacity), most),
        line=_line(placed, most),
    )


def _use(layout: Layout, steps: Sequence[_Step]) -> int:
    """Over the project's working time, from the status date on."""
    timeline, status = layout.terms.timeline, layout.terms.status
    first = 0 if status is None else timeline.periods(status)
    clock = timeline.working if timeline.dated else timeline.axis
    times = [max(int(time), first) for time in (*(step.since for step in steps), steps[-1].until)]
    if clock is not timeline.axis:
        times = [clock.worked(timeline.finish_moment(time)) for time in times]
    lengths = [until - since for since, until in pairwise(times)]
    work = sum(length * step.load for length, step in zip(lengths, steps, strict=True))
    return work and 100 * work // sum(n * step.capacity for n, step in zip(lengths, steps, strict=True))


def _sliced(steps: Sequence[_Step], makespan: int) -> list[_Step]:
    fullest: dict[int, tuple[float, int, int]] = {}
    for since, until, load, capacity in steps:
        entry = load / (capacity or 1), load, capacity
        for k in range(floor(since * _MAX_STEPS / makespan), ceil(until * _MAX_STEPS / makespan)):
            fullest[k] = max(fullest.get(k, entry), entry)
    edges = [k * makespan // _MAX_STEPS for k in range(_MAX_STEPS + 1)]
    return [_Step(edges[k], edges[k + 1], *fullest[k][1:]) for k in range(_MAX_STEPS)]


def _placed(steps: Sequence[_Step], axis: Axis) -> list[_Step]:
    """Time off between two steps goes to the lower load."""
    edges = [axis.start(int(steps[0].since))]
    for step, following in pairwise(steps):
        edges.append((axis.start if following.load > step.load else axis.finish)(int(step.until)))
    edges.append(axis.finish(int(steps[-1].until)))
    return [_Step(*pair, step.load, step.capacity) for step, pair in zip(steps, pairwise(edges), strict=True)]


def _area(steps: Iterable[_Step], most: int) -> str:
    path: list[str] = []
    end = None
    for since, until, load, _ in steps:
        if load:
            if since != end:
                path.append(f"{'V100' if path else ''}M{since:g} 100")
            path.append(f"V{100 - percent(load, most):.3g}H{until:g}")
            end = until
    return "".join(path) + "V100" if path else ""


def _line(steps: Sequence[_Step], most: int) -> str:
    levels = [next(group) for _, group in groupby(steps, lambda step: step.capacity)]
    first, *rest = ((step.since, 100 - percent(step.capacity, most)) for step in levels)
    return f"M0 {first[1]:.3g}" + "".join(f"H{x:g}V{y:.3g}" for x, y in rest) + "H100"
