"""The paper's neighbourhood: the other leaves under an ancestor of a schedule in the tree."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..bnb.path import Rule
from ..bnb.tree import Tree
from ..common.project import Project, checked
from ..kernel.budget import UNLIMITED
from ..kernel.decoder import Decoder
from ..kernel.encoding import Encoding
from ..relations.extra import extra_relations, with_relations
from ..relations.features import wider_features
from ..relations.schedules import left_justify
from ..relations.timing import Relation, Timing

_NODES = 10_000  # between two returns to Python, so that Ctrl-C gets through


@dataclass(frozen=True)
class Neighbourhood:
    """A parent node: the project with the `kept` and the `added` relations as further precedences.

    Iterating yields each of its active schedules once, `starts` among them. `t_min` is the earliest start
    of a dropped relation's child, or None if none was dropped; `t_near` is the node's decision time.
    """

    project: Project = field(repr=False)
    starts: Mapping[str, int] = field(repr=False)
    t_min: int | None
    t_near: int
    kept: frozenset[Relation]
    added: frozenset[Relation]

    def __iter__(self) -> Iterator[dict[str, int]]:
        # Of the rules, only left shift never cuts the last way to an active schedule.
        encoding = self._encoding()
        tree, decoder = Tree(encoding.network, rules=Rule.LEFT_SHIFT), Decoder(encoding.network)
        seen = set()
        while not tree.exhausted:
            if (leaf := tree.advance(_NODES)) is not None:
                starts = decoder.left_justify(leaf)
                if starts.tobytes() not in seen:
                    seen.add(starts.tobytes())
                    yield encoding.schedule(starts)

    def best(self, nodes: int | None = 100_000) -> dict[str, int]:
        """The shortest schedule found in this many nodes (None: in all). Never worse than `starts`."""
        encoding = self._encoding()
        tree, best = Tree(encoding.network), dict(self.starts)
        tree.tighten(self.project.makespan(best) // encoding.unit)
        budget = UNLIMITED if nodes is None else min(nodes, UNLIMITED)
        while not tree.exhausted and tree.path.nodes < budget:
            if (leaf := tree.advance(min(_NODES, budget - tree.path.nodes))) is not None:
                best = encoding.schedule(Decoder(encoding.network).left_justify(leaf))
        return best

    def _encoding(self) -> Encoding:
        return Encoding(with_relations(self.project, self.kept | self.added))


def neighbourhood(
    project: Project, starts: Mapping[str, int], drop: int = 5, *, at: int | None = None
) -> Neighbourhood:
    """Rebuild a parent node from a feasible schedule alone, which is left-justified first.

    It drops the `drop` relations whose child starts latest, and any whose child starts as late as theirs,
    because one decision made them all. With none kept before them, `t_near` is 0. With `at`, it drops the
    first `drop` whose child starts from that time on instead: a window, with relations kept on both sides.

    The tree takes finish-to-start links with lags, and release times. Any other feature raises `ValueError`.
    """
    for name, value in (("drop", drop), ("at", 0 if at is None else at)):
        if isinstance(value, bool) or not hasattr(value, "__index__") or value < 0:
            raise ValueError(f"{name} must be a whole number from 0 up, not {value!r}")
    project = _as_plain(checked(project))
    starts, timing = left_justify(project, starts), Timing(project)
    relations = extra_relations(project, starts)
    times = sorted((starts[j] for _, j in relations if starts[j] >= (at or 0)), reverse=at is None)[:drop]
    t_min, t_max = min(times, default=None), max(times, default=-1)
    kept = {(i, j) for i, j in relations if t_min is None or not t_min <= starts[j] <= t_max}
    t_near = max((starts[j] for _, j in kept if t_min is None or starts[j] < t_min), default=0)
    delayed = {j for _, j in relations - kept if timing.ready(j, starts) < t_near}
    ending = [a.id for a in project.activities if a.duration and starts[a.id] + a.duration == t_near]
    added = {(i, j) for i in ending for j in delayed}
    return Neighbourhood(project, starts, t_min, t_near, frozenset(kept), frozenset(added))


def _as_plain(project: Project) -> Project:
    """The same project with its links written in `after` and `lags`."""
    if project.plain:
        return project
    if found := wider_features(project):
        raise ValueError(
            f"the tree under a neighbourhood cannot take {' or '.join(found)}; "
            "use solve(project, start_from=starts) to improve a schedule"
        )
    lags = {activity.id: dict(activity.lags) for activity in project.activities}
    for link in project.links:
        lags[link.target][link.source] = max(link.lag, lags[link.target].get(link.source, 0))
    return replace(
        project, activities=tuple(replace(a, lags=lags[a.id]) for a in project.activities), links=()
    )
