"""Activities, their modes, and the links between them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from .values import MAX_MODES, InvalidProject, amounts, name_of, whole

KINDS = ("FS", "SS", "FF", "SF")


@dataclass(frozen=True)
class Mode:
    """One way to do an activity. `needs` has the units that it holds of resources, and spends of budgets."""

    duration: int
    needs: Mapping[str, int] = field(default_factory=dict)
    name: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InvalidProject(f"a mode's name must be a string, not {self.name!r}")
        needs = amounts(self.needs, "a mode's demand for")
        vars(self).update(
            duration=whole(self.duration, "a mode's duration"),
            needs={resource: units for resource, units in needs.items() if units},
        )

    def __hash__(self) -> int:
        return hash(self.duration)


@dataclass(frozen=True)
class Activity:
    """A piece of work.

    It holds `needs` (resource -> units) from its start to its finish, so one of duration zero holds nothing.
    It starts no earlier than `release`, and only once all of `after` have ended. `lags` (predecessor ->
    periods) adds a wait after a predecessor's end; an id in `lags` is a predecessor even if `after` omits it.
    It finishes by `deadline`. With the name of a `calendar` it starts in a working period of that calendar,
    and pauses over its breaks.

    `modes` take the place of `duration` and `needs`, and a schedule picks one of them. The activity's own
    duration is then None, so that nothing takes one mode for the only one.
    """

    id: str
    duration: int = None  # type: ignore[assignment]
    needs: Mapping[str, int] = field(default_factory=dict)
    after: Sequence[str] = ()
    release: int = 0
    _: KW_ONLY
    lags: Mapping[str, int] = field(default_factory=dict)
    name: str = ""
    deadline: int | None = None
    calendar: str | None = None
    modes: Sequence[Mode] = ()

    def __post_init__(self) -> None:
        name_of(self.id, "an activity's id")
        who = f"activity {self.id!r}:"
        if not isinstance(self.name, str):
            raise InvalidProject(f"{who} the name must be a string, not {self.name!r}", self.id)
        if isinstance(self.after, str | Mapping) or not isinstance(self.after, Iterable):
            raise InvalidProject(f"{who} 'after' must be a list of ids, not {self.after!r}", self.id)
        after = list(self.after)
        for other in after:
            if not isinstance(other, str):
                raise InvalidProject(f"{who} the predecessor {other!r} must be a string id", self.id)
        needs = amounts(self.needs, f"{who} the demand for", self.id)
        lags = amounts(self.lags, f"{who} the lag after", self.id)
        modes = () if self.modes == () else self._checked_modes(who)
        vars(self).update(
            modes=modes,
            duration=None if modes else whole(self.duration, f"{who} the duration", self.id),
            release=whole(self.release, f"{who} the release time", self.id),
            needs={resource: units for resource, units in needs.items() if units},
            after=tuple(dict.fromkeys([*after, *lags])),
            lags={other: lag for other, lag in lags.items() if lag},
        )
        if self.deadline is not None:
            vars(self)["deadline"] = whole(self.deadline, f"{who} the deadline", self.id, signed=True)
        if self.calendar is not None:
            name_of(self.calendar, f"{who} the name of its calendar", self.id)

    def _checked_modes(self, who: str) -> tuple[Mode, ...]:
        listed = not isinstance(self.modes, str | Mapping) and isinstance(self.modes, Iterable)
        modes = tuple(self.modes) if listed else ()
        if not listed or not all(isinstance(mode, Mode) for mode in modes):
            raise InvalidProject(f"{who} 'modes' must be a list of Mode objects, not {self.modes!r}", self.id)
        if len(modes) > MAX_MODES:
            raise InvalidProject(f"{who} it has {len(modes):,} modes; the limit is {MAX_MODES:,}", self.id)
        if modes and (self.duration is not None or self.needs):
            raise InvalidProject(f"{who} it has modes, so its duration and needs belong in those", self.id)
        return modes

    def __hash__(self) -> int:
        return hash((self.id, self.duration))


def activity_in(id: str, modes: Sequence[Mode], **rest: Any) -> Activity:
    """An activity with these modes, which states none if there is only one."""
    if len(modes) == 1:
        return Activity(id, modes[0].duration, modes[0].needs, **rest)
    return Activity(id, modes=modes, **rest)


@dataclass(frozen=True)
class Link:
    """Joins a point of `source` to a point of `target`. `kind` names the two: F for finish, S for start.

    The target's point is at least `lag` after the source's, and at most `max_lag`. Either may be negative.
    They count working periods of the `calendar` that is named, or else plain periods.
    """

    source: str
    target: str
    kind: str = "FS"
    lag: int = 0
    max_lag: int | None = None
    calendar: str | None = None

    def __post_init__(self) -> None:
        source, target = name_of(self.source, "a link's source"), name_of(self.target, "a link's target")
        who = f"the link from {source!r} to {target!r}:"
        if not isinstance(self.kind, str) or self.kind.upper() not in KINDS:
            raise InvalidProject(f"{who} the kind must be FS, SS, FF or SF, not {self.kind!r}", target)
        vars(self).update(kind=self.kind.upper(), lag=whole(self.lag, f"{who} the lag", target, signed=True))
        if self.max_lag is not None:
            vars(self)["max_lag"] = most = whole(self.max_lag, f"{who} the maximum lag", target, signed=True)
            if most < self.lag:
                raise InvalidProject(f"{who} the maximum lag {most} is below the lag {self.lag}", target)
        if self.calendar is not None:
            name_of(self.calendar, f"{who} the name of its calendar", target)

    def minimum_lags(self) -> tuple[Link, ...]:
        """Links without a maximum lag that say the same: a maximum is a minimum in the other direction."""
        if self.max_lag is None:
            return (self,)
        back = self._with(source=self.target, target=self.source, kind=self.kind[::-1], lag=-self.max_lag)
        return self._with(), back

    def _with(self, **fields: object) -> Link:
        """A copy without the maximum lag. Its fields are checked already."""
        link = object.__new__(Link)
        vars(link).update(vars(self), max_lag=None, **fields)
        return link
