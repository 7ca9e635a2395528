"""The methods, each put together from the same engines."""

from __future__ import annotations

from ..bnb.engine import TreeEngine
from ..common.run import Run
from ..common.sampling import SamplingEngine
from ..common.side import Side
from ..learn.engine import LearningEngine
from ..scatter.engine import ScatterEngine
from .pacing import Player, in_parallel


def bnb(run: Run, seed: int, workers: int) -> None:
    trees = [Player(lambda m=m: TreeEngine(Side(run, m)), lambda: 1.0) for m in (False, True)]
    in_parallel(run, [trees])


def scatter(run: Run, seed: int, workers: int) -> None:
    in_parallel(run, [[Player(lambda: ScatterEngine(run, seed), lambda: 1.0)]])


def hybrid(run: Run, seed: int, workers: int) -> None:
    trees = [Player(lambda m=m: TreeEngine(Side(run, m)), lambda: 0.2) for m in (False, True)]
    search = Player(lambda: ScatterEngine(run, seed), lambda: 1.0)
    learn = [Player(lambda b=b: LearningEngine(Side(run, False), b), lambda: 0.2) for b in (False, True)]
    in_parallel(run, [[search, *trees, *learn]])
