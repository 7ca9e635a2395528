"""What one call of `solve` asks for, after its arguments are checked."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from ..common.result import Progress


@dataclass(frozen=True)
class Parts:
    """What the solver is made of. Only the ablation benchmark and the tests leave anything out."""

    warm_start: bool = True
    neighbourhood: bool = True
    distance: bool = True
    second_direction: bool = True
    learning: bool = True


@dataclass(frozen=True)
class Request:
    method: str
    seconds: float
    schedules: int | None = None
    nodes: int | None = None
    seed: int = 0
    workers: int = 1
    given: dict[str, int] | None = None
    callback: Callable[[Progress], object] | None = None
    monitor: Callable[[Progress], object] | None = None
    parts: Parts = field(default_factory=Parts)
    given_modes: dict[str, int] = field(default_factory=dict)  # with `given`: of each activity that has modes
