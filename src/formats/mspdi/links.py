"""A file's links. Those from tasks of other projects become constraints."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

from ..errors import Faults, FormatError, shown
from ..plan.clock import Clock
from ..plan.model import Constraint, Dependency, Rule, Span, Task
from ..plan.worktime import datetime_of, moment_of
from .fields import KINDS, LAG_TICK, Lengths, choice, flag, integer, number, text, unit
from .tasks import Row


def read_links(found: Mapping[int, Row], lengths: Lengths, faults: Faults) -> Iterator[Dependency]:
    """A lag counts on the calendar of the later task, if that has one of its own."""
    for task, element in found.values():
        for link in element.findall("PredecessorLink"):
            with faults.at(task.place):
                source, kind = _source(link, found), choice(link, "Type", KINDS, 1)
                lag = _lag(link, lengths)
                yield Dependency(source.id, task.id, kind, lag, calendar=task.calendar, place=task.place)


def as_constraint(link: Dependency, source: Task, clock: Clock) -> Constraint:
    """What a link says, if its source stays on the dates that it has."""
    when = source.start if link.kind[0] == "S" else source.finish
    if when is None:
        raise FormatError(f"its predecessor {shown(source.label)} is in another project and has no dates")
    length, calendar = clock.lag(link.lag, source, link.calendar)
    rule = Rule.START_NO_EARLIER if link.kind[1] == "S" else Rule.FINISH_NO_EARLIER
    return Constraint(rule, datetime_of(calendar.shift(moment_of(when), length)))


def _source(link: Element, found: Mapping[int, Row]) -> Task:
    uid = integer(link, "PredecessorUID", -1)
    if flag(link, "CrossProject") and not (uid in found and flag(found[uid].element, "ExternalTask")):
        other = shown(text(link, "CrossProjectName") or "another project")
        raise FormatError(
            f"it waits for a task of {other}, whose dates are not in this file; make that a constraint"
        )
    if uid not in found:
        raise FormatError(
            f"its predecessor, with the UID {shown(text(link, 'PredecessorUID'))}, is not a task"
        )
    return found[uid].task


def _lag(link: Element, lengths: Lengths) -> Span:
    name, elapsed = unit(link, "LagFormat")
    if name == "%":
        return Span(number(link, "LinkLag"), name, elapsed)
    return lengths.span(round(float(number(link, "LinkLag")) * LAG_TICK), name, elapsed)
