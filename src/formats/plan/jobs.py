"""The tasks that are work, each with its window and its progress, in seconds and moments."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..errors import Faults, FormatError, shown
from .clock import Clock
from .model import Constraint, Plan, Rule, Span, Task
from .outline import Outline
from .worktime import ALWAYS, WorkingTime

PLANNED, STARTED, FINISHED = "planned", "started", "finished"
POINTS = {"S": "start", "F": "finish"}

_RELEASES = {Rule.MUST_START_ON, Rule.MUST_FINISH_ON, Rule.START_NO_EARLIER, Rule.FINISH_NO_EARLIER}
_DEADLINES = {Rule.MUST_START_ON, Rule.MUST_FINISH_ON, Rule.START_NO_LATER, Rule.FINISH_NO_LATER}
ON_FINISH = {Rule.MUST_FINISH_ON, Rule.FINISH_NO_EARLIER, Rule.FINISH_NO_LATER}
_FOR_SUMMARIES = {Rule.START_NO_EARLIER, Rule.FINISH_NO_LATER}


class _Limit(NamedTuple):
    rule: Rule
    moment: int


@dataclass(eq=False, slots=True)
class Job:
    """What becomes one activity. `task` is None for a milestone that only gathers links or a date."""

    id: str
    task: Task | None
    release: int
    calendar: WorkingTime = ALWAYS
    work: int = 0  # what is left of it, in its longest way
    deadline: int | None = None
    due: _Limit | None = None  # the constraint behind the deadline
    state: str = PLANNED
    began: int | None = None  # known for all that are not planned once `earliest` has run
    ended: int | None = None
    waits: bool = False  # it is started, but an unfinished predecessor may hold up the rest
    works: tuple[int, ...] = ()  # of each of its task's ways, if it has that choice
    # With ways of different lengths, a latest start is no deadline and an earliest finish is no release.
    # Each goes to a milestone that is linked to that point.
    markers: dict[str, Job] = field(default_factory=dict)

    @property
    def uneven(self) -> bool:
        """Whether its length depends on the way in which it is done."""
        return len(set(self.works)) > 1

    def not_before(self, point: str, moment: int) -> None:
        """`point` is "S" for its start or "F" for its finish."""
        if point == "F" and self.uneven:
            worked_until = self.calendar.shift(self.start_for(point, moment), self.work)
            self._marker(point).not_before("S", worked_until)
        else:
            self.release = max(self.release, self.start_for(point, moment))

    def not_after(self, point: str, moment: int, due: _Limit | None = None) -> None:
        if point == "S" and self.uneven:
            self._marker(point).not_after("F", self.calendar.resume(moment), due)
            return
        finish = moment if point == "F" else self.calendar.shift(moment, self.work)
        if self.deadline is None or finish < self.deadline:
            self.deadline, self.due = finish, due

    def start_for(self, point: str, moment: int) -> int:
        return moment if point == "S" else self.calendar.shift(moment, -self.work)

    def is_past(self, point: str) -> bool:
        return self.state == FINISHED or (self.state == STARTED and point == "S")

    def _marker(self, point: str) -> Job:
        return self.markers.setdefault(point, Job(f"{POINTS[point]} of {self.id}", None, 0))


def jobs_of(plan: Plan, outline: Outline, clock: Clock, faults: Faults) -> dict[str, Job]:
    """In the file's order. A summary's release and deadline hold for all the tasks under it."""
    status = status_moment(plan, clock)
    inherited: dict[str | None, list[_Limit]] = {None: []}
    jobs = {}
    for task in outline.top_down():
        with faults.at(task.place):
            limits = inherited.get(task.parent, []) + _limits(task, outline.is_summary(task.id), clock)
            if outline.is_summary(task.id):
                inherited[task.id] = limits
            else:
                jobs[task.id] = _job(task, limits, clock, status)
    return {id: jobs[id] for id in outline.tasks if id in jobs}


def status_moment(plan: Plan, clock: Clock) -> int | None:
    return (
        None if plan.status_date is None else max(clock.moment(plan.status_date, finish=False), clock.origin)
    )


def _limits(task: Task, summary: bool, clock: Clock) -> list[_Limit]:
    stated = [c for c in task.constraints if c.rule is not Rule.AS_LATE_AS_POSSIBLE]
    if task.deadline is not None:
        stated.append(Constraint(Rule.FINISH_NO_LATER, task.deadline))
    if task.pinned and not summary:
        stated.append(Constraint(Rule.MUST_START_ON, task.start))
    elif task.manual and task.start:
        stated.append(Constraint(Rule.START_NO_EARLIER, task.start))
    limits = []
    for rule, when in stated:
        if when is None:
            what = "Priority 1000, which fixes it in time," if task.pinned else f"the constraint {rule}"
            raise FormatError(f"{shown(task.label)} has {what} but no date", activity=task.id)
        if summary and rule not in _FOR_SUMMARIES:
            raise FormatError(
                f"the summary {shown(task.label)} cannot have {rule}; put that on a task under it"
            )
        limits.append(_Limit(rule, clock.moment(when, finish=rule in ON_FINISH)))
    return limits


def _job(task: Task, limits: list[_Limit], clock: Clock, status: int | None) -> Job:
    works = tuple(clock.seconds(way.duration) for way in task.all_ways)
    if min(works) < 0:
        raise FormatError(f"the duration of {shown(task.label)} is negative", activity=task.id)
    job = Job(
        task.id, task, clock.origin, _calendar(task, clock) if any(works) else clock.working, max(works)
    )
    if status is not None:
        _take_progress(job, task, clock, status)
    if task.ways and job.state == PLANNED:
        job.works = works
    for rule, moment in limits:
        point = "F" if rule in ON_FINISH else "S"
        if rule in _RELEASES and job.state == PLANNED:
            job.not_before(point, moment)
        if rule in _DEADLINES and (point == "F" or job.state == PLANNED):
            job.not_after(point, moment, _Limit(rule, moment))
    return job


def _calendar(task: Task, clock: Clock) -> WorkingTime:
    spans = [way.duration for way in task.ways if way.duration.amount]
    if len({span.elapsed for span in spans}) > 1:
        raise FormatError(f"the modes of {shown(task.label)} mix elapsed and working time", activity=task.id)
    return clock.calendar_of(replace(task, duration=spans[0]) if spans else task)


def _take_progress(job: Job, task: Task, clock: Clock, status: int) -> None:
    """The file's own dates stand in for actual ones, as far as they are past."""
    job.release = status
    if not (task.complete or task.actual_start or task.actual_finish):
        return
    if began := task.actual_start or task.start:
        job.began = clock.moment(began, finish=False)
        if not task.actual_start and job.began >= status:
            job.began = None
    share = Span(task.duration.amount * (1 - task.complete), *task.duration[1:])
    left = clock.seconds(task.remaining if task.remaining and task.remaining.amount else share)
    if task.actual_finish or task.complete >= 1 or left <= 0:
        job.state = FINISHED
        if task.actual_finish:
            job.ended = clock.moment(task.actual_finish, finish=True)
        elif task.finish and job.began is not None:
            job.ended = max(min(clock.moment(task.finish, finish=True), status), job.began)
        return
    if job.began is None:
        job.began = max(job.calendar.shift(status, min(left - job.work, 0)), clock.origin)
    job.state, job.work, job.release = STARTED, left, max(status, job.began)
