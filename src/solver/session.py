"""From a project to a run of the compiled engines, and back to a result."""

from __future__ import annotations

from ..bnb.tree import Tree, suits
from ..common.project import Project
from ..common.result import Interrupted, Result
from ..kernel.budget import Budget, Limits, Work
from ..kernel.jit import Stopwatch
from ..kernel.network import Encoding
from ..kernel.run import Run
from ..kernel.sampling import SamplingEngine
from ..kernel.side import Side
from .methods import METHODS
from .pacing import Table
from .request import Request

FIRST_SAMPLES = 30
CHECK_FACTOR = 2


class _Given:
    """An engine whose one turn hands the user's schedule to the run."""

    def __init__(self, run: Run, encoding: Encoding, starts: dict[str, int]) -> None:
        self._run, self._ranks = run, encoding.ranks(starts)

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        return Side(self._run, False).offer(self._ranks), 0


def solve_with_engines(project: Project, request: Request) -> Result:
    with Stopwatch().timing() as watch:
        encoding = Encoding(project)
        # Checking the result takes a few times as long as encoding did, which shows on large projects.
        seconds = max(0.9 * request.seconds, request.seconds - CHECK_FACTOR * watch.seconds)
        budget = Budget(Limits(seconds, request.schedules, request.nodes), encoding.network, watch)
        run = Run(encoding.network, budget, encoding.unit, request.callback, request.monitor)
        try:
            _search(run, encoding, request)
        except KeyboardInterrupt:
            if run.best is None:
                raise
            raise Interrupted(_result(run, encoding, request)) from None
        return _result(run, encoding, request)


def _search(run: Run, encoding: Encoding, request: Request) -> None:
    """The first turn is taken whatever the limits, so that there is a schedule."""
    sampler = SamplingEngine(run, request.seed)
    run.turn(sampler if request.given is None else _Given(run, encoding, request.given), 1)
    if not run.over and run.budget.allows(Work(run.net.size), run.seconds):
        run.turn(sampler, min(FIRST_SAMPLES * run.net.size, 2000))
    if not run.over:
        Table(run, METHODS[request.method](run, request, sampler)).play(request.workers)


def quick_bound(project: Project) -> int:
    encoding = Encoding(project)
    net = encoding.network
    if not suits(net):
        return net.first_bound * encoding.unit
    tree = Tree(net)
    tree.fit_weights(0)
    return max(tree.weights.bound, net.first_bound) * encoding.unit


def _result(run: Run, encoding: Encoding, request: Request) -> Result:
    best, last, history = run.snapshot()
    assert best is not None
    return Result(
        project=encoding.project,
        starts=encoding.schedule(best),
        makespan=last.makespan,
        lower_bound=last.lower_bound,
        schedules=last.schedules,
        nodes=last.nodes,
        seconds=last.seconds,
        method=request.method,
        history=history,
    )
