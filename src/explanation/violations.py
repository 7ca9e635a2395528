"""What the checker finds, in the planner's terms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..common.activity import Link
from ..common.checker import InfeasibleSchedule, Schedule, Violation, feasible_schedule, known_modes
from ..common.conflict import Statement
from ..common.phrases import first_few
from ..common.project import Modes, Project, all_links, modes_of
from ..formats.plan import translation_of
from .terms import Terms

_NAMED = 12


def in_planners_terms(
    project: Project, violations: Sequence[Violation], modes: Modes | None = None
) -> list[Violation]:
    """Only the messages change, and only for a project that was read from a planner's file."""
    translation = translation_of(project)
    if not (violations and translation and translation.plan.source.format):
        return list(violations)
    wording = _Wording(project, known_modes(project, modes))
    return [replace(violation, message=wording.message(violation)) for violation in violations]


def admitted(project: Project, starts: Mapping[str, int], modes: Modes | None) -> tuple[Project, Schedule]:
    """The project that a given schedule is judged by, and that schedule. Raises `InfeasibleSchedule`."""
    translation = translation_of(project)
    project = translation.admitting(project, starts, modes) if translation else project
    try:
        return project, feasible_schedule(project, starts, modes)
    except InfeasibleSchedule as error:
        raise InfeasibleSchedule(in_planners_terms(project, error.violations, modes)) from None


class _Wording:
    def __init__(self, project: Project, modes: Modes) -> None:
        self._project, self._modes, self._terms = project, modes, Terms(project)
        self._links: dict[tuple[str, ...], list[Link]] = defaultdict(list)
        for link in all_links(project):
            self._links[link.source, link.target].append(link)

    def message(self, violation: Violation) -> str:
        terms, kind, ids = self._terms, violation.kind, violation.activities
        time, amount = violation.time or 0, violation.amount or 0
        if kind == "missing":
            return f"{terms.name(ids[0])} has no start"
        if kind in ("resource", "budget"):
            return self._overload(violation.resource or "", ids, violation.time, amount)
        if kind == "calendar":
            calendar = self._project.activity(ids[0]).calendar
            resumes = f"work resumes at {terms.start(time + amount)}"
            return f"{terms.name(ids[0])} starts at {terms.start(time)}, in a break of {calendar}: {resumes}"
        if kind == "release":
            limit = (
                f"its release time {terms.start(time + amount)}" if time + amount else "the project's start"
            )
            early = f"{terms.length(time, time + amount)} before {limit}"
            return f"{terms.name(ids[0])} starts at {terms.start(time)}, {early}"
        if kind == "precedence":
            return self._broken(violation, f"{terms.length(time, time + amount)} too early")
        if kind in ("deadline", "max_lag"):
            return self._broken(violation, f"{terms.length(time - amount, time)} too late")
        return violation.message

    def _broken(self, violation: Violation, by: str) -> str:
        ids = violation.activities
        if len(ids) == 1:
            broken = [Statement("", violation.kind, ids)]
        else:
            broken = [Statement("", "link", ids, link=link) for link in self._links[ids]]
        rules = self._terms.translation.reworded(self._project, broken)
        return f"{', and '.join(rules)}, but is {by}"

    def _overload(self, resource: str, ids: Sequence[str], time: int | None, excess: int) -> str:
        """A budget has no `time`."""
        terms = self._terms
        load = sum(modes_of(self._project.activity(id))[self._modes.get(id, 0)].needs[resource] for id in ids)
        names = first_few(ids, _NAMED, terms.name)
        by = terms.units(resource, excess)
        fault = f"overspent by {by}" if time is None else f"overloaded by {by} from {terms.start(time)}"
        return (
            f"{resource} is {fault}: {names} need{'s' * (len(ids) == 1)} {terms.units(resource, load)}, "
            f"and the {'budget' if time is None else 'capacity'} is "
            f"{terms.units(resource, load - excess)}"
        )
