"""The strongly connected components of a graph, by Tarjan's method without recursion."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def components(sources: Mapping[Node, Iterable[Node]]) -> Iterator[list[Node]]:
    """The groups of nodes that cycles join, each after the groups of all of its `sources`."""
    stack: list[Node] = []
    low: dict[Node, int] = {}  # the lowest place on the stack that a node reaches
    for root in sources:
        if root in low:
            continue
        low[root], path = 0, [(root, 0, iter(sources[root]))]
        stack.append(root)
        while path:
            node, place, rest = path[-1]
            for other in rest:
                if other not in low:
                    low[other] = len(stack)
                    path.append((other, len(stack), iter(sources[other])))
                    stack.append(other)
                    break
                low[node] = min(low[node], low[other])
            else:
                path.pop()
                if low[node] < place:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                    continue
                group, stack[place:] = stack[place:], []
                low.update(dict.fromkeys(group, len(sources)))
                yield group
