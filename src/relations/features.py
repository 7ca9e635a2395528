"""What a project states beyond finish-to-start links, lags and release times, by name."""

from __future__ import annotations

from ..common.project import Project
from .components import components


def wider_features(project: Project) -> list[str]:
    links, activities = project.links, project.activities
    sources = {activity.id: list(activity.after) for activity in activities}
    for link in links:
        sources[link.target].append(link.source)
    features = {
        "links other than finish-to-start": any(link.kind != "FS" for link in links),
        "leads": any(link.lag < 0 for link in links),
        "maximum lags": any(link.max_lag is not None for link in links),
        "cycles": any(others or id in sources[id] for id, *others in components(sources)),
        "deadlines": any(activity.deadline is not None for activity in activities),
        "changing availability": bool(project.availability),
        "modes": any(activity.modes for activity in activities),
        "budgets": bool(project.budgets),
        "calendars": any(item.calendar for items in (activities, links) for item in items),
    }
    return [name for name, present in features.items() if present]
