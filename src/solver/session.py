"""From a project to a run of the compiled engines, and back to a result."""

from __future__ import annotations

import math
from dataclasses import replace

from ..bnb.tree import Tree, suits
from ..common.project import Project
from ..common.result import Interrupted, Result
from ..kernel.jit import clock
from ..kernel.network import Encoding
from ..kernel.run import Limits, Listener, Run
from ..kernel.sampling import SamplingEngine
from ..kernel.side import Side
from ..scatter.engine import Parts
from .methods import METHODS
from .pacing import Table

FIRST_SAMPLES = 30
CHECK_FACTOR = 2
FEWEST_SCHEDULES = 1000


class _Given:
    """An engine whose one turn hands the user's schedule to the run."""

    def __init__(self, run: Run, starts: dict[str, int]) -> None:
        self._run, self._starts = run, starts

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        return Side(self._run, False).offer(self._run.encoding.ranks(self._starts)), 0


def solve_with_engines(
    project: Project,
    method: str,
    limits: Limits,
    seed: int,
    workers: int,
    given: dict[str, int] | None,
    callback: Listener | None,
    monitor: Listener | None,
    parts: Parts | None = None,
) -> Result:
    began = clock()
    encoding = Encoding(project)
    # Checking the result takes a few times as long as encoding did, which shows on large projects.
    seconds = max(0.9 * limits.seconds, limits.seconds - CHECK_FACTOR * (clock() - began))
    run = Run(encoding, _ending(replace(limits, seconds=seconds), method, encoding), began, callback, monitor)
    try:
        sampler = SamplingEngine(run, seed)
        run.turn(sampler if given is None else _Given(run, given), 1)
        if not run.over:
            run.turn(sampler, min(FIRST_SAMPLES * run.net.size, 2000))
        if not run.over:
            Table(run, METHODS[method](run, seed, workers, parts or Parts())).play(workers)
    except KeyboardInterrupt:
        if run.best is None:
            raise
        raise Interrupted(_result(run, method)) from None
    return _result(run, method)


def _ending(limits: Limits, method: str, encoding: Encoding) -> Limits:
    """Where the tree does little or none of the work, a budget in nodes alone would hardly ever run out."""
    if limits.schedules is not None or limits.nodes is None or limits.seconds < math.inf:
        return limits
    if method == "bnb" and limits.nodes and suits(encoding.network):
        return limits
    return replace(limits, schedules=max(FEWEST_SCHEDULES, limits.nodes))


def quick_bound(project: Project) -> int:
    encoding = Encoding(project)
    net = encoding.network
    if not suits(net):
        return net.critical_path * encoding.unit
    tree = Tree(net)
    tree.fit_weights(0)
    return tree.weights.bound * encoding.unit


def _result(run: Run, method: str) -> Result:
    best, last, history = run.snapshot()
    return Result(
        project=run.encoding.project,
        starts=run.encoding.schedule(best),
        makespan=last.makespan,
        lower_bound=last.lower_bound,
        schedules=last.schedules,
        nodes=last.nodes,
        seconds=last.seconds,
        method=method,
        history=history,
    )
