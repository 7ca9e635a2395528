"""`solve`: checks its arguments, runs a method, and checks the answer."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from ..common.arguments import available_cores, check_arguments
from ..common.checker import Schedule, check, feasible_schedule
from ..common.project import Modes, Project, checked, with_modes
from ..common.result import Interrupted, Progress, Result
from ..formats.plan import translation_of
from ..relations.extra import critical_path
from ..relations.schedules import left_justify, serial_schedule
from .fitting import fitting_modes
from .plans import PlanRun
from .request import Request

METHODS = ("hybrid", "bnb", "scatter", "cpsat")
DEFAULT_TIME_LIMIT = 10.0
MAX_WORKERS = 64


def solve(
    project: Project,
    method: str = "hybrid",
    time_limit: float | None = None,
    schedules: int | None = None,
    nodes: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    start_from: Mapping[str, int] | Result | None = None,
    *,
    modes: Modes | None = None,
    callback: Callable[[Progress], object] | None = None,
    monitor: Callable[[Progress], object] | None = None,
) -> Result:
    """Find a short schedule and a lower bound; the result is "optimal" when the two meet.

    The run ends then, or at the first limit it reaches: `time_limit` seconds (10 if no limit is given),
    `schedules` or `nodes`. With one worker and a budget in schedules or nodes, a seed always gives the
    same result. The result is active, has passed `check`, and is no longer than `start_from`.

    `start_from` is a result, or starts with their `modes`. Without those, modes that fit them are looked for.

    `callback` hears of each improvement of either bound and stops the run by returning true. `monitor`
    is called about ten times a second. Either may be called from a worker's thread, one call at a time.
    Ctrl-C raises `Interrupted`, which carries the best result so far.
    """
    check_arguments(project, time_limit, schedules=schedules, nodes=nodes, workers=workers, seed=seed)
    if method not in METHODS:
        raise ValueError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if time_limit is None:
        counted = method != "cpsat" and (schedules is not None or nodes is not None)
        time_limit = math.inf if counted else DEFAULT_TIME_LIMIT
    workers = min(int(workers or available_cores()), MAX_WORKERS)
    first = given_schedule(project, start_from, modes, method)
    if translation := translation_of(project):
        once = partial(solve, method=method, seed=seed, workers=workers)
        shared = {"time_limit": float(time_limit), "schedules": schedules, "nodes": nodes}
        return PlanRun(once, translation, shared, callback, monitor).result(project, first)
    project = checked(project)
    given, picked = (None, {}) if first is None else feasible_schedule(project, *first)
    schedules, nodes = (count if count is None else int(count) for count in (schedules, nodes))
    request = Request(
        method,
        float(time_limit),
        schedules,
        nodes,
        int(seed),
        workers,
        given,
        callback,
        monitor,
        given_modes=picked,
    )
    try:
        if method == "cpsat":
            from .cpsat import solve_with_cpsat

            result = solve_with_cpsat(project, request)
        else:
            from .session import solve_with_engines

            result = solve_with_engines(project, request)
    except Interrupted as interrupt:
        raise Interrupted(_confirmed(interrupt.result)) from None
    except KeyboardInterrupt:
        if not project.plain and given is None:
            raise
        raise Interrupted(_confirmed(_without_kernels(project, request))) from None
    return _confirmed(result)


def given_schedule(project: Project, given: Any, modes: Any, method: str) -> Schedule | None:
    """What `start_from` and `modes` say together. It is not checked yet."""
    if isinstance(given, Result):
        given, modes = given.starts, given.modes if modes is None else modes
    if given is None and modes is not None:
        raise ValueError("modes belong to a schedule to start from, and none is given")
    if given is not None and modes is None and any(len(a.modes) > 1 for a in project.activities):
        translation = translation_of(project)
        free = translation.admitting(project, None) if translation else project
        modes = fitting_modes(free, given, partial(solve, method="cpsat" if method == "cpsat" else "hybrid"))
    return None if given is None else Schedule(given, {} if modes is None else modes)


def lower_bound(project: Project) -> int:
    """A bound that takes no search: the critical path, or weighted work."""
    from .session import quick_bound

    translation = translation_of(project)
    return quick_bound((translation and translation.relaxed(project)) or project)


def _without_kernels(project: Project, request: Request) -> Result:
    """The answer to a Ctrl-C that comes before the compiled code has made any schedule."""
    order = [activity.id for activity in project.in_order()]
    given, modes = request.given, request.given_modes
    starts = left_justify(with_modes(project, modes), given) if given else serial_schedule(project, order)
    return Result(
        project=project,
        starts=starts,
        makespan=project.makespan(starts, modes),
        modes=modes,
        lower_bound=0 if modes else critical_path(project),
        schedules=1,
        method=request.method,
    )


def _confirmed(result: Result) -> Result:
    project, schedule = result.project, (result.starts, result.modes)
    violations = check(project, *schedule)
    if violations or not result.lower_bound <= result.makespan == project.makespan(*schedule):
        raise RuntimeError(f"a bug in cutset: {result} fails its own check: {violations[:3]}")
    return result
