"""What a schedule file says, and where it contradicts itself."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..common.checker import Schedule, Violation
from ..common.project import Modes, Project, with_modes
from .errors import FormatError
from .headers import header_key
from .known_dates import known_calendar, wrong_dates
from .starts import to_time
from .stated_dates import Dates, date_faults

IS_PROJECT = "this is a project, not a schedule"
_WITHOUT_SCHEDULE = ("infeasible", "unknown")


@dataclass(frozen=True)
class Claim:
    """A schedule with its modes as a file gives it, and what the file says about it. Nothing is checked.

    A run that found no schedule leaves `starts` empty, and `infeasible` says if it claims that there is none.
    """

    starts: Mapping[str, int]
    makespan: int | None = None
    lower_bound: int | None = None
    optimal: bool = False
    infeasible: bool = False
    dates: Dates = field(default_factory=dict, compare=False, repr=False)
    modes: Modes = field(default_factory=dict)


def claim_of(schedule: Schedule | None, stated: Mapping[str, Any], dates: Dates | None = None) -> Claim:
    """`stated` holds whatever else the file says, under its own keys."""
    said = {header_key(key): value for key, value in stated.items() if value is not None}
    (starts, modes), bounds = schedule or ({}, {}), {}
    for key, what in (("makespan", "the makespan"), ("lowerbound", "the lower bound")):
        if key in said:
            bounds[key] = to_time(said[key], what)
            if not isinstance(bounds[key], int):
                raise FormatError(f"{what} must be a whole number, not {bounds[key]}")
    status = _status(stated)
    optimal = status == "optimal" or header_key(str(said.get("optimal"))) in ("true", "yes", "1")
    infeasible = status == "infeasible" and not starts
    return Claim(
        starts, bounds.get("makespan"), bounds.get("lowerbound"), optimal, infeasible, dates or {}, modes
    )


def admits_no_schedule(stated: Mapping[str, Any]) -> bool:
    return _status(stated) in _WITHOUT_SCHEDULE


def _status(stated: Mapping[str, Any]) -> str:
    return next((header_key(str(value)) for key, value in stated.items() if header_key(key) == "status"), "")


def misstatements(project: Project, claim: Claim, *, feasible: bool) -> list[Violation]:
    """The figures and dates in a file that its own schedule, which must be complete, contradicts."""
    makespan = int(project.makespan(claim.starts, claim.modes))
    wrong = []
    if claim.makespan is not None and claim.makespan != makespan:
        wrong.append(("makespan", claim.makespan))
    if feasible and claim.lower_bound is not None and claim.lower_bound > makespan:
        wrong.append(("lower bound", claim.lower_bound))
    figures = [
        Violation(
            "makespan",
            f"the file states a {what} of {stated}, but the schedule ends at {makespan}",
            time=makespan,
            amount=abs(stated - makespan),
        )
        for what, stated in wrong
    ]
    if translation := known_calendar(project):
        return [*figures, *wrong_dates(translation.choosing(claim.modes), claim.starts, claim.dates)]
    return figures + date_faults(with_modes(project, claim.modes), claim.starts, claim.dates)
