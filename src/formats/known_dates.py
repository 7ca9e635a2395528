"""The dates beside the starts in a schedule table, against those that the project's calendar gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date, datetime, timedelta

from ..common.checker import Violation
from ..common.project import Project
from .plan import Timing, Translation, translation_of
from .stated_dates import Dates
from .table.dates import from_serial, readings


def known_calendar(project: Project) -> Translation | None:
    """The first date in a table's own Start column is no calendar that a schedule was told to keep."""
    translation = translation_of(project)
    if translation and translation.timeline.dated:
        told = translation.options.start_date or translation.plan.source.format != "table"
        return translation if told else None
    return None


def wrong_dates(translation: Translation, starts: Mapping[str, int], dates: Dates) -> Iterator[Violation]:
    timings = translation.timings(starts) if dates else {}
    for (id, point), cell in dates.items():
        stated = {*readings(cell).values(), from_serial(cell)} - {None}
        right = _right(translation, timings[id], point) if id in timings else []
        if (
            stated
            and right
            and not any(_agrees(when, *moment) for when in stated if when for moment in right)
        ):
            moment, day = right[0]
            due = f"{moment:%Y-%m-%d %H:%M}" if any(isinstance(when, datetime) for when in stated) else day
            time = getattr(timings[id], point)
            message = (
                f"{translation.wording.activity(id)} has the {point} date {cell}, which disagrees with its "
                f"{point} at {time}: that is {due}. Only the column 'start' moves an activity"
            )
            yield Violation("date", message, (id,), time=time)


def _right(translation: Translation, timing: Timing, point: str) -> list[tuple[datetime, date]]:
    """Each moment that the cell may give, with its day. A milestone has an evening and the next morning."""
    moments = [(timing.begins, timing.first_day) if point == "start" else (timing.ends, timing.last_day)]
    others = [timing.resumes] if point == "start" else []
    if timing.start == timing.finish:
        others += [translation.timeline.start(timing.start), translation.timeline.finish(timing.start)]
    moments += [(moment, moment and moment.date()) for moment in others]
    return [(moment, day) for moment, day in moments if moment and day]


def _agrees(stated: date, moment: datetime, day: date) -> bool:
    if isinstance(stated, datetime):
        return abs(stated - moment) < timedelta(minutes=1)
    return stated == day or datetime.combine(stated, datetime.min.time()) == moment
