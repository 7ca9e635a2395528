"""A plan for a project that came from no planner's file, so that it can have dates too."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import cache

from ...common.activity import Activity
from ...common.project import Project, all_links, longest, modes_of
from ..errors import Faults, FormatError
from .arcs import Arc
from .clock import Clock
from .jobs import Job
from .model import Constraint, Dependency, Plan, Resource, Rule, Span, Task, Way
from .options import Options, parse_date
from .outline import Outline
from .overrides import applied
from .timeline import Timeline
from .translate import translate
from .translation import Translation, carry, translation_of


def translation_for(project: Project, start_date: date | str | None = None) -> Translation:
    """The project's translation, or one in which each period is a working day.

    `start_date` dates a plan that has no start, or moves one whose periods do not depend on it.
    """
    start = None if start_date is None else parse_date(start_date)
    known = translation_of(project)
    if known is None:
        return as_it_stands(project, Options(start_date=start))
    if start in (None, known.plan.start):
        return known
    moved = translation_of(translate(known.original, replace(known.options, start_date=start)))
    assert moved
    if moved.project != known.project:
        raise ValueError(
            f"the plan was levelled for a start on {known.plan.start}, and its dates and days off would fall "
            f"differently from {start}; read it with that start_date and solve it again"
        )
    return moved


def plan_of(project: Project) -> Plan:
    """The project as a plan, without its calendars and changes of availability."""

    @cache
    def periods(count: int) -> Span:
        return Span(Fraction(count), "periods")

    units = cache(Fraction)

    def task(a: Activity) -> Task:
        ways = [
            Way(periods(m.duration), {r: units(n) for r, n in m.needs.items()}, m.name) for m in modes_of(a)
        ]
        return Task(
            a.id,
            a.name,
            ways[0].duration,
            demands=ways[0].demands,
            constraints=[Constraint(Rule.START_NO_EARLIER, periods(a.release))] if a.release else [],
            deadline=None if a.deadline is None else periods(a.deadline),
            ways=ways if a.modes else [],
        )

    links = [
        Dependency(
            k.source, k.target, k.kind, periods(k.lag), None if k.max_lag is None else periods(k.max_lag)
        )
        for k in all_links(project)
    ]
    resources = [Resource(name, units(count)) for name, count in project.resources.items()]
    resources += (Resource(name, Fraction(total), "budget") for name, total in project.budgets.items())
    return Plan(tasks=list(map(task, project.activities)), links=links, resources=resources)


def as_it_stands(project: Project, options: Options) -> Translation:
    """A translation that leaves the project as it is, and only gives its periods dates."""
    if options.away or options.status_date:
        raise FormatError(
            "--away and --status-date need a project without calendars or changing availability"
        )
    original = plan_of(project)
    plan = applied(original, options)
    clock = Clock(plan)
    timeline = Timeline(clock, clock.working, clock.seconds(Span(Fraction(1), "periods")), {})
    jobs = {}
    for task, a in zip(plan.tasks, project.activities, strict=True):
        release = timeline.start_moment(a.release)
        works = tuple(mode.duration * timeline.period for mode in a.modes)
        jobs[a.id] = Job(a.id, task, release, clock.working, longest(a) * timeline.period, works=works)
    arcs = [
        Arc(jobs[k.source], jobs[k.target], k.kind, int(k.lag.amount) * timeline.period, clock.working)
        for k in original.links
    ]
    deadlines = {a.id: a.deadline for a in project.activities if a.deadline is not None}
    outline, scales = Outline(plan.tasks, Faults()), dict.fromkeys([*project.resources, *project.budgets], 1)
    return Translation(outline, timeline, jobs, scales, original, options, plan, project, arcs, [], deadlines)


def with_options(project: Project, options: Options) -> Project:
    """The project, carrying what the planner's options say of it."""
    if (options.away or options.status_date) and not (project.calendars or project.availability):
        return translate(plan_of(project), options)
    return carry(project, as_it_stands(project, options))
