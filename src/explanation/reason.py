"""One link of the critical chain: its data, in ids and periods, and all of its wording."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Kind = Literal["start", "release", "precedence", "max_lag", "resource", "availability", "own_link", "idle"]
_VERBS = {"S": "starts", "F": "finishes"}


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

    def __str__(self) -> str:
        return f"{self.activity} {self.reason()}"

    def reason(self, label: Callable[[str], str] = str, moment: Callable[[int], str] = str) -> str:
        """The sentence without its subject. `label` words an id, and `moment` a time."""
        when = moment(self.time if self.ready is None else self.ready)
        pause = f"; a break of {self.calendar} then puts its start at {moment(self.time)}"
        return self._cause(label(self.waits_for) if self.waits_for else "", when) + pause * bool(
            self.calendar
        )

    def _cause(self, other: str, when: str) -> str:
        first, second = (_VERBS[point] for point in self.points)
        match self.kind:
            case "start":
                return "starts with the project"
            case "release":
                return f"waits for its release time, {when}"
            case "precedence" if self.points == "FS":
                return f"follows its predecessor {other}{self._with_lag()}"
            case "precedence":
                return f"{second} after its predecessor {other} {first}{self._with_lag()}"
            case "max_lag":
                limit = (
                    f"at most {self._periods()} after"
                    if self.lag >= 0
                    else f"{self._periods()} or more before"
                )
                return f"is held back by a maximum lag: {other} {second} {limit} it {first}"
            case "resource":
                return f"waits for {other}: {self._shortage()}"
            case "availability":
                return f"waits for the availability to rise at {when}: {self._shortage()}"
            case "own_link":
                return "waits for a time at which its link to itself holds"
        return "waits for nothing: it could start earlier"

    def _with_lag(self) -> str:
        return f", with a {'lag' if self.lag > 0 else 'lead'} of {self._periods()}" if self.lag else ""

    def _periods(self) -> str:
        return str(abs(self.lag)) + (f" on the calendar {self.lag_calendar}" if self.lag_calendar else "")

    def _shortage(self) -> str:
        resource = self.resource or ""
        name = resource if resource[-1].isdigit() else f"the {resource}"  # "R1", but "the crew"
        if self.free:
            verb = "is" if self.free == 1 else "are"
            return f"it needs {self.needed} of {name}, and only {self.free} {verb} free"
        if self.kind == "availability":
            return f"it needs {self.needed} of {name}, and none is free"
        plural = resource.endswith("s") and not resource.endswith(("ss", "us", "is", "gas"))
        return f"{name} {'are' if plural else 'is'} fully booked"
