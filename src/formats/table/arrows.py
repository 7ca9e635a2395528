"""Tables of activities on arrows, whose links are the nodes at which one ends and others begin."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from ...common.values import MAX_LINKS
from ..cells import fold
from ..errors import check_limit
from ..plan.model import Dependency
from ..tables import Table

NOTE = "each task runs from one node to another, and waits for those that end where it begins"
_ARROW = re.compile(r"\(?(\d{1,9})\s*(?:->|[-,\u2013\u2192])\s*(\d{1,9})\)?")


def arrow_links(table: Table, ids: Sequence[str]) -> list[tuple[int, int, Dependency]]:
    """Each with the positions of its source and its target. None unless the table has nodes."""
    arrows = _arrows(table, ids)
    ending = defaultdict(list)
    for position, (_, head) in enumerate(arrows):
        if head:
            ending[head].append(position)
    check_limit(sum(len(ending.get(tail, ())) for tail, _ in arrows), MAX_LINKS, "precedence links")
    return [
        (source, target, Dependency(ids[source], ids[target], place=table.rows[target].place))
        for target, (tail, _) in enumerate(arrows)
        for source in ending.get(tail, ())
    ]


def _arrows(table: Table, ids: Sequence[str]) -> list[tuple[str, ...]]:
    """From two columns, or from ids such as 1-2 that all lead to a higher number."""
    if "from-node" in table.roles and "to-node" in table.roles:
        return [tuple(fold(table.cell(row, end)) for end in ("from-node", "to-node")) for row in table.rows]
    matches = [_ARROW.fullmatch(id) for id in ids]
    arrows = [match.groups() for match in matches if match and int(match[1]) < int(match[2])]
    return arrows if len(arrows) == len(ids) else []
