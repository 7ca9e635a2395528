"""`read_schedule`: our result files and other people's schedules."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from ..common.checker import Schedule
from ..common.memory import no_collection
from ..common.project import Project, has_modes
from ..common.values import InvalidProject
from .cells import as_number, unescape_cell
from .claim import IS_PROJECT, Claim, admits_no_schedule, claim_of
from .errors import FormatError, InvalidSchedule, check_limit, describe, shown
from .mspdi.schedule import schedule_in
from .picks import Source, headerless_schedule, in_modes, mode_column, modes_by_id
from .plan import translation_of
from .progen_max import is_surely_progen_max
from .psplib import looks_like_psplib
from .schedule_json import claim_from_json
from .source import content_of, is_xml, read_bytes, xml_of
from .starts import MAX_STARTS, Entry, activity_names, fits, in_file_order, starts_by_id, starts_by_position
from .stated_dates import date_faults, dates_in
from .strict_json import parse_json
from .tables import Row, Table, check_widths, csv_table
from .workbook import read_sheets

_STATEMENT = re.compile(
    r"[#\s]*(makespan|lower.?bound|status|optimal)[\s:=,;]+([\w.]+)[\s,;]*", re.IGNORECASE
)
_LABEL = re.compile(r'[\s,;"]*(start.?times?|starts?)\b[\s,;":=]*', re.IGNORECASE)
_MODES_LABEL = re.compile(r'[\s,;"]*(modes?)\b[\s,;":=]*', re.IGNORECASE)
_BOTH_LABELS = re.compile(r"\W*(modes?\W+starts?|starts?\W+modes?)\W*", re.IGNORECASE)
_COMMENT = re.compile(r"^# .*", re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|([^\s,;:|=\[\]()]+)')


def read_schedule(path: str | PathLike[str], project: Project) -> Claim:
    """Read a schedule for `project` from JSON, CSV, XLSX, MS Project's XML or plain start times.

    Raises `InvalidSchedule` if the file is unreadable or ambiguous. Missing and unknown activities are
    left for `check` to report. Dates that disagree with the starts get a warning.
    """
    claim = read_claim(path, project)
    if not claim.starts:
        said = "claims that there is none" if claim.infeasible else "comes from a run that found none"
        raise InvalidSchedule(f"{path}: the file holds no schedule; it {said}")
    for fault in date_faults(in_modes(project, dict(claim.modes)), claim.starts, claim.dates)[:1]:
        warnings.warn(f"{path}: {fault}", stacklevel=2)
    return claim


@no_collection()
def read_claim(path: str | PathLike[str], project: Project) -> Claim:
    """As `read_schedule`, but the file may also come from a run that found no schedule."""
    try:
        data = read_bytes(path)
        if is_xml(data):
            return claim_of(schedule_in(xml_of(data), project), {})
        content = content_of(data)
        if isinstance(content, bytes):
            return _from_workbook(content, project)
        if Path(path).suffix.lower() == ".json" or re.match(r'\s*(\{|\[\s*[\[{"])', content):
            return claim_from_json(parse_json(content), project)
        return _from_text(content, project)
    except InvalidProject as error:
        raise InvalidSchedule(describe(error, path)) from None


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
    entries, picks, mode = [], [], mode_column(table.header.cells)
    translation = translation_of(project)
    summaries = translation.outline.children if translation else {}
    for row in table.rows:
        if statement := _statement(" ".join(row.cells), ids):
            stated |= statement
        elif table.cell(row, "id") not in summaries:
            entries.append(Entry(row.place, table.cell(row, "id"), table.cell(row, "start")))
            picks.append(entries[-1]._replace(value=row.cell(mode)))
    if not entries and admits_no_schedule(stated):
        return claim_of(None, stated)
    names = activity_names(project)
    dates = dates_in(table, lambda cited: None if cited in summaries else names.find(cited))
    source = Source.OURS if "mode_name" in table.header.cells else Source.OTHER
    modes = modes_by_id(project, picks, source) if has_modes(project) else {}
    return claim_of(Schedule(starts_by_id(in_modes(project, modes), entries), modes), stated, dates)


def _statement(line: str, ids: set[str]) -> dict[str, str]:
    """What a line such as "makespan: 43" says."""
    match = _STATEMENT.fullmatch(line) if len(line) < 200 else None
    return {match[1]: match[2]} if match and match[1] not in ids else {}


def _from_text(text: str, project: Project) -> Claim:
    if looks_like_psplib(text) or is_surely_progen_max(text):
        raise FormatError(IS_PROJECT)
    if admits_no_schedule(stated_alone := {"status": text.strip()}):
        return claim_of(None, stated_alone)
    if table := csv_table(text, "start") or csv_table(_COMMENT.sub("", text), "start", " "):
        return _from_table(table, project)
    ids = {activity.id for activity in project.activities}
    stated: dict[str, str] = {}
    rows: list[Row] = []
    mode_rows: list[Row] = []  # those under a label of their own
    section, choices = rows, has_modes(project)
    for number, line in enumerate(text.split("\n"), 1):
        if statement := _statement(line, ids):
            stated |= statement
            continue
        if choices and not rows and len(line) < 200 and _BOTH_LABELS.fullmatch(line):
            continue
        for pattern, its in [(_LABEL, rows), *[(_MODES_LABEL, mode_rows)] * choices]:
            if (
                not its
                and (label := pattern.match(line))
                and (label.end() == len(line) or label[1] not in ids)
            ):
                section, line = its, line[label.end() :]
        if (words := _words(line, ids)) and (not words[0].startswith("#") or words[0] in ids):
            section.append(Row(f"line {number}", words))
            check_limit(len(section), MAX_STARTS, "starts")
    unsolved = not rows and admits_no_schedule(stated)
    return claim_of(None if unsolved else _headerless(rows, mode_rows, project), stated)


def _headerless(rows: list[Row], mode_rows: list[Row], project: Project) -> Schedule:
    values = [(row.place, word) for row in mode_rows for word in row.cells]
    modes = modes_by_id(project, in_file_order(project, values, "mode")) if values else {}
    only_starts = fits(project, sum(len(row.cells) for row in rows))
    if has_modes(project) and not (values or only_starts) and (found := headerless_schedule(rows, project)):
        return found
    return Schedule(_headerless_starts(rows, in_modes(project, modes)), modes)


def _words(line: str, ids: set[str]) -> list[str]:
    if (pair := re.split(r"[,;\t]", line, maxsplit=2))[0].strip() in ids and len(pair) == 2:
        return [pair[0].strip(), *_words(pair[1], set())]  # an id may hold spaces
    words = []
    for match in _WORD.finditer(line):
        words.append(unescape_cell(match[1] or match[2] or ""))
        check_limit(len(words), MAX_STARTS, "starts")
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
