"""Modes for a schedule that came without them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

from ..common.activity import Activity, Link
from ..common.checker import InfeasibleSchedule, Violation, check
from ..common.project import Modes, Project
from ..common.result import Infeasible, Interrupted, Result, Unsolved
from ..common.values import InvalidProject

_SECONDS = 2.0
_CAUSES = {Infeasible: "none make it feasible", InvalidProject: "the project is too large to search for them"}
_IN_ANY_MODE = ("unknown", "missing", "start", "release")  # kinds of violation


def fitting_modes(project: Project, starts: Mapping[str, int], solve: Callable[..., Result]) -> Modes:
    """The modes in which these starts end first, of those that a short search finds feasible.

    Raises `InfeasibleSchedule` if it finds none.
    """
    violations = check(project, starts)
    if certain := [violation for violation in violations if violation.kind in _IN_ANY_MODE]:
        raise InfeasibleSchedule(certain)
    try:
        return solve(_pinned(project, starts), time_limit=_SECONDS, workers=1).modes
    except Interrupted:
        raise KeyboardInterrupt from None  # its result is of another project
    except (Unsolved, InvalidProject) as error:  # the pins may take it past a size limit
        if not violations:
            return {}
        cause = _CAUSES.get(type(error), "a short search found none that fit")
        missing = Violation("mode", f"the schedule gives no modes, and {cause}. In each first mode:")
        raise InfeasibleSchedule([missing, *violations]) from None


def _pinned(project: Project, starts: Mapping[str, int]) -> Project:
    """Each start is a release, and no later than that after an origin. Neither adds up in the horizon."""
    origin = Activity("0" + max(starts, key=len), 0, deadline=0)  # an id longer than any other
    released = (replace(activity, release=starts[activity.id]) for activity in project.activities)
    pins = [Link(id, origin.id, "SS", -start) for id, start in starts.items()]
    return replace(project, activities=(*released, origin), links=(*project.links, *pins))
