"""The constraints that make MS Project leave each task where levelling put it.

It starts a task as soon as its links and its constraint allow. So a task needs a new constraint unless one of
those is sure to hold it just there. A constraint too many costs nothing, and one too few moves the task.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ..plan.clock import Clock
from ..plan.jobs import ON_FINISH
from ..plan.model import Dependency, Plan, Rule, Task
from ..plan.outline import Outline
from ..plan.worktime import WorkingTime, moment_of
from .editing import put
from .fields import RULE_CODES, RULES, integer, moment, moment_at

_FIXED = (Rule.MUST_START_ON, Rule.MUST_FINISH_ON)
_EARLIEST = (Rule.START_NO_EARLIER, Rule.FINISH_NO_EARLIER)
_LATEST = (Rule.START_NO_LATER, Rule.FINISH_NO_LATER)


class Place(NamedTuple):
    """When a task runs, in moments. It is `steady` if its work leaves no doubt about its length."""

    begins: int
    ends: int
    steady: bool

    def point(self, letter: str) -> int:
        return self.begins if letter == "S" else self.ends


class Anchors:
    """`plan` has the links that the document has. `places` go by id."""

    def __init__(self, plan: Plan, outline: Outline, clock: Clock, places: Mapping[str, Place]) -> None:
        self._clock, self._places, self._outline = clock, places, outline
        self._links: dict[str, list[Dependency]] = defaultdict(list)
        self._pairs = Counter((link.source, link.target) for link in plan.links)
        self._tasks = {task.id: task for task in plan.tasks}
        self._calendars = cache(self._calendars_of)
        self._sure: dict[str, bool] = {}
        for link in plan.links:
            if link.source in places:
                self._links[link.target].append(link)

    def hold(self, task: Task, element: Element) -> Rule | None:
        """Gives the task a constraint if it needs one, and returns that."""
        rule, when = RULES.get(integer(element, "ConstraintType")), moment(element, "ConstraintDate")
        letter = "F" if rule in ON_FINISH else "S"
        lead = self._lead(task, letter, moment_of(when)) if when else (0, 0)
        exact = lead == (0, 0) and self._is_sure(task.id, letter)
        if rule in _FIXED and exact:
            return None
        driven, pushed = self._by_links(task)
        pushed = pushed or self._is_out_of_hours(task)
        if rule in _EARLIEST:
            driven = driven or exact
        elif driven is None and len(task.constraints) == bool(rule):  # nothing of another project holds it
            driven = self._lead(task, "S", self._clock.origin) == (0, 0)
        spoiled = rule in (Rule.AS_LATE_AS_POSSIBLE, *_FIXED) or (rule in _LATEST and lead[1] > 0)
        if driven and not (pushed or spoiled):
            return None
        if when and rule in (*_LATEST, *_FIXED):
            self._as_deadline(task, element, letter, moment_of(when))
        new = Rule.MUST_START_ON if pushed else Rule.START_NO_EARLIER
        put(element, ConstraintType=RULE_CODES[new], ConstraintDate=moment_at(self._places[task.id].begins))
        return new

    def _as_deadline(self, task: Task, element: Element, letter: str, latest: int) -> None:
        if letter == "S":
            latest = self._clock.calendar_of(task).shift(latest, self._clock.seconds(task.duration))
        stated = moment(element, "Deadline")
        put(element, Deadline=min(moment_at(latest), stated or moment_at(latest)))

    def _by_links(self, task: Task) -> tuple[bool | None, bool]:
        """Whether a link holds the task where it is, or None without links, and whether one pushes it on."""
        driven, pushed = None, False
        for id in (task.id, *self._outline.above(task.id)):
            for link in self._links.get(id, ()):
                leads = list(self._leads_on(link, task))
                tight = not any(leads) and self._is_sure(task.id, link.kind[1]) and self._counts(link)
                driven, pushed = driven or tight, pushed or min(leads) < 0
        return driven, pushed

    def _leads_on(self, link: Dependency, task: Task) -> Iterator[int]:
        """By how much the task is later than the link asks, in each way that a scheduler may count that."""
        source, target = self._tasks[link.source], self._tasks[link.target]
        lag, calendar = self._clock.lag(
            link.lag, source, target.calendar
        )  # whichever calendar we counted it on
        point = self._places[link.source].point(link.kind[0])
        yield from self._lead(task, link.kind[1], calendar.shift(point, lag))
        if link.kind[1] == "F":  # MPXJ takes the duration off before it adds the lag
            length, begins = self._clock.seconds(task.duration), self._places[task.id].begins
            for own in self._calendars(task.id):
                yield own.worked(begins) - own.worked(calendar.shift(own.shift(point, -length), lag))

    def _is_out_of_hours(self, task: Task) -> bool:
        """Elapsed time may start a task then, and MPXJ's scheduler would have it wait for the morning."""
        begins, ends, _ = self._places[task.id]
        if begins < ends and not task.duration.elapsed:
            return False
        calendar = self._clock.calendar(task.calendar)
        worked = calendar.worked(begins)
        return begins != calendar.start(worked) and (begins < ends or begins != calendar.finish(worked))

    def _counts(self, link: Dependency) -> bool:
        """MS Project keeps only one link between two tasks, and has its own rules for summaries' starts."""
        of_summary = self._outline.is_summary(link.source) and (link.kind[0] == "S" or link.lag.unit == "%")
        alone = self._pairs[link.source, link.target] == 1
        usual = link.lag[1:] != ("%", True)
        return alone and usual and not of_summary and self._is_sure(link.source, link.kind[0])

    def _is_sure(self, id: str, letter: str) -> bool:
        """Whether this point of a task is where we have it, once its start is."""
        if letter == "F" and id not in self._sure:
            self._sure[id] = all(self._has_its_length(leaf) for leaf in self._outline.leaves(id))
        return letter == "S" or self._sure[id]

    def _has_its_length(self, id: str) -> bool:
        task, place = self._tasks[id], self._places[id]
        length = self._clock.seconds(task.duration)
        return place.steady and self._lead(task, "F", place.begins) == (length, length)

    def _lead(self, task: Task, letter: str, since: int) -> tuple[int, int]:
        """The working time from a moment to a point of the task: the least and the most, by its calendars."""
        point = self._places[task.id].point(letter)
        leads = [calendar.worked(point) - calendar.worked(since) for calendar in self._calendars(task.id)]
        return min(leads), max(leads)

    def _calendars_of(self, id: str) -> set[WorkingTime]:
        """Where a task's resources work at different times, MS Project lets each go its own pace."""
        clock, task = self._clock, self._tasks[id]
        if task.duration.elapsed:
            return {clock.calendar_of(task)}
        own = [clock.calendar(task.calendar)] if task.calendar else []
        return {*own, *clock.resource_calendars(task)} or {clock.working}
