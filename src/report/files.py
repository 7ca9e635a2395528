"""Saving a result in the format that a file's suffix names."""

from __future__ import annotations

import json
from collections.abc import Sequence
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

from ..common.memory import no_collection
from ..common.result import Result
from ..explanation.explanation import Explanation, details
from ..formats import ensure_writable, result_to_dict, write_atomic
from ..formats.mspdi.writer import levelled_xml
from .columns import schedule_sheet
from .layout import Layout
from .sheets import workbook_sheets
from .tables import csv_bytes, xlsx_bytes

SUFFIXES = (".json", ".csv", ".xlsx", ".svg", ".html", ".xml")


def check_output(path: str | PathLike[str], suffixes: Sequence[str] = SUFFIXES) -> None:
    """Raise `ValueError` if the suffix is unknown, or `OSError` if the file cannot be written."""
    path = Path(path)
    if path.suffix.lower() not in suffixes:
        known = f"{', '.join(suffixes[:-1])} or {suffixes[-1]}"
        raise ValueError(f"{path}: cannot tell which format to write; end the name with {known}")
    ensure_writable(path)


def save(
    result: Result | Explanation, path: str | PathLike[str], *, start_date: date | str | None = None
) -> None:
    """Write a result or an explanation as .json, .csv, .xlsx, .svg, .html or MS Project's .xml, or nothing.

    `start_date` dates a plan that has no start; a period is then a working day. JSON keeps periods.
    """
    if not isinstance(result, Result | Explanation):
        raise TypeError(f"save takes a Result or an Explanation, not a {type(result).__name__}")
    path = Path(path)
    check_output(path)
    write_atomic(path, _content(result, path, start_date))


def to_dict(result: Result | Explanation) -> dict[str, Any]:
    """An explanation has a result's keys too, so it can be read back as a schedule."""
    if isinstance(result, Result):
        return result_to_dict(result)
    return {**result_to_dict(result.result), **details(result)}


@no_collection()
def _content(result: Result | Explanation, path: Path, start_date: date | str | None) -> bytes:
    suffix = path.suffix.lower()
    if suffix == ".json":
        return (json.dumps(to_dict(result), indent=2) + "\n").encode()
    if suffix == ".xml":
        solved = result if isinstance(result, Result) else result.result
        return levelled_xml(solved.project, solved.starts, start_date, solved.modes)
    layout = Layout(result, start_date)
    if suffix == ".csv":
        return csv_bytes(schedule_sheet(layout))
    if suffix == ".xlsx":
        return xlsx_bytes(workbook_sheets(layout))
    from .pages import html_page, svg_chart

    return (svg_chart(layout) if suffix == ".svg" else html_page(layout, path.stem)).encode()
