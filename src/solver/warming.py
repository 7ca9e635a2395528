"""Compiling every kernel ahead of its use, by running each engine on a small project of each form."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from ..common.generator import generate
from ..common.project import Project
from ..kernel.budget import Budget, Limits
from ..kernel.jit import Stopwatch
from ..kernel.network import Encoding
from ..kernel.run import Run
from ..kernel.sampling import SamplingEngine
from ..kernel.side import Side
from .methods import hybrid
from .request import Request

_TURNS, _EFFORT = 4, 20_000


def _textbook(size: int, resources: int) -> Project:
    return generate(
        size, resources=resources, resource_factor=1, resource_strength=0.1, network_complexity=0.5
    )


# Each group shares no kernel with the others, so they can be compiled side by side.
_GROUPS: list[Callable[[], list[Project]]] = [
    lambda: [_textbook(40, 4)],
    lambda: [_textbook(40, 30)],
]


def compile_everything(processes: int = 1) -> None:
    if processes == 1:
        for group in range(len(_GROUPS)):
            _compile_group(group)
        return
    with ProcessPoolExecutor(min(processes, len(_GROUPS)), get_context("spawn")) as pool:
        list(pool.map(_compile_group, range(len(_GROUPS))))


def _compile_group(group: int) -> None:
    for project in _GROUPS[group]():
        net = Encoding(project).network
        run = Run(net, Budget(Limits(schedules=10**6), net, Stopwatch()))
        run.turn(sampler := SamplingEngine(run, 0), 1)
        if run.best is not None:
            Side(run, False).offer(run.best)
        for player in hybrid(run, Request("hybrid", 0), sampler):
            engine = player.build()
            for _ in range(_TURNS):
                run.turn(engine, _EFFORT)
