"""Both bounds over the time of a run. Places are per cent of the chart's size, from its top left."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

from ..common.result import Progress, Result
from .axis import Tick
from .scales import percent, round_step
from .text import duration

_LOG_FROM = 50  # a run that went on this many times as long as its first result gets a log scale
_EARLIEST_ON_LOG = 1e-3
_SHORTEST_RUN = 1e-6


@dataclass(frozen=True)
class BoundsChart:
    makespan: str
    lower_bound: str
    x_ticks: list[Tick]
    y_ticks: list[Tick]
    logarithmic: bool


def bounds_chart(result: Result, label: Callable[[int], str] = str) -> BoundsChart | None:
    """Both bounds against the time of the run, if the result has a history. `label` words a makespan."""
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
        y_ticks=[(y(value), label(value)) for value in values],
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
