"""The geometry of the charts. Positions are per cent of a chart's width and height, from its top left."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log10

from ..common.result import Progress, Result
from ..explanation.loads import Load
from .plan import Plan
from .scales import round_step
from .text import duration

_MAX_STEPS = 2000  # a load with more is drawn as the peak of each of this many slices
_LOG_FROM = 50  # a run that went on this many times as long as its first result gets a log scale
_EARLIEST_ON_LOG = 1e-3
_SHORTEST_RUN = 1e-6

Step = tuple[float, float, float]  # from, until, height
Tick = tuple[float, str]


@dataclass(frozen=True)
class LoadChart:
    """`area` and `full` are SVG paths: the load, and the part of it that leaves no unit free."""

    resource: str
    capacity: int
    peak: int
    use: int  # per cent, rounded down so that 100 means that it is never idle
    area: str
    full: str


@dataclass(frozen=True)
class BoundsChart:
    makespan: str
    lower_bound: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    logarithmic: bool


def percent(part: float, whole: float) -> float:
    return round(100 * part / (whole or 1), 4)


def time_ticks(plan: Plan, most: int) -> list[Tick]:
    return [(percent(time, plan.result.makespan), plan.moment(time)) for time in plan.ticks(most)]


def connectors(plan: Plan) -> Iterator[tuple[int, int, int]]:
    """For each link of the chain: its time, and the positions of the rows that it leaves and enters."""
    position = {row.id: number for number, row in enumerate(plan.by_start)}
    for before, link in pairwise(plan.chain):
        yield link.time - link.lag, position[before.activity], position[link.activity]


def load_charts(plan: Plan) -> list[LoadChart]:
    return [
        _load_chart(resource, capacity, plan.links.loads[resource], plan.result.makespan)
        for resource, capacity in plan.project.resources.items()
    ]


def _load_chart(resource: str, capacity: int, load: Load, makespan: int) -> LoadChart:
    steps = _slice_peaks(load, makespan) if len(load.times) > _MAX_STEPS else list(load.steps())
    scaled = [(percent(a, makespan), percent(b, makespan), percent(units, capacity)) for a, b, units in steps]
    work = sum((until - since) * units for since, until, units in load.steps())
    return LoadChart(
        resource,
        capacity,
        peak=max(load.units, default=0),
        use=100 * work // (capacity * makespan) if work else 0,
        area=_area(scaled),
        full=_area(step for step, (_, _, units) in zip(scaled, steps, strict=True) if units == capacity),
    )


def _slice_peaks(load: Load, makespan: int) -> Sequence[Step]:
    peaks = [0] * _MAX_STEPS
    for since, until, units in load.steps():
        for k in range(since * _MAX_STEPS // makespan, -(-until * _MAX_STEPS // makespan)):
            peaks[k] = max(peaks[k], units)
    width = makespan / _MAX_STEPS
    return [(k * width, (k + 1) * width, units) for k, units in enumerate(peaks)]


def _area(steps: Iterable[Step]) -> str:
    path: list[str] = []
    end = None
    for since, until, height in steps:
        if since != end:
            path.append(f"{'V100' if path else ''}M{since:g} 100")
        path.append(f"V{100 - height:.3g}H{until:g}")
        end = until
    return "".join(path) + "V100" if path else ""


def bounds_chart(result: Result) -> BoundsChart | None:
    """Both bounds against the time of the run, if the result has a history."""
    if not result.history:
        return None
    end = max(result.seconds, result.history[-1].seconds, _SHORTEST_RUN)
    points = [
        *result.history,
        Progress(seconds=end, makespan=result.makespan, lower_bound=result.lower_bound),
    ]
    first = max(points[0].seconds, _EARLIEST_ON_LOG)
    logarithmic = end > _LOG_FROM * first
    x, times = _log_scale(first, end) if logarithmic else _linear_scale(end)
    y, values = _value_scale(min(p.lower_bound for p in points), max(p.makespan for p in points))
    return BoundsChart(
        makespan=_staircase([(x(p.seconds), y(p.makespan)) for p in points]),
        lower_bound=_staircase([(x(p.seconds), y(p.lower_bound)) for p in points]),
        x_ticks=[(x(time), duration(time) if time else "0") for time in times],
        y_ticks=[(y(value), str(value)) for value in values],
        logarithmic=logarithmic,
    )


def _linear_scale(end: float) -> tuple[Callable[[float], float], list[float]]:
    """Runs a little past the end, so that a bound that moves at the last moment can be seen."""
    microseconds = ceil(end * 1e6)
    times = [time / 1e6 for time in range(0, microseconds + 1, round_step(microseconds, 6))]
    return lambda time: percent(time, end * 1.02), times


def _log_scale(first: float, end: float) -> tuple[Callable[[float], float], list[float]]:
    low = floor(log10(first))
    times = [10.0**power for power in range(low, floor(log10(end)) + 1)]
    return lambda time: percent(log10(max(time, first)) - low, (log10(end) - low) * 1.02), times


def _value_scale(low: int, high: int) -> tuple[Callable[[int], float], range]:
    step = round_step(high - low + 2, 6)
    bottom, top = max((low - 1) // step * step, 0), (high // step + 1) * step
    return lambda value: percent(top - value, top - bottom), range(bottom, top + 1, step)


def _staircase(points: Sequence[tuple[float, float]]) -> str:
    (x, y), *rest = points
    return f"M{x:g} {y:g}h0" + "".join(f"H{x:g}V{y:g}" for x, y in rest)
