"""The modes that a schedule file picks: by index from 0, by number from 1 as in a .mm file, or by name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum
from itertools import permutations
from typing import Any

from ..common.checker import Schedule, known_modes
from ..common.project import Project, modes_of, with_modes
from .cells import as_number, fold
from .errors import FormatError, at, listed, shown
from .headers import find_roles
from .starts import Entry, activity_names, fits, has_dummies, in_file_order, starts_by_id, to_time
from .tables import Row
from .vocabulary import notions


class Source(Enum):
    """How likely it is that modes count from 1."""

    OURS = "a file that cutset wrote, which has indices"
    MAPPING = "a JSON mapping, as `Result.modes` is"
    OTHER = "anything else"


def mode_column(headers: Sequence[str]) -> int | None:
    """In a schedule, any header with that word will do, such as "selected mode", and so will "m"."""
    loose = (k for k, header in enumerate(headers) if "mode" in notions(header) or header.lower() == "m")
    return find_roles(headers).get("mode", next(loose, None))


def modes_by_id(project: Project, entries: Iterable[Entry], source: Source = Source.OTHER) -> dict[str, int]:
    """An unknown id and an index that is out of range are kept, for `check` to report."""
    names = activity_names(project)
    given: dict[str, Entry] = {}
    for entry in entries:
        if entry.value is not None and entry.value != "":
            id = names.find(entry.id) or entry.id
            if given.setdefault(id, entry) is not entry:
                raise FormatError(f"activity {shown(id)} has more than one mode", entry.place)
    counts = {a.id: len(modes_of(a)) for a in project.activities}
    choices = {id: entry for id, entry in given.items() if counts.get(id, 2) > 1}
    named = {id: _named(project, id, entry.value) for id, entry in choices.items() if id in counts}
    if source is Source.OTHER and named and None not in named.values():
        return {id: named.get(id) or 0 for id in choices}
    # An activity with no choice may have a word of the planner's there, such as "Auto Scheduled".
    numbers = {id: _number(project, id, e) for id, e in given.items() if id in choices or _is_number(e.value)}
    first = int(_counts_from_one(project, numbers, counts, source))
    return {id: number - first for id, number in numbers.items()}


def in_modes(project: Project, modes: dict[str, int]) -> Project:
    """The project that the starts beside these modes are read for."""
    return with_modes(project, known_modes(project, modes))


def _is_number(value: Any) -> bool:
    return not isinstance(value, str) or as_number(value) is not None


def _named(project: Project, id: str, value: Any) -> int | None:
    names = [fold(mode.name) for mode in project.activity(id).modes]
    return names.index(fold(value)) if isinstance(value, str) and names.count(fold(value)) == 1 else None


def _number(project: Project, id: str, entry: Entry) -> int:
    with at(entry.place):
        if not _is_number(entry.value):
            names = [mode.name for a in project.activities if a.id == id for mode in a.modes if mode.name]
            known = f", or every one by its name; {shown(id)} has {listed(names)}" * bool(names)
            raise FormatError(f"{shown(entry.value)} is no number: give every mode by its number{known}")
        return to_time(entry.value, f"the mode of {shown(id)}")


def _counts_from_one(
    project: Project, numbers: dict[str, int], counts: dict[str, int], source: Source
) -> bool:
    """Never if there is a 0. A number that is one too high for an index shows it, and so do dummies."""
    if source is Source.OURS or 0 in numbers.values():
        return False
    too_high, benchmark = any(counts.get(id) == n for id, n in numbers.items()), has_dummies(project)
    return (too_high and benchmark) if source is Source.MAPPING else (too_high or benchmark)


def headerless_schedule(rows: Sequence[Row], project: Project) -> Schedule | None:
    """Starts and modes side by side, in either order: as two lines, or as columns, perhaps after the ids
    and before the finishes. None if the rows have no such shape."""
    widths, names = {len(row.cells) for row in rows}, activity_names(project)
    if len(widths) != 1:
        return None
    (width,), columns = widths, [[(row.place, row.cells[k]) for row in rows] for k in range(min(*widths, 4))]
    has_ids = len({names.find(cell) for _, cell in columns[0]} - {None}) == len(rows)
    if has_ids and width in (3, 4):
        lists = [
            [Entry(place, row.cells[0], cell) for row, (place, cell) in zip(rows, c, strict=True)]
            for c in columns[1:]
        ]
    elif len(rows) == 2 and fits(project, width) and width > 2:
        lists = [in_file_order(project, [(row.place, cell) for cell in row.cells]) for row in rows]
    elif width == 2 and not has_ids and fits(project, len(rows)):
        lists = [in_file_order(project, column) for column in columns]
    else:
        return None
    readings = [found for order in permutations(lists) if (found := _reading(project, *order))]
    if not readings or any(other != readings[0] for other in readings):
        raise FormatError(
            "it is ambiguous which numbers are starts and which are modes; add a header such as id,mode,start"
        )
    return readings[0]


def _reading(
    project: Project, modes: list[Entry], starts: list[Entry], *finishes: list[Entry]
) -> Schedule | None:
    """The schedule, if these can be its modes, its starts and its finishes."""
    try:
        picked = modes_by_id(project, modes)
        times = starts_by_id(chosen := in_modes(project, picked), starts)
    except FormatError:
        return None
    names = activity_names(project)
    ends = [(names.find(entry.id) or "", entry.value) for column in finishes for entry in column]
    if known_modes(project, picked) != picked or any(
        as_number(cell) != chosen.finish(id, int(times[id])) for id, cell in ends
    ):
        return None
    return Schedule(times, picked)
