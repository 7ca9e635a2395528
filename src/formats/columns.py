"""What each column of a task table is for. None is dropped in silence."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ..common.values import MAX_RESOURCES
from .cells import Names, as_number, fold, is_nothing, parse_whole, trim
from .errors import FormatError, at, check_limit, listed, shown
from .headers import ASSIGNMENTS, NOT_RESOURCES, PREDECESSORS, SUCCESSORS, header_key
from .tables import Row, Table
from .unmodelled import refuse_unmodelled

MAX_USED_COLUMNS = 1_000

_ASSIGNMENT = re.compile(r"([^,;\[\]\n]+)(?:\[([^\[\]]*)\])?")


@dataclass
class Columns:
    predecessors: list[int] = field(default_factory=list)
    successors: list[int] = field(default_factory=list)
    demands: dict[str, int] = field(default_factory=dict)  # resource -> column
    assignments: list[int] = field(default_factory=list)
    capacities: dict[str, int] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)


def link_columns(table: Table, keys: tuple[str, ...]) -> list[int]:
    """There may be several, as "Predecessor 1" and "Predecessor 2"."""
    headers = enumerate(table.header.cells)
    return [column for column, header in headers if header_key(header).rstrip("0123456789") in keys]


def sort_columns(table: Table, capacity_row: Row, given: Mapping[str, int]) -> Columns:
    """`table` holds only the tasks' rows, and `given` the caller's capacities."""
    columns = Columns(link_columns(table, PREDECESSORS), link_columns(table, SUCCESSORS))
    known = {column for role, column in table.roles.items() if role != "start"}
    known.update(columns.predecessors, columns.successors)
    headers = Names(table.header.cells)
    overrides = {headers.find(name): capacity for name, capacity in given.items()}
    skipped = []
    for column in _used_columns([table.header, capacity_row, *table.rows]):
        header, capacity = table.header.cell(column), capacity_row.cell(column)
        if column in known:
            refuse_unmodelled(table, column)
            _refuse_stray_capacity(header, capacity, capacity_row.place)
        elif header and header in overrides:
            _add_resource(columns, table, column, overrides[header])
        elif fold(capacity) == "ignore":
            continue
        elif header and _states_capacity(table, capacity, column):
            with at(capacity_row.place):
                units = parse_whole(capacity, f"the capacity of {shown(header)}")
            _add_resource(columns, table, column, units)
        elif _add_assignments(columns, table, column, given):
            columns.assignments.append(column)
        else:
            refuse_unmodelled(table, column)
            _refuse_possible_resource(table, capacity_row, column, known)
            skipped.append(column)
    columns.ignored = list(_notes(table, skipped))
    return columns


def _used_columns(rows: list[Row]) -> list[int]:
    used = {column for row in rows for column, cell in enumerate(row.cells) if cell}
    check_limit(len(used), MAX_USED_COLUMNS, "columns")
    return sorted(used)


def _states_capacity(table: Table, cell: str, column: int) -> bool:
    """Text in the capacity row is a faulty capacity above demands, and a remark anywhere else."""
    if is_nothing(cell):
        return False
    return as_number(cell) is not None or _could_be_demands(
        table.header.cell(column), _filled(table.rows, column)
    )


def _filled(rows: list[Row], column: int) -> list[str]:
    return [cell for row in rows if not is_nothing(cell := row.cell(column))]


def _could_be_demands(header: str, cells: list[str]) -> bool:
    numbers = sum(as_number(cell) is not None or cell.startswith("=") for cell in cells)
    return 2 * numbers >= len(cells) > 0 and header_key(header) not in NOT_RESOURCES


def _refuse_stray_capacity(header: str, capacity: str, place: str) -> None:
    if as_number(capacity) and header_key(header) not in ("id", "#", "no"):
        raise FormatError(
            f"the capacity row has {capacity} under {shown(header)}, which is not a resource", place
        )


def _add_resource(columns: Columns, table: Table, column: int, capacity: int) -> None:
    name = table.header.cell(column)
    if name in columns.demands:
        raise FormatError(f"two columns are headed {shown(name)}", table.header.place)
    columns.demands[name] = column
    columns.capacities[name] = capacity
    check_limit(len(columns.capacities), MAX_RESOURCES, "resources")


def _add_assignments(columns: Columns, table: Table, column: int, given: Mapping[str, int]) -> bool:
    """A column of resource names counts once one of them has a capacity. Then each of them needs one."""
    if header_key(table.header.cell(column)) not in ASSIGNMENTS:
        return False
    names = Names(given)
    cited = {name: names.find(name) for row in table.rows for name, _ in assignments(row.cell(column))}
    if not any(cited.values()):
        return False
    if missing := [name for name, found in cited.items() if not found]:
        cause = f"no capacity is given for {listed(missing)}; add each with --capacity NAME=N"
        raise FormatError(cause, table.header.place)
    columns.capacities |= {found: given[found] for found in cited.values() if found}
    return True


def assignments(cell: str) -> Iterator[tuple[str, str]]:
    """The names and amounts in MS Project's `Crew[300%],Crane`. An amount is 1 unless stated."""
    found = _ASSIGNMENT.findall(cell)
    check_limit(len(found), MAX_RESOURCES, "resources in one cell")
    for name, amount in found:
        if not is_nothing(trim(name)):
            amount = trim(amount) or "1"
            percent = as_number(amount.removesuffix("%")) if amount.endswith("%") else None
            yield trim(name), amount if percent is None else f"{percent / 100:f}"


def _refuse_possible_resource(table: Table, capacity_row: Row, column: int, known: set[int]) -> None:
    header = table.header.cell(column)
    if header and any(fold(header) == fold(table.header.cell(other)) for other in known):
        raise FormatError(f"two columns are headed {shown(header)}", table.header.place)
    cells = _filled([*table.rows, capacity_row], column)
    if not _could_be_demands(header, cells):
        return
    if header:
        raise FormatError(
            f"column {shown(header)} holds numbers but has no capacity. If it is a resource, give that "
            f"in a row with the id 'capacity' or with --capacity {shown(header + '=N')}; "
            "if not, write 'ignore' in that row or delete the column",
            table.header.place,
        )
    if not _counts_rows(cells) or len(cells) < len(table.rows) or column > min(known):
        cause = f"column {column + 1} holds numbers but has no header; name it or delete it"
        raise FormatError(cause, table.header.place)


def _counts_rows(cells: list[str]) -> bool:
    """As the index does that pandas writes before the first column."""
    return set(cells) in ({str(first + k) for k in range(len(cells))} for first in (0, 1))


def _notes(table: Table, skipped: list[int]) -> Iterator[str]:
    plain = []
    for column in skipped:
        header = table.header.cell(column)
        if header_key(header) in ASSIGNMENTS:
            yield f"column {shown(header)} was ignored; to use it, give --capacity NAME=N for each name"
        else:
            plain.append(shown(header) if header else f"{column + 1} (no header)")
    if plain:
        yield (
            f"column {plain[0]} was ignored"
            if len(plain) == 1
            else f"columns {', '.join(plain)} were ignored"
        )
