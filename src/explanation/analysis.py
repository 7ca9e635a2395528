"""`explain`: from a project, and perhaps a schedule, to an `Explanation`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

from .. import solver
from ..common.checker import Schedule
from ..common.memory import no_collection
from ..common.project import Modes, Project, checked, with_modes
from ..common.result import Interrupted, Progress, Result
from ..formats.plan import translation_of
from ..relations.extra import critical_path
from ..relations.schedules import left_justify
from .explanation import Explanation
from .links import Links
from .network import build_network
from .savings import Saving, Study
from .violations import admitted

_FIRST_SHARE = 0.5  # of the time limit: every saving is measured from the first solve


class ExplanationInterrupted(Interrupted):
    """Ctrl-C during `explain`. `explanation` holds what was known by then."""

    def __init__(self, explanation: Explanation) -> None:
        super().__init__(explanation.result)
        self.explanation = explanation


def explain(
    project: Project,
    starts: Mapping[str, int] | None = None,
    *,
    modes: Modes | None = None,
    savings: bool = True,
    method: str = "hybrid",
    time_limit: float | None = None,
    schedules: int | None = None,
    nodes: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    monitor: Callable[[Progress], object] | None = None,
) -> Explanation:
    """Explain the schedule `starts` with its `modes`, or the best one that `solve` finds.

    An infeasible schedule raises `InfeasibleSchedule`. In one that is not active, activities first move as
    early as they can. `savings` solves the project once as it is and once more per resource; `time_limit`
    covers all of these solves, while `schedules` and `nodes` apply to each. With a schedule and no savings,
    nothing is solved. Ctrl-C raises an `Interrupted` that also has the `explanation` so far. With no
    schedule to explain, it raises `Infeasible` or `NoSchedule` as `solve` does.
    """
    if not isinstance(project, Project):
        raise TypeError(f"explain takes a Project, not a {type(project).__name__}")
    project = checked(project)
    schedule = solver.given_schedule(project, starts, modes, method)
    given, moved = (None, {}) if schedule is None else _made_active(project, schedule)
    if given and not savings:
        return _explanation(given, given.makespan, given.lower_bound, (), moved)
    if time_limit is None and (method == "cpsat" or (schedules is None and nodes is None)):
        time_limit = solver.DEFAULT_TIME_LIMIT
    options = dict(
        method=method, schedules=schedules, nodes=nodes, seed=seed, workers=workers, monitor=monitor
    )
    first, interrupted = _first_solve(project, given, time_limit, savings, options)
    path = network_bound(project)
    study = Study(first, path, None if time_limit is None else time_limit - first.seconds, options)
    try:
        if savings and not interrupted:
            study.run()
    except KeyboardInterrupt:
        interrupted = True
    best = study.best
    result = replace(given, lower_bound=best.lower_bound) if given else best
    explanation = _explanation(result, best.makespan, path, study.savings() if savings else (), moved)
    explanation = replace(explanation, budget_savings=study.budget_savings() if savings else ())
    if interrupted:
        raise ExplanationInterrupted(explanation)
    return explanation


def network_bound(project: Project) -> int:
    """The critical path, without links that were only guessed for a summary. No plan is shorter."""
    translation = translation_of(project)
    return critical_path((translation and translation.relaxed(project)) or project)


@no_collection()
def _made_active(project: Project, schedule: Schedule) -> tuple[Result, dict[str, int]]:
    """The schedule with no needless wait left in it, and the former starts of what moved."""
    bound = network_bound(project)
    project, (given, modes) = admitted(project, *schedule)
    active = left_justify(project, given, modes=modes)
    makespan = project.makespan(active, modes)
    result = Result(project=project, starts=active, modes=modes, makespan=makespan, lower_bound=bound)
    return result, {id: start for id, start in given.items() if active[id] != start}


def _first_solve(
    project: Project, given: Result | None, limit: Any, more_follow: bool, options: dict[str, Any]
) -> tuple[Result, bool]:
    """The best plan with the capacities as they are, and whether Ctrl-C cut the search short."""
    usable = isinstance(limit, Real) and float(limit) > 0
    start_from, spent = given, 0.0
    try:
        if (
            usable and more_follow and (project.resources or project.budgets)
        ):  # any other limit is for `solve` to judge
            if not given and not project.plain:  # finding any schedule may take all of the time
                found = solver.solve(project, time_limit=limit, callback=lambda progress: True, **options)
                start_from, spent = found, found.seconds
            limit = max(float(limit) - spent, 0) * _FIRST_SHARE
        result = solver.solve(project, time_limit=limit, start_from=start_from, **options)
        return replace(result, seconds=spent + result.seconds), False
    except Interrupted as interrupt:
        return interrupt.result, True


@no_collection()
def _explanation(
    result: Result, best_makespan: int, path: int, savings: tuple[Saving, ...], moved: Mapping[str, int]
) -> Explanation:
    links = Links(with_modes(result.project, result.modes), result.starts)
    network = build_network(links)
    return Explanation(
        result=result,
        critical_path=path,
        best_makespan=best_makespan,
        chain=links.chain(),
        floats=network.floats,
        free_floats=network.free_floats,
        savings=savings,
        moved=moved,
    )
