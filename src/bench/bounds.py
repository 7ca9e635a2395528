"""Best known bounds, from a CSV table or from PSPLIB's result lists."""

from __future__ import annotations

import csv
import io
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..formats import unescape_cell
from ..formats.errors import FormatError, describe
from ..formats.source import load
from .cache import SETS, PsplibSet
from .rows import INFEASIBLE, NO_END, Bound

_NO_SCHEDULE = (INFEASIBLE, "inf", "unsat", "unsatisfiable")
_NO_MAKESPAN = 16384  # what PSPLIB's multi-mode lists give for an instance without a schedule
_MULTI_MODE = re.compile(r"type\s*:\s*mm|\b[a-z]\d+\w*\.mm\b", re.IGNORECASE)


class Known(NamedTuple):
    """The best known lower bound, `NO_END` if there is no schedule, and makespan of one instance."""

    lower: Bound | None = None
    upper: int | None = None


class Entry(NamedTuple):
    """One line of a bounds file. `place` says where it stands, for messages."""

    set: str
    instance: str
    known: Known
    place: str
    one_mode: bool = False  # it names no suffix, but is not about the .mm file of that name


class Bounds:
    """The tightest bounds that any of the entries give for each instance."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self._known: dict[str, dict[str, Known]] = defaultdict(dict)  # instance -> set -> bounds
        self._sets: set[str] = set()
        self._one_mode: set[str] = set()
        for entry in entries:
            if entry.one_mode:
                self._one_mode.add(entry.instance.lower())
            self._sets.add(entry.set.lower())
            sets = self._known[entry.instance.lower()]
            earlier = sets.get(entry.set.lower(), Known())
            lower, upper = sets[entry.set.lower()] = _tightest([earlier, entry.known])
            if lower is not None and upper is not None and lower > upper:
                said = (
                    "is infeasible, but has an"
                    if lower == NO_END
                    else f"has a lower bound of {lower}, above its"
                )
                raise ValueError(f"{entry.place}: {entry.instance} {said} upper bound of {upper}")

    def of(self, file: Path) -> Known:
        """The bounds under a file's name or stem. Its folder picks the set if it is named like one."""
        namesake = file.suffix.lower() == ".mm" and file.stem.lower() in self._one_mode
        names = [file.name] if namesake else [file.name, file.stem]
        listed = [pair for name in names for pair in self._known.get(name.lower(), {}).items()]
        folder = file.parent.name.lower()
        if folder in self._sets or len({set_name for set_name, _ in listed if set_name}) > 1:
            listed = [pair for pair in listed if pair[0] in ("", folder)]
        return _tightest([known for _, known in listed])


def _tightest(bounds: list[Known]) -> Known:
    return Known(
        max((known.lower for known in bounds if known.lower is not None), default=None),
        min((known.upper for known in bounds if known.upper is not None), default=None),
    )


def read_bounds(paths: Iterable[Path]) -> Bounds:
    """Raises `ValueError`, with the file and the line, for anything that is not a sound list of bounds."""
    return Bounds(entry for path in paths for entry in _read(path))


def _read(path: Path) -> list[Entry]:
    try:
        text = load(path)
    except FormatError as error:
        raise ValueError(describe(error, path)) from None
    if isinstance(text, bytes):
        raise ValueError(f"{path}: bounds are not read from a workbook or an archive; save them as CSV")
    if re.search(r"(?im)^\s*par\w*\s+inst", text):
        entries = list(parse_list(text, _set_of_list(text, path), str(path)))
    else:
        entries = list(_parse_table(text, str(path)))
    if not entries:
        raise ValueError(f"{path}: there are no bounds in this file")
    return entries


def _set_of_list(text: str, path: Path) -> PsplibSet:
    said = f"{text[:2000]} {path.name}".lower()
    kind = "mm" if _MULTI_MODE.search(said) else "sm"
    sets = {set.prefix: set for set in SETS.values() if set.kind == kind}
    if not (named := re.search(rf"(?:(?<![a-z])|(?=j))({'|'.join(sets)})(?!\d)", said)):
        raise ValueError(f"{path}: neither its heading nor its name says which set this list is for")
    return sets[named[0]]


def _whole(value: Any, what: str, place: str) -> int | None:
    text = "" if value is None else str(value).strip()
    if text in ("", "-"):
        return None
    if not (match := re.fullmatch(r"([0-9]{1,18})(\.0*)?", text)):
        raise ValueError(f"{place}: the {what} must be a whole number, not {text[:40]!r}")
    return int(match[1])


def _parse_table(text: str, source: str) -> Iterator[Entry]:
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    try:
        header = [cell.strip().lower().replace(" ", "_") for cell in next(rows, [])]
        if "instance" not in header or not {"lower_bound", "upper_bound"} & set(header):
            raise ValueError(
                f"{source}: this is neither a PSPLIB result list nor a CSV table with the columns "
                "instance, lower_bound and upper_bound"
            )
        for row in rows:
            if any(cell.strip() for cell in row):
                yield _table_entry(header, row, f"{source}, line {rows.line_num}")
    except csv.Error as error:
        raise ValueError(f"{source}, line {rows.line_num}: {error}") from None


def _table_entry(header: list[str], row: list[str], place: str) -> Entry:
    if len(row) != len(header):
        raise ValueError(f"{place}: {len(row)} cells, but the header has {len(header)}")
    cells = {name: unescape_cell(cell.strip()) for name, cell in zip(header, row, strict=True)}
    if not cells["instance"]:
        raise ValueError(f"{place}: the instance has no name")
    # An upper bound of "inf" only says that no schedule is known.
    marks = {name for name, cell in cells.items() if cell.lower() in _NO_SCHEDULE}
    lower, upper = (
        None if name in marks else _whole(cells.get(name), name.replace("_", " "), place)
        for name in ("lower_bound", "upper_bound")
    )
    infeasible = marks & {"status", "lower_bound"} or cells.get("upper_bound", "").lower() == INFEASIBLE
    known = Known(NO_END if infeasible else lower, upper)
    folder, _, instance = cells["instance"].rpartition("/")
    return Entry(cells.get("set") or folder.rpartition("/")[2], instance, known, place)


def parse_list(text: str, set: PsplibSet, source: str) -> Iterator[Entry]:
    """The entries of one of PSPLIB's lists: optima (opt), best makespans (hrs) or both bounds (lb)."""
    header = re.search(r"(?im)^[ \t]*par\w*\s+inst.*$", text)
    if not header:
        raise ValueError(f"{source}: not a PSPLIB result list, which has a line that starts with 'Par Inst'")
    heading, columns = text[: header.start()], header[0].lower().split()
    if set.kind == "sm" and _MULTI_MODE.search(heading):
        raise ValueError(f"{source}: this list is for multi-mode instances")
    # Only the lists of optima give solution times. The lists of heuristic results give dates and authors.
    proved = any(column.startswith("cpu") for column in columns)
    width = 4 if columns[2:4] == ["ub", "lb"] else 3
    for number, line in enumerate(text[header.start() :].split("\n"), heading.count("\n") + 1):
        fields, place = line.replace("*", " ").split(), f"{source}, line {number}"
        if not fields or not fields[0].isdigit():
            continue
        if len(fields) < width:
            raise ValueError(f"{place}: expected {width} numbers, found {len(fields)}")
        upper = _whole(fields[2], "makespan", place)
        lower = _whole(fields[3], "lower bound", place) if width == 4 else upper if proved else None
        yield _psplib_entry(set, fields[0], fields[1], Known(lower, upper), place)


def parse_merged(text: str, set: PsplibSet, source: str) -> Iterator[Entry]:
    """The entries of PSPLIB's merged JSON list."""
    try:
        solutions = [dict(solution) for solution in json.loads(text)["solutions"]]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise ValueError(f"{source}: not a JSON object with a list of 'solutions'") from None
    for number, solution in enumerate(solutions, 1):
        place = f"{source}, solution {number}"
        lower, upper, optimum = (
            _whole(solution.get(key), key, place) or None  # no instance has a makespan of 0: it means "none"
            for key in ("lower_bound", "upper_bound", "optimal_makespan")
        )
        upper = upper or optimum
        if solution.get("is_proven_optimal") in (True, "1", "true"):
            lower = upper = optimum or upper
        known = Known(lower, upper)
        yield _psplib_entry(set, solution.get("parameter"), solution.get("instance"), known, place)


def _psplib_entry(set: PsplibSet, parameter: Any, instance: Any, known: Known, place: str) -> Entry:
    numbers = _whole(parameter, "parameter", place), _whole(instance, "instance number", place)
    if None in numbers:
        raise ValueError(f"{place}: the parameter or the instance number is missing")
    name = f"{set.prefix}{numbers[0]}_{numbers[1]}"
    if set.kind == "sm":
        return Entry(set.prefix, name, known, place, one_mode=True)
    if not known.upper or known.upper >= _NO_MAKESPAN:
        known = Known(NO_END if known.lower and known.lower >= _NO_MAKESPAN else None)
    return Entry("", f"{name}.mm", known, place)
