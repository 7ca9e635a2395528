"""The usual names of a table's columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .cells import fold


def _keys(names: str) -> tuple[str, ...]:
    return tuple(name.replace(" ", "") for name in names.split(", "))


# "Unique ID" is no id: MS Project's predecessors cite the column "ID".
# For each role, the best name first: a table with both "ID" and "Task" takes its ids from "ID".
_ROLES = {
    "id": _keys(
        "id, task id, activity id, job id, task code, activity code, task no, activity no, job no, job nr, "
        "task number, activity number, job number, task #, activity #, #, no, nr, number, code, key, ref, "
        "wbs, activity, task, job"
    ),
    "name": _keys(
        "name, task name, activity name, job name, activity, task, job, activities, tasks, title, "
        "description, task description, activity description, label"
    ),
    "duration": _keys(
        "duration, durations, dur, task duration, activity duration, original duration, planned duration, "
        "estimated duration, duration days, duration in days, duration weeks, duration hours, "
        "processing time, days, working days, weeks, hours, time, length"
    ),
    "release": _keys(
        "release, release time, release date, release day, earliest start, not before, "
        "start no earlier than, ready time, available from"
    ),
    "start": _keys("start, starts, start time, start times, start period, start day, begin, start date"),
}
PREDECESSORS = _keys(
    "predecessors, predecessor, pred, preds, predecessor id, predecessor ids, immediate predecessors, "
    "immediate predecessor, depends on, depends, dependencies, dependency, after, preceded by, "
    "prerequisites, prerequisite, blocked by, follows, waits for, preceding activity, preceding activities"
)
SUCCESSORS = _keys("successors, successor, succ, successor ids, immediate successors, followed by")
ASSIGNMENTS = _keys("resource names, resource name, resources, resource")
# Columns of planning tools that may hold numbers, but never a demand.
NOT_RESOURCES = _keys(
    "start, finish, end, start date, finish date, end date, early start, early finish, late start, "
    "late finish, earliest finish, latest start, latest finish, baseline start, baseline finish, "
    "baseline duration, actual start, actual finish, actual duration, remaining duration, deadline, due, "
    "due date, slack, total slack, free slack, float, total float, free float, critical, milestone, "
    "% complete, percent complete, % work complete, % done, complete, progress, status, priority, cost, "
    "fixed cost, total cost, budget, price, work, wbs, outline level, outline number, unique id, uid, "
    "unique id predecessors, unique id successors, wbs predecessors, wbs successors, "
    "notes, note, comments, comment, remarks, description, phase, row, index, #, no"
)


def header_key(header: str) -> str:
    """Letters and digits only, without any remark in brackets: "Duration (days)" is "duration"."""
    return re.sub(r"[^\w#%]|_", "", re.sub(r"[(\[].*[)\]]", "", fold(header[:100])))


def find_roles(headers: Sequence[str]) -> dict[str, int]:
    """The column of each role that has one. With no column of ids, the names serve."""
    first = {
        header_key(header): column
        for column, header in reversed(list(enumerate(headers)))
        if header and not header.isdigit()
    }
    roles: dict[str, int] = {}
    for role, keys in _ROLES.items():
        columns = [first[key] for key in keys if key in first and first[key] not in roles.values()]
        if columns:
            roles[role] = columns[0]
    if "id" not in roles and "name" in roles:
        roles["id"] = roles.pop("name")
    return roles
