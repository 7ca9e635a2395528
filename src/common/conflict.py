"""A project's own statements, in words. Some of them together make up a conflict."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from .activity import Activity, Link
from .project import Project, horizon, longest, modes_of

_NAMED = 8  # a sentence names this many activities or changes
_POINTS = {"S": "start", "F": "finish"}


class Statement(str):
    """One thing that a project demands. It is its own sentence, and says what it is about.

    `kind` is "link", "release", "deadline", "capacity" or "budget". A link has `link`, also if it was given
    in `after`. A capacity, which takes in the resource's availability, and a budget have their name in
    `resource`, and their `activities` are those whose demands matter.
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
    elif resource is not None and kind == "budget":
        text = _budget_text(project, resource, activities, words)
    elif resource is not None:
        text = _capacity_text(project, resource, activities, words)
    else:
        activity = project.activity(activities[0])
        who = with_duration(project, activity.id, words)
        if kind == "release":
            text = f"{who} cannot start before {words.start(activity.release)}"
        else:
            text = f"{who} must finish by {words.finish(activity.deadline or 0)}"
        if activity.calendar and longest(activity) and not wording:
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
    """The project with these statements and no others. Modes, durations and calendars are facts, and stay."""
    listed = list(statements)
    kept = {(s.kind, s.resource, id) for s in listed for id in s.activities}
    limits = {s.resource for s in listed}
    resources = {name: units for name, units in project.resources.items() if name in limits}
    budgets = {name: total for name, total in project.budgets.items() if name in limits}

    def demands(id: str, needs: Mapping[str, int]) -> dict[str, int]:
        return {r: n for r, n in needs.items() if ("budget" if r in budgets else "capacity", r, id) in kept}

    activities = [
        replace(
            a,
            needs=demands(a.id, a.needs),
            modes=tuple(replace(mode, needs=demands(a.id, mode.needs)) for mode in a.modes),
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
    return Project(resources, activities, links, availability, project.calendars, budgets)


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
    demands = [_demand(project.activity(id), resource, words) for id in ids]
    who = _listed([with_duration(project, id, words) for id in ids])
    verb = "needs" if len(ids) == 1 else "both need" if len(ids) == 2 else "all need"
    if not changes and {*demands, words.units(resource, capacity)} == {"1"}:
        return f"{who} {verb} the only {resource}"
    units = _listed(demands)
    steps = [f"{words.units(resource, left)} from {words.start(time)}" for time, left in changes.items()]
    supply = words.units(resource, capacity) + (f" at first, then {_listed(steps)}" if steps else "")
    return f"{who} {verb.split()[-1]} {units} of {resource}, which has {supply}"


def _budget_text(project: Project, budget: str, ids: Sequence[str], words: Wording) -> str:
    who, verb = _listed([words.activity(id) for id in ids]), "needs" if len(ids) == 1 else "need"
    total = words.units(budget, project.budgets[budget])
    if len(ids) > _NAMED:  # too many to match each with its demand
        least = sum(min(mode.needs.get(budget, 0) for mode in modes_of(project.activity(id))) for id in ids)
        units = f"together at least {words.units(budget, least)}"
        return f"{who} share the budget {budget!r}, which is {total}, and need {units}"
    units = _listed([_demand(project.activity(id), budget, words) for id in ids])
    return f"{who} {verb} {units} of the budget {budget!r}, which is {total}"


def _demand(activity: Activity, name: str, words: Wording) -> str:
    return _either({mode.needs.get(name, 0) for mode in modes_of(activity)}, partial(words.units, name))


def with_duration(project: Project, id: str, words: Wording) -> str:
    durations = {mode.duration for mode in modes_of(project.activity(id))}
    return f"{words.activity(id)} ({_either(durations, partial(words.duration, id))})"


def _either(values: set[int], worded: Callable[[int], str]) -> str:
    """What the modes of an activity make of a number."""
    ends = sorted({min(values), max(values)})
    return (" or " if len(values) == 2 else " to ").join(map(worded, ends))


def _listed(items: Sequence[str], last: str = " and ", most: int = _NAMED) -> str:
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return last.join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
