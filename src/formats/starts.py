"""Matching the starts that a file lists, by id or by position, to the project's activities."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..common.activity import Link
from ..common.checker import check
from ..common.project import Project, all_links, longest, shift
from ..common.values import MAX_ACTIVITIES, MAX_NUMBER
from .cells import Names, parse_number
from .errors import FormatError, at, shown

MAX_STARTS = 2 * MAX_ACTIVITIES


class Entry(NamedTuple):
    place: str
    id: str
    value: Any  # its start, or its mode


def activity_names(project: Project) -> Names:
    return Names((a.id for a in project.activities), {a.id: a.name for a in project.activities})


def to_time(value: Any, what: str) -> Any:
    """An int, or a float if it is fractional. That and a negative start are for `check` to report."""
    if isinstance(value, str):
        value = parse_number(value.strip(), what)
    elif type(value) not in (int, float) or not abs(value) <= MAX_NUMBER:
        raise FormatError(f"{what} must be a number up to {MAX_NUMBER:,}, not {shown(value)}")
    return int(value) if value == int(value) else float(value)


def starts_by_id(project: Project, entries: Iterable[Entry]) -> dict[str, int]:
    """An activity with an empty start is left out, and an unknown id is kept, both for `check`."""
    names = activity_names(project)
    starts: dict[str, int] = {}
    for place, cited, start in entries:
        with at(place):
            if not cited:
                raise FormatError("a start has no id")
            id = names.find(cited) or cited
            if id in starts:
                raise FormatError(f"activity {shown(id)} has more than one start")
            if start is not None and start != "":
                starts[id] = to_time(start, f"the start of {shown(id)}")
    if not starts:
        raise FormatError("the file holds no starts")
    _refuse_other_numbering(project, starts)
    return _with_dummies(project, starts)


def in_file_order(project: Project, values: Sequence[tuple[str, Any]], what: str = "start") -> list[Entry]:
    """`values` are places and starts, or modes, in the order of the project's activities."""
    ids = [activity.id for activity in project.activities]
    if not fits(project, len(values)):
        expected = f"{len(ids)} activities" + (
            f", or {len(ids) - 2} without the dummies" * has_dummies(project)
        )
        raise FormatError(
            f"the file lists {len(values)} {'start times' if what == 'start' else 'modes'}, but the project "
            f"has {expected}, so it is ambiguous which {what} is whose; "
            f"list them all, or give ids under the header id,{what}"
        )
    if len(values) < len(ids):
        ids = ids[1:-1]
    return [Entry(place, id, value) for id, (place, value) in zip(ids, values, strict=True)]


def starts_by_position(project: Project, values: Sequence[tuple[str, Any]]) -> dict[str, int]:
    entries = in_file_order(project, values)
    starts, ids = starts_by_id(project, entries), [entry.id for entry in entries]
    if len(ids) > 3 and {str(starts.get(id)) for id in ids} == set(ids) and check(project, starts):
        raise FormatError(
            "the file lists each id once: it looks like an order of activities, not start times"
        )
    return starts


def fits(project: Project, count: int) -> bool:
    """Whether this many plain start times make a schedule."""
    size = len(project.activities)
    return count == size or (count == size - 2 and has_dummies(project))


def has_dummies(project: Project) -> bool:
    source, sink = project.activities[0], project.activities[-1]
    if len(project.activities) < 3 or longest(source) or longest(sink) or source.after:
        return False
    return not any(sink.id in activity.after for activity in project.activities)


def _with_dummies(project: Project, starts: dict[str, int]) -> dict[str, int]:
    """Add the source and the sink, each as early as it can be, to a schedule that leaves out both."""
    source, sink = project.activities[0], project.activities[-1]
    if source.id in starts or sink.id in starts or not has_dummies(project):
        return starts
    starts = {source.id: source.release, **starts}
    ends = [
        shift(project, link.calendar, _point(project, link, starts[link.source]), link.lag)
        for stated in all_links(project)
        for link in stated.minimum_lags()
        if link.target == sink.id and link.source in starts
    ]
    return {**starts, sink.id: max([sink.release, *ends])}


def _point(project: Project, link: Link, start: int) -> int:
    return project.finish(link.source, start) if link.kind[0] == "F" else start


def _refuse_other_numbering(project: Project, starts: dict[str, int]) -> None:
    """Checked as it stands, such a schedule would give a flood of violations that hide the cause."""
    size, ids = len(project.activities), {activity.id for activity in project.activities}
    ours = 0 if "0" in ids else 1
    if size < 3 or ids != {str(ours + k) for k in range(size)}:
        return
    for first, count in ((1 - ours, size), (0, size - 2), (ours, size - 2)):
        if fits(project, count) and starts.keys() == {str(first + k) for k in range(count)}:
            raise FormatError(
                f"the ids run from {first} to {first + count - 1}, but the project's from {ours} to "
                f"{ours + size - 1}, so it is ambiguous whether activities are missing or renumbered; "
                "use the project's ids"
            )
