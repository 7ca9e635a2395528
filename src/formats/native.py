"""Our own versioned JSON, for projects and for results."""

from __future__ import annotations

import json
import re
from collections.abc import Container, Mapping
from copy import copy
from dataclasses import MISSING, asdict, fields
from os import PathLike
from typing import Any

from ..common.activity import Activity, Link, Mode
from ..common.calendar import Calendar
from ..common.project import Project, has_modes
from ..common.result import Infeasible, Result, Unsolved
from ..common.values import MAX_ACTIVITIES, MAX_LINKS, MAX_MODES, InvalidProject
from .draft import Draft
from .errors import FormatError, at, check_limit, shown
from .output import write_atomic
from .plan import translation_of
from .strict_json import check_keys, check_version, id_from_json

PROJECT_FORMAT = "cutset-project"
RESULT_FORMAT = "cutset-result"

_FIRST_KEYS = {"resources", "activities", "id", "duration", "name", "needs", "after", "lags", "release"}
_PROJECT_KEYS = ("format", "version", "name", "description", *(field.name for field in fields(Project)))
_TIME = re.compile(r"-?[0-9]{1,20}")


def result_to_dict(result: Result | Unsolved) -> dict[str, Any]:
    """The object that `--json` prints and that a saved result holds, also of a run without a schedule."""
    found = result if isinstance(result, Result) else None
    translation = translation_of(result.project)
    translation = translation.choosing(found.modes) if translation and found else translation
    data: dict[str, Any] = {
        "format": RESULT_FORMAT,
        "version": 1 if found and not found.modes else 2,
        "status": str(result.status),
        "makespan": found.makespan if found else None,
        "lower_bound": result.lower_bound,
        **(translation.facts(found.starts if found else None) if translation else {}),
        "starts": dict(found.starts) if found else None,
        **({"modes": dict(found.modes) if found else None} if has_modes(result.project) else {}),
        "schedules": result.schedules,
        "nodes": result.nodes,
        "seconds": result.seconds,
        "method": result.method,
        "history": [asdict(progress) for progress in found.history] if found else [],
    }
    if isinstance(result, Infeasible):
        data.update(conflict=[str(statement) for statement in result.conflict], minimal=result.minimal)
    return data


def write_result(result: Result | Unsolved, path: str | PathLike[str]) -> None:
    write_atomic(path, (json.dumps(result_to_dict(result), indent=2) + "\n").encode())


def project_to_dict(project: Project) -> dict[str, Any]:
    """It has version 1 unless it holds a key that version 1 lacks."""
    activities = [_stated(activity) for activity in project.activities]
    optional = {
        "budgets": dict(project.budgets),
        "availability": {
            r: {str(t): n for t, n in steps.items()} for r, steps in project.availability.items()
        },
        "calendars": {name: {"breaks": list(map(list, c.breaks))} for name, c in project.calendars.items()},
        "links": [_stated(link) for link in project.links],
    }
    data: dict[str, Any] = {"resources": dict(project.resources), "activities": activities}
    data |= {key: value for key, value in optional.items() if value}
    version = 1 if set(data).union(*activities) <= _FIRST_KEYS else 2
    return {"format": PROJECT_FORMAT, "version": version, **data}


def _stated(part: Activity | Mode | Link) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    stated = {}
    for field in fields(part):
        value = getattr(part, field.name)
        if value != (field.default if field.default_factory is MISSING else field.default_factory()):
            stated[field.name] = list(value) if isinstance(value, tuple) else copy(value)
    if "modes" in stated:
        stated["modes"] = list(map(_stated, stated["modes"]))
    return stated


def project_from_dict(data: Mapping[str, Any]) -> Project:
    """The inverse of `project_to_dict`. Raises `InvalidProject`."""
    return draft_from_json(data).build({})


def write_project(project: Project, path: str | PathLike[str]) -> None:
    """Save the project as JSON, with a line for each activity and link."""

    def laid_out(value: Any) -> str:
        if not isinstance(value, list):
            return json.dumps(value)
        return "[\n" + ",\n".join(f"    {json.dumps(item)}" for item in value) + "\n  ]"

    body = ",\n".join(f'  "{key}": {laid_out(value)}' for key, value in project_to_dict(project).items())
    write_atomic(path, f"{{\n{body}\n}}\n".encode())


def draft_from_json(data: Any) -> Draft:
    if not isinstance(data, Mapping):
        raise FormatError("a JSON project is an object with the keys 'resources' and 'activities'")
    if data.get("format") == RESULT_FORMAT or "starts" in data:
        raise FormatError("this is a result, not a project")
    if data.get("format", PROJECT_FORMAT) != PROJECT_FORMAT:
        raise FormatError(f"the format is {shown(data['format'])}, not {PROJECT_FORMAT!r}")
    check_version(data)
    check_keys(data, _PROJECT_KEYS, required=["activities"])
    draft = Draft(
        dict(_named(data, "resources", "capacities")), [], budgets=dict(_named(data, "budgets", "totals"))
    )
    for place, item in _items(data, "activities", MAX_ACTIVITIES):
        with at(place):
            activity = _activity_from_json(item)
        draft.activities.append(activity)
        draft.places[activity.id] = place
    for place, item in _items(data, "links", MAX_LINKS):
        with at(place):
            draft.links.append(_link_from_json(item, draft.places))
    for name, changes in _named(data, "availability", "times and units").items():
        with at(f"{shown(name)} in 'availability'"):
            draft.availability[name] = _changes_from_json(changes)
    for name, item in _named(data, "calendars", "calendars").items():
        with at(f"{shown(name)} in 'calendars'"):
            draft.calendars[name] = Calendar(**_arguments(item, Calendar, "a calendar"))
    return draft


def _named(data: Mapping[str, Any], key: str, what: str) -> Mapping[str, Any]:
    named = data.get(key) or {}
    if not isinstance(named, Mapping) or not all(isinstance(name, str) for name in named):
        raise FormatError(f"{key!r} must map names to {what}")
    return named


def _items(data: Mapping[str, Any], key: str, limit: int) -> list[tuple[str, Any]]:
    items = [] if data.get(key) is None else data[key]
    if not isinstance(items, list | tuple):
        raise FormatError(f"{key!r} must be a list")
    check_limit(len(items), limit, key)
    return [(f"item {position} of {key!r}", item) for position, item in enumerate(items, 1)]


def _arguments(item: Any, kind: type, what: str) -> dict[str, Any]:
    """An object's keys, which are the fields of the dataclass `kind`. A null stands for the default."""
    if not isinstance(item, Mapping):
        raise FormatError(f"{what} must be an object, not {shown(item)}")
    given = {key: value for key, value in item.items() if value is not None}
    required = [f.name for f in fields(kind) if f.default is MISSING and f.default_factory is MISSING]
    check_keys(given, [field.name for field in fields(kind)], required)
    return given


def _activity_from_json(item: Any) -> Activity:
    given = _arguments(item, Activity, "an activity")
    given["id"] = id_from_json(given["id"])
    if isinstance(given.get("after"), list):
        given["after"] = [id_from_json(other) for other in given["after"]]
    if "duration" not in given and not given.get("modes"):
        raise FormatError("missing key 'duration'")
    given["modes"] = [_mode_from_json(*mode) for mode in _items(given, "modes", MAX_MODES)]
    return Activity(**given)


def _mode_from_json(place: str, item: Any) -> Mode:
    try:
        return Mode(**_arguments(item, Mode, "a mode"))
    except InvalidProject as error:
        raise FormatError(f"{place}: {error}") from None


def _link_from_json(item: Any, ids: Container[str]) -> Link:
    given = _arguments(item, Link, "a link")
    link = Link(**given | {end: id_from_json(given[end]) for end in ("source", "target")})
    for id in (link.source, link.target):
        if id not in ids:
            raise FormatError(f"unknown activity {shown(id)}")
    return link


def _changes_from_json(changes: Any) -> dict[int, int]:
    """The keys of a JSON object are strings, so its times are too."""
    if not isinstance(changes, Mapping):
        raise FormatError(f'it must map times to units, as in {{"10": 2}}, not {shown(changes)}')
    units: dict[int, int] = {}
    for time, amount in changes.items():
        if not _TIME.fullmatch(str(time).strip()):
            raise FormatError(f"a time must be a whole number, not {shown(time)}")
        if int(time) in units:
            raise FormatError(f"the time {int(time)} is given twice")
        units[int(time)] = amount
    return units
