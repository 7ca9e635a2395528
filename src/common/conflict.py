"""A project's own statements, in words. Some of them together make up a conflict."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from .activity import Link
from .project import Project, horizon

_NAMED = 8  # a sentence names this many activities or changes
_POINTS = {"S": "start", "F": "finish"}


class Statement(str):
    """One thing that a project demands. It is its own sentence, and says what it is about.

    `kind` is "link", "release", "deadline" or "capacity". A link has `link`, also if it was given in `after`.
    A capacity, which takes in the resource's availability, has `resource`, and its `activities` are those
    whose demands matter.
    """

    kind: str
    activities: tuple[str, ...]
    resource: str | None
    link: Link | None

    def __new__(
        cls,
        text: str,
        kind: str = "",
        activities: Sequence[str] = (),
        resource: str | None = None,
        link: Link | None = None,
    ) -> Statement:
        self = super().__new__(cls, text)
        self.kind, self.activities, self.resource, self.link = kind, tuple(activities), resource, link
        return self


@dataclass(frozen=True)
class Wording:
    """How statements name things. By default that is in the project's ids and periods."""

    activity: Callable[[str], str] = str
    start: Callable[[int], str] = str  # a time at which something starts
    finish: Callable[[int], str] = str  # a time by which something is over
    duration: Callable[[str, int], str] = lambda id, periods: str(periods)
    lag: Callable[[Link, int], str] = lambda link, periods: (
        str(periods) + (f" working period{'s' * (periods != 1)} of {link.calendar}" if link.calendar else "")
    )
    units: Callable[[str, int], str] = lambda resource, units: str(units)


def statement(
    project: Project,
    kind: str,
    activities: Sequence[str],
    resource: str | None = None,
    link: Link | None = None,
    wording: Wording | None = None,
) -> Statement:
    words = wording or Wording()
    if link is not None:
        text = _link_text(link, words)
    elif resource is not None:
        text = _capacity_text(project, resource, activities, words)
    else:
        activity = project.activity(activities[0])
        who = _with_duration(project, activity.id, words)
        if kind == "release":
            text = f"{who} cannot start before {words.start(activity.release)}"
        else:
            text = f"{who} must finish by {words.finish(activity.deadline or 0)}"
        if activity.calendar and activity.duration and not wording:
            text += f", working on the calendar {activity.calendar}"
    return Statement(text, kind, activities, resource, link)


def reworded(project: Project, statements: Iterable[Statement], wording: Wording) -> tuple[Statement, ...]:
    return tuple(statement(project, s.kind, s.activities, s.resource, s.link, wording) for s in statements)


def sentence(statements: Sequence[Statement]) -> str:
    """The statements as one sentence: what is wanted, and then what stands in its way."""
    wanted = [text for text in statements if text.kind == "deadline"]
    rest = [text for text in statements if text.kind != "deadline"]
    return ", but ".join(_listed(part, ", and ", 3 * _NAMED) for part in (wanted, rest) if part)


def only(project: Project, statements: Iterable[Statement]) -> Project:
    """The project with these statements and no others. Durations and calendars are facts, and stay."""
    listed = list(statements)
    kept = {(s.kind, s.resource, id) for s in listed for id in s.activities}
    resources = {s.resource: project.resources[s.resource] for s in listed if s.resource is not None}
    activities = [
        replace(
            a,
            needs={r: units for r, units in a.needs.items() if ("capacity", r, a.id) in kept},
            after=(),
            lags={},
            release=a.release if ("release", None, a.id) in kept else 0,
            deadline=a.deadline if ("deadline", None, a.id) in kept else None,
        )
        for a in project.activities
    ]
    # A deadline that says nothing keeps the project from being plain, where too high a demand is a misfit.
    if activities[0].deadline is None:
        activities[0] = replace(activities[0], deadline=horizon(project))
    availability = {r: changes for r, changes in project.availability.items() if r in resources}
    links = [s.link for s in listed if s.link is not None]
    return Project(resources, activities, links, availability, project.calendars)


def _link_text(link: Link, words: Wording) -> str:
    def relative(lag: int) -> str:
        return f"{words.lag(link, abs(lag))} {'before' if lag < 0 else 'after'} " if lag else ""

    who = f"{words.activity(link.target)} must {_POINTS[link.kind[1]]}"
    point = f"the {_POINTS[link.kind[0]]} of {words.activity(link.source)}"
    if link.max_lag is None:
        return f"{who} no earlier than {relative(link.lag)}{point}"
    if link.max_lag == link.lag:
        return f"{who} exactly {relative(link.lag) or 'at '}{point}"
    return f"{who} no earlier than {relative(link.lag)}{point} and no later than {relative(link.max_lag)}it"


def _capacity_text(project: Project, resource: str, ids: Sequence[str], words: Wording) -> str:
    capacity, changes = project.resources[resource], project.availability.get(resource, {})
    demands = [project.activity(id).needs[resource] for id in ids]
    who = _listed([_with_duration(project, id, words) for id in ids])
    verb = "needs" if len(ids) == 1 else "both need" if len(ids) == 2 else "all need"
    if not changes and set(demands) == {capacity} and words.units(resource, capacity) == "1":
        return f"{who} {verb} the only {resource}"
    units = _listed([words.units(resource, demand) for demand in demands])
    steps = [f"{words.units(resource, left)} from {words.start(time)}" for time, left in changes.items()]
    supply = words.units(resource, capacity) + (f" at first, then {_listed(steps)}" if steps else "")
    return f"{who} {verb.split()[-1]} {units} of {resource}, which has {supply}"


def _with_duration(project: Project, id: str, words: Wording) -> str:
    return f"{words.activity(id)} ({words.duration(id, project.activity(id).duration)})"


def _listed(items: Sequence[str], last: str = " and ", most: int = _NAMED) -> str:
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return last.join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
