"""What a solve returns, and what it reports on the way."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from .conflict import Statement, sentence
from .project import Project
from .supplied import supplied


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"


class _Bounds:
    makespan: int
    lower_bound: int

    @property
    def gap(self) -> float:
        """The share of the makespan by which it may exceed the optimum."""
        return (self.makespan - self.lower_bound) / self.makespan if self.makespan else 0.0


@dataclass(frozen=True, kw_only=True)
class Progress(_Bounds):
    """Both bounds and the effort spent at one moment of a run."""

    seconds: float
    makespan: int
    lower_bound: int
    schedules: int = 0
    nodes: int = 0


@dataclass(frozen=True, kw_only=True)
class Result(_Bounds):
    """A checked schedule and a proved lower bound. `history` has an entry for each move of either bound.

    `modes` has the index of the mode that was picked for each activity that has modes.
    """

    project: Project = field(repr=False)
    starts: Mapping[str, int] = field(repr=False)
    makespan: int
    lower_bound: int
    schedules: int = 0
    nodes: int = 0
    seconds: float = 0.0
    method: str = ""
    history: tuple[Progress, ...] = field(default=(), repr=False)
    modes: Mapping[str, int] = field(default_factory=dict, repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may be older than `modes`."""
        vars(self).update({"modes": {}} | state)

    @property
    def status(self) -> Status:
        """Derived, so that it cannot say "optimal" unless the bound meets the makespan."""
        return Status.OPTIMAL if self.lower_bound == self.makespan else Status.FEASIBLE

    def _repr_html_(self) -> str:
        """The chart that a notebook shows."""
        return supplied("notebook_html")(self)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best schedule so far.

    Ctrl-C before there is any schedule, in a project that may have none, is a plain `KeyboardInterrupt`.
    """

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


class Unsolved(Exception):
    """A run that ended without a schedule. Its effort is counted as in a `Result`."""

    status: str

    def __init__(self, project: Project, lower_bound: int | None = None) -> None:
        super().__init__(project)
        self.project, self.lower_bound = project, lower_bound
        self.schedules = self.nodes = 0
        self.seconds = 0.0
        self.method = ""


class Infeasible(Unsolved):
    """It is proved that the project has no schedule: the statements in `conflict` cannot all hold.

    `minimal` says that they can with any one left out. It is false if the time ran out before that was shown.
    """

    status = "infeasible"

    def __init__(self, project: Project, conflict: Sequence[Statement] = (), minimal: bool = False) -> None:
        super().__init__(project)
        self.conflict, self.minimal = list(conflict), minimal

    def __str__(self) -> str:
        return f"there is no schedule: {sentence(self.conflict)}"


class NoSchedule(Unsolved):
    """The limit came before a schedule, and before a proof that none exists. None beats `lower_bound`."""

    status = "unknown"

    def __str__(self) -> str:
        return "no schedule was found within the limit, and it is not proved that there is none"
