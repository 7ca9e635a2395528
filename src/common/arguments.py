"""The checks of the arguments that the solver and the verifier have in common."""

from __future__ import annotations

import os
from numbers import Integral, Real
from typing import Any

from .project import Project

_LEAST = {"schedules": 1, "nodes": 0, "workers": 1, "seed": 0}


def check_arguments(project: Any, time_limit: Any, **counts: Any) -> None:
    """Raise unless each argument is usable. Every count but the seed may be None."""
    if not isinstance(project, Project):
        raise TypeError(
            f"expected a Project, such as cutset.read(path) gives, not a {type(project).__name__}"
        )
    if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise ValueError(f"time_limit must be 0 seconds or more, not {time_limit!r}")
    for name, value in counts.items():
        if value is None and name != "seed":
            continue
        least = _LEAST.get(name)
        whole = isinstance(value, Integral) and not isinstance(value, bool)
        if not whole or (least is not None and int(value) < least):
            reach = "" if least is None else f" from {least} up"
            raise ValueError(f"{name} must be a whole number{reach}, not {value!r}")


def available_cores() -> int:
    """The cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
