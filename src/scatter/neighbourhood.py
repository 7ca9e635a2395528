"""The paper's neighbourhood: the other leaves under an ancestor of a schedule in the tree."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ..bnb.engine import TreeEngine
from ..bnb.path import Rule
from ..bnb.tree import Tree
from ..common.checker import require_modes
from ..common.project import Modes, Project, checked
from ..kernel.budget import UNLIMITED, Budget, Limits
from ..kernel.decoder import Decoder
from ..kernel.encoding import Encoding
from ..kernel.jit import Array, Stopwatch
from ..kernel.network import Network
from ..kernel.run import Run
from ..kernel.side import Side
from ..learn.engine import LearningEngine
from ..learn.listing import minimal_schedules
from ..relations.extra import relations_in, with_relations
from ..relations.schedules import left_justify
from ..relations.timing import Relation, Timing

_EFFORT = 10_000  # between two returns to Python, so that Ctrl-C gets through


@dataclass(frozen=True)
class Neighbourhood:
    """A parent node: the project with the `kept` and the `added` relations as further precedences.

    Iterating yields, once each, the schedules that no other of the node matches or beats in every start. In a
    textbook project those are the active ones, `starts` among them. `t_min` is the earliest start of a
    dropped relation's child, or None if none was dropped; `t_near` is the node's decision time.
    """

    project: Project = field(repr=False)
    starts: Mapping[str, int] = field(repr=False)
    t_min: int | None
    t_near: int
    kept: frozenset[Relation]
    added: frozenset[Relation]

    def __iter__(self) -> Iterator[dict[str, int]]:
        encoding = self._encoding()
        net = encoding.network
        yield from map(encoding.schedule, minimal_schedules(net) if net.general else _active_leaves(net))

    def best(self, nodes: int | None = 100_000) -> dict[str, int]:
        """The shortest schedule found in this many nodes (None: in all). Never worse than `starts`."""
        encoding = self._encoding()
        net, limit = encoding.network, UNLIMITED if nodes is None else max(0, min(nodes, UNLIMITED))
        run = Run(net, Budget(Limits(schedules=UNLIMITED, nodes=limit), net, Stopwatch()))
        side, given = Side(run, False), encoding.starts(self.starts)
        run.offer(given, net.makespan(given))
        engine = LearningEngine(side, from_below=False) if net.general else TreeEngine(side)
        while not run.over and run.budget.allows(engine.least(net)):
            run.turn(engine, _EFFORT)
        found = encoding.schedule(Decoder(net).settled(side.best()) if net.general else side.best())
        return min(dict(self.starts), found, key=self.project.makespan)

    def _encoding(self) -> Encoding:
        return Encoding(with_relations(self.project, self.kept | self.added))


def _active_leaves(net: Network) -> Iterator[Array]:
    # Of the rules, only left shift never cuts the last way to an active schedule.
    tree, decoder, seen = Tree(net, rules=Rule.LEFT_SHIFT), Decoder(net), set()
    while not tree.exhausted:
        if (leaf := tree.advance(_EFFORT)) is not None:
            starts = decoder.left_justify(leaf)
            if starts.tobytes() not in seen:
                seen.add(starts.tobytes())
                yield starts


def neighbourhood(
    project: Project,
    starts: Mapping[str, int],
    drop: int = 5,
    *,
    at: int | None = None,
    modes: Modes | None = None,
) -> Neighbourhood:
    """Rebuild a parent node from a feasible schedule alone, which is left-justified first.

    It drops the `drop` relations whose child starts latest, and any whose child starts as late as theirs,
    because one decision made them all. With none kept before them, `t_near` is 0. With `at`, it drops the
    first `drop` whose child starts from that time on instead: a window, with relations kept on both sides.

    Every schedule of the node keeps the `modes`.
    """
    for name, value in (("drop", drop), ("at", 0 if at is None else at)):
        if isinstance(value, bool) or not hasattr(value, "__index__") or value < 0:
            raise ValueError(f"{name} must be a whole number from 0 up, not {value!r}")
    starts = left_justify(project, starts, together=True, modes=modes)
    project = checked(require_modes(checked(project), modes))
    relations, timing = relations_in(project, starts), Timing(project)
    times = sorted((starts[j] for _, j in relations if starts[j] >= (at or 0)), reverse=at is None)[:drop]
    t_min, t_max = min(times, default=None), max(times, default=-1)
    kept = {(i, j) for i, j in relations if t_min is None or not t_min <= starts[j] <= t_max}
    t_near = max((starts[j] for _, j in kept if t_min is None or starts[j] < t_min), default=0)
    delayed = {j for _, j in relations - kept if timing.ready(j, starts) < t_near}
    ending = {a.id for a in project.activities if a.duration and project.finish(a.id, starts[a.id]) == t_near}
    ending |= {i for i, j in kept if starts[j] == t_near}  # they may have ended before a break
    added = {(i, j) for i in ending for j in delayed}
    return Neighbourhood(project, starts, t_min, t_near, frozenset(kept), frozenset(added))
