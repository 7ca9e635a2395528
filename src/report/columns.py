"""The table of a schedule: our columns, always in the same places, and then the user's own."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, time
from fractions import Fraction

from ..formats.headers import header_key
from . import sentences
from .layout import Layout
from .rows import Row
from .tables import Cell, Outlined, Table

Columns = dict[str, list[Cell]]

_WHOLE = re.compile(r"0|-?[1-9]\d{0,14}", re.ASCII)
_DECIMAL = re.compile(r"-?(0|[1-9]\d{0,8})(\.\d{0,5}[1-9])?", re.ASCII)
_STAMP = re.compile(r"(19|[2-9]\d)\d\d-\d\d-\d\d( \d\d:\d\d:\d\d)?", re.ASCII)
_READ_BACK = {"startdate", "finishdate", "enddate"}  # `check` compares columns of these names with `start`


def schedule_sheet(layout: Layout) -> Table:
    """In the file's own order, summaries included. Only tasks have a `start`, which is what is read back."""
    rows = list(layout.rows.values())
    columns = (
        _times(layout, rows)
        | _findings(layout, rows)
        | _in_the_files_unit(layout, rows)
        | _stated(layout, rows)
    )
    columns |= _modes(layout, rows)
    columns |= _users_columns(layout, rows, columns)
    return [list(columns), *zip(*columns.values(), strict=True), *_junctions(layout, list(columns))]


def number_cell(amount: Fraction) -> int | float:
    return int(amount) if amount.denominator == 1 else round(float(amount), 4)


def _of_tasks(rows: Sequence[Row], cell: Callable[[Row], Cell]) -> list[Cell]:
    return [None if row.summary else cell(row) for row in rows]


def _times(layout: Layout, rows: Sequence[Row]) -> Columns:
    columns: Columns = {
        "id": [row.id for row in rows],
        "name": [Outlined(r.task.name, r.level, r.summary) if layout.outlined else r.task.name for r in rows],
        "start": _of_tasks(rows, lambda row: row.timing.start),
        "finish": _of_tasks(rows, lambda row: row.timing.finish),
        "duration": _of_tasks(rows, lambda row: layout.project.activity(row.id).duration),
    }
    for end, header in enumerate(("start_date", "finish_date") if layout.terms.dated else ()):
        columns[header] = [row.dates(layout.terms.timed)[end] for row in rows]
    return columns


def _findings(layout: Layout, rows: Sequence[Row]) -> Columns:
    network = layout.network
    return {
        "float": _of_tasks(rows, lambda row: None if row.finished else network.floats[row.id]),
        "free_float": _of_tasks(rows, lambda row: None if row.finished else network.free_floats[row.id]),
        "critical_chain": _of_tasks(rows, lambda row: "yes" if row.critical else "no"),
        "resources": [row.uses for row in rows],
        "reason": _of_tasks(rows, lambda row: layout.reason(row.id)),
    }


def _modes(layout: Layout, rows: Sequence[Row]) -> Columns:
    """`mode` is the index from 0, which is read back."""
    columns: Columns = {}
    if layout.result.modes:
        columns["mode"] = _of_tasks(rows, lambda row: layout.result.modes.get(row.id, 0))
    if any(map(layout.mode_name, rows)):
        columns["mode_name"] = _of_tasks(rows, layout.mode_name)
    return columns


def _in_the_files_unit(layout: Layout, rows: Sequence[Row]) -> Columns:
    """Needed only where a period is something else."""
    terms = layout.terms
    if terms.counts_periods:
        return {}
    floats = [layout.floats(row) for row in rows]
    columns: Columns = {}
    if not terms.dated:
        columns[f"starts_after_{terms.unit}"] = [number_cell(terms.amount(0, r.timing.start)) for r in rows]
        columns[f"finishes_after_{terms.unit}"] = [
            number_cell(terms.amount(0, r.timing.finish)) for r in rows
        ]
    for kind, header in enumerate(("float", "free_float")):
        columns[f"{header}_{terms.unit}"] = [number_cell(pair[kind]) if pair else None for pair in floats]
    return columns


def _stated(layout: Layout, rows: Sequence[Row]) -> Columns:
    """What the project says, unless the user's own columns say it already."""
    columns: Columns = {}
    if any(row.late for row in rows):
        columns["late"] = [sentences.lateness(layout, row) if row.late else None for row in rows]
    if layout.file.columns:
        return columns
    if any(row.deadline is not None for row in rows):
        columns["deadline"] = _typed([sentences.deadline(layout, row) for row in rows])
    if layout.outlined:
        columns["outline_level"] = [row.level + 1 for row in rows]
    if layout.from_file or layout.project.links:
        links = (layout.predecessors.get(row.id, ()) for row in rows)
        columns["predecessors"] = [
            ", ".join(k.source + sentences.stated_link(k) for k in into) for into in links
        ]
    if layout.from_file:
        columns["duration_in_file"] = [layout.duration(row) for row in rows]
    if any(row.task.start for row in rows):
        columns["start_in_file"] = [row.task.start for row in rows]
        columns["finish_in_file"] = [row.task.finish for row in rows]
    return columns


def _users_columns(layout: Layout, rows: Sequence[Row], ours: Mapping[str, list[Cell]]) -> Columns:
    """One that has the name of one of ours is left out if it says the same, and else gets "in file" added."""
    by_key = {header_key(header): cells for header, cells in ours.items()}
    amounts = {resource.name for resource in layout.file.resources} | {layout.file.roles.get("duration")}
    columns: Columns = {}
    for header in layout.file.columns:
        texts, key = [row.task.cells.get(header, "") for row in rows], header_key(header)
        if (
            key in by_key
            and key != "mode"
            and texts == ["" if cell is None else str(cell) for cell in by_key[key]]
        ):
            continue
        name = f"{header} in file" if key in _READ_BACK or header.lower() in ours else header
        while name in columns or name in ours:
            name += "'"
        columns[name] = _typed(texts, decimals=header in amounts)
    return columns


def _typed(texts: Sequence[str], *, decimals: bool = False) -> list[Cell]:
    """Numbers or dates if the whole column is. Elsewhere than in amounts, 1.1 may be an outline number."""
    filled = list(filter(None, texts))
    if all(map((_DECIMAL if decimals else _WHOLE).fullmatch, filled)):
        return [(float if "." in text else int)(text) if text else None for text in texts]
    if all(map(_STAMP.fullmatch, filled)):
        with suppress(ValueError):
            moments = [datetime.fromisoformat(text) if text else None for text in texts]
            return [when.date() if when and when.time() == time() else when for when in moments]
    return list(texts)


def _junctions(layout: Layout, headers: Sequence[str]) -> Iterator[list[Cell]]:
    """The milestones that only gather links or a date. A schedule needs their starts."""
    for id, start in layout.result.starts.items():
        if id not in layout.rows:
            cells: dict[str, Cell] = {"id": id, "start": start, "finish": start, "duration": 0}
            yield [cells.get(header) for header in headers]
