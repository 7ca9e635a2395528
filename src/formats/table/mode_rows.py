"""The rows that a Mode column makes further modes of a task above them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from ..cells import fold, is_nothing
from ..errors import Faults, shown
from ..headers import ESTIMATES
from ..tables import Row, Table
from ..vocabulary import notions
from .citations import has_ids
from .columns import Columns

_OF_A_MODE = {"id", "name", "mode", "duration", "unit", "milestone", "finish", "type", *ESTIMATES}


def without_further_modes(
    table: Table, columns: Columns, faults: Faults
) -> tuple[Table, dict[int, list[Row]]]:
    """The table with one row for each task, and by the position of such a row, those of its other modes."""
    if "mode" not in table.roles or "task" in notions(table.header.cell(table.roles["mode"])):
        return table, {}  # MS Project's Task Mode says whether a task is scheduled by hand
    shared = [column for role, column in table.roles.items() if role not in _OF_A_MODE]
    shared += *columns.links, *columns.rules
    kept: list[Row] = []
    further: dict[int, list[Row]] = defaultdict(list)
    positions: dict[str, int] = {}
    named: set[tuple[int | None, str]] = set()
    for row in table.rows:
        id, mode = table.cell(row, "id"), fold(table.cell(row, "mode"))
        goes_on = kept and fold(id) in ("", fold(table.cell(kept[-1], "id")))
        position = len(kept) - 1 if goes_on else positions.get(id)
        near = position == len(kept) - 1 or has_ids(table)  # names that stand in for ids may be alike
        if position is not None and near and mode and (position, mode) not in named:
            further[position].append(row)
            _check_shared(table, shared, kept[position], row, faults)
        else:
            position = len(kept)
            positions[id] = position
            kept.append(row)
        named.add((position, mode))
    return replace(table, rows=kept), dict(further)


def _check_shared(table: Table, columns: Iterable[int], first: Row, row: Row, faults: Faults) -> None:
    for column in dict.fromkeys(columns):
        if not is_nothing(row.cell(column)) and row.cell(column) != first.cell(column):
            cause = f"{shown(table.header.cell(column))} differs from the task's first row, at {first.place}"
            faults.add(f"{cause}; modes differ only in duration and resources, so give it there", row.place)
