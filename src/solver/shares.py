"""The share of the effort that each engine gets. The search starts at 1."""

from __future__ import annotations

from ..bnb.energy.engine import EnergyEngine
from ..bnb.engine import TreeEngine
from ..kernel.run import Engine, Run
from ..scatter.engine import DESCENT_SIZE
from ..scatter.windows import LONG, WindowEngine
from .overloads import OverloadEngine

LEAST_SEARCH = 0.12  # the search's share falls to this once it has made some size**3 schedules
TREE = 3.0  # for a tree that is finishing the nodes next to its root
TREE_DEPTH = 5  # a tree that has exhausted no node above this level has half of that
DEEPEST = 4  # times that level: the share falls no further
TREE_SIZE = 40  # activities; beyond this its proofs get rare, with the square of the size
LEARNING = 1.0  # for a gap that is nearly closed
REACH = 3.0  # gap times size that halves it: a rough count of the decisions that a proof has to refute
GENERAL_REACH = 30.0  # the same beyond the textbook problem, where there is no tree and lists do less well
GENERAL_PART = 1.5  # and how much more it gets there in a small project, in place of a tree
GENERAL_SIZE = 25  # activities; beyond this, that falls with the square of the size
HEAD_START = 0.004  # seconds of share for which other engines wait for the likeliest prover
REACH_SCHEDULES = 50_000  # longer runs reach further
SHORT_BUDGET = 20_000  # schedules; in a smaller budget the learning engine has less, in proportion
LEAST_PART = 0.25  # of its share that it keeps
MOST_PART = 6.0  # and what it rises to once the search has had its chance, where the tree seldom proves
SEARCHED_SIZE = 60  # activities up to which that takes REACH_SCHEDULES; then it grows with the fifth power
BELOW = 0.2  # the destructive bound's part of the learning
LEAST_BELOW = 0.01
ENERGY = 0.25  # of all the other shares, while the bound from time windows is rising
ENERGY_AFTER = 50_000  # schedules; easy projects and short budgets end before it begins
ENERGY_PATIENCE = 20_000_000  # placements without a better bound that halve its share
ENERGY_SIZE = 125  # activities; beyond this, both grow with the square of the size
FIRST_SCHEDULE = 6.0  # until there is one
LATE = 0.75  # of the budget: only from then on do the windows get a share, unless the project is long
MOST_WINDOWS = 10.0
EASY_WORK = 10_000  # placements that solve most small projects, sooner than their overloads are checked
SAMPLING = 0.05  # of the trees' shares, when they have no search to give them an upper bound


def search(run: Run) -> float:
    return max(LEAST_SEARCH, 1 / (1 + run.budget.placements / run.net.size**4))


def tree(run: Run, engine: Engine | None) -> float:
    depth = engine.tree.path.shallowest if isinstance(engine, TreeEngine) else 0
    return TREE * min(1, TREE_SIZE / run.net.size) ** 2 / (1 + min(depth / TREE_DEPTH, DEEPEST) ** 3)


def learning(run: Run) -> float:
    if run.best is None:
        return 0
    size, general = run.net.size, run.net.general
    longer = max(1, run.budget.placements / size / REACH_SCHEDULES) ** 0.2
    reach = (GENERAL_REACH if general else REACH) * longer
    part = 1 + GENERAL_PART * min(1, GENERAL_SIZE / size) ** 2 if general else _part(run)
    return part * LEARNING / (1 + (size * (run.upper - run.lower) / run.upper / reach) ** 3)


def _part(run: Run) -> float:
    size, budget = run.net.size, run.budget
    short = min(1, max(LEAST_PART, budget.whole.placements / size / SHORT_BUDGET))
    searched = budget.placements / size / REACH_SCHEDULES / max(1, size / SEARCHED_SIZE) ** 5
    return short * max(1, min(searched, MOST_PART, (size / TREE_SIZE) ** 4))


def learning_from_below(run: Run) -> float:
    return (LEAST_BELOW + BELOW * min(learning(run), LEARNING)) * (run.best is not None)


def late_credit(run: Run) -> float:
    """The credit with which a player begins that lets the likeliest prover try first: the tree, or in the
    wider model the learning engine. A small project then often ends before the others are compiled."""
    part = 1 if run.net.general else min(1, TREE_SIZE / run.net.size) ** 4
    return -HEAD_START * part * run.budget.paced_by_clock


def first_schedule(run: Run) -> float:
    return FIRST_SCHEDULE * (run.best is None)


def energy(run: Run, engine: Engine | None) -> float:
    """As a part of all the other shares."""
    slowness = max(1, run.net.size / ENERGY_SIZE) ** 2
    if not isinstance(engine, EnergyEngine):
        return ENERGY * (run.budget.placements > ENERGY_AFTER * slowness * run.net.size)
    return ENERGY * (not engine.finished) / (1 + (engine.idle / (ENERGY_PATIENCE * slowness)) ** 3)


def overloads(run: Run, engine: Engine | None) -> float:
    passed = engine.passed if isinstance(engine, OverloadEngine) else run.ceiling
    return passed > run.lower and run.budget.placements + run.budget.nodes >= EASY_WORK


def windows(run: Run, engine: Engine | None) -> float:
    """The longer the project, the less a search of the whole can do for any one part of it. In a shorter
    one, a window gains more than children do only late in a run."""
    size, failures = run.net.size, engine.failures if isinstance(engine, WindowEngine) else 0
    if size < DESCENT_SIZE or run.best is None or (run.budget.spent < LATE and size < LONG):
        return 0
    return min(MOST_WINDOWS, max(1, size / LONG) ** 2) / (1 + (failures / size) ** 2)
