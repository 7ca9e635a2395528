"""`read_schedule`: our result files and other people's schedules."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from ..common.project import Project
from ..common.values import MAX_ACTIVITIES, InvalidProject
from .cells import as_number, unescape_cell
from .claim import Claim, admits_no_schedule, claim_of
from .errors import FormatError, InvalidSchedule, at, check_limit, describe, shown
from .headers import find_roles, header_key
from .mspdi.schedule import starts_in
from .native import PROJECT_FORMAT, RESULT_FORMAT
from .plan import translation_of
from .progen_max import is_surely_progen_max
from .psplib import looks_like_psplib
from .source import content_of, is_xml, read_bytes, xml_of
from .starts import Entry, activity_names, fits, starts_by_id, starts_by_position
from .stated_dates import date_faults, dates_in
from .strict_json import check_version, id_from_json, parse_json
from .tables import Row, Table, check_widths, csv_table
from .workbook import read_sheets

_SCHEDULE_KEYS = ("starts", "starttimes", "start", "schedule", "solution", "activities", "tasks", "jobs")
_CLAIM_KEYS = ("makespan", "lowerbound", "status", "optimal")
_STATEMENT = re.compile(
    r"[#\s]*(makespan|lower.?bound|status|optimal)[\s:=,;]+([\w.]+)[\s,;]*", re.IGNORECASE
)
_LABEL = re.compile(r'[\s,;"]*(start.?times?|starts?)\b[\s,;":=]*', re.IGNORECASE)
_COMMENT = re.compile(r"^# .*", re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|([^\s,;:|=\[\]()]+)')
_MAX_STARTS = 2 * MAX_ACTIVITIES
_IS_PROJECT = "this is a project, not a schedule"


def read_schedule(path: str | PathLike[str], project: Project) -> Claim:
    """Read a schedule for `project` from JSON, CSV, XLSX, MS Project's XML or plain start times.

    Raises `InvalidSchedule` if the file is unreadable or ambiguous. Missing and unknown activities are
    left for `check` to report. Dates that disagree with the starts get a warning.
    """
    claim = read_claim(path, project)
    if not claim.starts:
        said = "claims that there is none" if claim.infeasible else "comes from a run that found none"
        raise InvalidSchedule(f"{path}: the file holds no schedule; it {said}")
    for fault in date_faults(project, claim.starts, claim.dates)[:1]:
        warnings.warn(f"{path}: {fault}", stacklevel=2)
    return claim


def read_claim(path: str | PathLike[str], project: Project) -> Claim:
    """As `read_schedule`, but the file may also come from a run that found no schedule."""
    try:
        data = read_bytes(path)
        if is_xml(data):
            return Claim(starts_in(xml_of(data), project))
        content = content_of(data)
        if isinstance(content, bytes):
            return _from_workbook(content, project)
        if Path(path).suffix.lower() == ".json" or re.match(r'\s*(\{|\[\s*[\[{"])', content):
            return _from_json(parse_json(content), project)
        return _from_text(content, project)
    except InvalidProject as error:
        raise InvalidSchedule(describe(error, path)) from None


def _from_json(data: Any, project: Project) -> Claim:
    if not isinstance(data, dict):
        return Claim(_json_starts(data, project))
    if data.get("format") == PROJECT_FORMAT:
        raise FormatError(_IS_PROJECT)
    if data.get("format") == RESULT_FORMAT:
        check_version(data)
    check_limit(len(data), _MAX_STARTS, "starts")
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
        return claim_of({}, data)
    if data.get("starts", 0) is None and not has_starts and "starts" not in ids:
        raise FormatError("'starts' is null, but the status is neither 'infeasible' nor 'unknown'")
    if len(holders) > 1 and "starts" not in holders:
        raise FormatError(f"it is ambiguous whether {holders[0]!r} or {holders[1]!r} holds the schedule")
    if holders:
        return claim_of(_json_starts(data["starts" if "starts" in holders else holders[0]], project), data)
    stated = {key: value for key, value in data.items() if key not in ids and header_key(key) in _CLAIM_KEYS}
    return claim_of(_json_starts({k: v for k, v in data.items() if k not in stated}, project), stated)


def _json_starts(data: Any, project: Project) -> dict[str, int]:
    if not isinstance(data, dict | list):
        raise FormatError(f"a JSON schedule is a mapping of id to start or a list, not {shown(data)}")
    check_limit(len(data), _MAX_STARTS, "starts")
    if isinstance(data, dict):
        entries = (Entry("", id, _field(v, "start") if isinstance(v, dict) else v) for id, v in data.items())
        return starts_by_id(project, entries)
    items = [(f"item {position}", item) for position, item in enumerate(data, 1)]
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


def _from_workbook(data: bytes, project: Project) -> Claim:
    sheets = read_sheets(data, "start")
    table = next((sheet.table for sheet in sheets if sheet.table), None)
    if table is None:
        raise FormatError("no visible sheet has a header row with the columns 'id' and 'start'")
    return _from_table(
        table, project, [row for s in sheets if s.title == "Summary" and not s.table for row in s.head]
    )


def _from_table(table: Table, project: Project, summary: Sequence[Row] = ()) -> Claim:
    ids = {activity.id for activity in project.activities}
    stated: dict[str, str] = {}
    for row in summary:
        stated |= _statement(" ".join(row.cells), set())
    for row in table.above:
        stated |= _statement(" ".join(row.cells), ids)
    check_widths(table)
    entries = []
    translation = translation_of(project)
    summaries = translation.outline.children if translation else {}
    for row in table.rows:
        if statement := _statement(" ".join(row.cells), ids):
            stated |= statement
        elif table.cell(row, "id") not in summaries:
            entries.append(Entry(row.place, table.cell(row, "id"), table.cell(row, "start")))
    if not entries and admits_no_schedule(stated):
        return claim_of({}, stated)
    names = activity_names(project)
    dates = dates_in(table, lambda cited: None if cited in summaries else names.find(cited))
    return claim_of(starts_by_id(project, entries), stated, dates)


def _statement(line: str, ids: set[str]) -> dict[str, str]:
    """What a line such as "makespan: 43" says."""
    match = _STATEMENT.fullmatch(line) if len(line) < 200 else None
    return {match[1]: match[2]} if match and match[1] not in ids else {}


def _from_text(text: str, project: Project) -> Claim:
    if looks_like_psplib(text) or is_surely_progen_max(text):
        raise FormatError(_IS_PROJECT)
    if admits_no_schedule(stated_alone := {"status": text.strip()}):
        return claim_of({}, stated_alone)
    if table := csv_table(text, "start") or csv_table(_COMMENT.sub("", text), "start", " "):
        return _from_table(table, project)
    ids = {activity.id for activity in project.activities}
    stated: dict[str, str] = {}
    rows: list[Row] = []
    for number, line in enumerate(text.split("\n"), 1):
        if statement := _statement(line, ids):
            stated |= statement
            continue
        if not rows and (label := _LABEL.match(line)) and (label.end() == len(line) or label[1] not in ids):
            line = line[label.end() :]
        if (words := _words(line, ids)) and (not words[0].startswith("#") or words[0] in ids):
            rows.append(Row(f"line {number}", words))
            check_limit(len(rows), _MAX_STARTS, "starts")
    unsolved = not rows and admits_no_schedule(stated)
    return claim_of({} if unsolved else _headerless_starts(rows, project), stated)


def _words(line: str, ids: set[str]) -> list[str]:
    if (pair := re.split(r"[,;\t]", line, maxsplit=2))[0].strip() in ids and len(pair) == 2:
        return [pair[0].strip(), *_words(pair[1], set())]  # an id may hold spaces
    words = []
    for match in _WORD.finditer(line):
        words.append(unescape_cell(match[1] or match[2] or ""))
        check_limit(len(words), _MAX_STARTS, "starts")
    return words


def _headerless_starts(rows: list[Row], project: Project) -> dict[str, int]:
    """Either an id and a start on each line, or plain start times in any layout."""
    values = [(row.place, word) for row in rows for word in row.cells]
    words = [(place, word) for place, word in values if as_number(word) is None]
    could_be_plain = not words and fits(project, len(values))
    if rows and all(len(row.cells) == 2 for row in rows):
        if not could_be_plain:
            return starts_by_id(project, (Entry(row.place, *row.cells) for row in rows))
        names = activity_names(project)
        if len(rows) > 1 and len({names.find(row.cells[0]) for row in rows} - {None}) == len(rows):
            raise FormatError(
                "it is ambiguous whether each line is an id and its start, or two plain start times; "
                "add the header id,start or put one start time on each line"
            )
    if words:
        cause = f"{shown(words[0][1])} is not a start time; a table needs a header such as id,start"
        raise FormatError(cause, words[0][0])
    if not could_be_plain and fits(project, len(rows)):
        raise FormatError(
            "it is ambiguous which column holds the starts; add a header such as id,start,finish"
        )
    return starts_by_position(project, values)
