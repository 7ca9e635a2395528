"""Which rows of a table are summaries of which: by a parent, a level, outline numbers, indents or a flag."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from ..cells import Names, as_number, fold, is_nothing
from ..errors import Faults, shown
from ..tables import Table
from ..vocabulary import is_yes, notions

Parents = dict[int, int]  # by the positions of the rows
_LEAST_INDENT = 2  # one space is a slip of the hand
_OUTLINE_NUMBER = re.compile(r"\w[\w\-]*(\.\d+)+")


class Hierarchy:
    """`follows` are the rows that each waits for, and `lengths` their durations in hours, where stated."""

    def __init__(
        self, table: Table, ids: Sequence[str], follows: Sequence[set[int]], lengths: Sequence[float | None]
    ) -> None:
        self._table, self._ids, self._follows, self._lengths = table, ids, follows, lengths
        self.flagged = {k for k, row in enumerate(table.rows) if self._is_flagged(k)}
        self.source: str | None = None  # the field that gave the outline
        self.doubted: set[int] = set()  # rows that look like summaries, but are work

    def parents(self, faults: Faults) -> Parents:
        ways: dict[str, Callable[[], Parents]] = {
            "parent": lambda: self._by_parent(faults),
            "level": self._by_level,
            "wbs": lambda: self._by_number(self._cells("wbs")),
            "id": lambda: self._unless_work(self._by_number(self._ids)),
            "name": self._by_indent,
            "summary": self._by_flag,
        }
        for field, way in ways.items():
            if parents := way():
                self.source = field
                return self._unless_work(parents) if field == "wbs" and self._shares_ids() else parents
        return {}

    def _shares_ids(self) -> bool:
        return self._table.roles["id"] == self._table.roles.get("wbs")

    def _cells(self, role: str) -> list[str]:
        return [self._table.cell(row, role) for row in self._table.rows]

    def _is_flagged(self, position: int) -> bool:
        row = self._table.rows[position]
        kind = self._table.cell(row, "type")
        return is_yes(self._table.cell(row, "summary")) or bool(kind and "summary" in notions(kind))

    def _by_parent(self, faults: Faults) -> Parents:
        """A column in which no cell names a row holds only the titles of groups."""
        positions = {id: position for position, id in enumerate(self._ids)}
        names = Names(positions, dict(zip(self._ids, self._cells("name"), strict=True)))
        parents, unknown = {}, []
        for position, (row, cell) in enumerate(zip(self._table.rows, self._cells("parent"), strict=True)):
            with faults.at(row.place):
                if cell and (id := names.find(cell)):
                    parents[position] = positions[id]
                elif not is_nothing(cell) and as_number(cell) not in (0, -1):
                    unknown.append((cell, row.place))
        for cell, place in unknown:
            if parents or names.find(re.split(r"[,; ]", cell)[0]):
                hint = "; if the column holds predecessors, say so with --column" * bool(
                    re.search("[,;]", cell)
                )
                faults.add(f"unknown parent {shown(cell)}{hint}", place)
        return parents

    def _by_level(self) -> Parents:
        """A column that is only headed "Level" may count floors, so its summaries must look like ones."""
        numbers = [as_number(cell) for cell in self._cells("level")]
        parents = _nested([None if number is None else int(number) for number in numbers])
        header = notions(self._table.header.cell(self._table.roles.get("level")))
        return parents if header & {"outline", "wbs"} or not self._too_short(parents) else {}

    def _by_number(self, cells: Sequence[str]) -> Parents:
        """1.2.3 is under 1.2, or failing that under 1, which may be written 1.0."""
        codes = [re.sub(r"(\.0+)*\.?$", "", fold(cell)) if len(cell) < 200 else "" for cell in cells]
        positions: dict[str, int | None] = {}
        for position, code in enumerate(codes):
            positions[code] = None if code in positions else position  # Primavera gives many tasks one code
        parents = {}
        for position, code in enumerate(codes):
            while _OUTLINE_NUMBER.fullmatch(code) and position not in parents:
                code = code.rpartition(".")[0]
                if (parent := positions.get(code)) is not None:
                    parents[position] = parent
        if codes[:1] == ["0"] and parents:  # MS Project's summary of the whole project
            parents = dict.fromkeys(range(1, len(codes)), 0) | parents
        return parents

    def _by_indent(self) -> Parents:
        """Where other columns have spaces in front too, they only line the file up."""
        table = self._table
        if any(row.indents.get(table.roles.get("duration", -1), 0) >= _LEAST_INDENT for row in table.rows):
            return {}
        column = table.roles.get("name", table.roles["id"])
        depths = [row.indents.get(column, 0) if row.cell(column) else None for row in table.rows]
        parents = _nested(depths, _LEAST_INDENT)
        busy = {k for k in self._too_short(parents) if table.cell(table.rows[k], "predecessors")}
        return self._unless_work(parents, busy)

    def _by_flag(self) -> Parents:
        """A summary holds the rows down to the next one, or to a task that waits for it."""
        parents = {}
        open_: list[int] = []
        for position in range(len(self._ids) if self.flagged else 0):
            if position in self.flagged and position - 1 not in self.flagged:
                del open_[-1:]
            while self._follows[position].intersection(open_):
                open_.pop()
            if open_:
                parents[position] = open_[-1]
            if position in self.flagged:
                open_.append(position)
        return parents

    def _too_short(self, parents: Parents) -> set[int]:
        """Rows that state a duration, and one too short to span a task under them."""
        lengths = self._lengths
        return {up for row, up in parents.items() if 0 < (lengths[up] or 0) < (lengths[row] or 0)}

    def _unless_work(self, parents: Parents, work: set[int] | None = None) -> Parents:
        """Where the outline is only implied, a row with a duration that its own tasks wait for is work."""
        work = (work or set()) | {
            up for row, up in parents.items() if up in self._follows[row] and self._lengths[up]
        }
        self.doubted |= work - self.flagged
        kept = {}
        for row, parent in parents.items():
            up: int | None = parent
            while up in self.doubted:
                up = parents.get(up)  # type: ignore[arg-type]
            if up is not None:
                kept[row] = up
        return kept


def _nested(depths: Sequence[int | None], step: int = 1) -> Parents:
    """Each row is under the last one above it that is less deep."""
    parents = {}
    open_: list[tuple[int, int]] = []
    for position, depth in enumerate(depths):
        if depth is not None:
            while open_ and open_[-1][0] > depth - step:
                open_.pop()
            if open_:
                parents[position] = open_[-1][1]
            open_.append((depth, position))
    return parents
