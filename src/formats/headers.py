"""What a column holds, going by the words of its header."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from .cells import fold
from .plan.model import UNITS, Rule
from .vocabulary import NUMBER, UNKNOWN, notions, pieces

OTHER = "ignore"  # results of another tool, costs and remarks
ESTIMATES = ("optimistic", "likely", "pessimistic")


class Meaning(NamedTuple):
    """Of two columns with one field, the lower `rank` has it. A `loose` header has other words too."""

    field: str
    rank: int = 0
    loose: bool = False


_UNITS = " ".join(UNITS)
_LENGTH = f"task planned working elapsed effort time duration number total {_UNITS}"
_WHEN = f"task planned time date {_UNITS}"
_CITED = f"task id code number name unique wbs link details type lag start finish {NUMBER}"

# A field, the notions that its header needs ("a|b" is either), and those that it may have besides. The first
# line that fits wins, and ranks before those below it. With "*" any other words may come too.
_FIELDS = [
    ("link-type", "type predecessor|successor|link", "task"),
    ("link-type", "link", ""),
    ("max-lag", "max lag", f"link time {_UNITS}"),
    ("lag", "lag", f"link lead time optimistic working elapsed {_UNITS}"),
    ("predecessors", "predecessor", _CITED),
    ("predecessors", "after", "task start"),
    ("successors", "successor", _CITED),
    ("parent", "parent", "task id code name number wbs summary"),
    ("level", "outline|wbs level", ""),
    ("level", "level", "task"),
    ("id", "id", ""),
    ("id", "id task", ""),
    ("id", "task code", "id"),
    ("id", "task number", "id"),
    ("id", "number", "id"),
    ("id", "code", "id"),
    ("from-node", "start|from|tail node", "number"),
    ("to-node", "finish|head node", "number"),
    ("id", "node", "id"),
    ("wbs", "wbs", "id code number task"),
    ("wbs", "outline", "id code number"),
    ("unique-id", "unique", "id number task"),
    ("name", "name", ""),
    ("name", "name task", ""),
    ("task", "task", ""),
    ("name", "title", "task"),
    ("name", "description", "task name"),
    ("unit", "unit", "duration time"),
    ("remaining", "remaining", f"duration time {_UNITS}"),
    ("optimistic", "optimistic", _LENGTH),
    ("pessimistic", "pessimistic", _LENGTH),
    ("pessimistic", "max duration|time", _LENGTH),
    ("likely", "likely", _LENGTH),
    ("duration", "duration", f"task working elapsed {_UNITS}"),
    ("duration", "duration", _LENGTH),
    ("duration", "days", "task number working elapsed planned time"),
    ("duration", "weeks|hours|months|minutes|periods", "task number working elapsed planned time"),
    ("duration", "time", "task planned"),
    ("duration", "effort days", ""),
    ("effort", "effort|planned", _LENGTH),
    ("constraint-date", "constraint date|time", "task"),
    ("constraint", "constraint", "task type"),
    ("actual-start", "actual start", _WHEN),
    ("actual-finish", "actual finish", _WHEN),
    ("release", "release|ready", _WHEN),
    ("release", "capacity from", ""),
    ("release", "not before", ""),
    ("deadline", "deadline", f"finish {_WHEN}"),
    ("due", "due", _WHEN),
    ("early-start", "early start", _WHEN),
    ("late-finish", "late finish", _WHEN),
    ("computed", "early|late start|finish", "*"),
    ("computed", "slack", "*"),
    ("start", "start", "task time periods days"),
    ("start", "start", _WHEN),
    ("finish", "finish", "task time periods days"),
    ("finish", "finish", _WHEN),
    ("complete", "complete|progress", "percent task"),
    ("complete", "percent", ""),
    ("status", "status", "task"),
    ("priority", "priority", "task"),
    ("summary", "summary", "task other"),
    ("milestone", "milestone", "task other"),
    ("active", "active", "task"),
    ("type", "type", "task"),
    ("mode", "mode", "task number id name"),
    ("calendar", "elapsed", "task name"),
    ("capacity", "capacity", "max unit resource"),
    ("capacity", "max unit", ""),
    ("resources", "resource|person", f"resource person name task planned team id {NUMBER}"),
    ("team", "team|lead", "name task number planned quantity"),
    ("quantity", "quantity", "resource unit planned percent"),
    ("quantity", "resource unit|number|percent", "planned"),
    (OTHER, "other|actual|percent|complete|progress|remaining|budget|total|quantity", "*"),
    ("deadline", "deadline", "*"),
    ("predecessors", "predecessor", "*"),
    ("successors", "successor", "*"),
    ("duration", "duration", "*"),
    ("duration", "time task", "*"),
    (OTHER, "id|code|name|description|start|finish|wbs|status|type|date", "*"),
]
_PARSED = [
    (field, [set(need.split("|")) for need in needs.split()], {*re.split(r"[ |]", needs), *may.split()})
    for field, needs, may in _FIELDS
]
# Headers that mean something only side by side.
_CONVENTIONS = {
    ESTIMATES: ("a m b", "o m p", "to tm tp", "ta tm tb", "o ml p"),
    ("from-node", "to-node"): ("i j", "tail head", "fromnode tonode"),
}
_TASKS = {"activity": 0, "task": 1, "job": 2}  # of two such columns, the first here has the ids
_REMARK = re.compile(r"[(\[].*[)\]]|/\s*\w$")
FIELDS = sorted(
    {field for field, _, _ in _FIELDS} - {"task", "team", "computed", "capacity", "due", "quantity"}
)


def header_key(header: str) -> str:
    """Letters and digits only, without any remark in brackets: "Duration (days)" is "duration"."""
    return re.sub(r"[^\w#%]|_", "", re.sub(r"[(\[].*[)\]]", "", fold(header[:100])))


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning | None:
    """A remark in brackets counts only if it changes what the header says: "Duration (optimistic)"."""
    if not header or header[0].isdigit():
        return None
    telling = notions(header) & {*ESTIMATES, "actual", "remaining"}
    found = notions(_REMARK.sub("", header[:100])) | telling
    if pieces(header)[:1] == ["min"] and found & {"duration", "time", "lag"}:
        found |= {"optimistic"}
    demanding = found & {"must", "not"} or {"no", "by"} & set(pieces(header))
    if demanding and UNKNOWN not in found and (rule := rule_of(header)):
        return Meaning(rule)
    for rank, (field, needs, allowed) in enumerate(_PARSED):
        if all(need & found for need in needs) and ("*" in allowed or found <= allowed):
            return Meaning(field, rank, "*" in allowed)
    return None


def rule_of(text: str) -> Rule | None:
    """The constraint that these words name, such as "Anfang nicht früher als" or "Start On or After"."""
    found, said = notions(text), pieces(text)
    if "possible" in found:
        return Rule.AS_LATE_AS_POSSIBLE if "late" in found else None
    if ("start" in found) == ("finish" in found):
        return None
    negated = "not" in found or "no" in said
    rules = {
        "on": (Rule.MUST_START_ON, Rule.MUST_FINISH_ON),
        "from": (Rule.START_NO_EARLIER, Rule.FINISH_NO_EARLIER),
        "by": (Rule.START_NO_LATER, Rule.FINISH_NO_LATER),
    }
    if "early" in found or ("before" if negated else "after") in found:
        side = "from"
    elif "late" in found or "by" in said or ("after" if negated else "before") in found:
        side = "by"
    elif "must" in found or "on" in said:
        side = "on"
    else:
        return None
    return rules[side]["finish" in found]


def find_roles(headers: Sequence[str], given: Mapping[str, str] | None = None) -> dict[str, int]:
    """The best column for each field that has one. `given` (field -> header) overrules the words.

    With no column of ids, outline numbers or names serve. Without one of durations, effort does.
    """
    spelled = {fold(header): column for column, header in reversed(list(enumerate(headers)))} if given else {}
    roles = {field: spelled[fold(name)] for field, name in (given or {}).items() if fold(name) in spelled}
    roles = {
        f: column for f, column in _by_convention(headers).items() if column not in roles.values()
    } | roles
    known = [(m.rank, column, m.field) for column, header in enumerate(headers) if (m := meaning(header))]
    for _, column, field in sorted(known):
        if column not in roles.values():
            roles.setdefault(field, column)
    tasks = [column for _, column, field in known if field == "task" and column not in roles.values()]
    tasks += [roles.pop("task")] if "task" in roles else []
    tasks.sort(key=lambda column: (_TASKS.get(header_key(headers[column]), len(_TASKS)), column))
    if "id" not in roles and ("wbs" in roles or tasks or "name" in roles):
        roles["id"] = roles["wbs"] if "wbs" in roles else tasks.pop(0) if tasks else roles.pop("name")
    named = "name" in (given or {}) or ("name" in roles and "name" in notions(headers[roles["name"]]))
    if tasks and not named:
        roles["name"] = tasks[0]  # rather than a title or a description
    stand_in = next((field for field in ("likely", "effort") if field in roles), None)
    if stand_in and not all(field in roles for field in ESTIMATES):
        roles.setdefault("duration", roles[stand_in])
    return roles


def _by_convention(headers: Sequence[str]) -> dict[str, int]:
    short = {
        header.lower().replace(" ", ""): column for column, header in enumerate(headers) if len(header) < 10
    }
    return {
        field: short[header]
        for fields, spellings in _CONVENTIONS.items()
        for spelling in map(str.split, spellings)
        if all(header in short for header in spelling)
        for field, header in zip(fields, spelling, strict=True)
    }


def has_role(roles: Mapping[str, int], role: str) -> bool:
    """Three estimates, or a start and a finish, give a duration too."""
    sources = [[role], ESTIMATES, ["start", "finish"]] if role == "duration" else [[role]]
    return any(all(field in roles for field in source) for source in sources)
