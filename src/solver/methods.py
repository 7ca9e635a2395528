"""The methods, each put together from the same engines, and the share of the effort that each engine gets."""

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
from ..learn.variables import suits as can_learn
from ..scatter.engine import ScatterEngine
from ..scatter.windows import WindowEngine
from .blocks import BlocksEngine
from .overloads import OverloadEngine
from .pacing import Player
from .request import Parts, Request
from .series import Series, stretches

# Shares are relative: the search starts at 1. None of them looks at the clock.
LEAST_SEARCH = 0.12  # the search's share falls to this once it has made some size**3 schedules
TREE = 3.0  # for a tree that is finishing the nodes next to its root
TREE_DEPTH = 5  # a tree that has exhausted no node above this level has half of that
DEEPEST = 4  # times that level: the share falls no further
TREE_SIZE = 40  # activities; beyond this its proofs get rare, with the square of the size
LEARNING = 1.0  # for a gap that is nearly closed
REACH = 3.0  # gap times size that halves it: a rough count of the decisions that a proof has to refute
GENERAL_REACH = 30.0  # the same beyond the textbook problem, where there is no tree and lists do less well
REACH_SCHEDULES = 50_000  # longer runs reach further
SHORT_BUDGET = 20_000  # schedules; in a smaller budget the learning engine has less, in proportion
LEAST_PART = 0.25  # of its share that it keeps
BELOW = 0.2  # the destructive bound's part of the learning
LEAST_BELOW = 0.01
ENERGY = 0.25  # of all the other shares, while the bound from time windows is rising
ENERGY_AFTER = 50_000  # schedules; easy projects and short budgets end before it begins
ENERGY_PATIENCE = 20_000_000  # placements without a better bound that halve its share
ENERGY_SIZE = 125  # activities; beyond this, both grow with the square of the size
FIRST_SCHEDULE = 6.0  # until there is one
FEWEST_FOR_WINDOWS = 200  # activities
WINDOWS_SIZE = 400  # activities at which the windows get as much as the search; it grows with the square
MOST_WINDOWS = 3.0
EASY_WORK = 10_000  # placements that solve most small projects, sooner than their overloads are checked
SAMPLING = 0.1  # of the trees' shares, when they have no search to give them an upper bound


def hybrid(run: Run, request: Request, sampler: SamplingEngine) -> list[Player]:
    """Trees, learning and scatter search trade bounds, and each gets effort as it shows promise."""
    trees, searches = _trees(run, request.parts), scatter(run, request, sampler)
    if not request.parts.learning or run.net.size * len(run.net.full) > MAX_SIZE or not can_learn(run.net):
        return [*trees, *searches]
    learner, least = partial(LearningEngine, Side(run, False)), LearningEngine.least(run.net)
    above = Player(partial(learner, from_below=False), lambda: _hope(run), least)
    below = Player(
        partial(learner, from_below=True),
        lambda: (LEAST_BELOW + BELOW * _hope(run)) * (run.best is not None),
        least,
    )
    players = [*trees, above, *searches, below]
    return [*players, *_energy(run, players)]


def bnb(run: Run, request: Request, sampler: SamplingEngine) -> list[Player]:
    """The tree in both directions, with sampled schedules for an upper bound."""
    trees = _trees(run, request.parts)

    def share() -> float:
        return SAMPLING * sum(tree.share() for tree in trees) if trees else 1

    return [*trees, Player(lambda: sampler, share, Work(run.net.size))]


def scatter(run: Run, request: Request, sampler: SamplingEngine) -> list[Player]:
    """A search for each worker. They pass the best schedule on late in each round."""
    parts, least = request.parts, ScatterEngine.least(run.net)
    search = partial(
        ScatterEngine,
        run,
        warm_start=parts.warm_start,
        neighbourhood=parts.neighbourhood,
        distance=parts.distance,
        second_direction=parts.second_direction,
    )

    def share() -> float:
        return max(LEAST_SEARCH, 1 / (1 + run.budget.placements / run.net.size**4)) / request.workers

    searches = [Player(partial(search, (request.seed, k)), share, least) for k in range(request.workers)]
    return [*_first_schedule(run), *searches, *_windows(run, request), *_overloads(run)]


def _overloads(run: Run) -> list[Player]:
    net = run.net
    if not isinstance(net, GeneralNetwork):
        return []

    def share() -> float:
        passed = player.engine.passed if isinstance(player.engine, OverloadEngine) else run.ceiling
        return passed > run.lower and run.budget.placements + run.budget.nodes >= EASY_WORK

    player = Player(partial(OverloadEngine, run, net), share, Work(net.size))
    return [player]


def _windows(run: Run, request: Request) -> list[Player]:
    """The longer the project, the less a search of the whole can do for any one part of it."""
    if not request.parts.neighbourhood or run.net.general or run.net.size < FEWEST_FOR_WINDOWS:
        return []
    full_share = min(MOST_WINDOWS, (run.net.size / WINDOWS_SIZE) ** 2) / request.workers

    def player(k: int) -> Player:
        def share() -> float:
            failures = windows.engine.failures if isinstance(windows.engine, WindowEngine) else 0
            return full_share / (1 + (failures / run.net.size) ** 2)

        windows = Player(partial(WindowEngine, run, (request.seed, k)), share, WindowEngine.least(run.net))
        return windows

    return list(map(player, range(request.workers)))


def _first_schedule(run: Run) -> list[Player]:
    """Where no list is sure to decode, the learning engine finds a schedule or proves that there is none."""
    net = run.net
    if run.best is not None or not isinstance(net, GeneralNetwork) or not can_learn(net):
        return []
    whole = partial(LearningEngine, Side(run, False), from_below=False)
    build: Callable[[], Engine] = partial(BlocksEngine, run, net) if net.problem.separable else whole
    return [Player(build, lambda: FIRST_SCHEDULE * (run.best is None), LearningEngine.least(net))]


def _trees(run: Run, parts: Parts) -> list[Player]:
    """Which direction is faster is hard to foretell, so both run and the one that is further gets more."""

    full_share = TREE * min(1, TREE_SIZE / run.net.size) ** 2

    def player(mirrored: bool) -> Player:
        def share() -> float:
            depth = tree.engine.tree.path.shallowest if isinstance(tree.engine, TreeEngine) else 0
            return full_share / (1 + min(depth / TREE_DEPTH, DEEPEST) ** 3)

        tree = Player(lambda: TreeEngine(Side(run, mirrored)), share, TreeEngine.least(run.net))
        return tree

    directions = (False, True) if parts.second_direction else (False,)
    return [player(mirrored) for mirrored in directions if suits(run.net)]


def _energy(run: Run, others: list[Player]) -> list[Player]:
    slowness = max(1, run.net.size / ENERGY_SIZE) ** 2

    def share() -> float:
        engine = player.engine if isinstance(player.engine, EnergyEngine) else None
        if run.budget.placements <= ENERGY_AFTER * slowness * run.net.size or (engine and engine.finished):
            return 0
        idle = engine.idle / (ENERGY_PATIENCE * slowness) if engine else 0
        return ENERGY * sum(other.share() for other in others) / (1 + idle**3)

    player = Player(partial(EnergyEngine, run), share, EnergyEngine.least(run.net))
    return [player] if EnergyEngine.suits(run.net) else []


def _hope(run: Run) -> float:
    if run.best is None:
        return 0
    size = run.net.size
    reach = (GENERAL_REACH if run.net.general else REACH) * max(
        1, run.budget.placements / size / REACH_SCHEDULES
    ) ** 0.2
    schedules = run.budget.whole.placements / size
    part = 1 if run.net.general else min(1, max(LEAST_PART, schedules / SHORT_BUDGET))
    return part * LEARNING / (1 + (size * (run.upper - run.lower) / run.upper / reach) ** 3)


METHODS = {"hybrid": hybrid, "bnb": bnb, "scatter": scatter}


def players(run: Run, request: Request, sampler: SamplingEngine) -> list[Player]:
    """The method's players. If the project falls apart, each stretch gets such players of its own."""
    method, parts = METHODS[request.method], stretches(run.net)
    if not parts:
        return method(run, request, sampler)
    alone = replace(request, workers=1)
    series = Series(run, parts, lambda part: method(part, alone, SamplingEngine(part, request.seed)))
    return series.table() + ([] if series.exact else method(run, request, sampler))
