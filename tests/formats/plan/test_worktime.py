"""Calendar arithmetic against a list of every working hour."""

import random
from datetime import date, timedelta

import pytest
from cutset.formats.plan.model import DAY, SpecialDays, WorkCalendar
from cutset.formats.plan.worktime import WorkingTime, moment_of

FIRST, DAYS, HOUR = date(2027, 3, 3), 60, 3600


def random_calendar(rng):
    def hours():
        edges = sorted(rng.sample(range(25), rng.choice([0, 2, 4])))
        return tuple((a * HOUR, b * HOUR) for a, b in zip(edges[::2], edges[1::2], strict=True))

    def special():
        first = FIRST + timedelta(rng.randrange(-5, DAYS))
        weekdays = tuple(rng.sample(range(7), rng.choice([3, 7])))
        return SpecialDays(first, first + timedelta(rng.choice([0, 2, 20])), hours(), weekdays)

    return WorkCalendar(
        (((9 * HOUR, 10 * HOUR),), *(hours() for _ in range(6))), [special() for _ in range(5)]
    )


def working_hours(calendar):
    found = set()
    for day in (FIRST + timedelta(k) for k in range(DAYS)):
        hours = calendar.week[day.weekday()]
        for special in calendar.exceptions:
            if special.first <= day <= special.last and day.weekday() in special.weekdays:
                hours = special.hours
        found |= {moment_of(day) + second for a, b in hours for second in range(a, b, HOUR)}
    return found


def listed(working):
    begin = moment_of(FIRST)
    return {hour for a, b in working.times(begin, begin + DAYS * DAY) for hour in range(a, b, HOUR)}


@pytest.mark.parametrize("seed", range(25))
def test_working_time(seed):
    rng = random.Random(seed)
    one, other = random_calendar(rng), random_calendar(rng)
    first, second = WorkingTime.of(one), WorkingTime.of(other)
    assert listed(first | second) == working_hours(one) | working_hours(other)
    assert listed(first & second) == working_hours(one) & working_hours(other)
    assert listed(first - second) == working_hours(one) - working_hours(other)
    hours, begin = sorted(working_hours(one)), moment_of(FIRST)
    for count, hour in enumerate(hours):
        assert first.worked(hour + 7) - first.worked(begin) == count * HOUR + 7
        assert first.shift(begin, (count + 1) * HOUR) == hour + HOUR
        assert first.shift(begin + DAYS * DAY, (count - len(hours)) * HOUR) == hour
