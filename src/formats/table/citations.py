"""What a table's links cite: its ids, its outline numbers or its row numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from ..cells import Names, fold
from ..errors import Faults, FormatError
from ..headers import meaning
from ..tables import Row, Table
from .links import Citation, Links

# (position of the row, column) -> what that cell cites, each as the position of a row
Cited = dict[tuple[int, int], list[tuple[int, Citation]]]
_DOTTED = re.compile(r"\d\.\d")


class Numbering:
    """One way to tell the rows apart. Only a citation of a label that two rows share is a fault."""

    def __init__(self, what: str, labels: Sequence[str], names: Sequence[str] = ()) -> None:
        self.what = what
        self._positions: dict[str, int] = {}
        self._shared = {label for k, label in enumerate(labels) if self._positions.setdefault(label, k) != k}
        self._positions.pop("", None)
        self._names = Names(self._positions, dict(zip(labels, names, strict=False)))

    def cited(self, rows: Sequence[Row], columns: Mapping[int, str], faults: Faults) -> Cited:
        """`columns` are those of links, each with "predecessor" or "successor"."""
        links, found = Links(self._names), {}
        for column, what in columns.items():
            for position, row in enumerate(rows):
                if cell := row.cell(column):
                    with faults.at(row.place):
                        found[position, column] = [(self._row(c), c) for c in links.parse(cell, what)]
        return found

    def fitting(self, rows: Sequence[Row], columns: Mapping[int, str]) -> Cited | None:
        """The links, if every one of them cites some other row."""
        found = self.cited(rows, columns, faults := Faults())
        selfish = any(other == position for (position, _), cited in found.items() for other, _ in cited)
        return None if faults or selfish else found

    def _row(self, citation: Citation) -> int:
        if citation.id in self._shared and self.what != "id":
            raise FormatError(f"{citation.id!r} is ambiguous: several rows have that {self.what}")
        return self._positions[citation.id]


def has_own_ids(table: Table) -> bool:
    """If not, names stand in for ids."""
    found = meaning(table.header.cell(table.roles["id"]))
    return found is None or found.field not in ("name", "task")


def has_ids(table: Table) -> bool:
    """Whether two rows with one label are a fault: "Activity" holds ids if there are names beside it."""
    return has_own_ids(table) or "name" in table.roles


def by_id(table: Table, ids: Sequence[str]) -> Numbering:
    return Numbering("id" if has_ids(table) else "name", ids, [table.cell(row, "name") for row in table.rows])


def read_citations(
    table: Table, ids: Sequence[str], columns: Mapping[int, str], cite: str | None, faults: Faults
) -> tuple[Cited, str]:
    """The links, and what they cite. `cite` is "rows" or "ids" if the user has said so."""
    own, rows = by_id(table, ids), table.rows
    dotted = any(_DOTTED.search(id) for id in ids)
    ways = [] if cite == "rows" else [own]
    if cite != "ids" and (
        cite or dotted or not has_own_ids(table) or table.roles["id"] == table.roles.get("wbs")
    ):
        ways += _by_row(table)
    if not cite:
        ways += _by_other_columns(table, columns)
    fits: list[tuple[Cited, str]] = []
    for way in ways if len(ways) > 1 else ():
        if (found := way.fitting(rows, columns)) is not None:
            if way is own and not dotted:
                return found, own.what
            if all(_rows_of(found) != _rows_of(other) for other, _ in fits):
                fits.append((found, way.what))
    if len(fits) > 1:
        _refuse_both(table, fits, faults)
    if fits:
        return fits[0]
    likeliest = (
        max(ways[:2], key=lambda way: len(way.cited(rows, columns, Faults()))) if ways[1:] else ways[0]
    )
    return likeliest.cited(rows, columns, faults), likeliest.what


def _by_row(table: Table) -> Iterator[Numbering]:
    """From 1, or from the 0 of a project's own summary. MS Project numbers empty rows too."""
    first = 0 if table.cell(table.rows[0], "level") == "0" == _top(table) else 1
    yield Numbering("row number", [str(k) for k in range(first, first + len(table.rows))])
    steps = [row.gap + 1 for row in table.rows[1:]]
    if max(steps, default=1) > 1 and min(steps) == 1:
        yield Numbering("row number with the empty rows", [str(k) for k in accumulate(steps, initial=first)])


def _top(table: Table) -> str | None:
    levels = [table.cell(row, "level") for row in table.rows]
    return levels[0] if levels.count(levels[0]) == 1 else None


def _by_other_columns(table: Table, columns: Mapping[int, str]) -> Iterator[Numbering]:
    """Outline numbers count only where a link looks like one, or its header says so."""
    headers = " ".join(fold(table.header.cell(column)) for column in columns)
    dotted = any(_DOTTED.search(row.cell(column)) for row in table.rows for column in columns)
    wanted = {"wbs": dotted or "wbs" in headers, "unique-id": not has_own_ids(table) or "unique" in headers}
    for role, what in (("wbs", "outline number"), ("unique-id", "unique id")):
        if wanted[role] and table.roles.get(role) not in (None, table.roles["id"]):
            yield Numbering(what, [table.cell(row, role) for row in table.rows])


def _rows_of(cited: Cited) -> dict[tuple[int, int], list[int]]:
    return {cell: [position for position, _ in found] for cell, found in cited.items()}


def _refuse_both(table: Table, fits: list[tuple[Cited, str]], faults: Faults) -> None:
    (one, first), (other, second) = fits[:2]
    mine, theirs = _rows_of(one), _rows_of(other)
    position, column = next(cell for cell in mine if mine[cell] != theirs[cell])
    row = table.rows[position]
    first = "outline number" if first == "id" else first
    advice = "give --links-cite ids or --links-cite rows" if first == "outline number" else "add an ID column"
    cause = f"the link {row.cell(column)!r} is ambiguous: it fits both the {first} and the {second}"
    faults.add(f"{cause} of different tasks; {advice}", row.place)
