"""From a project to a run of the compiled engines, and back to a result."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from ..bnb.tree import Tree, suits
from ..common.project import Project
from ..common.result import Infeasible, Interrupted, NoSchedule, Progress, Result, Unsolved
from ..kernel.budget import Budget, Limits, Work
from ..kernel.decoder import Decoder
from ..kernel.encoding import Encoding, Impossible
from ..kernel.jit import Array, Stopwatch
from ..kernel.run import Run
from ..kernel.sampling import SamplingEngine
from ..kernel.side import Side
from ..relations.features import wider_features
from .conflicts import shrink
from .methods import players
from .pacing import Table
from .request import Request

FIRST_SAMPLES = 30
CHECK_FACTOR = 2
LEAST_SHRINKING, COUNTED_SHRINKING = 0.5, 10.0  # seconds for a conflict; the second if only work is limited


class _Given:
    """An engine whose one turn hands the user's schedule to the run."""

    def __init__(self, run: Run, starts: Array) -> None:
        self._run, self._starts = run, starts

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        return Side(self._run, False).offer(self._starts, placements // self._run.net.size), 0


def solve_with_engines(project: Project, request: Request) -> Result:
    with Stopwatch().timing() as watch:
        encoding = _encode(project, request, watch)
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


def _encode(project: Project, request: Request, watch: Stopwatch) -> Encoding:
    try:
        encoding = Encoding(project, None if request.given is None else request.given_modes or {})
    except Impossible:
        encoding = None
    if request.method == "bnb" and (encoding is None or encoding.network.general):
        features = " or ".join(wider_features(project) or ["a demand above its capacity"])
        raise ValueError(
            f"the method 'bnb' cannot take {features}, which its rules are not sound for; "
            "use the default method, 'hybrid', which proves optima too"
        )
    if encoding is None:
        proof = Infeasible(project)
        proof.seconds, proof.method = watch.seconds, request.method
        raise explained(proof, request)
    return encoding


def _search(run: Run, encoding: Encoding, request: Request) -> None:
    """The first turn is taken whatever the limits, so that there is a schedule if one pass can make it."""
    sampler = SamplingEngine(run, request.seed)
    run.turn(
        sampler
        if request.given is None
        else _Given(run, encoding.starts(request.given, request.given_modes)),
        1,
    )
    if not run.over and run.budget.allows(Work(run.net.size), run.seconds):
        run.turn(sampler, min(FIRST_SAMPLES * run.net.size, 2000))
    if not run.over:
        Table(run, players(run, request, sampler)).play(request.workers)


def explained(proof: Infeasible, request: Request, suspects: Iterable[str] = ()) -> Infeasible:
    """The proof with its conflict, which gets the time that is left. Budgets in work do not count it."""
    counted = request.schedules is not None or request.nodes is not None
    seconds = (
        COUNTED_SHRINKING if counted and request.seconds == math.inf else request.seconds - proof.seconds
    )
    with Stopwatch().timing() as watch:
        proof.conflict, proof.minimal = shrink(proof.project, max(seconds, LEAST_SHRINKING), suspects)
    proof.seconds += watch.seconds
    return proof


def quick_bound(project: Project) -> int:
    encoding = _encode(project, Request("hybrid", 0), Stopwatch())
    net = encoding.network
    if not suits(net):
        return net.first_bound * encoding.unit
    tree = Tree(net)
    tree.fit_weights(0)
    return max(tree.weights.bound, net.first_bound) * encoding.unit


def _result(run: Run, encoding: Encoding, request: Request) -> Result:
    best, last, history = run.snapshot()
    if best is None:
        raise _without_schedule(run, encoding, request, last)
    if run.net.general:
        best = Decoder(run.net).settled(best)
        if (makespan := run.net.makespan(best) * encoding.unit) < last.makespan:
            last = replace(last, makespan=makespan)
            history += (last,)
    return Result(
        project=encoding.project,
        starts=encoding.schedule(best),
        modes=encoding.modes(best),
        makespan=last.makespan,
        lower_bound=last.lower_bound,
        schedules=last.schedules,
        nodes=last.nodes,
        seconds=last.seconds,
        method=request.method,
        history=history,
    )


def _without_schedule(run: Run, encoding: Encoding, request: Request, last: Progress) -> Unsolved:
    project, refuted = encoding.project, run.lower > run.net.horizon
    outcome = Infeasible(project) if refuted else NoSchedule(project, last.lower_bound)
    outcome.schedules, outcome.nodes = last.schedules, last.nodes
    outcome.seconds, outcome.method = last.seconds, request.method
    if not isinstance(outcome, Infeasible):
        return outcome
    ids = list(encoding.number)
    return explained(outcome, request, [] if run.suspects is None else [ids[j] for j in run.suspects])
