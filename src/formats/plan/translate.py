"""The one translation from a plan to a `Project`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ...common.activity import Activity, Link, Mode, activity_in
from ...common.checker import check
from ...common.project import Project
from ...common.values import MAX_ACTIVITIES, InvalidProject
from ..errors import Faults, FormatError, check_limit
from .arcs import Arc, without_the_past
from .clock import Clock
from .jobs import FINISHED, STARTED, Job, jobs_of
from .model import Plan, Task
from .network import Network
from .notes import notes_on
from .options import Options
from .outline import Outline
from .overrides import applied
from .supply import Supply, supply_of
from .timeline import Timeline, timeline_of
from .translation import Translation, carry


def translate(original: Plan, options: Options | None = None) -> Project:
    """The project that the plan means. It carries its `Translation`. Raises `FormatError` with all faults."""
    options = options or Options()
    plan, faults = applied(original, options), Faults()
    outline, clock = Outline(plan.tasks, faults), Clock(plan)
    faults.refuse()
    if not outline.tasks:
        raise FormatError(f"the project has no activities{': every task is inactive' * bool(plan.tasks)}")
    check_limit(len(outline.tasks) - len(outline.children) + 1, MAX_ACTIVITIES, "activities")
    by_id = jobs_of(plan, outline, clock, faults)
    supply = supply_of(plan, clock, list(by_id.values()), faults)
    network = Network(plan, outline, clock, by_id, faults)
    faults.refuse()
    arcs = without_the_past(list(by_id.values()), network.arcs, clock.origin) + network.take_markers()
    jobs = list(by_id.values())
    timeline = timeline_of(clock, jobs, arcs, supply.turns())
    due = [(job.id, job.deadline) for job in jobs if job.state != FINISHED]
    deadlines = {id: timeline.periods(moment) for id, moment in due if moment is not None}
    try:
        project, held = _holding_started(_project(jobs, arcs, supply, timeline, deadlines), jobs)
    except InvalidProject as error:
        task = outline.tasks.get(error.activity or "")
        cause, cycle, ids = str(error).partition("form a cycle: ")
        names = (outline.tasks[id].label if id in outline.tasks else id for id in ids.split(" -> "))
        raise FormatError(
            cause + cycle + " -> ".join(names), task.place if task else "", error.activity
        ) from None
    floors: dict[str, int] = defaultdict(int)
    for job, moment in network.floors:
        floors[job.id] = max(floors[job.id], timeline.periods(moment))
    certain = {_link(arc, timeline) for arc in arcs if not arc.guessed} if _guesses(arcs) else set()
    translation = Translation(
        outline,
        timeline,
        by_id,
        supply.scales,
        original,
        options,
        plan,
        project,
        arcs,
        notes=[*plan.notes, *notes_on(plan, outline, clock, jobs), *plan.ignored],
        deadlines=deadlines,
        held=held,
        guessed=frozenset(_link(arc, timeline) for arc in _guesses(arcs)) - certain,
        floors=dict(floors),
    )
    if translation.guessed:
        translation.notes.append(
            "a link from a summary's start, or to its finish, was given to the task that is first, or last, "
            "with resources ignored; the lower bound does not rely on that choice"
        )
    return carry(project, translation)


def _guesses(arcs: Sequence[Arc]) -> list[Arc]:
    return [arc for arc in arcs if arc.guessed]


def _project(
    jobs: Sequence[Job], arcs: Sequence[Arc], supply: Supply, timeline: Timeline, deadlines: dict[str, int]
) -> Project:
    """Finish-to-start links take the short form where they can, which keeps an ordinary plan plain."""
    lags: dict[str, dict[str, int]] = defaultdict(dict)
    links: dict[Link, None] = {}
    for arc in arcs:
        waits = arc.lag and (arc.lag < 0 or arc.calendar in timeline.calendars)
        if arc.kind != "FS" or arc.max_lag is not None or waits or arc.guessed:
            links[_link(arc, timeline)] = None
        else:
            before, source = lags[arc.target.id], arc.source.id
            before[source] = max(arc.lag // timeline.period, before.get(source, 0))
    availability = {
        name: {timeline.periods(moment): units for moment, units in changes.items()}
        for name, changes in supply.changes.items()
    }
    activities = [_activity(job, lags[job.id], deadlines.get(job.id), supply, timeline) for job in jobs]
    return Project(
        supply.capacities,
        activities,
        links.keys(),
        availability,
        dict(timeline.calendars.values()),
        supply.budgets,
    )


def _link(arc: Arc, timeline: Timeline) -> Link:
    most = None if arc.max_lag is None else arc.max_lag // timeline.period
    calendar = timeline.calendar_name(arc.calendar) if arc.lag or most is not None else None
    return Link(arc.source.id, arc.target.id, arc.kind, arc.lag // timeline.period, most, calendar)


def _activity(
    job: Job, lags: dict[str, int], deadline: int | None, supply: Supply, timeline: Timeline
) -> Activity:
    task = job.task
    name = task.name if task else ""
    if job.began is not None and job.ended is not None:  # it holds nothing, and nothing waits for it
        start, finish = (max(timeline.periods(moment), 0) for moment in (job.began, job.ended))
        spent = supply.spent(task, task.all_ways[0]) if task else {}
        return Activity(job.id, finish - start, spent, release=start, name=name)
    return activity_in(
        job.id,
        _modes(job, task, supply, timeline.period) if task else [Mode(0)],
        release=timeline.periods(job.release),
        lags=lags,
        name=name,
        deadline=deadline,
        calendar=timeline.calendar_name(job.calendar) if job.work else None,
    )


def _modes(job: Job, task: Task, supply: Supply, period: int) -> list[Mode]:
    """One for each way, unless none of them differ in anything that is levelled."""
    ways = zip(job.works or [job.work], task.all_ways, strict=False)
    modes = [Mode(work // period, supply.needs(task, way), way.name) for work, way in ways]
    alike = all((mode.duration, mode.needs) == (modes[0].duration, modes[0].needs) for mode in modes)
    return modes[:1] if alike else modes


def _holding_started(project: Project, jobs: Sequence[Job]) -> tuple[Project, dict[str, int]]:
    """Fixes the rest of each started task at the status date, unless they overload a resource together."""
    starts = {}
    for job in jobs:
        if job.state == STARTED and not job.waits:
            a = project.activity(job.id)
            starts[a.id] = project.calendars[a.calendar].resume(a.release) if a.calendar else a.release
    overloads = [v for v in check(project, starts) if v.kind == "resource"] if starts else []
    free = {id for violation in overloads for id in violation.activities}
    held = {id: project.finish(id, start) for id, start in starts.items() if id not in free}
    if not held:
        return project, held
    activities = [
        replace(a, deadline=held[a.id] if a.deadline is None else min(held[a.id], a.deadline))
        if a.id in held
        else a
        for a in project.activities
    ]
    return replace(project, activities=tuple(activities)), held
