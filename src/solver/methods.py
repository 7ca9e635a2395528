"""The methods, each put together from the same engines."""

from __future__ import annotations
import os
from ..bnb.engine import TreeEngine
from ..common.run import Run
from ..common.side import Side
from ..learn.engine import LearningEngine
from ..scatter.engine import ScatterEngine
from .pacing import Player, Table
S=dict(search=1,tree=.2,above=.2,below=.2,mirror=0)

def bnb(run: Run, seed: int, workers: int) -> None:
    Table(run, [Player(lambda m=m: TreeEngine(Side(run, m)), lambda: 1.0) for m in (False, True)]).play(workers)


def scatter(run: Run, seed: int, workers: int) -> None:
    Table(run, [Player(lambda: ScatterEngine(run, seed), lambda: 1.0)]).play(workers)


def hybrid(run: Run, seed: int, workers: int) -> None:
    trees = [Player(lambda m=m: TreeEngine(Side(run, m)), lambda: S['tree']) for m in (False, True)]
    search = Player(lambda: ScatterEngine(run, seed), lambda: S['search'])
    learn = [Player(lambda b=b: LearningEngine(Side(run, False), b), lambda b=b: S['below' if b else 'above']) for b in (False, True)]
    Table(run, [search, *trees, *learn]).play(workers)
