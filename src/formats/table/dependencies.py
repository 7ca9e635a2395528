"""A table's links, with the kinds and lags that their cells, their headers or their rows give them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from ..cells import is_nothing
from ..errors import Faults, FormatError, shown
from ..plan.model import NO_TIME, Dependency
from ..tables import Row, Table
from .citations import Cited
from .links import Citation, kind_of
from .timing import Timing


def kinds_column(table: Table) -> int | None:
    """The column of the links' kinds. One that is headed "Type" may hold anything else."""
    for role in ("link-type", "type"):
        cells = {table.cell(row, role) for row in table.rows}
        if any(_is_kind(piece) for cell in cells for piece in _pieces(cell)):
            return table.roles[role]
    return None


def dependencies(
    table: Table, ids: Sequence[str], columns: Mapping[int, str], cited: Cited, timing: Timing, faults: Faults
) -> list[tuple[int, int, Dependency]]:
    """Each with the positions of its source and its target."""
    kinds = kinds_column(table)
    side = "predecessor" if "predecessor" in columns.values() else "successor"  # what a row's Lag is about
    stated = {column: _kind_in(table.header.cell(column)) for column in columns}
    found: dict[tuple[object, ...], tuple[int, int, Dependency]] = {}
    for what in dict.fromkeys([side, "successor"]):
        linked = {(source, target) for source, target, _ in found.values()}
        its = [column for column in columns if columns[column] == what]
        for position, row in enumerate(table.rows if its else ()):
            links = [(other, c, column) for column in its for other, c in cited.get((position, column), ())]
            with faults.at(row.place):
                own = (
                    (kinds, table.roles.get("lag"), table.roles.get("max-lag"))
                    if what == side
                    else (None,) * 3
                )
                details = zip(*(_each(row, column, len(links)) for column in own), strict=True)
                for (other, citation, column), detail in zip(links, details, strict=True):
                    pair = (other, position) if what == "predecessor" else (position, other)
                    if pair not in linked or citation.kind or citation.lag:  # else it only repeats one
                        link = Dependency(ids[pair[0]], ids[pair[1]], stated[column], place=row.place)
                        _complete(link, citation, detail, timing)
                        found[*pair, link.kind, link.lag, link.max_lag] = *pair, link
    return list(found.values())


def _complete(link: Dependency, citation: Citation, row: Sequence[str], timing: Timing) -> None:
    kind, lag, most = row
    if kind and not kind_of(kind):
        raise FormatError(f"unknown kind of link {shown(kind)}; write FS, SS, FF or SF")
    link.kind = citation.kind or kind_of(kind) or link.kind
    own, shared = (
        timing.lag(citation.lag) if citation.lag else NO_TIME,
        timing.lag(lag, "lag") if lag else NO_TIME,
    )
    if own.amount and shared.amount and own != shared:
        raise FormatError(f"a link has the lag {shown(citation.lag)}, but its row has {shown(lag)}")
    link.lag = own if own.amount else shared if shared.amount else NO_TIME
    link.max_lag = timing.lag(most, "max-lag") if most else None


def _each(row: Row, column: int | None, count: int) -> list[str]:
    """A cell's value for each of the row's links: one for all, or a list of as many."""
    if column is None or not count:
        return [""] * count
    cell = row.cell(column)
    pieces = _pieces(cell) if count > 1 else [cell]
    if len(pieces) not in (1, count):
        raise FormatError(f"{shown(cell)} lists {len(pieces)} values for {count} links")
    return ["" if is_nothing(piece) else piece for piece in pieces] * (count // len(pieces))


def _pieces(cell: str) -> list[str]:
    return [piece.strip() for piece in re.split(r"[;\n|]" if ";" in cell else r"[,\n|]", cell)]


def _is_kind(text: str) -> bool:
    """Only English abbreviations, since "IT" may be a department."""
    return bool(kind_of(text)) and (len(text) > 2 or kind_of(text) == text.upper())


def _kind_in(header: str) -> str:
    """As in "Predecessors (SS)". A header that lists several only shows what may be written."""
    kinds = set(re.findall(r"(?<![A-Za-z])(?:FS|SS|FF|SF)(?![A-Za-z])", header))
    if not kinds and re.search(r"(?i)(start|finish)\W*to\W*(start|finish)", header):
        return kind_of(header) or "FS"
    return kinds.pop() if len(kinds) == 1 and not re.search(r"\d|e\.g", header) else "FS"
