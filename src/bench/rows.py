"""One row of the results table, and what it means beside the known bounds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

ERROR = "error"  # the status of a run that could not be made; a resumed benchmark tries it again
REJECTED = "rejected"  # the status of a schedule that failed the checker
INFEASIBLE = "infeasible"  # the status of a proof that there is no schedule, and how a table spells `NO_END`
UNKNOWN = "unknown"  # the status of a run with neither a schedule nor such a proof

Bound = int | float
NO_END = math.inf  # the lower bound that says there is no schedule

COLUMNS = (
    *("set", "instance", "seed", "status", "makespan", "lower_bound", "claimed_bound", "critical_path"),
    *("known_lower", "known_upper", "deviation_critical_path", "deviation_best_known"),
    *("seconds", "schedules", "nodes", "verdict", "flag", "message", "saved"),
    *("settings", "instance_hash", "schedule_hash", "version"),
)
FORMAT_VERSION = 2  # the newest; a row has version 1 unless it speaks of there being no schedule


@dataclass(frozen=True, kw_only=True)
class Row:
    """`lower_bound` is what cutset has proved; `claimed_bound` is what someone else's schedule asserts."""

    set: str
    instance: str
    seed: int | None = None
    status: str = ERROR
    makespan: int | None = None
    lower_bound: int | None = None
    claimed_bound: Bound | None = None
    critical_path: int | None = None
    known_lower: Bound | None = None
    known_upper: int | None = None
    seconds: float | None = None
    schedules: int | None = None
    nodes: int | None = None
    verdict: str = ""
    message: str = ""
    saved: str = ""
    settings: str = ""
    instance_hash: str = ""
    schedule_hash: str = ""

    @property
    def version(self) -> int:
        return (
            2
            if self.status in (INFEASIBLE, UNKNOWN) or NO_END in (self.known_lower, self.claimed_bound)
            else 1
        )

    @property
    def key(self) -> tuple[str, int | None]:
        return self.instance, self.seed

    @property
    def deviation_critical_path(self) -> float | None:
        return _deviation(self.makespan, self.critical_path)

    @property
    def deviation_best_known(self) -> float | None:
        return _deviation(self.makespan, self.known_upper)

    @property
    def contradiction(self) -> str:
        """How this row and the known bounds cannot both be right; empty if they can."""
        if self.makespan is not None and self.known_lower == NO_END:
            return (
                f"there is a schedule of makespan {self.makespan}, but the instance is listed as infeasible"
            )
        if self.known_upper is not None and (self.status == INFEASIBLE or self.claimed_bound == NO_END):
            return f"there is said to be no schedule, but one of makespan {self.known_upper} is known"
        if _below(self.makespan, self.known_lower):
            return f"the makespan {self.makespan} is below the known lower bound {self.known_lower}"
        for bound in (self.claimed_bound, self.lower_bound):
            if _below(self.known_upper, bound):
                return f"the lower bound {bound} is above the best known makespan {self.known_upper}"
        return ""

    @property
    def beats_best_known(self) -> bool:
        return _below(self.makespan, self.known_upper)

    @property
    def flag(self) -> str:
        """The gravest thing about this row that needs a look, if there is any."""
        if self.status in (ERROR, REJECTED):
            return self.status
        if self.verdict == "refuted":
            return "refuted"
        if self.contradiction:
            return "contradiction"
        return "record" if self.beats_best_known else ""

    @property
    def failed(self) -> bool:
        """Whether a schedule or a claim failed its check."""
        return self.flag in (REJECTED, "refuted", "contradiction")

    def cells(self) -> dict[str, Any]:
        return {column: _cell(getattr(self, column)) for column in COLUMNS}


def _cell(value: Any) -> Any:
    return INFEASIBLE if value == NO_END else round(value, 6) if isinstance(value, float) else value


def _below(value: int | None, limit: Bound | None) -> bool:
    return value is not None and limit is not None and value < limit


def _deviation(makespan: int | None, reference: int | None) -> float | None:
    """In per cent."""
    if makespan is None or not reference:
        return None
    return 100 * (makespan - reference) / reference
