"""What each column of a task table is for. None is dropped in silence."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ...common.values import MAX_RESOURCES
from ..cells import Names, as_number, fold, is_nothing
from ..errors import Faults, FormatError, check_limit, shown
from ..headers import ESTIMATES, OTHER, Meaning, meaning, rule_of
from ..plan.model import Resource, Rule
from ..plan.options import EVERY_NAME, Options
from ..plan.words import option
from ..tables import Row
from ..vocabulary import NUMBER, UNKNOWN, notions
from .citations import by_id
from .dates import readings
from .rows import MAY_BE_RESOURCES, NO_ROW, Rows, is_total
from .shares import as_share, share_of, without_currency

MAX_USED_COLUMNS = 1_000

_LINKS = ("predecessors", "successors")
_CORE = ("id", "name", "duration", "release", *_LINKS)  # never a resource, whatever the capacity row says


@dataclass
class Columns:
    """`roles` has the one column of each field that is read, and the others may have several."""

    roles: dict[str, int] = field(default_factory=dict)
    links: dict[int, str] = field(default_factory=dict)  # column -> "predecessor" or "successor"
    names: list[int] = field(default_factory=list)  # those that list resources by name
    amounts: dict[int, int] = field(default_factory=dict)  # one of those -> the column with their units
    demands: dict[int, Resource] = field(default_factory=dict)
    rules: dict[int, Rule] = field(default_factory=dict)  # those of dates that are headed by a constraint
    skipped: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class ColumnSorter:
    def __init__(self, rows: Rows, ids: Sequence[str], options: Options, faults: Faults) -> None:
        self._table, self._rows, self._ids, self._faults = rows.table, rows, ids, faults
        self._options, self._columns = options, Columns()
        headers = Names(filter(None, rows.table.header.cells))
        self._capacities = {headers.find(name): units for name, units in options.capacities.items()}
        self._given = {
            fold(header): field for field, headers in options.columns.items() for header in headers
        }

    def sort(self) -> Columns:
        table, columns = self._table, self._columns
        filled = {
            c
            for row in (table.header, self._rows.capacity, *table.rows)
            for c, cell in enumerate(row.cells)
            if cell
        }
        check_limit(len(filled), MAX_USED_COLUMNS, "columns")
        unknown = [column for column in sorted(filled) if not self._place(column)]
        self._settle_doubles()
        for column in unknown:
            self._place_by_cells(column)
        for column in columns.skipped:
            self._refuse_constraints(column)
        return columns

    def _meaning(self, column: int) -> Meaning | None:
        header = self._table.header.cell(column)
        return Meaning(self._given[fold(header)], -1) if fold(header) in self._given else meaning(header)

    def _place(self, column: int) -> bool:
        """By its header and the capacity row. False if they leave it open."""
        table, columns, found = self._table, self._columns, self._meaning(column)
        header, capacity = table.header.cell(column), self._rows.capacity.cell(column)
        fields = [role for role, its in table.roles.items() if its == column and not role.startswith(OTHER)]
        kind, told = (found.field, found.rank < 0) if found else ("", False)
        core = any(role in _CORE for role in (*fields, *[kind] * (kind in _LINKS)))
        if (fold(capacity) == "ignore" and not core) or (told and kind == OTHER):
            return True
        if not told and (not core or (found and found.loose)) and header and self._is_resource(column, kind):
            return True
        if core and as_number(capacity) and "id" not in fields:
            cause = f"the capacity row has {capacity} under {shown(header)}, which is not a resource"
            self._faults.add(cause, self._rows.capacity.place)
        if kind in ("unit", "quantity") and column - 1 in columns.names and self._holds_numbers(column):
            columns.amounts[column - 1] = column
            return True
        if kind == "quantity" and "resource" not in notions(header) and not columns.names:
            kind, fields = OTHER, []  # of material
        # Beside other resources, "Cost engineer" may be one whose capacity was forgotten.
        doubtful = kind == OTHER and UNKNOWN in notions(header) and self._rows.capacity is not NO_ROW
        if (doubtful or kind in MAY_BE_RESOURCES) and not core and self._holds_numbers(column):
            return False
        if kind in _LINKS:
            columns.links[column] = kind[:-1]
        elif kind in ("resources", "team"):
            columns.names.append(column)
        elif isinstance(kind, Rule):
            columns.rules[column] = kind
        elif fields:
            columns.roles.update(dict.fromkeys(fields, column))
        elif kind:
            self._skip_second(column, kind)
        return bool(kind or fields)

    def _is_resource(self, column: int, kind: str) -> bool:
        header, rows = self._table.header.cell(column), self._rows
        cell, total = rows.capacity.cell(column), rows.budget.cell(column)
        # Text in the capacity row is a faulty capacity above demands, and a remark anywhere else.
        stated = as_share(cell) is not None or (
            not is_nothing(cell) and kind in ("", *MAY_BE_RESOURCES) and self._holds_numbers(column)
        )
        named, totalled = "budget" in notions(header), is_total(self._table, rows.budget, column)
        stated |= named and is_total(self._table, rows.capacity, column)
        if header not in self._capacities and not stated and not totalled:
            return False
        capacity = None
        with self._faults.at((rows.budget if totalled else rows.capacity).place):
            if totalled and stated and header not in self._capacities:
                cause = f"{shown(header)} has both a capacity and a budget"
                raise FormatError(f"{cause}; keep one, or give each a column of its own")
            if (stated or totalled) and header not in self._capacities:
                amount = without_currency(total if totalled else cell) if named or totalled else cell
                capacity = share_of(amount, f"the capacity of {shown(header)}")
        self._add_resource(column, capacity, named or totalled)
        return True

    def _add_resource(self, column: int, capacity: Fraction | None, is_budget: bool = False) -> None:
        header, place = self._table.header.cell(column), self._table.header.place
        if any(resource.name == header for resource in self._columns.demands.values()):
            self._faults.add(f"two columns are headed {shown(header)}", place)
        if is_budget:
            self._columns.notes.append(f"column {shown(header)} was read as a budget, which tasks use up")
        self._columns.demands[column] = Resource(
            header, capacity, "budget" if is_budget else "work", place=place
        )
        check_limit(len(self._columns.demands), MAX_RESOURCES, "resources")

    def _skip_second(self, column: int, kind: str) -> None:
        """A better column has its field. One that is as good leaves a doubt that only the user can settle."""
        header, first = self._table.header.cell(column), self._table.roles.get(kind)
        its = self._table.header.cell(first)
        place, numbering = self._table.header.place, {UNKNOWN, NUMBER}
        alike = meaning(its) == meaning(header) and notions(its) - numbering == notions(header) - numbering
        differ = any(row.cell(column) != row.cell(first) for row in self._table.rows)
        if kind in _CORE and fold(its) == fold(header):
            self._faults.add(f"two columns are headed {shown(header)}", place)
        elif kind == "duration" and alike and differ and "duration" not in self._options.columns:
            choose = option("--column", f"duration={its}")
            cause = f"both {shown(its)} and {shown(header)} may be the duration"
            self._faults.add(f"{cause}; choose one, as with {choose}", place)
        self._columns.skipped.append(column)

    def _settle_doubles(self) -> None:
        """Fields whose meaning depends on the columns beside them."""
        roles, columns, headers = self._columns.roles, self._columns, self._table.header
        said = [notions(header) for header in headers.cells]
        results = any("slack" in found or {"early", "finish"} <= found for found in said)
        if "early-start" in roles and "release" not in roles and not results:
            roles["release"] = roles.pop("early-start")
        if "late-finish" in roles and "deadline" not in roles and "computed" not in roles:
            roles["deadline"] = roles.pop("late-finish")
        if "due" in roles:
            role = "finish" if "start" in roles and "finish" not in roles else "deadline"
            if role not in roles:
                roles[role] = roles.pop("due")
        strong = [c for c in columns.names if (found := self._meaning(c)) and found.field == "resources"]
        plain = [column for column in columns.links if not notions(headers.cell(column)) & {"unique", "wbs"}]
        spare = [column for column in columns.names if strong and column not in strong]
        spare += [column for column in columns.links if plain and column not in plain]
        columns.names = [column for column in columns.names if column not in spare]
        columns.links = {column: what for column, what in columns.links.items() if column not in spare}
        unread = ["computed", "early-start", "late-finish", "due", "capacity", "effort", "quantity"]
        unread += ESTIMATES if "duration" in roles else ()
        spare += [column for field in unread if (column := roles.pop(field, None)) is not None]
        columns.skipped += [column for column in spare if column not in roles.values()]

    def _place_by_cells(self, column: int) -> None:
        table, header = self._table, self._table.header.cell(column)
        cells = _filled([*table.rows, self._rows.capacity], column)
        numeric = self._holds_numbers(column)
        if not (numeric and all(cell.isdigit() or "." in cell for cell in cells)) and self._takes_as_links(
            column
        ):
            return
        if numeric and header and EVERY_NAME in self._options.capacities:
            self._add_resource(column, None)
            self._columns.notes.append(f"column {shown(header)} was read as a resource that '*' covers")
        elif numeric and header:
            self._faults.add(
                f"column {shown(header)} holds numbers but has no capacity. If it is a resource, give that "
                f"in a row with the id 'capacity' or with {option('--capacity', header + '=N')}; if not, "
                f"give {option('--column', 'ignore=' + header)}, or its field in place of 'ignore'",
                table.header.place,
            )
        elif numeric and not (_counts_rows(cells, len(table.rows)) and column < table.roles["id"]):
            cause = f"column {column + 1} holds numbers but has no header; name it or delete it"
            self._faults.add(cause, table.header.place)
        else:
            self._columns.skipped.append(column)

    def _takes_as_links(self, column: int) -> bool:
        """A column whose cells cite other rows is read as links if it can only be that, and else refused."""
        table, header = self._table, self._table.header.cell(column)
        found = by_id(table, self._ids).cited(table.rows, {column: "predecessor"}, Faults())
        pairs = [(position, other) for (position, _), cited in found.items() for other, _ in cited]
        citing, filled = len({position for position, _ in pairs}), len(_filled(table.rows, column))
        if not pairs or 2 * citing <= filled or any(position == other for position, other in pairs):
            return False
        name = shown(header) if header else str(column + 1)
        if not self._columns.links and all(other < position for position, other in pairs):
            self._columns.links[column] = "predecessor"
            self._columns.notes.append(
                f"column {name} was read as predecessors, since it cites earlier tasks"
            )
        else:
            choices = (option("--column", f"{field}={header}") for field in (*_LINKS, OTHER))
            advice = f"give {', or '.join(choices)}" if header else "give it a header"
            self._faults.add(f"column {name} looks like links; {advice}", table.header.place)
        return True

    def _refuse_constraints(self, column: int) -> None:
        """Such as Primavera's Secondary Constraint."""
        header, cells = self._table.header.cell(column), _filled(self._table.rows, column)
        if notions(header) & {"constraint", "deadline"} and any(readings(c) or rule_of(c) for c in cells):
            ignore = option("--column", f"ignore={header}")
            cause = f"column {shown(header)} holds further constraints; head a column of dates by each kind"
            self._faults.add(
                f"{cause}, as in 'Finish No Later Than', or give {ignore}", self._table.header.place
            )

    def _holds_numbers(self, column: int) -> bool:
        cells = _filled(self._table.rows, column) or _filled([self._rows.capacity], column)
        numbers = sum(
            (as_share(cell) is not None and not readings(cell)) or cell.startswith("=") for cell in cells
        )
        return 2 * numbers >= len(cells) > 0


def _filled(rows: list[Row], column: int) -> list[str]:
    return [cell for row in rows if not is_nothing(cell := row.cell(column))]


def _counts_rows(cells: list[str], rows: int) -> bool:
    """As the index does that pandas writes before the first column."""
    return len(cells) >= rows and set(cells) in (
        {str(first + k) for k in range(len(cells))} for first in (0, 1)
    )
