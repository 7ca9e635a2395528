"""A schedule in JSON: our result, or a mapping or a list of anyone's."""

from __future__ import annotations

from typing import Any

from ..common.checker import Schedule
from ..common.project import Project, has_modes
from .claim import IS_PROJECT, Claim, admits_no_schedule, claim_of
from .errors import FormatError, at, check_limit, shown
from .headers import find_roles, header_key
from .native import PROJECT_FORMAT, RESULT_FORMAT
from .picks import Source, headerless_schedule, in_modes, mode_column, modes_by_id
from .starts import MAX_STARTS, Entry, in_file_order, starts_by_id, starts_by_position
from .strict_json import check_version, id_from_json
from .tables import Row
from .vocabulary import notions

_SCHEDULE_KEYS = ("starts", "starttimes", "start", "schedule", "solution", "activities", "tasks", "jobs")
_CLAIM_KEYS = ("makespan", "lowerbound", "status", "optimal")


def claim_from_json(data: Any, project: Project) -> Claim:
    if not isinstance(data, dict):
        return claim_of(_schedule(data, project), {})
    if data.get("format") == PROJECT_FORMAT:
        raise FormatError(IS_PROJECT)
    if data.get("format") == RESULT_FORMAT:
        check_version(data)
    check_limit(len(data), MAX_STARTS, "starts")
    ids = {activity.id for activity in project.activities}
    holders = [
        key
        for key, value in data.items()
        if header_key(key) in _SCHEDULE_KEYS
        and isinstance(value, dict | list)
        and (key not in ids or key == "starts")
    ]
    has_starts = any(data[key] for key in holders) or any(type(data[id]) is int for id in ids & data.keys())
    if admits_no_schedule(data) and (data.get("starts", 0) is None or not has_starts):
        return claim_of(None, data)
    if data.get("starts", 0) is None and not has_starts and "starts" not in ids:
        raise FormatError("'starts' is null, but the status is neither 'infeasible' nor 'unknown'")
    if len(holders) > 1 and "starts" not in holders:
        raise FormatError(f"it is ambiguous whether {holders[0]!r} or {holders[1]!r} holds the schedule")
    apart = _mode_keys(data, ids) if has_modes(project) else []
    ours = str(data.get("format")).startswith("cutset-")
    modes = _modes(data[apart[0]], project, ours=ours) if apart and data[apart[0]] else {}
    if holders:
        return claim_of(
            _schedule(data["starts" if "starts" in holders else holders[0]], project, modes), data
        )
    stated = {key: value for key, value in data.items() if key not in ids and header_key(key) in _CLAIM_KEYS}
    return claim_of(
        _schedule({k: v for k, v in data.items() if k not in (*stated, *apart)}, project, modes), stated
    )


def _mode_keys(data: dict[str, Any], ids: set[str]) -> list[str]:
    """The likeliest first: a plain "modes", and then the lists and mappings under any key with that word."""
    named = [key for key in data if key not in ids and "mode" in notions(key)]
    plain = [key for key in named if notions(key) == {"mode"}]
    return plain + [key for key in named if key not in plain and isinstance(data[key], dict | list)]


def _modes(data: Any, project: Project, *, ours: bool) -> dict[str, int]:
    if not isinstance(data, dict | list):
        raise FormatError(f"the modes are a mapping of id to mode or a list, not {shown(data)}")
    check_limit(len(data), MAX_STARTS, "modes")
    if isinstance(data, list):
        return modes_by_id(project, in_file_order(project, _items(data), "mode"))
    entries = (Entry("", id, mode) for id, mode in data.items())
    return modes_by_id(project, entries, Source.OURS if ours else Source.MAPPING)


def _schedule(data: Any, project: Project, modes: dict[str, int] | None = None) -> Schedule:
    """`modes` are those that the file has under a key of their own."""
    if not modes and has_modes(project) and isinstance(data, dict | list):
        check_limit(len(data), MAX_STARTS, "starts")
        if isinstance(data, dict):
            lines = [("", [id, *value] if isinstance(value, list) else value) for id, value in data.items()]
        else:
            lines = _items(data)
        if lines and all(isinstance(line, list) and line for _, line in lines):
            rows = [Row(place, [str(id_from_json(cell)) for cell in line]) for place, line in lines]
            if found := headerless_schedule(rows, project):
                return found
        modes = modes_by_id(project, _modes_in_records(data, project))
    return Schedule(_json_starts(data, in_modes(project, modes or {})), modes or {})


def _modes_in_records(data: dict[str, Any] | list[Any], project: Project) -> list[Entry]:
    def mode(item: Any) -> Any:
        position = mode_column(list(item)) if isinstance(item, dict) else None
        return None if position is None else list(item.values())[position]

    if isinstance(data, dict):
        return [Entry("", id, mode(item)) for id, item in data.items()]
    records = [(place, item) for place, item in _items(data) if mode(item) is not None]
    if records and all("id" not in find_roles(list(item)) for _, item in records):
        return in_file_order(project, [(place, mode(item)) for place, item in _items(data)], "mode")
    return [_json_entry(place, item)._replace(value=mode(item)) for place, item in records]


def _items(data: list[Any]) -> list[tuple[str, Any]]:
    return [(f"item {position}", item) for position, item in enumerate(data, 1)]


def _json_starts(data: Any, project: Project) -> dict[str, int]:
    if not isinstance(data, dict | list):
        raise FormatError(f"a JSON schedule is a mapping of id to start or a list, not {shown(data)}")
    check_limit(len(data), MAX_STARTS, "starts")
    if isinstance(data, dict):
        entries = (Entry("", id, _field(v, "start") if isinstance(v, dict) else v) for id, v in data.items())
        return starts_by_id(project, entries)
    items = _items(data)
    if not any(isinstance(item, dict | list) for item in data):
        return starts_by_position(project, items)
    if all(isinstance(item, dict) and "id" not in find_roles(list(item)) for item in data):
        return starts_by_position(project, [(place, _field(item, "start")) for place, item in items])
    return starts_by_id(project, (_json_entry(place, item) for place, item in items))


def _json_entry(place: str, item: Any) -> Entry:
    with at(place):
        if isinstance(item, dict):
            item = [_field(item, "id"), _field(item, "start")]
        if not isinstance(item, list) or len(item) != 2 or not isinstance(id := id_from_json(item[0]), str):
            raise FormatError(f"expected [id, start] or an object with 'id' and 'start', not {shown(item)}")
    return Entry(place, id, item[1])


def _field(record: dict[str, Any], role: str) -> Any:
    position = find_roles(list(record)).get(role)
    if position is None:
        raise FormatError(f"no {role!r} in {shown(record)}")
    return list(record.values())[position]
