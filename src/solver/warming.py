"""Compiling every kernel ahead of its use, by running each engine on a small project of each form."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context

from ..bnb.tree import Tree
from ..common.activity import Activity, Link, Mode
from ..common.generator import generate
from ..common.project import Project
from ..kernel.budget import Budget, Limits
from ..kernel.decoder import Decoder
from ..kernel.encoding import Encoding
from ..kernel.jit import Array, Stopwatch
from ..kernel.rng import new_rng
from ..kernel.run import Run
from ..kernel.sampling import SamplingEngine
from ..kernel.side import Side
from ..scatter.cutout import Cutout
from ..scatter.window import Window
from .methods import hybrid
from .request import Request

_TURNS, _EFFORT = 4, 20_000


def _textbook(size: int, resources: int) -> Project:
    return generate(
        size, resources=resources, resource_factor=1, resource_strength=0.1, network_complexity=0.5
    )


def _general(resources: int) -> Project:
    project = _textbook(40, resources)
    first, last = project.activities[0].id, project.activities[-1].id
    either = Activity("either", modes=[Mode(1, {"cash": 2}), Mode(2, {"cash": 1})])
    activities = [*project.activities, either, replace(either, id="other")]
    return Project(project.resources, activities, [Link(first, last, "SS", -999, 999)], budgets={"cash": 3})


# The groups share hardly any kernel, so they can be compiled side by side.
_GROUPS: list[Callable[[], Project]] = [
    partial(_general, 4),
    partial(_general, 30),
    partial(_textbook, 40, 4),
    partial(_textbook, 40, 30),
]


def compile_everything(processes: int = 1) -> None:
    if processes == 1:
        for group in range(len(_GROUPS)):
            _compile_group(group)
        return
    with ProcessPoolExecutor(min(processes, len(_GROUPS)), get_context("spawn")) as pool:
        list(pool.map(_compile_group, range(len(_GROUPS))))


def _compile_group(group: int) -> None:
    net = Encoding(_GROUPS[group]()).network
    run = Run(net, Budget(Limits(schedules=10**6), net, Stopwatch()))
    run.turn(sampler := SamplingEngine(run, 0), _EFFORT)
    Side(run, False).offer(Side(run, False).best())
    if net.general:
        Decoder(net).settled(Side(run, False).best())
    else:  # a short search need not reach a leaf, or fill its store
        tree = Tree(net)
        tree.plan.finishes(Side(run, False).best())
        tree.store.grow_table(2)
        _solve_a_cutout(run, Side(run, False).best())
    for player in hybrid(run, Request("hybrid", 0), sampler):
        engine = player.build()
        for _ in range(_TURNS):
            run.turn(engine, _EFFORT)


def _solve_a_cutout(run: Run, schedule: Array) -> None:
    """Only a long project would."""
    window = Window(run.net, run.upper)
    window.follow(schedule, schedule, run.upper)
    cutout = Cutout(window, new_rng(0))
    cutout.open(0, run.upper + 1, 0)
    cutout.solve(10, run.budget)
