"""`read`: tell a project file's format from its content, and parse it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from ..common.project import Project
from ..common.values import InvalidProject
from .draft import Draft
from .errors import FormatError, IgnoredColumn, describe
from .native import draft_from_json, parse_json
from .patterson import parse_patterson
from .progen_max import looks_like_progen_max, parse_progen_max
from .psplib import looks_like_psplib, parse_psplib
from .source import load
from .task_table import parse_task_csv, parse_task_workbook

PROJECT_SUFFIXES = (".sm", ".rcp", ".sch", ".json", ".csv", ".tsv", ".xlsx")

_EXPORT = "is not supported; export the task table as .xlsx or CSV"
_FOREIGN = (
    (r"<(\?xml|!doctype|html|table|Project\b)", f"XML or HTML (such as MS Project's XML) {_EXPORT}"),
    (r"ERMHDR\t", f"Primavera's XER format {_EXPORT}"),
    (r"MPX[,;]", f"MS Project's MPX format {_EXPORT}"),
)


def read(path: str | PathLike[str], *, capacities: Mapping[str, int] | None = None) -> Project:
    """Read a project from a PSPLIB, Patterson, RCPSP/max or JSON file, or a task table in CSV, TSV or XLSX.

    `capacities` (resource -> units) gives or overrides capacities. Any fault, a missing file included,
    raises `InvalidProject`. A column that plays no part is reported with an `IgnoredColumn` warning.
    """
    suffix = Path(path).suffix.lower()
    given = dict(capacities or {})
    if not all(isinstance(name, str) for name in given):
        raise InvalidProject("'capacities' must map resource names to numbers")
    try:
        draft = _parse(load(path), suffix, given)
        project = draft.build(given)
    except InvalidProject as error:
        raise InvalidProject(describe(error, path), error.activity) from None
    for note in draft.ignored:
        warnings.warn(f"{path}: {note}", IgnoredColumn, stacklevel=2)
    return project


def _parse(content: str | bytes, suffix: str, capacities: Mapping[str, int]) -> Draft:
    """The suffix only decides whose error to give when the content fits no format."""
    if isinstance(content, bytes):
        return parse_task_workbook(content, capacities)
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
    return parse_task_csv(content, capacities)
