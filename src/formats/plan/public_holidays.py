"""A country's public holidays, from the `holidays` package."""

from __future__ import annotations

import re
from datetime import date

from ..errors import FormatError, shown
from .model import Plan, Span, SpecialDays

_LAST_YEAR = 2100  # the package knows none later
_SPARE_YEARS = 3
_PER_YEAR = {"seconds": 700_000, "minutes": 12_000, "hours": 200, "weeks": 25, "months": 2, "years": 0.2}
_DAYS_PER_YEAR = 50  # with a working week of one day, and likewise above


def public_holidays(code: str, plan: Plan) -> list[SpecialDays]:
    """The holidays of "DE" or "DE-BY", in every year that the plan could reach."""
    try:
        import holidays
    except ImportError:
        raise FormatError("--holidays needs an extra: pip install 'cutset[holidays]'") from None
    country, *region = re.split(r"[-_/]", code.strip().upper(), maxsplit=1)
    years = _years(plan)
    try:
        if country not in holidays.list_supported_countries():
            raise NotImplementedError
        found = holidays.country_holidays(country, subdiv=region[0] if region else None, years=years)
    except NotImplementedError:
        cause = f"no public holidays are known for {shown(code)}; give a country's code, such as DE or DE-BY"
        raise FormatError(cause) from None
    if not found:
        raise FormatError(f"no public holidays are known for {shown(code)} in {years[0]}; use --holiday")
    return [SpecialDays(day, day, name=name) for day, name in sorted(found.items())]


def _years(plan: Plan) -> range:
    """From the start until all tasks and waits could be over, one after another, from the last date."""
    assert plan.start
    times = [constraint.when for task in plan.tasks for constraint in task.constraints]
    times += [when for task in plan.tasks for when in (task.duration, task.start, task.deadline)]
    times += [plan.start, plan.status_date, *(link.lag for link in plan.links)]
    times += [days.last for resource in plan.resources for days in resource.away]
    times += [period.first for resource in plan.resources for period in resource.availability]
    spans = (span for span in times if isinstance(span, Span))
    length = sum(abs(span.amount) / _PER_YEAR.get(span.unit, _DAYS_PER_YEAR) for span in spans)
    last = max(day.year for day in times if isinstance(day, date)) + int(length) + _SPARE_YEARS
    return range(plan.start.year, max(min(last, _LAST_YEAR), plan.start.year) + 1)
