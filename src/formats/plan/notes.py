"""What the translation left out or decided, in sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...common.phrases import counted
from ..errors import listed
from .clock import Clock
from .jobs import FINISHED, STARTED, Job
from .model import Plan, Rule, Task
from .outline import Outline
from .words import labels


def notes_on(plan: Plan, outline: Outline, clock: Clock, jobs: Sequence[Job]) -> Iterator[str]:
    tasks = list(outline.tasks.values())
    summaries = [task for task in tasks if outline.is_summary(task.id)]
    work = [(job, job.task) for job in jobs if job.task]
    away = {resource.name for resource in plan.resources if resource.away}
    about: dict[str, list[Task]] = {
        "inactive tasks were left out with their links": [t for t in plan.tasks if t.id in outline.inactive],
        "the resources of summaries were left out": [task for task in summaries if task.demands],
        "Priority 1000 does not fix a summary in time": [task for task in summaries if task.pinned],
        "manually scheduled tasks start no earlier than the file has them": [
            task for task in tasks if task.manual and task.start and not task.pinned
        ],
        "As Late As Possible tasks were scheduled like any other": [
            task for task in tasks if any(c.rule is Rule.AS_LATE_AS_POSSIBLE for c in task.constraints)
        ],
        "tasks pause while one of their resources is away, and keep the others meanwhile": [
            task for job, task in work if job.state != FINISHED and job.work and _pauses(task, clock)
        ],
        "a resource that is one of a choice is picked only if it is not away during the task": [
            task
            for job, task in work
            if job.works and not away.isdisjoint({*task.may_need} - {*task.must_need})
        ],
        "finished tasks missed their deadlines": [
            task for job, task in work if job.ended and job.deadline and job.ended > job.deadline
        ],
    }
    yield from (f"{note}: {labels(found)}" for note, found in about.items() if found)
    used = {name for _, task in work for name in task.may_need}
    if others := [r.name for r in plan.resources if r.kind in ("material", "cost") and r.name in used]:
        yield f"material and cost resources are not levelled: {listed(others)}"
    if plan.status_date:
        finished, started = (sum(job.state == state for job, _ in work) for state in (FINISHED, STARTED))
        yield (
            f"at the status date, {plan.status_date:%Y-%m-%d}, {counted(finished, 'task is', 'tasks are')} "
            f"finished and {started:,} under way; nothing else starts before it"
        )
    elif any(task.complete or task.actual_start or task.actual_finish for _, task in work):
        yield "progress was not used: the whole plan is scheduled afresh; --status-date D would keep it"


def _pauses(task: Task, clock: Clock) -> bool:
    """Whether its resources work at different times, or one has been given days off."""
    calendars = clock.resource_calendars(task)
    return not task.duration.elapsed and (len(set(calendars)) > 1 or clock.has_days_off(task))
