"""From a schedule back to the dates of a plan's tasks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from ...common.project import Project
from .arcs import Arc, in_order
from .jobs import FINISHED, PLANNED, STARTED, Job
from .model import DAY
from .outline import Outline
from .timeline import Timeline
from .worktime import datetime_of


class Timing(NamedTuple):
    """When a task runs. `start` and `finish` are its activity's periods. The dates are None without a start.

    A started task `begins` when it did, and its activity is the work that `resumes` after the status date.
    """

    start: int
    finish: int
    begins: datetime | None
    ends: datetime | None
    state: str = PLANNED
    resumes: datetime | None = None

    @property
    def first_day(self) -> date | None:
        return self.begins and self.begins.date()

    @property
    def last_day(self) -> date | None:
        """Work that ends at midnight does not reach into the next day."""
        if not (self.begins and self.ends):
            return None
        return max(self.begins, self.ends - timedelta(seconds=self.ends > self.begins)).date()


def moments_of(
    jobs: Sequence[Job], arcs: Sequence[Arc], timeline: Timeline, project: Project, starts: Mapping[str, int]
) -> dict[str, tuple[int, int]]:
    """When each job begins and ends."""
    moments = {}
    for job in jobs:
        start = starts[job.id]
        if job.began is not None and job.ended is not None:
            moments[job.id] = job.began, job.ended
        elif job.work:
            begins = timeline.start_moment(start) if job.began is None else job.began
            moments[job.id] = begins, timeline.finish_moment(project.finish(job.id, start))
    milestones = [job for job in jobs if job.id not in moments]
    pending = set(milestones)
    for job, incoming in in_order(milestones, [arc for arc in arcs if arc.target in pending]):
        if job in pending:
            after = [moments[a.source.id][a.kind[0] == "F"] for a in incoming if not a.lag]
            moments[job.id] = (_milestone(timeline, starts[job.id], [job.release, *after]),) * 2
    return moments


def _milestone(timeline: Timeline, time: int, not_before: list[int]) -> int:
    """On the evening before, unless a release or a link puts it later."""
    evening = timeline.finish_moment(time)
    day_off = not time and not evening % DAY  # the project's start is a bare date on which nobody works
    return timeline.start_moment(time) if day_off or max(not_before) > evening else evening


def timings_of(
    outline: Outline,
    jobs: Mapping[str, Job],
    moments: Mapping[str, tuple[int, int]],
    timeline: Timeline,
    project: Project,
    starts: Mapping[str, int],
) -> dict[str, Timing]:
    """A summary spans the tasks under it."""
    spans: dict[str, tuple[int, int, int, int, str]] = {}
    for task in reversed(outline.top_down()):
        id = task.id
        if outline.is_summary(id):
            first, last, begins, ends, states = zip(*(spans[c] for c in outline.children[id]), strict=True)
            state = states[0] if len(set(states)) == 1 else STARTED
            spans[id] = min(first), max(last), min(begins), max(ends), state
        else:
            spans[id] = starts[id], project.finish(id, starts[id]), *moments[id], jobs[id].state
    timings = {}
    for id in outline.tasks:
        start, finish, began, ended, status = spans[id]
        dates = (datetime_of(began), datetime_of(ended)) if timeline.dated else (None, None)
        resumes = timeline.start(start) if status not in (PLANNED, FINISHED) and id in jobs else None
        timings[id] = Timing(start, finish, *dates, status, resumes)
    return timings
