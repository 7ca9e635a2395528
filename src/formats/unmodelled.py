"""Columns of planning tools that change what the rows mean, so that ignoring them would misread the plan."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from .cells import as_number, fold
from .errors import FormatError, at, shown
from .headers import header_key
from .links import UNSUPPORTED_LINKS, unsupported_link
from .periods import split_unit
from .tables import Row, Table

_LINK_TYPE = re.compile(r"(link|relation|relationship)(type)?|(dependency|predecessor)?type")
_LINK_WORDS = {name.replace("-", ""): kind for kind, name in UNSUPPORTED_LINKS.items()}


def refuse_unmodelled(table: Table, column: int) -> None:
    header = table.header.cell(column)
    key = header_key(header)
    kinds = set(re.findall(r"\b(?:FS|SS|FF|SF)\b", header))
    if kinds and "FS" not in kinds and any(name in key for name in ("predecessor", "successor", "depend")):
        with at(table.header.place):
            raise unsupported_link(min(kinds), header)
    for row in _summary_rows(table.rows, column, key):
        raise FormatError(
            f"this is a summary task, going by column {shown(header)}; summary tasks are not supported, "
            "so keep only the tasks under them and link those directly",
            row.place,
        )
    if key in ("lag", "lags", "lagdays", "lead", "active", "unit", "units") or _LINK_TYPE.fullmatch(key):
        rows = [row for row in table.rows if row.cell(column)]
        for row in rows:
            with at(row.place):
                _refuse_cell(key, row.cell(column), rows[0].cell(column))


def _refuse_cell(key: str, cell: str, first: str) -> None:
    if key.startswith(("lag", "lead")):
        if as_number(split_unit(cell)[0]):
            raise FormatError(
                "a column of lags is not supported; write each with its predecessor, as in aFS+2"
            )
    elif key == "active":
        if fold(cell) in ("no", "false"):
            raise FormatError("inactive tasks are not supported; delete the row or the column 'Active'")
    elif key.startswith("unit"):
        units = {split_unit(f"1 {text}")[1] for text in (cell, first)}
        if len(units - {None}) > 1:
            raise FormatError(f"mixed units: {shown(cell)} and {shown(first)}; use one unit throughout")
    else:
        for word in re.split(r"[,;]", cell):
            kind = _LINK_WORDS.get(header_key(word), word.strip().upper())
            if kind in UNSUPPORTED_LINKS:
                raise unsupported_link(kind, cell)


def _summary_rows(rows: list[Row], column: int, key: str) -> Iterator[Row]:
    """A summary's duration is the span of the tasks under it in the old plan, not work of its own."""
    if key == "summary":
        yield from (row for row in rows if fold(row.cell(column)) in ("yes", "true"))
    elif key == "outlinelevel":
        levels = [(row, level) for row in rows if (level := as_number(row.cell(column))) is not None]
        yield from (row for (row, level), (_, below) in pairwise(levels) if below > level)
    elif key in ("wbs", "outlinenumber"):
        parents = {row.cell(column).rpartition(".")[0] for row in rows} - {""}
        yield from (row for row in rows if row.cell(column) in parents)
