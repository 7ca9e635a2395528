"""What a short search of our own can say of a claim that a project has no schedule."""

from __future__ import annotations

from ..common.checker import Violation
from ..common.project import Project
from ..common.result import Result, Unsolved
from ..formats import Claim
from ..solver import solve

_SECONDS = 1.0


def probe(project: Project) -> Result | Unsolved:
    """The first schedule that turns up, a proof that there is none, or neither."""
    try:
        return solve(project, time_limit=_SECONDS, workers=1, callback=lambda _: True)
    except Unsolved as outcome:
        return outcome


def refute(claim: Claim, found: Result | Unsolved) -> Violation | None:
    """How a probe's schedule disproves what a file without one claims, if it does."""
    if not isinstance(found, Result):
        return None
    if claim.infeasible:
        stated = "that there is no schedule"
    elif claim.lower_bound is not None and claim.lower_bound > found.makespan:
        stated = f"that no schedule is shorter than {claim.lower_bound}"
    else:
        return None
    message = f"the file claims {stated}, but there is one with makespan {found.makespan}"
    return Violation("makespan", message, time=found.makespan)
