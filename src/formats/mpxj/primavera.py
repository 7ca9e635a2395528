"""Primavera's rules, put into MS Project's terms. This works on MPXJ's objects, before they become XML."""

from __future__ import annotations

from typing import Any

from ..errors import FormatError, listed
from ..plan.model import Rule
from .java import java_class

_SPANNING = ("LEVEL_OF_EFFORT", "WBS_SUMMARY")
_RULES = {
    "START_ON": Rule.MUST_START_ON,
    "FINISH_ON": Rule.MUST_FINISH_ON,
    "MUST_START_ON": Rule.MUST_START_ON,
    "MUST_FINISH_ON": Rule.MUST_FINISH_ON,
    "START_NO_EARLIER_THAN": Rule.START_NO_EARLIER,
    "START_NO_LATER_THAN": Rule.START_NO_LATER,
    "FINISH_NO_EARLIER_THAN": Rule.FINISH_NO_EARLIER,
    "FINISH_NO_LATER_THAN": Rule.FINISH_NO_LATER,
}


def only_project(projects: list[Any]) -> Any:
    """An export also holds stubs of the projects that its links lead to, and may hold baselines."""
    exported = [project for project in projects if project.getProjectProperties().getExportFlag()] or projects
    if not exported:
        raise FormatError("the export holds no project")
    if len(exported) > 1:
        names = listed(project.getProjectProperties().getProjectID() for project in exported)
        raise FormatError(f"the export holds several projects, {names}; export one at a time")
    return exported[0]


def adapted(project: Any) -> dict[str, Any]:
    """Changes the project, and returns what the XML will lack. Tasks are given by their unique ids."""
    settings = project.getProjectProperties()
    settings.setStartDate(settings.getPlannedStart() or settings.getStartDate())
    activities = [task for task in project.getTasks() if task.getActivityType() is not None]
    if not activities:
        raise FormatError("the project has no activities")
    _drop_empty_branches(project)
    for top in project.getChildTasks():
        top.setDeadline(settings.getMustFinishBy())
    lag_calendars = _lag_calendars(activities, str(settings.getRelationshipLagCalendar().name()))
    project.getCustomFields().getOrCreate(java_class("org.mpxj.TaskField").TEXT30).setAlias("Activity ID")
    for task in activities:
        task.setText(30, task.getActivityID())
        _adapt_calendar(task)
    spanning = [task for task in activities if task.getActivityType().name() in _SPANNING]
    for task in spanning:
        task.setActive(False)
    return {
        "ids": {_uid(task): task.getActivityID() for task in project.getTasks()},
        "lag_calendars": lag_calendars,
        "constraints": {_uid(task): _further_constraints(task) for task in activities},
        "spanning": [_uid(task) for task in spanning],
        "progress_override": settings.getSchedulingProgressedActivities().name() == "PROGRESS_OVERRIDE",
    }


def _uid(entity: Any) -> str:
    return str(entity.getUniqueID())


def _drop_empty_branches(project: Any) -> None:
    """A part of the work breakdown with no activities would become a milestone."""
    for task in sorted(project.getTasks(), key=lambda task: -int(task.getOutlineLevel())):
        if task.getActivityType() is None and not task.hasChildTasks():
            project.removeTask(task)


def _lag_calendars(activities: list[Any], setting: str) -> dict[str, str | None]:
    """For each "source target" the calendar that its lags count on. Round the clock, they become elapsed."""
    calendars = {}
    for task in activities:
        for link in list(task.getPredecessors()):
            source = link.getPredecessorTask()
            if setting == "TWENTY_FOUR_HOUR":
                _make_elapsed(link)
            elif link.getLag().getDuration():
                owner = {"PREDECESSOR": source, "SUCCESSOR": task}.get(setting)
                calendar = owner and owner.getCalendar()
                calendars[f"{_uid(source)} {_uid(task)}"] = None if calendar is None else _uid(calendar)
    return calendars


def _make_elapsed(link: Any) -> None:
    if hours := link.getLag().getDuration():
        elapsed = java_class("org.mpxj.TimeUnit").ELAPSED_HOURS
        lag = java_class("org.mpxj.Duration").getInstance(float(hours), elapsed)
        source, target, kind = link.getPredecessorTask(), link.getSuccessorTask(), link.getType()
        target.removePredecessor(source, kind, link.getLag())
        target.addPredecessor(
            java_class("org.mpxj.Relation$Builder")().predecessorTask(source).type(kind).lag(lag)
        )


def _adapt_calendar(task: Any) -> None:
    """An activity works either on its own calendar or on those of its resources, never on both."""
    resources = (assignment.getResource() for assignment in task.getResourceAssignments())
    staffed = any(resource is not None and resource.getType().name() != "MATERIAL" for resource in resources)
    if task.getActivityType().name() == "RESOURCE_DEPENDENT" and staffed:
        task.setCalendar(None)
        task.setType(java_class("org.mpxj.TaskType").FIXED_UNITS)
    else:
        task.setIgnoreResourceCalendar(True)


def _further_constraints(task: Any) -> list[tuple[str, str]]:
    """The secondary constraint, and the dates that activities of other projects impose."""
    secondary = task.getSecondaryConstraintType()
    stated = [
        (secondary and _RULES.get(secondary.name()), task.getSecondaryConstraintDate()),
        (Rule.START_NO_EARLIER, task.getExternalEarlyStart()),
    ]
    return [(rule, str(when)) for rule, when in stated if rule and when is not None]
