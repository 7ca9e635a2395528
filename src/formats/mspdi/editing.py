"""Changing a document. MS Project reads an element's fields only in the order of its schema."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement

from .fields import moment_text, number_text, plain_text

Value = str | int | Fraction | datetime

# Each list ends with the last field that is ever added to an element that was there before.
_SCHEMA = {
    "Project": """SaveVersion BuildNumber UID Name GUID Title Subject Category Company Manager Author
        CreationDate Revision LastSaved ScheduleFromStart StartDate FinishDate FYStartDate CriticalSlackLimit
        CurrencyDigits CurrencySymbol CurrencyCode CurrencySymbolPosition CalendarUID DefaultStartTime
        DefaultFinishTime MinutesPerDay MinutesPerWeek DaysPerMonth DefaultTaskType DefaultFixedCostAccrual
        DefaultStandardRate DefaultOvertimeRate DurationFormat WorkFormat EditableActualCosts HonorConstraints
        EarnedValueMethod InsertedProjectsLikeSummary MultipleCriticalPaths NewTasksEffortDriven
        NewTasksEstimated SplitsInProgressTasks SpreadActualCost SpreadPercentComplete TaskUpdatesResource
        FiscalYearStart WeekStartDay MoveCompletedEndsBack MoveRemainingStartsBack MoveRemainingStartsForward
        MoveCompletedEndsForward BaselineForEarnedValue AutoAddNewResourcesAndTasks StatusDate CurrentDate
        MicrosoftProjectServerURL Autolink NewTaskStartDate NewTasksAreManual DefaultTaskEVMethod
        ProjectExternallyEdited ExtendedCreationDate ActualsInSync RemoveFileProperties AdminProject
        OutlineCodes WBSMasks ExtendedAttributes Calendars""",
    "Calendar": "UID GUID Name IsBaseCalendar IsBaselineCalendar BaseCalendarUID WeekDays Exceptions",
    "Task": """UID GUID ID Name Active Manual Type IsNull CreateDate Contact WBS WBSLevel OutlineNumber
        OutlineLevel Priority StartText FinishText DurationText Start Finish Duration ManualStart ManualFinish
        ManualDuration DurationFormat FreeformDurationFormat Work Stop Resume ResumeValid EffortDriven
        Recurring OverAllocated Estimated Milestone Summary DisplayAsSummary Critical IsSubproject
        IsSubprojectReadOnly SubprojectName ExternalTask ExternalTaskProject EarlyStart EarlyFinish LateStart
        LateFinish StartVariance FinishVariance WorkVariance FreeSlack TotalSlack StartSlack FinishSlack
        FixedCost FixedCostAccrual PercentComplete PercentWorkComplete Cost OvertimeCost OvertimeWork
        ActualStart ActualFinish ActualDuration ActualCost ActualOvertimeCost ActualWork ActualOvertimeWork
        RegularWork RemainingDuration RemainingCost RemainingWork RemainingOvertimeCost RemainingOvertimeWork
        ACWP CV ConstraintType CalendarUID ConstraintDate Deadline""",
    "Resource": """UID GUID ID Name Type IsNull Initials Phonetics NTAccount MaterialLabel Code Group
        WorkGroup EmailAddress Hyperlink HyperlinkAddress HyperlinkSubAddress MaxUnits PeakUnits OverAllocated
        AvailableFrom AvailableTo Start Finish CanLevel AccrueAt Work RegularWork OvertimeWork ActualWork
        RemainingWork ActualOvertimeWork RemainingOvertimeWork PercentWorkComplete StandardRate
        StandardRateFormat Cost OvertimeRate OvertimeRateFormat OvertimeCost CostPerUse ActualCost
        ActualOvertimeCost RemainingCost RemainingOvertimeCost WorkVariance CostVariance SV CV ACWP
        CalendarUID""",
    "Assignment": """UID GUID TaskUID ResourceUID PercentWorkComplete ActualCost ActualFinish
        ActualOvertimeCost ActualOvertimeWork ActualStart ActualWork ACWP Confirmed Cost CostRateTable
        RateScale CostVariance CV Delay Finish FinishVariance Hyperlink HyperlinkAddress HyperlinkSubAddress
        WorkVariance HasFixedRateUnits FixedMaterial LevelingDelay LevelingDelayFormat LinkedFields Milestone
        Notes Overallocated OvertimeCost OvertimeWork PeakUnits RegularWork RemainingCost
        RemainingOvertimeCost RemainingOvertimeWork RemainingWork ResponsePending Start Stop Resume""",
}
_RANKS = {tag: {name: rank for rank, name in enumerate(names.split())} for tag, names in _SCHEMA.items()}


def add(parent: Element, tag: str, **fields: Value | None) -> Element:
    """A new last child, with those of the fields that have a value."""
    return append(SubElement(parent, tag), **fields)


def append(element: Element, **fields: Value | None) -> Element:
    for name, value in fields.items():
        if value is not None:
            SubElement(element, name).text = _spelled(value)
    return element


def child(parent: Element, name: str) -> Element:
    """The field of that name, which is put in its place if it is missing."""
    found = parent.find(name)
    if found is None:
        ranks, place = _RANKS[parent.tag], len(parent)
        while place and ranks.get(parent[place - 1].tag, len(ranks)) > ranks[name]:
            place -= 1
        found = Element(name)
        found.tail = parent.text
        if place and place == len(parent):
            found.tail, parent[-1].tail = parent[-1].tail, parent.text
        parent.insert(place, found)
    return found


def put(parent: Element, **fields: Value) -> None:
    for name, value in fields.items():
        child(parent, name).text = _spelled(value)


def supply(parent: Element, **fields: Value) -> None:
    """Only the fields that it lacks."""
    for name, value in fields.items():
        if not parent.findtext(name):
            child(parent, name).text = _spelled(value)


def update(parent: Element, **fields: Value) -> None:
    """Only the fields that it has."""
    for name, value in fields.items():
        if (found := parent.find(name)) is not None:
            found.text = _spelled(value)


def drop(parent: Element, unwanted: Iterable[Element | None]) -> None:
    if gone := set(unwanted) - {None}:
        kept = [element for element in parent if element not in gone]
        if kept:
            kept[-1].tail = parent[-1].tail
        parent[:] = kept


def _spelled(value: Value) -> str:
    if isinstance(value, str):
        return plain_text(value)
    if isinstance(value, int):
        return str(int(value))
    return moment_text(value) if isinstance(value, datetime) else number_text(value)
