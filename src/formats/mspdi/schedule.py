"""The dates of an MS Project XML file, as a schedule for the project that it was written from."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any
from xml.etree.ElementTree import Element

from ...common.checker import Schedule
from ...common.project import Project, all_links, shift
from ..errors import FormatError, at
from ..plan.jobs import FINISHED, STARTED
from ..plan.projects import translation_for
from ..plan.translation import Translation, translation_of
from .document import parse, rows
from .fields import flag, integer, moment, text
from .fresh import MODE_FIELD
from .tasks import is_project_summary, task_rows
from .writer import uids_of


def schedule_in(document: bytes, project: Project) -> Schedule:
    """Tasks are matched by their UIDs. A start between two periods stays a fraction, for `check` to name."""
    root, known = parse(document), translation_of(project)
    start = (known and known.plan.start) or moment(root, "StartDate")
    if start is None:
        raise FormatError("the file has no <StartDate>")
    translation = translation_for(project, start)
    ids = {uid: id for id, uid in uids_of(translation).items()}
    starts: dict[str, Any] = {}
    modes: dict[str, int] = {}
    fields = {text(f, "FieldID") for f in rows(root, "ExtendedAttribute") if text(f, "Alias") == MODE_FIELD}
    for uid, row in task_rows(root).items():
        with at(f"the task with the UID {uid}"):
            if uid not in ids and not (is_project_summary(uid, row) or flag(row, "ExternalTask")):
                raise FormatError("the project has no such task")
            if ids.get(uid) in translation.jobs and (time := _start(row, ids[uid], translation)) is not None:
                starts[ids[uid]] = int(time) if time.denominator == 1 else float(time)
                for field in row.findall("ExtendedAttribute") if fields else ():
                    if text(field, "FieldID") in fields:
                        modes[ids[uid]] = integer(field, "Value")
    return Schedule(starts | _junctions(translation.choosing(modes), starts), modes)


def _start(row: Element, id: str, translation: Translation) -> Fraction | None:
    """The activity of a task under way is the work that is left, and that of a finished one is a fact."""
    state = translation.jobs[id].state
    if state == FINISHED:
        return Fraction(translation.project.activity(id).release)
    when = (moment(row, "Resume") if state == STARTED else None) or moment(row, "Start")
    return None if when is None else translation.timeline.time(when)


def _junctions(translation: Translation, starts: Mapping[str, Any]) -> dict[str, int]:
    """The milestones that only gather links or a date are in no file. Each is as early as it can be."""
    project = translation.project
    times = {id: project.activity(id).release for id, job in translation.jobs.items() if job.task is None}
    links = [link for link in all_links(project) if link.target in times] if times else []
    for link in sorted(links, key=lambda link: link.source in times):
        if isinstance(point := times.get(link.source, starts.get(link.source)), int):
            point = project.finish(link.source, point) if link.kind[0] == "F" else point
            times[link.target] = max(times[link.target], shift(project, link.calendar, point, link.lag))
    return times
