"""New dates for a task's element and those of its assignments."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from xml.etree.ElementTree import Element

from ..plan.worktime import WorkingTime, moment_of
from .editing import child, drop, put, supply, update
from .fields import duration_text, flag, integer, moment, moment_at, moment_text, seconds, text
from .resources import EDITED_CONTOUR

# What MS Project works out again when it opens the file, and what would be wrong until then.
_SLACKS = ("FreeSlack", "TotalSlack", "StartSlack", "FinishSlack")
_STALE = ("StartText", "FinishText", "LateStart", "LateFinish", "Critical", *_SLACKS)
_REMAINING_WORK = "1"  # as the type of day-by-day data
_CURRENT_WORK = (_REMAINING_WORK, "2", "3", "6", "11")  # baselines stay where they are
_STARTS, _FINISHES = ("Start", "ActualStart", "Resume"), ("Finish", "ActualFinish", "Stop")
_DATES = (*_STARTS, *_FINISHES)

_Dates = tuple[datetime, datetime]


def set_dates(task: Element, begins: datetime, ends: datetime) -> None:
    put(task, Start=begins, Finish=ends)
    update(task, EarlyStart=begins, EarlyFinish=ends, LevelingDelay=0, OverAllocated=0)
    (put if flag(task, "Manual") else update)(task, ManualStart=begins, ManualFinish=ends)
    drop(task, map(task.find, _STALE))


def complete(task: Element, assignments: Sequence[Element], length: int, share: Fraction) -> None:
    """Some tools leave out the lengths that follow from the others, and some cannot schedule without them."""
    left = seconds(task, "RemainingDuration")
    left = length - round(length * share) if left is None else min(left, length)
    supply(task, Duration=duration_text(length), RemainingDuration=duration_text(left))
    supply(task, ActualDuration=duration_text(length - left), ConstraintType=0)
    for assignment in assignments:
        if not text(assignment, "RemainingWork") and (work := seconds(assignment, "Work")):
            supply(assignment, RemainingWork=duration_text(work * left // (length or 1)))


def span_summary(summary: Element, begins: datetime, ends: datetime, calendar: WorkingTime) -> None:
    length, before = calendar.worked(ends) - calendar.worked(begins), seconds(summary, "Duration")
    done = min(length * (seconds(summary, "ActualDuration") or 0) // (before or 1), length)
    set_dates(summary, begins, ends)
    put(summary, Duration=duration_text(length))
    update(summary, ManualDuration=duration_text(length), ActualStart=begins, ActualFinish=ends)
    update(summary, ActualDuration=duration_text(done), RemainingDuration=duration_text(length - done))


def move(
    task: Element, assignments: Sequence[Element], begins: datetime, ends: datetime, calendar: WorkingTime
) -> None:
    """Every date inside the task keeps its distance from the start, in working time."""
    old = moment(task, "Start"), moment(task, "Finish")
    for assignment in assignments:
        update(assignment, Overallocated=0)
    if old != (begins, ends):
        shift = _Shift(calendar, (old[0] or begins, old[1] or ends), (begins, ends))
        for element in (task, *assignments):
            shift.apply(element)
    for assignment in assignments:
        supply(assignment, Start=begins, Finish=ends)
    set_dates(task, begins, ends)


class _Shift:
    def __init__(self, calendar: WorkingTime, old: _Dates, new: _Dates) -> None:
        self._calendar, self._new = calendar, new
        self._old = first, last = calendar.worked(old[0]), calendar.worked(old[1])
        self._by = calendar.worked(new[0]) - first
        self._whole = calendar.worked(new[1]) - last == self._by  # if not, it was split
        self._known = {(old[0], False): new[0], (old[1], True): new[1]}

    def apply(self, element: Element) -> None:
        self._dates(element)
        if self._whole and (
            integer(element, "WorkContour") == EDITED_CONTOUR or text(element, "ActualStart")
        ):
            for piece in element.findall("TimephasedData"):
                if text(piece, "Type") in _CURRENT_WORK:
                    self._dates(piece)
            _drop_pieces(element, _CURRENT_WORK, only_empty=True)
        else:
            _drop_pieces(element, _CURRENT_WORK)

    def _dates(self, element: Element) -> None:
        for name in filter(element.findtext, _DATES):
            if when := moment(element, name):
                finish = name in _FINISHES
                if (when, finish) not in self._known:
                    self._known[when, finish] = self._moved(self._calendar.worked(when), finish)
                child(element, name).text = moment_text(self._known[when, finish])

    def _moved(self, worked: int, finish: bool) -> datetime:
        begins, ends = self._new
        if worked >= self._old[1] and (finish or worked > self._old[0]):
            return ends
        if worked <= self._old[0]:
            return begins
        return min(
            moment_at((self._calendar.finish if finish else self._calendar.start)(worked + self._by)), ends
        )


def close(task: Element, assignments: Sequence[Element], begins: datetime, ends: datetime) -> None:
    """A task that was finished by the status date."""
    for element in (task, *assignments):
        supply(element, Start=begins, Finish=ends, ActualStart=begins, ActualFinish=ends)
    set_dates(task, begins, ends)


def resume(
    task: Element,
    assignments: Sequence[Element],
    dates: tuple[datetime, datetime, datetime],
    calendar: WorkingTime,
) -> None:
    """A task under way: it began at the first of the dates, and the rest of it runs between the other two."""
    begins, resumes, ends = dates
    left = calendar.worked(ends) - calendar.worked(resumes)
    length = seconds(task, "Duration") or 0
    done = max(min(length - left, calendar.worked(resumes) - calendar.worked(begins)), 0)
    if done + left < length:
        _shorten(task, assignments, done, left, length)
    stops = moment_at(calendar.shift(moment_of(begins), done))
    for element in (task, *assignments):
        if moment(element, "Finish") != ends:
            _drop_pieces(element, (_REMAINING_WORK,))
        supply(element, Start=begins, ActualStart=begins)
        if element is task or not text(element, "ActualFinish"):
            put(element, Finish=ends, Stop=min(moment(element, "Stop") or stops, resumes), Resume=resumes)
    set_dates(task, begins, ends)


def _shorten(task: Element, assignments: Sequence[Element], done: int, left: int, length: int) -> None:
    """It is ahead of time: what is done took less than its share of the duration."""
    put(task, Duration=duration_text(done + left), ActualDuration=duration_text(done))
    update(task, ManualDuration=duration_text(done + left), PercentComplete=100 * done // (done + left))
    for element in (task, *assignments):
        saved = round((seconds(element, "Work") or 0) * Fraction(length - done - left, length))
        for name in ("Work", "RegularWork", "ActualWork"):
            update(element, **{name: duration_text(max((seconds(element, name) or 0) - saved, 0))})
        _drop_pieces(element, _CURRENT_WORK)


def _drop_pieces(element: Element, kinds: Sequence[str], *, only_empty: bool = False) -> None:
    """Day-by-day data that no longer fits. Without it, MS Project spreads the work by its contour."""
    if pieces := [piece for piece in element.findall("TimephasedData") if text(piece, "Type") in kinds]:
        drop(element, (p for p in pieces if not (only_empty and text(p, "Start") < text(p, "Finish"))))
    if not only_empty and integer(element, "WorkContour") == EDITED_CONTOUR:
        update(element, WorkContour=0)
