"""A plan with the planner's options applied."""

from __future__ import annotations

from dataclasses import replace

from ..cells import Names
from ..errors import FormatError, listed, shown
from .model import DAY, OFFICE_HOURS, Hours, Plan, Resource, Week, WorkCalendar
from .options import EVERY_NAME, Options
from .public_holidays import public_holidays


def applied(plan: Plan, options: Options) -> Plan:
    """A copy of the plan as the options change it. It shares the tasks and links."""
    plan = replace(
        plan,
        start=options.start_date or plan.start,
        status_date=options.status_date or plan.status_date,
        resources=_resources(plan.resources, options),
        notes=list(plan.notes),
        ignored=list(plan.ignored),
    )
    dated = {
        "--holiday": options.holidays,
        "--holidays": options.countries,
        "--away": options.away,
        "a status date": plan.status_date,
    }
    if plan.start is None and (needy := next((what for what, given in dated.items() if given), None)):
        raise FormatError(f"{needy} needs the project's start; give it with --start-date")
    usual, week = plan.calendar.week, _week(plan, options)
    days_off = [
        *options.holidays,
        *(day for code in options.countries for day in public_holidays(code, plan)),
    ]

    def changed(calendar: WorkCalendar) -> WorkCalendar:
        return WorkCalendar(week if calendar.week == usual else calendar.week, calendar.exceptions + days_off)

    plan.calendar = changed(plan.calendar)
    plan.calendars = {name: changed(calendar) for name, calendar in plan.calendars.items()}
    return plan


def _week(plan: Plan, options: Options) -> Week:
    """The project's working week. Sets the plan's hours per day to go with it."""
    week = plan.calendar.week
    if options.hours_per_day and plan.source.format in ("", "table"):
        plan.hours_per_day = options.hours_per_day
        week = tuple(hours and _working_day(int(plan.hours_per_day * 3600)) for hours in week)
    elif options.hours_per_day not in (None, plan.hours_per_day):
        plan.notes.append("--hours-per-day was not used, because the file has its own working hours")
    if options.workweek:
        usual = next(filter(None, week), OFFICE_HOURS)
        week = tuple((hours or usual) if day in options.workweek else () for day, hours in enumerate(week))
    return week


def _working_day(seconds: int) -> Hours:
    """Office hours, made shorter or longer. A day too long for those has no break, and ends at midnight."""
    (morning, noon), (afternoon, _) = OFFICE_HOURS
    evening = afternoon + seconds - (noon - morning)
    if evening <= afternoon:
        return ((morning, morning + seconds),)
    return ((morning, noon), (afternoon, evening)) if evening <= DAY else ((DAY - seconds, DAY),)


def _resources(resources: list[Resource], options: Options) -> list[Resource]:
    changed = {resource.name: replace(resource) for resource in resources}
    names = Names(changed)

    def named(cited: str, what: str) -> Resource:
        if (name := names.find(cited)) is None:
            known = f"its resources are {listed(changed)}" if changed else "it has none"
            raise FormatError(f"{what} is given for {shown(cited)}, an unknown resource; {known}")
        return changed[name]

    for cited, units in options.capacities.items():
        if cited != EVERY_NAME or cited in changed:
            resource = named(cited, "a capacity")
            resource.capacity, resource.availability = units, []
    for resource in changed.values():
        if resource.capacity is None and not resource.availability:
            resource.capacity = options.capacities.get(EVERY_NAME)
    for cited, days in options.away.items():
        resource = named(cited, "time away")
        resource.away = [*resource.away, *days]
    return list(changed.values())
