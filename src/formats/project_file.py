"""`read`: tell a project file's format from its content, and parse it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path

from ..common.memory import no_collection
from ..common.project import Project
from ..common.values import InvalidProject
from .draft import Draft
from .errors import FormatError, IgnoredColumn, describe
from .mpxj.reader import is_mpp, is_xer, parse_mpp, parse_xer
from .mspdi.reader import parse_mspdi
from .native import draft_from_json
from .patterson import parse_patterson
from .plan import Options, Plan, translate, translation_of
from .plan.options import EVERY_NAME, options_from
from .plan.projects import with_options
from .progen_max import looks_like_progen_max, parse_progen_max
from .psplib import looks_like_psplib, parse_psplib
from .source import content_of, is_xml, read_bytes, xml_of
from .strict_json import parse_json
from .table import parse_task_csv, parse_task_workbook

PROJECT_SUFFIXES = (
    *(".sm", ".mm", ".rcp", ".sch", ".json"),
    *(".csv", ".tsv", ".xlsx", ".xls", ".ods", ".xml", ".mpp", ".xer"),
)

Days = date | str | tuple[date, date]

_EXPORT = "is not supported; export the task table as .xlsx or CSV"
_FOREIGN = (
    (r"<(!doctype|html|table)", f"HTML {_EXPORT}"),
    (r"MPX[,;]", f"MS Project's MPX format {_EXPORT}"),
)


def read(
    path: str | PathLike[str],
    *,
    capacities: Mapping[str, float | str] | None = None,
    columns: Mapping[str, str | Iterable[str]] | None = None,
    start_date: date | str | None = None,
    status_date: date | str | None = None,
    workweek: str | None = None,
    hours_per_day: float | None = None,
    holidays: str | Iterable[Days] | None = None,
    away: Mapping[str, Days | Iterable[Days]] | None = None,
    allow_late: bool = False,
    links_cite: str | None = None,
    date_order: str | None = None,
) -> Project:
    """Read a project from a PSPLIB, Patterson, RCPSP/max or JSON file, or from a planner's file.

    The options are those of the command line. `capacities` (resource, or "*" -> units) gives or overrides
    capacities, and `columns` (field -> header) says what a table's columns are. `holidays` are days, ranges
    such as "2027-12-24..2028-01-03", and countries' codes. `away` has such days for each resource.

    Any fault, a missing file included, raises `InvalidProject`. A column that plays no part is reported with
    an `IgnoredColumn` warning.
    """
    options = options_from(
        capacities=capacities,
        columns=columns,
        start_date=start_date,
        status_date=status_date,
        workweek=workweek,
        hours_per_day=hours_per_day,
        holidays=holidays,
        away=away,
        allow_late=allow_late,
        links_cite=links_cite,
        date_order=date_order,
    )
    try:
        with no_collection():
            parsed = _parse(read_bytes(path), Path(path).suffix.lower(), options)
            project = _project(parsed, options)
    except InvalidProject as error:
        raise InvalidProject(describe(error, path), error.activity) from None
    translation = translation_of(project)
    for note in translation.plan.ignored if translation and isinstance(parsed, Plan) else parsed.ignored:
        warnings.warn(f"{path}: {note}", IgnoredColumn, stacklevel=2)
    return project


def _project(parsed: Draft | Plan, options: Options) -> Project:
    if isinstance(parsed, Plan):
        return translate(parsed, options)
    project = parsed.build({name: units for name, units in options.capacities.items() if name != EVERY_NAME})
    rest = replace(options, capacities={})
    return project if rest == Options() else with_options(project, rest)


def _parse(data: bytes, suffix: str, options: Options) -> Draft | Plan:
    """The suffix only decides whose error to give when the content fits no format."""
    if is_xml(data):
        return parse_mspdi(xml_of(data))
    if is_mpp(data, suffix):
        return parse_mpp(data)
    if is_xer(data):
        return parse_xer(data)
    content = content_of(data)
    if isinstance(content, bytes):
        return parse_task_workbook(content, options)
    head = content.lstrip()[:1000]
    for mark, refusal in _FOREIGN:
        if re.match(mark, head, re.IGNORECASE):
            raise FormatError(refusal)
    if re.match(r'\{\s*["}]', head):
        return draft_from_json(parse_json(content))
    if looks_like_psplib(content):
        return parse_psplib(content)
    if looks_like_progen_max(content, suffix):
        return parse_progen_max(content)
    if re.match(r"\d+\s+\d+\s+\d", head) and not re.search(r"[A-Za-z,;]", head) and suffix != ".tsv":
        return parse_patterson(content)
    if suffix == ".json":
        return draft_from_json(parse_json(content))
    if suffix in (".sm", ".mm"):
        return parse_psplib(content)
    if suffix == ".rcp":
        return parse_patterson(content)
    if suffix == ".sch":
        return parse_progen_max(content)
    return parse_task_csv(content, options)
