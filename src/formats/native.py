"""Our own versioned JSON, for projects and for results."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import asdict, fields
from os import PathLike
from typing import Any

from ..common.activity import Activity
from ..common.project import Project
from ..common.result import Result
from ..common.values import MAX_ACTIVITIES
from .draft import Draft
from .errors import FormatError, at, check_limit, listed, shown
from .output import write_atomic
from .plan import translation_of

VERSION = 1
PROJECT_FORMAT = "cutset-project"
RESULT_FORMAT = "cutset-result"
MAX_CONTAINERS = 2_000_000

_PROJECT_KEYS = ("format", "version", "name", "description", "resources", "activities")
_ACTIVITY_KEYS = tuple(field.name for field in fields(Activity))


def result_to_dict(result: Result) -> dict[str, Any]:
    """The object that `--json` prints and that a saved result holds."""
    translation = translation_of(result.project)
    return {
        "format": RESULT_FORMAT,
        "version": VERSION,
        "status": result.status.value,
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        **(translation.facts(result.starts) if translation else {}),
        "starts": dict(result.starts),
        "schedules": result.schedules,
        "nodes": result.nodes,
        "seconds": result.seconds,
        "method": result.method,
        "history": [asdict(progress) for progress in result.history],
    }


def project_to_dict(project: Project) -> dict[str, Any]:
    return {
        "format": PROJECT_FORMAT,
        "version": VERSION,
        "resources": dict(project.resources),
        "activities": [_activity_to_dict(activity) for activity in project.activities],
    }


def project_from_dict(data: Mapping[str, Any]) -> Project:
    """The inverse of `project_to_dict`. Raises `InvalidProject`."""
    return draft_from_json(data).build({})


def write_project(project: Project, path: str | PathLike[str]) -> None:
    """Save the project as JSON, with a line for each activity."""
    data = project_to_dict(project)
    activities = ",\n".join(f"    {json.dumps(activity)}" for activity in data.pop("activities"))
    head = "".join(f'  "{key}": {json.dumps(value)},\n' for key, value in data.items())
    write_atomic(path, f'{{\n{head}  "activities": [\n{activities}\n  ]\n}}\n'.encode())


def _activity_to_dict(activity: Activity) -> dict[str, Any]:
    optional = {
        "name": activity.name,
        "needs": dict(activity.needs),
        "after": list(activity.after),
        "lags": dict(activity.lags),
        "release": activity.release,
    }
    return {"id": activity.id, "duration": activity.duration} | {k: v for k, v in optional.items() if v}


def parse_json(text: str) -> Any:
    """Stricter than `json.loads`, which keeps only the last of two equal keys."""
    check_limit(text.count("[") + text.count("{"), MAX_CONTAINERS, "nested lists and objects")
    try:
        data = json.loads(text, object_pairs_hook=_without_duplicates)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise FormatError(
            f"invalid JSON: {error.msg}", f"line {error.lineno}, column {error.colno}"
        ) from None
    except RecursionError:
        raise FormatError("the JSON is nested too deeply") from None
    except UnicodeEncodeError:
        raise FormatError("a JSON string holds half of a surrogate pair, which is not text") from None
    except FormatError:
        raise
    except ValueError:
        raise FormatError("a JSON number has too many digits") from None
    return data


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise FormatError(f"duplicate key {shown(key)} in a JSON object")
    return data


def check_version(data: Mapping[str, Any]) -> None:
    """A file with no version, as one typed by hand, is taken as version 1."""
    version = data.get("version", VERSION)
    if type(version) is int and version > VERSION:
        raise FormatError(f"format version {version} is newer than this cutset reads ({VERSION}); upgrade it")
    if isinstance(version, bool) or version != VERSION:
        raise FormatError(f"unknown format version {shown(version)}; this cutset reads version {VERSION}")


def draft_from_json(data: Any) -> Draft:
    if not isinstance(data, Mapping):
        raise FormatError("a JSON project is an object with the keys 'resources' and 'activities'")
    if data.get("format") == RESULT_FORMAT or "starts" in data:
        raise FormatError("this is a result, not a project")
    if data.get("format", PROJECT_FORMAT) != PROJECT_FORMAT:
        raise FormatError(f"the format is {shown(data['format'])}, not {PROJECT_FORMAT!r}")
    check_version(data)
    _check_keys(data, _PROJECT_KEYS, required=["activities"])
    resources, items = data.get("resources") or {}, data["activities"]
    if not isinstance(resources, Mapping) or not all(isinstance(name, str) for name in resources):
        raise FormatError("'resources' must map names to capacities")
    if not isinstance(items, list | tuple):
        raise FormatError("'activities' must be a list")
    check_limit(len(items), MAX_ACTIVITIES, "activities")
    draft = Draft(dict(resources), [])
    for position, item in enumerate(items, 1):
        with at(place := f"item {position} of 'activities'"):
            activity = _activity_from_json(item)
        draft.activities.append(activity)
        draft.places[activity.id] = place
    return draft


def _activity_from_json(item: Any) -> Activity:
    if not isinstance(item, Mapping):
        raise FormatError(f"an activity must be an object, not {shown(item)}")
    given = {key: value for key, value in item.items() if value is not None}
    _check_keys(given, _ACTIVITY_KEYS, required=["id", "duration"])
    given["id"] = id_from_json(given["id"])
    if isinstance(given.get("after"), list):
        given["after"] = [id_from_json(other) for other in given["after"]]
    return Activity(**given)


def id_from_json(value: Any) -> Any:
    """Ids are strings, but 7 and 7.0 can only mean "7"."""
    whole = type(value) is int or (type(value) is float and value.is_integer())
    return str(int(value)) if whole else value


def _check_keys(data: Mapping[str, Any], known: Collection[str], required: Collection[str]) -> None:
    """An unknown key may be a misspelt constraint, so it is never skipped."""
    if unknown := [key for key in data if key not in known]:
        raise FormatError(f"unknown key {listed(unknown)}; the keys are {listed(known)}")
    if missing := [key for key in required if key not in data]:
        raise FormatError(f"missing key {listed(missing)}")
