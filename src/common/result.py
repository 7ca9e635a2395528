"""What a solve returns, and what it reports on the way."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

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
    """A checked schedule and a proved lower bound. `history` has an entry for each move of either bound."""

    project: Project = field(repr=False)
    starts: Mapping[str, int] = field(repr=False)
    makespan: int
    lower_bound: int
    schedules: int = 0
    nodes: int = 0
    seconds: float = 0.0
    method: str = ""
    history: tuple[Progress, ...] = field(default=(), repr=False)

    @property
    def status(self) -> Status:
        """Derived, so that it cannot say "optimal" unless the bound meets the makespan."""
        return Status.OPTIMAL if self.lower_bound == self.makespan else Status.FEASIBLE

    def _repr_html_(self) -> str:
        """The chart that a notebook shows."""
        return supplied("notebook_html")(self)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best schedule so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
