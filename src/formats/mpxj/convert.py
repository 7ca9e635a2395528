"""The program that converts one file, in a process of its own: `python -m ... KIND FOLDER`.

It reads FOLDER/input, and writes plan.xml and extras.json beside it. The extras are what MS Project's XML
cannot say, or else the cause of a refusal.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

from ..errors import FormatError
from .java import java_class
from .primavera import adapted, only_project


def convert(kind: str, folder: Path) -> dict[str, Any]:
    source = java_class("java.io.File")(str(folder / "input"))
    if kind == "xer":
        reader = java_class("org.mpxj.primavera.PrimaveraXERFileReader")()
        reader.setCharset(java_class("java.nio.charset.StandardCharsets").UTF_8)
        reader.setIgnoreErrors(False)
        project = only_project(list(reader.readAll(source)))
        extras = adapted(project)
    else:
        reader = java_class("org.mpxj.mpp.MPPReader")()
        reader.setReadPresentationData(False)
        project, extras = reader.read(source), {}
    writer = java_class("org.mpxj.mspdi.MSPDIWriter")()
    writer.setWriteTimephasedData(kind == "mpp" and _has_edited_work(project))
    writer.write(project, str(folder / "plan.xml"))
    return extras


def _has_edited_work(project: Any) -> bool:
    """Any other day-by-day data follows from the rest of the plan."""
    contours = (assignment.getWorkContour() for assignment in project.getResourceAssignments())
    return any(contour is not None and contour.isContourManual() for contour in contours)


def _cause(error: Any) -> str:
    while error.getCause() is not None:
        error = error.getCause()
    if "Password" in error.getClass().getSimpleName() or "password" in str(error.getMessage()).lower():
        return "the file is protected by a password; save a copy without one"
    said = error.getMessage() or error.getClass().getSimpleName()
    return f"MPXJ cannot read the file, which may be damaged: {said}"


def main(kind: str, folder: Path) -> None:
    failure = java_class("java.lang.Throwable")
    try:
        extras = convert(kind, folder)
    except FormatError as error:
        extras = {"refusal": str(error)}
    except failure as error:
        extras = {"refusal": _cause(error)}
    (folder / "extras.json").write_text(json.dumps(extras), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
