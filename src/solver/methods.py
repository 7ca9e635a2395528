"""The methods, each put together from the same engines."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ..bnb.energy.engine import EnergyEngine
from ..bnb.engine import TreeEngine
from ..bnb.tree import suits
from ..kernel.budget import Work
from ..kernel.general.network import GeneralNetwork
from ..kernel.run import Engine, Run
from ..kernel.sampling import SamplingEngine
from ..kernel.side import Side
from ..learn.engine import MAX_SIZE, LearningEngine
from ..learn.sharing import Exchange
from ..learn.variables import suits as can_learn
from ..scatter.engine import ScatterEngine
from ..scatter.windows import WindowEngine
from . import shares
from .blocks import BlocksEngine
from .overloads import OverloadEngine
from .pacing import Player
from .request import Parts, Request
from .series import Series, stretches

MOST_LEARNERS = 8  # that work on one proof


def hybrid(run: Run, request: Request, sampler: SamplingEngine) -> list[Player]:
    """Trees, learning and scatter search trade bounds, and each gets effort as it shows promise."""
    trees, searches = _trees(run, request.parts), scatter(run, request, sampler)
    if not request.parts.learning or run.net.size * len(run.net.full) > MAX_SIZE or not can_learn(run.net):
        return [*trees, *searches]
    below = partial(LearningEngine, Side(run, False), from_below=True)
    share, least = partial(shares.learning_from_below, run), LearningEngine.least(run.net)
    bound = Player(below, share, least, credit=shares.late_credit(run))
    players = [*trees, *_learners(run, min(request.workers, MOST_LEARNERS)), *searches, bound]
    return [*players, *_energy(run, players)]


def bnb(run: Run, request: Request, sampler: SamplingEngine) -> list[Player]:
    """The tree in both directions, with sampled schedules for an upper bound."""
    trees = _trees(run, request.parts)

    def share() -> float:
        return shares.SAMPLING * sum(tree.share() for tree in trees) if trees else 1

    return [*trees, Player(lambda: sampler, share, Work(run.net.size))]


def scatter(run: Run, request: Request, sampler: SamplingEngine) -> list[Player]:
    """A search for each worker. They pass the best schedule on late in each round."""
    parts, least, workers = request.parts, ScatterEngine.least(run.net), request.workers
    search = partial(
        ScatterEngine,
        run,
        warm_start=parts.warm_start,
        neighbourhood=parts.neighbourhood,
        distance=parts.distance,
        second_direction=parts.second_direction,
    )
    credit = shares.late_credit(run)
    searches = [
        Player(partial(search, (request.seed, k)), lambda: shares.search(run) / workers, least, credit=credit)
        for k in range(workers)
    ]
    return [*_first_schedule(run), *searches, *_windows(run, request), *_overloads(run)]


def _watched(build: Callable[[], Engine], share: Callable[[Engine | None], float], least: Work) -> Player:
    """A player whose share depends on how its engine is doing."""
    player: Player = Player(build, lambda: share(player.engine), least)
    return player


def _trees(run: Run, parts: Parts) -> list[Player]:
    """Which direction is faster is hard to foretell, so both run and the one that is further gets more."""

    def build(mirrored: bool) -> TreeEngine:
        return TreeEngine(Side(run, mirrored))

    return [
        _watched(partial(build, mirrored), partial(shares.tree, run), TreeEngine.least(run.net))
        for mirrored in ((False, True) if parts.second_direction else (False,))
        if suits(run.net)
    ]


def _learners(run: Run, count: int) -> list[Player]:
    """Several trade their clauses. Together they get twice the share of one, since little else is left to do
    when they have the larger part."""
    exchange, least = Exchange() if count > 1 else None, LearningEngine.least(run.net)
    return [
        Player(
            partial(LearningEngine, Side(run, False), False, exchange, rank),
            lambda: min(1, 2 / count) * shares.learning(run),
            least,
            credit=shares.late_credit(run) * suits(run.net),
        )
        for rank in range(count)
    ]


def _first_schedule(run: Run) -> list[Player]:
    """Where no list is sure to decode, the learning engine finds a schedule or proves that there is none."""
    net = run.net
    if run.best is not None or not isinstance(net, GeneralNetwork) or not can_learn(net):
        return []
    whole = partial(LearningEngine, Side(run, False), from_below=False)
    build: Callable[[], Engine] = partial(BlocksEngine, run, net) if net.problem.separable else whole
    return [Player(build, partial(shares.first_schedule, run), LearningEngine.least(net))]


def _windows(run: Run, request: Request) -> list[Player]:
    def share(engine: Engine | None) -> float:
        return shares.windows(run, engine) / request.workers

    return [
        _watched(partial(WindowEngine, run, (request.seed, k)), share, WindowEngine.least(run.net))
        for k in range(request.workers)
        if request.parts.neighbourhood and can_learn(run.net)
    ]


def _overloads(run: Run) -> list[Player]:
    net = run.net
    if not isinstance(net, GeneralNetwork):
        return []
    return [_watched(partial(OverloadEngine, run, net), partial(shares.overloads, run), Work(net.size))]


def _energy(run: Run, others: list[Player]) -> list[Player]:
    def share(engine: Engine | None) -> float:
        return (part := shares.energy(run, engine)) and part * sum(other.share() for other in others)

    player = _watched(partial(EnergyEngine, run), share, EnergyEngine.least(run.net))
    return [player] if EnergyEngine.suits(run.net) else []


METHODS = {"hybrid": hybrid, "bnb": bnb, "scatter": scatter}


def players(run: Run, request: Request, sampler: SamplingEngine) -> list[Player]:
    """The method's players. If the project falls apart, each stretch gets such players of its own."""
    method, parts = METHODS[request.method], stretches(run.net)
    if not parts:
        return method(run, request, sampler)
    alone = replace(request, workers=1)
    series = Series(run, parts, lambda part: method(part, alone, SamplingEngine(part, request.seed)))
    return series.table() + ([] if series.exact else method(run, request, sampler))
