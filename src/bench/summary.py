"""The figures by which the field compares solvers, as a mean and a spread over the seeds."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import Any

from .rows import INFEASIBLE, UNKNOWN, Row

VERDICTS = ("confirmed", "refuted", "undecided")


@dataclass(frozen=True)
class Figure:
    """The mean of the seeds' values, and their sample standard deviation if there are several."""

    mean: float
    spread: float | None


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A figure is None if no row has what it needs. `verdicts` and `flags` count rows over all seeds."""

    instances: int
    seeds: int
    solved: Figure | None
    proved: Figure | None
    infeasible: Figure | None
    unknown: Figure | None
    with_best_known: int
    at_best_known: Figure | None
    deviation_critical_path: Figure | None
    deviation_best_known: Figure | None
    total_seconds: Figure | None
    mean_seconds: Figure | None
    max_seconds: Figure | None
    verdicts: dict[str, int]
    flags: dict[str, int]


def group_by(rows: Iterable[Row], column: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, column)].append(row)
    return dict(groups)


def summarise(rows: Sequence[Row]) -> Summary:
    runs = group_by(rows, "seed").values()

    def figure(
        combine: Callable[[list[float]], float], value: Callable[[Row], float | None]
    ) -> Figure | None:
        columns = ([number for number in map(value, run) if number is not None] for run in runs)
        totals = [combine(column) for column in columns if column]
        return Figure(fmean(totals), stdev(totals) if len(totals) > 1 else None) if totals else None

    return Summary(
        instances=len({row.instance for row in rows}),
        seeds=len(runs),
        solved=figure(sum, lambda row: row.makespan is not None),
        proved=figure(sum, lambda row: row.status == "optimal" and not row.failed),
        infeasible=figure(sum, lambda row: row.status == INFEASIBLE and not row.failed),
        unknown=figure(sum, lambda row: row.status == UNKNOWN),
        with_best_known=len({row.instance for row in rows if row.known_upper is not None}),
        at_best_known=figure(sum, _reaches_best_known),
        deviation_critical_path=figure(fmean, lambda row: row.deviation_critical_path),
        deviation_best_known=figure(fmean, lambda row: row.deviation_best_known),
        total_seconds=figure(sum, lambda row: row.seconds),
        mean_seconds=figure(fmean, lambda row: row.seconds),
        max_seconds=figure(max, lambda row: row.seconds),
        verdicts={verdict: sum(row.verdict == verdict for row in rows) for verdict in VERDICTS},
        flags=dict(Counter(row.flag for row in rows if row.flag)),
    )


def _reaches_best_known(row: Row) -> bool | None:
    if row.known_upper is None:
        return None
    return row.makespan is not None and row.makespan <= row.known_upper
