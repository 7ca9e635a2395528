"""A file's resources, and the assignments that make them demands."""

from __future__ import annotations

from collections import defaultdict
from datetime import datetime
from xml.etree.ElementTree import Element

from ..errors import Faults, FormatError
from ..plan.model import Availability, Resource
from .calendars import Calendars, unique
from .document import rows
from .fields import amount, choice, flag, integer, moment, seconds, text

EDITED_CONTOUR = 8  # work that was spread by hand, or a task that is split

_KINDS = {0: "material", 1: "work", 2: "cost"}
_FOR_EVER = {(2049, 12, 31), (2149, 12, 31)}  # the last days that MS Project knows, before 2013 and since
_ROUNDING = 60  # seconds of work


def resource_rows(root: Element) -> dict[int, Element]:
    """By UID, without empty rows and the nameless one that stands for nobody."""
    found: dict[int, Element] = {}
    for row in rows(root, "Resource"):
        uid = integer(row, "UID")
        wanted = not flag(row, "IsNull") and (
            uid > 0 or (uid == 0 and integer(row, "ID", 1) and text(row, "Name"))
        )
        if wanted and found.setdefault(uid, row) is not row:
            raise FormatError(f"two resources have the UID {uid}")
    return found


def assignment_rows(root: Element) -> dict[int, list[Element]]:
    """By the UID of their task."""
    found = defaultdict(list)
    for row in rows(root, "Assignment"):
        found[integer(row, "TaskUID", -1)].append(row)
    return found


def read_resources(root: Element, calendars: Calendars, faults: Faults) -> dict[int, Resource]:
    elements = resource_rows(root)
    names = unique({uid: text(row, "Name") or f"Resource {uid}" for uid, row in elements.items()})
    assigned = {integer(row, "ResourceUID", -1) for row in rows(root, "Assignment")}
    resources = {}
    for uid, row in elements.items():
        resources[uid] = resource = Resource(names[uid], uid=str(uid), place=f"resource {names[uid]}")
        with faults.at(resource.place):
            costs = flag(row, "IsCostResource") or flag(row, "IsBudget")
            resource.kind = "cost" if costs else choice(row, "Type", _KINDS, 1)
            if resource.kind == "work":
                resource.capacity = amount(row, "MaxUnits", 1)
                resource.availability = availability_of(row)
                resource.calendar = calendars.cited_by(row) if uid in assigned else None
    return resources


def is_even(assignment: Element, duration: int) -> bool:
    """Whether the resource works at the assignment's units from the task's start to its finish."""
    if (
        integer(assignment, "WorkContour")
        or integer(assignment, "Delay")
        or integer(assignment, "LevelingDelay")
    ):
        return False
    work, units = seconds(assignment, "Work"), float(amount(assignment, "Units", 1))
    return not work or abs(work - units * duration) <= _ROUNDING + duration / 10_000


def availability_of(row: Element) -> list[Availability]:
    listed = [(period, "AvailableUnits") for period in rows(row, "AvailabilityPeriod")] or [(row, "MaxUnits")]
    periods = [
        Availability(moment(period, "AvailableFrom"), _last(period), amount(period, units, 1))
        for period, units in listed
    ]
    if any(first and last and last < first for first, last, _ in periods):
        raise FormatError("a period of availability ends before it begins")
    return [] if periods == [(None, None, amount(row, "MaxUnits", 1))] else periods


def _last(period: Element) -> datetime | None:
    last = moment(period, "AvailableTo")
    return None if last is None or (last.year, last.month, last.day) in _FOR_EVER else last
