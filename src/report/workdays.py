"""Periods as working days, Monday to Friday."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from datetime import date, timedelta

WEEK = 5


@dataclass(frozen=True)
class Workdays:
    """Period 0 is `first`, or the Monday after it if that is a Saturday or a Sunday."""

    first: date

    def day(self, period: int) -> date:
        weekday = self.first.weekday()
        weeks, days = divmod(min(weekday, WEEK) + period, WEEK)
        return self.first + timedelta(weeks=weeks, days=days - weekday)


def workdays_from(start_date: date | str | None, makespan: int) -> Workdays | None:
    """The calendar, if there is a date. A plan too long for dates keeps its periods, with a warning."""
    if start_date is None:
        return None
    if isinstance(start_date, str):
        try:
            start_date = date.fromisoformat(start_date)
        except ValueError:
            raise ValueError(f"the start date must be a day such as 2027-03-01, not {start_date!r}") from None
    if not isinstance(start_date, date):
        raise TypeError(f"the start date must be a date or a string, not {start_date!r}")
    workdays = Workdays(date(start_date.year, start_date.month, start_date.day))
    try:
        workdays.day(makespan)
    except OverflowError:
        message = f"dates are left out: {makespan:,} working days from {start_date} end after the year 9999"
        warnings.warn(message, stacklevel=2)
        return None
    return workdays
