"""A benchmark's rows and summary in words and columns, as plain text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from rich.cells import cell_len

from .rows import ERROR, Row
from .summary import Figure, Summary

_HEADINGS = {
    "instance": "instance",
    "seed": "seed",
    "status": "status",
    "makespan": "makespan",
    "lower_bound": "bound",
    "claimed_bound": "claimed",
    "known_upper": "best known",
    "seconds": "seconds",
    "verdict": "verdict",
    "flag": "flag",
}


def remark(row: Row) -> str:
    """Why a row is flagged."""
    if row.flag == ERROR and row.instance in row.message:
        return f"error: {row.message}"
    parts = [row.message, row.contradiction]
    if row.flag == "record":
        parts.append(f"the makespan {row.makespan} beats the best known, {row.known_upper}")
    if row.saved:
        parts.append(f"the schedule is saved as {row.saved}")
    elif row.flag == "record":
        parts.append("it was found before these bounds were given, so its schedule was not saved")
    return f"{row.flag}: {row.instance}: " + "; ".join(filter(None, parts))


def row_table(rows: Sequence[Row], shown: Callable[[str], str]) -> Iterator[str]:
    """The main columns, without those that are empty throughout. `shown` makes a cell safe to print."""
    columns, table = [], [row.cells() for row in rows]
    for name, heading in _HEADINGS.items():
        values = [row[name] for row in table]
        cells = ["" if v is None else f"{v:.3f}" if isinstance(v, float) else shown(str(v)) for v in values]
        if any(cells) and (name != "seed" or len(set(cells)) > 1):
            columns.append(_aligned([heading, *cells], left=all(isinstance(v, str) for v in values)))
    for line in zip(*columns, strict=True):
        yield "  ".join(line).rstrip()


def _aligned(cells: list[str], *, left: bool) -> list[str]:
    width = max(map(cell_len, cells))
    gaps = [" " * (width - cell_len(cell)) for cell in cells]
    return [cell + gap if left else gap + cell for cell, gap in zip(cells, gaps, strict=True)]


def summary_lines(title: str, summary: Summary) -> Iterator[str]:
    seeds = f", mean +/- standard deviation over {summary.seeds} seeds" if summary.seeds > 1 else ""
    yield f"{title}: {summary.instances} instance{'' if summary.instances == 1 else 's'}{seeds}"
    lines = {
        "feasible": _count(summary.solved, summary.instances),
        "proved optimal": _count(summary.proved, summary.instances),
        "proved infeasible": _count_if_any(summary.infeasible, summary.instances),
        "no schedule, no proof": _count_if_any(summary.unknown, summary.instances),
        "best known reached": _count(summary.at_best_known, summary.with_best_known),
        "deviation from critical path": _amount(summary.deviation_critical_path, 2, "%"),
        "deviation from best known": _amount(summary.deviation_best_known, 2, "%"),
        "time in all": _amount(summary.total_seconds, 2, "s"),
        "time per instance": _amount(summary.mean_seconds, 3, "s"),
        "longest time": _amount(summary.max_seconds, 3, "s"),
        "claims put to CP-SAT": _tally(summary.verdicts),
        "flagged": _tally(summary.flags),
    }
    width = max(map(len, lines))
    yield from (f"  {label:<{width}}  {value}" for label, value in lines.items() if value)


def _amount(figure: Figure | None, digits: int, unit: str) -> str:
    if figure is None:
        return ""
    spread = "" if figure.spread is None else f" +/- {figure.spread:.{digits}f}"
    return f"{figure.mean:.{digits}f}{spread} {unit}"


def _count(figure: Figure | None, total: int) -> str:
    return _amount(figure, 0 if figure is None or figure.spread is None else 1, f"of {total}")


def _count_if_any(figure: Figure | None, total: int) -> str:
    return _count(figure, total) if figure and figure.mean else ""


def _tally(counts: dict[str, int]) -> str:
    return ", ".join(f"{count} {name}" for name, count in counts.items()) if any(counts.values()) else ""
