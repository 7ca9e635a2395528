"""One link of the critical chain: its data, in ids and periods, and all of its wording."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Kind = Literal["start", "release", "precedence", "max_lag", "resource", "availability", "own_link", "idle"]
_VERBS = {"S": "starts", "F": "finishes"}
_ALONE = {
    "start": "starts with the project",
    "own_link": "waits for a time at which its link to itself holds",
    "idle": "waits for nothing: it could start earlier",
}


@dataclass(frozen=True)
class Link:
    """What stops `activity` from starting just before `time`; `str()` gives it in words.

    By `kind`:
    "start": it starts with the project.
    "release": it starts at its release time.
    "precedence": a link from `waits_for` that joins these `points` has no room beyond its `lag`.
    "max_lag": a link to `waits_for` that joins these `points` is stretched to its maximum `lag`.
    "resource": an extra relation. It needs `needed` units of `resource`, only `free` are left in the
    period before, and `waits_for` gives some back at `time`.
    "availability": the same, but what ends the shortage is a rise in availability.
    "own_link": a link to itself limits the pauses that it may span.
    "idle": nothing does. An active schedule has no such link.

    A lag counts on `lag_calendar`. Where the reason lasts only until `ready`, a break of the activity's
    `calendar` does the rest.
    """

    activity: str
    kind: Kind
    time: int
    waits_for: str | None = None
    lag: int = 0
    resource: str | None = None
    needed: int | None = None
    free: int | None = None
    points: str = "FS"
    lag_calendar: str | None = None
    calendar: str | None = None
    ready: int | None = None

    @property
    def extra_predecessors(self) -> list[str]:
        """What this link adds to the project's own precedences."""
        return [self.waits_for] if self.resource and self.waits_for else []

    @property
    def ends(self) -> str:
        """The point of `waits_for`, and then that of `activity`, which this joins: "S" or "F" each."""
        return self.points[::-1] if self.kind == "max_lag" else self.points

    def __str__(self) -> str:
        return f"{self.activity} {self.reason()}"

    def reason(
        self,
        label: Callable[[str], str] = str,
        moment: Callable[[int], str] = str,
        *,
        lag: str = "",
        units: Callable[[str, int], str] = lambda resource, amount: str(amount),
        release: str = "waits for its release time,",
    ) -> str:
        """The sentence without its subject. The arguments word an id, a time, the size of the lag, an amount
        of a resource, and what comes before a release time."""
        when = moment(self.time if self.ready is None else self.ready)
        lag = lag or f"{abs(self.lag)}{f' on the calendar {self.lag_calendar}' * bool(self.lag_calendar)}"
        if self.kind == "release":
            cause = f"{release} {when}"
        elif self.kind == "availability":
            cause = f"waits for the availability to rise at {when}: {self._shortage(units)}"
        elif self.kind == "resource":
            cause = f"waits for {label(self.waits_for or '')}: {self._shortage(units)}"
        else:
            cause = self._tie(label(self.waits_for), lag) if self.waits_for else _ALONE[self.kind]
        if self.calendar and (start := moment(self.time)) != when:
            cause += f"; a break of {self.calendar} then puts its start at {start}"
        return cause

    def _tie(self, other: str, lag: str) -> str:
        first, second = (_VERBS[point] for point in self.points)
        if self.kind == "max_lag":
            limit = f"at most {lag} after" if self.lag >= 0 else f"{lag} or more before"
            return f"is held back by a maximum lag: {other} {second} {limit} it {first}"
        wait = f", with a {'lag' if self.lag > 0 else 'lead'} of {lag}" if self.lag else ""
        if self.points == "FS":
            return f"follows its predecessor {other}{wait}"
        return f"{second} after its predecessor {other} {first}{wait}"

    def _shortage(self, units: Callable[[str, int], str]) -> str:
        resource = self.resource or ""
        common = resource[0].islower() and not resource[-1].isdigit()
        name = f"the {resource}" if common else resource  # "R1" and "Ann", but "the crew"
        needs = f"it needs {units(resource, self.needed or 0)} of {name}"
        if self.free:
            free = units(resource, self.free)
            return f"{needs}, and only {free} {'is' if float(free) <= 1 else 'are'} free"
        if self.kind == "availability":
            return f"{needs}, and none is free"
        if not resource.endswith("s") or resource.endswith(("ss", "us", "is", "gas")):
            return f"{name} is fully booked"
        return f"{name} are fully booked" if common else f"the resource {name} is fully booked"
